"""Compare two data frames: columns first, then keys, then cells."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Iterator, Mapping, NamedTuple, Sequence

import numpy as np
import pandas as pd

from comparisons.common.errors import InputError, suggestion
from comparisons.diff.rows import Pair, match_rows, match_within_keys
from comparisons.diff.values import Values, comparable, have_one_type, values_of

Labels = Mapping[str, str]
ROW_NUMBER = "(row)"


@dataclass(frozen=True)
class ColumnDifference:
    """The cells of one column that differ. `rows` are positions in the left frame."""

    name: str
    rows: np.ndarray
    left: np.ndarray
    right: np.ndarray
    # right - left, in days for dates and seconds for times. NaN for text or a missing value.
    difference: np.ndarray
    kind: str = "text"
    aspect: str = "cell"  # Or what the reader sets aside, such as `leading blanks`.

    @property
    def largest(self) -> int:
        """Which of the cells differs most; the first, if none has a size."""
        return int(np.nan_to_num(np.abs(self.difference), nan=-1).argmax())


class Attribute(NamedTuple):
    """A difference in how a column, or without one the dataset, is described."""

    aspect: str
    column: str
    left: str
    right: str


@dataclass
class Differences:
    """Everything in which two frames differ. Each pair is (left, right)."""

    keys: list[str]
    left_keys: pd.DataFrame
    rows: tuple[int, int]
    only_columns: tuple[list[str], list[str]]
    only_rows: tuple[pd.DataFrame, pd.DataFrame]
    duplicate_keys: tuple[pd.DataFrame, pd.DataFrame]
    paired_rows: Pair
    columns_compared: int
    types: dict[str, tuple[str, str]] = field(default_factory=dict)
    labels: dict[str, tuple[str, str]] = field(default_factory=dict)
    cells: list[ColumnDifference] = field(default_factory=list)
    attributes: list[Attribute] = field(default_factory=list)
    keys_repeat: bool = False

    @property
    def rows_compared(self) -> int:
        return len(self.paired_rows[0])

    @property
    def same(self) -> bool:
        one_sided = (*self.only_columns, *self.only_rows, *self.duplicate_keys)
        described = self.types or self.labels or self.attributes
        return not (any(map(len, one_sided)) or described or self.cells)


def compare_frames(
    left: pd.DataFrame,
    right: pd.DataFrame,
    keys: Sequence[str],
    absolute: float = 0.0,
    relative: float = 0.0,
    labels: tuple[Labels, Labels] = ({}, {}),
    *,
    seconds: float | None = None,
    match_duplicates: bool = False,
    by_position: bool = False,
) -> Differences:
    """Match rows by `keys` and columns by name in any case, and compare every cell.

    Numbers a and b differ if |a - b| > max(absolute, relative × max(|a|, |b|)), and times if they
    are more than `seconds` apart, which defaults to `absolute`. Two missing values are equal.
    Rows whose keys are not unique are reported and not compared, unless `match_duplicates`.
    `by_position` takes the place of keys. Labels are compared if both sides have some.
    """
    seconds = absolute if seconds is None else seconds
    check_tolerances(absolute, relative, seconds)
    if not (keys or by_position or match_duplicates):
        raise InputError("Name the columns that identify a row, such as USUBJID,PARAMCD,AVISITN.")
    twins = match_columns(list(left.columns), list(right.columns))
    keys = [] if by_position else _resolve_keys(keys, list(left), list(right), twins)
    values = {name: (values_of(left[name]), values_of(right[twins[name]])) for name in twins}
    pairs = {name: comparable(*pair) for name, pair in values.items()}
    cells = {name: (a.cells, b.cells) for name, (a, b) in pairs.items()}
    sizes, others = (len(left), len(right)), [name for name in twins if name not in keys]
    if by_position:
        rows = match_rows(sizes, [(np.arange(len(left)), np.arange(len(right)))])
    elif match_duplicates:
        rows = match_within_keys(sizes, [cells[key] for key in keys], [cells[n] for n in others])
    else:
        rows = match_rows(sizes, [cells[key] for key in keys])
    keys_repeat = any(map(len, rows.duplicates))
    named = [left[keys], right[[twins[key] for key in keys]]]
    if not keys or (keys_repeat and match_duplicates):
        named = [side.assign(**{ROW_NUMBER: np.arange(len(side)) + 1}) for side in named]
    unpaired = ([], []) if match_duplicates else rows.duplicates
    found = Differences(
        keys,
        named[0],
        sizes,
        ([n for n in left if n not in twins], [n for n in right if n not in twins.values()]),
        (named[0].iloc[rows.alone[0]], named[1].iloc[rows.alone[1]]),
        (named[0].iloc[unpaired[0]], named[1].iloc[unpaired[1]]),
        rows.paired,
        len(others),
        {n: (a.kind, b.kind) for n, (a, b) in values.items() if not have_one_type(a, b)},
        dict(_label_differences(twins, *labels)),
        keys_repeat=keys_repeat,
    )
    for name in others:
        found.cells += differing_cells(name, pairs[name], rows.paired, absolute, relative, seconds)
    return found


def check_tolerances(*tolerances: float) -> None:
    if not all(0 <= tolerance < np.inf for tolerance in tolerances):
        raise InputError("A tolerance must be a number that is not negative.")


def match_columns(left: list[str], right: list[str]) -> dict[str, str]:
    """Each left column's twin on the right: the same name, or else the same but for case."""
    if len(set(left)) < len(left) or len(set(right)) < len(right):
        raise InputError("Two columns of one dataset have the same name. Rename one.")
    spare: dict[str, str | None]
    spare = {str(name).casefold(): name for name in right if name not in left}
    twins = {n: n if n in right else spare.pop(str(n).casefold(), None) for n in left}
    return {name: twin for name, twin in twins.items() if twin is not None}


