"""Dates and date-times as people write them."""

from __future__ import annotations

import re
from datetime import date, datetime, time
from typing import NamedTuple, Sequence

import numpy as np
import pandas as pd

from comparisons.data.dataset import Unreadable

MONTHS = "january february march april may june july august september october november december"
MONTH_NUMBERS = {"sept": 9} | {
    name[:length]: number for number, name in enumerate(MONTHS.split(), 1) for length in (3, 9)
}
TIME_OF_DAY = (
    r"(?P<hour>\d{1,4}):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?P<fraction>[.,]\d+)?)?"
    r"[ \u202f]?(?:(?P<half>[AP])\.? ?M\.?)?"
)
ZONE = r" ?(?P<zone>Z|UTC|GMT|[-+](?:0\d|1[0-4])(?::?[0-5]\d)?)"
CLOCK = rf"(?:(?:[T:]|,? +){TIME_OF_DAY}(?:{ZONE})?)?"
FORMS = [
    re.compile(day + CLOCK, re.ASCII | re.IGNORECASE)
    for day in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<day>\d\d?)[-/ ]?(?P<month>[a-z]{3,9})[-/ ]?(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
        r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<then>\d\d?)(?P=mark)(?P<year>\d{4}|(?<=/)\d\d)",
    )
]
ISO = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d.*)?")
# The range that every supported pandas can hold.
EARLIEST, LATEST = np.datetime64("1678-01-01"), np.datetime64("2262-01-01")
NOT_A_TIME = np.iinfo(np.int64).min  # How NumPy stores NaT.


class Written(NamedTuple):
    """The parts of a date. Unless `ordered`, day and month may be the other way round."""

    year: int
    month: int
    day: int
    clock: time | None
    ordered: bool
    offset: int | None  # Seconds ahead of UTC, if it states a zone.

    def resolve(self, order: str | None) -> datetime | None:
        month, day = self.month, self.day
        if not self.ordered and order == "mdy":
            month, day = day, month
        try:
            return datetime.combine(date(self.year, month, day), self.clock or time())
        except ValueError:
            return None


def split_date(text: str) -> Written | None:
    found = next(filter(None, (form.fullmatch(text) for form in FORMS)), None)
    if found is None:
        return None
    parts = found.groupdict()
    month = (parts.get("month") or parts["then"]).lower()
    try:
        number = int(month) if month.isdigit() else MONTH_NUMBERS[month]
        clock = time(*clock_parts(parts)) if parts["hour"] else None
    except (KeyError, ValueError):
        return None
    day = int(parts.get("day") or parts["first"])
    return Written(int(parts["year"]), number, day, clock, "day" in parts, _offset(parts["zone"]))


def clock_parts(parts: dict[str, str]) -> tuple[int, int, int, int]:
    """Hour, minute, second and microsecond, from a match of TIME_OF_DAY."""
    hour, half = int(parts["hour"]), (parts["half"] or "").upper()
    if half and hour > (12 if half == "A" else 23):
        raise ValueError("no such hour")
    if half:
        hour = hour % 12 + (12 if half == "P" else 0)
    microseconds = int(((parts["fraction"] or ".")[1:] + "000000")[:6])
    return hour, int(parts["minute"]), int(parts["second"] or 0), microseconds


def _offset(zone: str | None) -> int | None:
    if not zone or zone.isalpha():
        return 0 if zone else None
    seconds = 3600 * int(zone[1:3]) + 60 * int(zone[3:].lstrip(":") or 0)
    return -seconds if zone[0] == "-" else seconds


def offset_text(offset: int) -> str:
    return f"{'-' if offset < 0 else '+'}{abs(offset) // 3600:02}:{abs(offset) // 60 % 60:02}"


def split_dates(texts: Sequence[str]) -> list[Written] | None:
    """The parts of every text, or None unless each is a complete date."""
    dates = []
    for text in texts:
        written = split_date(text)
        if written is None:
            return None
        dates.append(written)
    return dates


def date_column(days: np.ndarray) -> np.ndarray:
    """Days as a date column, or as ISO text if one is a placeholder such as 9999-12-31."""
    days = days.astype("datetime64[D]")
    if ((days < EARLIEST) | (days > LATEST)).any():
        return iso_text(days)
    return days.astype("datetime64[ns]")


def iso_text(moments: np.ndarray) -> np.ndarray:
    """ISO 8601 text, with a fraction of a second only where there is one."""
    codes, distinct = pd.factorize(moments.view(np.int64))
    texts = np.datetime_as_string(distinct.view(moments.dtype)).tolist()
    trimmed = [text.rstrip("0").rstrip(".") if "." in text else text for text in texts]
    return np.array([None if text == "NaT" else text for text in trimmed], dtype=object)[codes]


def from_days(name: str, days: np.ndarray, epoch: str) -> np.ndarray:
    """A date column from counts of days."""
    return date_column(_moments(name, np.floor(days), 3e6, np.datetime64(epoch, "D")))


def from_seconds(name: str, seconds: np.ndarray, epoch: str) -> np.ndarray:
    """ISO text from counts of seconds."""
    counts = np.round(np.clip(seconds, -1e12, 1e12) * 1e6)
    return iso_text(_moments(name, counts, 2.6e17, np.datetime64(epoch, "us")))


def _moments(name: str, counts: np.ndarray, limit: float, epoch: np.datetime64) -> np.ndarray:
    beyond = np.abs(counts) > limit
    if beyond.any():
        raise Unreadable(
            f"row {beyond.argmax() + 1}, column {name}: the value is marked as a date but lies "
            "beyond the year 9999. Correct the value or the column's format."
        )
    missing = np.isnan(counts)
    whole = np.where(missing, 0, counts).astype(np.int64) + epoch.astype(np.int64)
    return np.where(missing, NOT_A_TIME, whole).view(epoch.dtype)
