"""What a delivered table should print and does not, and rows that it prints out of order."""

from __future__ import annotations

from bisect import bisect_left
from decimal import Decimal
from typing import Iterator, NamedTuple, Sequence

from comparisons.agreement.production_join import is_nothing
from comparisons.labels.keys import summary_keys
from comparisons.matching.results import SIZES, OutputResults, Reading, Results
from comparisons.matching.vocabulary import ARM, CONTRAST
from comparisons.methods.declaration import POPULATION
from comparisons.methods.statistics import METHODS_OWN_KEYS
from comparisons.production.cells import IN_TABLE, ProductionCell
from comparisons.production.printed import Printed

RANK = "rank"
_ORDER_OPTIONS = ("sort", "order")


class Gap(NamedTuple):
    """A result that is not printed. If its row and its column are, it is a blank cell."""

    keys: dict[str, str]
    statistic: str
    is_blank: bool


def gaps_in(table: Results, every_reading: Sequence[Reading], doubtful: set[int]) -> Iterator[Gap]:
    """The results of one table that are missing from the rows and columns that print the others.

    The `doubtful` rows may be printed under a label that is not known yet.
    """
    every_reading = [r for r in every_reading if not r.is_only_size]
    readings = [reading for reading in every_reading if reading.table is table]
    if not readings or table.name == POPULATION.name:
        return
    layout = _Layout(table, readings)
    if list(layout.statistics) == [("p_value", False)]:  # They stand on other results' lines.
        others = [r.keys for r in every_reading if r.table.keys.keys() >= set(layout.down)]
        layout.lines |= {(tuple(keys[key] for key in layout.down), "") for keys in others}
    for row in [row for row in layout.owed_rows() if row not in doubtful]:
        keys, values = table.keys_of(row), {n: own[row] for n, own in table.statistics.items()}
        for name, in_rows in layout.statistics:
            if (row, name) in layout.printed or is_nothing(values, name):
                continue
            line, column = layout.place(keys, name, in_rows)
            if column in layout.columns:
                yield Gap(keys, name, is_blank=line in layout.lines)
            elif column[0] not in layout.column_keys and row not in layout.printed_rows:
                yield Gap(keys, name, is_blank=False)


def main_results(results: OutputResults) -> Iterator[Gap]:
    """One result of each row of the output's first table, to stand for all that it computes."""
    tables = [
        own for own in results.tables if not (own.declared.bookkeeping or own.declared.subject_rows)
    ]
    for table in sorted(tables, key=lambda own: not own.declared.headline)[:1]:
        for row in sorted(table.rows_with({})):
            values = {name: own[row] for name, own in table.statistics.items()}
            names = [name for name in values if not is_nothing(values, name)]
            yield from (Gap(table.keys_of(row), name, is_blank=False) for name in names[:1])


class _Layout:
    """Which keys run down the page and which across it, and what stands in each direction."""

    def __init__(self, table: Results, readings: Sequence[Reading]) -> None:
        self.table, self.readings = table, readings
        down = frozenset().union(*(reading.row_keys for reading in readings))
        across = frozenset().union(*(reading.column_keys for reading in readings))
        if ARM in across and CONTRAST not in down:
            across |= {CONTRAST}
        self.across = [key for key in table.keys if key in across - down]
        self.down = [key for key in table.keys if key not in self.across]
        # A key that only a title or a default gives, and one whose values the method chooses.
        self.selecting = [
            key
            for key in table.keys
            if key in METHODS_OWN_KEYS or all(key in reading.assumed for reading in readings)
        ]
        cells = [(r, name) for r in readings for name in r.statistics if name in table.statistics]
        self.printed = {(reading.rows[0], name) for reading, name in cells}
        self.printed_rows = {row for row, _ in self.printed}
        self.statistics = dict.fromkeys(
            (name, reading.statistics_in_rows) for reading, name in cells if name not in SIZES
        )
        places = [self.place(r.keys, name, r.statistics_in_rows) for r, name in cells]
        self.lines = {line for line, _ in places}
        self.columns = {column for _, column in places}
        self.column_keys = {column[0] for column in self.columns}

    def place(
        self, keys: dict[str, str], name: str, in_rows: bool
    ) -> tuple[tuple[object, str], tuple[object, str]]:
        """The line and the column in which a result stands, or would."""
        line, column = (tuple(keys[key] for key in own) for own in (self.down, self.across))
        return (line, name if in_rows else ""), (column, "" if in_rows else name)

    def owed_rows(self) -> list[int]:
        printed = frozenset(self.printed_rows)
        chosen = {key: frozenset(self.table.values_in(key, printed)) for key in self.selecting}
        sums = {frozenset(), *(summary_keys(self.table.keys_of(row)) for row in printed)}
        rows = sorted(self.table.rows_with(chosen))
        return [row for row in rows if summary_keys(self.table.keys_of(row)) in sums]


def out_of_order(
    results: OutputResults, lines: Sequence[dict[str, str]], place: str
) -> Iterator[ProductionCell]:
    """The rank of each printed line that breaks the order which the plan states."""
    if results.output.stated.isdisjoint(_ORDER_OPTIONS):
        return
    for table in [table for table in results.tables if RANK in table.statistics]:
        ranks = dict(zip(zip(*table.keys.values()), table.statistics[RANK]))
        groups: dict[tuple[str, ...], dict[tuple[str, ...], float]] = {}
        for keys in lines:
            own = tuple(keys.get(key, "") for key in table.keys)
            if isinstance(rank := ranks.get(own), float):
                group = tuple(keys.get(key, "") for key in results.output.definition["by"])
                groups.setdefault(group, {}).setdefault(own, rank)
        for printed in groups.values():
            in_order = _longest_rising(list(printed.values()))
            for (own, rank), slot in zip(printed.items(), sorted(printed.values())):
                if rank not in in_order and rank != slot:
                    number = Printed(f"{slot:.0f}", Decimal(int(slot)))
                    keys = dict(zip(table.keys, own))
                    yield ProductionCell(keys, RANK, number.text, place, number, role=IN_TABLE)


def _longest_rising(ranks: Sequence[float]) -> set[float]:
    """So that one misplaced line is one difference, however many it displaces."""
    ends: list[float] = []
    before: dict[float, float | None] = {}
    for rank in ranks:
        at = bisect_left(ends, rank)
        before[rank] = ends[at - 1] if at else None
        ends[at : at + 1] = [rank]
    kept, last = set(), ends[-1] if ends else None
    while last is not None:
        kept.add(last)
        last = before[last]
    return kept
