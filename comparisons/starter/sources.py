"""A dataset as `init` sees it, and the conditions that select its rows."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any, Sequence

import pandas as pd

from comparisons.data import kind_of
from comparisons.data.numbers import number_text

_VISITS = ("AVISIT", "AVISITN", "VISIT")
# Columns that tell apart the records of one subject, parameter and visit.
_TIME_POINTS = ("ATPT", "ATPTN")
_OTHER_KEYS = re.compile(r"BASETYPE|APERIODC?|APHASE|ATPTREF|..(TPT|POS|LOC|LAT|SPEC)|PARQUAL")


@dataclass(eq=False)
class Source:
    """A dataset, with its columns in upper case, and the conditions that chose its rows.

    `labels`, `keys` and `codes` (each code list's decodes) come from the file or from define.xml.
    """

    name: str
    frame: pd.DataFrame
    path: str = ""
    reading: dict[str, Any] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    keys: list[str] = field(default_factory=list)
    codes: dict[str, dict[str, str | None]] = field(default_factory=dict)
    where: tuple[str, ...] = ()

    def having(self, names: Sequence[str], kind: str | None = None) -> list[str]:
        """Those of the columns that hold a value."""
        filled = [name for name in names if name in self.frame and self.frame[name].notna().any()]
        return [name for name in filled if kind in (None, kind_of(self.frame[name]))]

    def first(self, names: Sequence[str]) -> str | None:
        return next(iter(self.having(names)), None)

    def matching(self, pattern: str, kind: str | None = None) -> list[str]:
        return self.having([name for name in self.frame if re.fullmatch(pattern, name)], kind)

    def ever(self, name: str, text: str) -> bool:
        return bool(self.having([name], "text")) and bool((self.frame[name] == text).any())

    def values(self, name: str) -> list[str]:
        """A column's values, in the order of its code list, its numeric twin or the alphabet."""
        order = [*self.having([f"{name}N"], "number"), name]
        seen = as_texts(self.frame[order].drop_duplicates().sort_values(order)[name]).dropna()
        place = {code: at for at, code in enumerate(self.codes.get(name, ()))}
        return sorted(seen.unique(), key=lambda value: place.get(value, len(place)))

    def narrowed(self, condition: str, rows: pd.Series) -> Source:
        return replace(self, frame=self.frame[rows], where=(*self.where, condition))

    def equal_to(self, name: str, text: str) -> Source:
        """The rows with this value, if there are any."""
        return self.among(name, [text]) if self.ever(name, text) else self

    def among(self, name: str, values: Sequence[str]) -> Source:
        column = self.frame[name]
        return self.narrowed(one_of(column, values), as_texts(column).isin(values))

    @property
    def visit(self) -> str | None:
        return self.first(_VISITS)

    def repeats(self, columns: Sequence[str]) -> int:
        """How many rows have the same values in these columns as an earlier row."""
        return int(self.frame.duplicated(list(columns)).sum())

    def time_points(self, subject: str, by: Sequence[str]) -> list[str]:
        """The further columns that a summary needs, so that it does not pool time points."""
        found = [name for name in self.having(_TIME_POINTS)[:1] if name not in by]
        found = [name for name in found if self.frame[name].nunique() > 1]
        keys = [key for key in self.keys if not re.search(r"(SEQ|DTM?|DTC|DY|ID)$", key)]
        for name in self.having([*self.matching(_OTHER_KEYS.pattern), *keys]):
            known = [subject, *by, *found]
            if name not in known and self.repeats([*known, name]) < self.repeats(known) / 2:
                found.append(name)
        return found


def as_texts(column: pd.Series) -> pd.Series:
    return column.map(number_text, na_action="ignore") if kind_of(column) == "number" else column


def constant(text: str) -> str:
    """A text as the expression language writes it."""
    return '"' + text.replace('"', '""') + '"'


def one_of(column: pd.Series, levels: Sequence[str]) -> str:
    """The condition that the column has one of the values."""
    listed = list(levels if kind_of(column) == "number" else map(constant, levels))
    test = f"== {listed[0]}" if len(listed) == 1 else f"in ({', '.join(listed)})"
    return f"{column.name} {test}"
