"""Columns as NumPy arrays, whichever way the installed pandas stores them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, Iterable, Literal, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.frames.dates import DAY, time_text

Kind = Literal["number", "text", "date", "datetime", "time", "condition"]

_NUMERIC: tuple[Kind, ...] = ("number", "date", "datetime", "time")
_BLANK: dict[Kind, Any] = {**dict.fromkeys(_NUMERIC, np.nan), "text": None, "condition": False}
_DTYPE: dict[Kind, type] = {**dict.fromkeys(_NUMERIC, float), "text": object, "condition": bool}
_COUNTS_AS: dict[Kind, set[Kind]] = {"datetime": {"text"}, "time": {"text", "number"}}
# pandas 1 holds dates in nanoseconds, which reach only from 1677 to 2262.
_DAYS_IN_REACH = 106_751 if pd.__version__.startswith("1.") else 10**9


@dataclass(frozen=True, eq=False)
class Vector:
    """Values of one kind. Missing is NaN, or None in text.

    Dates are days since 1970, date-times are seconds since then, and times seconds since midnight.
    """

    kind: Kind
    data: np.ndarray

    @classmethod
    def of(cls, column: pd.Series) -> Vector:
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            return cls("datetime", _seconds(column.dt.tz_localize(None), "datetime64[us]"))
        if column.dtype.kind == "m":
            return cls("time", _seconds(column, "timedelta64[us]"))
        if pd.api.types.is_datetime64_any_dtype(column.dtype):
            days = column.to_numpy().astype("datetime64[D]")
            return cls("date", np.where(np.isnat(days), np.nan, days.astype(np.int64)))
        if pd.api.types.is_numeric_dtype(column.dtype):
            return cls("number", column.astype(float).to_numpy())
        values = column.to_numpy(dtype=object)
        missing = pd.isna(values)
        return cls("text", np.where(missing, _BLANK["text"], values) if missing.any() else values)

    @classmethod
    def filled(cls, kind: Kind, size: int, value: Any = None) -> Vector:
        """`size` copies of a value, by default the missing one."""
        return cls(kind, np.full(size, _BLANK[kind] if value is None else value, _DTYPE[kind]))

    @property
    def missing(self) -> np.ndarray:
        return pd.isna(self.data)

    def to(self, kind: Kind) -> np.ndarray:
        """The data, which must count as that kind. A column without any value is of every kind."""
        if kind == self.kind:
            return self.data
        if kind in _COUNTS_AS.get(self.kind, ()):
            return self.as_text().data if kind == "text" else self.data
        if self.missing.all():
            return Vector.filled(kind, len(self.data)).data
        raise Refusal("wrong-type", f"Found a {self.kind} where a {kind} is needed.")

    def days(self) -> np.ndarray:
        """Dates, or the dates of date-times."""
        return np.floor(self.data / DAY) if self.kind == "datetime" else self.to("date")

    def take(self, positions: np.ndarray) -> Vector:
        """The values at those positions, missing at position -1."""
        return Vector(self.kind, np.append(self.data, Vector.filled(self.kind, 1).data)[positions])

    def where(self, condition: np.ndarray | bool) -> Vector:
        """The values, missing where the condition fails."""
        return Vector(self.kind, np.where(condition, self.data, _BLANK[self.kind]))

    def map(self, function: Callable[[Any], Any], kind: Kind) -> Vector:
        """Apply a Python function once to each distinct value. Missing stays missing."""
        codes, distinct = pd.factorize(self.data)
        results = [function(value) for value in distinct]
        return Vector(kind, np.array(results, dtype=_DTYPE[kind])).take(codes)

    def as_text(self) -> Vector:
        if self.kind == "text":
            return self
        return self.map(_TO_TEXT[self.kind], "text")

    def stored(self) -> Any:
        """The array to put in a frame. A condition becomes Y or N."""
        if self.kind == "condition":
            return flag(self.data)
        if self.kind == "datetime":
            _refuse_beyond_reach(self.data / DAY)
            moments = _as_numpy(self.data * 1e6, "datetime64[us]")
            return pd.DatetimeIndex(moments).tz_localize("UTC").array
        if self.kind == "time":
            _refuse_beyond_reach(self.data / DAY)
            return _as_numpy(self.data * 1e6, "timedelta64[us]")
        if self.kind == "date":
            _refuse_beyond_reach(self.data)
            return _as_numpy(self.data, "datetime64[D]").astype("datetime64[s]")
        return self.data


def _seconds(column: pd.Series, microseconds: str) -> np.ndarray:
    values = column.to_numpy().astype(microseconds)
    return np.where(np.isnat(values), np.nan, values.astype(np.int64) / 1e6)


def number_text(value: float) -> str:
    """C's %.15g, without a sign on zero."""
    return "%.15g" % (value + 0.0)


