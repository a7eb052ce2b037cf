"""Steps that choose among a subject's records, or carry their values."""

from __future__ import annotations

from typing import Any, Literal, TypedDict

import numpy as np
import pandas as pd

from pyimpl.cautions.sorting import caution_of_text_order
from pyimpl.cautions.spelling import caution_of_near_misses, distinct_texts
from pyimpl.derive.choosing import (
    caution_of_empty_choices,
    first_of_each,
    in_order,
    marks,
    refuse_tie,
    with_value,
)
from pyimpl.derive.context import Context
from pyimpl.derive.tables import with_computed
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import Vector, numbers, only, stack, take_rows, with_columns
from pyimpl.frames.grouping import Groups, ranks, refuse_duplicates, sort_keys
from pyimpl.frames.numeric import difference, ratio
from pyimpl.options import ColumnOrNone, SortKey, Tree


class PickOptions(TypedDict):
    order: list[SortKey]
    take: Literal["first", "last"]
    within: list[str]
    where: Tree | None
    flag: str | None
    copy: dict[str, Tree] | None
    value: ColumnOrNone


def pick(frame: pd.DataFrame, options: PickOptions, context: Context) -> pd.DataFrame:
    sign = 1 if options["take"] == "first" else -1
    preference = [sign * key for key in sort_keys(frame, options["order"])]
    eligible = with_value(frame, mask(options["where"], frame), options["value"])
    groups = context.groups(frame, options["within"])
    chosen = first_of_each(groups, eligible, preference, "order")
    caution_of_text_order(
        frame, options["order"], groups, eligible, context.subject, context.caution
    )
    if options["value"] is None:
        leading = [options["order"][0]["column"]]
        caution_of_empty_choices(frame, groups, eligible, chosen, context, leading)
    if options["flag"]:
        frame = with_columns(frame, {options["flag"]: marks(chosen, len(frame))})
    if not options["copy"]:
        return frame
    copies = with_computed(take_rows(frame, chosen[chosen >= 0]), options["copy"], context)
    return stack([frame, copies])


class BaselineOptions(TypedDict):
    where: Tree
    order: list[SortKey]
    value: str
    within: list[str]
    into: str
    flag: str
    carry: dict[str, str] | None
    change: str
    percent_change: str
    offset: float
    post: Tree | None


def baseline(frame: pd.DataFrame, options: BaselineOptions, context: Context) -> pd.DataFrame:
    value, groups = Vector.of(frame[options["value"]]), context.groups(frame, options["within"])
    before = mask(options["where"], frame)
    latest_first = [-key for key in sort_keys(frame, options["order"])]
    chosen = first_of_each(groups, before & ~value.missing, latest_first, "order")
    caution_of_text_order(frame, options["order"], groups, before, context.subject, context.caution)
    source = chosen[groups.codes]
    base = value.take(source)
    added = {options["into"]: base.stored(), options["flag"]: marks(chosen, len(frame))}
    for new, old in (options["carry"] or {}).items():
        added[new] = Vector.of(frame[old]).take(source).stored()
    if value.kind in ("number", "time"):
        after = ~before if options["post"] is None else mask(options["post"], frame)
        change = np.where(after, difference(value.data, base.data), np.nan)
        added[options["change"]] = change
        added[options["percent_change"]] = ratio(100 * change, base.data - options["offset"])
    return with_columns(frame, added)


class PreviousOptions(TypedDict):
    order: list[SortKey]
    value: str
    within: list[str]
    where: Tree | None
    into: str
    change: str


def previous(frame: pd.DataFrame, options: PreviousOptions, context: Context) -> pd.DataFrame:
    value, groups = Vector.of(frame[options["value"]]), context.groups(frame, options["within"])
    eligible = mask(options["where"], frame) & ~value.missing
    rows, tied = in_order(groups, eligible, sort_keys(frame, options["order"]))
    caution_of_text_order(
        frame, options["order"], groups, eligible, context.subject, context.caution
    )
    if tied.any():
        refuse_tie(groups, rows[tied], "order")
    follows = groups.codes[rows[1:]] == groups.codes[rows[:-1]]
    source = np.full(len(frame), -1)
    source[rows[1:][follows]] = rows[:-1][follows]
    earlier = value.take(source)
    added = {options["into"]: earlier.stored()}
    if value.kind in ("number", "time"):
        added[options["change"]] = difference(value.data, earlier.data)
    return with_columns(frame, added)


class Visit(TypedDict):
    visit: str
    number: float


class LocfOptions(TypedDict):
    visits: list[Visit]
    carry_baseline: bool
    value: str
    within: list[str]
    where: Tree | None
    visit: str
    visit_number: str
    type: str


def locf(frame: pd.DataFrame, options: LocfOptions, context: Context) -> pd.DataFrame:
    visit_number = options["visit_number"]
    number = numbers(frame[visit_number])
    usable = mask(options["where"], frame) & frame[options["value"]].notna().to_numpy()
    usable &= ~np.isnan(number)
    keys = [context.subject, *options["within"], visit_number]
    advice = "Narrow `where` to the analysed record of each visit, or add to `within`."
    refuse_duplicates(take_rows(only(frame, keys), usable), keys, advice)
    listed = np.array([visit["number"] for visit in options["visits"]], dtype=float)
    if not options["carry_baseline"]:
        usable &= number >= listed.min()
    sources, visits = _carried(context.groups(frame, options["within"]), usable, number, listed)
    labels = np.array([visit["visit"] for visit in options["visits"]], dtype=object)
    held = distinct_texts(Vector.of(frame[options["visit"]]))
    caution_of_near_misses(options["visit"], labels, held, context.caution)
    changed: dict[str, Any] = {options["visit"]: labels[visits], visit_number: listed[visits]}
    changed[options["type"]] = np.full(len(visits), "LOCF", dtype=object)
    return stack([frame, with_columns(take_rows(frame, sources), changed)])


def _carried(
    groups: Groups, usable: np.ndarray, number: np.ndarray, listed: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a row and a listed visit that comes after it and before its group's next row."""
    rows, _ = in_order(groups, usable, [ranks(number)])
    follows = groups.codes[rows[1:]] == groups.codes[rows[:-1]]
    until = np.full(len(rows), np.inf)
    until[:-1][follows] = number[rows[1:]][follows]
    source, visit = np.nonzero((number[rows, None] < listed) & (listed < until[:, None]))
    return rows[source], visit
