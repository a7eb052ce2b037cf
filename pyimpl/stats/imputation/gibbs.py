"""Parameters of the imputation model, drawn from their posterior by a Gibbs sampler.

Each round draws the missing values, the coefficients and the covariance matrices in turn, each
given the others (Schafer 1997, chapter 5). The priors are rbmi's.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import lapack

from pyimpl.stats.imputation.draws import Draws, ImputationModel
from pyimpl.stats.imputation.trial import Trial

BURN_IN = 200
THINNING = 20


class _Group:
    """The subjects who share a covariance matrix, with their latest completed responses."""

    def __init__(
        self, design: np.ndarray, response: np.ndarray, used: np.ndarray, estimate: np.ndarray
    ) -> None:
        self.design = design.reshape(-1, design.shape[2])
        self.crossed = np.einsum("ijp,ikq->pqjk", design, design, optimize=True)
        self.response, self.used = np.where(used, response, 0.0), used
        self.incomplete = np.flatnonzero(~used.all(axis=1))
        self.lost = ~used[self.incomplete]
        patterns, pattern = np.unique(self.lost, axis=0, return_inverse=True)
        self.pattern = pattern.ravel()
        self.both_lost = patterns[:, :, None] & patterns[:, None, :]
        self.identity = np.eye(len(estimate))
        self.prior_scale, self.precision = estimate, np.linalg.inv(estimate)

    def residuals(self, beta: np.ndarray) -> np.ndarray:
        return self.response - (self.design @ beta).reshape(self.response.shape)

    def draw_missing(self, beta: np.ndarray, random: np.random.Generator) -> None:
        """With precision P, missing residuals have mean -P11^-1 P12 r2 and covariance P11^-1."""
        residuals = self.residuals(beta)[self.incomplete]
        blocks = np.where(self.both_lost, self.precision, self.identity)
        roots = np.linalg.inv(np.linalg.cholesky(blocks))[self.pattern]
        pull = self.lost * (residuals @ self.precision)
        whitened = random.standard_normal(pull.shape) - np.einsum("ijk,ik->ij", roots, pull)
        self.response[self.incomplete] += self.lost * np.einsum("ijk,ij->ik", roots, whitened)

    def draw_precision(self, beta: np.ndarray, random: np.random.Generator) -> None:
        """A Wishart matrix, by Bartlett's decomposition. The prior adds J + 2 df for J visits."""
        residuals, visits = self.residuals(beta), len(self.identity)
        df = len(residuals) + visits + 2
        triangle = np.tril(random.standard_normal((visits, visits)), -1)
        triangle += self.identity * np.sqrt(random.chisquare(df - np.arange(visits)))
        scale = np.linalg.cholesky(self.prior_scale + residuals.T @ residuals)
        root = np.linalg.solve(scale.T, triangle)
        self.precision = root @ root.T


def _draw_coefficients(groups: list[_Group], random: np.random.Generator) -> np.ndarray:
    """Normal about the generalised least squares estimate, since their prior is flat."""
    information = np.sum([np.tensordot(g.crossed, g.precision) for g in groups], axis=0)
    score = np.sum([(g.response @ g.precision).ravel() @ g.design for g in groups], axis=0)
    root = np.linalg.cholesky(information)
    return lapack.dpotrs(root, score + root @ random.standard_normal(len(score)), lower=True)[0]


def posterior(model: ImputationModel, trial: Trial, samples: int, seed: int) -> Draws:
    """`samples` draws from one chain that starts at the REML fit."""
    random = np.random.default_rng(seed % 2**32)
    beta, matrices = model.parameters(model.full.fit)
    members = [(model.groups == g) & model.used.any(axis=1) for g in range(len(matrices))]
    groups = [
        _Group(model.own[own], trial.response[own], model.used[own], matrix)
        for own, matrix in zip(members, matrices)
    ]
    coefficients, precisions = [], []
    for done in range(1, BURN_IN + samples * THINNING + 1):
        for group in groups:
            group.draw_missing(beta, random)
            group.draw_precision(beta, random)
        beta = _draw_coefficients(groups, random)
        if done > BURN_IN and (done - BURN_IN) % THINNING == 0:
            coefficients.append(beta)
            precisions.append([group.precision for group in groups])
    everyone = np.ones((samples, len(trial.subjects)), dtype=np.int16)
    return Draws(np.array(coefficients), np.linalg.inv(precisions), everyone, 0)
