"""Normal limits and chi-square tests, and the records that hold them. NaN is not estimable."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class ChiSquare:
    chi_square: float
    df: float
    p_value: float


@dataclass(frozen=True)
class Interval:
    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Estimate:
    estimate: float
    se: float
    lower: float
    upper: float
    p_value: float


@dataclass(frozen=True)
class Ratio:
    """An estimate whose limits are not symmetric, so that it has no SE of its own."""

    estimate: float
    lower: float
    upper: float
    p_value: float


NO_RATIO = Ratio(math.nan, math.nan, math.nan, math.nan)
NO_TEST = ChiSquare(math.nan, math.nan, math.nan)
NO_INTERVAL = Interval(math.nan, math.nan, math.nan)
NO_ESTIMATE = Estimate(math.nan, math.nan, math.nan, math.nan, math.nan)


def normal_quantile(confidence: float) -> float:
    """The z of two-sided limits: 1.96 for 0.95."""
    from scipy.special import ndtri

    if not 0 < confidence < 1:
        raise ValueError(f"The confidence level must lie between 0 and 1, not {confidence}.")
    return float(-ndtri((1 - confidence) / 2))


def wald_estimate(estimate: float, se: float, confidence: float) -> Estimate:
    """estimate ± z se, with the two-sided Z test unless the SE is 0."""
    margin = normal_quantile(confidence) * se
    p_value = math.erfc(abs(estimate) / se / math.sqrt(2)) if se > 0 else math.nan
    return Estimate(estimate, se, estimate - margin, estimate + margin, p_value)


def ratio_interval(top: float, bottom: float, log_variance: float, confidence: float) -> Interval:
    """top / bottom, with Wald limits on the log scale."""
    if bottom == 0:
        return NO_INTERVAL
    if top == 0:
        return Interval(0.0, math.nan, math.nan)
    factor = math.exp(normal_quantile(confidence) * math.sqrt(log_variance))
    return Interval(top / bottom, top / bottom / factor, top / bottom * factor)


def chi_square_test(chi_square: float, df: int) -> ChiSquare:
    from scipy.special import chdtrc

    chi_square = max(float(chi_square), 0.0)
    return ChiSquare(chi_square, int(df), float(chdtrc(df, chi_square)))


def score_test(score: np.ndarray, covariance: np.ndarray) -> ChiSquare:
    """U' V⁻ U, on the rank of V as degrees of freedom."""
    variance = np.diag(covariance)
    varies = variance > 0
    if not varies.any():
        return NO_TEST
    # As correlations, so that a rare level is not mistaken for a lost rank.
    scale = np.sqrt(variance[varies])
    values, vectors = np.linalg.eigh(covariance[np.ix_(varies, varies)] / np.outer(scale, scale))
    kept = values > 1e-10 * values[-1]
    rotated = (score[varies] / scale) @ vectors[:, kept]
    return chi_square_test((rotated**2 / values[kept]).sum(), kept.sum())
