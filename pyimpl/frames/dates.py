"""ISO 8601 text as days and seconds since 1970, with no zone and so no daylight saving."""

from __future__ import annotations

import calendar
import datetime
import math
import re
from typing import TypeVar

import numpy as np

_Days = TypeVar("_Days", float, np.ndarray)

DAY = 86_400.0
# A period ends this many seconds before the next one starts.
_MOMENT = 1e-3
_EPOCH = datetime.date(1970, 1, 1)
_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_MINUTES = r":([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?"
_CLOCK = re.compile(rf"[T ]([01]\d|2[0-3]){_MINUTES}Z?", re.ASCII)
_TIME = re.compile(rf"(\d+){_MINUTES}", re.ASCII)
# SDTM writes a hyphen for each unknown part.
_PARTIAL_DATE = re.compile(r"(\d{4}|-)(?:-(\d\d|-)(?:-(\d\d|-)(?:[T ](.*))?)?)?", re.ASCII)
_PARTIAL_TIME = re.compile(
    r"([01]\d|2[0-3])(?::([0-5]\d|-)(?::([0-5]\d(?:\.\d+)?|-))?)?(?:Z|[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)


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


def parse_datetime(text: str) -> float:
    """The seconds of YYYY-MM-DDThh:mm[:ss[.f]], and missing for any other text."""
    match = _CLOCK.fullmatch(text[10:])
    return parse_date(text) * DAY + _seconds(match) if match else math.nan


def parse_time(text: str) -> float:
    """The seconds of [-]h:mm[:ss[.f]], and missing for any other text."""
    match = _TIME.fullmatch(text.removeprefix("-"))
    return _seconds(match) * (-1 if text.startswith("-") else 1) if match else math.nan


def _seconds(match: re.Match[str]) -> float:
    hours, minutes, seconds = map(float, match.groups("0"))
    return hours * 3_600 + minutes * 60 + seconds


def time_text(seconds: float) -> str:
    """hh:mm:ss, with a fraction only if there is one."""
    whole, fraction = divmod(round(abs(seconds) * 1e6), 10**6)
    clock = f"{whole // 3_600:02}:{whole // 60 % 60:02}:{whole % 60:02}"
    return "-" * bool(seconds < 0) + clock + f".{fraction:06}".rstrip("0").rstrip(".")


def whole_days(first: _Days, last: _Days) -> tuple[_Days, _Days]:
    """The period from the start of one day to the end of another, in seconds."""
    return first * DAY, (last + 1) * DAY - _MOMENT


def parse_period(text: str) -> tuple[float, float] | None:
    """The first and last moment, in seconds, that an SDTM date may stand for.

    Both are missing if the year is unknown. Text that is no such date gives None.
    """
    opening, _, closing = text.partition("/")
    start, end = _period(opening), _period(closing)
    if start is None or end is None:
        return _period(text)
    if math.isnan(start[0] + end[1]):
        return math.nan, math.nan
    return (start[0], end[1]) if start[0] <= end[1] else None


def _period(text: str) -> tuple[float, float] | None:
    match = _PARTIAL_DATE.fullmatch(text)
    if not match:
        return None
    year, month, day, clock = match.groups("-")
    if not (month == "-" or "01" <= month <= "12") or not (day == "-" or "01" <= day <= "31"):
        return None
    if year == "-":
        return math.nan, math.nan
    first, last = _days(int(year), month, day)
    if math.isnan(first):
        return None
    time = _PARTIAL_TIME.fullmatch(clock)
    if first < last or not time:
        return whole_days(first, last)
    hours, minutes, seconds = time.groups("-")
    start = first * DAY + int(hours) * 3_600
    if minutes == "-":
        return start, start + 3_600 - _MOMENT
    start += int(minutes) * 60
    if seconds == "-":
        return start, start + 60 - _MOMENT
    return start + float(seconds), start + float(seconds)


def _days(year: int, month: str, day: str) -> tuple[float, float]:
    if month == "-":
        return day_number(year, 1, 1), day_number(year, 12, 31)
    first = day_number(year, int(month), 1 if day == "-" else int(day))
    if day != "-" or math.isnan(first):
        return first, first
    return first, first + calendar.monthrange(year, int(month))[1] - 1
