"""What every format's reader returns: pages of paragraphs and rows of positioned boxes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Union

MARK_START, MARK_END = "\x02", "\x03"  # around superscript text, in every reader's output
TWIPS_PER_CHARACTER = 90  # a space in a table's usual type; only the order of indents matters

MAX_FILE_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_PAGES = 2_000
MAX_CELLS = 1_000_000
MAX_COLUMNS = 500


class Unreadable(Exception):
    """A file that is refused. The message follows the file's name and says what to do."""


def too_large(what: str) -> Unreadable:
    return Unreadable(f"has more than {what}, which is the limit. Split it into smaller files.")


def damaged(kind: str, reason: str) -> Unreadable:
    return Unreadable(f"is not a complete {kind} file: {reason}. Write or copy it again.")


@dataclass
class Box:
    """A cell as the file stores it. `left` and `right` are in any unit that its table keeps to."""

    text: str  # with its line breaks and leading spaces
    left: float
    right: float
    indent: float = 0.0  # in characters, beyond any leading spaces
    continues: bool = False  # it is merged with the box above

    @property
    def blank(self) -> bool:
        return not self.text.strip()


@dataclass
class GridRow:
    boxes: list[Box]
    heading: bool | None = None  # None where the file does not say
    starts_table: bool = False
    gap_before: bool = False

    @property
    def filled(self) -> list[Box]:
        return [box for box in self.boxes if not box.blank]


@dataclass
class Paragraph:
    text: str


Item = Union[GridRow, Paragraph]


@dataclass
class Page:
    """`items` begins with the page header's content, which may hold column headings."""

    number: int
    items: list[Item] = field(default_factory=list)
    footer: list[Item] = field(default_factory=list)
    pictures: int = 0
    unread: list[str] = field(default_factory=list)  # what the reader had to leave out
    illegible: str = ""  # what it holds that may be a table and cannot be read


def superscript(text: str) -> str:
    return f"{MARK_START}{text}{MARK_END}" if text.strip() else text
