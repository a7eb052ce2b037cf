"""The `kaplan_meier` method. See docs/methods/survival.md."""

from __future__ import annotations

from typing import Any, Mapping

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import as_text, numbers, take_rows
from pyimpl.frames.grouping import level_codes, refuse_duplicates
from pyimpl.outputs.records import confidence_of, record_table, stack_under
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import ARM, Table
from pyimpl.stats.survival import SurvivalCurve, kaplan_meier, log_rank

QUARTILES = (25, 50, 75)


def run(data: Selection, options: Mapping[str, Any]) -> list[Table]:
    rows = _timed_rows(data, options["time"])
    time, event = numbers(rows[options["time"]]), mask(options["event"], rows)
    scale = (options["transform"], confidence_of(data, options))
    if data.treatment is None:
        return _describe(kaplan_meier(time, event, *scale), options)
    arm = level_codes(rows[data.treatment.variable], data.treatment.levels)
    arms = {data.treatment.levels[code]: arm == code for code in np.unique(arm)}
    each = [
        _describe(kaplan_meier(time[own], event[own], *scale), options) for own in arms.values()
    ]
    tables = [stack_under(ARM, dict(zip(arms, parts))) for parts in zip(*each)]
    wanted = {"log-rank": options["logrank"], "wilcoxon": options["wilcoxon"]}
    tests = {
        name: log_rank(time, event, arm, gehan=name == "wilcoxon")
        for name, asked in wanted.items()
        if asked and len(arms) > 1
    }
    return tables + [record_table("tests", "test", tests)] if tests else tables


def _timed_rows(data: Selection, name: str) -> pd.DataFrame:
    rows = take_rows(data.rows, data.rows[name].notna().to_numpy())
    if rows.empty:
        raise Refusal("no-rows", f"{name} is missing in every selected row. Check `time`.")
    time = numbers(rows[name])
    faulty = (time < 0) | np.isinf(time)
    if faulty.any():
        whose = as_text(rows[data.subject])[faulty] if data.subject in rows else ["some rows"]
        raise Refusal(
            "bad-time",
            f"{name} is negative or infinite for {first_few(sorted(whose))}. "
            "Check the start date, or leave those rows out.",
        )
    if data.subject in rows:
        refuse_duplicates(rows, [data.subject], "Narrow `where` to one endpoint a subject.")
    return rows


def _describe(curve: SurvivalCurve, options: Mapping[str, Any]) -> list[Table]:
    steps = curve.steps
    counts = {"n": steps["at_risk"].iloc[0], **steps[["events", "censored"]].sum()}
    quartiles = {str(q): curve.quantile(q / 100, options["flat_quantile"]) for q in QUARTILES}
    tables = [
        Table("counts", [], pd.DataFrame([counts])),
        Table("curve", ["time"], steps),
        record_table("quartiles", "quartile", quartiles),
    ]
    if options["times"]:
        landmarks = curve.at(options["times"]).rename(columns={"time": "landmark"})
        tables.append(Table("landmarks", ["landmark"], landmarks))
    return tables
