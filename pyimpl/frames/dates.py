"""ISO 8601 text as days and seconds since 1970."""

from __future__ import annotations

import datetime
import math
import re

_EPOCH = datetime.date(1970, 1, 1)
_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_TIME = re.compile(r"T([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def day_number(year: int, month: int, day: int) -> float:
    """Missing if the calendar has no such day."""
    try:
        return float((datetime.date(year, month, day) - _EPOCH).days)
    except ValueError:
        return math.nan


def parse_date(text: str) -> float:
    """The first ten characters, if they are a valid YYYY-MM-DD."""
    match = _DATE.match(text)
    return day_number(*map(int, match.groups())) if match else math.nan


def parse_seconds(text: str) -> float:
    """YYYY-MM-DDThh:mm[:ss], with no time zone and so no daylight saving."""
    match = _TIME.fullmatch(text[10:])
    if not match:
        return math.nan
    hours, minutes, seconds = map(int, match.groups("0"))
    return parse_date(text) * 86_400 + hours * 3_600 + minutes * 60 + seconds
