"""A logistic model for repeated responses, by estimating equations (Liang and Zeger 1986).

statsmodels' GEE is not used, since its working correlations have neither SAS's divisors nor R's.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd
from scipy.special import expit

from pyimpl.errors import Refusal
from pyimpl.stats.linear.variables import choose
from pyimpl.stats.logistic import fit_logistic
from pyimpl.stats.regression import Coefficients, Orthogonal, sandwich

CORRELATIONS = ("independence", "exchangeable", "ar1", "unstructured")
_LEAST_EIGENVALUE = 1e-5
_SETTLED = 1e-11


@dataclass(frozen=True)
class GeeFit(Coefficients):
    """The covariance is the sandwich. `correlation` is the working one, of the observed visits."""

    correlation: np.ndarray


def fit_gee(
    design: pd.DataFrame,
    event: np.ndarray,
    subject: np.ndarray,
    visit: np.ndarray,
    correlation: str = "independence",
    moments: str = "corrected",
) -> GeeFit:
    """`subject` and `visit` number each row's subject and visit from 0, with one row for a pair."""
    choose("correlation", correlation, CORRELATIONS)
    choose("moments", moments, ("corrected", "plain"))
    start, basis = fit_logistic(design, event), Orthogonal(design)
    beta = basis.columns.T @ (design.to_numpy() @ start.coefficients.to_numpy()) / len(event)
    visits, slot = np.unique(visit, return_inverse=True)
    seen = np.zeros((subject.max() + 1, len(visits)), dtype=bool)
    x, y = np.zeros((*seen.shape, len(beta))), np.zeros(seen.shape)
    seen[subject, slot], x[subject, slot], y[subject, slot] = True, basis.columns, event
    lost_df = len(beta) if moments == "corrected" else 0
    for _ in range(500):
        mean = expit(x @ beta)
        sd = np.sqrt(mean * (1 - mean))
        if not (sd > 0).all():
            break
        residuals = seen * (y - mean) / sd
        working = _working(correlation, residuals, seen, visits, lost_df)
        slopes = x * sd[:, :, None]
        weighted = _decorrelated(slopes, seen, working)
        information = np.tensordot(slopes, weighted, ([0, 1], [0, 1]))
        scores = np.einsum("iv,ivp->ip", residuals, weighted)
        step = np.linalg.solve(information, scores.sum(axis=0))
        beta = beta + step
        if np.abs(step).max() < _SETTLED:
            covariance = sandwich(scores.T @ scores, information, "Combine sparse arms or levels.")
            return GeeFit(*basis.labelled(beta, covariance), working)
    _refuse("the estimates do not settle")


def _working(
    name: str, residuals: np.ndarray, seen: np.ndarray, visits: np.ndarray, lost_df: int
) -> np.ndarray:
    """The working correlation, from the moments of the Pearson residuals."""
    if name == "independence" or len(visits) == 1:
        return np.eye(len(visits))
    lag = np.abs(visits[:, None] - visits)
    products, pairs = residuals.T @ residuals, seen.T.astype(float) @ seen
    if name != "unstructured":
        pooled = np.triu(lag == 1 if name == "ar1" else lag > 0)
        products, pairs = products[pooled].sum(), pairs[pooled].sum()
    if np.min(pairs) <= lost_df:
        _refuse("too few subjects have a pair of visits to estimate their correlation")
    scale = (residuals**2).sum() / (seen.sum() - lost_df)
    alpha = products / ((pairs - lost_df) * scale)
    working = alpha**lag if name == "ar1" else np.where(lag > 0, alpha, 1.0)
    if np.linalg.eigvalsh(working)[0] <= _LEAST_EIGENVALUE:
        _refuse("the working correlation is not positive definite")
    return working


def _decorrelated(values: np.ndarray, seen: np.ndarray, working: np.ndarray) -> np.ndarray:
    """Each subject's values times the inverse correlation of the visits that they have."""
    both = seen[:, :, None] & seen[:, None, :]
    return np.linalg.solve(np.where(both, working, np.eye(len(working))), values)


def _refuse(cause: str) -> NoReturn:
    raise Refusal(
        "not-converged",
        f"The estimating equations did not converge: {cause}. "
        "Choose a simpler `correlation`, or leave out sparse visits.",
    )
