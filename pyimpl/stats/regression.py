"""What the models fitted by likelihood share: a sound design, Newton's method and Wald's tests."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable, Iterator, NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import eigh

from pyimpl.errors import Refusal, first_few
from pyimpl.stats.large_sample import Estimate, wald_estimate

_ALIASED_WITHIN = 1e-7
_SEPARATED_BEYOND = 1e-6
_LEAST_ROBUST_SHARE = 1e-8  # Of the model-based variance.
_SETTLED = 1e-9


@dataclass(frozen=True)
class Coefficients:
    """Estimates and their covariance, both labelled by term."""

    coefficients: pd.Series
    covariance: pd.DataFrame

    def contrast(self, weights: dict[str, float], confidence: float = 0.95) -> Estimate:
        """A weighted sum of the named coefficients, with Wald's limits and test."""
        names, vector = list(weights), np.array(list(weights.values()))
        covariance = self.covariance.loc[names, names].to_numpy()
        variance = vector @ covariance @ vector
        estimate = vector @ self.coefficients[names].to_numpy()
        # Ye's estimate of a variance can be negative by more than rounding.
        is_negative = variance < -1e-10 * (np.abs(vector) @ np.abs(covariance) @ np.abs(vector))
        se = math.nan if is_negative else math.sqrt(max(variance, 0.0))
        return wald_estimate(float(estimate), se, confidence)


class Orthogonal:
    """A design as orthogonal `columns` of one size, so that no tolerance depends on the units.

    A design with aliased columns is refused.
    """

    def __init__(self, design: pd.DataFrame) -> None:
        matrix = design.to_numpy(dtype=float)
        if not np.isfinite(matrix).all():
            raise Refusal("not-finite", "A covariate is missing or infinite. Leave those rows out.")
        basis, triangle = np.linalg.qr(matrix)
        _refuse_aliased(matrix, triangle, design.columns)
        scale = math.sqrt(len(matrix))
        self.columns = basis * scale
        self._back = np.linalg.inv(triangle) * scale
        self._terms = design.columns

    def labelled(
        self, coefficients: np.ndarray, covariance: np.ndarray
    ) -> tuple[pd.Series, pd.DataFrame]:
        """A fit to `columns` as the coefficients of the design itself, and their covariance."""
        back, terms = self._back, self._terms
        return (
            pd.Series(back @ coefficients, index=terms),
            pd.DataFrame(back @ covariance @ back.T, index=terms, columns=terms),
        )


def _refuse_aliased(matrix: np.ndarray, triangle: np.ndarray, names: pd.Index) -> None:
    own_part = np.zeros(len(names))
    own_part[: len(triangle)] = np.abs(np.diag(triangle))
    aliased = names[own_part <= _ALIASED_WITHIN * np.linalg.norm(matrix, axis=0)]
    if len(aliased):
        raise Refusal(
            "aliased",
            f"The model's earlier columns already determine {first_few(aliased, 1)}. "
            "Remove that term, or combine sparse levels.",
        )


def separable_rows(rows: np.ndarray, held_at_zero: np.ndarray | None = None) -> int:
    """How many of `rows` some β makes positive while it makes none negative.

    If there are any, the likelihood rises for ever along β (Albert and Anderson 1984).
    """
    from scipy.optimize import linprog

    if not len(rows):
        return 0
    zeros = None if held_at_zero is None else np.zeros(len(held_at_zero))
    best = linprog(-rows.sum(axis=0), -rows, np.zeros(len(rows)), held_at_zero, zeros, (-1, 1))
    return int((rows @ best.x > _SEPARATED_BEYOND).sum()) if best.success else 0


class Likelihood(NamedTuple):
    """A log-likelihood at some coefficients, with its gradient and minus its Hessian."""

    coefficients: np.ndarray
    value: float
    score: np.ndarray
    information: np.ndarray


def newton_steps(at: Callable[[np.ndarray], Likelihood], start: np.ndarray) -> Iterator[Likelihood]:
    """Each point on the way up a concave likelihood. The last is its maximum."""
    point = at(start)
    for _ in range(100):
        yield point
        step = np.linalg.solve(point.information, point.score)
        if np.abs(step).max() < _SETTLED * (1 + np.abs(point.coefficients).max()):
            yield at(point.coefficients + step)
            return
        point = _uphill(at, point, step)
    raise Refusal("not-converged", "The fit did not converge in 100 steps. Use fewer terms.")


def _uphill(
    at: Callable[[np.ndarray], Likelihood], point: Likelihood, step: np.ndarray
) -> Likelihood:
    for halvings in range(50):
        with np.errstate(all="ignore"):
            trial = at(point.coefficients + step / 2**halvings)
        usable = np.isfinite(trial.value) and np.isfinite(trial.information).all()
        if usable and trial.value >= point.value - 1e-11 * (1 + abs(point.value)):
            return trial
    raise Refusal("not-converged", "No step raises the likelihood further. Use fewer terms.")


def sandwich(meat: np.ndarray, information: np.ndarray, advice: str) -> np.ndarray:
    """The robust covariance. One that is singular is refused, with the `advice`."""
    if eigh(meat, information, eigvals_only=True)[0] <= _LEAST_ROBUST_SHARE:
        raise Refusal(
            "no-variation",
            "The sandwich covariance is singular, as it is when an arm or a level has one subject. "
            + advice,
        )
    bread = np.linalg.inv(information)
    return bread @ meat @ bread
