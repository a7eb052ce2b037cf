"""A delivered table after reading: what was printed, and the labels that each cell stands under."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Literal

Role = Literal["heading", "label", "value"]
Labels = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Cell:
    """One printed cell that is not blank. Cells compare and hash by identity.

    `text` has single spaces, wrapped lines joined, and no superscript footnote marks; those are in
    `marks`. Marks typed on the line, such as `[1]` or `*`, stay in the text and in the paths.
    A heading's `column_path` ends with its own text, and so does a label's `row_path`.
    """

    text: str
    role: Role
    page: int  # from 1, within the file
    column: int  # from 0, within the block; label columns count
    span: int = 1
    indent: int = 0  # a label's depth of indentation: 0, 1, 2 ...
    marks: tuple[str, ...] = ()
    row_path: Labels = ()  # outermost first: by-lines, sections, label columns
    column_path: Labels = ()  # outermost first


@dataclass(frozen=True, eq=False)
class Row:
    """The cells of one row, left to right. A section's row has a label and no values."""

    cells: tuple[Cell, ...]
    page: int
    path: Labels = ()  # the row_path of its values
    gap_before: bool = False  # a blank line or a rule stands above it

    @property
    def values(self) -> tuple[Cell, ...]:
        return tuple(cell for cell in self.cells if cell.role == "value")


@dataclass(frozen=True, eq=False)
class Block:
    """Rows under one set of column headings, joined across pages that repeat those headings."""

    width: int  # the number of columns
    label_columns: int  # how many of them, from the left, hold row labels
    headings: tuple[Row, ...]
    body: tuple[Row, ...]
    bylines: tuple[str, ...] = ()  # such as "Parameter: Weight"; they start every row_path

    def column_path(self, column: int) -> Labels:
        """The headings over a column, outermost first: the labels of a blank cell."""
        return tuple(
            cell.text
            for row in self.headings
            for cell in row.cells
            if cell.column <= column < cell.column + cell.span
        )


@dataclass(frozen=True, eq=False)
class Table:
    """All that stands under one title. Stacked parts and pages of further columns are blocks."""

    file: Path
    number: str  # "14-2.01" from the title; without one, the file's name less its extension
    titles: tuple[str, ...]
    blocks: tuple[Block, ...]
    footnotes: tuple[str, ...] = ()

    def rows(self) -> Iterator[Row]:
        for block in self.blocks:
            yield from block.headings
            yield from block.body

    def cells(self, *roles: Role) -> Iterator[Cell]:
        """The cells in reading order; only those of the given roles, if any are given."""
        for row in self.rows():
            yield from (cell for cell in row.cells if not roles or cell.role in roles)


@dataclass(frozen=True)
class Omission:
    """Something that was delivered but is in no table, so that a report can say so."""

    file: Path
    kind: Literal["file", "page", "figure", "text", "illegible"]  # the last may be a table
    detail: str  # a phrase that can follow the file's name and page
    page: int | None = None

    def __str__(self) -> str:
        return f"{self.file}{f', page {self.page}' if self.page else ''}: {self.detail}"


@dataclass(frozen=True)
class Delivery:
    tables: tuple[Table, ...]
    omissions: tuple[Omission, ...] = ()
