"""What the plan's linear models share: their arguments, and their tables of LS means."""

from __future__ import annotations

from typing import Any, Mapping, Sequence

import pandas as pd

from pyimpl.frames.columns import as_text, with_columns
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.linear.result import LinearResult
from pyimpl.stats.linear.visits import read_visits

Options = Mapping[str, Any]
_KEYS = ("subject", "delta", "visit", "arm", "contrast", "term", "row", "column")


def table(name: str, frame: pd.DataFrame) -> Table:
    return Table(name, [key for key in frame.columns if key in _KEYS], frame.reset_index(drop=True))


def fit_table(statistics: Mapping[str, Any]) -> Table:
    values = {name: v if isinstance(v, str) else float(v) for name, v in statistics.items()}
    return Table("fit", [], pd.DataFrame([values]))


def confidence(data: Selection, options: Options) -> float:
    return float(options["confidence"] or 1 - data.alpha)


def model_arguments(data: Selection, options: Options) -> dict[str, Any]:
    arms = data.treatment
    return {
        "subject": data.subject if data.subject in data.rows else None,
        "treatment": arms.variable if arms else None,
        "arms": arms.levels if arms else None,
        "control": arms.control if arms else None,
        "factors": options["factors"] or (),
    }


def with_visits_as_text(rows: pd.DataFrame, visit: Options) -> tuple[pd.DataFrame, Sequence[str]]:
    """The rows with the visit as text, which is how a plan names it, and the visits in order."""
    name = visit["variable"]
    with_text = with_columns(rows, {name: as_text(rows[name])})
    if visit.get("levels"):
        return with_text, read_visits(with_text, name, visit["levels"], None).levels
    ordered = read_visits(rows, name, None, visit.get("order_by")).levels
    return with_text, as_text(pd.Series(ordered, dtype=rows[name].dtype)).tolist()


def mean_tables(result: LinearResult, data: Selection, options: Options) -> list[Table]:
    """LS means, their differences and the Type III tests."""
    weights, level = options["weights"], confidence(data, options)
    frames = {"lsmeans": result.lsmeans(weights, level)}
    if result.fixed.has_treatment:
        frames["differences"] = result.contrast(
            options["contrasts"], weights, level, options["adjust"], options["better"]
        )
    if options["tests"]:
        frames["tests"] = result.anova()
    return [table(name, frame) for name, frame in frames.items() if len(frame)]
