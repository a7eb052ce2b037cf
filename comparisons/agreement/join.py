"""Joins two sides' tables by keys and statistic, and judges each cell."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Iterator

from comparisons.agreement.outcome import ABSENT, AGREE, DIFFER, Cell, Row
from comparisons.agreement.tolerance import (
    COUNTS,
    ROW_CONTEXT,
    Tolerances,
    floor_in_row,
    on_either_side,
    typical_size,
    zero_allowance,
)
from comparisons.common.results import ResultTable, Value, keys_label

Keys = tuple[str, ...]
Pair = tuple[Any, Any]  # Python's value and R's.
Context = dict[str, float]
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
        if self.tolerances.named_statistics:
            contexts = self.contexts(names, rows)
            places = [i for i, name in enumerate(names) if name not in self.tolerances.alike]
            groups = [tuple([row[i] for i in places]) for row in rows]
            columns = [
                self.statistics(
                    table.name, name, list(self.pairs(names, name, rows)), contexts, groups
                )
                for name in table.statistics
            ]
        else:
            columns = [self.data(table, name, names, rows) for name in table.statistics]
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

    def pairs(self, names: Keys, statistic: str, rows: list[Keys]) -> Iterator[Pair]:
        columns = [side.get((names, statistic), {}) for side in (self.python, self.r)]
        ours, theirs = ([column.get(row, ABSENT) for row in rows] for column in columns)
        return zip(ours, theirs)

    def contexts(self, names: Keys, rows: list[Keys]) -> list[Context]:
        """For each row, the magnitudes that the tolerances of its other cells rest on."""
        contexts: list[Context] = [{} for _ in rows]
        for name in [name for name in ROW_CONTEXT if (names, name) in self.python]:
            for context, (a, b) in zip(contexts, self.pairs(names, name, rows)):
                if type(a) is float and type(b) is float:
                    context[name] = max(abs(a), abs(b))
        return contexts

    def statistics(
        self, table: str, name: str, pairs: list[Pair], contexts: list[Context], groups: list[Keys]
    ) -> list[Cell]:
        """Each floor comes from the cell's row, or from the rows of its `by` group and variable."""
        if name in COUNTS:
            return list(map(_Agreeing(lambda p: self.judged(table, name, p)).__getitem__, pairs))
        in_group: dict[Keys, list[Pair]] = {}
        for group, pair in zip(groups, pairs):
            in_group.setdefault(group, []).append(pair)
        typical = {group: _typical(name, own) for group, own in in_group.items()}
        column = _typical(name, pairs)
        return [
            self.judged(table, name, pair, context, typical[group], column)
            for pair, context, group in zip(pairs, contexts, groups)
        ]

    def data(self, table: ResultTable, name: str, names: Keys, rows: list[Keys]) -> list[Cell]:
        """The user's own columns. Only a number that needs a floor is given one."""
        pairs = list(self.pairs(names, name, rows))
        cells = list(map(_Agreeing(lambda p: self.judged(table.name, name, p)).__getitem__, pairs))
        doubtful = [i for i, c in enumerate(cells) if c.verdict != AGREE and c.difference]
        column = _typical(name, pairs) if doubtful else 0.0
        for place in doubtful:
            row = [p for other in table.statistics for p in self.pairs(names, other, [rows[place]])]
            floor = floor_in_row(column, max(_magnitudes(row)))
            cells[place] = self.judged(table.name, name, pairs[place], None, floor, column)
        return cells

    def judged(
        self,
        table: str,
        name: str,
        pair: Pair,
        context: Context | None = None,
        typical: float = 0.0,
        column: float = 0.0,
    ) -> Cell:
        a, b = pair
        if type(a) is not float or type(b) is not float:
            return Cell(name, a, b) if a == b else _unlike(name, a, b)
        size = max(abs(a), abs(b))
        tolerance, scale = self.tolerances.allow(
            table, name, {**(context or {}), name: size}, typical
        )
        if abs(a - b) > tolerance and size < zero_allowance(column):
            tolerance, scale = 2 * zero_allowance(column), column
        within = abs(a - b) <= tolerance and not (a != b and on_either_side(name, a, b, self.alpha))
        return Cell(name, a, b, a - b, tolerance, scale, AGREE if within else DIFFER)


def _magnitudes(pairs: Iterable[Pair]) -> list[float]:
    """Of both sides, leaving out zeros."""
    return [abs(value) for pair in pairs for value in pair if value and type(value) is float]


def _typical(name: str, pairs: Iterable[Pair]) -> float:
    return typical_size(name, _magnitudes(pairs))


class _Agreeing(dict[Pair, Cell]):
    """Counts and listings repeat their values, so their rows share the cells that agree."""

    def __init__(self, judge: Callable[[Pair], Cell]) -> None:
        self.judge = judge

    def __missing__(self, pair: Pair) -> Cell:
        cell = self.judge(pair)
        if cell.verdict == AGREE:
            self[pair] = cell
        return cell


def _unlike(statistic: str, python: Any, r: Any) -> Cell:
    return Cell(statistic, python, r, verdict=DIFFER)
