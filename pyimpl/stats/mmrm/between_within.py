"""Degrees of freedom that are counted from the design: residual, and between-within."""

from __future__ import annotations

import numpy as np

from pyimpl.stats.linear.formula import Term
from pyimpl.stats.mmrm.inference import Satterthwaite
from pyimpl.stats.mmrm.optimise import Optimum
from pyimpl.stats.mmrm.problem import Problem

COUNTED_DF = ("residual", "between-within", "between-within-sas")


class CountedDf(Satterthwaite):
    """The model-based covariance, with the df of Schluchter and Elashoff (1990) or the residual df.

    A column is between subjects if it is constant within each of them.
    """

    def __init__(self, method: str, problem: Problem, optimum: Optimum) -> None:
        super().__init__(optimum, problem.start.coefficients, problem.scale)
        design, basis = problem.fixed.design, problem.fixed.basis
        matrix, subjects = design.matrix()[:, basis.kept], problem.subjects.codes
        one_row = np.unique(subjects, return_index=True)[1]
        self._varies = (matrix != matrix[one_row[subjects]]).any(axis=0)
        self._terms = [term for term, _ in map(design.columns().__getitem__, basis.kept)]
        self._columns = basis.q.T @ matrix
        self.between = float(len(one_row) - (~self._varies).sum())
        self.within = float(len(matrix) - len(one_row) - self._varies.sum())
        if method == "residual":
            self.between = self.within = float(len(matrix) - basis.rank)
        self.by_effect = method == "between-within-sas"
        if self.by_effect and optimum.structure.name == "us":
            self.within = self.between

    def df(self, functions: np.ndarray) -> np.ndarray:
        weighted = self._weighted_columns(functions)
        if self.by_effect:
            return np.where((weighted & self._varies).any(axis=1), self.within, self.between)
        of_column = np.where(self._varies, self.within, self.between)
        of_column[0] = self.within
        return np.where(weighted, of_column, np.inf).min(axis=1)

    def joint(self, functions: np.ndarray) -> tuple[float, float]:
        if self.by_effect:
            within = (self._weighted_columns(functions) & self._varies).any()
            return self.within if within else self.between, 1.0
        return float(self.df(functions).min()), 1.0

    def is_between(self, term: Term) -> bool:
        return not self._varies[[own == term for own in self._terms]].any()

    def _weighted_columns(self, functions: np.ndarray) -> np.ndarray:
        """Which of the design's own coefficients each function involves."""
        size = np.outer(np.linalg.norm(functions, axis=1), np.linalg.norm(self._columns, axis=0))
        return np.abs(functions @ self._columns) > 1e-11 * size
