"""What `sap-parity run` does, as Python calls. See docs/api.md."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, Iterable, Union

import pandas as pd

from comparisons.agreement.outcome import ABSENT
from comparisons.common.errors import EngineUnavailable, InputError
from comparisons.pipeline import run as running
from comparisons.pipeline.run import Run
from comparisons.plan import loader
from comparisons.plan.model import Plan
from comparisons.report import folder as report_folder
from comparisons.review.page import write_for_run

__all__ = [
    "EngineUnavailable",
    "InputError",
    "Plan",
    "Run",
    "cells",
    "load_plan",
    "run_plan",
    "verdicts",
    "write_reports",
]

FilePath = Union[str, os.PathLike[str]]
_REFERENCES = ("auto", "live", "recorded")
_VERDICT_COLUMNS = ("output", "method", "verdict", "reference", "cells", "open_cautions")
_CELL_COLUMNS = "output side table keys statistic python other difference tolerance verdict".split()


def load_plan(path: FilePath) -> Plan:
    """Raises `InputError`, with every fault, if the plan cannot be read."""
    return loader.load_plan(Path(path))


def run_plan(
    plan: Plan | FilePath,
    *,
    only: str | Iterable[str] = (),
    tables: FilePath | Iterable[FilePath] = (),
    reference: str = "auto",
    **settings: Any,
) -> Run:
    """Computes and compares. A difference raises nothing: look at `exit_status` or `verdicts`."""
    if reference not in _REFERENCES:
        raise InputError(f"`reference` must be one of {', '.join(_REFERENCES)}, not {reference!r}.")
    chosen = running.Settings(
        only=(only,) if isinstance(only, str) else tuple(only),
        tables=tuple(map(Path, [tables] if isinstance(tables, (str, os.PathLike)) else tables)),
        reference=reference,
        **settings,
    )
    return running.run_plan(plan if isinstance(plan, Plan) else load_plan(plan), chosen)


def verdicts(run: Run) -> pd.DataFrame:
    """One row for each output."""
    rows = [
        (o.output.id, o.output.method, o.verdict, o.reference, o.cell_count, len(o.open_cautions))
        for o in run.outcomes
    ]
    return pd.DataFrame(rows, columns=list(_VERDICT_COLUMNS))


def cells(run: Run) -> pd.DataFrame:
    """One row for each cell that was compared, with R or with production."""
    rows = [
        (
            *(outcome.output.id, side, row.table, row.label, cell.statistic),
            *(None if value is ABSENT else value for value in (cell.python, cell.other)),
            *(cell.difference, cell.tolerance, cell.verdict),
        )
        for outcome in run.outcomes
        for side, compared in (("r", outcome.rows), ("production", outcome.production_rows))
        for row in compared
        for cell in row.cells
    ]
    return pd.DataFrame(rows, columns=_CELL_COLUMNS)


def write_reports(run: Run, folder: FilePath) -> None:
    """Writes what `--out` gets, in place of an earlier run's files there."""
    report_folder.clear(Path(folder))
    report_folder.write(run, Path(folder), write_for_run, subject_rows=run.subjects is None)
