"""Chooses one record of each group by stated keys, and never by the order of the rows."""

from __future__ import annotations

from typing import NoReturn, Sequence

import numpy as np
import pandas as pd

from pyimpl.cautions.usual_columns import ANALYSIS_VALUE, SDTM_RESULTS
from pyimpl.derive.context import Context
from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import flag, take_rows
from pyimpl.frames.grouping import Groups, combine, describe_rows
from pyimpl.options import ColumnOrNone


def in_order(
    groups: Groups, eligible: np.ndarray, keys: Sequence[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The eligible rows sorted by group and keys, and which of them tie with another."""
    rows = np.flatnonzero(eligible)
    place = combine((key[rows] for key in (groups.codes, *keys)), len(rows))
    order = np.argsort(place)
    return rows[order], np.bincount(place)[place[order]] > 1


def first_of_each(
    groups: Groups, eligible: np.ndarray, keys: Sequence[np.ndarray], option: str
) -> np.ndarray:
    """Each group's first eligible row by the keys, or -1. A tie for that place is refused."""
    rows, tied = in_order(groups, eligible, keys)
    leads = np.diff(groups.codes[rows], prepend=-1) != 0
    if (tied & leads).any():
        refuse_tie(groups, rows[tied & leads], option)
    chosen = np.full(len(groups), -1)
    chosen[groups.codes[rows[leads]]] = rows[leads]
    return chosen


def refuse_tie(groups: Groups, rows: np.ndarray, option: str) -> NoReturn:
    names = first_few(describe_rows(take_rows(groups.keys, groups.codes[rows])))
    raise Refusal(
        "unresolved-tie",
        f"Records tie for {names}. Add a column that tells them apart, such as a time or a "
        f"sequence number, to `{option}`.",
    )


def marks(chosen: np.ndarray, size: int) -> np.ndarray:
    """A flag that is Y on the chosen rows."""
    return flag(np.bincount(chosen[chosen >= 0], minlength=size) > 0)


def with_value(frame: pd.DataFrame, eligible: np.ndarray, value: ColumnOrNone) -> np.ndarray:
    """The eligible rows that the option `value` leaves."""
    return eligible & frame[value].notna().to_numpy() if value else eligible


def caution_of_empty_choices(
    frame: pd.DataFrame,
    groups: Groups,
    eligible: np.ndarray,
    chosen: np.ndarray,
    context: Context,
    sorted_by: Sequence[str] = (),
) -> None:
    """Caution if a chosen record lacks its result, or what it was `sorted_by`, unlike a rival."""
    results = [name for name in frame.columns if name.upper() in SDTM_RESULTS]
    results = [name for name in frame.columns if name.upper() == ANALYSIS_VALUE] or results
    for name in [*sorted_by, *results]:
        present = frame[name].notna().to_numpy()
        has_rival = groups.count(eligible & present) > 0
        empty = (marks(chosen[has_rival], len(frame)) == "Y") & ~present
        if empty.any():
            context.caution(
                "empty-record",
                f"The chosen record has no {name} in {context.records(frame, empty)}, although "
                f"another that could be chosen has. Add `value: {name}` to skip such records, or "
                "`value: none` to keep them.",
            )
            return
