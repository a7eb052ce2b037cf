"""The `two_stage` method: other outputs' differences, combined. See docs/methods/design.md."""

from __future__ import annotations

from typing import Any, Mapping

import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import as_text, number_text
from pyimpl.outputs.records import confidence_of, record_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.two_stage import combine_stages


def run(data: Selection, options: Mapping[str, Any]) -> list[Table]:
    stages = [_by_contrast(data, stage) for stage in options["stages"]]
    weights = [stage["weight"] for stage in options["stages"]]
    if any(set(stage.index) != set(stages[0].index) for stage in stages):
        found = "; ".join(
            f"{named['output']} has {first_few(stage.index)}"
            for named, stage in zip(options["stages"], stages)
        )
        raise Refusal(
            "no-match", f"The stages' contrasts differ: {found}. Give them the same arms."
        )
    combined = {
        contrast: combine_stages(
            [stage.at[contrast, "estimate"] for stage in stages],
            [stage.at[contrast, "se"] for stage in stages],
            weights,
            confidence_of(data, options),
        )
        for contrast in stages[0].index
    }
    return [record_table("differences", "contrast", combined)]


def differences_at(data: Selection, source: Mapping[str, Any]) -> pd.DataFrame:
    """The rows of the `differences` table of `output` that have these `keys`: at least one."""
    name = source["output"]
    try:
        tables = [table for table in data.output(name) if table.name == "differences"]
    except Refusal as refusal:
        raise Refusal(refusal.code, f"output {name}: {refusal.message}") from None
    if not tables:
        raise Refusal("no-match", f"Output {name} has no differences. Name one that compares arms.")
    rows, keys = tables[0].frame, tables[0].keys
    for key, value in (source["keys"] or {}).items():
        if key not in keys:
            raise Refusal("no-match", f"Output {name} has no key {key}. Use {first_few(keys)}.")
        texts = as_text(rows[key])
        rows = rows[texts == (value if isinstance(value, str) else number_text(value))]
        if rows.empty:
            raise Refusal(
                "no-match",
                f"Output {name} has no difference with {key} {value}. "
                f"Choose from {first_few(texts.unique(), 12)}.",
            )
    return rows


def _by_contrast(data: Selection, stage: Mapping[str, Any]) -> pd.DataFrame:
    rows = differences_at(data, stage)
    if rows["contrast"].duplicated().any():
        raise Refusal(
            "no-match",
            f"Output {stage['output']} has more than one row for a contrast. "
            "Narrow it with `keys`, such as {visit: Week 5}.",
        )
    return rows.set_index("contrast")
