"""How the Python side and the harness grow when a bundled study has ten times the subjects.

    python -m benchmarks.scaling [STUDY ...]

Each subject is copied under new identifiers. R is left out: so that there is something to
compare and report, Python's own results stand in for a recording. Linux and macOS only.
"""

from __future__ import annotations

import multiprocessing
import resource
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

from tabulate import tabulate

from comparisons.pipeline.run import Settings, run_plan
from comparisons.plan.loader import load_plan
from comparisons.plan.model import Plan
from comparisons.report import folder
from comparisons.review.page import write_for_run
from comparisons.running.fingerprints import input_digests, output_fingerprints
from comparisons.running.recordings import Recording
from comparisons.studies import STUDIES, plan_path

HEADERS = ("study", "CPU s", "at 10×", "ratio", "memory, MB", "at 10×", "ratio")
EARLIER_ID = "FIRSTID"  # Of a subject who was screened again.


def enlarged(study: str, copies: int, scratch: Path) -> Plan:
    import pandas as pd

    plan = load_plan(plan_path(study))
    inputs = {}
    for name, source in plan.inputs.items():
        frame = pd.read_csv(source.path, dtype=str, keep_default_na=False)
        if plan.subject in frame:
            ids = frame[frame.columns.intersection([plan.subject, EARLIER_ID])]
            renamed = [ids.where(ids == "", ids + f"-{copy}") for copy in range(1, copies)]
            frame = pd.concat([frame, *(frame.assign(**new) for new in renamed)])
        inputs[name] = replace(source, path=scratch / f"{name}.csv")
        frame.to_csv(inputs[name].path, index=False)
    outputs = {n: replace(o, production=None, accept=[]) for n, o in plan.outputs.items()}
    return record_python(replace(plan, path=scratch / "plan.yaml", inputs=inputs, outputs=outputs))


def record_python(plan: Plan) -> Plan:
    from comparisons.running.inputs import Job
    from comparisons.running.python_side import PythonSide

    outputs = list(plan.outputs.values())
    digests = input_digests(plan, outputs)
    side, recording = PythonSide(Job(plan, digests)), Recording.beside(plan.path)
    stamp = {"recorded": "never", "versions": {"R": "none"}}
    for name, fingerprint in output_fingerprints(plan, outputs, digests).items():
        recording.add(name, fingerprint, side.compute(name), stamp)
    recording.save(list(plan.outputs))
    return plan


def cost_of_run(plan: Plan) -> tuple[float, float]:
    """CPU seconds, and peak megabytes, of the harness and its worker together."""
    run = run_plan(plan, Settings(reference="recorded", jobs=1, cache=False))
    folder.write(run, plan.path.parent / "out", write_for_run)
    if failed := [outcome.output.id for outcome in run.outcomes if not outcome.passed]:
        print(f"{plan.study}: not computed at this size: {', '.join(failed)}", file=sys.stderr)
    used = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return sum(u.ru_utime + u.ru_stime for u in used), sum(u.ru_maxrss for u in used) / unit


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def measure(study: str) -> list[str]:
    costs = []
    for copies in (1, 10):
        with tempfile.TemporaryDirectory() as scratch:
            plan = in_new_process(enlarged, study, copies, Path(scratch))
            costs.append(in_new_process(cost_of_run, plan))
    pairs = [
        (f"{small:.0f}", f"{large:.0f}", f"{large / small:.1f}") for small, large in zip(*costs)
    ]
    return [study, *pairs[0], *pairs[1]]


if __name__ == "__main__":
    rows = [measure(study) for study in sys.argv[1:] or STUDIES]
    print(tabulate(rows, HEADERS, "github", disable_numparse=True))
