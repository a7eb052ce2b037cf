"""Adjusted p-values: for the contrasts of a model, and for a family of hypotheses."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Callable

import numpy as np
from scipy import special

from pyimpl.stats.linear.variables import choose

# The adjusted p-value of a contrast, from its |t| and df.
Adjustment = Callable[[float, float], float]
_STATSMODELS_NAMES = {"bonferroni": "bonferroni", "holm": "holm", "hochberg": "simes-hochberg"}


def tukey(means: int) -> Adjustment:
    """The Tukey-Kramer adjustment for all the differences among this many means."""
    from scipy.stats import studentized_range

    return lambda t, df: max(float(studentized_range.sf(math.sqrt(2) * t, means, df)), 0.0)


def dunnett(correlation: np.ndarray) -> Adjustment | None:
    """Dunnett's adjustment as Hsu (1992) computes it. None if no single factor fits.

    SciPy's and R's multivariate t are simulated. Here both integrands are smooth and vanish at
    their ends, so that the trapezoidal rule is exact to rounding error.
    """
    loadings = _loadings(correlation)
    if loadings is None:
        return None
    rest = np.sqrt(1 - loadings**2)
    z = np.arange(-9, 9, rest.min() / 3)
    centres = np.outer(loadings, z)
    z_weights = special.softmax(-(z**2) / 2)

    def p_value(t: float, df: float) -> float:
        ends = special.gammaincinv(df / 2, 1e-15), special.gammainccinv(df / 2, 1e-15)
        half_chi_square = np.geomspace(ends[0], ends[1], 300)
        weights = special.softmax(df / 2 * np.log(half_chi_square) - half_chi_square)
        bound = t * np.sqrt(2 * half_chi_square / df)[:, None]
        inside = np.ones((len(bound), len(z)))
        for centre, sd in zip(centres, rest):
            inside *= special.ndtr((centre + bound) / sd) - special.ndtr((centre - bound) / sd)
        return float(weights @ (1 - inside) @ z_weights)

    return p_value


def _loadings(correlation: np.ndarray) -> np.ndarray | None:
    """The λ for which λ_i λ_j is nearest to each correlation, on the log scale."""
    pairs = np.array(list(combinations(range(len(correlation)), 2)))
    values = correlation[pairs[:, 0], pairs[:, 1]]
    if values.min() <= 1e-8:
        return None
    design = np.eye(len(correlation))[pairs].sum(axis=1)
    loadings = np.exp(np.linalg.lstsq(design, np.log(values), rcond=None)[0])
    return loadings if loadings.max() <= 0.999 else None


def critical_value(adjustment: Adjustment, df: float, confidence: float, family: int) -> float:
    """The |t| whose adjusted p-value is 1 - `confidence`. It is below Bonferroni's."""
    from scipy.optimize import brentq

    alpha = 1 - confidence
    least, most = -special.stdtrit(df, [alpha / 2, alpha / (2 * family)])
    return float(brentq(lambda t: adjustment(t, df) - alpha, 0.99 * least, 1.01 * most, xtol=1e-11))


def adjusted_p_values(p_values: np.ndarray, procedure: str) -> np.ndarray:
    """By the procedure of `bonferroni`, `holm` or `hochberg`."""
    from statsmodels.stats.multitest import multipletests

    choose("procedure", procedure, _STATSMODELS_NAMES)
    return multipletests(p_values, method=_STATSMODELS_NAMES[procedure])[1]


def graph_p_values(p_values: np.ndarray, weights: np.ndarray, passes: np.ndarray) -> np.ndarray:
    """Bretz et al. (2009), algorithm 2. Row i of `passes` shares out the weight of hypothesis i."""
    adjusted, highest = np.ones(len(p_values)), 0.0
    while weights.any():
        needed = np.divide(p_values, weights, out=np.full(len(weights), np.inf), where=weights > 0)
        first = int(needed.argmin())
        adjusted[first] = highest = min(max(needed[first], highest), 1.0)
        inward, outward = passes[:, first], passes[first]
        weights = weights + weights[first] * outward
        kept = (1 - inward * outward)[:, None]
        joined = passes + np.outer(inward, outward)
        passes = np.divide(joined, kept, out=np.zeros_like(joined), where=kept > 1e-14)
        weights[first] = passes[first] = passes[:, first] = 0
        np.fill_diagonal(passes, 0)
    return adjusted
