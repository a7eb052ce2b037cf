"""Sorting, grouping and matching rows by integer codes, with one rule for missing values."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Iterable, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import Vector, as_text, chain, only, take_rows
from pyimpl.options import SortKey


def ranks(values: pd.Series | np.ndarray) -> np.ndarray:
    """Each value's place among the distinct ones, from 1. Missing is 0, so it sorts first."""
    return pd.factorize(values, sort=True)[0].astype(np.int64) + 1


def sort_keys(frame: pd.DataFrame, order: Iterable[SortKey]) -> list[np.ndarray]:
    """Integer keys that ascend as a plan's sort order `[{column, descending}]` does."""
    return [ranks(frame[key["column"]]) * (-1 if key["descending"] else 1) for key in order]


def combine(keys: Iterable[np.ndarray], size: int) -> np.ndarray:
    """Number the combinations of integer keys from 0, in sorted order, the first key outermost."""
    codes = np.zeros(size, dtype=np.int64)
    for key in keys if size else ():
        width = int(key.max() - key.min()) + 1
        if (int(codes.max()) + 1) * width > np.iinfo(np.int64).max:
            codes = ranks(codes) - 1
        codes = codes * width + (key - key.min())
    return ranks(codes) - 1


@dataclass(frozen=True, eq=False)
class Groups:
    """`codes` gives each row's group, as a position in `keys`, the sorted combinations seen."""

    codes: np.ndarray
    keys: pd.DataFrame

    @classmethod
    def of(cls, frame: pd.DataFrame, columns: Iterable[str]) -> Groups:
        """Missing is a group of its own. With no columns there is one group, even of no rows."""
        names = list(dict.fromkeys(columns))
        codes = combine((ranks(frame[name]) for name in names), len(frame))
        if not names:
            return cls(codes, pd.DataFrame(index=pd.RangeIndex(1)))
        members = np.zeros(codes.max(initial=-1) + 1, dtype=np.int64)
        members[codes] = np.arange(len(frame))
        return cls(codes, take_rows(only(frame, names), members))

    def __len__(self) -> int:
        return len(self.keys)

    def count(self, among: np.ndarray | None = None) -> np.ndarray:
        """The number of rows in each group, or of those in a mask."""
        return np.bincount(self.codes if among is None else self.codes[among], minlength=len(self))

    def positions(self) -> list[np.ndarray]:
        """The rows of each group."""
        return np.split(np.argsort(self.codes, kind="stable"), np.cumsum(self.count()))[:-1]


def count_distinct(cells: np.ndarray, members: np.ndarray, size: int) -> np.ndarray:
    """How many different `members` (integers from 0) each of `size` cells holds."""
    width = members.max(initial=0) + 1
    return np.bincount(pd.unique(cells * width + members) // width, minlength=size)


def shared_codes(
    left: pd.DataFrame, right: pd.DataFrame, columns: Sequence[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Codes for the rows of two frames, equal where the columns are. Missing equals missing."""
    keys = (ranks(chain([Vector.of(left[c]), Vector.of(right[c])]).data) for c in columns)
    codes = combine(keys, len(left) + len(right))
    return codes[: len(left)], codes[len(left) :]


def level_codes(column: pd.Series, levels: Sequence[str]) -> np.ndarray:
    """Each value's position among a plan's levels, or -1."""
    position = {level: index for index, level in enumerate(levels)}
    codes, distinct = pd.factorize(column)
    found = [position.get(text, -1) for text in as_text(pd.Series(distinct))]
    return np.array([*found, -1], dtype=np.int64)[codes]


def describe_rows(frame: pd.DataFrame) -> list[str]:
    """Each distinct row as `NAME=value NAME=value`, for messages."""
    keys = Groups.of(frame, frame.columns).keys
    texts = [[f"{name}={text or '(missing)'}" for text in as_text(keys[name])] for name in keys]
    return [" ".join(parts) for parts in zip(*texts)] or ["all rows"]


def name_records(frame: pd.DataFrame, rows: np.ndarray, subject: str) -> str:
    """`2 rows (S-1, S-2)`, for a message about the rows in a mask."""
    count = np.count_nonzero(rows)
    text = f"{count} row{'s' * int(count != 1)}"
    if subject not in frame:
        return text
    whose = sorted({name or "(missing)" for name in as_text(frame[subject][rows])})
    return f"{text} ({first_few(whose)})"


def refuse_duplicates(frame: pd.DataFrame, columns: Sequence[str], advice: str) -> None:
    """Refuse a frame in which two rows agree in all of `columns`."""
    groups = Groups.of(frame, columns)
    repeated = groups.count() > 1
    if repeated.any():
        names = first_few(describe_rows(take_rows(groups.keys, repeated)))
        raise Refusal("duplicate-rows", f"There is more than one row for {names}. {advice}")
