"""Text as a person sees it, so that a label in the plan matches the same label in the data."""

from __future__ import annotations

import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def as_seen(text: str) -> str:
    """With accents composed, no invisible marks, and no-break spaces as spaces."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).replace("\xa0", " ")
