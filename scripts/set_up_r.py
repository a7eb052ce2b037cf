"""Installs R and its packages."""

from __future__ import annotations

import os
import shutil

from r_reference import installing
from r_reference.library import REQUIRED
from scripts.system import SetUpError, apt_install, has_apt, say

FOR_TESTS = {"safetyData": "1.0", "r2rtf": "1.0"}
FOR_LINT = {"lintr": "3.0"}
# OpenBLAS, since the default BLAS makes a fit about three times slower; then rpy2's C headers.
DEBIAN_TOOLS = ["r-base-dev", "libopenblas0-pthread", "python3-dev", "libffi-dev"]
# What Debian has built already, so that CRAN's builds are few.
DEBIAN_BUILT = {
    "mmrm": "testthat rcppeigen checkmate generics rdpack stringr tibble nlme matrix",
    "emmeans": "mvtnorm estimability numderiv",
    "rbmi": "assertthat cpp11 jsonlite fs pkgload",
    "survival": "survival",
    "coin": "coin",
    "cicalc": "broom forcats cli glue dplyr tidyr purrr",
    "pwr": "pwr",
    "PKNCA": "dplyr tidyr purrr digest",
    "haven": "haven",
    "beeca": "dplyr lifecycle sandwich",
    "graphicalMCP": "matrixstats mvtnorm",
    "MASS": "mass",
    "geepack": "geepack",
    "lintr": "lintr",
}


def ensure_r() -> None:
    if not shutil.which("Rscript"):
        if not has_apt():
            raise SetUpError("install R: see docs/install.md.")
        apt_install(["r-base-core", *DEBIAN_TOOLS])
    elif _is_debians_r():
        _try_apt(DEBIAN_TOOLS)


def ensure_packages(tests: bool, lint: bool) -> None:
    wanted = {**REQUIRED, **(FOR_TESTS if tests else {}), **(FOR_LINT if lint else {})}
    try:
        if _is_debians_r():
            built = (DEBIAN_BUILT.get(name, "").split() for name in installing.lacking(wanted))
            _try_apt([f"r-cran-{name}" for names in built for name in names])
        installing.install(wanted, say)
    except installing.NotInstalled as error:
        raise SetUpError(str(error)) from None


def _is_debians_r() -> bool:
    return has_apt() and os.path.realpath(str(shutil.which("Rscript"))) == "/usr/bin/Rscript"


def _try_apt(packages: list[str]) -> None:
    try:
        apt_install(dict.fromkeys(packages), optional=True)
    except SetUpError as error:
        say(f"to be quicker, {error}")
