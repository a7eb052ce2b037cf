"""The `two_stage` method: other outputs' differences, combined. See docs/methods/design.md."""

from __future__ import annotations

from typing import Sequence

import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.outputs.options import Confidence, Source
from pyimpl.outputs.records import record_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.sources import source_rows
from pyimpl.outputs.tables import Table
from pyimpl.stats.two_stage import combine_stages


class Stage(Source):
    weight: float


class Options(Confidence):
    stages: Sequence[Stage]


def run(data: Selection, options: Options) -> list[Table]:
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
            options["confidence"],
        )
        for contrast in stages[0].index
    }
    return [record_table("differences", "contrast", combined)]


def _by_contrast(data: Selection, stage: Stage) -> pd.DataFrame:
    rows = source_rows(data, stage, ["differences"]).frame
    if "se" not in rows:
        raise Refusal(
            "no-match", f"The differences of output {stage['output']} have no SE to combine."
        )
    if rows["contrast"].duplicated().any():
        raise Refusal(
            "no-match",
            f"Output {stage['output']} has more than one row for a contrast. "
            "Narrow it with `keys`, such as {visit: Week 5}.",
        )
    return rows.set_index("contrast")
