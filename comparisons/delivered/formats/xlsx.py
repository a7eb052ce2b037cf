"""The sheets of an Excel workbook as pages, with each cell as Excel displays it.

The XML is read directly, since openpyxl refuses some workbooks that R's table packages write.
"""

from __future__ import annotations

import re
import zipfile
from bisect import bisect, bisect_left
from dataclasses import dataclass
from typing import Any

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from openpyxl.utils.escape import unescape

from comparisons.delivered.formats.number_formats import displayed
from comparisons.delivered.formats.packages import attribute, find, is_true, links, read_xml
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
    superscript,
    too_large,
)
from comparisons.delivered.patterns import caption

Place = tuple[int, int]  # row and column, from 1
Area = tuple[int, int, int, int]  # left, top, right, bottom

_MARGIN_CODE = re.compile(r'&"[^"]*"|&K\w{6}|&\d+|&[A-Z]')


@dataclass(frozen=True)
class _Style:
    number_format: str = "General"
    indent: int = 0


def read_xlsx(package: zipfile.ZipFile) -> list[Page]:
    try:
        return _Workbook(package).pages()
    except (ValueError, LookupError, TypeError, ArithmeticError):
        raise damaged("Excel", "a cell's address, style or value is not valid") from None


class _Workbook:
    def __init__(self, package: zipfile.ZipFile) -> None:
        self.package = package
        self.root = read_xml(package, "xl/workbook.xml")
        from_1904 = is_true(attribute(find(self.root, "workbookPr"), "date1904"))
        self.epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        self.strings = [_rich_text(item) for item in self._all("sharedStrings", "{*}si")]
        codes = dict(BUILTIN_FORMATS)
        for code in self._all("styles", "{*}numFmts/{*}numFmt"):
            codes[int(code.get("numFmtId"))] = code.get("formatCode")
        self.styles = [
            _Style(
                codes.get(int(style.get("numFmtId", 0)), "General"),
                int(float(attribute(find(style, "alignment"), "indent") or 0)),
            )
            for style in self._all("styles", "{*}cellXfs/{*}xf")
        ] or [_Style()]

    def _all(self, part: str, path: str) -> list[Any]:
        name = f"xl/{part}.xml"
        present = name in self.package.namelist()
        return list(read_xml(self.package, name).iterfind(path)) if present else []

    def pages(self) -> list[Page]:
        targets = links(self.package, "xl/workbook.xml")
        tabs = list(self.root.iterfind("{*}sheets/{*}sheet"))
        pages = [Page(number) for number in range(1, len(tabs) + 1)]
        for tab, page in zip(tabs, pages):
            name = tab.get("name", "")
            if tab.get("state", "visible") != "visible":
                page.unread.append(f"the hidden sheet {name}")
                continue
            sheet = read_xml(self.package, targets[attribute(tab, "id")])
            page.pictures = len(sheet.findall("{*}drawing"))
            if rows := self._rows(sheet, name, page):
                page.items = _margin(sheet, "oddHeader") + rows
                page.items[:0] = _tab_as_title(name, page.items, len(tabs))
                page.footer = _margin(sheet, "oddFooter")
        return pages

    def _rows(self, sheet: Any, name: str, page: Page) -> list[Item]:
        cells, hidden_rows = self._cells(sheet, name)
        hidden = [c for c in sheet.iterfind("{*}cols/{*}col") if is_true(c.get("hidden"))]
        used_rows, used_columns = {row for row, _ in cells}, {column for _, column in cells}
        rows = sorted(used_rows - hidden_rows)
        columns = [
            column
            for column in sorted(used_columns)
            if not any(int(c.get("min")) <= column <= int(c.get("max")) for c in hidden)
        ]
        if len(columns) > MAX_COLUMNS or len(columns) * len(rows) > MAX_CELLS:
            raise too_large(f"{MAX_COLUMNS} columns or {MAX_CELLS:,} cells")
        unseen = len(used_rows) - len(rows), len(used_columns) - len(columns)
        if any(unseen):
            page.unread.append("{} hidden rows and {} hidden columns".format(*unseen))
        merged = _merged(sheet, rows, columns)
        return [
            GridRow(_boxes(cells, row, columns, merged), gap_before=row - above > 1)
            for above, row in zip([0, *rows], rows if columns else [])
        ]

    def _cells(self, sheet: Any, name: str) -> tuple[dict[Place, tuple[str, int]], set[int]]:
        """The text and indent of each cell that is not blank, and the hidden rows."""
        cells, hidden = {}, set()
        row = 0
        for line in sheet.iterfind("{*}sheetData/{*}row"):
            row, column = int(line.get("r", row + 1)), 0
            if is_true(line.get("hidden")):
                hidden.add(row)
            for cell in line.iterfind("{*}c"):
                column = range_boundaries(cell.get("r"))[0] if cell.get("r") else column + 1
                style = self.styles[int(cell.get("s", 0))]
                if (text := self._text(cell, style, name)).strip():
                    cells[row, column] = text, style.indent
        return cells, hidden

    def _text(self, cell: Any, style: _Style, sheet: str) -> str:
        kind, stored = cell.get("t", "n"), cell.findtext("{*}v") or ""
        if not stored and kind == "n" and find(cell, "f") is not None:
            raise Unreadable(
                f"has a formula with no stored result in cell {cell.get('r')} of sheet {sheet}. "
                "Open the file in Excel and save it."
            )
        if kind == "inlineStr":
            return _rich_text(find(cell, "is"))
        if not stored or kind not in ("s", "n", "b"):
            return stored
        if kind != "n":
            return self.strings[int(stored)] if kind == "s" else str(is_true(stored)).upper()
        if is_date_format(style.number_format):
            return str(from_excel(float(stored), self.epoch)).removesuffix(" 00:00:00")
        return displayed(float(stored), style.number_format)


