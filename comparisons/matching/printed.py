"""The numbers that a delivered table prints, each with the labels of its row and column."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Callable, Iterator, NamedTuple, Sequence

from comparisons.delivered.model import Block, Cell, Row, Table
from comparisons.labels.statistics import CAPITAL_N, LIMITS, accompanies, read_statistics
from comparisons.labels.words import GROUP_SIZE, plain, words_of
from comparisons.production.printed import Printed, numbers_in

# The name that the number in `Placebo (N=86)` has among statistics.
SIZE = "N="
_BEFORE_NUMBERS = re.compile(r"\s*[=:]\s*|\s*(?=[<>])|\s+(?=[-(]*\d*\.\d)")
_LONGEST_NAME = 80
_BLANK = re.compile(r"[-\s()\[\]]*")
_CONTRAST = re.compile(r"\b(vs|versus|minus)\b| - ", re.IGNORECASE)


class Source(IntEnum):
    """Where a label comes from. A cell's own labels, and its estimate's, must be used."""

    OWN = 0
    STUB = 1  # The heading over a column of row labels.
    ESTIMATE = 2  # The row or column before one that is only an SE or limits.
    TESTED = 3  # The row or column before one that is only a test, which it may be the test of.
    CONTRAST = 4  # An earlier row that may name the contrast of this one.


class Label(NamedTuple):
    text: str
    source: Source = Source.OWN


Path = tuple[Label, ...]
# Whether a heading is that of a column of row labels, or of results. None if it does not say.
HeadsLabels = Callable[[str], bool | None]


@dataclass(frozen=True, eq=False)
class Entry:
    """A printed cell that holds numbers, or neighbours that share one heading."""

    cells: tuple[Cell, ...]
    text: str
    numbers: tuple[Printed, ...]
    row: Path
    column: Path
    line: int  # The place of its row in the table, from 1.
    statistics: tuple[str, ...] = ()  # Where the cell itself says what it holds.
    beside_small_n: bool = False  # N and n are both printed, so N is the size of the group.
    optional: bool = False  # It stands in a sentence, and may be no result at all.

    @cached_property
    def shape(self) -> str:
        """Its punctuation, with `#` for each number."""
        shape = self.text
        for number in self.numbers:
            shape = shape.replace(number.text, "#", 1)
        return re.sub(r"[\s*†‡]", "", shape)

    @property
    def is_not_estimable(self) -> bool:
        """Such as NA, which tables also print where no result belongs."""
        return all(number.number is None for number in self.numbers)

    def labels(self, path: Path) -> list[str]:
        return [label.text for label in path if label.source is Source.OWN]


def entries_of(table: Table, heads_labels: HeadsLabels) -> list[Entry]:
    """Each cell that holds a number, in reading order."""
    entries: list[Entry] = []
    line = 0
    for block in table.blocks:
        entries += _BlockReader(block, heads_labels).entries(line)
        line += len(block.body)
    for footnote in table.footnotes:
        entries += _in_sentence(None, footnote, (), line + 1)
    return [entry for entry in entries if entry.numbers]


def without_size(label: str) -> str:
    return GROUP_SIZE.sub(" ", label).strip(" ,")


def _own(labels: Sequence[str]) -> Path:
    return tuple(Label(text) for text in map(without_size, labels) if words_of(text))


def _sizes(cell: Cell | None, text: str, row: Path, column: Path, line: int) -> Iterator[Entry]:
    for found in GROUP_SIZE.finditer(text):
        numbers = tuple(numbers_in(found[1].replace(",", "")) or ())
        # In the body, a small n counts those who were analysed.
        name = CAPITAL_N if cell and cell.role != "heading" and "n" in found[0] else SIZE
        yield Entry((cell,) if cell else (), found[1], numbers, row, column, line, (name,))


def _in_sentence(cell: Cell | None, text: str, above: Path, line: int) -> Iterator[Entry]:
    """`Root MSE = 1.30`, in a row with no other cell or in a footnote."""
    for gap in _BEFORE_NUMBERS.finditer(text[:_LONGEST_NAME]):
        name, rest = text[: gap.start()], text[gap.end() :].removesuffix(".")
        if words_of(name) and (numbers := numbers_in(rest)):
            # `Cohort: 2` and `Age < 65` are headings, and count only if they name a result.
            is_result = cell and (read_statistics(name) or "=" in gap[0] and "." in rest)
            cells, row = (cell,) if cell else (), (*above, Label(name))
            yield Entry(cells, rest, tuple(numbers), row, (), line, optional=not is_result)
            return


def _has_both_ns(labels: Sequence[str]) -> bool:
    named = [own.statistics for own in map(read_statistics, labels) if own]
    return (CAPITAL_N,) in named and any("n" in own for own in named)


def _is_size(labels: Sequence[str]) -> bool:
    named = read_statistics(labels[-1]) if labels else None
    return named is not None and named.statistics == ("population_size",)


def _needs_neighbour(path: Path) -> Source | None:
    named = read_statistics(path[-1].text) if path else None
    if not (named and all(map(accompanies, named.statistics))):
        return None
    return Source.ESTIMATE if {"se", *LIMITS} & set(named.statistics) else Source.TESTED


def _with_neighbours(paths: Sequence[Path], gaps: Sequence[bool]) -> Iterator[Path]:
    """Each path, after the labels of the earlier rows or columns that it may depend on."""
    neighbour: Path = ()
    contrast: Path = ()
    for path, gap in zip(paths, gaps):
        borrowed: list[Label] = []
        if path and _CONTRAST.search(plain(path[-1].text)) and not read_statistics(path[-1].text):
            contrast = path
        elif gap or contrast[:-1] != path[:-1]:
            contrast = ()
        borrowed += (
            [Label(contrast[-1].text, Source.CONTRAST)] if contrast not in ((), path) else []
        )
        if not (source := _needs_neighbour(path)):
            neighbour = path
        elif neighbour and neighbour[:-1] == path[:-1] and neighbour != contrast:
            borrowed.append(Label(neighbour[-1].text, source))
        yield (*path[:-1], *borrowed, *path[-1:])


class _BlockReader:
    """Layout cannot always tell a label from a result: Week `2` is one, and N `86` the other."""

    def __init__(self, block: Block, heads_labels: HeadsLabels) -> None:
        self.block = block
        headings = [_own(block.column_path(column)) for column in range(block.width)]
        self.stubs = [" ".join(label.text for label in path) for path in headings]
        self.label_columns = {c for c in range(block.width) if self._holds_labels(c, heads_labels)}
        paths = [() if c in self.label_columns else path for c, path in enumerate(headings)]
        self.columns = list(_with_neighbours(paths, [False] * block.width))
        self.has_both_ns = _has_both_ns([path[-1].text for path in headings if path])
        sections: dict[tuple[str, ...], list[str]] = {}
        for row in [row for row in block.body if row.path]:
            sections.setdefault(row.path[:-1], []).append(row.path[-1])
        self.with_both_ns = {path for path, labels in sections.items() if _has_both_ns(labels)}

    def _holds_labels(self, column: int, heads_labels: HeadsLabels) -> bool:
        heading = self.stubs[column]
        said = heads_labels(heading) if heading else None
        cells = [cell for row in self.block.body for cell in row.cells if cell.column == column]
        if column >= self.block.label_columns or any(cell.role == "value" for cell in cells):
            return bool(said)
        texts = [cell.text for cell in cells]
        return not (column and said is False and any(re.search(r"\d", text) for text in texts))

    def entries(self, line: int) -> Iterator[Entry]:
        block = self.block
        for at, byline in enumerate(block.bylines):
            yield from _sizes(None, byline, _own(block.bylines[: at + 1]), (), line)
        for cell in (cell for row in block.headings for cell in row.cells):
            yield from self._of_heading(cell, line)
        paths = _with_neighbours(list(self._row_paths()), [row.gap_before for row in block.body])
        for line, (row, path) in enumerate(zip(block.body, paths), line + 1):
            yield from self._of_row(row, path, line)

    def _of_heading(self, cell: Cell, line: int) -> Iterator[Entry]:
        above, column = _own(self.block.bylines), _own(cell.column_path)
        return _sizes(cell, cell.text, above, column, line)

    def _row_paths(self) -> Iterator[Path]:
        """The reader's paths, less the results in them and with the labels that it missed."""
        last: dict[int, str] = {}
        sizes = {row.path[-1] for row in self.block.body if row.values and _is_size(row.path)}
        for row in self.block.body:
            first = min((cell.column for cell in row.cells), default=0)
            last = {column: text for column, text in last.items() if column < first}
            last.update({cell.column: cell.text for cell in row.cells})
            # A row that is indented under `Participants in population` is no size itself.
            path = [*(text for text in row.path[:-1] if text not in sizes), *row.path[-1:]]
            later = []
            for column, text in sorted(last.items()):
                is_label = column in self.label_columns
                if column >= self.block.label_columns and is_label:
                    later.append(text)
                elif column < self.block.label_columns and not is_label and text in path:
                    path.remove(text)
            stubs = {t: self.stubs[c] for c, t in last.items() if c in self.label_columns}
            yield tuple(
                label
                for text in [*path, *later]
                for own in _own([text])
                for label in (Label(stubs.get(text, ""), Source.STUB), own)
                if label.text
            )

    def _of_row(self, row: Row, path: Path, line: int) -> Iterator[Entry]:
        values = [cell for cell in row.cells if cell.column not in self.label_columns]
        for cell in [cell for cell in row.cells if cell not in values]:
            yield from _sizes(cell, cell.text, _own(cell.row_path or (cell.text,)), (), line)
            if not values:
                yield from _in_sentence(cell, without_size(cell.text), path[:-1], line)
        for cells in self._sharing_headings(values):
            text, column = " ".join(cell.text for cell in cells), self.columns[cells[0].column]
            if GROUP_SIZE.fullmatch(text):
                yield from _sizes(cells[0], text, path, column, line)
            elif not _BLANK.fullmatch(text):
                both = self.has_both_ns or row.path[:-1] in self.with_both_ns
                yield Entry(cells, text, _numbers(text), path, column, line, (), both)

    def _sharing_headings(self, cells: Sequence[Cell]) -> Iterator[tuple[Cell, ...]]:
        """`69` and `(80.2)` in two columns under one `n (%)` are read as one cell."""
        groups: dict[object, list[Cell]] = {}
        for cell in cells:
            groups.setdefault(self._heading_over(cell.column) or cell, []).append(cell)
        return map(tuple, groups.values())

    def _heading_over(self, column: int) -> Cell | None:
        for row in reversed(self.block.headings):
            for cell in row.cells:
                if cell.column <= column < cell.column + cell.span:
                    return cell
        return None


def _numbers(text: str) -> tuple[Printed, ...]:
    """A number among words is still a printed number, and must be accounted for."""
    found = numbers_in(text) or numbers_in(re.sub(r"\[[a-m]\]|\([a-m]\)", "", text))
    if found is None:
        found = [Printed(number, None, unreadable=True) for number in re.findall(r"\d[\d.]*", text)]
    return tuple(found)
