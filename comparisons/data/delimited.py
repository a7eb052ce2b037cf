"""CSV, TSV and their relatives, as a grid of texts."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import Iterator

import numpy as np
import pandas as pd

from comparisons.data.dataset import ReadOptions, Unreadable
from comparisons.data.encoding import decode
from comparisons.data.layout import HEAD_ROWS, Column, Grid, build_grid, find_header, tidy

DELIMITERS = ",\t;|"
EXCEL_HINT = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.I)


def read_delimited(content: bytes, options: ReadOptions) -> Grid:
    notes: list[str] = []
    text = decode(content, options.encoding, notes)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise Unreadable(
            f"line {line} holds a zero byte, which is not text. Remove it, check the file's "
            "extension, or set `encoding`."
        )
    if "\r" in text:
        text = re.sub("\r+\n|\r", "\n", text)
    hint = EXCEL_HINT.match(text)
    if hint:
        text = text[hint.end() - 1 :]
    delimiter = options.delimiter or (hint[1] if hint else _find_delimiter(text))
    head = list(islice(_rows(text, delimiter), HEAD_ROWS + (options.header_row or 0)))
    at = find_header(head, options.header_row)
    text, na_is_missing = _settle_na(text, delimiter)
    body = _parse_regular(text, delimiter, head[: at + 1])
    grid = build_grid(head[at], body or _parse_by_row(text, delimiter, at), at)
    grid.notes[:0] = notes
    grid.delimiter, grid.na_is_missing = delimiter, na_is_missing
    return grid


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer("[^\n]*\n|[^\n]+", text))


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise Unreadable(f"line {reader.line_num}: {error}. Look for an unclosed quote.") from None


def _find_delimiter(text: str) -> str:
    """The one that gives most rows the same number of cells, and then the most cells."""

    def regularity(delimiter: str) -> tuple[int, int]:
        try:
            widths = Counter(len(row) for row in islice(_rows(text, delimiter), HEAD_ROWS))
        except Unreadable:
            return 0, 0
        return max(((rows, cells) for cells, rows in widths.items() if cells > 1), default=(0, 0))

    return max(DELIMITERS, key=regularity)


def _settle_na(text: str, delimiter: str) -> tuple[str, bool | None]:
    """R's write.csv quotes all text, so there a bare NA is missing and a quoted one is text."""
    bare = "NA(?<![^{0}\n]NA)(?![^{0}\n])".format(re.escape(delimiter))
    if not text.startswith('"') or not re.search(bare, text):
        return text, None
    if '"NA"' not in text:
        return text, True
    return re.sub(f'("[^"]*")|{bare}', lambda found: found[1] or "", text), False


def _parse_regular(text: str, delimiter: str, top: list[list[str]]) -> list[Column] | None:
    """The quick way, for a file in which every row has the header's number of cells."""
    width = len(top[-1])
    *skipped, body = text.split("\n", len(top))
    if len(skipped) < len(top) or any("\n" in cell for row in top for cell in row):
        return None
    if not delimiter.isascii() or width == 1:
        return None
    try:
        frame = pd.read_csv(
            io.BytesIO(body.encode()),
            sep=delimiter,
            header=None,
            dtype="category",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError):
        return None
    # pandas pads a short row in silence, and an unclosed quote swallows lines: count both.
    if frame.shape != (body.count("\n") + (not body.endswith("\n")), width):
        return None
    columns = [Column(c.cat.categories.tolist(), c.cat.codes.to_numpy()) for _, c in frame.items()]
    quoted = sum(_occurrences(column, delimiter) for column in columns) if '"' in body else 0
    if body.count(delimiter) != quoted + len(frame) * (width - 1):
        return None
    return [Column([tidy(cell) for cell in column.texts], column.codes) for column in columns]


def _occurrences(column: Column, delimiter: str) -> int:
    return int(np.array([text.count(delimiter) for text in column.texts])[column.codes].sum())


def _parse_by_row(text: str, delimiter: str, header_index: int) -> list[Column]:
    """The slow way, which allows empty lines and says which row is broken."""
    header, *rows = islice(_rows(text, delimiter), header_index, None)
    named = max(position for position, name in enumerate(header, 1) if tidy(name))
    for number, row in enumerate(rows, header_index + 2):
        if any("\n" in cell for cell in row):
            _check_quotes(text, delimiter, number, row, named)
        short, long = len(row) < named, any(map(tidy, row[len(header) :]))
        if long or (short and any(map(tidy, row))):
            raise Unreadable(
                f"row {number} (`{delimiter.join(row)[:40]}`) has {len(row)} cells, but row "
                f"{header_index + 1} names {named} columns. Correct or delete the row, put quotes "
                f"around text that holds {delimiter!r}, or set `delimiter` or `header_row`."
            )
    return [Column.of(r[at] if at < len(r) else "" for r in rows) for at in range(len(header))]


def _check_quotes(text: str, delimiter: str, number: int, row: list[str], width: int) -> None:
    """A cell may span lines, but not lines that are whole records."""
    later_lines = [line for cell in row for line in cell.split("\n")[1:]]
    swallowed = width > 2 and any(line.count(delimiter) >= width - 1 for line in later_lines)
    if swallowed or (row[-1].endswith("\n") and text.endswith(row[-1])):
        raise Unreadable(f"row {number} opens a quote and does not close it. Close or remove it.")
