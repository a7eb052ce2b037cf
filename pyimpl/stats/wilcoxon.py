"""Wilcoxon's and Kruskal and Wallis's tests, with the estimates of Hodges and Lehmann (1963).

SciPy's exact Wilcoxon tests do not allow for ties, so those distributions are counted here.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Sequence

import numpy as np
from scipy import special, stats

from pyimpl.errors import Refusal
from pyimpl.stats.large_sample import NO_TEST, ChiSquare, chi_square_test, normal_quantile
from pyimpl.stats.linear.variables import choose

DISTRIBUTIONS = ("sas", "r", "exact", "normal")
_MOST_EXACT = 200


@dataclass(frozen=True)
class RankRules:
    """How p-values and limits are found. Values within `noise` of each other are tied."""

    distribution: str = "sas"
    continuity: bool = True
    confidence: float = 0.95
    noise: float = 0.0

    def __post_init__(self) -> None:
        choose("distribution", self.distribution, DISTRIBUTIONS)


@dataclass(frozen=True)
class RankSum:
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    rank_sum: float = math.nan
    z_value: float = math.nan
    p_value: float = math.nan


@dataclass(frozen=True)
class SignedRank:
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    n_nonzero: int = 0
    signed_rank: float = math.nan
    p_value: float = math.nan
    p_sign: float = math.nan


def mid_ranks(values: np.ndarray, noise: float = 0.0) -> np.ndarray:
    """Ranks from 1. A value within `noise` of the next lower one is tied with it."""
    distinct, place = np.unique(values, return_inverse=True)
    return stats.rankdata(np.cumsum(np.diff(distinct, prepend=-np.inf) > noise)[place])


def rank_sum(active: np.ndarray, control: np.ndarray, rules: RankRules = RankRules()) -> RankSum:
    """Wilcoxon's two-sample test, and the median difference with the limits of Moses (1965)."""
    n1, n0 = len(active), len(control)
    if not (n1 and n0):
        return RankSum()
    ranks = mid_ranks(np.concatenate([active, control]), rules.noise)
    total = float(ranks[:n1].sum())
    excess = total - n1 * (n1 + n0 + 1) / 2
    variance = n1 * n0 * ranks.var() / (n1 + n0 - 1)
    z_value = _z_value(excess, variance, rules.continuity)
    small = max(n1, n0) < 50 and _untied(ranks)
    if rules.distribution == "exact" or (rules.distribution == "r" and small):
        chances = _mann_whitney_chances(ranks, n1)
        p_value = _exact_p_value(chances, excess)
        # The chances go by halves, and with ties the two tails differ.
        below, above = [
            math.ceil(_quantile(tail, rules.confidence) / 2) for tail in (chances[::-1], chances)
        ]
    else:
        p_value = math.erfc(abs(z_value) / math.sqrt(2))
        below = above = _normal_depth(n1 * n0, variance, rules.confidence)
    shift = _median_with_limits(
        np.subtract.outer(active, control).ravel(), below, above, rules.noise
    )
    return RankSum(*shift, total, z_value, p_value if variance > 0 else math.nan)