def _date_text(days: float) -> str:
    return str(np.datetime64(int(days), "D"))


def _datetime_text(seconds: float) -> str:
    days, microseconds = divmod(round(seconds * 1e6), round(DAY * 1e6))
    return f"{_date_text(days)}T{time_text(microseconds / 1e6)}"


_TO_TEXT: dict[Kind, Callable[[Any], str]] = {
    "number": number_text,
    "date": _date_text,
    "datetime": _datetime_text,
    "time": time_text,
    "condition": lambda holds: "Y" if holds else "N",
}


def _refuse_beyond_reach(days: np.ndarray) -> None:
    beyond = np.abs(days) > _DAYS_IN_REACH
    if beyond.any():
        raise Refusal(
            "bad-date",
            f"A date in about the year {1970 + days[beyond][0] / 365.2425:.0f} is beyond what "
            f"pandas {pd.__version__} can hold. Make it missing first.",
        )


def _as_numpy(counts: np.ndarray, dtype: str) -> np.ndarray:
    missing = np.isnan(counts)
    # The least integer is NumPy's NaT.
    whole = np.round(np.where(missing, 0, counts)).astype(np.int64)
    return np.where(missing, np.iinfo(np.int64).min, whole).view(dtype)


def common_kind(vectors: Sequence[Vector]) -> Kind:
    """The kind of the first vector that has a value, since an empty one fits any.

    A date-time or time gives way to a kind that it counts as.
    """
    kinds = [vector.kind for vector in vectors]
    if len(set(kinds)) > 1:
        kinds = [vector.kind for vector in vectors if not vector.missing.all()] or kinds
    return next(kind for kind in kinds if _COUNTS_AS.get(kind, set()).isdisjoint(kinds))


def chain(vectors: Sequence[Vector]) -> Vector:
    """The vectors end to end."""
    kind = common_kind(vectors)
    return Vector(kind, np.concatenate([vector.to(kind) for vector in vectors]))


def numbers(column: pd.Series) -> np.ndarray:
    return Vector.of(column).to("number")


def days(column: pd.Series) -> np.ndarray:
    """Dates, or the dates of date-times, as days since 1970."""
    return Vector.of(column).days()


def as_text(column: pd.Series) -> pd.Series:
    """The column as `text()` gives it, which is how values match a plan's levels."""
    texts = Vector.of(column).as_text().data
    return pd.Series(texts, index=column.index, name=column.name, dtype=object)


def flag(holds: np.ndarray, known: np.ndarray | None = None) -> np.ndarray:
    """Y or N, and missing where not `known`."""
    choice = holds.astype(np.intp) if known is None else np.where(known, holds, 2)
    return np.array(["N", "Y", None], dtype=object)[choice]


def only(frame: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    """Those columns, shared. In pandas 1, `frame[names]` first copies every column of the frame."""
    return pd.DataFrame({name: frame[name] for name in names}, index=frame.index, copy=False)


def with_columns(frame: pd.DataFrame, columns: dict[str, Any]) -> pd.DataFrame:
    """A new frame with those columns added or replaced. The others are shared, not copied."""
    merged = {**{name: frame[name] for name in frame.columns}, **columns}
    return pd.DataFrame(merged, index=frame.index, copy=False)


def take_rows(frame: pd.DataFrame, rows: np.ndarray) -> pd.DataFrame:
    """The rows at those positions, or where that mask holds, numbered afresh."""
    positions = np.flatnonzero(rows) if rows.dtype == bool else rows
    columns = {name: _values(frame[name]).take(positions) for name in frame.columns}
    return pd.DataFrame(columns, index=pd.RangeIndex(len(positions)), copy=False)


def _values(column: pd.Series) -> Any:
    """`values` alone would drop the zone that marks a date-time."""
    return column.array if isinstance(column.dtype, pd.DatetimeTZDtype) else column.values


def stack(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Rows under rows. A column that a frame lacks, or holds no value in, is missing there."""

    def piece(frame: pd.DataFrame, name: str) -> Vector:
        return Vector.of(frame[name]) if name in frame else Vector.filled("number", len(frame))

    names = dict.fromkeys(name for frame in frames for name in frame.columns)
    columns = {name: chain([piece(frame, name) for frame in frames]).stored() for name in names}
    return pd.DataFrame(columns, index=pd.RangeIndex(sum(map(len, frames))), copy=False)
