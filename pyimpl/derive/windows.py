"""Steps that place records in time."""

from __future__ import annotations

from typing import Literal, Sequence, TypedDict

import numpy as np
import pandas as pd

from pyimpl.cautions.sorting import caution_of_text_order
from pyimpl.derive.choosing import caution_of_empty_choices, first_of_each, marks, with_value
from pyimpl.derive.context import Context
from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import days, numbers, with_columns
from pyimpl.frames.grouping import Groups, ranks, sort_keys
from pyimpl.options import ColumnOrNone, SortKey, Tree, Unmatched


class StudyDayOptions(TypedDict):
    date: str
    reference: str
    into: str


def study_day(frame: pd.DataFrame, options: StudyDayOptions, context: Context) -> pd.DataFrame:
    elapsed = days(frame[options["date"]]) - days(frame[options["reference"]])
    return with_columns(frame, {options["into"]: elapsed + (elapsed >= 0)})


Window = TypedDict(
    "Window",
    {"visit": str, "number": float, "from": "float | None", "to": "float | None", "target": float},
)


class WindowOptions(TypedDict):
    windows: list[Window]
    day: str
    within: list[str]
    where: Tree | None
    ties: Literal["earlier", "later"]
    then_by: list[SortKey]
    visit: str
    visit_number: str
    flag: str
    value: ColumnOrNone
    unmatched: Unmatched


def window(frame: pd.DataFrame, options: WindowOptions, context: Context) -> pd.DataFrame:
    windows, day = options["windows"], numbers(frame[options["day"]])
    place = _window_of(day, windows)

    def each_row(key: Literal["visit", "number", "target"], dtype: type) -> np.ndarray:
        return np.array([*(entry[key] for entry in windows), None], dtype=dtype)[place]

    placed = {options["visit"]: each_row("visit", object)}
    placed[options["visit_number"]] = each_row("number", float)
    preference = [
        ranks(np.abs(day - each_row("target", float))),
        ranks(day if options["ties"] == "earlier" else -day),
        *sort_keys(frame, options["then_by"] or ()),
    ]
    wanted = mask(options["where"], frame)
    _check_unplaced(frame, wanted & (place < 0) & ~np.isnan(day), options, context)
    eligible = with_value(frame, (place >= 0) & wanted, options["value"])
    frame = with_columns(frame, placed)
    groups = Groups.of(frame, [context.subject, *(options["within"] or ()), *placed])
    chosen = first_of_each(groups, eligible, preference, "then_by")
    if options["then_by"]:
        same_day = context.groups(frame, [*options["within"], options["day"]])
        caution_of_text_order(
            frame, options["then_by"], same_day, eligible, context.subject, context.caution
        )
    if options["value"] is None:
        caution_of_empty_choices(frame, groups, eligible, chosen, context)
    return with_columns(frame, {options["flag"]: marks(chosen, len(frame))})


def _check_unplaced(
    frame: pd.DataFrame, unplaced: np.ndarray, options: WindowOptions, context: Context
) -> None:
    """Days before or after all windows are usual, so only a gap between two raises a caution."""
    day, windows = numbers(frame[options["day"]]), options["windows"]
    if options["unmatched"] is None:
        ends = [end for entry in windows for end in (entry["from"], entry["to"]) if end is not None]
        unplaced = unplaced & (day > min(ends, default=0)) & (day < max(ends, default=0))
    if options["unmatched"] == "allow" or not unplaced.any():
        return
    finding = (
        f"No window holds day {first_few(f'{each:g}' for each in np.unique(day[unplaced]))}, in "
        f"{context.records(frame, unplaced)}. Widen the windows, or set `unmatched: allow` to "
        "leave such records without a visit."
    )
    if options["unmatched"] == "refuse":
        raise Refusal("unmatched", finding)
    context.caution("unmatched", finding)


def _window_of(day: np.ndarray, windows: Sequence[Window]) -> np.ndarray:
    """The first window that holds each day, or -1."""
    place = np.full(len(day), -1)
    for index, entry in reversed(list(enumerate(windows))):
        first = -np.inf if entry["from"] is None else entry["from"]
        last = np.inf if entry["to"] is None else entry["to"]
        place[(day >= first) & (day <= last)] = index
    return place
