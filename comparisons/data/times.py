"""Date-times and times as types of their own, from the text or seconds that a reader gives."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Mapping, Sequence

import numpy as np
import pandas as pd

from comparisons.data import dates
from comparisons.data.dataset import Dataset, Details, Unreadable, frame_of, kind_of, some

TIME = re.compile(rf"(?P<sign>-?)T?{dates.TIME_OF_DAY}Z?", re.ASCII | re.IGNORECASE)
PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?", re.ASCII)
TIME_NAME = re.compile(r".*(TM|TIM|TIME)", re.IGNORECASE)
# Without a name such as ATM, 1:20 and 1:40 are titres, and 45:30 may be minutes and seconds.
TITRE, PAST_A_DAY = re.compile(r"1:\d\d"), re.compile(r"(2[5-9]|[3-9]\d|\d{3,}):\d\d")
LONGEST_SECONDS = 9e9  # What every supported pandas can hold.


def is_dtc(name: str) -> bool:
    """Whether it is SDTM's ISO 8601 text, in which each value has its own precision."""
    return name.upper().endswith("DTC")


def is_all_timed(name: str, clockless: Sequence[bool]) -> bool:
    """ADaM's --DTM always has a time. R's write.csv leaves it out at midnight."""
    return not any(clockless) or (name.upper().endswith("DTM") and not all(clockless))


def seconds_of(text: str) -> float | None:
    """The seconds since midnight of a time such as 9:30 PM, or None if it is not a time."""
    found = TIME.fullmatch(text)
    try:
        hour, minute, second, micro = dates.clock_parts(found.groupdict()) if found else ()
    except ValueError:
        return None
    seconds = 3600 * hour + 60 * minute + second + micro / 1e6
    return -seconds if text.startswith("-") else seconds


def clock_text(seconds: float) -> str:
    whole, micro = divmod(round(abs(seconds) * 1e6), 1_000_000)
    text = f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}.{micro:06}"
    return "-" * (seconds < 0) + text.rstrip("0").rstrip(".")


def as_text(column: pd.Series) -> np.ndarray:
    """The text form of a `datetime` or `time` column, with None where it is missing."""
    if kind_of(column) == "datetime":
        return dates.iso_text(column.dt.tz_localize(None).to_numpy())
    codes, distinct = pd.factorize(column.dt.total_seconds())
    return np.array([*map(clock_text, distinct), None], dtype=object)[codes]


def look_like_times(name: str, texts: Sequence[str]) -> bool:
    if not texts or is_dtc(name) or any(seconds_of(text) is None for text in texts):
        return False
    doubtful = all(map(TITRE.fullmatch, texts)) or any(map(PAST_A_DAY.fullmatch, texts))
    return not doubtful or bool(TIME_NAME.fullmatch(name))


def kind_of_texts(name: str, texts: Sequence[str]) -> str | None:
    """`datetime` or `time`, if every text is one and leaves nothing to guess."""
    if look_like_times(name, texts):
        return "time"
    written = None if is_dtc(name) else dates.split_dates(texts)
    if written and all(d.ordered and d.year > 99 and d.resolve(None) for d in written):
        return "datetime" if is_all_timed(name, [d.clock is None for d in written]) else None
    return None


def marked_times(dataset: Dataset) -> dict[str, str]:
    """The columns that the file itself shows to be date-times or times, each with its kind."""
    kinds = {name: details.time_kind for name, details in dataset.details.items()}
    return {n: str(kinds[n]) for n in dataset.frame if kinds.get(n) in ("datetime", "time")}


def with_times(dataset: Dataset, kinds: Mapping[str, str]) -> Dataset:
    """The dataset with these columns converted. One that lies outside 1678 to 2261 is left."""
    if not kinds:
        return dataset
    frame, notes, details = dataset.frame, list(dataset.notes), dict(dataset.details)
    columns = dict(frame.items())
    parsed = {n: _Moments(n, frame[n], notes) for n, kind in kinds.items() if kind == "datetime"}
    offsets = dataset.utc_offsets.union(*(moments.stated for moments in parsed.values()))
    for name, moments in parsed.items():
        columns[name] = moments.column(to_utc=len(offsets) > 1)
        if moments.stated:
            ahead = 0 if len(offsets) > 1 else min(offsets)
            details[name] = replace(details.get(name, Details()), utc_offset=ahead)
    zoned = [name for name, moments in parsed.items() if any(moments.stated)]
    notes += [_zone_note(zoned, offsets)] if zoned else []
    columns |= {name: _durations(frame[name]) for name, kind in kinds.items() if kind == "time"}
    return replace(dataset, frame=frame_of(columns), notes=notes, details=details)


def _zone_note(names: list[str], offsets: set[int]) -> str:
    stated = some([dates.offset_text(offset) for offset in sorted(offsets)])
    if len(offsets) > 1:
        return (
            f"The file has several time zones ({stated}), so {some(names)} were converted to UTC. "
            "That can change a value's date."
        )
    return f"The clock times of {some(names)} were kept, and their time zone ({stated}) left out."


def _durations(column: pd.Series) -> pd.Series | np.ndarray:
    if kind_of(column) == "number":
        seconds = column.to_numpy()
    else:
        codes, distinct = pd.factorize(column)
        seconds = np.array([*map(seconds_of, distinct), None], dtype=float)[codes]
    if (np.abs(seconds) > LONGEST_SECONDS).any():
        return column
    micro = np.round(np.nan_to_num(seconds) * 1e6).astype(np.int64)
    return np.where(np.isnan(seconds), dates.NOT_A_TIME, micro * 1000).view("timedelta64[ns]")


class _Moments:
    """A column's distinct date-times, as clock times and the offsets that they state."""

    def __init__(self, name: str, column: pd.Series, notes: list[str]) -> None:
        self.original = column
        self.codes, distinct = pd.factorize(column)
        texts = list(distinct)
        self.offsets: list[int | None] = []
        if not all(map(PLAIN_ISO.fullmatch, texts)):
            texts = self._parse(name, texts, notes)
        self.clocks = np.array([*texts, None], dtype="datetime64[us]")
        self.stated = {offset for offset in self.offsets if offset is not None}

    def _parse(self, name: str, texts: list[str], notes: list[str]) -> list[object]:
        written = dates.split_dates(texts)
        if written is None:
            raise Unreadable(f"column {name} has a date-time outside the years 1 to 9999.")
        self.offsets = [parts.offset for parts in written]
        if any(self.offsets) and None in self.offsets:
            raise Unreadable(
                f"column {name}: `{texts[self.offsets.index(None)]}` has no time zone, but other "
                f"values have one. Give it a zone, or set `types: {{{name}: text}}`."
            )
        if any(parts.clock is None for parts in written):
            notes.append(f"Dates with no time in {name} were read as midnight.")
        return [parts.resolve(None) for parts in written]

    def column(self, to_utc: bool) -> pd.Series:
        clocks = self.clocks
        if to_utc and any(self.offsets):
            clocks = clocks - np.array([*self.offsets, 0], dtype="timedelta64[s]")
        if ((clocks < dates.EARLIEST) | (clocks > dates.LATEST)).any():
            return self.original
        return pd.Series(clocks.astype("datetime64[ns]")[self.codes]).dt.tz_localize("UTC")
