"""Timing one job in Python and in R in the same run: CPU seconds, one thread each."""

from __future__ import annotations

import functools
import io
import os
import statistics
import subprocess
import sys
import time
from typing import Any, Callable, NamedTuple, Sequence

import pandas as pd
from tabulate import tabulate

from r_reference.library import library_for, use_environments_r

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_R_TIMER = """
seconds <- replicate({repeats}, sum(system.time(value <<- {job})[c("user.self", "sys.self")]))
cat(median(seconds), format(value, digits = 17))
"""


class Timing(NamedTuple):
    """The median time of a job, and the estimate that it gave, to show that it is the same job."""

    seconds: float
    estimate: float


def use_one_thread() -> None:
    """Start again if need be: BLAS reads its number of threads when it is loaded."""
    if not ONE_THREAD.items() <= os.environ.items():
        command = [sys.executable, *sys.orig_argv[1:]]
        raise SystemExit(subprocess.call(command, env={**os.environ, **ONE_THREAD}))


@functools.lru_cache(maxsize=None)
def _r_environment() -> dict[str, str]:
    """With the library that set-up fills ahead of R's own."""
    use_environments_r()
    ask = ["Rscript", "-e", "cat(format(getRversion()))"]
    libraries = [str(library_for(subprocess.check_output(ask, text=True)))]
    libraries += filter(None, [os.environ.get("R_LIBS")])
    return {**os.environ, "R_LIBS": os.pathsep.join(libraries)}


def run_r(code: str) -> str:
    return subprocess.check_output(["Rscript", "-"], input=code, text=True, env=_r_environment())


def r_dataset(package: str, name: str) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(run_r(f"write.csv({package}::{name}, row.names = FALSE)")))


def r_version(package: str) -> str:
    return f"{package} " + run_r(f'cat(format(packageVersion("{package}")))')


def time_r(setup: str, job: str, repeats: int) -> Timing:
    """`setup`, which should load the packages and warm them up, is not timed."""
    code = f"suppressMessages(invisible({{{setup}}}))" + _R_TIMER.format(job=job, repeats=repeats)
    return Timing(*map(float, run_r(code).split()))


def time_python(job: Callable[[], float], repeats: int = 15) -> Timing:
    estimate = job()
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        seconds.append(time.process_time() - start)
    return Timing(statistics.median(seconds), estimate)


def compared(case: str, ours: Timing, theirs: Timing, target: int) -> dict[str, str]:
    # R's default optimiser stops early, so this only guards against timing a different model.
    if abs(ours.estimate / theirs.estimate - 1) > 1e-3:
        raise SystemExit(f"{case}: Python estimates {ours.estimate} and R {theirs.estimate}.")
    return {
        "case": case,
        "Python, s": f"{ours.seconds:.4f}",
        "R, s": f"{theirs.seconds:.2f}",
        "ratio": f"{theirs.seconds / ours.seconds:.0f}",
        "target": str(target),
        "Python's estimate": f"{ours.estimate:.6f}",
        "R's estimate": f"{theirs.estimate:.6f}",
    }


def print_table(caption: str, rows: Sequence[dict[str, Any]]) -> None:
    table = tabulate(rows, headers="keys", tablefmt="github", disable_numparse=True)
    print(f"{caption}\n\n{table}\n", flush=True)