def _rich_text(item: Any) -> str:
    if item is None:
        return ""
    text = item.findtext("{*}t") or ""
    for run in item.iterfind("{*}r"):
        piece = run.findtext("{*}t") or ""
        raised = attribute(find(run, "rPr", "vertAlign"), "val") == "superscript"
        text += superscript(piece) if raised else piece
    return str(unescape(text))


def _merged(sheet: Any, rows: list[int], columns: list[int]) -> dict[Place, Area]:
    merged = {}
    for merge in sheet.iterfind("{*}mergeCells/{*}mergeCell"):
        area = left, top, right, bottom = range_boundaries(merge.get("ref"))
        across = columns[bisect_left(columns, left) : bisect(columns, right)]
        for row in rows[bisect_left(rows, top) : bisect(rows, bottom)]:
            for column in across:
                if (row, column) in merged:
                    raise damaged("Excel", "two ranges of merged cells overlap")
                merged[row, column] = area
    return merged


def _boxes(
    cells: dict[Place, tuple[str, int]], row: int, columns: list[int], merged: dict[Place, Area]
) -> list[Box]:
    boxes: list[Box] = []
    previous = None
    for place, column in enumerate(columns):
        area = merged.get((row, column))
        if area and area == previous:
            boxes[-1].right = place + 1
        elif area and area[1] < row:
            boxes.append(Box("", place, place + 1, continues=True))
        else:
            text, indent = cells.get((row, column), ("", 0))
            boxes.append(Box(text, place, place + 1, 2 * indent))
        previous = area
    return boxes


def _margin(sheet: Any, name: str) -> list[Item]:
    text = unescape(sheet.findtext(f"{{*}}headerFooter/{{*}}{name}") or "")
    return [Paragraph(_MARGIN_CODE.sub("", part)) for part in re.split("&[LCR]", text)]


def _tab_as_title(name: str, items: list[Item], sheets: int) -> list[Item]:
    """Where a sheet has no table number, its tab tells it from the other sheets."""
    for item in items[:20]:
        texts = [box.text for box in item.boxes] if isinstance(item, GridRow) else [item.text]
        if any(map(caption, texts)):
            return []
    if re.fullmatch(r"\d+(?:[-._]\d+)+", name):
        return [Paragraph(f"Table {name}")]
    return [Paragraph(name)] if sheets > 1 or caption(name) else []