def signed_rank(
    values: np.ndarray, null: float = 0.0, rules: RankRules = RankRules()
) -> SignedRank:
    """Wilcoxon's one-sample test and the sign test, and the median of the means of two values."""
    size = len(values)
    if not size:
        return SignedRank()
    differences = (values - null)[np.abs(values - null) > rules.noise]
    ranks, n = mid_ranks(np.abs(differences), rules.noise), len(differences)
    statistic = float(np.sign(differences) @ ranks / 2)
    small = {"sas": n <= 20, "r": n == size < 50 and _untied(ranks), "exact": True}
    exact = small.get(rules.distribution, False)
    if exact:
        p_value = _exact_p_value(_sum_chances(np.rint(2 * ranks).astype(int), None), statistic)
    else:
        p_value = _approximate_signed_p(statistic, ranks, rules)
    if exact and size <= _MOST_EXACT:
        depth = _quantile(_sum_chances(np.arange(1, size + 1), None), rules.confidence)
    else:
        variance = size * (size + 1) * (2 * size + 1) / 24
        depth = _normal_depth(size * (size + 1) // 2, variance, rules.confidence)
    means = np.concatenate([values[index] + values[index:] for index in range(size)]) / 2
    centre = _median_with_limits(means, depth, depth, rules.noise)
    if not n:
        return SignedRank(*centre)
    p_sign = stats.binomtest(int((differences > 0).sum()), n).pvalue
    return SignedRank(*centre, n, statistic, p_value, float(p_sign))


def kruskal_wallis(samples: Sequence[np.ndarray], noise: float = 0.0) -> ChiSquare:
    """The test that the samples that are not empty come from one distribution."""
    sizes = [len(sample) for sample in samples if len(sample)]
    ranks = mid_ranks(np.concatenate(samples), noise)
    if len(sizes) < 2 or np.ptp(ranks) == 0:
        return NO_TEST
    statistic = stats.kruskal(*np.split(ranks, np.cumsum(sizes)[:-1])).statistic
    return chi_square_test(statistic, len(sizes) - 1)


def _untied(ranks: np.ndarray) -> bool:
    return len(np.unique(ranks)) == len(ranks)


def _z_value(excess: float, variance: float, continuity: bool) -> float:
    corrected = excess - 0.5 * continuity * float(np.sign(excess))
    return corrected / math.sqrt(variance) if variance > 0 else math.nan


def _approximate_signed_p(statistic: float, ranks: np.ndarray, rules: RankRules) -> float:
    n, variance = len(ranks), float(ranks @ ranks / 4)
    if rules.distribution != "sas":
        return math.erfc(abs(_z_value(statistic, variance, rules.continuity)) / math.sqrt(2))
    rest = n * variance - statistic**2  # Iman (1974)
    if rest <= 0:
        return 0.0
    return 2 * float(special.stdtr(n - 1, -abs(statistic) * math.sqrt((n - 1) / rest)))


def _sum_chances(scores: np.ndarray, size: int | None) -> np.ndarray:
    """The chance of each sum, from 0, of `size` of the whole `scores`, or of any subset of them."""
    if len(scores) > _MOST_EXACT:
        raise Refusal(
            "too-large",
            f"An exact rank test takes at most {_MOST_EXACT} values, and there are {len(scores)}. "
            "Use `distribution: normal`.",
        )
    ways = np.zeros(((size or 0) + 1, int(scores.sum()) + 1))
    ways[0, 0], reached = 1, 1
    fewer, more = (slice(None), slice(None)) if size is None else (slice(-1), slice(1, None))
    for score in np.sort(scores):
        ways[more, score : score + reached] += ways[fewer, :reached].copy()
        reached += score
    return ways[-1] / ways[-1].sum()


def _mann_whitney_chances(ranks: np.ndarray, n1: int) -> np.ndarray:
    """The chance of each value 0, 1/2, ..., n1 n0 of the first sample's rank sum less its least."""
    n0 = len(ranks) - n1
    size = min(n1, n0)  # The smaller sample is the quicker to count.
    chances = _sum_chances(np.rint(2 * ranks).astype(int), size)
    chances = chances[size * (size + 1) :][: 2 * n1 * n0 + 1]
    return chances if size == n1 else chances[::-1]


def _exact_p_value(chances: np.ndarray, excess: float) -> float:
    """The chance of being at least `excess` from the middle, where the chances go by halves."""
    distance = np.abs(np.arange(len(chances)) - (len(chances) - 1) / 2) / 2
    return min(float(chances[distance >= abs(excess) - 1e-6].sum()), 1.0)


def _quantile(chances: np.ndarray, confidence: float) -> int:
    return int(np.searchsorted(chances.cumsum(), (1 - confidence) / 2 - 1e-14))


def _normal_depth(count: int, variance: float, confidence: float) -> int:
    return math.floor(count / 2 - normal_quantile(confidence) * math.sqrt(variance))


def _median_with_limits(
    values: np.ndarray, from_below: int, from_above: int, noise: float
) -> tuple[float, float, float]:
    """The median, and the values at these depths from the two ends. A depth of 0 has none."""
    padded = np.concatenate([[np.nan], np.sort(values), [np.nan]])
    found = np.array([np.median(values), *padded[[max(from_below, 0), -1 - max(from_above, 0)]]])
    median, lower, upper = np.where(np.abs(found) <= noise, 0.0, found).tolist()
    return median, lower, upper
