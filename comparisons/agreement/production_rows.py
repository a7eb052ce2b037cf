"""Finds the row of Python's results that a production cell belongs to."""

from __future__ import annotations

from typing import Any, Mapping, NamedTuple, Sequence

from comparisons.agreement.join import DuplicateKeys, Keys
from comparisons.common.results import ResultTable, Value, keys_label
from comparisons.labels.keys import our_key, our_values
from comparisons.labels.names import PlanLabels
from comparisons.production.cells import BLANK, IN_TABLE, NOT_IN_TABLE, ProductionCell

# A row's sorted key names and their values.
RowId = tuple[Keys, Keys]


class SideRow(NamedTuple):
    key_names: Keys
    key_values: Keys
    values: dict[str, Value]
    tables: dict[str, str]  # The table that each statistic came in.

    @property
    def keys(self) -> dict[str, str]:
        return dict(zip(self.key_names, self.key_values))

    @property
    def label(self) -> str:
        return keys_label(self.key_names, self.key_values)


def _by_row(tables: list[ResultTable]) -> dict[RowId, SideRow]:
    rows: dict[RowId, SideRow] = {}
    for table in tables:
        names, cells = tuple(sorted(table.keys)), zip(*table.statistics.values())
        for shown, keys, values in zip(table.key_rows(), table.key_rows(names), cells):
            row = rows.setdefault((names, keys), SideRow(tuple(table.keys), shown, {}, {}))
            row.values.update(zip(table.statistics, values))
            row.tables.update(dict.fromkeys(table.statistics, table.name))
    return rows


class Finder:
    """A file may leave out a key, as long as those that it gives name one row."""

    def __init__(
        self,
        tables: list[ResultTable],
        cells: Sequence[ProductionCell],
        definition: Mapping[str, Any],
        labels: PlanLabels,
    ) -> None:
        self.rows = _by_row(tables)
        ours: dict[str, dict[str, None]] = {}
        for table in tables:
            for key, values in table.keys.items():
                ours.setdefault(key, {}).update(dict.fromkeys(values))
        theirs: dict[str, list[str]] = {}
        for cell in cells:
            for key, value in cell.keys.items():
                theirs.setdefault(key, []).append(value)
        self._keys = {name: our_key(name, ours, definition) for name in theirs}
        self._values = {
            name: our_values(key, theirs[name], ours.get(key, {}), labels)
            for name, key in self._keys.items()
        }
        names = [name for table in tables for name in table.statistics]
        self._statistics = {name.casefold(): name for name in names} | {n: n for n in names}
        self._indexes: dict[Keys, dict[Keys, list[RowId]]] = {}

    @property
    def respelled(self) -> list[str]:
        """The values that were matched by more than their case."""
        pairs = (pair for values in self._values.values() for pair in values.items())
        return [f"`{a}` as `{b}`" for a, b in pairs if a.casefold() != b.casefold()]

    def find(self, cell: ProductionCell) -> tuple[RowId | None, str]:
        """The row, if any, and our spelling of the statistic."""
        name, keys = cell.statistic, cell.keys
        name = self._statistics.get(name) or self._statistics.get(name.casefold()) or name
        is_ours = cell.role in (IN_TABLE, NOT_IN_TABLE)
        if not is_ours:
            keys = {self._keys[k]: self._values[k].get(value, value) for k, value in keys.items()}
        names = tuple(sorted(keys))
        values = tuple(keys[key] for key in names)
        if (names, values) in self.rows and name in self.rows[names, values].values:
            return (names, values), name
        candidates = () if is_ours else self._index(names).get(values, ())
        found = [identity for identity in candidates if name in self.rows[identity].values]
        if len(found) > 1 and cell.role != BLANK:
            more = ", ".join(sorted(set(found[0][0]) - set(names)))
            raise DuplicateKeys(
                f"Production's `{name}` for {keys_label(names, values) or 'no keys'} could be "
                f"any of {len(found)} rows. Give it the key {more} too."
            )
        return found[0] if len(found) == 1 else None, name

    def _index(self, names: Keys) -> dict[Keys, list[RowId]]:
        if names not in self._indexes:
            index = self._indexes[names] = {}
            for identity in self.rows:
                keys = dict(zip(*identity))
                if all(name in keys for name in names):
                    index.setdefault(tuple(keys[name] for name in names), []).append(identity)
        return self._indexes[names]
