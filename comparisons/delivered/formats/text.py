"""Fixed-width text, in a file of its own or in the paragraphs of a document."""

from __future__ import annotations

import codecs
import re
import unicodedata

from comparisons.delivered.grid import (
    MARK_END,
    MARK_START,
    MAX_CELLS,
    MAX_PAGES,
    Box,
    GridRow,
    Item,
    Page,
    Paragraph,
    Unreadable,
    too_large,
)
from comparisons.delivered.layout import lay_out
from comparisons.delivered.layout.words import Line, Sheet, Word, split_rules
from comparisons.delivered.patterns import is_rule, is_value

_WALLS = "|│┃║"
# Box corners, and SAS's default FORMCHAR as it appears in Windows-1252.
_CORNERS = re.compile("[┌┬┐├┼┤└┴┘]|(?<=ƒ)[„…†‡ˆ‰Š‹Œ]|[„…†‡ˆ‰Š‹Œ](?=ƒ)")
_ALIGNMENT = re.compile(r"(?<=\|):(?=--)|(?<=--):(?=\|)")  # in Markdown's rule, `|:---:|`
_COLOUR = re.compile(r"\x1b\[[\d;]*m")  # in output that was copied from a terminal
_WORD = re.compile(rf"[^\s{_WALLS}]+")


def decode(content: bytes) -> str:
    """UTF-16 with its byte order mark, UTF-8, or else Windows-1252."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" in content:
        raise Unreadable("is not text, or is UTF-16 with no byte order mark. Save it as UTF-8.")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def read_text(content: bytes) -> list[Page]:
    text = _COLOUR.sub("", decode(content))
    text = text.replace("\\s\\n", "\f")  # the page break that rtables writes
    texts = text.lstrip("\f").split("\f")
    if len(texts) > MAX_PAGES:
        raise too_large(f"{MAX_PAGES:,} pages")
    return [Page(number, [Paragraph(text)]) for number, text in enumerate(texts, 1)]


def find_typed_tables(pages: list[Page]) -> list[Page]:
    """The pages, with rows found in the text of those that have no table cells."""
    sheets = []
    words = 0
    for page in pages:
        if any(isinstance(item, GridRow) and len(item.filled) > 1 for item in page.items):
            continue
        lines = [line for item in page.items for line in _typed_lines(item)]
        words += sum(len(line.split()) for line in lines)
        if words > 2 * MAX_CELLS:
            raise too_large(f"{2 * MAX_CELLS:,} words")
        if _is_tabbed(lines):
            page.items = [_tabbed(line) for line in lines]
        else:
            sheets.append(Sheet(page, _positioned(lines)))
    lay_out(sheets)
    return pages


def _typed_lines(item: Item) -> list[str]:
    text = item.text if isinstance(item, Paragraph) else "".join(b.text for b in item.filled)
    return re.split("\r*\n|\r", text)


def _is_tabbed(lines: list[str]) -> bool:
    """Whether single tabs part the cells. Tabs that stand for runs of spaces vary in number."""
    rows = [line.split("\t") for line in lines if any(map(is_value, line.split("\t")[1:]))]
    spaced = any(re.search(r"[\w)] {3,}\S", cell) for row in rows for cell in row)
    return len(rows) > 1 and len({len(row) for row in rows}) == 1 and not spaced


def _tabbed(line: str) -> Item:
    if "\t" not in line:
        return Paragraph(line)
    return GridRow([Box(text, place, place + 1) for place, text in enumerate(line.split("\t"))])


def _positioned(texts: list[str]) -> list[Line]:
    lines: list[Line] = []
    blanks = 0
    for text in texts:
        text = _CORNERS.sub("-", text.expandtabs()).replace("‚", "|").replace("\x1a", "")
        text = _ALIGNMENT.sub("-", text)
        if is_rule(text):
            text = re.sub("[+|]", "-", text)
        edges = _edges(text)
        words = [Word(m[0], edges[m.start()], edges[m.end()]) for m in _WORD.finditer(text)]
        if not words:
            blanks += 1
            continue
        found = split_rules(words, [edges[m.start()] for m in re.finditer(f"[{_WALLS}]", text)])
        found[0].blanks_before, blanks = blanks, 0
        lines += found
    return lines


def _edges(text: str) -> range | list[int]:
    """The position at which each character starts. Chinese and Japanese ones take two places."""
    if text.isascii() and MARK_START not in text:
        return range(len(text) + 1)
    edges = [0]
    for character in text:
        unseen = character in (MARK_START, MARK_END) or unicodedata.combining(character)
        wide = unicodedata.east_asian_width(character) in "WF"
        edges.append(edges[-1] + (0 if unseen else 2 if wide else 1))
    return edges
