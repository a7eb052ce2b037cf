"""Installs R packages from CRAN into our own library. Standard library only.

A user's own packages are never changed.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
from pathlib import Path
from typing import Callable, Mapping, Sequence

from r_reference.library import is_older, library_for

# mmrm needs a newer TMB than Debian 12 has, and R does not upgrade a package that it only links to.
BUILT_FIRST = {"TMB": "1.9.15"}
_PROGRAM = Path(__file__).with_name("packages.R")
_LINES_SHOWN = 25


class NotInstalled(Exception):
    """Says which packages could not be had, and what R printed."""


def r_version() -> str | None:
    """Of the R on the path, if there is one."""
    try:
        return _rscript("-e", "cat(format(getRversion()))", errors=subprocess.PIPE).strip() or None
    except (OSError, NotInstalled):
        return None


def lacking(wanted: Mapping[str, str]) -> list[str]:
    """The packages that are missing, or older than the version beside them."""
    listed = _rscript(_PROGRAM, "versions", library_for(str(r_version())), *wanted)
    found = dict(line.split()[1:] for line in listed.splitlines() if line.startswith("found "))
    return [n for n, least in wanted.items() if n not in found or is_older(found[n], least)]


def install(
    wanted: Mapping[str, str], say: Callable[[str], None], also: Sequence[str] = ()
) -> None:
    """Installs those of `wanted` that are lacking, and CRAN's newest version of each of `also`."""
    names = list(dict.fromkeys([*lacking({**BUILT_FIRST, **wanted}), *also]))
    if not names:
        return
    library = library_for(str(r_version()))
    say(f"installing from CRAN into {library}, which takes some minutes: {' '.join(names)}")
    library.mkdir(parents=True, exist_ok=True)
    printed = _build(names, library)
    if missing := lacking({**BUILT_FIRST, **dict.fromkeys(also, "0"), **wanted}):
        raise NotInstalled(f"CRAN did not give {', '.join(missing)}. R printed:\n{_end(printed)}")


def _build(packages: list[str], library: Path) -> str:
    settings = {"MAKEFLAGS": f"-j{min(os.cpu_count() or 1, 4)}"}
    with tempfile.TemporaryDirectory() as folder:
        if "R_MAKEVARS_USER" not in os.environ and not (Path.home() / ".R" / "Makevars").exists():
            # Debugging symbols cost mmrm's templates minutes and gigabytes.
            flags = [f"CXX{standard}FLAGS = -O2 -g0\n" for standard in ("", "11", "14", "17")]
            Path(folder, "Makevars").write_text("".join(flags))
            settings["R_MAKEVARS_USER"] = str(Path(folder, "Makevars"))
        return _rscript(_PROGRAM, "install", library, *packages, settings=settings)


def _rscript(
    *arguments: str | Path, settings: Mapping[str, str] = {}, errors: int = subprocess.STDOUT
) -> str:
    done = subprocess.run(
        ["Rscript", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=errors,
        text=True,
        errors="replace",
        env={**os.environ, **settings},
    )
    if done.returncode:
        raise NotInstalled(f"Rscript ended with:\n{_end(done.stdout)}")
    return done.stdout


def _end(printed: str) -> str:
    return "\n".join(printed.splitlines()[-_LINES_SHOWN:])
