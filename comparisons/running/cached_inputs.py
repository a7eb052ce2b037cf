"""What an unchanged rerun recalls from the cache, to start neither R nor pandas."""

from __future__ import annotations

import os
import shutil
from pathlib import Path
from typing import Any, Iterable

from comparisons.common.errors import InputError
from comparisons.common.files import file_digest
from comparisons.plan.model import Output, Plan
from comparisons.production import Production, production_specs, read_production
from comparisons.running.cache import Cache
from comparisons.running.reference import LiveR
from comparisons.running.worker import Worker
from r_reference.library import libraries_folder

_R_SETTINGS = ("R_", "RENV_", "RPY2_", "LD_", "DYLD_")


def live_r(worker: Worker, cache: Cache, *run_key: Any) -> LiveR:
    """R's versions as the same run last found them, if no file of R's has changed since."""
    settings = sorted(item for item in os.environ.items() if item[0].startswith(_R_SETTINGS))
    key = ("R", *run_key, settings, shutil.which("R"), str(libraries_folder()), os.getcwd())
    known = cache.get(*key)
    if known and known["files"] == _states(known["files"]):
        return LiveR(known["versions"])
    live = LiveR.probe(worker)
    if cache.folder and not live.trouble:
        files = worker.ask("apply", _files_of_r, list(live.versions))
        files += [str(libraries_folder())]
        cache.put({"versions": live.versions, "files": _states(files)}, *key)
    return live


def _files_of_r(_engine: object, packages: list[str]) -> list[str]:
    from r_reference import bridge

    return bridge.installed_files(packages)


def _states(paths: Iterable[str]) -> dict[str, list[int] | None]:
    def state(path: str) -> list[int] | None:
        try:
            found = os.stat(path)
        except OSError:
            return None
        return [found.st_ino, found.st_size, found.st_mtime_ns]

    return {path: state(path) for path in paths}


def productions(
    plan: Plan, outputs: list[Output], cache: Cache, code: str = ""
) -> dict[str, Production]:
    found, faults = {}, []
    for output in [output for output in outputs if output.production]:
        specs = production_specs(plan, output)
        try:
            files = [_production(spec, plan.path.parent, cache, code) for spec in specs]
            found[output.id] = Production.of(*files)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return found


def _production(spec: dict[str, Any], folder: Path, cache: Cache, code: str) -> Production:
    path = folder / spec["path"]
    digest = file_digest(path) if os.access(path, os.R_OK) and path.is_file() else None
    if stored := cache.get("production", spec, digest, code):
        return Production.from_json(stored)
    cells = read_production(spec, folder)
    if digest == file_digest(path):
        cache.put(cells.to_json(), "production", spec, digest, code)
    return cells
