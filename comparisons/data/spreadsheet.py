"""One sheet of an xlsx workbook, as a grid of texts."""

from __future__ import annotations

import io
import re
import warnings
from collections import Counter
from datetime import date, datetime, time, timedelta
from typing import Any

from comparisons.common.errors import suggestion
from comparisons.data.dataset import ReadOptions, Unreadable
from comparisons.data.layout import HEAD_ROWS, Column, Grid, build_grid, find_header
from comparisons.data.limits import MOST_SHEET_CELLS, check_cells, check_workbook
from comparisons.data.numbers import number_text, shown_number
from comparisons.data.times import clock_text

ZERO_PADDED = re.compile("00+")
# A format's first section, such as 0.00_) or #,##0.0%. Quoted or escaped signs only decorate.
FIXED_DECIMALS = re.compile(r"[#,0]*0(?:\.(0+)#*)?(?: ?(%))?(?:_.|\\.|\"[^\"]*\"| )*(?:;.*)?")
ESCAPED = re.compile("_x(00[01][0-9A-F]|005F)_")  # how a workbook stores control characters


def read_spreadsheet(content: bytes, options: ReadOptions) -> Grid:
    workbook = _load(content, values=False)
    sheet = _choose_sheet(workbook, options.sheet)
    formulas = [cell.coordinate for cell in _filled(sheet) if cell.data_type == "f"]
    if formulas:
        sheet = _load(content, values=True)[sheet.title]
        _require_results(sheet, formulas)
    stored_numbers: set[str] = set()
    rows = _rows(sheet, stored_numbers, options.as_shown)
    at = find_header(rows[: HEAD_ROWS + (options.header_row or 0)], options.header_row)
    _spread_merged_cells(sheet, rows, at)
    body = [Column.of(row[position] for row in rows[at + 1 :]) for position in range(len(rows[at]))]
    grid = build_grid(rows[at], body, at)
    grid.stored_numbers = stored_numbers
    if options.sheet is None and len(workbook.worksheets) > 1:
        grid.notes.append(f"Read sheet `{sheet.title}`. Set `sheet` for another.")
    if any(row.hidden for row in sheet.row_dimensions.values()):
        grid.notes.append("Rows that are hidden or filtered out in the sheet were read too.")
    return grid


def _filled(sheet: Any) -> list[Any]:
    """The cells that hold a value. openpyxl's public ways build every empty cell between them."""
    return [cell for cell in sheet._cells.values() if cell.value is not None]


def _rows(sheet: Any, stored_numbers: set[str], as_shown: bool) -> list[list[str]]:
    """As far as the last row and column that hold a value. Empty rows are one shared list."""
    cells = _filled(sheet)
    height = max((cell.row for cell in cells), default=0)
    width = max((cell.column for cell in cells), default=0)
    check_cells(height, width, MOST_SHEET_CELLS)
    empty = [""] * width
    rows = {number: list(empty) for number in {cell.row for cell in cells}}
    for cell in cells:
        rows[cell.row][cell.column - 1] = _text(cell, stored_numbers, as_shown)
    return [rows.get(number, empty) for number in range(1, height + 1)]


def _load(content: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            check_workbook(content)
            return load_workbook(io.BytesIO(content), data_only=values, keep_links=False)
    except (Unreadable, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise Unreadable(
            f"this is not an xlsx workbook, or it is damaged or has a password ({error}). "
            "Save it again as an Excel Workbook (.xlsx)."
        ) from None


def _choose_sheet(workbook: Any, wanted: str | int | None) -> Any:
    sheets = {sheet.title: sheet for sheet in workbook.worksheets}
    if wanted is None:
        used = [s for s in sheets.values() if _filled(s)]
        shown = [sheet for sheet in used if sheet.sheet_state == "visible"] or used
        shown = [sheet for sheet in shown if _holds_a_table(sheet)] or shown
        if len(shown) == 1:
            return shown[0]
        if not shown:
            raise Unreadable("the workbook is empty.")
        names = ", ".join(f"`{sheet.title}`" for sheet in shown)
        raise Unreadable(f"the workbook has several sheets ({names}). Name one as `sheet`.")
    for title, sheet in sheets.items():
        if title.strip().casefold() == str(wanted).strip().casefold():
            return sheet
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(sheets):
        return workbook.worksheets[int(wanted) - 1]
    raise Unreadable(f"there is no sheet `{wanted}`. {suggestion(str(wanted), sheets)}")


def _holds_a_table(sheet: Any) -> bool:
    """As opposed to a cover page or a few lines of notes."""
    return sum(count > 1 for count in Counter(cell.row for cell in _filled(sheet)).values()) > 1


def _require_results(sheet: Any, formulas: list[str]) -> None:
    """A program that writes a formula stores no result, which would pass for a missing value."""
    for coordinate in formulas:
        if sheet[coordinate].value is None and sheet[coordinate].data_type == "n":
            raise Unreadable(
                f"cell {coordinate} has a formula with no stored result. Open the workbook in a "
                "spreadsheet program and save it."
            )


def _text(cell: Any, stored_numbers: set[str], as_shown: bool) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, (int, float)):
        text = number_text(value)
        if text.isdigit() and ZERO_PADDED.fullmatch(cell.number_format):
            text = text.zfill(len(cell.number_format))  # site 6 shown as 006
            if text.startswith("0"):
                return text
        stated = FIXED_DECIMALS.fullmatch(cell.number_format)
        if stated and (as_shown or not stated[2]):
            text = shown_number(value, len(stated[1] or ""), percent=bool(stated[2]))
        stored_numbers.add(text)
        return text
    shows_clock = "h" in cell.number_format.lower()
    if isinstance(value, datetime) and value.time() == time() and not shows_clock:
        return value.date().isoformat()
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, timedelta):
        return clock_text(value.total_seconds())
    if isinstance(value, (date, time)):
        return str(value)
    return ESCAPED.sub(lambda found: chr(int(found[1], 16)), str(value)).replace("\r\n", "\n")


def _spread_merged_cells(sheet: Any, rows: list[list[str]], header_index: int) -> None:
    """A cell merged downwards holds its value for each of its rows."""
    for area in sheet.merged_cells.ranges:
        if area.min_row > header_index + 1 and area.min_col == area.max_col:
            at = area.min_col - 1
            for index in range(area.min_row, min(area.max_row, len(rows))):
                above = rows[area.min_row - 1][at : at + 1]
                rows[index] = [*rows[index][:at], *above, *rows[index][at + 1 :]]
