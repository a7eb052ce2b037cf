"""The `cox` method. See docs/methods/cox.md."""

from __future__ import annotations

from typing import Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.frames.grouping import Groups
from pyimpl.outputs import regression
from pyimpl.outputs.incomplete import complete_rows, one_row_a_subject, whose
from pyimpl.outputs.margins import margin_tables
from pyimpl.outputs.options import Comparison, TimeToEvent
from pyimpl.outputs.records import exponentiated, fit_table, record_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.outputs.time_to_event import event_counts, read_events, read_times
from pyimpl.stats.cox import fit_cox
from pyimpl.stats.linear.variables import read_number
from pyimpl.stats.survival import tie_times


class Options(TimeToEvent, Comparison):
    covariates: Sequence[str]
    factors: Sequence[str]
    strata: Sequence[str]
    ties: str
    entry: str | None
    robust: bool


def run(data: Selection, options: Options) -> list[Table]:
    arm = [data.treatment.variable] if data.treatment else []
    further = [name for name in options["factors"] if name not in options["strata"]]
    names = list(dict.fromkeys([*arm, *options["covariates"], *further]))
    clocks = [name for name in (options["time"], options["entry"]) if name]
    rows = complete_rows(data, [], [*clocks, *names, *options["strata"]])
    time, entry = _intervals(data, rows, clocks)
    if not (options["entry"] or options["robust"]):
        one_row_a_subject(data, rows)
    event, arms = read_events(data, rows, options), regression.arm_rows(data, rows)
    regression.refuse_arms_without_events(arms, event)
    design, matrix = regression.model_design(data, rows, [(n,) for n in names], options["factors"])
    fit = fit_cox(
        matrix.iloc[:, 1:],
        time,
        event,
        strata=Groups.of(rows, options["strata"]).codes,
        ties=options["ties"],
        entry=entry,
        clusters=Groups.of(rows, [data.subject]).codes if options["robust"] else None,
    )
    confidence = options["confidence"]
    effects = regression.arm_effects(data, fit, arms, options["contrasts"], confidence)
    others = [n for n, (term, _) in zip(matrix, design.columns()) if term not in ((), tuple(arm))]
    return [
        event_counts(arms, event),
        *([exponentiated("hazard_ratios", effects, "p_value")] if effects else []),
        *margin_tables(effects, options["margin"], logs=True),
        *regression.covariate_ratios(fit, others, confidence),
        regression.coefficient_table(fit, confidence),
        record_table("tests", "test", fit.tests),
        fit_table({"neg2_log_likelihood": fit.neg2_log_likelihood, "n_used": len(rows)}),
    ]


def _intervals(
    data: Selection, rows: pd.DataFrame, names: Sequence[str]
) -> tuple[np.ndarray, np.ndarray | None]:
    """Each row's time and, if a second column is named, its entry. Ties are made over both."""
    entries = [read_number(rows, name) for name in names[1:]]
    tied = tie_times(np.concatenate([read_times(data, rows, names[0]), *entries]))
    if len(names) == 1:
        return tied, None
    time, entry = np.split(tied, 2)
    if (empty := time <= entry).any():
        raise Refusal(
            "bad-time",
            f"{names[0]} is not after {names[1]} for {whose(data, rows, empty)}. "
            "Correct those intervals, or leave them out with `where`.",
        )
    return time, entry
