"""Logistic regression by maximum likelihood, which refuses a fit that has no maximum."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from pyimpl.errors import Refusal
from pyimpl.stats.regression import Coefficients, Orthogonal, separable_rows


@dataclass(frozen=True)
class LogisticFit(Coefficients):
    neg2_log_likelihood: float


def fit_logistic(design: pd.DataFrame, event: ArrayLike) -> LogisticFit:
    """Fit logit P(event) = design β. The design holds its own intercept column, if any."""
    outcome = np.asarray(event, dtype=bool)
    if outcome.all() or not outcome.any():
        raise Refusal(
            "separation",
            f"{'Every' if outcome.any() else 'No'} subject has the event, so there is nothing to "
            "model. Check `event` against the values of the response.",
        )
    basis = Orthogonal(design)
    _refuse_separation(basis.columns, outcome)
    coefficients, covariance, log_likelihood = _maximise(basis.columns, outcome)
    return LogisticFit(*basis.labelled(coefficients, covariance), -2 * log_likelihood)


def standardised_risks(
    fit: LogisticFit,
    designs: Mapping[str, pd.DataFrame],
    arm: np.ndarray,
    event: np.ndarray,
    variance: str = "ge",
) -> Coefficients:
    """Each arm's mean predicted risk, from the design with every subject put in that arm.

    `ge` is the delta method (Ge et al. 2011). `ye` also allows for the sampling of the covariates
    and for a wrong model (Ye et al. 2023).
    """
    arms, matrices = list(designs), np.array([d.to_numpy(dtype=float) for d in designs.values()])
    predicted = expit(matrices @ fit.coefficients.to_numpy())
    if variance == "ge":
        slopes = ((predicted * (1 - predicted))[:, :, None] * matrices).mean(axis=1)
        covariance = slopes @ fit.covariance.to_numpy() @ slopes.T
    else:
        covariance = _ye_covariance(predicted, [arm == level for level in arms], event)
    return Coefficients(
        pd.Series(predicted.mean(axis=1), index=arms),
        pd.DataFrame(covariance, index=arms, columns=arms),
    )


def _ye_covariance(predicted: np.ndarray, arms: list[np.ndarray], event: np.ndarray) -> np.ndarray:
    overall = np.atleast_2d(np.cov(predicted))
    # By arm: the response's covariance with itself, and then with each arm's predictions.
    within = np.array([np.cov(event[own], predicted[:, own])[0] for own in arms])
    crossed = within[:, 1:]
    residual = within[:, 0] - 2 * np.diag(crossed) + np.diag(overall)
    shares = np.mean(arms, axis=1)
    return (crossed + crossed.T - overall + np.diag(residual / shares)) / len(event)


def _refuse_separation(basis: np.ndarray, outcome: np.ndarray) -> None:
    if predicted := separable_rows(np.where(outcome[:, None], basis, -basis)):
        raise Refusal(
            "separation",
            f"The model predicts at least {predicted} of {len(basis)} responses "
            "perfectly, so an odds ratio is infinite. Combine the levels in which all or none "
            "respond, drop the term, or compare proportions instead.",
        )


def _maximise(basis: np.ndarray, outcome: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    from statsmodels.discrete.discrete_model import Logit

    with warnings.catch_warnings():
        # Overflow at a fitted probability of 0 is harmless, and convergence is checked below.
        warnings.simplefilter("ignore")
        fit = Logit(outcome.astype(float), basis).fit(maxiter=200, tol=1e-9, disp=False)
        if not fit.mle_retvals["converged"] or not np.isfinite(fit.llf):
            raise Refusal("not-converged", "The logistic fit did not converge. Use fewer terms.")
        return fit.params, fit.cov_params(), float(fit.llf)
