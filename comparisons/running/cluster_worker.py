"""What runs on a Dask worker. It keeps the same engine processes as a local run does, since R
needs a main thread, and keeps them from task to task, so that each derives a dataset once.
"""

from __future__ import annotations

import importlib
import pickle
import threading
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

from comparisons.common.errors import EngineUnavailable
from comparisons.common.files import file_digest
from comparisons.plan.model import PYTHON, R
from comparisons.running import provenance
from comparisons.running.cache import code_digest
from comparisons.running.inputs import Job
from comparisons.running.reference import LiveR
from comparisons.running.scheduling import Done, Task
from comparisons.running.worker import Worker, WorkerFailed

# After this long without a task, the run's client is taken to be gone.
IDLE_SECONDS = 300.0
_PACKAGES = {PYTHON: "pyimpl", R: "r_reference"}


@dataclass(frozen=True)
class Assignment:
    """A job, with the code, versions and file digests that a worker must have to take part."""

    job: Job
    timeout: float
    code: dict[str, str]
    versions: dict[str, dict[str, str]]
    files: dict[Path, str]


def pack(value: Any) -> bytes:
    """As bytes, in which Dask looks for no keys or tasks of its own."""
    return zlib.compress(pickle.dumps(value))


def _unpack(packed: bytes) -> Any:
    return pickle.loads(zlib.decompress(packed))


class _Engines:
    """One run's engine processes here: at most one a side for each of the worker's threads."""

    def __init__(self, run: str, assignment: Assignment) -> None:
        self.run, self.assignment = run, assignment
        self.started: list[Worker] = []
        self.free: list[Worker] = []
        self.idle: threading.Timer | None = None

    def take(self, side: str) -> tuple[Worker, bool]:
        """An engine, and whether it is new."""
        if self.idle:
            self.idle.cancel()
        for worker in self.free:
            if worker.side == side:
                self.free.remove(worker)
                return worker, False
        self.started.append(Worker(side, self.assignment.job, self.assignment.timeout))
        return self.started[-1], True

    def give_back(self, worker: Worker, usable: bool) -> None:
        (self.free.append if usable else self.started.remove)(worker)
        if len(self.free) == len(self.started):
            self.idle = threading.Timer(IDLE_SECONDS, _close, (self.run,))
            self.idle.daemon = True
            self.idle.start()


_LOCK = threading.Lock()
_OPEN: dict[str, _Engines] = {}
_FINISHED: set[str] = set()


def compute(run: str, assignment: bytes, packed_task: bytes) -> list[Done]:
    task: Task = _unpack(packed_task)
    with _LOCK:
        if run in _FINISHED:
            return []
        if run not in _OPEN:
            _OPEN[run] = _Engines(run, _unpack(assignment))
        engines = _OPEN[run]
        worker, new = engines.take(task.side)
    usable = False
    try:
        if new:
            _refuse_unless_alike(worker, engines.assignment)
        usable = True
        return [Done(task.side, name, worker.compute(name)) for name in task.output_ids]
    finally:
        if not usable:
            worker.stop()
        with _LOCK:
            engines.give_back(worker, usable)


def finish(run: str) -> None:
    """Also turns away the tasks of an interrupted run that are still on their way."""
    _FINISHED.add(run)
    _close(run)


def _close(run: str) -> None:
    with _LOCK:
        engines = _OPEN.pop(run, None)
        started = list(engines.started) if engines else []
        if engines and engines.idle:
            engines.idle.cancel()
    for worker in started:
        worker.stop()


def _refuse_unless_alike(worker: Worker, assignment: Assignment) -> None:
    from distributed import get_worker

    try:
        found = [*_unlike_files(assignment.files), *_unlike_software(worker, assignment)]
    except WorkerFailed as error:
        found = [f"its engine does not start: {error}"]
    if found:
        raise EngineUnavailable(
            f"The cluster's worker {get_worker().address} is refused, as the report would not be "
            f"true of it: {'; '.join(found)}. Give every worker this machine's software, and "
            "the study's files at the same paths."
        )


def _unlike_files(files: dict[Path, str]) -> Iterator[str]:
    for path, digest in files.items():
        try:
            if file_digest(path) != digest:
                yield f"its {path} has other contents"
        except OSError as error:
            yield f"it cannot read {path} ({error.strerror})"


def _unlike_software(worker: Worker, assignment: Assignment) -> Iterator[str]:
    side, claimed = worker.side, dict(assignment.versions[PYTHON])
    blas = claimed.pop("BLAS")
    code, versions = worker.ask("apply", _software, side)
    if code != assignment.code[side]:
        yield "its copy of sap-parity has other code"
    yield from _unlike_versions(versions, claimed)
    if side == R:
        live = LiveR.probe(worker)
        if live.trouble:
            raise WorkerFailed(live.trouble)
        yield from _unlike_versions(live.versions, assignment.versions[R])
    else:
        loaded = worker.ask("apply", _blas)
        if not set(blas.split(", ")) <= set(loaded.split(", ")):
            yield f"its BLAS is {loaded}, not {blas}"


def _unlike_versions(found: dict[str, str], claimed: dict[str, str]) -> Iterator[str]:
    for name in {**claimed, **found}:
        if found.get(name) != claimed.get(name):
            yield f"its {name} is {found.get(name, 'absent')}, not {claimed.get(name, 'absent')}"


def _software(_engine: object, side: str) -> tuple[str, dict[str, str]]:
    return code_digest(_PACKAGES[side]), provenance.python_versions()


def _blas(_engine: object) -> str:
    importlib.import_module("scipy.linalg")  # From PyPI it brings a BLAS of its own.
    return provenance.numpy_blas()
