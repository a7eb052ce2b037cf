"""The operators and functions of the expression language, on whole vectors.

A constant is a vector of length 1, which NumPy broadcasts.
"""

from __future__ import annotations

import operator
import string
from functools import partial, reduce
from typing import Callable

import numpy as np

from pyimpl.expressions.comparing import COMPARING
from pyimpl.expressions.conversions import CONVERTING, texts
from pyimpl.frames.columns import Vector, common_kind
from pyimpl.frames.numeric import difference, finite, round_half_away, without_noise

_TO_UPPER = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)
_TO_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)


def trimmed(text: str) -> str | None:
    """Without outer spaces. Blank text is missing."""
    return text.strip(" ") or None


def _logic(function: Callable[..., np.ndarray], *conditions: Vector) -> Vector:
    return Vector("condition", reduce(function, (each.to("condition") for each in conditions)))


def _arithmetic(function: Callable[..., np.ndarray], *arguments: Vector) -> Vector:
    values = [argument.to("number") for argument in arguments]
    with np.errstate(all="ignore"):
        result = Vector("number", finite(function(*values)))
    # NaN to the power 0 is 1, so missing values do not always spread by themselves.
    return result.where(~reduce(operator.or_, map(np.isnan, values)))


def _floor(values: np.ndarray) -> np.ndarray:
    return np.floor(without_noise(values))


def _is_date(value: Vector) -> bool:
    return value.kind in ("date", "datetime") and not value.missing.all()


def _shifted(start: Vector, amount: Vector, sign: int) -> Vector:
    """A date by whole days, or a date-time by seconds."""
    steps = amount.to("number")
    steps = _floor(steps) if start.kind == "date" else steps
    return Vector(start.kind, finite(start.data + sign * steps))


def _add(left: Vector, right: Vector) -> Vector:
    if _is_date(left):
        return _shifted(left, right, 1)
    if _is_date(right):
        return _shifted(right, left, 1)
    return _arithmetic(lambda a, b: difference(a, -b), left, right)


def _subtract(left: Vector, right: Vector) -> Vector:
    if _is_date(right):
        return Vector("number", np.round(left.to(right.kind) - right.data, 6))
    if right.kind in ("date", "datetime"):
        return Vector.filled("number", len(right.data))
    return _shifted(left, right, -1) if _is_date(left) else _arithmetic(difference, left, right)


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


def _date_part(position: int, value: Vector) -> Vector:
    dates = Vector("date", value.days()).as_text()
    return dates.map(lambda text: float(text.rsplit("-", 2)[position]), "number")


def _concat(*parts: Vector) -> Vector:
    pieces = (np.where(part.missing, "", part.as_text().data) for part in parts)
    return Vector("text", reduce(np.add, pieces)).map(trimmed, "text")


def _edit(value: Vector, function: Callable[[str], str]) -> Vector:
    return texts(value).map(lambda text: trimmed(function(text)), "text")


def _substring(value: Vector, start: Vector, length: Vector | None = None) -> Vector:
    first = int(start.data[0]) - 1
    last = None if length is None else max(first + int(length.data[0]), 0)
    return _edit(value, lambda text: text[max(first, 0) : last])


def _replace(value: Vector, old: Vector, new: Vector) -> Vector:
    return _edit(
        value, lambda text: text.replace(old.data[0], new.data[0]) if old.data[0] else text
    )


def _search(test: Callable[[str, str], bool], value: Vector, part: Vector) -> Vector:
    return texts(value).map(lambda text: test(text, part.data[0]), "condition")


FUNCTIONS: dict[str, Callable[..., Vector]] = {
    "or": partial(_logic, operator.or_),
    "and": partial(_logic, operator.and_),
    "not": lambda condition: Vector("condition", ~condition.to("condition")),
    **COMPARING,
    **CONVERTING,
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
    "floor": partial(_arithmetic, _floor),
    "ceiling": partial(_arithmetic, lambda values: np.ceil(without_noise(values))),
    "round": partial(_arithmetic, round_half_away),
    "text": Vector.as_text,
    "year": partial(_date_part, 0),
    "month": partial(_date_part, 1),
    "day": partial(_date_part, 2),
    "concat": _concat,
    "upper": lambda value: _edit(value, lambda text: text.translate(_TO_UPPER)),
    "lower": lambda value: _edit(value, lambda text: text.translate(_TO_LOWER)),
    "length": lambda value: texts(value).map(len, "number"),
    "substring": _substring,
    "replace": _replace,
    "contains": partial(_search, operator.contains),
    "starts_with": partial(_search, str.startswith),
}
