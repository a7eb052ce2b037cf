"""Rounding and comparing decimal numbers that are held in binary."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pyimpl.options import Interval

_ABSOLUTE_ALLOWANCE = 1e-6
_RELATIVE_ALLOWANCE = 1e-10
_NEGLIGIBLE = 1e-12


def nearly_equal(left: ArrayLike, right: ArrayLike) -> np.ndarray:
    """Equal but for rounding, so that 36.94 - 36.89 equals 0.05, and 1e-15 equals 0."""
    with np.errstate(invalid="ignore", over="ignore"):
        negligible = np.abs(np.subtract(left, right)) < _NEGLIGIBLE
    return _close(left, right) | (negligible & (np.equal(left, 0) | np.equal(right, 0)))


def _close(left: ArrayLike, right: ArrayLike) -> np.ndarray:
    """|a - b| < 1e-6 and |a - b| <= 1e-10 max(|a|, |b|)."""
    with np.errstate(invalid="ignore", over="ignore"):
        gap = np.abs(np.subtract(left, right))
        scale = np.maximum(np.abs(left), np.abs(right))
        near = (gap < _ABSOLUTE_ALLOWANCE) & (gap <= _RELATIVE_ALLOWANCE * scale)
    return near | np.equal(left, right)


def difference(left: ArrayLike, right: ArrayLike) -> np.ndarray:
    """a - b, and exactly 0 where only rounding tells them apart, whatever their scale."""
    return np.where(_close(left, right), 0.0, np.subtract(left, right))


def without_noise(values: np.ndarray) -> np.ndarray:
    """The values, with each that nearly equals an integer made that integer."""
    whole = np.round(values) + 0.0
    return np.where(nearly_equal(values, whole), whole, values)


def below(left: ArrayLike, right: ArrayLike, or_equal: bool = False) -> np.ndarray:
    """a < b, or a <= b, under `nearly_equal`. False where either is missing."""
    less, same = np.less(left, right), nearly_equal(left, right)
    return less | same if or_equal else less & ~same


def in_interval(values: np.ndarray, interval: Interval) -> np.ndarray:
    """Which values lie in `{lower, upper, lower_closed, upper_closed}`. None is an open end."""
    inside = ~np.isnan(values)
    if interval["lower"] is not None:
        inside &= below(interval["lower"], values, interval["lower_closed"])
    if interval["upper"] is not None:
        inside &= below(values, interval["upper"], interval["upper_closed"])
    return inside


def round_half_away(values: ArrayLike, decimals: ArrayLike = 0) -> np.ndarray:
    """sign(x) floor(y + 0.5 + max(1e-9, 1e-15 y)) / 10^d with y = |x| 10^d, and never -0.

    The allowance lets 2.675, stored a little below its decimal value, round up.
    """
    with np.errstate(all="ignore"):
        scale = np.power(10.0, decimals)
        scaled = np.abs(values) * scale
        whole = np.floor(scaled + 0.5 + np.maximum(1e-9, 1e-15 * scaled))
        return np.sign(values) * whole / scale + 0.0


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> np.ndarray:
    """The quotient, missing where the denominator is 0."""
    with np.errstate(all="ignore"):
        return finite(np.true_divide(numerator, denominator))


def finite(values: ArrayLike) -> np.ndarray:
    """The values, missing where they are infinite."""
    return np.where(np.isfinite(values), values, np.nan)
