"""One sheet of an xlsx workbook, as a grid of texts."""

from __future__ import annotations

import io
import re
import warnings
from datetime import date, datetime, time, timedelta
from typing import Any

from comparisons.common.errors import suggestion
from comparisons.data.dataset import ReadOptions, Unreadable
from comparisons.data.layout import HEAD_ROWS, Column, Grid, build_grid, find_header
from comparisons.data.numbers import number_text

ZERO_PADDED = re.compile("00+")
FIXED_DECIMALS = re.compile(r"(?:#,##)?0\.(0+)")
ESCAPED = re.compile("_x(00[01][0-9A-F]|005F)_")  # how a workbook stores control characters


def read_spreadsheet(content: bytes, options: ReadOptions) -> Grid:
    workbook = _load(content, values=False)
    sheet = _choose_sheet(workbook, options.sheet)
    formulas = [cell.coordinate for row in sheet.rows for cell in row if cell.data_type == "f"]
    if formulas:
        sheet = _load(content, values=True)[sheet.title]
        _require_results(sheet, formulas)
    stored_numbers: set[str] = set()
    rows = [[_text(cell, stored_numbers) for cell in row] for row in sheet.rows]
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


def _load(content: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            return load_workbook(io.BytesIO(content), data_only=values, keep_links=False)
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise Unreadable(
            f"this is not an xlsx workbook, or it is damaged or has a password ({error}). "
            "Save it again as an Excel Workbook (.xlsx)."
        ) from None


def _choose_sheet(workbook: Any, wanted: str | int | None) -> Any:
    sheets = {sheet.title: sheet for sheet in workbook.worksheets}
    if wanted is None:
        used = [s for s in sheets.values() if any(v is not None for r in s.values for v in r)]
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
    return sum(sum(value is not None for value in row) > 1 for row in sheet.values) > 1


def _require_results(sheet: Any, formulas: list[str]) -> None:
    """A program that writes a formula stores no result, which would pass for a missing value."""
    for coordinate in formulas:
        if sheet[coordinate].value is None and sheet[coordinate].data_type == "n":
            raise Unreadable(
                f"cell {coordinate} has a formula with no stored result. Open the workbook in a "
                "spreadsheet program and save it."
            )


def _text(cell: Any, stored_numbers: set[str]) -> str:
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
        decimals = FIXED_DECIMALS.fullmatch(cell.number_format)
        if decimals and float(shown := f"{value:.{len(decimals[1])}f}") == value:
            text = shown  # 14.0 states a precision that 14 does not
        stored_numbers.add(text)
        return text
    if isinstance(value, datetime) and value.time() == time() and "h" not in cell.number_format:
        return value.date().isoformat()
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, (date, time, timedelta)):
        return str(value)
    return ESCAPED.sub(lambda found: chr(int(found[1], 16)), str(value)).replace("\r\n", "\n")


def _spread_merged_cells(sheet: Any, rows: list[list[str]], header_index: int) -> None:
    """A cell merged downwards holds its value for each of its rows."""
    for area in sheet.merged_cells.ranges:
        if area.min_row > header_index + 1 and area.min_col == area.max_col:
            for row in rows[area.min_row : area.max_row]:
                row[area.min_col - 1] = rows[area.min_row - 1][area.min_col - 1]
