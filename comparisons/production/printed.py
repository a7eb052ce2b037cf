"""Split a printed cell such as `12 (14.0%)` or `(-2.1, NE)` into its numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Decimal

NOT_ESTIMABLE = (
    r"N\.?E\.?|N\.?A\.?|N/A|N\.?C\.?|NR|ND|NaN|Non-est|Not estimable|[-+]?Inf(?:inity|ty)?"
)
BLANK = re.compile(r"[-.\s]*")
# A dash straight after a digit joins a range, as in 52-89. So does one that a space follows.
SIGN = r"(?:(?:^|(?<=[(\[,;])|(?<=[(\[,;] ))[-+] +|(?<![\d%])[-+])?"
DIGITS = r"(?:{whole}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{{1,3}})?"
TOKEN = (
    r"(?P<bound>[<>]=?)?\s*(?P<number>{sign}{digits})(?![\d.]*\d)"
    r"|(?<![a-z])(?P<absent>{absent})(?![a-z])"
    r"|(?:(?<=[(\[,;])|^)\s*(?P<gap>\.|-+)\s*(?=[()\[\],;]|$)"
)
TOKENS = [
    re.compile(
        TOKEN.format(sign=SIGN, digits=DIGITS.format(whole=whole), absent=NOT_ESTIMABLE),
        re.ASCII | re.IGNORECASE,
    )
    for whole in (r"\d+", r"(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)")
]
PUNCTUATION = re.compile(r"(?:[-\s()\[\],;:/%*±†‡§#]|\+/-|to|[a-z]+ ?=|p ?$)*", re.IGNORECASE)
TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2014": "-", "≤": "<=", "≥": ">="})
LONGEST_CELL = 200


@dataclass(frozen=True)
class Printed:
    """One number with the digits printed, perhaps as a bound; None if it is not estimable."""

    text: str
    number: Decimal | None
    bound: str = ""
    percent: bool = False  # A percent sign follows it.
    unreadable: bool = False  # It stands among words, so its meaning is not known.

    @property
    def decimals(self) -> int:
        return 0 if self.number is None else -int(self.number.as_tuple().exponent)

    @property
    def digits(self) -> int:
        return 0 if self.number is None else len(self.number.as_tuple().digits)

    @property
    def is_long(self) -> bool:
        """More digits than any table prints: SAS's default export gives at least nine decimals."""
        return self.decimals > 0 and max(self.digits, self.decimals) >= 9


def split_cell(cell: str, count: int, decimal: str = ".") -> list[Printed] | None:
    """The `count` numbers of a cell, or None if it holds another number of them, or words.

    A cell that is not estimable as a whole is so in each part. A lone `0` is only the first part,
    since tables print no percentage beside a count of zero.
    """
    text = cell.translate(TYPOGRAPHY).strip()
    if len(text) > LONGEST_CELL:
        return None
    if BLANK.fullmatch(text):
        return [Printed(cell, None)] * count
    if decimal == ",":
        text = re.sub(r"(?<=\d),(?=\d)", ".", re.sub(r"(?<=\d)\.(?=\d{3}\b)", "", text))
    for token in TOKENS:  # 1,234 is one number only if two would be too many
        parts = _tokens(text, token)
        if len(parts) == count or (text == "0" and parts):
            return parts
        if len(parts) == 1 and parts[0].number is None:
            return parts * count
    return None


def numbers_in(cell: str) -> list[Printed] | None:
    """The numbers of a cell when no label says how many it has, or None if it holds words."""
    text = cell.translate(TYPOGRAPHY).strip()
    if len(text) > LONGEST_CELL:
        return None
    # In brackets, a comma parts two limits. Outside them it marks thousands.
    outside = re.sub(r"\(.*?\)|\[.*?\]", "", text)
    thousands = re.search(r"\d,\d{3}(?!\d)", outside) or re.search(r"\d,\d{3}\.?\d*[,;] ", text)
    return _tokens(text, TOKENS[bool(thousands)]) or None


def _tokens(text: str, token: re.Pattern[str]) -> list[Printed]:
    parts, position = [], 0
    for found in token.finditer(text):
        if not PUNCTUATION.fullmatch(text[position : found.start()]):
            return []
        position = found.end()
        number = Decimal(re.sub("[, ]", "", found["number"])) if found["number"] else None
        percent = text[position:].lstrip().startswith("%")
        parts.append(Printed(found[0].strip(), number, found["bound"] or "", percent))
    return parts if PUNCTUATION.fullmatch(text[position:]) else []
