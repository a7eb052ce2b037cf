"""Steps on the dates of events and medications."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, Literal, TypedDict

import numpy as np
import pandas as pd

from pyimpl.cautions.usual_columns import ENDS
from pyimpl.derive.context import Context
from pyimpl.errors import Refusal
from pyimpl.expressions.evaluation import mask, vector
from pyimpl.frames.columns import Vector, flag, with_columns
from pyimpl.frames.dates import DAY
from pyimpl.frames.periods import Periods
from pyimpl.options import ColumnOrNone, Tree


class ImputeDateOptions(TypedDict):
    text: str
    into: str
    bound: Literal["first", "last"]
    anchor: Tree | None
    not_after: Tree | None
    flag: str | None
    into_datetime: str | None
    time_flag: str | None


def impute_date(frame: pd.DataFrame, options: ImputeDateOptions, context: Context) -> pd.DataFrame:
    periods = Periods.of(frame[options["text"]])
    anchor, latest = _limit(options["anchor"], frame), _limit(options["not_after"], frame)
    first, last = periods.first_day, periods.last_day
    date = _imputed(first, last, options["bound"], anchor.days(), latest.days())
    added: dict[str, Any] = {options["into"]: Vector("date", date).stored()}
    if options["flag"]:
        same = [_calendar(first, unit) == _calendar(last, unit) for unit in "DMY"]
        added[options["flag"]] = _flags(same, [None, "D", "M", "Y"], date)
    if options["into_datetime"] or options["time_flag"]:
        first, last = _seconds_open(frame[options["text"]], periods, date)
        anchors, limits = (each.where(each.kind == "datetime").data for each in (anchor, latest))
        moment = _imputed(first, last, options["bound"], anchors, limits)
        if options["into_datetime"]:
            added[options["into_datetime"]] = Vector("datetime", moment).stored()
        if options["time_flag"]:
            narrow = [last - first < seconds for seconds in (1, 60, 3_600)]
            added[options["time_flag"]] = _flags(narrow, [None, "S", "M", "H"], date)
    return with_columns(frame, added)


def _limit(tree: Tree | None, frame: pd.DataFrame) -> Vector:
    values = Vector.filled("date", len(frame)) if tree is None else vector(tree, frame)
    return values if values.kind == "datetime" else Vector("date", values.to("date"))


def _imputed(
    first: np.ndarray, last: np.ndarray, bound: str, anchor: np.ndarray, latest: np.ndarray
) -> np.ndarray:
    """A value from `first` to `last`. The rule is the same for days and for seconds."""
    absent, full = np.isnan(first), first == last
    date = first if bound == "first" else last
    # The last second of a period includes its fractions.
    within = (first <= anchor) & (np.floor(anchor) <= last) & ~full
    date = np.where(absent | within, anchor, date)
    return np.where(~full & (date > latest), np.fmax(latest, first), date)


def _seconds_open(
    column: pd.Series, periods: Periods, date: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The first and last second that the time may be, once the date is settled."""
    interval = Vector.of(column).as_text().map(lambda text: "/" in text, "condition").data
    has_day = (periods.first_day == periods.last_day) & ~interval
    last = np.maximum(np.floor(periods.last), periods.first)
    return np.where(has_day, periods.first, date * DAY), np.where(
        has_day, last, (date + 1) * DAY - 1
    )


def _calendar(days: np.ndarray, unit: str) -> np.ndarray:
    """The day, month or year that each day lies in."""
    dates = np.nan_to_num(days).astype(np.int64).astype("datetime64[D]")
    return np.where(np.isnan(days), np.nan, dates.astype(f"datetime64[{unit}]").astype(np.int64))


def _flags(tests: list[np.ndarray], labels: list[str | None], date: np.ndarray) -> np.ndarray:
    """The label of the first test that holds, else the last label. Missing without a date."""
    choice = np.select(tests, range(len(tests)), len(tests))
    return Vector("text", np.array(labels, dtype=object)[choice]).where(~np.isnan(date)).data


class EmergentOptions(TypedDict):
    start: str
    first_dose: str
    days_after: int | None
    last_dose: str
    end: ColumnOrNone
    also: Tree | None
    unless: Tree | None
    into: str


def treatment_emergent(
    frame: pd.DataFrame, options: EmergentOptions, context: Context
) -> pd.DataFrame:
    start, first_dose = (Periods.of(frame[c]) for c in (options["start"], options["first_dose"]))
    # Only a date known to lie outside the period rules an event out.
    emergent = ~start.before(first_dose)
    if options["days_after"] is not None:
        last_dose = Periods.of(frame[options["last_dose"]])
        emergent &= ~(start.first_day > last_dose.last_day + options["days_after"])
    if options["also"] is not None:
        emergent |= mask(options["also"], frame)
    if options["unless"] is not None:
        emergent &= ~mask(options["unless"], frame)
    if options["end"]:
        emergent &= ~Periods.of(frame[options["end"]]).before(first_dose)
    elif options["end"] is None:
        _caution_of_early_ends(frame, emergent, first_dose, context)
    return with_columns(frame, {options["into"]: flag(emergent & ~first_dose.missing)})


def _caution_of_early_ends(
    frame: pd.DataFrame, emergent: np.ndarray, first_dose: Periods, context: Context
) -> None:
    for name in [name for name in frame.columns if name.upper() in ENDS]:
        with suppress(Refusal):  # The plan does not ask for this column, so it may hold anything.
            ended = emergent & Periods.of(frame[name]).before(first_dose)
            if ended.any():
                context.caution(
                    "ended-before-dose",
                    f"An event is treatment-emergent although {name} is before the first dose, "
                    f"in {context.records(frame, ended)}. Add `end: {name}` to rule such events "
                    "out, or `end: none` to keep them.",
                )
                return


class MedicationOptions(TypedDict):
    start: str
    end: str
    first_dose: str
    last_dose: str
    prior: str
    concomitant: str
    post: str


def medication_period(
    frame: pd.DataFrame, options: MedicationOptions, context: Context
) -> pd.DataFrame:
    names = (options["start"], options["end"], options["first_dose"], options["last_dose"])
    start, end, first_dose, last_dose = (Periods.of(frame[name]) for name in names)
    prior = end.before(first_dose) | first_dose.missing
    post = ~prior & last_dose.before(start)
    flags = {options["prior"]: prior, options["concomitant"]: ~prior & ~post, options["post"]: post}
    return with_columns(frame, {name: flag(rows) for name, rows in flags.items()})
