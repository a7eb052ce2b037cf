"""The paragraphs and table rows of a Word document, with its page headers and footers."""

from __future__ import annotations

import zipfile
from itertools import accumulate
from typing import Any, Iterator

from comparisons.delivered.formats.packages import attribute, find, links, read_xml
from comparisons.delivered.grid import (
    MAX_COLUMNS,
    TWIPS_PER_CHARACTER,
    Box,
    GridRow,
    Item,
    Page,
    Paragraph,
    superscript,
    too_large,
)

_PAGE_BREAK = "\f"
_CHARACTERS = {"tab": "\t", "ptab": "\t", "cr": "\n", "br": "\n", "noBreakHyphen": "-"}
_WRAPPERS = {"sdt", "sdtContent", "customXml", "ins", "moveTo", "smartTag", "hyperlink"}
_SYMBOL_FONT = {"A3": "≤", "B3": "≥", "B1": "±", "2D": "-", "6D": "µ"}


def read_docx(package: zipfile.ZipFile) -> list[Page]:
    """One page for each page break or section; the breaks that Word adds itself are not stored."""
    body = find(read_xml(package, "word/document.xml"), "body")
    margins = _Margins(package)
    pages: list[Page] = []
    section = [Page(0)]
    for element in _children(body, "p", "tbl", "sectPr", "altChunk"):
        if _name(element) != "sectPr":
            _add(element, section)
        settings = element if _name(element) == "sectPr" else find(element, "pPr", "sectPr")
        if settings is not None:
            pages += margins.around(section, settings)
            section = [Page(0)]
    pages += margins.around(section, None)
    for number, page in enumerate(pages, 1):
        page.number = number
    return pages


def _add(element: Any, pages: list[Page]) -> None:
    if _name(element) == "altChunk":
        pages[-1].illegible = "an embedded document; open and save the file in Word to read it"
    elif _name(element) == "tbl":
        pages[-1].items += _rows(element)
    else:
        if _is_on(find(element, "pPr", "pageBreakBefore")):
            pages.append(Page(0))
        first, *others = _text(element).split(_PAGE_BREAK)
        pages[-1].items.append(Paragraph(first))
        pages += [Page(0, [Paragraph(text)]) for text in others]
    pages[-1].pictures += sum(1 for _ in element.iter("{*}drawing", "{*}pict", "{*}object"))


class _Margins:
    """The header and footer in force. A section that names none keeps those before it."""

    def __init__(self, package: zipfile.ZipFile) -> None:
        self.package = package
        self.targets = links(package, "word/document.xml")
        self.items: dict[tuple[str, str], list[Item]] = {}

    def around(self, pages: list[Page], settings: Any) -> list[Page]:
        for link in _children(settings, "headerReference", "footerReference"):
            target = self.targets.get(attribute(link, "id"), "a header")
            margin = [Page(0)]
            for element in _children(read_xml(self.package, target), "p", "tbl"):
                _add(element, margin)
            self.items[_name(link)[:6], attribute(link, "type") or "default"] = margin[0].items
        pages = [page for page in pages if _has_content(page)]
        for page in pages:
            kind = "first" if page is pages[0] and _is_on(find(settings, "titlePg")) else "default"
            header, page.footer = (
                self.items.get((side, kind), []) or self.items.get((side, "default"), [])
                for side in ("header", "footer")
            )
            page.items = header + page.items
        return pages


def _has_content(page: Page) -> bool:
    printed = any(isinstance(item, GridRow) or item.text.strip() for item in page.items)
    return bool(printed or page.pictures or page.illegible)


def _rows(table: Any) -> Iterator[Item]:
    widths = [_number(column, "w") for column in _children(find(table, "tblGrid"), "gridCol")]
    if not widths or min(widths) <= 0:
        widths = []
    edges = [0.0, *accumulate(widths + [1000.0] * MAX_COLUMNS)]
    for place, row in enumerate(_children(table, "tr")):
        if find(row, "trPr", "del") is not None:
            continue
        cells = list(_children(row, "tc"))
        if any(find(cell, "tbl") is not None for cell in cells):  # a frame around other tables
            for inner in (part for cell in cells for part in _children(cell, "p", "tbl")):
                yield from _rows(inner) if _name(inner) == "tbl" else [Paragraph(_text(inner))]
        elif cells:
            first = max(0, int(_number(find(row, "trPr", "gridBefore"), "val")))
            heading = _is_on(find(row, "trPr", "tblHeader")) or None
            yield GridRow(_boxes(cells, edges, first), heading, starts_table=place == 0)


def _boxes(cells: list[Any], edges: list[float], column: int) -> list[Box]:
    boxes: list[Box] = []
    for cell in cells:
        end = column + max(1, int(_number(find(cell, "tcPr", "gridSpan"), "val")))
        if end > MAX_COLUMNS:
            raise too_large(f"{MAX_COLUMNS} columns in a row")
        if boxes and _is_merged_away(cell, "hMerge"):
            boxes[-1].right = edges[end]
        elif _is_merged_away(cell, "vMerge"):
            boxes.append(Box("", edges[column], edges[end], continues=True))
        else:
            text = "\n".join(map(_text, _children(cell, "p")))
            boxes.append(Box(text, edges[column], edges[end], _indent(cell)))
        column = end
    return boxes


def _is_merged_away(cell: Any, direction: str) -> bool:
    merge = find(cell, "tcPr", direction)
    return merge is not None and attribute(merge, "val") != "restart"


def _indent(cell: Any) -> float:
    indent = find(cell, "p", "pPr", "ind")
    twips = sum(_number(indent, side) for side in ("left", "start", "firstLine"))
    twips += sum(_number(find(cell, "tcPr", "tcMar", side), "w") for side in ("left", "start"))
    return (twips - _number(indent, "hanging")) / TWIPS_PER_CHARACTER


def _text(paragraph: Any) -> str:
    """The text as shown with tracked changes accepted, and without hidden text."""
    pieces = []
    for run in _children(paragraph, "r", "fldSimple"):
        if _name(run) == "fldSimple":
            pieces.append(_text(run))
        elif not _is_on(find(run, "rPr", "vanish")):
            text = "".join(map(_characters, run))
            raised = attribute(find(run, "rPr", "vertAlign"), "val") == "superscript"
            pieces.append(superscript(text) if raised else text)
    return "".join(pieces)


def _characters(element: Any) -> str:
    name = _name(element)
    if name == "t":
        return element.text or ""
    if name == "sym":
        return _SYMBOL_FONT.get(attribute(element, "char")[-2:].upper(), "\ufffd")
    if name == "br" and attribute(element, "type") == "page":
        return _PAGE_BREAK
    return _CHARACTERS.get(name, "")


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _children(element: Any, *names: str) -> Iterator[Any]:
    for child in () if element is None else element:
        if _name(child) in names:
            yield child
        elif _name(child) in _WRAPPERS:
            yield from _children(child, *names)


def _number(element: Any, name: str) -> float:
    text = attribute(element, name)
    return float(text) if text.removeprefix("-").replace(".", "", 1).isdecimal() else 0.0


def _is_on(element: Any) -> bool:
    return element is not None and attribute(element, "val") not in ("0", "false", "off")
