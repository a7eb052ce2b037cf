"""One proportion, and the difference of two (Newcombe 1998a and 1998b)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable, Sequence

from pyimpl.stats.contingency import pearson_chi_square
from pyimpl.stats.large_sample import NO_ESTIMATE, Estimate, normal_quantile
from pyimpl.stats.score_limits import (
    exact_score_limits,
    find_root,
    miettinen_nurminen_limits,
    restricted_variance,
)

Limits = tuple[float, float]


@dataclass(frozen=True)
class Binomial:
    """The responders among `size` subjects."""

    responders: int
    size: int

    def __post_init__(self) -> None:
        if not 0 <= self.responders <= self.size:
            raise ValueError(f"There cannot be {self.responders} responders among {self.size}.")

    @property
    def rate(self) -> float:
        return self.responders / self.size

    @property
    def variance(self) -> float:
        return self.rate * (1 - self.rate) / self.size

    @property
    def cells(self) -> tuple[int, int]:
        return self.responders, self.size - self.responders


@dataclass(frozen=True)
class Proportion:
    estimate: float
    se: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Tails:
    p_value: float
    p_left: float
    p_right: float

    @classmethod
    def doubled(cls, left: float, right: float) -> Tails:
        return cls(min(2 * float(min(left, right)), 1.0), float(left), float(right))


def proportion(arm: Binomial, interval: str = "wald", confidence: float = 0.95) -> Proportion:
    """x/n with SE sqrt(p (1 - p) / n), and limits by one of `INTERVALS`."""
    limits = _chosen(INTERVALS, interval)
    if arm.size == 0:
        return Proportion(math.nan, math.nan, math.nan, math.nan)
    lower, upper = limits(arm, confidence)
    return Proportion(
        arm.rate,
        math.sqrt(arm.variance),
        0.0 if arm.responders == 0 else max(float(lower), 0.0),
        1.0 if arm.responders == arm.size else min(float(upper), 1.0),
    )


def difference(
    active: Binomial,
    control: Binomial,
    method: str = "wald",
    confidence: float = 0.95,
    continuity: bool = False,
) -> Estimate:
    """p1 - p0 with its unpooled SE, limits by one of `DIFFERENCES`, and Pearson's test.

    `continuity` is Yates' correction, and applies to `proportion-test` alone.
    """
    yates = continuity and method == "proportion-test"
    limits = _chosen(DIFFERENCES, method)
    if yates:
        limits = _yates
    if active.size == 0 or control.size == 0:
        return NO_ESTIMATE
    lower, upper = limits(active, control, confidence)
    return Estimate(
        active.rate - control.rate,
        math.sqrt(active.variance + control.variance),
        max(lower, -1.0),
        min(upper, 1.0),
        pearson_chi_square([active.cells, control.cells], yates).p_value,
    )


def farrington_manning(
    active: Binomial, control: Binomial, margins: Sequence[float], confidence: float = 0.95
) -> Estimate:
    """Wald's limits with the SE at the margin (Farrington and Manning 1990), as PROC FREQ gives."""
    if active.size == 0 or control.size == 0:
        return NO_ESTIMATE
    counts = active.responders, active.size, control.responders, control.size
    variance = max(float(restricted_variance(*counts, margin)) for margin in margins)
    wald = difference(active, control, "wald", confidence)
    lower, upper = _around(wald.estimate, variance, confidence)
    return replace(wald, se=math.sqrt(variance), lower=max(lower, -1.0), upper=min(upper, 1.0))


def binomial_tests(arm: Binomial, null: float) -> dict[str, Tails]:
    """The `score`, `exact`, `exact-likelihood` and `mid-p` tests that the proportion is `null`."""
    from scipy.stats import binom, binomtest, norm

    x, n = arm.responders, arm.size
    if n == 0:
        nothing = Tails(math.nan, math.nan, math.nan)
        return dict.fromkeys(("score", "exact", "exact-likelihood", "mid-p"), nothing)
    z = (arm.rate - null) / math.sqrt(null * (1 - null) / n)
    exact = Tails.doubled(binom.cdf(x, n, null), binom.sf(x - 1, n, null))
    half = binom.pmf(x, n, null) / 2
    return {
        "score": Tails.doubled(norm.cdf(z), norm.sf(z)),
        "exact": exact,
        "exact-likelihood": replace(exact, p_value=float(binomtest(x, n, null).pvalue)),
        "mid-p": Tails.doubled(exact.p_left - half, exact.p_right - half),
    }


