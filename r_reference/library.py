"""The R packages that the engine needs, and where set-up puts them. Standard library only."""

from __future__ import annotations

import os
import re
import shutil
import sys
from pathlib import Path
from typing import NamedTuple


class Tested(NamedTuple):
    """The oldest version that set-up accepts, and the newest that the tests have run with."""

    oldest: str
    newest: str


PACKAGES = {
    "mmrm": Tested("0.3.18", "0.3.19"),
    "emmeans": Tested("2.0.0", "2.0.4"),
    "rbmi": Tested("1.7.0", "1.7.0"),
    "survival": Tested("3.2", "3.8.12"),
    "coin": Tested("1.4", "1.4.3"),
    "cicalc": Tested("0.2.2", "0.2.2"),
    "PropCIs": Tested("0.3", "0.3.0"),
    "pwr": Tested("1.3", "1.3.0"),
    "PKNCA": Tested("0.12.1", "0.12.1"),
    "haven": Tested("2.5.0", "2.5.5"),
    "MASS": Tested("7.3", "7.3.66"),
    "geepack": Tested("1.3.9", "1.3.13"),
    "ratesci": Tested("1.1.0", "1.1.1"),
    "beeca": Tested("0.2.0", "0.2.0"),
    "graphicalMCP": Tested("0.3.0", "0.3.0"),
}
REQUIRED = {name: tested.oldest for name, tested in PACKAGES.items()}
# Installed only when asked for by name, since it takes long to build.
ON_REQUEST = {"rstan": "`draws: bayes`"}

# From the packages' release notes: the version that corrected a fault, and the fault.
KNOWN_FAULTS = (
    ("mmrm", "0.3.19", "LS means are wrong when the visit appears only in interactions"),
    (
        "mmrm",
        "0.3.16",
        "Type III tests are wrong in some codings, vcov() is unadjusted, and cs and csh can "
        "diverge on a negative correlation",
    ),
    ("rbmi", "1.7.0", "its ANCOVA takes two arms only"),
)


def libraries_folder() -> Path:
    """Holds one library for each version of R, named `R-<major.minor>`."""
    data_home = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(data_home) / "sap-parity"


def library_for(r_version: str) -> Path:
    return libraries_folder() / f"R-{'.'.join(r_version.split('.')[:2])}"


def use_environments_r(prefix: Path = Path(sys.prefix)) -> None:
    """In a conda environment that has its own R, find that one, even if it is not activated."""
    programs = str(prefix / "bin")
    is_conda = (prefix / "conda-meta").is_dir() and (prefix / "bin" / "Rscript").exists()
    if is_conda and os.path.dirname(shutil.which("Rscript") or "") != programs:
        os.environ["PATH"] = os.pathsep.join([programs, os.environ.get("PATH", "")])
    if is_conda and (prefix / "include" / "tbb").is_dir():
        # Without these, conda-forge's rstan cannot compile a model.
        os.environ.setdefault("TBB_INC", str(prefix / "include"))
        os.environ.setdefault("TBB_LIB", str(prefix / "lib"))


def rpy2_requirement(r_version: str | None) -> str:
    """rpy2 3.6 installs on an older R, then fails on import for want of `R_getVar`."""
    return "rpy2>=3.5.9,<3.6" if r_version and is_older(r_version, "4.5") else "rpy2>=3.5.9"


def is_older(version: str, other: str) -> bool:
    def numbers(text: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", text)]

    return numbers(version) < numbers(other)


def version_warnings(versions: dict[str, str]) -> list[str]:
    """Each known fault of these versions, and each that is newer than any we have tested."""
    faults = [
        f"{package} {versions[package]}: before {corrected}, {fault}."
        for package, corrected, fault in KNOWN_FAULTS
        if package in versions and is_older(versions[package], corrected)
    ]
    return faults + [
        f"{package} {versions[package]} is newer than {tested.newest}, the newest that we tested."
        for package, tested in PACKAGES.items()
        if package in versions and is_older(tested.newest, versions[package])
    ]
