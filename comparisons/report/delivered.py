"""Delivered tables in the reports: each as it was printed, with a mark on every number."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Callable, Iterator, Sequence

from comparisons.agreement.outcome import AGREE, DIFFER, EXPLAINED
from comparisons.delivered.model import Block, Cell, Row
from comparisons.matching.checked import UNCHECKED, CheckedTable, Number
from comparisons.report.values import brief, counted
from pyimpl.errors import first_few

LINES_SHOWN = 8


def table_tally(tables: Sequence[CheckedTable]) -> str:
    """The sentence that says how much was checked, or nothing if no table was delivered."""
    counts = sum((Counter(table.counts) for table in tables), Counter[str]())
    passed_over = sum(table.passed_over.total() for table in tables)
    parts = [f"{counts[name]:,} {name}" for name in (AGREE, EXPLAINED, DIFFER) if counts[name]]
    parts += [f"{passed_over:,} passed over by the plan"] * bool(passed_over)
    parts += [f"{left:,} unchecked"] if (left := counts[UNCHECKED] - passed_over) else []
    lacking = sum(len(table.differences) for table in tables)
    parts += [f"{counted(lacking, 'result')} lacking or out of order"] * bool(lacking)
    return (
        f"{counts.total() - counts[UNCHECKED]:,} of {counts.total():,} printed numbers checked, in "
        f"{counted(len(tables), 'table')}: {', '.join(parts) or 'none'}."
    ) * bool(tables)


def match_tally(tables: Sequence[CheckedTable]) -> str:
    """What `check` can say, which compares nothing."""
    numbers = [number for table in tables for number in table.numbers]
    matched = sum(number.compared is not None for number in numbers)
    return f"\n{matched:,} of {len(numbers):,} printed numbers match a result by their labels."


def name_of(checked: CheckedTable) -> str:
    table = checked.table
    is_numbered = table.number != table.file.stem
    return f"{table.file.name}, table {table.number}" if is_numbered else table.file.name


def unchecked_lines(checked: CheckedTable) -> list[str]:
    """Why numbers are unchecked, the commonest reason first."""
    reasons = sorted(checked.open_reasons.items(), key=lambda reason: -len(reason[1]))
    return [
        f"{counted(len(numbers), 'number')}, as at `{numbers[0].where}`. {why}"
        for why, numbers in reasons
    ]


def difference_lines(checked: CheckedTable) -> list[str]:
    differing = [number for number in checked.numbers if number.status == DIFFER]
    lines = [f"`{n.where}`: {n.text} is printed, and ours is {_ours(n)}." for n in differing]
    return [*lines, *checked.differences]


def terminal_lines(tables: Sequence[CheckedTable], left_out: Sequence[str]) -> Iterator[str]:
    """What keeps each table from passing. Its outputs have already shown their differences."""
    for checked in tables:
        if lines := unchecked_lines(checked):
            yield f"\n{name_of(checked)}: unchecked"
            yield from (f"  {line}" for line in lines[:LINES_SHOWN])
            if lines[LINES_SHOWN:]:
                yield f"  And {len(lines) - LINES_SHOWN} more reasons, which report.html lists."
    if left_out:
        yield "\nDelivered, but not checked:"
        yield from (f"  {text}" for text in left_out[:LINES_SHOWN])
        if left_out[LINES_SHOWN:]:
            yield f"  And {len(left_out) - LINES_SHOWN} more, which report.html lists."


def _ours(number: Number) -> str:
    if number.compared and isinstance(number.ours, float):
        return brief(number.ours * number.compared.scale, 7)
    return "absent" if number.ours is None else str(number.ours)


@dataclass
class Piece:
    """A run of a cell's text. One that is a number has a status, and says what it was taken for."""

    text: str
    status: str = ""
    tip: str = ""
    ours: str = ""  # Only where it does not agree.


@dataclass
class ShownCell:
    pieces: list[Piece] = field(default_factory=list)
    span: int = 1
    indent: int = 0
    is_label: bool = False


