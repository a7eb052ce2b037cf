"""The difference of two proportions in the same subjects, and McNemar's (1947) test."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from pyimpl.stats.large_sample import chi_square_test, normal_quantile
from pyimpl.stats.proportions import Binomial, binomial_tests
from pyimpl.stats.score_limits import EDGE, invert_score


@dataclass(frozen=True)
class Pairs:
    n: int
    only_first: int
    only_second: int

    @classmethod
    def of(cls, first: np.ndarray, second: np.ndarray) -> Pairs:
        return cls(len(first), int((first & ~second).sum()), int((second & ~first).sum()))

    def score(self, delta: float) -> float:
        """Tango's (1998) score, with the variance at the likeliest chances that differ by delta."""
        n, b, c = self.n, self.only_first, self.only_second
        linear = (2 * n - b + c) * delta - b - c
        root = math.sqrt(max(linear**2 + 8 * n * c * delta * (1 - delta), 0.0))
        variance = (root - linear) / 2 + n * delta * (1 - delta)
        return (b - c - n * delta) / math.sqrt(max(variance, 1e-100))


@dataclass(frozen=True)
class PairedDifference:
    estimate: float = math.nan
    se: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    chi_square: float = math.nan
    p_value: float = math.nan
    p_exact: float = math.nan


def paired_difference(
    pairs: Pairs, method: str = "wald", confidence: float = 0.95, continuity: bool = False
) -> PairedDifference:
    """First minus second, with `wald` or `tango` limits. `continuity` is for McNemar's test."""
    n, b, c = pairs.n, pairs.only_first, pairs.only_second
    if not n:
        return PairedDifference()
    estimate, z = (b - c) / n, normal_quantile(confidence)
    se = math.sqrt(b + c - (b - c) ** 2 / n) / n
    lower, upper = estimate - z * se, estimate + z * se
    if method == "tango":
        lower, upper = invert_score(pairs.score, -EDGE, estimate, EDGE, z, beyond=(-1.0, 1.0))
    limits = max(lower, -1.0), min(upper, 1.0)
    if b + c == 0:
        return PairedDifference(estimate, se, *limits)
    test = chi_square_test(max(abs(b - c) - continuity, 0) ** 2 / (b + c), 1)
    exact = binomial_tests(Binomial(b, b + c), 0.5)["exact"]
    return PairedDifference(estimate, se, *limits, test.chi_square, test.p_value, exact.p_value)
