"""What is installed, what is missing, and the command that installs it."""

from __future__ import annotations

import contextlib
import importlib.metadata
import sys
from typing import Iterator, NamedTuple

from tabulate import tabulate

from comparisons.common.errors import EngineUnavailable, InputError, suggestion
from comparisons.methods import METHODS
from comparisons.plan.model import R
from comparisons.report.terminal import say
from comparisons.running.provenance import python_versions
from comparisons.running.reference import LiveR
from comparisons.running.worker import Worker
from r_reference import installing, library

OK, MISSING, WARNING, OPTIONAL = "ok", "MISSING", "warning", "optional"
_PYTHON_PACKAGES = (
    "numpy",
    "scipy",
    "pandas",
    "statsmodels",
    "pyyaml",
    "openpyxl",
    "lxml",
    "pdfminer.six",
)
_INSTALL = "sap-parity doctor --install"
_PURPOSES = {"haven": "reading SAS files twice"}
_EXTRAS = {"pyarrow": "Parquet files", "distributed": "`--scheduler`"}


class Finding(NamedTuple):
    part: str
    version: str
    state: str = OK
    remark: str = ""
    command: str = ""


def install(named: list[str]) -> None:
    """Installs the R packages that are missing or too old, and the newest of those `named`."""
    known = [*library.REQUIRED, *library.ON_REQUEST]
    for name in [name for name in named if name not in known]:
        raise InputError(f"sap-parity uses no R package `{name}`. {suggestion(name, known)}")
    if installing.r_version() is None:
        raise EngineUnavailable("R is not on the path. Install it first: see docs/install.md.")
    try:
        installing.install(library.REQUIRED, say, named)
    except installing.NotInstalled as error:
        raise EngineUnavailable(str(error)) from None


def examine() -> int:
    """Exit status 3 if an engine cannot compute every method."""
    worker = Worker(R, None)
    try:
        live = LiveR.probe(worker)
    finally:
        worker.stop()
    found = list(findings(_python_versions(), installing.r_version(), live))
    say(tabulate([f[:4] for f in found], ("part", "version", "state", ""), disable_numparse=True))
    commands = list(dict.fromkeys(finding.command for finding in found if finding.command))
    if commands:
        say("\nTo install what is needed, run `make setup` in a checkout, or:")
        say("\n".join(f"    {command}" for command in commands))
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
    command = f'{pip} "{library.rpy2_requirement(r_version)}"'
    if "rpy2" not in python:
        yield _missing("rpy2", "", command)
    elif live.trouble and r_version is None:
        yield Finding("rpy2", python["rpy2"], remark="waits for R")
    elif live.trouble:
        too_new = "R_getVar" in live.trouble
        cause = f"this rpy2 needs R 4.5, and R is {r_version}" if too_new else live.trouble[:200]
        yield Finding("rpy2", python["rpy2"], MISSING, cause, command)
    else:
        yield Finding("rpy2", python["rpy2"])
        yield Finding("R's BLAS", live.versions["BLAS"])
        yield from _r_packages(live.versions)


def _python_versions() -> dict[str, str]:
    versions = python_versions()
    for name in ("distributed", "lxml", "pdfminer.six"):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[name] = importlib.metadata.version(name)
    return versions


def _missing(part: str, remark: str, command: str) -> Finding:
    return Finding(part, "", MISSING, remark, command)


def _r_packages(versions: dict[str, str]) -> Iterator[Finding]:
    for name, oldest in library.REQUIRED.items():
        if name not in versions:
            methods = [method for method, facts in METHODS.items() if name in facts.r_packages]
            purpose = _PURPOSES.get(name) or ", ".join(methods) or "some options"
            yield _missing(name, f"for {purpose}", _INSTALL)
            continue
        version = versions[name]
        remark = " ".join(library.version_warnings({name: version}))
        remark = remark or f"older than {oldest}" * library.is_older(version, oldest)
        can_rise = library.is_older(version, library.PACKAGES[name].newest)
        upgrade = f"{_INSTALL} {name}" if remark and can_rise else ""
        yield Finding(name, version, WARNING if remark else OK, remark, upgrade)
    for name, purpose in library.ON_REQUEST.items():
        absent = Finding(name, "", OPTIONAL, f"only for {purpose}: `{_INSTALL} {name}`")
        yield Finding(name, versions[name]) if name in versions else absent
