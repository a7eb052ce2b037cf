"""Compare two data frames: columns first, then keys, then cells."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from comparisons.common.errors import InputError, suggestion
from comparisons.data.numbers import number_text

Labels = Mapping[str, str]


@dataclass(frozen=True)
class ColumnDifference:
    """The cells of one column that differ. `rows` are positions in the left frame."""

    name: str
    rows: np.ndarray
    left: np.ndarray
    right: np.ndarray
    difference: np.ndarray  # right - left, in days for dates; NaN for text or a missing value

    @property
    def largest(self) -> int:
        """Which of the cells differs most; the first, if none has a size."""
        return int(np.nan_to_num(np.abs(self.difference), nan=-1).argmax())


@dataclass
class Differences:
    """Everything in which two frames differ. Each pair is (left, right)."""

    keys: list[str]
    left_keys: pd.DataFrame
    rows: tuple[int, int]
    only_columns: tuple[list[str], list[str]]
    only_rows: tuple[pd.DataFrame, pd.DataFrame]
    duplicate_keys: tuple[pd.DataFrame, pd.DataFrame]
    rows_compared: int
    columns_compared: int
    types: dict[str, tuple[str, str]] = field(default_factory=dict)
    labels: dict[str, tuple[str, str]] = field(default_factory=dict)
    cells: list[ColumnDifference] = field(default_factory=list)

    @property
    def same(self) -> bool:
        one_sided = (*self.only_columns, *self.only_rows, *self.duplicate_keys)
        return not (any(map(len, one_sided)) or self.types or self.labels or self.cells)


def compare_frames(
    left: pd.DataFrame,
    right: pd.DataFrame,
    keys: Sequence[str],
    absolute: float = 0.0,
    relative: float = 0.0,
    labels: tuple[Labels, Labels] = ({}, {}),
) -> Differences:
    """Match rows by `keys` and columns by name in any case, and compare every cell.

    Numbers a and b differ if |a - b| > max(absolute, relative × max(|a|, |b|)). Two missing
    values are equal. Rows whose keys are not unique are reported and not compared. Labels are
    compared if both sides have some.
    """
    if not (0 <= absolute < np.inf and 0 <= relative < np.inf):
        raise InputError("A tolerance must be a number that is not negative.")
    twins = match_columns(list(left.columns), list(right.columns))
    keys = _resolve_keys(keys, list(left.columns), list(right.columns), twins)
    pairs = {name: (_values(left[name]), _values(right[twin])) for name, twin in twins.items()}
    left_ids, right_ids, count = _row_ids([_comparable(*pairs[key]) for key in keys])
    in_left, in_right = (np.bincount(ids, minlength=count) for ids in (left_ids, right_ids))
    left_rows = np.flatnonzero(((in_left == 1) & (in_right == 1))[left_ids])
    position = np.zeros(count, dtype=np.intp)
    position[right_ids] = np.arange(len(right))
    left_keys, right_keys = left[keys], right[[twins[key] for key in keys]]
    found = Differences(
        keys,
        left_keys,
        (len(left), len(right)),
        ([n for n in left if n not in twins], [n for n in right if n not in twins.values()]),
        (left_keys[in_right[left_ids] == 0], right_keys[in_left[right_ids] == 0]),
        (left_keys[in_left[left_ids] > 1], right_keys[in_right[right_ids] > 1]),
        len(left_rows),
        len(twins) - len(keys),
        dict(_type_differences(pairs)),
        dict(_label_differences(twins, *labels)),
    )
    right_rows = position[left_ids[left_rows]]
    for name in (name for name in twins if name not in keys):
        a, b = _comparable(pairs[name][0][left_rows], pairs[name][1][right_rows])
        at, difference = _differing(a, b, absolute, relative)
        if len(at):
            found.cells.append(ColumnDifference(name, left_rows[at], a[at], b[at], difference))
    return found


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
    if not keys:
        raise InputError("Name the columns that identify a row, such as USUBJID,PARAMCD,AVISITN.")
    faults = [
        f"The {side} dataset has no key column `{key}`. {suggestion(key, map(str, columns))}"
        for side, columns in (("first", left), ("second", right))
        for key in keys
        if not match_columns([key], columns)
    ]
    if faults:
        raise InputError(*faults)
    return list(dict.fromkeys(match_columns([key], list(twins))[key] for key in keys))


def _values(column: pd.Series) -> np.ndarray:
    """Floats, date-times or objects."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = pd.Series(np.asarray(column))
    if column.dtype.kind in "iu" and column.abs().gt(2**53).any():
        return column.to_numpy(dtype=object, na_value=None)  # too long for a float to tell apart
    if column.dtype.kind in "iuf":
        return column.to_numpy(dtype=float, na_value=np.nan)
    if column.dtype.kind == "M":
        return column.to_numpy(dtype="datetime64[us]")
    return column.to_numpy(dtype=object, na_value=None)


def _kind(values: np.ndarray) -> str:
    return {"f": "number", "M": "date"}.get(values.dtype.kind, "text")


def _type_differences(
    pairs: Mapping[str, tuple[np.ndarray, np.ndarray]]
) -> Iterator[tuple[str, tuple[str, str]]]:
    for name, (a, b) in pairs.items():
        if a.dtype != b.dtype:
            yield name, (_kind(a), _kind(b))


def _label_differences(
    twins: Mapping[str, str], left: Labels, right: Labels
) -> Iterator[tuple[str, tuple[str, str]]]:
    for name, twin in twins.items():
        if left and right and left.get(name, "") != right.get(twin, ""):
            yield name, (left.get(name, ""), right.get(twin, ""))


def shown(value: object) -> str:
    """A value as text that gives it back exactly; blank if it is missing."""
    if pd.isna(value):
        return ""
    if isinstance(value, (np.datetime64, pd.Timestamp)):
        return pd.Timestamp(value).isoformat().removesuffix("T00:00:00")
    return number_text(value) if isinstance(value, float) else str(value)


def _comparable(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Columns of different types are compared as text."""
    if a.dtype == b.dtype:
        return a, b
    left, right = (np.array([shown(v) or None for v in side], dtype=object) for side in (a, b))
    return left, right


def _row_ids(keys: list[tuple[np.ndarray, np.ndarray]]) -> tuple[np.ndarray, np.ndarray, int]:
    """One integer for each combination of keys on either side, and how many there could be."""
    split = len(keys[0][0])
    ids, count = np.zeros(split + len(keys[0][1]), dtype=np.int64), 1
    for pair in keys:
        codes, distinct = pd.factorize(np.concatenate(pair))
        ids = ids * (len(distinct) + 1) + codes + 1  # a missing key has the code -1
        count *= len(distinct) + 1
        if count > 2 * len(ids):
            ids, distinct = pd.factorize(ids)
            count = len(distinct)
    return ids[:split], ids[split:], count


def _differing(
    a: np.ndarray, b: np.ndarray, absolute: float, relative: float
) -> tuple[np.ndarray, np.ndarray]:
    """The positions at which two columns differ, and by how much."""
    at = np.flatnonzero(a != b)
    at = at[~(pd.isna(a[at]) & pd.isna(b[at]))]
    a, b = a[at], b[at]
    if _kind(a) == "text":
        return at, np.full(len(at), np.nan)
    if _kind(a) == "date":
        return at, (b - a) / np.timedelta64(1, "D")
    with np.errstate(invalid="ignore", over="ignore"):
        difference = b - a
        allowed = np.maximum(absolute, relative * np.maximum(np.abs(a), np.abs(b)))
        beyond = ~(np.isfinite(difference) & (np.abs(difference) <= allowed))
    return at[beyond], difference[beyond]
