"""What every reader returns, and the options that every reader takes."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from comparisons.common.errors import suggestion

KINDS = ("number", "text", "date", "datetime", "time")
CHOICES = {"decimal": (".", ","), "date_order": ("dmy", "mdy")}


class Unreadable(Exception):
    """Faults in a file. `read_dataset` adds the file's name and raises them as an InputError."""


@dataclass
class Details:
    """What a file says of a column besides its values. Arrays have one entry for each row."""

    length: int | None = None
    time_kind: str | None = None  # `datetime`, `time` or `date`, if the values stand for one.
    typeless: bool = False  # R gives a column of nothing but NA the type logical.
    stored: np.ndarray | None = None  # The numbers behind dates and times.
    special_missing: np.ndarray | None = None  # The ASCII code of A in .A, and otherwise 0.
    leading_blanks: np.ndarray | None = None
    utc_offset: np.ndarray | float | None = None  # Seconds by which the clock is ahead of UTC.


@dataclass
class Dataset:
    """A frame of the column types in docs/architecture.md, and what the file says about it.

    `notes` lists each assumption that the reader made, for the user to see. `names`, `labels`
    and `formats` cover every column of the file, even if the frame holds only some.
    """

    frame: pd.DataFrame
    labels: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    formats: dict[str, str] = field(default_factory=dict)  # SAS's, such as `8.2` or `DATE9.`
    names: list[str] = field(default_factory=list)
    details: dict[str, Details] = field(default_factory=dict)
    label: str | None = None  # None if the format has no place for one.
    keys: list[str] = field(default_factory=list)
    encoding: str | None = None
    utc_offsets: set[int] = field(default_factory=set)  # All that its date-times state.

    def __post_init__(self) -> None:
        self.names = self.names or list(self.frame.columns)


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers to what a file leaves open."""

    types: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    sheet: str | int | None = None
    header_row: int | None = None
    missing: Sequence[str] | None = None
    wanted: frozenset[str] | None = None  # The caller's choice of columns, with case folded.
    as_shown: bool = False  # The caller wants a sheet's percentages as 14.0%, not as 0.14.

    @classmethod
    def parse(
        cls, options: Mapping[str, Any] | None, columns: Iterable[str] | None = None
    ) -> ReadOptions:
        given = {name: value for name, value in (options or {}).items() if value is not None}
        known = [option.name for option in fields(cls) if option.name not in ("wanted", "as_shown")]
        for name, value in given.items():
            if name not in known:
                raise Unreadable(f"unknown option `{name}`. {suggestion(name, known)}")
            if name in CHOICES and value not in CHOICES[name]:
                raise Unreadable(f"`{name}` must be `{'` or `'.join(CHOICES[name])}`.")
        for column, kind in given.get("types", {}).items():
            if kind not in KINDS:
                raise Unreadable(f"`types` gives {column} as `{kind}`. {suggestion(kind, KINDS)}")
        if given.get("delimiter") in ("tab", "\\t"):
            given["delimiter"] = "\t"
        if len(given.get("delimiter", ",")) != 1 or given.get("delimiter", ",") in '"\r\n':
            raise Unreadable("`delimiter` must be one character, such as `;`, or the word `tab`.")
        if given.get("header_row", 1) < 1:
            raise Unreadable("`header_row` counts from 1.")
        wanted = None if columns is None else frozenset(name.casefold() for name in columns)
        return cls(**given, wanted=wanted)

    def wants(self, column: str) -> bool:
        return self.wanted is None or column.casefold() in self.wanted

    def declared_type(self, column: str) -> str | None:
        folded = {name.casefold(): kind for name, kind in self.types.items()}
        return folded.get(column.casefold())

    def declared_types(self, columns: Sequence[str]) -> dict[str, str]:
        """`types` under the file's own spelling of each column."""
        spelling = {column.casefold(): column for column in columns}
        unknown = [name for name in self.types if name.casefold() not in spelling]
        if unknown:
            raise Unreadable(
                *(f"`types` names no column `{n}`. {suggestion(n, columns)}" for n in unknown)
            )
        return {
            name if name in columns else spelling[name.casefold()]: kind
            for name, kind in self.types.items()
        }


def kind_of(column: pd.Series | np.ndarray) -> str:
    """`number`, `text`, `date`, `datetime` or `time`, for a column of a Dataset."""
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        return "datetime"
    return {"f": "number", "M": "date", "m": "time"}.get(column.dtype.kind, "text")


def frame_of(columns: Mapping[str, Any], rows: int | None = None) -> pd.DataFrame:
    """A frame that keeps each array's dtype, whatever pandas would infer for text."""
    series = {name: pd.Series(a, dtype=a.dtype, copy=False) for name, a in columns.items()}
    return pd.DataFrame(series, copy=False) if series else pd.DataFrame(index=range(rows or 0))


def check_names(names: Sequence[str]) -> None:
    """Refuse names that a plan could not tell apart."""
    seen: dict[str, int] = {}
    for position, name in enumerate(names, 1):
        if not name:
            raise Unreadable(f"column {position} has no name. Give it one.")
        if name in seen:
            raise Unreadable(f"columns {seen[name]} and {position} are both `{name}`. Rename one.")
        seen[name] = position


def some(names: Sequence[str], limit: int = 5) -> str:
    """The first few names, for a message."""
    more = f" and {len(names) - limit} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + more
