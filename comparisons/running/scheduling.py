"""Shares the engines' work among slots, slowest first."""

from __future__ import annotations

import contextlib
import queue
import threading
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from typing import Callable, Iterable, Iterator, NamedTuple, Sequence, TypeVar

from comparisons.common.errors import InputError
from comparisons.common.results import SideResult
from comparisons.plan.model import PYTHON, Output, Plan, R
from comparisons.running.inputs import Job
from comparisons.running.worker import Worker, WorkerFailed

Answer = TypeVar("Answer")


class Task(NamedTuple):
    """Outputs that combine one another stay together, so that none is computed twice."""

    side: str
    output_ids: list[str]


class Done(NamedTuple):
    side: str
    output_id: str
    result: SideResult


def tasks_for(plan: Plan, side: str, outputs: list[Output]) -> list[Task]:
    wanted = {output.id for output in outputs}
    groups: dict[str, list[Output]] = {}
    for output in plan.with_sources(outputs):
        linked = {id(groups[name]): groups[name] for name in output.sources}
        group = [*(member for members in linked.values() for member in members), output]
        groups.update({member.id: group for member in group})
    distinct = {id(group): group for group in groups.values()}.values()
    return [
        Task(side, [output.id for output in group if output.id in wanted])
        for group in sorted(distinct, key=lambda group: -sum(map(_cost, group)))
    ]


def _cost(output: Output) -> float:
    return output.declaration.cost(output.options)


class Slots:
    """`jobs` slots, each with a worker for either side and busy with one at a time."""

    def __init__(self, job: Job, jobs: int, timeout: float) -> None:
        self.plan = job.plan
        self.slots = [
            {side: Worker(side, job, timeout) for side in (PYTHON, R)} for _ in range(jobs)
        ]

    def worker(self, side: str) -> Worker:
        """The worker that is first to be given that side's tasks, for use while none run."""
        return self.slots[0 if side == PYTHON else -1][side]

    @contextlib.contextmanager
    def preparing(self, side: str, outputs: list[Output]) -> Iterator[None]:
        """While the first slot checks the plan, the last one reads files and loads R's packages.

        It takes the files from the other end of the list. The check reports any fault in them.
        """
        plan, ended = self.plan, threading.Event()
        names = [name for name in plan.datasets_behind(outputs) if name in plan.inputs]
        requests = [("read_ahead", name) for name in reversed(names)]
        for output in outputs if side == R else ():
            requests += [("load_r_package", name) for name in output.declaration.r_packages]

        def prepare() -> None:
            with contextlib.suppress(WorkerFailed, InputError):
                for request in dict.fromkeys(requests):
                    if not ended.is_set():
                        self.slots[-1][side].call(*request)

        if len(self.slots) > 1:
            threading.Thread(target=prepare, daemon=True).start()
        try:
            yield
        finally:
            ended.set()

    def share(
        self, side: str, work: Callable[[Worker, str], Answer], names: Sequence[str]
    ) -> dict[str, Answer]:
        """Does `work` for each name, in order, on the first of that side's workers to be free."""
        idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for slot in self.slots if side == PYTHON else reversed(self.slots):
            idle.put(slot[side])

        def on_idle_worker(name: str) -> Answer:
            worker = idle.get()
            try:
                return work(worker, name)
            finally:
                idle.put(worker)

        pool = ThreadPoolExecutor(len(self.slots))
        try:
            return dict(zip(names, pool.map(on_idle_worker, names)))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)  # An interruption must not wait.

    def run(self, tasks: Iterable[Task]) -> Iterator[Done]:
        waiting: dict[str, deque[Task]] = {PYTHON: deque(), R: deque()}
        for task in tasks:
            waiting[task.side].append(task)
        expected = sum(len(task.output_ids) for side in waiting.values() for task in side)
        finished: queue.SimpleQueue[Done | BaseException] = queue.SimpleQueue()
        for number, slot in enumerate(self.slots):
            # The first slot's Python worker has derived the datasets already.
            queues = [waiting[side] for side in ((PYTHON, R) if number == 0 else (R, PYTHON))]
            threading.Thread(target=_work, args=(slot, queues, finished), daemon=True).start()
        for _ in range(expected):
            done = finished.get()
            if isinstance(done, BaseException):
                raise done
            yield done

    def stop(self) -> None:
        for slot in self.slots:
            for worker in slot.values():
                worker.stop()


def _work(
    slot: dict[str, Worker],
    queues: list[deque[Task]],
    finished: queue.SimpleQueue[Done | BaseException],
) -> None:
    try:
        for tasks in queues:
            while task := _take(tasks):
                for name in task.output_ids:
                    finished.put(Done(task.side, name, slot[task.side].compute(name)))
    except BaseException as error:
        finished.put(error)


def _take(tasks: deque[Task]) -> Task | None:
    try:
        return tasks.popleft()
    except IndexError:
        return None
