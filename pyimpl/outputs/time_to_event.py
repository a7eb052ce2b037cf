"""The times and events that `kaplan_meier` and `cox` analyse."""

from __future__ import annotations

from typing import Mapping

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import numbers
from pyimpl.outputs.incomplete import missing_columns, undecided, whose
from pyimpl.outputs.options import TimeToEvent
from pyimpl.outputs.records import arm_table
from pyimpl.outputs.regression import Arm
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table, Tally


def read_times(data: Selection, rows: pd.DataFrame, name: str) -> np.ndarray:
    time = numbers(rows[name])
    if (faulty := (time < 0) | np.isinf(time)).any():
        raise Refusal(
            "bad-time",
            f"{name} is negative or infinite for {whose(data, rows, faulty)}. "
            "Check the start date, or leave those rows out.",
        )
    return time


def read_events(data: Selection, rows: pd.DataFrame, options: TimeToEvent) -> np.ndarray:
    """Which rows end in an event. A caution names those for which that is not known."""
    event = mask(options["event"], rows)
    if (unknown := undecided(options["event"], rows)).any():
        name = missing_columns(options["event"], rows, unknown)[0]
        data.caution(
            "missing-event",
            f"{name} is missing for {whose(data, rows, unknown)}, whose times count as "
            f"{'events' if event[unknown].any() else 'censored'}. Add `not missing({name})` to "
            "`where` to leave them out, as SAS does, or to `event` to censor them.",
        )
    for statistic, own in (("n", event | ~event), ("events", event), ("censored", ~event)):
        data.note(Tally("counts", statistic, rows, np.where(own, 0, -1), counts_rows=True))
    return event


def event_counts(arms: Mapping[Arm, np.ndarray], event: np.ndarray) -> Table:
    counts = {
        arm: {"n": own.sum(), "events": event[own].sum(), "censored": (~event[own]).sum()}
        for arm, own in arms.items()
    }
    return arm_table("counts", counts)
