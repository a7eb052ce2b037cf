"""The program of a worker process: answers pickled requests, with R on the main thread."""

from __future__ import annotations

import contextlib
import importlib
import os
import pickle
import shutil
import signal
from typing import Any, Sequence

from comparisons.common.errors import InputError
from comparisons.running.inputs import Job

_SIDES = {"python": ("python_side", "PythonSide"), "r": ("r_side", "RSide")}


class Server:
    def __init__(self, side: str) -> None:
        self.side = side
        self.engine: Any = None

    def r_versions(self) -> dict[str, str]:
        from r_reference import bridge, library

        return bridge.versions([*library.REQUIRED, *library.ON_REQUEST, "TMB", "Matrix"])

    def open(self, job: Job) -> None:
        module, name = _SIDES[self.side]
        self.engine = getattr(importlib.import_module(f"comparisons.running.{module}"), name)(job)

    def read_ahead(self, name: str) -> None:
        self.engine.inputs.read_ahead(name)

    def load_r_package(self, package: str) -> None:
        from r_reference import bridge

        bridge.call("loadNamespace", package)

    def apply(self, function: Any, *arguments: Any) -> Any:
        """Calls a module-level function with the engine, for work that must be done beside it."""
        return function(self.engine, *arguments)

    def answer(self, request: str, arguments: tuple[Any, ...]) -> tuple[str, Any]:
        try:
            return "done", getattr(self if hasattr(self, request) else self.engine, request)(
                *arguments
            )
        except InputError as error:
            return "bad input", error.faults
        except Exception as error:
            return "failed", f"{type(error).__name__}: {error}"


def serve(side: str, lifeline: int | None, folders: Sequence[str]) -> None:
    if lifeline is not None:
        _start_watchdog(lifeline, folders)
    # R and users' programs print and read, so the pipes move out of their way.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    server = Server(side)
    while True:
        try:
            request, arguments = pickle.load(requests)
        except EOFError:
            return
        pickle.dump(server.answer(request, arguments), answers)
        answers.flush()


def _start_watchdog(lifeline: int, folders: Sequence[str]) -> None:
    """A parent that is killed outright can neither stop its workers nor remove the subjects' data
    from `folders`. The watchdog does both when the parent's end of `lifeline` closes. It is a
    process, since a thread would never run while a hung program held the interpreter's lock.
    """
    group = os.getpgrp()
    if os.fork():
        os.close(lifeline)
        return
    try:
        os.closerange(0, 3)
        os.read(lifeline, 1)
        os.setpgid(0, 0)
        with contextlib.suppress(OSError):
            os.killpg(group, signal.SIGKILL)
        for folder in folders:
            shutil.rmtree(folder, ignore_errors=True)
    finally:
        os._exit(0)
