"""Makes `.venv`: with pip where PyPI answers, else on Debian's python3-* packages."""

from __future__ import annotations

import shutil
import sys

from r_reference.library import rpy2_requirement
from scripts.system import ROOT, SetUpError, apt_install, has_apt, output_of, run, say, stamp_for

VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
STAMP = VENV / "set-up-for"
# Debian's packages belong to this interpreter, which may not be first on PATH.
DEBIAN_PYTHON = "/usr/bin/python3"
DEBIAN_PACKAGES = [
    f"python3-{name}"
    for name in (
        "venv pip setuptools wheel jinja2 numpy openpyxl pandas yaml scipy statsmodels tabulate "
        "distributed hypothesis jsonschema pytest pytest-regressions pytest-xdist selenium "
        "psutil threadpoolctl xlsxwriter lxml pdfminer"
    ).split()
]
DEBIAN_LINTERS = ["black", "flake8", "isort", "mypy", "python3-typeshed"]
_PIP = (PYTHON, "-m", "pip")


def ensure_environment(r_version: str | None, lint: bool) -> None:
    wanted = {*stamp_for("pyproject.toml"), f"R {r_version}", *(["lint"] if lint else [])}
    if STAMP.exists() and PYTHON.exists() and wanted <= set(STAMP.read_text().splitlines()):
        return
    if _pypi_answers():
        _install_with_pip(r_version, lint)
    elif has_apt():
        say("PyPI does not answer, so Python's packages come from Debian.")
        _install_from_debian(lint)
    else:
        raise SetUpError("PyPI, apt and conda are all out of reach: see docs/install.md.")
    STAMP.write_text("\n".join(sorted(wanted)))


def ensure_bridge() -> None:
    if output_of(PYTHON, "-c", "import rpy2.rinterface as r; r.initr()") is not None:
        return
    if _uses_debian():
        apt_install(["python3-rpy2"])
    if output_of(PYTHON, "-c", "import rpy2.rinterface as r; r.initr()") is None:
        raise SetUpError("rpy2 cannot start R. `.venv/bin/sap-parity doctor` names the cause.")


def _uses_debian() -> bool:
    settings = VENV / "pyvenv.cfg"
    return settings.exists() and "include-system-site-packages = true" in settings.read_text()


def _create(interpreter: str, *options: str) -> None:
    shutil.rmtree(VENV, ignore_errors=True)
    if output_of(interpreter, "-c", "import ensurepip") is None:
        apt_install(["python3-venv"])
    run([interpreter, "-m", "venv", *options, VENV])


def _pypi_answers() -> bool:
    """Asked of pip, which knows the user's own index and proxy."""
    if output_of(*_PIP, "--version") is None:
        _create(sys.executable)
    patience = ("--retries", "1", "--timeout", "10")
    return output_of(*_PIP, "index", "versions", *patience, "statsmodels", timeout=60) is not None


def _install_with_pip(r_version: str | None, lint: bool) -> None:
    if _uses_debian():
        _create(sys.executable)
    extras = "test,cluster,lint" if lint else "test,cluster"
    say(f"installing into .venv with pip: sap-parity[{extras}] and what it needs")
    run([*_PIP, "install", "-e", f".[{extras}]"])
    if r_version:
        say(f"installing into .venv with pip: {rpy2_requirement(r_version)}")
        try:
            run([*_PIP, "install", rpy2_requirement(r_version)])
        except SetUpError as error:
            say(f"rpy2 could not be installed: {error}")


def _install_from_debian(lint: bool) -> None:
    apt_install([*DEBIAN_PACKAGES, *(DEBIAN_LINTERS if lint else [])])
    if not _uses_debian():
        _create(DEBIAN_PYTHON, "--system-site-packages")
    say("installing sap-parity into .venv")
    run([*_PIP, "install", "--no-index", "--no-build-isolation", "-e", "."])
