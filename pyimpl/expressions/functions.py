"""The operators and functions of the expression language, on whole vectors.

A constant is a vector of length 1, which NumPy broadcasts.
"""

from __future__ import annotations

import math
import operator
import re
import string
from functools import partial, reduce
from typing import Callable

import numpy as np

from pyimpl.frames.columns import Vector, chain, common_kind
from pyimpl.frames.dates import parse_date, parse_seconds
from pyimpl.frames.grouping import ranks
from pyimpl.frames.numeric import below, finite, nearly_equal, round_half_away

_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_TO_UPPER = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)
_TO_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)


def trimmed(text: str) -> str | None:
    """Without outer spaces. Blank text is missing."""
    return text.strip(" ") or None


def _logic(function: Callable[..., np.ndarray], *conditions: Vector) -> Vector:
    return Vector("condition", reduce(function, (each.to("condition") for each in conditions)))


def _equal(left: Vector, right: Vector) -> np.ndarray:
    kind = common_kind([left, right])
    if kind in ("number", "date"):
        return nearly_equal(left.to(kind), right.to(kind))
    # None equals None, so one side must be known to have a value: the shorter is quicker to ask.
    known = ~min(left, right, key=lambda side: len(side.data)).missing
    return (left.to(kind) == right.to(kind)) & known


def _among(value: Vector, *choices: Vector) -> Vector:
    return Vector("condition", reduce(operator.or_, (_equal(value, each) for each in choices)))


def _not_among(value: Vector, *choices: Vector) -> Vector:
    return Vector("condition", ~_among(value, *choices).data & ~value.missing)


def _unequal(left: Vector, right: Vector) -> Vector:
    return Vector("condition", _not_among(left, right).data & ~right.missing)


def _less(left: Vector, right: Vector, or_equal: bool = False) -> Vector:
    kind = common_kind([left, right])
    if kind != "text":
        return Vector("condition", below(left.to(kind), right.to(kind), or_equal))
    places = ranks(chain([left, right]).data)
    first, second = places[: len(left.data)], places[len(left.data) :]
    less = first <= second if or_equal else first < second
    return Vector("condition", less & (first > 0))


def _arithmetic(function: Callable[..., np.ndarray], *arguments: Vector) -> Vector:
    values = [argument.to("number") for argument in arguments]
    with np.errstate(all="ignore"):
        result = Vector("number", finite(function(*values)))
    # NaN to the power 0 is 1, so missing values do not always spread by themselves.
    return result.where(~reduce(operator.or_, map(np.isnan, values)))


def _is_date(value: Vector) -> bool:
    return value.kind == "date" and not value.missing.all()


def _add(left: Vector, right: Vector) -> Vector:
    if _is_date(left):
        return Vector("date", finite(left.data + np.floor(right.to("number"))))
    return _add(right, left) if _is_date(right) else _arithmetic(np.add, left, right)


def _subtract(left: Vector, right: Vector) -> Vector:
    if right.kind == "date":
        return Vector("number", left.to("date") - right.data) if _is_date(right) else _none(right)
    if _is_date(left):
        return Vector("date", finite(left.data - np.floor(right.to("number"))))
    return _arithmetic(np.subtract, left, right)


def _none(like: Vector) -> Vector:
    return Vector.filled("number", len(like.data))


def _case(*arguments: Vector) -> Vector:
    conditions, values = arguments[:-1:2], arguments[1::2]
    otherwise = arguments[-1] if len(arguments) % 2 else Vector.filled(values[0].kind, 1)
    kind = common_kind([*values, otherwise])
    result = otherwise.to(kind)
    for condition, value in reversed(list(zip(conditions, values))):
        result = np.where(condition.to("condition"), value.to(kind), result)
    return Vector(kind, result)


def _coalesce(*values: Vector) -> Vector:
    return _case(*(part for each in values for part in (Vector("condition", ~each.missing), each)))


def _extreme(function: Callable[..., np.ndarray], *values: Vector) -> Vector:
    kind = common_kind(values)
    return Vector(kind, reduce(function, (value.to(kind) for value in values)))


