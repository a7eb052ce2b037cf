"""Steps that place records in time and choose among them."""

from __future__ import annotations

from typing import Any, NoReturn, Sequence

import numpy as np
import pandas as pd

from pyimpl.derive.context import Context, Options
from pyimpl.derive.tables import with_computed
from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import Vector, days, flag, numbers, only, stack, take_rows, with_columns
from pyimpl.frames.grouping import (
    Groups,
    combine,
    describe_rows,
    ranks,
    refuse_duplicates,
    sort_keys,
)
from pyimpl.frames.numeric import ratio


def study_day(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    elapsed = days(frame[options["date"]]) - days(frame[options["reference"]])
    return with_columns(frame, {options["into"]: elapsed + (elapsed >= 0)})


def window(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    windows, day = options["windows"], numbers(frame[options["day"]])
    place = _window_of(day, windows)

    def each_row(key: str, dtype: type) -> np.ndarray:
        return np.array([*(entry[key] for entry in windows), None], dtype=dtype)[place]

    placed = {options["visit"]: each_row("visit", object)}
    placed[options["visit_number"]] = each_row("number", float)
    preference = [
        ranks(np.abs(day - each_row("target", float))),
        ranks(day if options["ties"] == "earlier" else -day),
        *sort_keys(frame, options["then_by"] or ()),
    ]
    eligible = (place >= 0) & mask(options["where"], frame)
    frame = with_columns(frame, placed)
    groups = Groups.of(frame, [context.subject, *(options["within"] or ()), *placed])
    chosen = _first_of_each(groups, eligible, preference, "then_by")
    return with_columns(frame, {options["flag"]: _marks(chosen, len(frame))})


def _window_of(day: np.ndarray, windows: Sequence[Options]) -> np.ndarray:
    """The first window that holds each day, or -1."""
    place = np.full(len(day), -1)
    for index, entry in reversed(list(enumerate(windows))):
        first = -np.inf if entry["from"] is None else entry["from"]
        last = np.inf if entry["to"] is None else entry["to"]
        place[(day >= first) & (day <= last)] = index
    return place


def pick(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    sign = 1 if options["take"] == "first" else -1
    preference = [sign * key for key in sort_keys(frame, options["order"])]
    eligible = mask(options["where"], frame)
    chosen = _first_of_each(context.groups(frame, options), eligible, preference, "order")
    if options["flag"]:
        frame = with_columns(frame, {options["flag"]: _marks(chosen, len(frame))})
    if not options["copy"]:
        return frame
    return stack([frame, with_computed(take_rows(frame, chosen[chosen >= 0]), options["copy"])])


def baseline(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    value, groups = Vector.of(frame[options["value"]]), context.groups(frame, options)
    before = mask(options["where"], frame)
    latest_first = [-key for key in sort_keys(frame, options["order"])]
    chosen = _first_of_each(groups, before & ~value.missing, latest_first, "order")
    source = chosen[groups.codes]
    base = value.take(source)
    added = {options["into"]: base.stored(), options["flag"]: _marks(chosen, len(frame))}
    for new, old in (options["carry"] or {}).items():
        added[new] = Vector.of(frame[old]).take(source).stored()
    if value.kind == "number":
        after = ~before if options["post"] is None else mask(options["post"], frame)
        change = np.where(after, value.data - base.data, np.nan)
        added[options["change"]] = change
        added[options["percent_change"]] = ratio(100 * change, base.data - options["offset"])
    return with_columns(frame, added)


def previous(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    value, groups = Vector.of(frame[options["value"]]), context.groups(frame, options)
    eligible = mask(options["where"], frame) & ~value.missing
    rows, tied = _in_order(groups, eligible, sort_keys(frame, options["order"]))
    if tied.any():
        _refuse_tie(groups, rows[tied], "order")
    follows = groups.codes[rows[1:]] == groups.codes[rows[:-1]]
    source = np.full(len(frame), -1)
    source[rows[1:][follows]] = rows[:-1][follows]
    earlier = value.take(source)
    added = {options["into"]: earlier.stored()}
    if value.kind == "number":
        added[options["change"]] = value.data - earlier.data
    return with_columns(frame, added)


def locf(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    visit_number = options["visit_number"]
    number = numbers(frame[visit_number])
    usable = mask(options["where"], frame) & frame[options["value"]].notna().to_numpy()
    usable &= ~np.isnan(number)
    keys = [context.subject, *options["within"], visit_number]
    mend = "Narrow `where` to the analysed record of each visit, or add to `within`."
    refuse_duplicates(take_rows(only(frame, keys), usable), keys, mend)
    listed = np.array([visit["number"] for visit in options["visits"]], dtype=float)
    if not options["carry_baseline"]:
        usable &= number >= listed.min()
    sources, visits = _carried(context.groups(frame, options), usable, number, listed)
    labels = np.array([visit["visit"] for visit in options["visits"]], dtype=object)
    changed: dict[str, Any] = {options["visit"]: labels[visits], visit_number: listed[visits]}
    changed[options["type"]] = np.full(len(visits), "LOCF", dtype=object)
    return stack([frame, with_columns(take_rows(frame, sources), changed)])


def _carried(
    groups: Groups, usable: np.ndarray, number: np.ndarray, listed: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a row and a listed visit that comes after it and before its group's next row."""
    rows, _ = _in_order(groups, usable, [ranks(number)])
    follows = groups.codes[rows[1:]] == groups.codes[rows[:-1]]
    until = np.full(len(rows), np.inf)
    until[:-1][follows] = number[rows[1:]][follows]
    source, visit = np.nonzero((number[rows, None] < listed) & (listed < until[:, None]))
    return rows[source], visit


def _in_order(
    groups: Groups, eligible: np.ndarray, keys: Sequence[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The eligible rows sorted by group and keys, and which of them tie with another."""
    rows = np.flatnonzero(eligible)
    place = combine((key[rows] for key in (groups.codes, *keys)), len(rows))
    order = np.argsort(place)
    return rows[order], np.bincount(place)[place[order]] > 1


def _first_of_each(
    groups: Groups, eligible: np.ndarray, keys: Sequence[np.ndarray], option: str
) -> np.ndarray:
    """Each group's first eligible row by the keys, or -1. A tie for that place is refused."""
    rows, tied = _in_order(groups, eligible, keys)
    leads = np.diff(groups.codes[rows], prepend=-1) != 0
    if (tied & leads).any():
        _refuse_tie(groups, rows[tied & leads], option)
    chosen = np.full(len(groups), -1)
    chosen[groups.codes[rows[leads]]] = rows[leads]
    return chosen


def _refuse_tie(groups: Groups, rows: np.ndarray, option: str) -> NoReturn:
    names = first_few(describe_rows(take_rows(groups.keys, groups.codes[rows])))
    raise Refusal(
        "unresolved-tie",
        f"Records tie for {names}. Add a column that tells them apart, such as a time or a "
        f"sequence number, to `{option}`.",
    )


def _marks(chosen: np.ndarray, size: int) -> np.ndarray:
    return flag(np.bincount(chosen[chosen >= 0], minlength=size) > 0)
