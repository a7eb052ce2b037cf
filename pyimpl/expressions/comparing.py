"""The comparisons of the expression language. Each is false where a side is missing."""

from __future__ import annotations

import operator
from functools import partial, reduce
from typing import Callable

import numpy as np

from pyimpl.expressions.conversions import clock_times, instants, texts
from pyimpl.frames.columns import Vector, chain, common_kind
from pyimpl.frames.grouping import ranks
from pyimpl.frames.numeric import below, nearly_equal


def _compare(
    left: Vector,
    right: Vector,
    on_numbers: Callable[[np.ndarray, np.ndarray], np.ndarray],
    on_texts: Callable[[Vector, Vector], np.ndarray],
) -> np.ndarray:
    kinds = {left.kind, right.kind}
    if kinds == {"date", "datetime"}:
        return on_numbers(left.days(), right.days())
    kind = common_kind([left, right])
    if kind == "datetime":
        return on_numbers(_microseconds(left.to(kind)), _microseconds(right.to(kind)))
    if kind != "text":
        return on_numbers(left.to(kind), right.to(kind))
    result = on_texts(texts(left), texts(right))
    read = clock_times if "time" in kinds else instants
    # Most text is no time at all, and the shorter side shows that soonest.
    if read(min(left, right, key=lambda side: len(side.data))).missing.all():
        return result
    first, second = read(left), read(right)
    as_times = on_numbers(_microseconds(first.data), _microseconds(second.data))
    return np.where(first.missing | second.missing, result, as_times)


def _microseconds(seconds: np.ndarray) -> np.ndarray:
    """Whole, so that the allowance for rounding cannot make two instants equal."""
    return np.round(seconds * 1e6)


def _same_text(left: Vector, right: Vector) -> np.ndarray:
    # None equals None, so one side must be known to have a value: the shorter is quicker to ask.
    known = ~min(left, right, key=lambda side: len(side.data)).missing
    return (left.data == right.data) & known


def _earlier_text(left: Vector, right: Vector, or_equal: bool) -> np.ndarray:
    places = ranks(chain([left, right]).data)
    first, second = places[: len(left.data)], places[len(left.data) :]
    return (first <= second if or_equal else first < second) & (first > 0)


def _among(value: Vector, *choices: Vector) -> Vector:
    matches = (_compare(value, each, nearly_equal, _same_text) for each in choices)
    return Vector("condition", reduce(operator.or_, matches))


def _not_among(value: Vector, *choices: Vector) -> Vector:
    return Vector("condition", ~_among(value, *choices).data & ~value.missing)


def _unequal(left: Vector, right: Vector) -> Vector:
    return Vector("condition", _not_among(left, right).data & ~right.missing)


def _less(left: Vector, right: Vector, or_equal: bool = False) -> Vector:
    on_numbers = partial(below, or_equal=or_equal)
    on_texts = partial(_earlier_text, or_equal=or_equal)
    return Vector("condition", _compare(left, right, on_numbers, on_texts))


COMPARING: dict[str, Callable[..., Vector]] = {
    "==": _among,
    "!=": _unequal,
    "<": _less,
    "<=": partial(_less, or_equal=True),
    ">": lambda left, right: _less(right, left),
    ">=": lambda left, right: _less(right, left, or_equal=True),
    "in": _among,
    "not_in": _not_among,
}
