"""What is installed, what is missing, and the command that mends it."""

from __future__ import annotations

import contextlib
import importlib.metadata
import shutil
import subprocess
import sys
from typing import Iterator, NamedTuple

from tabulate import tabulate

from comparisons.methods import METHODS
from comparisons.plan.model import R
from comparisons.report.terminal import say
from comparisons.running.provenance import python_versions
from comparisons.running.reference import LiveR
from comparisons.running.worker import Worker
from r_reference import library

OK, MISSING, WARNING, OPTIONAL = "ok", "MISSING", "warning", "optional"
_PYTHON_PACKAGES = ("numpy", "scipy", "pandas", "statsmodels", "pyyaml", "openpyxl")
_EXTRAS = {"pyarrow": "Parquet files", "distributed": "`--scheduler`"}


class Finding(NamedTuple):
    part: str
    version: str
    state: str = OK
    remark: str = ""
    mend: str = ""


def examine() -> int:
    """Exit status 3 if an engine cannot compute every method."""
    worker = Worker(R, None)
    try:
        live = LiveR.probe(worker)
    finally:
        worker.stop()
    found = list(findings(_python_versions(), _r_on_path(), live))
    say(tabulate([f[:4] for f in found], ("part", "version", "state", ""), disable_numparse=True))
    mends = list(dict.fromkeys(finding.mend for finding in found if finding.mend))
    if mends:
        say("\nTo mend it, run `make setup` in a checkout, or:")
        say("\n".join(f"    {mend}" for mend in mends))
    states = {finding.state for finding in found}
    if MISSING in states:
        say("\nUntil then, `sap-parity demo` uses R's recorded results where it must.")
        return 3
    say(f"\nBoth engines {'run, but see the warnings' if WARNING in states else 'are ready'}.")
    return 0


def findings(python: dict[str, str], r_version: str | None, live: LiveR) -> Iterator[Finding]:
    pip = f"{sys.executable} -m pip install"
    for name in ("sap-parity", "Python", *_PYTHON_PACKAGES):
        yield Finding(name, python[name]) if name in python else _missing(name, "", f"{pip} {name}")
    for name, purpose in _EXTRAS.items():
        absent = Finding(name, "", OPTIONAL, f"not installed; only for {purpose}")
        yield Finding(name, python[name]) if name in python else absent
    if r_version is None and live.trouble:
        yield _missing("R", "not on PATH", "apt-get install r-base-dev    # or R's own installer")
    else:
        yield Finding("R", live.versions.get("R") or str(r_version))
    mend = f'{pip} "{library.rpy2_requirement(r_version)}"'
    if "rpy2" not in python:
        yield _missing("rpy2", "", mend)
    elif live.trouble and r_version is None:
        yield Finding("rpy2", python["rpy2"], remark="waits for R")
    elif live.trouble:
        too_new = "R_getVar" in live.trouble
        cause = f"this rpy2 needs R 4.5, and R is {r_version}" if too_new else live.trouble[:200]
        yield Finding("rpy2", python["rpy2"], MISSING, cause, mend)
    else:
        yield Finding("rpy2", python["rpy2"])
        yield Finding("R's BLAS", live.versions["BLAS"])
        yield from _r_packages(live.versions)


def _python_versions() -> dict[str, str]:
    versions = python_versions()
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        versions["distributed"] = importlib.metadata.version("distributed")
    return versions


def _missing(part: str, remark: str, mend: str) -> Finding:
    return Finding(part, "", MISSING, remark, mend)


def _r_packages(versions: dict[str, str]) -> Iterator[Finding]:
    folder = library.library_for(versions["R"]).as_posix()
    lacking = [n for n, v in library.REQUIRED.items() if library.is_older(versions.get(n, "0"), v)]
    names = ", ".join(f"'{name}'" for name in (["TMB"] if "mmrm" in lacking else []) + lacking)
    # Quoted so that it can be pasted into a Unix shell or either of Windows'.
    mend = (
        f"Rscript -e \"own <- '{folder}'; dir.create(own, FALSE, TRUE); "
        ".libPaths(c(own, .libPaths())); if (is.element('@CRAN@', getOption('repos'))) "
        f'chooseCRANmirror(ind = 1, local.only = TRUE); install.packages(c({names}), own)"'
    )
    for name in library.REQUIRED:
        if name not in versions:
            methods = [method for method, facts in METHODS.items() if name in facts.r_packages]
            yield _missing(name, f"for {', '.join(methods) or 'reading SAS files twice'}", mend)
        elif name in lacking:
            faults = " ".join(library.known_faults({name: versions[name]}))
            remark = faults or f"older than {library.REQUIRED[name]}"
            yield Finding(name, versions[name], WARNING, remark, mend)
        else:
            yield Finding(name, versions[name])


def _r_on_path() -> str | None:
    program = shutil.which("Rscript")
    if program is None:
        return None
    asked = [program, "-e", "cat(format(getRversion()))"]
    return subprocess.run(asked, capture_output=True, text=True).stdout.strip() or None
