"""The rows that a figure draws, from each side, sorted into panels and series."""

from __future__ import annotations

import math
from typing import Any, Iterable, Iterator, Mapping, Sequence

from comparisons.common.errors import suggestion
from comparisons.common.results import SideResult, key_text
from comparisons.report.figures.shapes import CannotDraw

# A row's keys and statistics, and its side under SIDE, which no column can be named.
Record = dict[str, Any]
SIDE = ""


def number(record: Record, name: str) -> float | None:
    value = record.get(name)
    return as_number(value) if type(value) is str else value


def as_number(value: Any) -> float | None:
    """Keys are text, even when they hold a number."""
    if not isinstance(value, str):
        return value
    try:
        parsed = float(value)
    except ValueError:
        return None
    return parsed if math.isfinite(parsed) else None


def grouped(records: Iterable[Record], names: Sequence[str]) -> dict[tuple[str, ...], list[Record]]:
    by_value: dict[tuple[Any, ...], list[Record]] = {}
    for record in records:
        by_value.setdefault(tuple(map(record.get, names)), []).append(record)
    groups: dict[tuple[str, ...], list[Record]] = {}
    for values, rows in by_value.items():
        groups.setdefault(tuple(map(key_text, values)), []).extend(rows)
    return groups


class Source:
    """The rows of one table that the figure's `keys` select."""

    def __init__(
        self, sides: Mapping[str, SideResult], table: str, wanted: Mapping[str, list[str]]
    ) -> None:
        self.table = table
        self.keys: list[str] = []
        self.columns: dict[str, str] = {}
        self.records = list(self._read(sides))
        if not self.columns:
            hint = suggestion(table, (found.name for found in sides["Python"].tables))
            raise CannotDraw(f"the output has no table `{table}`. {hint}")
        for name, values in ((self.column(name), set(values)) for name, values in wanted.items()):
            self.records = [r for r in self.records if key_text(r.get(name)) in values]
        if not self.records:
            raise CannotDraw(f"table `{table}` has no row{' with those `keys`' * bool(wanted)}.")

    def _read(self, sides: Mapping[str, SideResult]) -> Iterator[Record]:
        for side, result in sides.items():
            for table in [t for t in result.tables if t.name == self.table]:
                columns: dict[str, Any] = {**table.keys, **table.statistics}
                self.keys = self.keys or list(table.keys)
                self.columns.update({name.casefold(): name for name in columns})
                names = [SIDE, *columns]
                yield from (dict(zip(names, (side, *row))) for row in zip(*columns.values()))

    def has(self, name: str) -> bool:
        return name.casefold() in self.columns

    def column(self, name: str) -> str:
        if not self.has(name):
            hint = suggestion(name, self.columns.values())
            raise CannotDraw(f"table `{self.table}` has no `{name}`. {hint}")
        return self.columns[name.casefold()]

    def determines(self, names: Sequence[str], other: str) -> bool:
        """Whether `other` varies, but only as a companion of `names`, as VISITNUM of VISIT."""
        pairs = grouped(self.records, [*names, other])
        return len({pair[:-1] for pair in pairs}) == len(pairs) and len({p[-1] for p in pairs}) > 1

    def other_keys(self, used: Sequence[str]) -> list[str]:
        """The keys still needed to tell the rows apart."""
        return [
            name
            for name in self.keys
            if name not in used and not any(self.determines([one], name) for one in used)
        ]


def levels_of(records: Iterable[Record], name: str | None, first: Sequence[str] = ()) -> list[str]:
    """Those of `first` in its order, and numbers by value; otherwise as they come."""
    values = dict.fromkeys(record.get(name) for record in records) if name else {}
    seen = {key_text(value): as_number(value) for value in values}
    if seen and None not in seen.values():
        return sorted(seen, key=lambda level: seen[level] or 0.0)
    return list(dict.fromkeys([*(level for level in first if level in seen), *seen])) or [""]
