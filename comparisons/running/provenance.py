"""Who ran what, on which files, with which software."""

from __future__ import annotations

import getpass
import importlib.metadata
import platform
import shlex
import sys
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from comparisons import __version__
from comparisons.common.files import file_digest
from comparisons.plan.model import Output, Plan
from comparisons.plan.production_options import production_files

_PACKAGES = ("numpy", "scipy", "pandas", "statsmodels", "rpy2", "pyyaml", "openpyxl", "pyarrow")


def now() -> str:
    return datetime.now(timezone.utc).isoformat(timespec="seconds")


def python_versions() -> dict[str, str]:
    versions = {"Python": platform.python_version(), "sap-parity": __version__}
    for package in _PACKAGES:
        try:
            versions[package] = importlib.metadata.version(package)
        except importlib.metadata.PackageNotFoundError:
            continue
    return versions


def numpy_blas(_engine: object = None) -> str:
    """Asked of a worker, which has NumPy loaded."""
    import numpy as np

    config = getattr(vars(np)["__config__"], "CONFIG", {})
    built = config.get("Build Dependencies", {}).get("blas", {})
    maps = Path("/proc/self/maps")
    loaded = (
        {Path(line.split()[-1]) for line in maps.read_text().splitlines()} if maps.exists() else ()
    )
    names = sorted(path.name for path in loaded if "blas" in path.name and path.name[:3] == "lib")
    return ", ".join(names) or f"{built.get('name', 'unknown')} {built.get('version', '')}".strip()


def invocation() -> dict[str, str]:
    """Who ran which command, when and where."""
    return {
        "time": now(),
        "user": _user(),
        "command": shlex.join([Path(sys.argv[0]).name, *sys.argv[1:]]),
        "platform": platform.platform(terse=True),
    }


def describe(plan: Plan, outputs: list[Output], digests: dict[str, str]) -> dict[str, Any]:
    """All but the versions, which depend on the reference that is used."""
    programs = {program["file"] for output in outputs for program in output.programs.values()}
    production = {file["path"] for own in outputs for file in production_files(own.production)}
    return {
        **invocation(),
        "plan": [_entry(path, plan) for path in plan.files],
        "inputs": [
            {"dataset": name, **_entry(plan.inputs[name].path, plan, digest)}
            for name, digest in digests.items()
        ],
        "programs": [_entry(Path(path), plan) for path in sorted(programs)],
        "production": [_entry(plan.path.parent / path, plan) for path in sorted(production)],
    }


def files(paths: list[Path], plan: Plan) -> list[dict[str, str]]:
    return [_entry(path, plan) for path in paths]


def _entry(path: Path, plan: Plan, digest: str | None = None) -> dict[str, str]:
    folder, path = plan.path.resolve().parent, path.resolve()
    shown = path.relative_to(folder.parent) if path.is_relative_to(folder.parent) else path
    return {"file": shown.as_posix(), "sha256": digest or file_digest(path)}


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"
