"""The common difference of two proportions over strata."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Callable, Iterable, Sequence

import numpy as np

from pyimpl.stats.cmh import cmh_tests
from pyimpl.stats.large_sample import NO_ESTIMATE, Estimate, normal_quantile, wald_estimate
from pyimpl.stats.proportions import Binomial, difference, wilson_limits
from pyimpl.stats.score_limits import EDGE, invert_score, restricted_variance

Stratum = tuple[Binomial, Binomial]


def stratified_difference(
    strata: Iterable[Stratum], method: str = "mantel-haenszel", confidence: float = 0.95
) -> Estimate:
    """Active minus control, from each stratum's (active, control), by one of `STRATIFIED`.

    A stratum that lacks an arm adds nothing.
    """
    if method not in STRATIFIED:
        raise ValueError(f"Unknown limits `{method}`. Choose from {', '.join(STRATIFIED)}.")
    complete = with_both_arms(strata)
    if not complete:
        return NO_ESTIMATE
    result = STRATIFIED[method](complete, confidence)
    if {arm.rate for stratum in complete for arm in stratum} in ({0.0}, {1.0}):
        result = replace(result, p_value=math.nan)
    return replace(result, lower=max(result.lower, -1.0), upper=min(result.upper, 1.0))


def with_both_arms(strata: Iterable[Stratum]) -> list[Stratum]:
    return [(active, control) for active, control in strata if active.size and control.size]


def stratum_counts(strata: Sequence[Stratum]) -> np.ndarray:
    """The rows x1, n1, x0 and n0, with a column for each stratum."""
    return np.array([(a.responders, a.size, b.responders, b.size) for a, b in strata], float).T


def difference_score(strata: Sequence[Stratum], delta: float, corrected: bool = True) -> float:
    """The score of Miettinen and Nurminen (1985), `corrected` by their factor N / (N - 1)."""
    (x1, n1, x0, n0), weights = stratum_counts(strata), _weights(strata)
    factor = (n1 + n0) / (n1 + n0 - 1) if corrected else 1
    variance = weights**2 @ (factor * restricted_variance(x1, n1, x0, n0, delta))
    return float(weights @ (x1 / n1 - x0 / n0 - delta) / math.sqrt(max(variance, 1e-100)))


def _weights(strata: Sequence[Stratum]) -> np.ndarray:
    return np.array([one.size * other.size / (one.size + other.size) for one, other in strata])


def _mantel_haenszel_wald(strata: Sequence[Stratum], confidence: float) -> Estimate:
    """Weights n1 n0 / N, and Sato's (1989) variance (d ΣP + ΣQ) / (Σ weights)²."""
    tables = np.array([[arm.cells for arm in stratum] for stratum in strata], dtype=float)
    (x1, x0), (n1, n0) = tables[:, :, 0].T, tables.sum(axis=2).T
    weights = _weights(strata)
    estimate = float(np.average(x1 / n1 - x0 / n0, weights=weights))
    p = (n1**2 * x0 - n0**2 * x1 + n1 * n0 * (n0 - n1) / 2) / (n1 + n0) ** 2
    q = (x1 * (n0 - x0) + x0 * (n1 - x1)) / (2 * (n1 + n0))
    spread = estimate * p.sum() + q.sum()
    # With a difference of -1 or 1 the two terms cancel, and the root would magnify the rounding.
    se = math.sqrt(spread) / weights.sum() if spread > 1e-12 * q.sum() else 0.0
    p_value = cmh_tests(tables).general_association.p_value
    return replace(wald_estimate(estimate, se, confidence), p_value=p_value)


def _stratified_newcombe(strata: Sequence[Stratum], confidence: float) -> Estimate:
    """Yan and Su (2010): each arm's variance is taken at its stratified Wilson limits."""
    wald, z = _mantel_haenszel_wald(strata, confidence), normal_quantile(confidence)
    weights = _weights(strata) / _weights(strata).sum()
    active, control = (_variances_at_limits(arms, weights, z) for arms in zip(*strata))
    return replace(
        wald,
        lower=wald.estimate - z * math.sqrt(active[0] + control[1]),
        upper=wald.estimate + z * math.sqrt(active[1] + control[0]),
    )


def _variances_at_limits(arms: Sequence[Binomial], weights: np.ndarray, z: float) -> np.ndarray:
    """π (1 - π) Σ w²/n, at the weighted means π of the strata's lower and upper Wilson limits."""
    errors = weights * np.sqrt([arm.variance for arm in arms])
    if errors.any():
        z *= math.hypot(*errors) / errors.sum()
    limits = np.array([wilson_limits(arm, z) for arm in arms])
    spread = (weights @ limits) * (weights @ (1 - limits))
    return spread * (weights**2 / [arm.size for arm in arms]).sum()


def _summary_score(strata: Sequence[Stratum], confidence: float) -> Estimate:
    """Agresti (2013): score intervals' midpoints, weighted by their inverse squared widths."""
    scores = [difference(*stratum, "miettinen-nurminen", confidence) for stratum in strata]
    lower, upper = np.array([(score.lower, score.upper) for score in scores]).T
    weights = (2 * normal_quantile(confidence) / (upper - lower)) ** 2
    estimate = float(np.average((lower + upper) / 2, weights=weights))
    return wald_estimate(estimate, 1 / math.sqrt(weights.sum()), confidence)


def _miettinen_nurminen(strata: Sequence[Stratum], confidence: float) -> Estimate:
    wald, z = _mantel_haenszel_wald(strata, confidence), normal_quantile(confidence)
    lower, upper = invert_score(
        lambda delta: difference_score(strata, delta),
        *(-EDGE, wald.estimate, EDGE, z),
        beyond=(-1.0, 1.0),
        is_monotone=len(strata) == 1,
    )
    return replace(wald, lower=lower, upper=upper)


STRATIFIED: dict[str, Callable[[Sequence[Stratum], float], Estimate]] = {
    "mantel-haenszel": _stratified_newcombe,
    "mantel-haenszel-wald": _mantel_haenszel_wald,
    "summary-score": _summary_score,
    "miettinen-nurminen": _miettinen_nurminen,
}
