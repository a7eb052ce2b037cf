"""The ratio of two proportions, over any number of strata."""

from __future__ import annotations

import math
from typing import Iterable, Sequence

import numpy as np

from pyimpl.stats.cmh import common_relative_risk
from pyimpl.stats.large_sample import NO_RATIO, Ratio, normal_quantile
from pyimpl.stats.linear.variables import choose
from pyimpl.stats.score_limits import invert_score
from pyimpl.stats.stratified_difference import Stratum, stratum_counts, with_both_arms

_FAR = 40.0  # a log ratio beyond any limit


def risk_ratio(strata: Iterable[Stratum], method: str = "wald", confidence: float = 0.95) -> Ratio:
    """The Mantel-Haenszel ratio of active to control, from each stratum's (active, control)."""
    choose("ratio", method, ("wald", "miettinen-nurminen", "koopman"))
    complete = with_both_arms(strata)
    if not any(arm.responders for stratum in complete for arm in stratum):
        return NO_RATIO
    wald = common_relative_risk(_cells(complete), confidence)
    z_value = ratio_statistic(complete, method, 1.0)
    p_value = math.erfc(abs(z_value) / math.sqrt(2))
    if method == "wald":
        return Ratio(wald.estimate, wald.lower, wald.upper, p_value)
    centre = math.log(wald.estimate) if wald.estimate > 0 else -_FAR if wald.estimate == 0 else _FAR
    lower, upper = invert_score(
        lambda log: _score(complete, math.exp(log), method != "koopman"),
        *(-_FAR, centre, _FAR, normal_quantile(confidence)),
        beyond=(-math.inf, math.nan),
        is_monotone=len(complete) == 1,
    )
    return Ratio(wald.estimate, math.exp(lower), math.exp(upper), p_value)


def ratio_statistic(strata: Sequence[Stratum], method: str, theta: float) -> float:
    """The normal statistic that `method` has for the hypothesis that the ratio is theta."""
    complete = with_both_arms(strata)
    rates = {arm.rate for stratum in complete for arm in stratum}
    if rates <= {0.0}:
        return math.nan
    if method != "wald":
        alike = all(one.rate == other.rate in (0, 1) for one, other in complete)
        return math.nan if alike and theta == 1 else _score(complete, theta, method != "koopman")
    wald = common_relative_risk(_cells(complete))
    if not wald.upper > wald.estimate:
        return math.nan
    se = math.log(wald.upper / wald.estimate) / normal_quantile(0.95)
    return math.log(wald.estimate / theta) / se


def _cells(strata: Sequence[Stratum]) -> np.ndarray:
    return np.array([[arm.cells for arm in stratum] for stratum in strata])


def _score(strata: Sequence[Stratum], theta: float, corrected: bool) -> float:
    """Miettinen and Nurminen (1985), or without their N / (N - 1) Koopman (1984)."""
    x1, n1, x0, n0 = stratum_counts(strata)
    total, weights = n1 + n0, n1 * n0 / (n1 + n0)
    first, second = (n1 + x0) * theta, n0 + x1
    # The discriminant as a sum of squares, so that nothing cancels where an arm all responds.
    root = np.sqrt((first - second) ** 2 + 4 * theta * (n1 - x1) * (n0 - x0))
    rate0 = 2 * (x1 + x0) / (first + second + root)
    rate1 = theta * rate0
    variance = rate1 * (1 - rate1) / n1 + theta**2 * rate0 * (1 - rate0) / n0
    variance = weights**2 @ (variance * (total / (total - 1) if corrected else 1))
    return float(weights @ (x1 / n1 - theta * x0 / n0) / math.sqrt(max(variance, 1e-300)))
