"""A fitted MMRM."""

from __future__ import annotations

from typing import Any, Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.stats.linear.formula import Term
from pyimpl.stats.linear.lsmeans import AVERAGE, lsmean_rows
from pyimpl.stats.linear.result import LinearResult
from pyimpl.stats.mmrm.between_within import COUNTED_DF, CountedDf
from pyimpl.stats.mmrm.inference import make_estimates
from pyimpl.stats.mmrm.optimise import Optimum
from pyimpl.stats.mmrm.problem import Problem
from pyimpl.stats.mmrm.structures import sas_parameters


class MmrmResult(LinearResult):
    """LS means and contrasts are given at each visit and for their `Average`."""

    def __init__(self, problem: Problem, optimum: Optimum, slots: np.ndarray, df: str) -> None:
        counted = CountedDf(df, problem, optimum) if df in COUNTED_DF else None
        estimates = counted or make_estimates(
            df, optimum, problem.start.coefficients, problem.scale
        )
        self._by_effect = counted if counted and counted.by_effect else None
        # An arm is then seen at one visit only, so that nothing but the average has a meaning.
        self._only_average = (
            problem.fixed.has_treatment and problem.visit == problem.fixed.treatment
        )
        super().__init__(problem.fixed, estimates)
        self._problem, self._optimum, self._slots = problem, optimum, slots
        self._arms = problem.groups.levels if problem.groups else (None,)
        self._matrices = optimum.fit.covariance * problem.start.variance
        observed = np.searchsorted(slots, problem.observed)
        self._observed_matrices = self._matrices[:, observed][:, :, observed]
        self.structure = optimum.structure.name
        self.df_method = df
        self.iterations = optimum.iterations
        self.neg2_log_likelihood = problem.in_own_units(optimum.fit)
        parameters = optimum.theta.size + (0 if problem.reml else problem.fixed.basis.rank)
        self.aic = self.neg2_log_likelihood + 2 * parameters
        self.bic = self.neg2_log_likelihood + parameters * np.log(len(problem.subjects.levels))

    def fit_statistics(self) -> dict[str, Any]:
        return {
            "structure": self.structure,
            "neg2_log_likelihood": self.neg2_log_likelihood,
            "aic": self.aic,
            "bic": float(self.bic),
            "n_used": len(self._problem.index),
            "subjects_used": len(self._problem.subjects.levels),
        }

    def covariance(self, arm: Any = None) -> pd.DataFrame:
        """The fitted matrix over the observed visits. Name the arm when each has its own."""
        if self._problem.groups and arm not in self._arms:
            raise ValueError(f"Each arm has its own matrix. Name one of {self._arms}.")
        matrix = self._observed_matrices[self._arms.index(arm) if self._problem.groups else 0]
        visits = self._problem.observed_visits
        return pd.DataFrame(matrix, index=visits, columns=visits, copy=True)

    def covariance_table(self) -> pd.DataFrame:
        """The lower triangle of each matrix, one entry per row."""
        visits = self._problem.observed_visits
        return self._by_arm(
            [
                (arm, visits[row], visits[column], matrix[row, column])
                for arm, matrix in zip(self._arms, self._observed_matrices)
                for row, column in zip(*np.tril_indices(len(visits)))
            ],
            ["row", "column", "covariance"],
        )

    def covariance_parameters(self) -> pd.DataFrame:
        """The parameters as SAS lists them, such as UN(2,1), TOEP(2), CS and Residual."""
        return self._by_arm(
            [
                (arm, name, value)
                for arm, matrix in zip(self._arms, self._matrices)
                for name, value in sas_parameters(self.structure, matrix).items()
            ],
            ["parameter", "estimate"],
        )

    def _by_arm(self, rows: Sequence[tuple[Any, ...]], columns: list[str]) -> pd.DataFrame:
        table = pd.DataFrame(rows, columns=["arm", *columns])
        return table if self._problem.groups else table.drop(columns="arm")

    def likelihood_at(self, covariance: Any) -> float:
        """-2 log-likelihood at another matrix over the observed visits, or a list of one per arm.

        A fit that has converged gives no more than any other matrix of its structure.
        """
        return self._problem.neg2_log_likelihood(np.asarray(covariance, dtype=float))

    def residuals(self) -> pd.DataFrame:
        """Fitted values and residuals of the rows used, under the data's index.

        `pearson` is the residual over the visit's SD. `normalized` is L_i^-1 r_i, with L_i the
        lower Cholesky factor of the subject's covariance: independent N(0, 1) if the model holds.
        """
        problem, fit = self._problem, self._optimum.fit
        subject = fit.panel.locate(problem.subjects.codes)
        slot = np.searchsorted(self._slots, problem.visits.codes)
        scaled = fit.panel.values @ fit.transform[:, -1]
        normalized = np.einsum("iab,ib->ia", fit.whiteners[fit.panel.pattern], scaled)
        variance = fit.covariance[fit.panel.group[fit.panel.pattern[subject]], slot, slot]
        columns = {
            "subject": problem.subjects.values(),
            "visit": problem.visits.values(),
            "fitted": self.fixed.basis.q @ self._estimates.coefficients,
            "residual": scaled[subject, slot] * problem.scale,
            "pearson": scaled[subject, slot] / np.sqrt(variance),
            "normalized": normalized[subject, slot],
        }
        return pd.DataFrame(columns, index=problem.index)

    def _visit_keys(self) -> dict[str, Sequence[Any]]:
        return {
            "visit": [AVERAGE] if self._only_average else [*self._problem.visits.levels, AVERAGE]
        }

    def _df_of_means(self, per_visit: int) -> np.ndarray | float:
        """PROC MIXED gives LS means the df of their effect: the arm, or the arm by the visit."""
        if self._by_effect is None or self._only_average:
            return np.nan
        interaction = {self.fixed.treatment, self._problem.visit}
        crossed = any(set(term) == interaction for term in self.fixed.design.terms)
        at_visits = [self._by_effect.within if crossed else np.nan] * len(
            self._problem.visits.levels
        )
        return np.repeat([*at_visits, self._by_effect.between], per_visit)

    def _df_of_term(self, term: Term) -> float | None:
        counted = self._by_effect
        return counted.between if counted and counted.is_between(term) else None

    def _mean_rows(self, cells: Sequence[Mapping[str, Any]], weights: str) -> np.ndarray:
        if self._only_average:
            return super()._mean_rows(cells, weights)
        problem = self._problem
        at_visits = [{**cell, problem.visit: v} for v in problem.observed_visits for cell in cells]
        found = lsmean_rows(self.fixed.design, [*at_visits, *cells], weights)
        rows = np.full((len(problem.visits.levels) + 1, len(cells), found.shape[1]), np.nan)
        rows[np.append(problem.observed, -1)] = found.reshape(-1, *rows.shape[1:])
        return rows

    def _variances(self) -> np.ndarray:
        problem = self._problem
        variances = np.full((len(problem.visits.levels) + 1, len(self.fixed.arms)), np.nan)
        for arm, matrix in zip(self._arms, self._observed_matrices):
            own = [not problem.groups or arm == other for other in self.fixed.arms]
            variances[np.ix_(problem.observed, np.flatnonzero(own))] = matrix.diagonal()[:, None]
        return variances[-1:] if self._only_average else variances

    def _sections(self) -> dict[str, pd.DataFrame]:
        estimation = "REML" if self._problem.reml else "ML"
        tables = {f"{title} ({self.df_method})": t for title, t in super()._sections().items()}
        return {f"Covariance parameters ({estimation})": self.covariance_parameters(), **tables}
