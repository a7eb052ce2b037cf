"""The functions that read text as a number, a date or a time."""

from __future__ import annotations

import math
import re
from functools import partial
from typing import Callable

import numpy as np

from pyimpl.frames.columns import Vector
from pyimpl.frames.dates import DAY, parse_date, parse_datetime, parse_time
from pyimpl.frames.numeric import finite

DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def texts(value: Vector) -> Vector:
    """A value that stands where text is needed."""
    return Vector("text", value.to("text"))


def instants(value: Vector) -> Vector:
    """Date-times, and text where it is a full ISO date-time."""
    return value if value.kind == "datetime" else texts(value).map(parse_datetime, "datetime")


def clock_times(value: Vector) -> Vector:
    """Times, and text where it is h:mm[:ss]."""
    return value if value.kind == "time" else texts(value).map(parse_time, "time")


def _number(value: Vector) -> Vector:
    if value.kind in ("number", "time"):
        return Vector("number", value.data)
    parsed = texts(value).map(lambda t: float(t) if DECIMAL.fullmatch(t) else math.nan, "number")
    return Vector("number", finite(parsed.data))


def _date(value: Vector) -> Vector:
    if value.kind in ("date", "datetime"):
        return Vector("date", value.days())
    return texts(value).map(parse_date, "date")


def _datetime(value: Vector) -> Vector:
    if value.kind in ("date", "datetime"):
        return value if value.kind == "datetime" else Vector("datetime", value.data * DAY)
    return texts(value).map(
        lambda text: parse_date(text) * DAY if len(text) == 10 else parse_datetime(text), "datetime"
    )


def _time(value: Vector) -> Vector:
    if value.kind in ("number", "time"):
        return Vector("time", value.data)
    of_day = np.round(instants(value).data % DAY, 6)
    if value.kind == "datetime":
        return Vector("time", of_day)
    return Vector("time", np.fmax(of_day, clock_times(value).data))


def _hours(start: Vector, end: Vector) -> Vector:
    first, last = (each if each.kind == "time" else instants(each) for each in (start, end))
    return Vector("number", np.round(last.data - first.data, 6) / 3_600)


# Each with the number of arguments that it reads. One more gives the value for unreadable text.
CONVERSIONS: dict[str, tuple[Callable[..., Vector], int]] = {
    "number": (_number, 1),
    "date": (_date, 1),
    "datetime": (_datetime, 1),
    "time": (_time, 1),
    "hours": (_hours, 2),
}


def unreadable(result: Vector, *arguments: Vector) -> np.ndarray:
    """Where a conversion gave nothing although its arguments have values."""
    failed = result.missing
    for argument in arguments:
        failed = failed & ~argument.missing
    return failed


def _convert(name: str, *arguments: Vector) -> Vector:
    function, count = CONVERSIONS[name]
    result = function(*arguments[:count])
    if len(arguments) == count:
        return result
    failed = unreadable(result, *arguments[:count])
    return Vector(result.kind, np.where(failed, arguments[count].to(result.kind), result.data))


CONVERTING = {name: partial(_convert, name) for name in CONVERSIONS}
