"""Where a live run of each bundled study spends its time, and what an unchanged rerun costs.

    python -m benchmarks.studies [STUDY ...]

Times are of the whole command, by the clock, so run it on an idle machine. The run and the rerun
have one job. Linux and macOS only.
"""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path

from tabulate import tabulate

from benchmarks.commands import measure_command
from comparisons.studies import STUDIES

HEADERS = (
    "study",
    "outputs",
    "cells",
    "run, s",
    "Python, s",
    "R, s",
    "harness, s",
    "harness",
    "rerun, s",
    "rerun",
    "two jobs, s",
    "two jobs",
    "rbmi / Python",
    "report, MB",
)


def seconds_of_demo(study: str, folder: Path, jobs: int = 1) -> float:
    options = ["--reference", "live", "--jobs", str(jobs), "--out", str(folder / "out")]
    return measure_command(["demo", study, *options], folder).seconds


def measure(study: str) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        first = seconds_of_demo(study, folder)
        results = json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))
        report_bytes = (folder / "out" / "report.html").stat().st_size
        again = seconds_of_demo(study, folder)
    with tempfile.TemporaryDirectory() as name:
        two_jobs = seconds_of_demo(study, Path(name), jobs=2)
    outputs = results["outputs"]
    python = results["python_deriving_seconds"] + sum(o["python_seconds"] for o in outputs)
    r = sum(output["r_seconds"] for output in outputs)
    harness = first - python - r
    imputed = [output for output in outputs if output["method"] == "multiple_imputation"]
    ours, theirs = (sum(o[f"{side}_seconds"] for o in imputed) for side in ("python", "r"))
    return [
        study,
        str(len(outputs)),
        f"{sum(output['cells'] for output in outputs):,}",
        *(f"{seconds:.1f}" for seconds in (first, python, r, harness)),
        f"{harness / first:.0%}",
        f"{again:.1f}",
        f"{again / first:.0%}",
        f"{two_jobs:.1f}",
        f"{two_jobs / first:.0%}",
        f"{theirs / ours:.0f}" if imputed else "",
        f"{report_bytes / 1e6:.1f}",
    ]


if __name__ == "__main__":
    rows = [measure(study) for study in sys.argv[1:] or STUDIES]
    print(tabulate(rows, HEADERS, "github", disable_numparse=True))
