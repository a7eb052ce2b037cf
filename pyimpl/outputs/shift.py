"""`shift`: subjects by their category at baseline and afterwards."""

from __future__ import annotations

from typing import Literal, TypedDict

import numpy as np

from pyimpl.frames.columns import take_rows
from pyimpl.frames.grouping import refuse_duplicates
from pyimpl.outputs.counting import Layout, cross, known_levels, with_percent
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table

GROUPED = True


class ShiftOptions(TypedDict):
    baseline: str
    value: str
    levels: list[str]
    denominator: Literal["arm", "baseline"]
    total: bool


def run(data: Selection, options: ShiftOptions) -> list[Table]:
    layout, levels = Layout(data, options["total"]), options["levels"]
    baseline, value = options["baseline"], options["value"]
    paired = (data.rows[baseline].notna() & data.rows[value].notna()).to_numpy()
    rows = take_rows(data.rows, paired)
    before, after = (known_levels(rows[name], levels, False) for name in (baseline, value))
    advice = "Narrow `where` to one row a subject, or add the parameter and visit to `by`."
    refuse_duplicates(rows, [*data.by, data.subject], advice)

    groups, size = len(layout.groups), len(levels)
    lines = np.full(len(paired), -1)
    lines[paired] = (layout.groups.codes[paired] * size + before) * size + after
    n = layout.count_rows(lines, groups * size * size).reshape(groups, size, size, -1)
    layout.note("shifts", "n", lines, labels={"baseline": levels, "value": levels})
    if options["denominator"] == "baseline":
        denominator = n.sum(axis=2, keepdims=True)
        layout.note("shifts", "denominator", lines // size, labels={"baseline": levels})
    else:
        denominator = n.sum(axis=(1, 2), keepdims=True)
        layout.note("shifts", "denominator", lines // size**2)
    keys = cross(cross(layout.groups.keys, {"baseline": levels}), {"value": levels})
    return [layout.by_arm("shifts", keys, with_percent(n, denominator))]
