"""Find the table in a sheet or text file, among title rows, empty rows and empty columns."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Iterable, Sequence

import numpy as np
import pandas as pd

from comparisons.common.text import as_seen
from comparisons.data.dataset import Unreadable, check_names

HEAD_ROWS = 60


@dataclass
class Column:
    """Cells as their distinct texts and one code a row, so that each text is parsed once."""

    texts: list[str]
    codes: np.ndarray

    @classmethod
    def of(cls, cells: Iterable[str]) -> Column:
        codes, texts = pd.factorize(np.array(list(cells), dtype=object))
        return cls([tidy(text) for text in texts], codes)

    def take(self, rows: np.ndarray) -> Column:
        codes, used = pd.factorize(self.codes[rows])
        return Column([self.texts[code] for code in used], codes)

    def filled(self) -> np.ndarray:
        return np.array([text != "" for text in self.texts], dtype=bool)[self.codes]

    def holds(self, text: str) -> np.ndarray:
        return np.array([own == text for own in self.texts], dtype=bool)[self.codes]

    def cell(self, row: int) -> str:
        return self.texts[self.codes[row]]


@dataclass
class Grid:
    """A table as written, before its columns have types."""

    columns: dict[str, Column]
    row_numbers: np.ndarray  # as an editor or spreadsheet shows them
    notes: list[str] = field(default_factory=list)
    delimiter: str | None = None
    stored_numbers: set[str] = field(default_factory=set)  # a sheet's numeric cells, as text
    na_is_missing: bool | None = None  # known when quotes tell R's NA from the text "NA"

    def place(self, name: str, text: str) -> str:
        return f"row {self.row_numbers[self.columns[name].holds(text).argmax()]}, column {name}"


def tidy(text: str) -> str:
    """Without padding, and with one spelling for what looks the same on screen."""
    return as_seen(text).strip()


def find_header(head: Sequence[Sequence[str]], header_row: int | None) -> int:
    """The index of the first row that is as wide as the table and mostly filled."""
    filled = [sum(1 for cell in row if tidy(cell)) for row in head]
    if not any(filled):
        raise Unreadable("the file is empty. It needs a row of column names, then the data.")
    if header_row is not None:
        if header_row > len(head) or not filled[header_row - 1]:
            raise Unreadable(f"`header_row` is {header_row}, but that row is empty.")
        return header_row - 1
    widths = Counter(len(row) for row, count in zip(head, filled) if count > 1)
    width = widths.most_common(1)[0][0] if widths else 1
    for index, row in enumerate(head):
        ends_a_title = index + 2 < len(head) and not filled[index + 1]
        if ends_a_title and filled[index] < max(filled) - 1:
            continue
        if filled[index] > max(filled) / 2 and len(row) >= width - 1:
            return index
        if filled[index] == 1 and max(filled) == 2 and len(row) == 2 and not tidy(row[0]):
            return index  # one column beside row names
    return filled.index(max(filled))


def build_grid(header: Sequence[str], body: list[Column], header_index: int) -> Grid:
    """The table under a header. `body` has one entry for each row below it, empty or not."""
    names = [tidy(name) for name in header] + [""] * (len(body) - len(header))
    row_numbers = np.arange(len(body[0].codes)) + header_index + 2
    grid = Grid({}, row_numbers)
    if header_index:
        grid.notes.append(f"Column names were taken from row {header_index + 1}.")
    _name_columns(grid, names, body, header_index + 1)
    keep = _data_rows(grid)
    if not keep.all():
        grid.columns = {name: column.take(keep) for name, column in grid.columns.items()}
        grid.row_numbers = row_numbers[keep]
    return grid


def _name_columns(grid: Grid, names: list[str], body: list[Column], header_row: int) -> None:
    used = [(n, c, at) for at, (n, c) in enumerate(zip(names, body), 1) if n or any(c.texts)]
    if not used[0][0]:  # R and pandas write row names under an empty header
        used[0] = ("ROWNAME", *used[0][1:])
        grid.notes.append("The first column has no name and is called ROWNAME.")
    for name, column, position in used:
        if not name:
            row = int(column.filled().argmax())
            raise Unreadable(
                f"row {grid.row_numbers[row]} has `{column.cell(row)}` in column {position}, which "
                f"has no name in row {header_row}. Name the column, or set `header_row`."
            )
    check_names([name for name, _, _ in used])
    grid.columns = {name: column for name, column, _ in used}


def _data_rows(grid: Grid) -> np.ndarray:
    """Rows that are neither empty nor a repeat of the header."""
    filled = sum(column.filled().astype(np.int32) for column in grid.columns.values())
    keep = np.asarray(filled) > 0
    if len(grid.columns) > 1 and all(name in c.texts for name, c in grid.columns.items()):
        repeats = np.all([column.holds(name) for name, column in grid.columns.items()], axis=0)
        if repeats.any():
            grid.notes.append(f"Left out {repeats.sum()} rows that repeat the column names.")
        keep &= ~repeats
    return keep