@dataclass
class ShownTable:
    """A table for the page. One that may hold subjects' records can be `withheld`."""

    checked: CheckedTable
    anchor: str
    withheld: bool
    mask: Callable[[str], str]

    def __post_init__(self) -> None:
        self.name = self.mask(name_of(self.checked))
        self._numbers: dict[Cell, list[Number]] = {}
        for number in self.checked.numbers:
            for cell in number.cells:
                self._numbers.setdefault(cell, []).append(number)

    def _shown(self, texts: Sequence[str]) -> list[str]:
        return [] if self.withheld else [self.mask(text) for text in texts]

    @property
    def titles(self) -> list[str]:
        return self._shown(self.checked.table.titles)

    @property
    def footnotes(self) -> list[str]:
        return self._shown(self.checked.table.footnotes)

    @property
    def differences(self) -> list[str]:
        return self._shown(difference_lines(self.checked))

    @property
    def unchecked(self) -> list[str]:
        return self._shown(unchecked_lines(self.checked))

    @property
    def passed_over(self) -> list[str]:
        printed, lacking = self.checked.passed_over.items(), self.checked.lacks_by_plan.items()
        lines = [f"The plan passes over {counted(n, 'number')}: {why}" for why, n in printed]
        lines += [f"The plan lets it lack {counted(n, 'result')}: {why}" for why, n in lacking]
        return [self.mask(line) for line in lines]

    @property
    def inexact(self) -> list[str]:
        matches = self.checked.inexact.items()
        return self._shown([f"`{label}` as {first_few(ours)}" for label, ours in matches])

    @property
    def blocks(self) -> Sequence[Block]:
        return () if self.withheld else self.checked.table.blocks

    def cells(self, row: Row, block: Block) -> Iterator[ShownCell]:
        """With a blank for each column that the row leaves empty."""
        column, placed = 0, set[int]()
        for cell in row.cells:
            yield from (ShownCell() for _ in range(column, cell.column))
            pieces = list(self._pieces(cell, placed))
            yield ShownCell(pieces, cell.span, cell.indent, cell.role == "label")
            column = cell.column + cell.span
        yield from (ShownCell() for _ in range(column, block.width))

    def _pieces(self, cell: Cell, placed: set[int]) -> Iterator[Piece]:
        rest = cell.text
        for number in [own for own in self._numbers.get(cell, ()) if id(own) not in placed]:
            start = _find(number.text, rest, from_end=cell.role != "value")
            if start >= 0:
                placed.add(id(number))
                yield Piece(self.mask(rest[:start]))
                yield self._marked(number, rest[start : start + len(number.text)])
                rest = rest[start + len(number.text) :]
        yield Piece(self.mask(rest))

    def _marked(self, number: Number, text: str) -> Piece:
        if number.status == UNCHECKED or not number.compared:
            return Piece(text, UNCHECKED, self.mask(number.passed_over or number.why))
        ours = _ours(number)
        tip = f"{number.compared.statistic} = {ours}"
        return Piece(text, number.status, tip, "" if number.status == AGREE else ours)


def _find(number: str, text: str, from_end: bool) -> int:
    """Where a number stands in its cell. In `Drug 8 (N=8)` it is the last."""
    text = text.translate(str.maketrans("\u2212\u2013\u2014", "---"))
    for spelling in (number, number.lstrip("<>=")):
        if (at := text.rfind(spelling) if from_end else text.find(spelling)) >= 0:
            return max(at - len(number) + len(spelling) + number.startswith(("<=", ">=")), 0)
    return -1


def shown_tables(
    tables: Sequence[CheckedTable],
    is_shown: Callable[[CheckedTable], bool],
    mask: Callable[[str], str],
) -> list[ShownTable]:
    """Those that do not pass come first."""
    order = (DIFFER, UNCHECKED, EXPLAINED, AGREE)
    ordered = sorted(tables, key=lambda checked: order.index(checked.verdict))
    return [
        ShownTable(checked, f"delivered-{place}", not is_shown(checked), mask)
        for place, checked in enumerate(ordered, 1)
    ]
