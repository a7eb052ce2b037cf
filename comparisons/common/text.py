"""Users' text: as a person sees it, and as a spreadsheet must not run it."""

from __future__ import annotations

import re
import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_NUMBER = re.compile(r"[-+]?[\d.]+([eE][-+]?\d+)?")


def as_seen(text: str) -> str:
    """With accents composed, no invisible marks, and no-break spaces as spaces."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).replace("\xa0", " ")


def inert(text: str) -> str:
    """For a CSV file. Text that a spreadsheet would take for a formula gets an apostrophe."""
    could_run = text[:1] in ("=", "+", "-", "@", "\t", "\r") and not _NUMBER.fullmatch(text)
    return f"'{text}" if could_run else text
