"""Steps on the dates of events and medications."""

from __future__ import annotations

import calendar
import math
import re

import numpy as np
import pandas as pd

from pyimpl.derive.context import Context, Options
from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import Tree, mask, vector
from pyimpl.frames.columns import Vector, days, flag, with_columns
from pyimpl.frames.dates import day_number

_PARTIAL_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ].*)?)?)?", re.ASCII)
_LONGEST_MONTH = 31


def impute_date(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    first, last = _periods(frame[options["text"]])
    anchor, latest = _dates(options["anchor"], frame), _dates(options["not_after"], frame)
    absent, full = np.isnan(first), first == last
    date = first if options["bound"] == "first" else last
    date = np.where(absent | ((first <= anchor) & (anchor <= last)), anchor, date)
    date = np.where(~full & (date > latest), np.fmax(latest, first), date)
    added = {options["into"]: Vector("date", date).stored()}
    if options["flag"]:
        imputed = np.where(absent, "Y", np.where(last - first < _LONGEST_MONTH, "D", "M"))
        added[options["flag"]] = (
            Vector("text", imputed.astype(object)).where(~full & ~np.isnan(date)).data
        )
    return with_columns(frame, added)


def _dates(tree: Tree | None, frame: pd.DataFrame) -> np.ndarray:
    return np.full(len(frame), np.nan) if tree is None else vector(tree, frame).to("date")


def _periods(column: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The first and last day that each date may stand for."""
    # A column of years alone is read as numbers.
    texts = Vector.of(column).as_text()
    first = texts.map(lambda text: _period(text)[0], "date").data
    unreadable = np.isnan(first) & ~texts.missing
    if unreadable.any():
        raise Refusal(
            "bad-date",
            f"{column.name} holds {first_few(sorted(set(texts.data[unreadable])))}. A date must be "
            "YYYY, YYYY-MM or YYYY-MM-DD: mend the data, or `compute` such a text first.",
        )
    return first, texts.map(lambda text: _period(text)[1], "date").data


def _period(text: str) -> tuple[float, float]:
    match = _PARTIAL_DATE.fullmatch(text)
    if not match:
        return math.nan, math.nan
    year, *known = (int(part) for part in match.groups() if part)
    if not known:
        return day_number(year, 1, 1), day_number(year, 12, 31)
    first = day_number(year, known[0], known[1] if len(known) == 2 else 1)
    if len(known) == 2 or math.isnan(first):
        return first, first
    return first, first + calendar.monthrange(year, known[0])[1] - 1


def treatment_emergent(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    start, first_dose = days(frame[options["start"]]), days(frame[options["first_dose"]])
    # Only a date known to lie outside the period rules an event out.
    emergent = ~(start < first_dose)
    if options["days_after"] is not None:
        emergent &= ~(start > days(frame[options["last_dose"]]) + options["days_after"])
    if options["also"] is not None:
        emergent |= mask(options["also"], frame)
    if options["unless"] is not None:
        emergent &= ~mask(options["unless"], frame)
    return with_columns(frame, {options["into"]: flag(emergent & ~np.isnan(first_dose))})


def medication_period(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    start, end, first_dose, last_dose = (
        days(frame[options[name]]) for name in ("start", "end", "first_dose", "last_dose")
    )
    prior = (end < first_dose) | np.isnan(first_dose)
    post = ~prior & (start > last_dose)
    periods = {"prior": prior, "concomitant": ~prior & ~post, "post": post}
    return with_columns(frame, {options[name]: flag(rows) for name, rows in periods.items()})
