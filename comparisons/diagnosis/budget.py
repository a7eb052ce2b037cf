"""How long the diagnosis may take, and the engines held to that."""

from __future__ import annotations

import contextlib
import threading
import time
from dataclasses import dataclass
from typing import Any, Iterator, Mapping

from comparisons.common.results import SideResult
from comparisons.diagnosis.data_tasks import compute_changed
from comparisons.running.worker import Worker, WorkerFailed


class OutOfTime(Exception):
    """The budget does not allow the next piece of work."""


@dataclass(frozen=True)
class Budget:
    """Seconds for the whole run, and for the reruns of one output against one side."""

    total: float = 300.0
    each: float = 60.0

    def __str__(self) -> str:
        return f"{self.total:g} s a run and {self.each:g} s an output"


@dataclass(frozen=True)
class Deadline:
    at: float

    @classmethod
    def after(cls, seconds: float) -> Deadline:
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return self.at - time.monotonic()

    def within(self, seconds: float) -> Deadline:
        return Deadline(min(self.at, time.monotonic() + seconds))

    def check(self, needed: float = 0.0) -> None:
        if self.left <= needed:
            raise OutOfTime


@dataclass(frozen=True)
class Engine:
    """A worker that is given no request after a deadline."""

    worker: Worker
    deadline: Deadline

    def within(self, seconds: float) -> Engine:
        return Engine(self.worker, self.deadline.within(seconds))

    def call(self, request: str, *arguments: Any) -> Any:
        self.deadline.check()
        try:
            return self.worker.call(request, *arguments)
        except WorkerFailed:
            self.deadline.check()
            raise

    def compute(self, expected: float, definition: Mapping[str, Any], *data: Any) -> SideResult:
        """A changed output, unless the seconds `expected` are more than are left."""
        self.deadline.check(expected)
        usual, self.worker.timeout = self.worker.timeout, self.deadline.left
        try:
            return self.call("apply", compute_changed, {**definition, "program": None}, *data)
        finally:
            self.worker.timeout = usual


@contextlib.contextmanager
def held_to(seconds: float, worker: Worker) -> Iterator[Engine]:
    """Stops the worker for good if the block outlasts `seconds`, which ends any request to it."""
    engine = Engine(worker, Deadline.after(seconds))
    timer = threading.Timer(seconds, worker.stop)
    timer.daemon = True
    timer.start()
    try:
        yield engine
    finally:
        timer.cancel()
