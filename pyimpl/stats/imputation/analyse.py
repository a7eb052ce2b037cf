"""One ANCOVA on all arms at each visit, for many completed datasets at once."""

from __future__ import annotations

from typing import Any, Mapping

import numpy as np

from pyimpl.errors import Refusal
from pyimpl.stats.imputation.trial import Trial
from pyimpl.stats.linear.basis import ALIASED, NOT_ESTIMABLE, Basis
from pyimpl.stats.linear.design import Design
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.lsmeans import combine, lsmean_rows
from pyimpl.stats.linear.variables import Factor

Contrasts = Mapping[str, Mapping[Any, float]]


class Analysis:
    """The ANCOVA of some `visits` at which every subject's covariates are the same."""

    def __init__(self, formula: Formula, trial: Trial, visits: list[int]) -> None:
        rows = np.arange(visits[0], trial.response.size, len(trial.visits))
        self.visits = visits
        self.design = Design(formula.terms, {n: v[rows] for n, v in trial.variables.items()})
        self._basis = Basis(self.design.matrix())
        self._arms = trial.arms.levels
        self._cells = [{trial.treatment: arm} for arm in self._arms]
        self.df = len(rows) - self._basis.rank
        if self.df <= 0:
            raise Refusal(
                "no-residual-df",
                f"{len(rows)} subjects are too few for the analysis model. Use a smaller one.",
            )

    def _functions(self, counts: np.ndarray, weights: str, contrasts: Contrasts) -> np.ndarray:
        """By resample, contrast and coefficient. Each resample has its own means and margins."""
        rows = combine(
            lsmean_rows(self.design, self._cells, weights, counts), self._arms, contrasts
        )
        functions = self._basis.functions(rows.reshape(-1, rows.shape[2]))
        return functions.reshape(*rows.shape[:2], self._basis.rank)

    def of_everyone(
        self, responses: np.ndarray, weights: str, contrasts: Contrasts
    ) -> tuple[np.ndarray, np.ndarray]:
        """Estimates and variances by draw and contrast, from responses by draw and subject."""
        q = self._basis.q
        functions = self._functions(np.ones((1, len(q))), weights, contrasts)[0]
        centred, shifts = _centred(responses, contrasts)
        coefficients = centred @ q
        variance = ((centred - coefficients @ q.T) ** 2).sum(axis=1) / self.df
        return coefficients @ functions.T + shifts, np.outer(variance, (functions**2).sum(axis=1))

    def of_resamples(
        self, responses: np.ndarray, counts: np.ndarray, weights: str, contrasts: Contrasts
    ) -> np.ndarray:
        """Estimates by draw, response and contrast, from responses by draw, response and subject.

        With W = diag(counts) that is l (Q'WQ)^+ Q'W y, or NaN where l is not in the range of Q'WQ.
        """
        q = self._basis.q
        functions = self._functions(counts, weights, contrasts)
        weighted = counts[:, :, None] * q
        gram = q.T @ weighted
        solved = functions @ np.linalg.pinv(gram, ALIASED, hermitian=True)
        missed = np.linalg.norm(solved @ gram - functions, axis=2)
        solved[missed > NOT_ESTIMABLE * np.linalg.norm(functions, axis=2)] = np.nan
        centred, shifts = _centred(responses, contrasts)
        return centred @ weighted @ solved.transpose(0, 2, 1) + shifts


def _centred(responses: np.ndarray, contrasts: Contrasts) -> tuple[np.ndarray, np.ndarray]:
    """Responses about their mean, so that no digits are lost, and its part in each contrast."""
    centre = responses.mean(axis=-1, keepdims=True)
    return responses - centre, centre * [sum(arms.values()) for arms in contrasts.values()]


def analyses(formula: Formula, trial: Trial) -> list[Analysis]:
    """One for all the visits, unless a covariate changes between them."""
    visits = list(range(len(trial.visits)))
    for name in formula.variables:
        variable = trial.variables[name]
        values = (variable.codes if isinstance(variable, Factor) else variable).reshape(
            -1, len(visits)
        )
        if (values != values[:, :1]).any():
            return [Analysis(formula, trial, [visit]) for visit in visits]
    return [Analysis(formula, trial, visits)]
