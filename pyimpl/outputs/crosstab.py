"""The counts that `association` and `cmh` analyse."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import Vector, as_text, take_rows
from pyimpl.frames.grouping import Groups, describe_rows, level_codes, ranks
from pyimpl.outputs.incomplete import caution_incomplete, one_row_a_subject, whose
from pyimpl.outputs.options import TwoWay
from pyimpl.outputs.selection import Selection


@dataclass(frozen=True)
class Crosstab:
    """`counts` is by stratum, row and column. `strata` names each stratum."""

    counts: np.ndarray
    row_scores: np.ndarray
    column_scores: np.ndarray
    strata: list[str]

    @property
    def varies(self) -> bool:
        return min(self.counts.shape[1:]) >= 2

    @property
    def is_two_by_two(self) -> bool:
        return self.counts.shape[1:] == (2, 2)


def crosstab(data: Selection, options: TwoWay, strata: Sequence[str] = ()) -> Crosstab:
    """Count the rows that have every value, over the levels that they have."""
    down, row_levels = _row_variable(data, options)
    across = options["variable"]
    complete = data.rows[[down, across, *strata]].notna().all(axis=1).to_numpy()
    rows = take_rows(data.rows, complete)
    caution_incomplete(data, [down, across], strata)
    if (blank := data.rows[[down, across]].isna().any(axis=1).to_numpy()).any():
        data.warn(f"Left out for lack of {down} or {across}: {whose(data, data.rows, blank)}.")
    one_row_a_subject(data, rows)
    row, row_scores = _scored(rows[down], row_levels)
    column, column_scores = _scored(rows[across], options["levels"])
    for name, scores in ((down, row_scores), (across, column_scores)):
        if len(scores) < 2:
            data.warn(
                f"{name} has fewer than two levels among the {len(rows)} complete rows, so there "
                "is no association to test."
            )
    groups = Groups.of(rows, strata)
    counts = np.zeros((len(groups), len(row_scores), len(column_scores)))
    np.add.at(counts, (groups.codes, row, column), 1)
    return Crosstab(counts, row_scores, column_scores, describe_rows(groups.keys))


def _row_variable(data: Selection, options: TwoWay) -> tuple[str, Sequence[str] | None]:
    name, levels = options["rows"], options["row_levels"]
    if data.treatment and name in (None, data.treatment.variable):
        return data.treatment.variable, levels or data.treatment.levels
    if name is None:
        raise Refusal("no-treatment", "Without a treatment, name the table's `rows` column.")
    return name, levels


def _scored(values: pd.Series, levels: Sequence[str] | None) -> tuple[np.ndarray, np.ndarray]:
    """Each value's place among the levels that occur, and SAS's table score of each of those."""
    codes = level_codes(values, levels) if levels else ranks(values)
    if (codes < 0).any():
        unknown = first_few(sorted(set(as_text(values)[codes < 0])))
        raise Refusal(
            "unknown-level",
            f"{values.name} has values outside its levels: {unknown}. "
            "List them too, or leave their rows out with `where`.",
        )
    _, first, places = np.unique(codes, return_index=True, return_inverse=True)
    vector = Vector.of(values)
    return places, vector.data[first] if vector.kind == "number" else np.arange(len(first)) + 1.0
