"""Compares Python's tables with a file of production results."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, Sequence

from comparisons.agreement.join import DuplicateKeys, Keys, index_cells
from comparisons.agreement.outcome import ABSENT, AGREE, DIFFER, Cell, Row
from comparisons.agreement.tolerance import COUNTS
from comparisons.common.results import ResultTable, Value, keys_label

if TYPE_CHECKING:
    from comparisons.production.cells import ProductionCell

UNMATCHED = "production"

# A row's sorted key names and their values.
RowId = tuple[Keys, Keys]


class SideRow(NamedTuple):
    key_names: Keys
    key_values: Keys
    values: dict[str, Value]
    tables: dict[str, str]  # The table that each statistic came in.


def join_production(
    tables: list[ResultTable],
    production: Sequence[ProductionCell],
    rounding: str,
    relative: float,
    partial: bool,
) -> list[Row]:
    """Each production cell beside Python's and, unless `partial`, the rows that it lacks."""
    index_cells(tables, "Python")  # Refuses a cell that is given twice.
    ours = _by_row(tables)
    finder = _Finder(ours)
    rows: dict[tuple[str, RowId], Row] = {}
    for printed in production:
        identity = finder.find(printed.keys, printed.statistic)
        if identity is None:
            names, values = tuple(printed.keys), tuple(printed.keys.values())
            row = rows.setdefault((UNMATCHED, (names, values)), Row(UNMATCHED, names, values, []))
            row.cells.append(
                Cell(
                    printed.statistic, ABSENT, printed.printed, verdict=DIFFER, place=printed.place
                )
            )
            continue
        found = ours[identity]
        table, value = found.tables[printed.statistic], found.values[printed.statistic]
        row = rows.setdefault((table, identity), Row(table, found.key_names, found.key_values, []))
        if any(cell.statistic == printed.statistic for cell in row.cells):
            raise DuplicateKeys(
                f"{printed.place}: `{printed.statistic}` is given twice for {row.label}."
            )
        row.cells.append(_judged(printed, value, rounding, relative))
    lacking = [] if partial else _lacking(ours, rows)
    return [*rows.values(), *lacking]


def _by_row(tables: list[ResultTable]) -> dict[RowId, SideRow]:
    rows: dict[RowId, SideRow] = {}
    for table in tables:
        names, cells = tuple(sorted(table.keys)), zip(*table.statistics.values())
        for shown, keys, values in zip(table.key_rows(), table.key_rows(names), cells):
            row = rows.setdefault((names, keys), SideRow(tuple(table.keys), shown, {}, {}))
            row.values.update(zip(table.statistics, values))
            row.tables.update(dict.fromkeys(table.statistics, table.name))
    return rows


def _judged(printed: ProductionCell, value: Any, rounding: str, relative: float) -> Cell:
    exact = printed.statistic in COUNTS
    agrees, difference, tolerance = printed.check(value, rounding, 0.0 if exact else relative)
    is_number = isinstance(value, float)
    return Cell(
        printed.statistic,
        value,
        printed.printed,
        difference if is_number and abs(difference) < float("inf") else None,
        tolerance,
        abs(value) if is_number else 0.0,
        AGREE if agrees else DIFFER,
        printed.place,
    )


def _lacking(ours: dict[RowId, SideRow], matched: dict[tuple[str, RowId], Row]) -> list[Row]:
    given: dict[str, set[str]] = {}
    for row in matched.values():
        given.setdefault(row.table, set()).update(cell.statistic for cell in row.cells)
    lacking = []
    for identity, own in ours.items():
        for table in [
            t for t in given if t in own.tables.values() and (t, identity) not in matched
        ]:
            cells = [
                Cell(name, value, ABSENT, verdict=DIFFER)
                for name, value in own.values.items()
                if name in given[table] and own.tables[name] == table and value is not None
            ]
            lacking += [Row(table, own.key_names, own.key_values, cells)] if cells else []
    return lacking


class _Finder:
    """Production may leave out a key, as long as those that it gives name one row."""

    def __init__(self, rows: dict[RowId, SideRow]) -> None:
        self.rows = rows
        names = {name for key_names, _ in rows for name in key_names}
        self.spellings = {name.casefold(): name for name in sorted(names)} | {n: n for n in names}
        self.indexes: dict[tuple[str, ...], dict[tuple[str, ...], list[RowId]]] = {}

    def find(self, keys: dict[str, str], statistic: str) -> RowId | None:
        keys = {self.spelled(name): value for name, value in keys.items()}
        names = tuple(sorted(keys))
        values = tuple(keys[name] for name in names)
        found = [i for i in self.index(names).get(values, ()) if statistic in self.rows[i].values]
        if (names, values) in found:
            return names, values
        if len(found) > 1:
            more = ", ".join(sorted(set(found[0][0]) - set(names)))
            raise DuplicateKeys(
                f"Production's `{statistic}` for {keys_label(names, values) or 'no keys'} could be "
                f"any of {len(found)} rows. Give it the key {more} too."
            )
        return found[0] if found else None

    def spelled(self, name: str) -> str:
        return self.spellings.get(name) or self.spellings.get(name.casefold()) or name

    def index(self, names: tuple[str, ...]) -> dict[tuple[str, ...], list[RowId]]:
        if names not in self.indexes:
            index = self.indexes[names] = {}
            for identity in self.rows:
                keys = dict(zip(*identity))
                if all(name in keys for name in names):
                    index.setdefault(tuple(keys[name] for name in names), []).append(identity)
        return self.indexes[names]