def _count(*conditions: Vector) -> Vector:
    return Vector("number", reduce(np.add, (each.to("condition") * 1.0 for each in conditions)))


def _texts(value: Vector) -> Vector:
    return Vector("text", value.to("text"))


def _number(value: Vector) -> Vector:
    if value.kind == "number":
        return value
    parsed = _texts(value).map(lambda t: float(t) if _DECIMAL.fullmatch(t) else math.nan, "number")
    return Vector("number", finite(parsed.data))


def _date(value: Vector) -> Vector:
    return value if value.kind == "date" else _texts(value).map(parse_date, "date")


def _date_part(position: int, value: Vector) -> Vector:
    texts = Vector("date", value.to("date")).as_text()
    return texts.map(lambda text: float(text.rsplit("-", 2)[position]), "number")


def _hours(start: Vector, end: Vector) -> Vector:
    first, last = (_texts(each).map(parse_seconds, "number").data for each in (start, end))
    return Vector("number", (last - first) / 3_600)


def _concat(*parts: Vector) -> Vector:
    texts = (np.where(part.missing, "", part.as_text().data) for part in parts)
    return Vector("text", reduce(np.add, texts)).map(trimmed, "text")


def _edit(value: Vector, function: Callable[[str], str]) -> Vector:
    return _texts(value).map(lambda text: trimmed(function(text)), "text")


def _substring(value: Vector, start: Vector, length: Vector | None = None) -> Vector:
    first = int(start.data[0]) - 1
    last = None if length is None else max(first + int(length.data[0]), 0)
    return _edit(value, lambda text: text[max(first, 0) : last])


def _replace(value: Vector, old: Vector, new: Vector) -> Vector:
    return _edit(
        value, lambda text: text.replace(old.data[0], new.data[0]) if old.data[0] else text
    )


def _search(test: Callable[[str, str], bool], value: Vector, part: Vector) -> Vector:
    return _texts(value).map(lambda text: test(text, part.data[0]), "condition")


FUNCTIONS: dict[str, Callable[..., Vector]] = {
    "or": partial(_logic, operator.or_),
    "and": partial(_logic, operator.and_),
    "not": lambda condition: Vector("condition", ~condition.to("condition")),
    "==": _among,
    "!=": _unequal,
    "<": _less,
    "<=": partial(_less, or_equal=True),
    ">": lambda left, right: _less(right, left),
    ">=": lambda left, right: _less(right, left, or_equal=True),
    "in": _among,
    "not_in": _not_among,
    "+": _add,
    "-": _subtract,
    "*": partial(_arithmetic, np.multiply),
    "/": partial(_arithmetic, np.divide),
    # np.power's vector code is often a bit off on some processors, which `text` would show.
    "^": partial(_arithmetic, np.float_power),
    "negate": partial(_arithmetic, np.negative),
    "missing": lambda value: Vector("condition", value.missing),
    "if": _case,
    "case": _case,
    "coalesce": _coalesce,
    "min": partial(_extreme, np.fmin),
    "max": partial(_extreme, np.fmax),
    "count": _count,
    "abs": partial(_arithmetic, np.abs),
    "sqrt": partial(_arithmetic, np.sqrt),
    "log": partial(_arithmetic, np.log),
    "exp": partial(_arithmetic, np.exp),
    "floor": partial(_arithmetic, np.floor),
    "ceiling": partial(_arithmetic, np.ceil),
    "round": partial(_arithmetic, round_half_away),
    "number": _number,
    "text": Vector.as_text,
    "date": _date,
    "year": partial(_date_part, 0),
    "month": partial(_date_part, 1),
    "day": partial(_date_part, 2),
    "hours": _hours,
    "concat": _concat,
    "upper": lambda value: _edit(value, lambda text: text.translate(_TO_UPPER)),
    "lower": lambda value: _edit(value, lambda text: text.translate(_TO_LOWER)),
    "length": lambda value: _texts(value).map(len, "number"),
    "substring": _substring,
    "replace": _replace,
    "contains": partial(_search, operator.contains),
    "starts_with": partial(_search, str.startswith),
}
