"""The sheets of an Excel workbook as pages, with each cell as Excel displays it."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from typing import Any

from comparisons.delivered.formats.number_formats import displayed
from comparisons.delivered.formats.packages import read_member
from comparisons.delivered.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    Box,
    GridRow,
    Item,
    Page,
    Paragraph,
    Unreadable,
    damaged,
    too_large,
)
from comparisons.delivered.patterns import caption

_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')


def read_xlsx(package: zipfile.ZipFile, content: bytes) -> list[Page]:
    _check_size(package)
    formulas, workbook = _load(content, values=False), _load(content, values=True)
    pages = []
    for number, sheet in enumerate(workbook.worksheets, 1):
        page = Page(number)
        pages.append(page)
        if sheet.sheet_state != "visible":
            page.unread.append(f"the hidden sheet {sheet.title}")
            continue
        cells = [cell for cell in sheet._cells.values() if cell.value is not None]
        _require_results(formulas[sheet.title], sheet)
        if cells:
            page.items = _margin(sheet.oddHeader) + _rows(sheet, cells, page)
            page.items[:0] = _tab_as_title(sheet.title, page.items, len(workbook.worksheets))
            page.footer = _margin(sheet.oddFooter)
        page.pictures = len(sheet._images) + len(sheet._charts)
    return pages


def _check_size(package: zipfile.ZipFile) -> None:
    """openpyxl makes an object of every cell in a merged range, so they are counted first."""
    from openpyxl.utils import range_boundaries

    cells = 0
    for name in package.namelist():
        if name.endswith((".xml", ".rels")):
            part = read_member(package, name)
            cells += part.count(b"<c ")
            for merged in _MERGED.findall(part):
                left, top, right, bottom = range_boundaries(merged.decode())
                cells += abs((right - left + 1) * (bottom - top + 1))
    if cells > MAX_CELLS:
        raise too_large(f"{MAX_CELLS:,} cells")


def _load(content: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no text
            return load_workbook(io.BytesIO(content), data_only=values, keep_links=False)
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise damaged("Excel", f"its content cannot be read ({type(error).__name__})") from None


def _require_results(formulas: Any, sheet: Any) -> None:
    for cell in formulas._cells.values():
        result = sheet[cell.coordinate] if cell.data_type == "f" else None
        if result is not None and result.value is None and result.data_type == "n":
            raise Unreadable(
                f"has a formula with no stored result in cell {cell.coordinate} of sheet "
                f"{sheet.title}. Open the file in Excel and save it."
            )


def _tab_as_title(name: str, items: list[Item], sheets: int) -> list[Item]:
    """Where a sheet has no table number, its tab tells it from the other sheets."""
    for item in items[:20]:
        if any(caption(box.text) for box in (item.boxes if isinstance(item, GridRow) else [item])):
            return []
    if re.fullmatch(r"\d+(?:[-._]\d+)+", name):
        return [Paragraph(f"Table {name}")]
    return [Paragraph(name)] if sheets > 1 else []


def _margin(margin: Any) -> list[Item]:
    texts = [part.text or "" for part in (margin.left, margin.center, margin.right)]
    return [Paragraph(re.sub("&[A-Z]", "", text.replace("_x000a_", "\n"))) for text in texts]


def _rows(sheet: Any, cells: list[Any], page: Page) -> list[Item]:
    hidden = {
        column
        for group in sheet.column_dimensions.values()
        if group.hidden and group.min
        for column in range(group.min, min(group.max, 16384) + 1)
    }
    used = {cell.column for cell in cells}
    columns = sorted(used - hidden)
    rows = sorted({cell.row for cell in cells})
    shown = [row for row in rows if not sheet.row_dimensions[row].hidden]
    if len(columns) > MAX_COLUMNS or len(columns) * len(rows) > MAX_CELLS:
        raise too_large(f"{MAX_COLUMNS} columns or {MAX_CELLS:,} cells")
    if used & hidden or len(shown) < len(rows):
        counts = f"{len(rows) - len(shown)} hidden rows and {len(used & hidden)} hidden columns"
        page.unread.append(f"{counts} of sheet {sheet.title}")
    merged = {place: area for area in sheet.merged_cells.ranges for place in area.cells}
    return [
        GridRow(_boxes(sheet, row, columns, merged), gap_before=row - above > 1)
        for above, row in zip([0, *shown], shown)
    ]


def _boxes(sheet: Any, row: int, columns: list[int], merged: dict[Any, Any]) -> list[Box]:
    boxes: list[Box] = []
    previous = None
    for place, column in enumerate(columns):
        area = merged.get((row, column))
        if area is not None and area is previous:
            boxes[-1].right = place + 1
        elif area is not None and area.min_row < row:
            boxes.append(Box("", place, place + 1, continues=True))
        else:
            cell = sheet.cell(row, column)
            if boxes and cell.value is None and cell.alignment.horizontal == "centerContinuous":
                boxes[-1].right = place + 1
            else:
                text = displayed(cell.value, cell.number_format)
                boxes.append(Box(text, place, place + 1, 2 * (cell.alignment.indent or 0)))
        previous = area
    return boxes
