"""The paragraphs and table rows of an HTML page. Nothing is fetched and no script is run."""

from __future__ import annotations

import re
from typing import Any, Iterator

from lxml import etree

from comparisons.delivered.formats.text import decode
from comparisons.delivered.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    Box,
    GridRow,
    Item,
    Page,
    Paragraph,
    damaged,
    superscript,
    too_large,
)

_NOT_SHOWN = {"head", "script", "style", "template", "noscript", "svg"}
_BLOCKS = {*"p div li h1 h2 h3 h4 h5 h6 pre section caption figcaption center body hr".split()}
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_RAISED = re.compile(r"vertical-align\s*:\s*super|footnote_marks", re.IGNORECASE)
_INDENT = re.compile(r"(?<![\w-])(padding|margin|text-indent)(-left)?\s*:\s*([^;}]+)", re.I)
_LENGTH = re.compile(r"(-?\d*\.?\d+)([a-z%]*)")
_CLASS_RULE = re.compile(r"\.([\w-]+)\s*$")
_CHARACTERS_PER = {"em": 3.0, "rem": 3.0, "ch": 1.5, "pt": 0.25, "in": 18.0, "cm": 7.0, "mm": 0.7}


def read_html(content: bytes) -> list[Page]:
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True)
    root = etree.fromstring(decode(content).encode("utf-8", "replace") or b" ", parser)
    if root is None:
        return []
    if any(error.level_name == "FATAL" for error in parser.error_log):
        raise damaged("HTML", "it is nested too deeply to be read to its end")
    pictures = sum(1 for _ in root.iter("img", "svg"))
    return [Page(1, list(_Reader(root).items(root)), pictures=pictures)]


class _Reader:
    def __init__(self, root: Any) -> None:
        self.cells = 0
        self.classes: dict[str, str] = {}
        for sheet in root.iter("style"):
            for rule in (sheet.text or "").split("}"):
                selectors, _, declarations = rule.rpartition("{")
                for found in filter(None, map(_CLASS_RULE.search, selectors.split(","))):
                    if "@media" not in selectors:
                        self.classes[found[1]] = f"{self.classes.get(found[1], '')};{declarations}"

    def items(self, element: Any) -> Iterator[Item]:
        """A table that holds other tables only arranges them, so it is read as their container."""
        if not self._is_shown(element):
            return
        if element.find(".//table") is not None:
            yield Paragraph(_collapsed(element.text))
            for child in element:
                yield from self.items(child)
                yield Paragraph(_collapsed(child.tail))
        elif element.tag == "table":
            yield from self._rows(element)
        else:
            yield Paragraph(self._text(element))

    def _rows(self, table: Any) -> Iterator[Item]:
        yield from (Paragraph(self._text(caption)) for caption in table.iter("caption"))
        rows = [row for row in table.iter("tr") if self._is_shown(row)]
        rows.sort(key=lambda row: row.getparent().tag == "tfoot")
        hanging: dict[int, tuple[int, int]] = {}  # by first column: last row and span
        for place, row in enumerate(rows):
            if place and row.getparent() is not rows[place - 1].getparent():
                hanging.clear()
            if boxes := self._boxes(row, place, hanging):
                yield GridRow(boxes, row.getparent().tag == "thead" or None, place == 0)

    def _boxes(self, row: Any, place: int, hanging: dict[int, tuple[int, int]]) -> list[Box]:
        cells = [cell for cell in row if cell.tag in ("td", "th") and self._is_shown(cell)]
        boxes: list[Box] = []
        column = 0
        while True:
            last_row, span = hanging.get(column, (-1, 1))
            if last_row >= place:
                boxes.append(Box("", column, column + span, continues=True))
            elif cells:
                cell = cells.pop(0)
                span = _count(cell, "colspan")
                hanging[column] = place + _count(cell, "rowspan") - 1, span
                text = self._text(cell).strip("\n")
                boxes.append(Box(text, column, column + span, self._indent(cell)))
            else:
                return boxes
            column += span
            self.cells += 1
            if len(boxes) > MAX_COLUMNS or self.cells > MAX_CELLS:
                raise too_large(f"{MAX_COLUMNS} columns or {MAX_CELLS:,} cells")

    def _text(self, element: Any, verbatim: bool = False) -> str:
        if not self._is_shown(element):
            return ""
        verbatim = verbatim or element.tag == "pre" or "white-space:pre" in self._style(element)
        keep = (lambda text: text or "") if verbatim else _collapsed
        text = keep(element.text)
        for child in element:
            text += self._text(child, verbatim) + keep(child.tail)
        if element.tag == "br":
            return "\n"
        if element.tag == "sup" or _RAISED.search(self._style(element) + element.get("class", "")):
            return superscript(text.replace("\x02", "").replace("\x03", ""))
        if element.tag in _BLOCKS or element.tag in ("td", "th"):
            if not verbatim and element.find(".//pre") is None:
                text = re.sub(r" *\n[ \n]*", "\n", text.strip(" "))
            return f"\n{text}\n"
        return text

    def _style(self, element: Any) -> str:
        rules = [self.classes.get(name, "") for name in element.get("class", "").split()]
        return ";".join([*rules, element.get("style", "")]).replace(": ", ":")

    def _is_shown(self, element: Any) -> bool:
        if not isinstance(element.tag, str) or element.tag in _NOT_SHOWN:
            return False
        return element.get("hidden") is None and not _HIDDEN.search(element.get("style", ""))

    def _indent(self, cell: Any) -> float:
        """In characters, from the styles of the cell and of the elements that it opens with."""
        lengths = {}
        for name, left, value in _INDENT.findall(self._style(cell)):
            sides = value.split() or ["0"]
            whole = left or name == "text-indent" or "calc" in value
            chosen = value if whole else sides[{1: 0, 4: 3}.get(len(sides), 1)]
            lengths[name.lower()] = sum(
                float(number) * _CHARACTERS_PER.get(unit, 0.2)
                for number, unit in _LENGTH.findall(chosen)
            )
        opens_with_child = len(cell) and not (cell.text or "").strip() and self._is_shown(cell[0])
        typed = (cell.text or "").partition("\n")[
            0
        ]  # SAS leaves a label's leading blanks as they are
        lengths["blanks"] = len(typed) - len(typed.lstrip(" ")) if typed.strip() else 0
        return sum(lengths.values()) + (self._indent(cell[0]) if opens_with_child else 0)


def _collapsed(text: str | None) -> str:
    return re.sub(r"[ \t\r\n\f]+", " ", text or "")


def _count(cell: Any, name: str) -> int:
    text = cell.get(name, "").strip()
    return max(1, int(text)) if text.isdecimal() and len(text) < 6 else 1
