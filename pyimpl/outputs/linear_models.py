"""What the plan's linear models share: their arguments, and their tables of LS means."""

from __future__ import annotations

from typing import Any, Sequence

import pandas as pd

from pyimpl.frames.columns import as_text, with_columns
from pyimpl.outputs.margins import margin_tables
from pyimpl.outputs.options import Linear, Regression, Visit
from pyimpl.outputs.records import exponentiated, stack_under
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.linear.result import LinearResult
from pyimpl.stats.linear.visits import read_visits

_KEYS = ("subject", "delta", "visit", "arm", "contrast", "term", "row", "column")
_BACK_TRANSFORMED = {
    "lsmeans": ("geometric_means", "geometric-mean", ()),
    "differences": ("ratios", "geometric-mean-ratio", ("p_value",)),
}


def table(name: str, frame: pd.DataFrame) -> Table:
    return Table(name, [key for key in frame.columns if key in _KEYS], frame.reset_index(drop=True))


def model_arguments(data: Selection, options: Regression) -> dict[str, Any]:
    arms = data.treatment
    return {
        "subject": data.subject if data.subject in data.rows else None,
        "treatment": arms.variable if arms else None,
        "arms": arms.levels if arms else None,
        "control": arms.control if arms else None,
        "factors": options["factors"] or (),
    }


def with_visits_as_text(rows: pd.DataFrame, visit: Visit) -> tuple[pd.DataFrame, Sequence[str]]:
    """The rows with the visit as text, which is how a plan names it, and the visits in order."""
    name = visit["variable"]
    with_text = with_columns(rows, {name: as_text(rows[name])})
    if visit.get("levels"):
        return with_text, read_visits(with_text, name, visit["levels"], None).levels
    ordered = read_visits(rows, name, None, visit.get("order_by")).levels
    return with_text, as_text(pd.Series(ordered, dtype=rows[name].dtype)).tolist()


def mean_tables(result: LinearResult, options: Linear) -> list[Table]:
    """LS means and their differences, what the options derive from them, and the Type III tests."""
    weights, level = options["weights"], options["confidence"]
    frames = {"lsmeans": result.lsmeans(weights, level)}
    if result.fixed.has_treatment:
        frames["differences"] = result.contrast(
            options["contrasts"], weights, level, options["adjust"], options["better"]
        )
    found = {name: table(name, frame) for name, frame in frames.items() if len(frame)}
    tables, logs = list(found.values()), bool(options["back_transform"])
    if logs:
        tables += [_back_transformed(own) for own in found.values()]
    tables += margin_tables(found.get("differences"), options["margin"], logs)
    if options["tests"] and len(tests := result.anova()):
        tables.append(table("tests", tests))
    return tables


def _back_transformed(logs: Table) -> Table:
    name, measure, kept = _BACK_TRANSFORMED[logs.name]
    return stack_under("measure", {measure: exponentiated(name, logs, *kept)})
