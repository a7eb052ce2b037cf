"""Joins two sides' tables by keys and statistic, and judges each cell."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Iterator

from comparisons.agreement.outcome import ABSENT, AGREE, DIFFER, Cell, Row
from comparisons.agreement.tolerance import ROW_CONTEXT, Tolerances, typical_size
from comparisons.common.results import ResultTable, Value, keys_label

Keys = tuple[str, ...]
# By key names and statistic, then by key values. The names are sorted, so that it does not
# matter in which order, or in which table, a side gave them.
Index = dict[tuple[Keys, str], dict[Keys, Value]]


class DuplicateKeys(Exception):
    """One side gave a cell twice, so that no join of it can be trusted."""


def index_cells(tables: Iterable[ResultTable], side: str) -> Index:
    index: Index = {}
    for table in tables:
        names, rows = _identities(table)
        for statistic, values in table.statistics.items():
            earlier = index.get((names, statistic), {})
            column = index[names, statistic] = dict(zip(rows, values))
            column.update(earlier)
            if len(column) < len(earlier) + len(rows):
                [(twice, _)] = Counter([*earlier, *rows]).most_common(1)
                where = keys_label(names, twice) or "no keys"
                raise DuplicateKeys(f"{side} gave `{statistic}` twice for {where}.")
    return index


def join(
    python: list[ResultTable], r: list[ResultTable], tolerances: Tolerances, alpha: float
) -> list[Row]:
    """Every cell of either side, table by table in Python's order."""
    sides = _Sides(index_cells(python, "Python"), index_cells(r, "R"), tolerances, alpha)
    parts: dict[str, list[list[Row]]] = {table.name: [] for table in [*python, *r]}
    for table in python:
        parts[table.name].append(sides.rows_of(table))
    for table in r:
        if extra := sides.rows_of_r_alone(table):
            parts[table.name].append(extra)
    return [row for found in parts.values() for row in _merged(found)]


def _identities(table: ResultTable) -> tuple[Keys, list[Keys]]:
    names = tuple(sorted(table.keys))
    return names, table.key_rows(names)


def _merged(parts: list[list[Row]]) -> Iterable[Row]:
    """One row for each keys, where a table came in parts."""
    if len(parts) == 1:
        return parts[0]
    rows: dict[frozenset[tuple[str, str]], Row] = {}
    for row in (row for part in parts for row in part):
        first = rows.setdefault(frozenset(row.keys.items()), row)
        if first is not row:
            first.cells += row.cells
    return rows.values()


@dataclass
class _Sides:
    python: Index
    r: Index
    tolerances: Tolerances
    alpha: float

    def rows_of(self, table: ResultTable) -> list[Row]:
        names, rows = _identities(table)
        contexts = self.contexts(names, rows) if self.tolerances.named_statistics else []
        columns = [self.cells(table.name, s, names, rows, contexts) for s in table.statistics]
        keys = tuple(table.keys)
        return [
            Row(table.name, keys, shown, list(cells))
            for shown, cells in zip(table.key_rows(), zip(*columns))
        ]

    def rows_of_r_alone(self, table: ResultTable) -> list[Row]:
        names, rows = _identities(table)
        found = []
        for statistic, values in table.statistics.items():
            ours = self.python.get((names, statistic), {})
            if not all(map(ours.__contains__, rows)):
                found += [
                    [Row(table.name, tuple(table.keys), shown, [_unlike(statistic, ABSENT, value)])]
                    for row, shown, value in zip(rows, table.key_rows(), values)
                    if row not in ours
                ]
        return list(_merged(found))

    def pairs(self, names: Keys, statistic: str, rows: list[Keys]) -> Iterator[tuple[Any, Any]]:
        columns = [side.get((names, statistic), {}) for side in (self.python, self.r)]
        ours, theirs = ([column.get(row, ABSENT) for row in rows] for column in columns)
        return zip(ours, theirs)

    def contexts(self, names: Keys, rows: list[Keys]) -> list[dict[str, float]]:
        """For each row, the magnitudes that the tolerances of its other cells rest on."""
        contexts: list[dict[str, float]] = [{} for _ in rows]
        for name in [name for name in ROW_CONTEXT if (names, name) in self.python]:
            for context, (a, b) in zip(contexts, self.pairs(names, name, rows)):
                if type(a) is float and type(b) is float:
                    context[name] = max(abs(a), abs(b))
        return contexts

    def cells(
        self, table: str, name: str, names: Keys, rows: list[Keys], contexts: list[dict[str, float]]
    ) -> list[Cell]:
        typical = self.typical(name)

        def judged(pair: tuple[Any, Any], context: dict[str, float]) -> Cell:
            a, b = pair
            if type(a) is not float or type(b) is not float:
                return Cell(name, a, b) if a == b else _unlike(name, a, b)
            sizes = {**context, name: max(abs(a), abs(b))}
            tolerance, scale = self.tolerances.allow(table, name, sizes, typical)
            within = abs(a - b) <= tolerance
            if name == "p_value" and _straddle(a, b, self.alpha):
                within = False
            return Cell(name, a, b, a - b, tolerance, scale, AGREE if within else DIFFER)

        pairs = self.pairs(names, name, rows)
        if any(contexts):
            return list(map(judged, pairs, contexts))
        return list(map(_Agreeing(lambda pair: judged(pair, {})).__getitem__, pairs))

    def typical(self, name: str) -> float:
        """The statistic's magnitude over both sides, leaving out zeros."""
        columns = [c for side in (self.python, self.r) for (_, s), c in side.items() if s == name]
        sizes = [abs(v) for column in columns for v in column.values() if v and type(v) is float]
        return typical_size(name, sizes) if sizes else 0.0


class _Agreeing(dict[tuple[Any, Any], Cell]):
    """Counts and listings repeat their values, so their rows share the cells that agree."""

    def __init__(self, judge: Callable[[tuple[Any, Any]], Cell]) -> None:
        self.judge = judge

    def __missing__(self, pair: tuple[Any, Any]) -> Cell:
        cell = self.judge(pair)
        if cell.verdict == AGREE:
            self[pair] = cell
        return cell


def _unlike(statistic: str, python: Any, r: Any) -> Cell:
    return Cell(statistic, python, r, verdict=DIFFER)


def _straddle(a: float, b: float, alpha: float) -> bool:
    """An exact test can give alpha itself, which the last bit must not put on either side."""
    edge = alpha * (1 + 1e-12)
    return (a <= edge) != (b <= edge)
