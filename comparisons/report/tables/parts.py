"""Sorts an output's rows into tables, and chooses those that a report has room for."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from operator import attrgetter, itemgetter
from typing import Iterable, Sequence

from comparisons.agreement.outcome import Cell, Outcome, Row
from comparisons.agreement.production_join import UNMATCHED
from comparisons.methods.declaration import Table

# Of compared cells, over a whole report. They keep its tables to a few megabytes.
ROOM_FOR_CELLS = 180_000
ROOM_FOR_DIFFERENCES = 8_000
LISTING_ROWS = 25
DIFFERING_LISTING_ROWS = 200

_MOST_COLUMNS = 12

Keys = tuple[str, ...]
# The rows that one line, or one run of lines, prints side by side.
Block = list[Row]


@dataclass
class Part:
    """The rows of one table. `across` names the keys whose values become columns."""

    declared: Table
    key_names: Keys
    rows: list[Row]
    across: Keys = ()
    blocks: dict[Keys, Block] = field(default_factory=dict)
    production: dict[Keys, dict[str, Cell]] = field(default_factory=dict)
    # The blocks that hold a cell which does not agree, those that differ first.
    flagged: list[Keys] = field(default_factory=list)
    marks: int = 0  # The number of those cells.
    chosen: set[Keys] = field(default_factory=set)

    @property
    def table(self) -> str:
        return self.declared.name

    @property
    def down(self) -> Keys:
        return tuple(name for name in self.key_names if name not in self.across)

    @property
    def block_size(self) -> int:
        """A cell with production's value beneath it takes the room of several."""
        block = next(iter(self.blocks.values()))
        return len(block) * len(block[0].cells) * (4 if self.production else 1) or 1

    def pick(self, names: Keys) -> itemgetter:
        """Takes the values of those keys from a row's, as a tuple."""
        places = [self.key_names.index(name) for name in names]
        if len(places) > 1:
            return itemgetter(*places)
        return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))


def parts_of(outcome: Outcome, disagreeing: Iterable[tuple[str, Row, Cell]]) -> list[Part]:
    """Only what was compared: without R, what production gives. `disagreeing` is worst first."""
    rows = outcome.production_rows
    if outcome.r:
        rows = [*outcome.rows, *(row for row in rows if row.table == UNMATCHED)]
    table_of = attrgetter("table", "key_names")
    parts: dict[tuple[str, Keys], Part] = {}
    for table, run in itertools.groupby(rows, table_of):
        declared = outcome.output.declaration.table(table[0])
        parts.setdefault(table, Part(declared, table[1], [])).rows.extend(run)
    for part in parts.values():
        part.across = _across(part)
        if not part.across:
            part.blocks = {row.key_values: [row] for row in part.rows}
            continue
        line_of = part.pick(part.down)
        for row in part.rows:
            part.blocks.setdefault(line_of(row.key_values), []).append(row)
    for row in [row for row in outcome.production_rows if table_of(row) in parts]:
        given = parts[table_of(row)].production.setdefault(row.key_values, {})
        given.update((cell.statistic, cell) for cell in row.cells)
    for _, row, _ in disagreeing:
        if part_of_row := parts.get(table_of(row)):
            part_of_row.marks += 1
            part_of_row.flagged.append(row.key_values)
    for part in parts.values():
        lines = dict.fromkeys(map(part.pick(part.down), part.flagged))
        part.flagged = [keys for keys in lines if keys in part.blocks]
    return list(parts.values())


def _across(part: Part) -> Keys:
    if part.declared.subject_rows or part.table == UNMATCHED:
        return ()
    for names in [*part.declared.across, ("arm",), ("contrast",)]:
        if set(names) <= set(part.key_names):
            columns = set(map(part.pick(names), (row.key_values for row in part.rows)))
            if len(columns) <= _MOST_COLUMNS:
                return names
    return ()


def choose_blocks(parts: Sequence[Part]) -> None:
    """Short tables are shown whole. Long ones share the room that is left, differences first."""
    room = _fair_share([_wanted(p, LISTING_ROWS) * p.block_size for p in parts], ROOM_FOR_CELLS)
    marks = _fair_share([part.marks for part in parts], ROOM_FOR_DIFFERENCES)
    for part in parts:
        fitting = max(1, room // part.block_size)
        marked = max(1, len(part.flagged) * marks // max(1, part.marks))
        part.chosen = set(
            part.flagged[: min(fitting, marked, _wanted(part, DIFFERING_LISTING_ROWS))]
        )
        flagged = set(part.flagged)
        agreeing = (keys for keys in part.blocks if keys not in flagged)
        count = min(fitting, _wanted(part, LISTING_ROWS)) - len(part.chosen)
        part.chosen.update(itertools.islice(agreeing, max(0, count)))


def _wanted(part: Part, listing_rows: int) -> int:
    return min(len(part.blocks), listing_rows) if part.declared.subject_rows else len(part.blocks)


def _fair_share(sizes: list[int], room: int) -> int:
    """The largest cap on each size that keeps their sum within `room`."""
    whole = room
    for done, size in enumerate(sorted(sizes)):
        if size * (len(sizes) - done) > room:
            return room // (len(sizes) - done)
        room -= size
    return whole
