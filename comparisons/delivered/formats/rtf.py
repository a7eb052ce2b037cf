"""The paragraphs and table rows of an RTF document, with its page headers and footers."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from comparisons.delivered.formats.rtf_tokens import tokens
from comparisons.delivered.grid import (
    MAX_COLUMNS,
    MAX_PAGES,
    TWIPS_PER_CHARACTER,
    Box,
    GridRow,
    Item,
    Page,
    Paragraph,
    superscript,
    too_large,
)

_NOT_PRINTED = frozenset(
    "fonttbl colortbl stylesheet info fldinst pict object nonshppict nonesttables listtable "
    "listoverridetable revtbl xe tc annotation footnote shprslt sp".split()
)
_MARGINS = {f"{side}{pages}": side for side in ("header", "footer") for pages in ("", *"lrf")}
_TEXT_FLAGS = {"v": "hidden", "deleted": "hidden", "super": "raised", "up": "raised"}


@dataclass
class _Slot:
    """A cell's definition, which ends with \\cellx."""

    right: int = 0
    joins_left: bool = False
    joins_above: bool = False
    padding: int = 0


@dataclass
class _Flow:
    """The body, a header or a footer, while it is being read."""

    items: list[Item] = field(default_factory=list)
    text: list[str] = field(default_factory=list)
    indent: int | None = None  # of the first text in the present cell
    cells: list[tuple[str, int]] = field(default_factory=list)
    slots: list[_Slot] = field(default_factory=list)
    slot: _Slot = field(default_factory=_Slot)
    left: int = 0
    heading: bool = False
    in_row: bool = False  # from \trowd to \row

    def take_text(self) -> str:
        text = "".join(self.text)
        self.text, self.indent = [], None
        return text

    def end_paragraph(self) -> None:
        self.items.append(Paragraph(self.take_text()))

    def end_cell(self) -> None:
        indent = self.indent or 0
        self.cells.append((self.take_text(), indent))
        if len(self.cells) > MAX_COLUMNS:
            raise too_large(f"{MAX_COLUMNS} columns in a row")

    def end_row(self) -> None:
        boxes: list[Box] = []
        left = self.left
        for place, (text, indent) in enumerate(self.cells):
            slot = self.slots[place] if place < len(self.slots) else _Slot(left + 1000)
            right = max(slot.right, left + 1)
            if slot.joins_left and boxes:
                boxes[-1].right = right  # a cell that is merged away may hold stale text
            else:
                depth = (indent + slot.padding) / TWIPS_PER_CHARACTER
                shown = "" if slot.joins_above else text
                boxes.append(Box(shown, left, right, depth, slot.joins_above))
            left = right
        if boxes:
            follows_text = bool(self.items) and isinstance(self.items[-1], Paragraph)
            self.items.append(GridRow(boxes, self.heading or None, starts_table=follows_text))
        self.cells, self.in_row = [], False

    def finish(self) -> list[Item]:
        self.end_row()
        if self.text:
            self.end_paragraph()
        items, self.items = self.items, []
        return items


@dataclass
class _Style:
    """The state that a group inherits and that its closing brace restores."""

    flow: _Flow
    skipped: bool = False
    hidden: bool = False
    raised: bool = False
    in_table: bool = False
    left_indent: int = 0
    first_indent: int = 0


class _Document:
    def __init__(self) -> None:
        self.body = _Flow()
        self.styles = [_Style(self.body)]
        self.margins: dict[str, list[Item]] = {}
        self.open_margins: list[tuple[int, str]] = []
        self.title_page = False
        self.pages: list[Page] = []
        self.pictures = 0

    def read(self, content: bytes) -> list[Page]:
        optional = False
        for word, value in tokens(content):
            style = self.styles[-1]
            if word == "{":
                self.styles.append(replace(style))
            elif word == "}":
                self._close_group()
            elif style.skipped:
                continue
            elif isinstance(value, str):
                self._write(style, value)
            elif word in _NOT_PRINTED or (optional and word not in ("shpinst", "shppict")):
                style.skipped = True
                self.pictures += word in ("pict", "object") and style.flow is self.body
            else:
                self._obey(style, word, value)
            optional = word == "*"
        self._end_page()
        return self.pages

    def _close_group(self) -> None:
        if self.open_margins and self.open_margins[-1][0] == len(self.styles):
            self.margins[self.open_margins.pop()[1]] = self.styles[-1].flow.finish()
        if len(self.styles) > 1:
            self.styles.pop()

    def _write(self, style: _Style, text: str) -> None:
        if style.hidden:
            return
        if style.flow.indent is None and text.strip():
            style.flow.indent = style.left_indent + style.first_indent
        style.flow.text.append(superscript(text) if style.raised else text)

    def _obey(self, style: _Style, word: str, value: int | None) -> None:
        flow = style.flow
        if word in _TEXT_FLAGS:
            setattr(style, _TEXT_FLAGS[word], value != 0)
        elif word in ("nosupersub", "sub"):
            style.raised = False
        elif word == "plain":
            style.raised = style.hidden = False
        elif word == "pard":
            style.in_table, style.left_indent, style.first_indent = False, 0, 0
        elif word == "intbl":
            style.in_table = True
        elif word == "li":
            style.left_indent = value or 0
        elif word == "fi":
            style.first_indent = value or 0
        elif word in ("par", "nestrow") and (style.in_table or flow.in_row):
            flow.text.append("\n")
        elif word == "par":
            flow.end_paragraph()
        elif word in _MARGINS:
            self.styles[-1] = _Style(_Flow())
            self.open_margins.append((len(self.styles), word))
        elif word == "titlepg":
            self.title_page = True
        elif word in ("page", "sect", "pagebb") and flow is self.body and not flow.cells:
            self._end_page()
        else:
            _obey_in_table(style, word, value or 0)

    def _end_page(self) -> None:
        items = self.body.finish()
        if not self.pictures and all(isinstance(i, Paragraph) and not i.text for i in items):
            return
        header, footer = (self._margin(side) for side in ("header", "footer"))
        self.pages.append(Page(len(self.pages) + 1, header + items, footer, self.pictures))
        self.pictures, self.title_page = 0, False
        if len(self.pages) > MAX_PAGES:
            raise too_large(f"{MAX_PAGES:,} pages")

    def _margin(self, side: str) -> list[Item]:
        kinds = ("f", "", "r", "l") if self.title_page else ("", "r", "l")
        return next((self.margins[side + k] for k in kinds if self.margins.get(side + k)), [])


def _obey_in_table(style: _Style, word: str, value: int) -> None:
    flow = style.flow
    if word == "cellx":
        flow.slot.right = value
        flow.slots.append(flow.slot)
        flow.slot = _Slot()
    elif word == "cell":
        flow.end_cell()
    elif word == "nestcell":
        flow.text.append(" ")
    elif word == "row":
        flow.end_row()
        style.in_table = False
    elif word == "trowd":
        if not flow.cells and not style.in_table and "".join(flow.text).strip():
            flow.end_paragraph()
        flow.slots, flow.slot, flow.left, flow.heading, flow.in_row = [], _Slot(), 0, False, True
    elif word == "trleft":
        flow.left = value
    elif word == "trhdr":
        flow.heading = True
    elif word == "clmrg":
        flow.slot.joins_left = True
    elif word == "clvmrg":
        flow.slot.joins_above = True
    elif word == "clpadl":
        flow.slot.padding = value


def read_rtf(content: bytes) -> list[Page]:
    """One page for each page break or section; the breaks that Word adds itself are not stored."""
    return _Document().read(content)
