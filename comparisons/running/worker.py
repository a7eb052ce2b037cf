"""An engine in a process of its own, so that a crash or a hang costs one output."""

from __future__ import annotations

import contextlib
import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

from comparisons.common.errors import InputError
from comparisons.common.results import SideResult, failure
from comparisons.running.inputs import Job

DEFAULT_TIMEOUT = 1800.0

# The worker imports from where this process does, and never from the folder that it runs in.
_START = (
    "import sys; sys.path[:] = sys.argv[2:]; import json; "
    "from comparisons.running.serve import serve; serve(*json.loads(sys.argv[1]))"
)
# One thread each: outputs run side by side, and sums keep one order at any number of jobs.
_ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


class WorkerFailed(Exception):
    """The request raised an error, or its process died or ran out of time."""


class Worker:
    """Starts on first use, and again after a crash. `stop` may be called from any thread."""

    def __init__(self, side: str, job: Job | None, timeout: float = DEFAULT_TIMEOUT) -> None:
        self.side = side
        self.job = job
        self.timeout = timeout
        self._process: _Process | None = None
        self._open_job: Job | None = None
        self._stopped = False
        self._lock = threading.Lock()
        self._turn = threading.RLock()  # Threads take turns with their requests.

    def compute(self, output_id: str, *arguments: Any) -> SideResult:
        try:
            return self.call("compute", output_id, *arguments)
        except WorkerFailed as error:
            return failure(str(error))

    def call(self, request: str, *arguments: Any) -> Any:
        with self._turn:
            if self.job is not None and self._open_job is not self.job:
                self.ask("open", self.job)
                self._open_job = self.job
            if request == "compute":
                return self._exchange(request, arguments, self.timeout)
            return self.ask(request, *arguments)

    def ask(self, request: str, *arguments: Any) -> Any:
        """A request that needs no job, and is not held to the limit on one output."""
        with self._turn:
            return self._exchange(request, arguments, max(self.timeout, DEFAULT_TIMEOUT))

    def stop(self) -> None:
        self._stopped = True
        self._discard()

    def _exchange(self, request: str, arguments: tuple[Any, ...], limit: float) -> Any:
        process = self._running()
        timer = threading.Timer(limit, process.expire)
        timer.daemon = True
        timer.start()
        try:
            status, value = process.exchange((request, arguments))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._discard()
            if process.expired:
                raise WorkerFailed(
                    f"it was stopped after {limit:g} s. If it needs longer, raise `--timeout`."
                ) from None
            raise WorkerFailed(process.ending) from None
        finally:
            timer.cancel()
        if status == "bad input":
            raise InputError(*value)
        if status == "failed":
            raise WorkerFailed(value)
        return value

    def _running(self) -> _Process:
        with self._lock:
            if self._stopped:
                raise WorkerFailed("the run was stopped.")
            if self._process is None:
                try:
                    self._process = _Process(self.side, self.job.scratch if self.job else None)
                except OSError as error:
                    raise WorkerFailed(
                        f"its process cannot be started: {error.strerror}. Check the free memory, "
                        "and the disk of the temporary folder, which TMPDIR names."
                    ) from None
            return self._process

    def _discard(self) -> None:
        with self._lock:
            process, self._process, self._open_job = self._process, None, None
            if process:
                process.close()


class _Process:
    """`close` ends it, with all that it started, and removes its files."""

    def __init__(self, side: str, run_folder: Path | None) -> None:
        self.ending = "its process ended."
        self.expired = False
        with contextlib.ExitStack() as held:
            self._log = held.enter_context(tempfile.TemporaryFile())
            # A killed R leaves its temporary folder behind, so it gets one that we remove.
            folder = held.enter_context(
                tempfile.TemporaryDirectory(prefix="sap-parity-", ignore_cleanup_errors=True)
            )
            lifeline = None if sys.platform == "win32" else _open_lifeline(held)
            folders = [folder, *([str(run_folder)] if run_folder else [])]
            paths = [str(Path(__file__).resolve().parents[2]), *filter(None, sys.path)]
            self._child = subprocess.Popen(
                [sys.executable, "-c", _START, json.dumps([side, lifeline, folders]), *paths],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env={**os.environ, **dict.fromkeys(_ONE_THREAD, "1"), "TMPDIR": folder},
                pass_fds=() if lifeline is None else (lifeline,),
                start_new_session=True,
            )
            self._held = held.pop_all()

    def exchange(self, message: Any) -> Any:
        requests, answers = self._child.stdin, self._child.stdout
        assert requests and answers
        pickle.dump(message, requests)
        requests.flush()
        return pickle.load(answers)

    def expire(self) -> None:
        self.expired = True
        self._kill()

    def _kill(self) -> None:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                self._child.kill()
            else:
                os.killpg(self._child.pid, signal.SIGKILL)

    def close(self) -> None:
        with self._held:
            self._kill()
            status = self._child.wait()
            for pipe in filter(None, (self._child.stdin, self._child.stdout)):
                with contextlib.suppress(OSError):
                    pipe.close()
            self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 300))
            lines = self._log.read().decode(errors="replace").strip().splitlines()
        last_words = f" It last printed: {lines[-1]}" if lines else ""
        self.ending = f"its process {_how_it_ended(status)}.{last_words}"


def _open_lifeline(held: contextlib.ExitStack) -> int:
    """The reading end of a pipe that only this process can write to, so it closes with it."""
    ends = os.pipe()
    for end in ends:
        held.callback(os.close, end)
    return ends[0]


def _how_it_ended(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"ended with status {status}"
