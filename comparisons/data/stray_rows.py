"""Rows that people put above or below the data, which would be counted as records."""

from __future__ import annotations

import re

import numpy as np

from comparisons.data.dataset import ReadOptions, Unreadable
from comparisons.data.inference import MARKERS, SAS_MISSING
from comparisons.data.layout import Column, Grid
from comparisons.data.numbers import is_number

FOOTER = re.compile(r"(grand |sub)?totals?\b|(source|notes?|generated|exported)\b|#", re.I)
VARIABLE_NAME = re.compile(r"[A-Z_][A-Z0-9_]{2,31}|[a-z_][a-z0-9_]{2,31}")


def refuse_stray_rows(grid: Grid, options: ReadOptions) -> None:
    if len(grid.row_numbers) < 3 or len(grid.columns) < 2:
        return
    declared = options.declared_types(list(grid.columns))
    markers = {"", *MARKERS, *SAS_MISSING, *(options.missing or [])}
    _refuse_second_header(grid, [n for n in grid.columns if n not in declared], markers)
    if next(iter(grid.columns)) not in declared:
        _refuse_footer(grid)


def _numeric(text: str) -> bool:
    return is_number(text, ".") or is_number(text, ",")


def _refuse_second_header(grid: Grid, names: list[str], markers: set[str]) -> None:
    """Units or labels: a first row with no number, over columns that hold nothing else."""
    if any(_numeric(column.cell(0)) for column in grid.columns.values()):
        return
    headed = [name for name in names if _heads_numbers(grid.columns[name], markers)]
    unnamed = any(not c.cell(0) and c.filled()[1:].all() for c in grid.columns.values())
    tops = [column.cell(0) for column in grid.columns.values()]
    unique = all(column.holds(column.cell(0)).sum() == 1 for column in grid.columns.values())
    named = unique and all(map(VARIABLE_NAME.fullmatch, tops))
    if len(headed) > 1 or (headed and (unnamed or named)):
        row, name = grid.row_numbers[0], headed[0]
        raise Unreadable(
            f"row {row} looks like units or labels, not a record: it has "
            f"`{grid.columns[name].cell(0)}` above the numbers of {name}. Delete it, or set "
            f"`header_row: {row}` if it holds the column names."
        )


def _heads_numbers(column: Column, markers: set[str]) -> bool:
    top = column.cell(0)
    if top in markers or top[0] in "<>" or column.holds(top).sum() > 1:
        return False
    below = [text for text in column.texts if text != top and text not in markers]
    return bool(below) and all(map(_numeric, below))


def _refuse_footer(grid: Grid) -> None:
    """A total or a footnote: a last row that lacks what every other row has."""
    first, *others = grid.columns.values()
    if not any(not column.cell(-1) and column.filled()[:-1].all() for column in others):
        return
    gaps = np.diff(grid.row_numbers) > 1
    text, alone = first.cell(-1), not any(column.cell(-1) for column in others)
    named_so = FOOTER.match(text) and first.holds(text).sum() == 1
    if named_so or (alone and gaps[-1] and not gaps.all()):
        raise Unreadable(
            f"row {grid.row_numbers[-1]} (`{text}`) looks like a total or a footnote, not a "
            f"record. Delete it, or set `types: {{{next(iter(grid.columns))}: text}}` to keep it."
        )