def _resolve_keys(
    keys: Sequence[str], left: list[str], right: list[str], twins: dict[str, str]
) -> list[str]:
    faults = [
        f"The {side} dataset has no key column `{key}`. {suggestion(key, map(str, columns))}"
        for side, columns in (("first", left), ("second", right))
        for key in keys
        if not match_columns([key], columns)
    ]
    if faults:
        raise InputError(*faults)
    return list(dict.fromkeys(match_columns([key], list(twins))[key] for key in keys))


def _label_differences(
    twins: Mapping[str, str], left: Labels, right: Labels
) -> Iterator[tuple[str, tuple[str, str]]]:
    for name, twin in twins.items():
        if left and right and left.get(name, "") != right.get(twin, ""):
            yield name, (left.get(name, ""), right.get(twin, ""))


def differing_cells(
    name: str,
    pair: tuple[Values, Values],
    rows: Pair,
    absolute: float = 0.0,
    relative: float = 0.0,
    seconds: float = 0.0,
) -> list[ColumnDifference]:
    """The paired rows in which two columns of one type differ. An empty list if there are none."""
    kind, a, b = pair[0].kind, pair[0].cells[rows[0]], pair[1].cells[rows[1]]
    at = np.flatnonzero(a != b)
    at = at[~(pd.isna(a[at]) & pd.isna(b[at]))]
    allowed: float | np.ndarray = 0.0 if kind == "date" else seconds
    with np.errstate(invalid="ignore", over="ignore"):
        if kind == "text":
            difference = np.full(len(at), np.nan)
        elif kind == "number":
            difference = b[at] - a[at]
            allowed = np.maximum(absolute, relative * np.maximum(np.abs(a[at]), np.abs(b[at])))
        else:
            difference = (b[at] - a[at]) / np.timedelta64(1, "D" if kind == "date" else "s")
        beyond = ~(np.isfinite(difference) & (np.abs(difference) <= allowed))
    at, difference = at[beyond], difference[beyond]
    return [ColumnDifference(name, rows[0][at], a[at], b[at], difference, kind)] if len(at) else []
