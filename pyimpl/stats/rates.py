"""Crude event rates and their comparisons, with the limits of Miettinen and Nurminen (1985)."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pyimpl.stats.large_sample import NO_INTERVAL, NO_RATIO, Interval, Ratio, normal_quantile
from pyimpl.stats.proportions import Binomial, wilson_limits
from pyimpl.stats.score_limits import invert_score


@dataclass(frozen=True)
class Poisson:
    """Events over a time at risk."""

    events: int
    exposure: float

    @property
    def rate(self) -> float:
        return self.events / self.exposure


def rate(arm: Poisson, interval: str = "score", confidence: float = 0.95) -> Interval:
    """The rate with its score limits, or with Garwood's (1936) `exact` ones."""
    from scipy.special import gammainccinv, gammaincinv

    if arm.exposure <= 0:
        return NO_INTERVAL
    x, z, tail = arm.events, normal_quantile(confidence), (1 - confidence) / 2
    if interval == "exact":
        lower, upper = gammaincinv(x, tail) if x else 0.0, gammainccinv(x + 1, tail)
    else:
        upper = x + z**2 / 2 + z * math.sqrt(x + z**2 / 4)
        lower = x**2 / upper
    return Interval(arm.rate, lower / arm.exposure, upper / arm.exposure)


def difference_score(active: Poisson, control: Poisson, delta: float) -> float:
    """(r1 - r0 - delta) / SE, the SE being from the likeliest rates that differ by delta."""
    total = active.exposure + control.exposure
    half = (active.events + control.events - total * delta) / (2 * total)
    rate0 = half + math.sqrt(max(half**2 + control.events * delta / total, 0.0))
    variance = (rate0 + delta) / active.exposure + rate0 / control.exposure
    return (active.rate - control.rate - delta) / math.sqrt(max(variance, 1e-300))


def ratio_score(active: Poisson, control: Poisson, theta: float) -> float:
    """The binomial score of the first arm's share of the events, if the rate ratio is theta."""
    odds = theta * active.exposure / control.exposure
    events = active.events + control.events
    return (active.events - odds * control.events) / math.sqrt(events * odds)


def rate_difference(active: Poisson, control: Poisson, confidence: float = 0.95) -> Ratio:
    """r1 - r0 with score limits, and the score test of equal rates."""
    if min(active.exposure, control.exposure) <= 0:
        return NO_RATIO
    estimate, z = active.rate - control.rate, normal_quantile(confidence)
    reach = 4 * (1 + z**2) * sum((arm.events + 1) / arm.exposure for arm in (active, control))
    lower, upper = invert_score(
        lambda share: difference_score(active, control, estimate + share * reach), -1, 0, 1, z
    )
    limits = estimate + lower * reach, estimate + upper * reach
    return Ratio(estimate, *limits, _p_value(active, control))


def rate_ratio(active: Poisson, control: Poisson, confidence: float = 0.95) -> Ratio:
    """r1 / r0 with score limits: Wilson's, for the first arm's share of the events."""
    events = active.events + control.events
    if min(active.exposure, control.exposure, events) <= 0:
        return NO_RATIO
    shares = wilson_limits(Binomial(active.events, events), normal_quantile(confidence))
    estimate, lower, upper = (
        share / (1 - share) * control.exposure / active.exposure if share < 1 else math.nan
        for share in (active.events / events, *shares)
    )
    return Ratio(estimate, lower, upper, _p_value(active, control))


def _p_value(active: Poisson, control: Poisson) -> float:
    if active.events + control.events == 0:
        return math.nan
    return math.erfc(abs(ratio_score(active, control, 1.0)) / math.sqrt(2))