def wilson_limits(arm: Binomial, z: float, correction: float = 0.0) -> Limits:
    """The roots in π of (|p - π| - correction/n)² = z² π (1 - π) / n (Wilson 1927)."""

    def root(count: float, sign: int) -> float:
        spread = z * math.sqrt(z**2 / 4 + count * (1 - count / arm.size))
        return (count + z**2 / 2 + sign * spread) / (arm.size + z**2)

    return (
        root(arm.responders - correction, -1) if arm.responders > 0 else 0.0,
        root(arm.responders + correction, 1) if arm.responders < arm.size else 1.0,
    )


def _chosen(choices: dict[str, Callable[..., Limits]], name: str) -> Callable[..., Limits]:
    if name not in choices:
        raise ValueError(f"Unknown limits `{name}`. Choose from {', '.join(choices)}.")
    return choices[name]


def _around(centre: float, variance: float, confidence: float, extra: float = 0.0) -> Limits:
    margin = normal_quantile(confidence) * math.sqrt(variance) + extra
    return centre - margin, centre + margin


def _from_statsmodels(method: str, arm: Binomial, confidence: float) -> Limits:
    from statsmodels.stats.proportion import proportion_confint

    return proportion_confint(arm.responders, arm.size, 1 - confidence, method)


def _mid_p(arm: Binomial, confidence: float) -> Limits:
    """Lancaster (1961): each tail holds half the chance of the count itself."""
    from scipy.stats import binom

    def lower(x: int) -> float:
        def excess(rate: float) -> float:
            return binom.sf([x - 1, x], arm.size, rate).mean() - (1 - confidence) / 2

        return find_root(excess, 0, 1) if x else 0.0

    return lower(arm.responders), 1 - lower(arm.size - arm.responders)


def _wald(active: Binomial, control: Binomial, confidence: float, extra: float = 0.0) -> Limits:
    variance = active.variance + control.variance
    return _around(active.rate - control.rate, variance, confidence, extra)


def _half_step(active: Binomial, control: Binomial) -> float:
    return (1 / active.size + 1 / control.size) / 2


def _wald_corrected(active: Binomial, control: Binomial, confidence: float) -> Limits:
    return _wald(active, control, confidence, _half_step(active, control))


def _yates(active: Binomial, control: Binomial, confidence: float) -> Limits:
    extra = min(_half_step(active, control), abs(active.rate - control.rate))
    return _wald(active, control, confidence, extra)


def _agresti_caffo(active: Binomial, control: Binomial, confidence: float) -> Limits:
    first, second = (Binomial(arm.responders + 1, arm.size + 2) for arm in (active, control))
    return _wald(first, second, confidence)


def _hauck_anderson(active: Binomial, control: Binomial, confidence: float) -> Limits:
    smaller = min(active.size, control.size)
    if smaller == 1:
        return math.nan, math.nan
    variance = sum(arm.variance * arm.size / (arm.size - 1) for arm in (active, control))
    return _around(active.rate - control.rate, variance, confidence, 1 / (2 * smaller))


def _newcombe(
    active: Binomial, control: Binomial, confidence: float, correction: float = 0.0
) -> Limits:
    """The distances from each rate to its Wilson limits, squared and added."""
    z, p1, p0 = normal_quantile(confidence), active.rate, control.rate
    lower1, upper1 = wilson_limits(active, z, correction)
    lower0, upper0 = wilson_limits(control, z, correction)
    return (
        p1 - p0 - math.hypot(p1 - lower1, upper0 - p0),
        p1 - p0 + math.hypot(upper1 - p1, p0 - lower0),
    )


def _on_counts(limits: Callable[..., Limits]) -> Callable[..., Limits]:
    return lambda active, control, confidence: limits(
        active.responders, active.size, control.responders, control.size, confidence
    )


INTERVALS: dict[str, Callable[..., Limits]] = {
    "wald": lambda arm, confidence: _around(arm.rate, arm.variance, confidence),
    "wilson": lambda arm, confidence: wilson_limits(arm, normal_quantile(confidence)),
    "agresti-coull": partial(_from_statsmodels, "agresti_coull"),
    "jeffreys": partial(_from_statsmodels, "jeffreys"),
    "exact": partial(_from_statsmodels, "beta"),
    "mid-p": _mid_p,
}
DIFFERENCES: dict[str, Callable[..., Limits]] = {
    "wald": _wald,
    "wald-corrected": _wald_corrected,
    "proportion-test": _wald,
    "agresti-caffo": _agresti_caffo,
    "hauck-anderson": _hauck_anderson,
    "newcombe": _newcombe,
    "newcombe-corrected": partial(_newcombe, correction=0.5),
    "miettinen-nurminen": _on_counts(miettinen_nurminen_limits),
    "exact-score": _on_counts(exact_score_limits),
}
