"""The `testing_sequence` method: hypotheses in a fixed order. See docs/methods/design.md."""

from __future__ import annotations

from typing import Any, Mapping

import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.outputs.two_stage import differences_at
from pyimpl.stats.two_stage import fixed_sequence


def run(data: Selection, options: Mapping[str, Any]) -> list[Table]:
    hypotheses = options["hypotheses"]
    rows = [_one_difference(data, hypothesis) for hypothesis in hypotheses]
    significant = [
        row["p_value"] <= data.alpha and _favours(row["estimate"], hypothesis["better"])
        for row, hypothesis in zip(rows, hypotheses)
    ]
    columns = {
        "hypothesis": [hypothesis["label"] for hypothesis in hypotheses],
        "p_value": [row["p_value"] for row in rows],
        "decision": fixed_sequence(significant),
    }
    return [Table("sequence", ["hypothesis"], pd.DataFrame(columns))]


def _one_difference(data: Selection, hypothesis: Mapping[str, Any]) -> pd.Series:
    rows = differences_at(data, hypothesis)
    if len(rows) != 1:
        raise Refusal(
            "no-match",
            f"Hypothesis {hypothesis['label']} matches {len(rows)} differences of output "
            f"{hypothesis['output']}. Narrow it to one with `keys`, such as the visit.",
        )
    return rows.iloc[0]


def _favours(estimate: float, better: str | None) -> bool:
    return {"lower": estimate < 0, "higher": estimate > 0}.get(better or "", True)
