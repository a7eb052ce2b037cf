"""Dates and date-times as they are printed, in one form, so that they compare by value."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime

# Only forms that cannot be read in two ways.
_DATES = ("%Y-%m-%d", "%d%b%Y", "%d-%b-%Y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%Y/%m/%d")
_DATE_AND_TIME = re.compile(
    r"(.{0,14}?\d{4}|\d{4}[-/]\d\d[-/]\d\d)(?:[T: ](\d\d?):(\d\d)(:\d\d)?)?"
)


def moment_of(text: str) -> str | None:
    """`05MAR2024:9:30` as `2024-03-05 09:30:00`, or None if the text is no whole date."""
    found = _DATE_AND_TIME.fullmatch(text)
    if not found:
        return None
    time = f" {found[2]:0>2}:{found[3]}{found[4] or ':00'}" if found[2] else ""
    for form in _DATES:
        with suppress(ValueError):
            return datetime.strptime(found[1], form).date().isoformat() + time
    return None
