"""The file that `trace --out` writes: a line for each record of each part, with all its columns."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Sequence

from comparisons.common.errors import InputError
from comparisons.common.files import replacing
from comparisons.common.results import Value
from comparisons.common.text import inert
from comparisons.plan.model import Plan
from comparisons.report.values import exact
from comparisons.review.behind import ROW, Part, Traced
from comparisons.running.python_side import plain_columns


def refuse_overwriting(plan: Plan, path: Path) -> None:
    own = [*plan.files, *(dataset.path for dataset in plan.inputs.values())]
    if path.resolve() in [file.resolve() for file in own]:
        raise InputError(f"{path} is one of the plan's own files. Give `--out` another name.")


def write_records(found: Sequence[tuple[Traced, Part]], subject: str, path: Path) -> int:
    """The number of records written."""
    frames = [traced.with_all_columns(part.records) for traced, part in found]
    names = list(dict.fromkeys([ROW, subject, *(name for frame in frames for name in frame)]))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["output", "part", "dataset", "row", *map(inert, names[1:])])
            for (traced, part), frame in zip(found, frames):
                columns, blank = plain_columns(frame), [None] * len(frame)
                for values in zip(*(columns.get(name, blank) for name in names)):
                    writer.writerow(
                        map(_cell, (traced.output.id, part.name, part.dataset, *values))
                    )
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}. Change `--out`.") from None
    return sum(map(len, frames))


def _cell(value: Value) -> str:
    return "" if value is None else inert(value) if isinstance(value, str) else exact(value)
