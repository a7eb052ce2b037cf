"""Sends a run's tasks to a Dask cluster, whose workers do them as cluster_worker.py says."""

from __future__ import annotations

import contextlib
import dataclasses
import logging
import queue
import time
import uuid
from pathlib import Path
from typing import TYPE_CHECKING, Iterator

from comparisons.common.errors import EngineUnavailable, InputError
from comparisons.common.files import file_digest
from comparisons.common.results import failure
from comparisons.running import cluster_worker
from comparisons.running.cluster_worker import Assignment
from comparisons.running.inputs import Job
from comparisons.running.scheduling import Done, Task

if TYPE_CHECKING:
    from distributed import Client, Future


SECONDS_TO_CONNECT = 10.0
SECONDS_WITHOUT_WORKERS = 300.0


def run_on_cluster(
    scheduler: str,
    timeout: float,
    job: Job,
    tasks: list[Task],
    code: dict[str, str],
    versions: dict[str, dict[str, str]],
) -> Iterator[Done]:
    """`code` and `versions`, by side, are what the report and the cache will say was used."""
    if not tasks:
        return
    run = uuid.uuid4().hex
    job = _portable(job)
    assignment = Assignment(job, timeout, code, versions, _files_read(job, tasks))
    client = _connect(scheduler, min(timeout, SECONDS_TO_CONNECT))
    with _leaving(client, run):
        # The result of a task, unlike scattered data, can be made again when a worker is lost.
        packed = client.submit(bytes, cluster_worker.pack(assignment), key=f"plan-{run}")
        futures = {
            client.submit(
                cluster_worker.compute,
                run,
                packed,
                cluster_worker.pack(task),
                key=f"{task.side}-{run}-{number}",
                priority=-number,
            ): task
            for number, task in enumerate(tasks)
        }
        patience = min(timeout, SECONDS_WITHOUT_WORKERS)
        for future in _as_finished(client, list(futures), patience):
            yield from _results(future, futures[future])


def _portable(job: Job) -> Job:
    """Workers have another working folder, and cannot see the run's scratch folder."""
    inputs = {
        name: dataclasses.replace(source, path=source.path.absolute())
        for name, source in job.plan.inputs.items()
    }
    return Job(dataclasses.replace(job.plan, inputs=inputs), job.digests)


def _files_read(job: Job, tasks: list[Task]) -> dict[Path, str]:
    plan = job.plan
    outputs = plan.with_sources(plan.outputs[name] for task in tasks for name in task.output_ids)
    programs = {Path(program["file"]) for o in outputs for program in o.programs.values()}
    return {
        **{plan.inputs[name].path: digest for name, digest in job.digests.items()},
        **{path: file_digest(path) for path in programs},
    }


def _connect(address: str, seconds: float) -> Client:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise EngineUnavailable(
            "`--scheduler` needs Dask's `distributed`. Install it with `pip install distributed`, "
            "or Debian's python3-distributed."
        ) from None
    try:
        get_address_host_port(address)
    except (ValueError, TypeError):
        raise InputError(f"`--scheduler {address}`: write it as tcp://HOST:PORT.") from None
    try:
        return Client(address, timeout=seconds, set_as_default=False)
    except (OSError, RuntimeError):
        raise EngineUnavailable(
            f"No Dask scheduler answered at {address} in {seconds:g} s. Check the address, or "
            "leave out `--scheduler` to compute here."
        ) from None


def _as_finished(client: Client, futures: list[Future], patience: float) -> Iterator[Future]:
    """Dask itself would wait for ever on a cluster that has no worker."""
    finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    left, staffed = len(futures), time.monotonic()
    while left:
        try:
            future = finished.get(timeout=1)
        except queue.Empty:
            if _has_workers(client):
                staffed = time.monotonic()
            elif time.monotonic() - staffed > patience:
                raise EngineUnavailable(
                    f"The cluster has had no worker for {patience:g} s. Start one with "
                    "`dask worker ADDRESS --nthreads 1`."
                ) from None
        else:
            left, staffed = left - 1, time.monotonic()
            yield future


def _has_workers(client: Client) -> bool:
    with _talking_to_cluster():
        return bool(client.nthreads())


def _results(future: Future, task: Task) -> list[Done]:
    from distributed import KilledWorker

    with _talking_to_cluster():
        try:
            return future.result()
        except KilledWorker:
            lost = failure("each cluster worker that took it was lost. Check their memory.")
            return [Done(task.side, name, lost) for name in task.output_ids]


@contextlib.contextmanager
def _talking_to_cluster() -> Iterator[None]:
    try:
        yield
    except (InputError, EngineUnavailable):
        raise
    except Exception as error:  # Dask raises whatever a worker or a connection did.
        raise EngineUnavailable(
            f"The cluster failed ({type(error).__name__}: {error}). Check that its scheduler is "
            "running, and that it and every worker have this version of sap-parity."
        ) from None


@contextlib.contextmanager
def _leaving(client: Client, run: str) -> Iterator[None]:
    """Dask's log is quiet meanwhile, as it would add a traceback to each of our messages."""
    disabled = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        yield
    finally:
        with contextlib.suppress(Exception):  # Engines that cannot be reached stop once idle.
            if client.status == "running":
                client.run(cluster_worker.finish, run, on_error="ignore")
        with contextlib.suppress(Exception):
            client.close(timeout=SECONDS_TO_CONNECT)
        logging.disable(disabled)
