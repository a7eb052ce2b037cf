"""Poisson and negative binomial regression by maximum likelihood (Lawless 1987)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaln

from pyimpl.errors import Refusal
from pyimpl.stats.linear.variables import choose
from pyimpl.stats.regression import (
    Coefficients,
    Likelihood,
    Orthogonal,
    newton_steps,
    separable_rows,
)

_NO_EXCESS = 1e-8


@dataclass(frozen=True)
class CountFit(Coefficients):
    """The variance of a count is μ + `dispersion` μ². Poisson's is 0, with no SE."""

    neg2_log_likelihood: float
    dispersion: float = 0.0
    dispersion_se: float = math.nan


def fit_counts(
    design: pd.DataFrame,
    counts: ArrayLike,
    exposure: ArrayLike = 1.0,
    family: str = "poisson",
    information: str = "observed",
) -> CountFit:
    """Fit log E(count) = log(exposure) + design β. The design holds its own intercept column."""
    choose("family", family, ("poisson", "negative-binomial"))
    choose("information", information, ("observed", "expected"))
    y = np.asarray(counts, dtype=float)
    offset = np.log(np.broadcast_to(np.asarray(exposure, dtype=float), y.shape))
    if not y.any():
        raise Refusal("no-events", "Every count is 0, so there is no rate to model.")
    basis = Orthogonal(design)
    if lost := separable_rows(-basis.columns[y == 0], basis.columns[y > 0]):
        raise Refusal(
            "monotone-likelihood",
            f"The likelihood has no maximum: the model can give a rate of 0 to {lost} of the "
            "subjects without events. Combine the levels that have no events, or drop the term.",
        )
    coefficients, covariance, log_likelihood = _poisson(basis.columns, y, offset)
    if family == "poisson":
        return CountFit(*basis.labelled(coefficients, covariance), -2 * log_likelihood)
    model = _NegativeBinomial(basis.columns, y, offset, coefficients)
    k = model.dispersion()
    best = model.best_at(k)
    joint = np.linalg.inv(model.joint_information(best, k, information == "observed"))
    labelled = basis.labelled(best.coefficients, joint[:-1, :-1])
    return CountFit(*labelled, -2 * best.value, k, math.sqrt(joint[-1, -1]))


def _poisson(
    x: np.ndarray, y: np.ndarray, offset: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    from statsmodels.discrete.discrete_model import Poisson

    model = Poisson(y, x, offset=offset)

    def at(beta: np.ndarray) -> Likelihood:
        return Likelihood(beta, model.loglike(beta), model.score(beta), -model.hessian(beta))

    # Its own Newton's method takes whole steps, which overflow where counts are far apart.
    *_, best = newton_steps(at, x.T @ (np.log(y + 0.5) - offset) / len(y))
    return best.coefficients, np.linalg.inv(best.information), best.value


class _NegativeBinomial:
    """Γ(y + 1/k) / Γ(1/k) is taken as a product over j < y.

    statsmodels takes differences of gamma functions, which lose their digits as k nears 0.
    """

    def __init__(self, x: np.ndarray, y: np.ndarray, offset: np.ndarray, start: np.ndarray) -> None:
        self.x, self.y, self.offset, self.start = x, y, offset, start
        self.exceeding = len(y) - np.bincount(y.astype(int)).cumsum()[:-1]
        self.j = np.arange(len(self.exceeding))
        self.constant = gammaln(y + 1).sum()

    def dispersion(self) -> float:
        """The k at which the profile likelihood is level."""
        from scipy.optimize import brentq

        mean = self._mean(self.start)
        excess = ((self.y - mean) ** 2 - self.y).sum()
        if excess <= _NO_EXCESS * self.y.sum():
            raise Refusal(
                "no-overdispersion",
                "The counts vary no more than Poisson counts do, so the negative binomial's "
                "dispersion is estimated as 0. Use `family: poisson`.",
            )
        guess = math.log(excess / (mean**2).sum())
        for width in range(1, 20):
            if self._slope(guess - width) > 0 > self._slope(guess + width):
                return math.exp(brentq(self._slope, guess - width, guess + width, xtol=1e-13))
        raise Refusal("not-converged", "The dispersion did not converge. Use `family: poisson`.")

    def best_at(self, k: float) -> Likelihood:
        *_, best = newton_steps(partial(self._likelihood, k), self.start)
        return best

    def joint_information(self, best: Likelihood, k: float, observed: bool) -> np.ndarray:
        """Of the coefficients and then k. In expectation the two are orthogonal."""
        y, mean = self.y, self._mean(best.coefficients)
        damped = mean / (1 + k * mean)
        joint = np.zeros((len(self.start) + 1,) * 2)
        joint[:-1, :-1] = best.information if observed else (self.x.T * damped) @ self.x
        if observed:
            joint[-1, :-1] = joint[:-1, -1] = self.x.T @ (damped * (y - mean) / (1 + k * mean))
        rest = 2 * (np.log1p(k * mean) / k - damped) / k**2 - (y + 1 / k) * damped**2
        joint[-1, -1] = self.exceeding @ (self.j / (1 + k * self.j)) ** 2 + rest.sum()
        return joint

    def _mean(self, beta: np.ndarray) -> np.ndarray:
        return np.exp(self.offset + self.x @ beta)

    def _likelihood(self, k: float, beta: np.ndarray) -> Likelihood:
        y, mean = self.y, self._mean(beta)
        value = self.exceeding @ np.log1p(k * self.j) - self.constant
        value += y @ np.log(mean) - (y + 1 / k) @ np.log1p(k * mean)
        weights = mean * (1 + k * y) / (1 + k * mean) ** 2
        score = self.x.T @ ((y - mean) / (1 + k * mean))
        return Likelihood(beta, value, score, (self.x.T * weights) @ self.x)

    def _slope(self, log_k: float) -> float:
        k = math.exp(log_k)
        mean = self._mean(self.best_at(k).coefficients)
        rest = np.log1p(k * mean) / k**2 - (self.y + 1 / k) * mean / (1 + k * mean)
        return float(self.exceeding @ (self.j / (1 + k * self.j)) + rest.sum())
