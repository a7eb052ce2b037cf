"""A column's values in a form that can be compared, and as text."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from comparisons.data import kind_of
from comparisons.data.numbers import number_text
from comparisons.data.times import clock_text


class Values(NamedTuple):
    """`cells` are floats, datetime64, timedelta64 or objects, as `kind` says."""

    kind: str
    cells: np.ndarray


def values_of(column: pd.Series) -> Values:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = pd.Series(np.asarray(column))
    if column.dtype.kind in "iu" and column.abs().gt(2**53).any():
        # Too long for a float to tell apart.
        return Values("text", column.to_numpy(dtype=object, na_value=None))
    if column.dtype.kind in "iuf":
        return Values("number", column.to_numpy(dtype=float, na_value=np.nan))
    if column.dtype.kind in "Mm":
        return Values(kind_of(column), column.to_numpy(dtype=f"{column.dtype.kind}8[us]"))
    return Values("text", column.to_numpy(dtype=object, na_value=None))


def have_one_type(a: Values, b: Values) -> bool:
    """SAS stores a time as a number, so the two count as one type."""
    return a.kind == b.kind or {a.kind, b.kind} == {"time", "number"}


def comparable(a: Values, b: Values) -> tuple[Values, Values]:
    """Columns of different types are compared as text."""
    if a.kind == b.kind:
        return a, b
    convert = _as_seconds if have_one_type(a, b) else _as_text
    return convert(a), convert(b)


def _as_seconds(values: Values) -> Values:
    if values.kind == "number":
        return values
    return Values("number", values.cells / np.timedelta64(1, "s"))


def _as_text(values: Values) -> Values:
    texts = [shown(cell, values.kind) or None for cell in values.cells]
    return Values("text", np.array(texts, dtype=object))


def shown(value: object, kind: str | None = None) -> str:
    """A value as text that gives it back exactly; blank if it is missing."""
    if pd.isna(value):
        return ""
    if isinstance(value, (np.datetime64, pd.Timestamp)):
        moment = pd.Timestamp(value)
        text = moment.tz_localize(None).isoformat()
        text = text.rstrip("0") if "." in text else text
        return text if kind == "datetime" or moment.tz else text.removesuffix("T00:00:00")
    if isinstance(value, (np.timedelta64, pd.Timedelta)):
        return clock_text(pd.Timedelta(value).total_seconds())
    return number_text(value) if isinstance(value, float) else str(value)
