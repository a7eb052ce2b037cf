"""Limits for p1 - p0 that invert the score test of x1 in n1 against x0 in n0."""

from __future__ import annotations

from typing import Callable

import numpy as np

from pyimpl.stats.large_sample import normal_quantile

Counts = int | np.ndarray
EDGE = 1 - 1e-12  # the score's variance is 0 at a difference of exactly -1 or 1
_SCAN_STEP = 0.002
_SCAN_POINTS = 150


def miettinen_nurminen_limits(
    x1: int, n1: int, x0: int, n0: int, confidence: float = 0.95
) -> tuple[float, float]:
    """Miettinen and Nurminen (1985): the differences whose score is within z sqrt(N / (N - 1))."""
    bound = normal_quantile(confidence) * np.sqrt((n1 + n0) / (n1 + n0 - 1))

    def lower(x1: int, n1: int, x0: int, n0: int) -> float:
        if (x1, x0) == (0, n0):
            return -1.0
        return find_root(
            lambda delta: _score(x1, n1, x0, n0, delta) - bound, -EDGE, x1 / n1 - x0 / n0
        )

    return lower(x1, n1, x0, n0), -lower(x0, n0, x1, n1)


def exact_score_limits(
    x1: int, n1: int, x0: int, n0: int, confidence: float = 0.95
) -> tuple[float, float]:
    """Chan and Zhang (1999): the outermost differences that no exact one-sided test rejects."""
    tail = (1 - confidence) / 2
    return _exact_lower(x1, n1, x0, n0, tail), -_exact_lower(x0, n0, x1, n1, tail)


def invert_score(
    score: Callable[[float], float],
    lowest: float,
    estimate: float,
    highest: float,
    z: float,
    beyond: tuple[float, float] = (np.nan, np.nan),
    is_monotone: bool = True,
) -> tuple[float, float]:
    """Where a falling score is z and -z. `beyond` stands in if it never gets there in the range.

    A score over sparse strata need not be monotone, and the outermost crossings are then taken.
    """
    crossing = find_root if is_monotone else _outermost_root
    lower, upper = beyond
    centre = min(max(estimate, lowest), highest)
    if centre > lowest and score(lowest) > z:
        lower = crossing(lambda value: score(value) - z, lowest, centre)
    if centre < highest and score(highest) < -z:
        upper = crossing(lambda value: -score(value) - z, highest, centre)
    return lower, upper


def _outermost_root(excess: Callable[[float], float], edge: float, centre: float) -> float:
    """The root nearest to `edge`, where `excess` is positive."""
    root = find_root(excess, edge, centre)
    further = root + (edge - root) * np.geomspace(1e-5, 1, _SCAN_POINTS)
    accepted = [at for at, value in enumerate(further[:-1]) if excess(value) < 0]
    return find_root(excess, *further[accepted[-1] : accepted[-1] + 2]) if accepted else root


def find_root(function: Callable[[float], object], start: float, end: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, start, end, xtol=1e-14))


def _score(x1: Counts, n1: int, x0: Counts, n0: int, delta: float) -> np.ndarray:
    """(p1 - p0 - delta) / SE, the SE being from the likeliest rates that differ by delta."""
    variance = restricted_variance(x1, n1, x0, n0, delta)
    return (x1 / n1 - x0 / n0 - delta) / np.sqrt(np.maximum(variance, 1e-100))


def restricted_variance(x1: Counts, n1: Counts, x0: Counts, n0: Counts, delta: float) -> np.ndarray:
    """The variance of p1 - p0 at the likeliest rates that differ by delta."""
    rate0 = _restricted_rate(x1, n1, x0, n0, delta)
    rate1 = rate0 + delta
    return rate1 * (1 - rate1) / n1 + rate0 * (1 - rate0) / n0


def _restricted_rate(x1: Counts, n1: Counts, x0: Counts, n0: Counts, delta: float) -> np.ndarray:
    """The control rate that maximises the likelihood given delta: the middle root of a cubic."""
    total = n1 + n0
    square = ((n1 + 2 * n0) * delta - total - x1 - x0) / total
    linear = ((n0 * delta - total - 2 * x0) * delta + x1 + x0) / total
    constant = x0 * delta * (1 - delta) / total
    radius = np.sqrt(np.maximum(square**2 / 9 - linear / 3, 1e-100))
    cosine = (square**3 / 27 - square * linear / 6 + constant / 2) / radius**3
    root = 2 * radius * np.cos((np.pi + np.arccos(np.clip(cosine, -1, 1))) / 3) - square / 3
    return np.clip(root, max(0.0, -delta), min(1.0, 1 - delta))


def _exact_lower(x1: int, n1: int, x0: int, n0: int, tail: float) -> float:
    def excess(delta: float) -> float:
        return _exact_p_value(x1, n1, x0, n0, delta) - tail

    if (x1, x0) == (0, n0):
        return -1.0
    # The p-value is not monotone in delta, so the first crossing is found from the far end.
    rejected = -EDGE
    while excess(min(rejected + _SCAN_STEP, EDGE)) <= 0:
        rejected += _SCAN_STEP
    return find_root(excess, rejected, min(rejected + _SCAN_STEP, EDGE))


def _exact_p_value(x1: int, n1: int, x0: int, n0: int, delta: float) -> float:
    """The chance of a score at least as high as the one seen, at the least favourable rate."""
    from scipy.special import gammaln, xlog1py, xlogy

    def binomial(size: int, rates: np.ndarray) -> np.ndarray:
        k, rates = np.arange(size + 1)[:, None], np.clip(rates, 0, 1)
        ways = gammaln(size + 1) - gammaln(k + 1) - gammaln(size - k + 1)
        return np.exp(ways + xlogy(k, rates) + xlog1py(size - k, -rates))

    scores = _score(np.arange(n1 + 1)[:, None], n1, np.arange(n0 + 1)[None, :], n0, delta)
    extreme = (scores >= scores[x1, x0] - 1e-7).astype(float)
    low, high = max(0.0, -delta), min(1.0, 1 - delta)
    for points in (201, 21, 21):
        rates = np.linspace(low, high, points)
        tails = (binomial(n1, rates + delta) * (extreme @ binomial(n0, rates))).sum(axis=0)
        best = int(tails.argmax())
        low, high = rates[max(best - 1, 0)], rates[min(best + 1, points - 1)]
    return float(tails[best])
