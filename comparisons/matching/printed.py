"""The numbers that a delivered table prints, each with the labels of its row and column."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import IntEnum
from typing import Callable, Iterator, NamedTuple, Sequence

from comparisons.delivered.model import Block, Cell, Row, Table
from comparisons.labels.statistics import CAPITAL_N, accompanies, read_statistics
from comparisons.labels.words import GROUP_SIZE, plain, words_of
from comparisons.production.printed import Printed, numbers_in

# The name that the number in `Placebo (N=86)` has among statistics.
SIZE = "N="
_SENTENCE = re.compile(r"([A-Za-z][^=:]{0,60}?)\s*([=:])\s*([-<>(.\d][^=]*)")
_BLANK = re.compile(r"[-\s()\[\]]*")
_CONTRAST = re.compile(r"\b(vs|versus|minus)\b| - ", re.IGNORECASE)


class Source(IntEnum):
    """Where a label comes from. Only a cell's own labels must be used."""

    OWN = 0
    STUB = 1  # The heading over a column of row labels.
    NEIGHBOUR = 2  # The row or column before one that is only an SE, limits or a p-value.
    CONTRAST = 3  # An earlier row that may name the contrast of this one.


class Label(NamedTuple):
    text: str
    source: Source = Source.OWN


Path = tuple[Label, ...]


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
    beside_small_n: bool = False  # Its block prints both N and n.
    optional: bool = False  # It stands in a footnote, where most numbers are not results.

    @property
    def is_not_estimable(self) -> bool:
        """Such as NA, which tables also print where no result belongs."""
        return all(number.number is None for number in self.numbers)

    def labels(self, path: Path) -> list[str]:
        return [label.text for label in path if label.source is Source.OWN]


def entries_of(table: Table, names_key: Callable[[str], bool]) -> list[Entry]:
    """In reading order. `names_key` says whether a heading is that of a column of row labels."""
    entries: list[Entry] = []
    line = 0
    for block in table.blocks:
        entries += _BlockReader(block, names_key).entries(line)
        line += len(block.body)
    for footnote in table.footnotes:
        if found := _SENTENCE.fullmatch(footnote):
            numbers, row = tuple(numbers_in(found[3]) or ()), (Label(found[1]),)
            entries += [Entry((), found[3], numbers, row, (), line + 1, optional=True)]
    return [entry for entry in entries if entry.numbers]


def without_size(label: str) -> str:
    return GROUP_SIZE.sub(" ", label).strip(" ,")


def _own(labels: Sequence[str]) -> Path:
    return tuple(Label(text) for text in map(without_size, labels) if words_of(text))


def _sizes(cell: Cell | None, text: str, row: Path, column: Path, line: int) -> Iterator[Entry]:
    for found in GROUP_SIZE.finditer(text):
        numbers = tuple(numbers_in(found[1].replace(",", "")) or ())
        yield Entry((cell,) if cell else (), found[1], numbers, row, column, line, (SIZE,))


def _only_accompanies(path: Path) -> bool:
    named = read_statistics(path[-1].text) if path else None
    return bool(named and all(map(accompanies, named.statistics)))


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
        if not _only_accompanies(path):
            neighbour = path
        elif neighbour and neighbour[:-1] == path[:-1] and neighbour != contrast:
            borrowed.append(Label(neighbour[-1].text, Source.NEIGHBOUR))
        yield (*path[:-1], *borrowed, *path[-1:])


class _BlockReader:
    """Layout cannot always tell a label from a result: Week `2` is one, and N `86` the other."""

    def __init__(self, block: Block, names_key: Callable[[str], bool]) -> None:
        self.block = block
        headings = [_own(block.column_path(column)) for column in range(block.width)]
        self.stubs = [" ".join(label.text for label in path) for path in headings]
        self.label_columns = {c for c in range(block.width) if self._holds_labels(c, names_key)}
        paths = [() if c in self.label_columns else path for c, path in enumerate(headings)]
        self.columns = list(_with_neighbours(paths, [False] * block.width))
        innermost = [path[-1].text for path in headings if path]
        innermost += [row.path[-1] for row in block.body if row.path]
        named = [own.statistics for own in map(read_statistics, set(innermost)) if own]
        self.beside_small_n = (CAPITAL_N,) in named and any("n" in own for own in named)

    def _holds_labels(self, column: int, names_key: Callable[[str], bool]) -> bool:
        heading = self.stubs[column]
        texts = [c.text for row in self.block.body for c in row.cells if c.column == column]
        if column < self.block.label_columns:
            numeric = bool(texts) and all(text.isdigit() for text in texts)
            return not (column and numeric and read_statistics(heading))
        wordy = sum(bool(re.match(r"[A-Za-z]{3}", t)) and not numbers_in(t) for t in texts)
        return 2 * wordy > len(texts) or bool(heading and names_key(heading))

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
        for row in self.block.body:
            first = min((cell.column for cell in row.cells), default=0)
            last = {column: text for column, text in last.items() if column < first}
            last.update({cell.column: cell.text for cell in row.cells})
            path, later = list(row.path), []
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
            found = _SENTENCE.fullmatch(without_size(cell.text))
            if found and not values and (numbers := numbers_in(found[3])):
                own = (Label(found[1]),)
                yield Entry(
                    (cell,), found[3], tuple(numbers), own, (), line, (), False, found[2] == ":"
                )
        for cells in self._sharing_headings(values):
            text, column = " ".join(cell.text for cell in cells), self.columns[cells[0].column]
            if GROUP_SIZE.fullmatch(text):
                yield from _sizes(cells[0], text, path, column, line)
            elif not _BLANK.fullmatch(text):
                numbers, both = _numbers(text), self.beside_small_n
                yield Entry(cells, text, numbers or (), path, column, line, (), both)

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
