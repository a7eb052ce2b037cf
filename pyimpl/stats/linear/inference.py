"""From estimates and standard errors to limits and p-values."""

from __future__ import annotations

from typing import Protocol

import numpy as np
from scipy import linalg, special

from pyimpl.stats import multiplicity

Columns = dict[str, np.ndarray]


class Estimates(Protocol):
    """A fit's coefficients in the orthonormal basis, and how to judge functions of them."""

    coefficients: np.ndarray
    covariance: np.ndarray
    model_covariance: np.ndarray  # before any adjustment
    least_share: float  # of the model's variance, which a usable adjusted one exceeds

    def df(self, functions: np.ndarray) -> np.ndarray:
        """Degrees of freedom of each row."""

    def joint(self, functions: np.ndarray) -> tuple[float, float]:
        """The denominator df of the test that all rows are zero, and the factor on Wald's F."""


def t_quantile(probability: np.ndarray | float, df: np.ndarray) -> np.ndarray:
    """The upper quantile of t. One Newton step refines older SciPy's, which is good to 1e-8."""
    t = -special.stdtrit(df, probability)
    density = np.exp(-(df + 1) / 2 * np.log1p(t * t / df) - special.betaln(0.5, df / 2))
    step = (special.stdtr(df, -t) - probability) * np.sqrt(df)
    return t + np.divide(step, density, out=np.zeros_like(t), where=density > 0)


def tail_of(confidence: float) -> float:
    if not 0 < confidence < 1:
        raise ValueError(f"confidence must lie between 0 and 1, such as 0.95, not {confidence}.")
    return (1 - confidence) / 2


def t_statistics(
    estimate: np.ndarray,
    se: np.ndarray,
    df: np.ndarray,
    confidence: float,
    family: np.ndarray | int = 1,
) -> Columns:
    """Two-sided limits and p-values, with Bonferroni's adjustment for `family` tests."""
    margin = t_quantile(tail_of(confidence) / family, df) * se
    with np.errstate(divide="ignore", invalid="ignore"):
        p_value = 2 * special.stdtr(df, -np.abs(estimate / se))
    return {
        "estimate": estimate,
        "se": se,
        "df": df,
        "lower": estimate - margin,
        "upper": estimate + margin,
        "p_value": np.minimum(p_value * family, 1),
    }


def standard_errors(fit: Estimates, functions: np.ndarray) -> np.ndarray:
    """NaN where the variance is degenerate, as the sandwich's is for an arm of one subject."""
    variance, by_model = (
        ((functions @ covariance) * functions).sum(axis=1)
        for covariance in (fit.covariance, fit.model_covariance)
    )
    return np.sqrt(np.where(variance > fit.least_share * by_model, variance, np.nan))


def t_tests(
    fit: Estimates,
    functions: np.ndarray,
    confidence: float,
    family: np.ndarray | int = 1,
    stated_df: np.ndarray | float = np.nan,
) -> Columns:
    """A row of NaN, which is a function that is not estimable, gives NaN in every statistic.

    `stated_df` takes the place of the fit's own df where it is not NaN.
    """
    se = standard_errors(fit, functions)
    df = np.full(len(functions), np.nan)
    df[se > 0] = fit.df(functions[se > 0])
    df = np.where((se > 0) & ~np.isnan(stated_df), stated_df, df)
    return t_statistics(functions @ fit.coefficients, se, df, confidence, family)


def simultaneous(
    columns: Columns,
    family: np.ndarray,
    adjustment: multiplicity.Adjustment | None,
    confidence: float,
) -> None:
    """Adjust the limits and p-values of the rows in `family`, which needs 2 df."""
    critical: dict[float, float] = {}
    for row in family:
        estimate, se, df = (float(columns[name][row]) for name in ("estimate", "se", "df"))
        margin = p_value = np.nan
        if adjustment is not None and df >= 2:
            if df not in critical:
                critical[df] = multiplicity.critical_value(adjustment, df, confidence, len(family))
            margin, p_value = critical[df] * se, adjustment(abs(estimate) / se, df)
        columns["lower"][row], columns["upper"][row] = estimate - margin, estimate + margin
        columns["p_value"][row] = p_value


def f_test(
    fit: Estimates, functions: np.ndarray, stated_df: float | None = None
) -> dict[str, float]:
    """Wald's F = (Lb)' (L V L')^-1 (Lb) / q for q independent rows L."""
    not_estimable = dict.fromkeys(("num_df", "df", "f_value", "p_value"), np.nan)
    if not len(functions) or np.isnan(functions).any():
        return not_estimable
    span = np.linalg.qr(functions.T)[0]
    span[~functions.any(axis=0)] = 0  # Exactly, so that the response's mean does not leak in.
    covariance = span.T @ fit.covariance @ span
    if linalg.eigvalsh(covariance, span.T @ fit.model_covariance @ span)[0] <= fit.least_share:
        return not_estimable
    estimate = fit.coefficients @ span
    wald = estimate @ np.linalg.solve(covariance, estimate)
    df, factor = fit.joint(functions) if stated_df is None else (stated_df, 1.0)
    f_value = float(factor * wald / len(functions))
    if not (0 < df < np.inf and 0 <= f_value < np.inf):
        return not_estimable
    p_value = float(special.fdtrc(len(functions), df, f_value))
    return {"num_df": len(functions), "df": df, "f_value": f_value, "p_value": p_value}
