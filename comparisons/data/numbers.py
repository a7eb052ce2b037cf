"""Numbers as people write them, with a decimal point or a decimal comma."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Sequence

import numpy as np


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    # A leading zero (site 006) or more digits than a double holds marks a code, not a number.
    whole = rf"(?:0|[1-9]\d*|[1-9]\d{{0,2}}(?:[{group} '\u202f\u2019]\d{{3}})+)"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(
        rf"(?![-+]?\d{{16,}}$)[-+\u2212]?(?:{digits}(?:[eE][-+]?\d+)?|[Ii]nf)", re.ASCII
    )


NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
LEADING_ZEROS = re.compile(r"^([-+]?)0+(?=\d)")
GROUPING = dict.fromkeys(" '\u202f\u2019")
PLAIN = {
    ".": str.maketrans({**GROUPING, "\u2212": "-", ",": None}),
    ",": str.maketrans({**GROUPING, "\u2212": "-", ".": None, ",": "."}),
}


def are_numbers(texts: Sequence[str], decimal: str) -> bool:
    return all(map(NUMBER[decimal].fullmatch, texts))


def is_number(text: str, decimal: str) -> bool:
    """For a column that the user declared numeric, where 006 is six."""
    digits = text[1:] if text.startswith(("+", "-")) else text
    return bool(NUMBER[decimal].fullmatch(LEADING_ZEROS.sub(r"\1", text)) or digits.isdecimal())


def to_numbers(texts: Sequence[str], decimal: str) -> np.ndarray:
    """The nearest doubles, so that a double written with 17 digits comes back the same."""
    plain = "\n".join(texts).translate(PLAIN[decimal]).split("\n") if texts else []
    return np.array([float(text) for text in plain], dtype=float)


def number_text(value: float) -> str:
    """The shortest text that gives the number back: 701, not 701.0."""
    return str(int(value)) if abs(value) < 1e15 and value == int(value) else repr(float(value))


def shown_number(value: float, decimals: int, percent: bool = False) -> str:
    """Padded to a format's decimals, which state a precision, but never cut to them."""
    if percent:  # Shifted in decimal, since 0.14 * 100 is not 14 in binary.
        return shown_number(float(Decimal(repr(float(value))).scaleb(2)), decimals) + "%"
    padded = f"{value:.{decimals}f}"
    return padded if decimals and float(padded) == value else number_text(value)
