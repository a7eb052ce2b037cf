"""An orthonormal basis for a design matrix, in which every model is fitted.

With X = QR on the columns that are not aliased, a model has coefficients g = R b. Fitting g
keeps the arithmetic well conditioned whatever the units and origins of the covariates.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pyimpl.errors import Refusal

# A column is aliased when this share of its length is all that the earlier ones leave (as in lm).
ALIASED = 1e-7
# Tight, because it is a share of a column's length, which a covariate's mean can dominate.
NOT_ESTIMABLE = 1e-9
NO_VARIATION = 1e-20


def _triangle(matrix: np.ndarray) -> np.ndarray:
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def independent_columns(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The columns that earlier ones do not span, and the R of their QR decomposition."""
    compact = _triangle(matrix)
    lengths = np.linalg.norm(compact, axis=0)
    kept = np.arange(matrix.shape[1])
    triangle = compact
    while True:
        left = np.abs(np.diag(triangle))
        aliased = np.flatnonzero(left <= ALIASED * lengths[kept[: len(left)]])
        if not len(aliased):
            return kept[: len(left)], triangle[:, : len(left)]
        kept = np.delete(kept, aliased[0])
        triangle = _triangle(compact[:, kept])


class Basis:
    """`q` has orthonormal columns, the first of them constant, that span the design."""

    def __init__(self, matrix: np.ndarray) -> None:
        self.kept, triangle = independent_columns(matrix)
        self.rank = len(self.kept)
        self.has_aliased = self.rank < matrix.shape[1]
        inverse = np.linalg.inv(triangle)
        rough = (matrix[:, self.kept] if self.has_aliased else matrix) @ inverse
        # A covariate far from zero leaves that not quite orthonormal, and a second pass fixes it.
        rest = np.linalg.cholesky(rough.T @ rough).T
        refine, triangle = np.linalg.inv(rest), rest @ triangle
        self.q, self._inverse = rough @ refine, inverse @ refine
        self.log_determinant = 2 * float(np.log(np.abs(np.diag(triangle))).sum())
        self._design = self.q.T @ matrix if self.has_aliased else triangle

    def functions(self, rows: np.ndarray) -> np.ndarray:
        """Linear functions of b as functions of g, and NaN for those that are not estimable.

        A function is estimable when it is a combination of the design's rows (Searle 1971, 5.4).
        """
        functions = rows[:, self.kept] @ self._inverse
        if self.has_aliased:
            size = np.linalg.norm(functions, axis=1)[:, None] * np.linalg.norm(self._design, axis=0)
            outside = np.abs(functions @ self._design - rows) > NOT_ESTIMABLE * size
            functions[outside.any(axis=1)] = np.nan
        return functions

    def coefficients_of(self, recoded: np.ndarray) -> np.ndarray:
        """The coefficients of another coding of the design, as functions of g. NaN if aliased."""
        coordinates = self.q.T @ recoded
        # Exactly, or rounding would leak the response's mean into every other coefficient.
        coordinates[1:, 0] = 0
        kept, _ = independent_columns(coordinates)
        functions = np.full((recoded.shape[1], self.rank), np.nan)
        functions[kept] = np.linalg.inv(coordinates[:, kept])
        return functions


@dataclass(frozen=True)
class LeastSquares:
    """y = Q g + residuals."""

    coefficients: np.ndarray
    residuals: np.ndarray
    variance: float


def least_squares(basis: Basis, response: np.ndarray) -> LeastSquares:
    """Project the response, refusing data that leave nothing to estimate a variance from."""
    df = len(response) - basis.rank
    if df <= 0:
        raise Refusal(
            "no-residual-df",
            f"{len(response)} rows cannot estimate {basis.rank} coefficients and a variance. "
            "Use a smaller model or more rows.",
        )
    # Centred first, so that a response far from zero loses no digits.
    mean = response.mean()
    coefficients = basis.q.T @ (response - mean)
    residuals = response - mean - basis.q @ coefficients
    if residuals @ residuals <= NO_VARIATION * (response @ response):
        raise Refusal(
            "no-variation",
            "The fixed effects reproduce the response exactly, so it has no variance to estimate. "
            "Check that it is not constant, and that no covariate determines it.",
        )
    coefficients[0] += mean / basis.q[0, 0]
    return LeastSquares(coefficients, residuals, float(residuals @ residuals) / df)
