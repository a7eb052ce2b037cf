"""The tables that a fitted linear model gives, whatever its covariance."""

from __future__ import annotations

import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import compress
from typing import Any, Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.stats import multiplicity
from pyimpl.stats.linear.basis import Basis, independent_columns
from pyimpl.stats.linear.design import Design
from pyimpl.stats.linear.formula import Formula, Term
from pyimpl.stats.linear.hypotheses import estimable_functions, zero_coefficients
from pyimpl.stats.linear.inference import (
    Columns,
    Estimates,
    f_test,
    simultaneous,
    standard_errors,
    t_tests,
)
from pyimpl.stats.linear.lsmeans import arm_contrasts, combine, lsmean_rows
from pyimpl.stats.linear.variables import choose

Weights = Mapping[str, Mapping[Any, float]]
_FAMILIES = {"dunnett": "control", "tukey": "all"}


class ModelWarning(UserWarning):
    """The model that was fitted is not quite the one asked for."""


def warn_caller(note: str) -> None:
    """Warn at the line that made the library call."""
    warnings.warn(note, ModelWarning, stacklevel=3)


@dataclass(frozen=True)
class FixedEffects:
    """The mean model. `arms` lists every arm, also those without rows."""

    formula: Formula
    design: Design
    basis: Basis
    treatment: str | None
    arms: tuple[Any, ...]
    control: Any

    @property
    def has_treatment(self) -> bool:
        return self.treatment in self.design.factors


def keyed_table(keys: Mapping[str, Sequence[Any]], columns: Columns) -> pd.DataFrame:
    """A table with a row for each combination of the keys, of which the last varies fastest."""
    positions = np.indices([len(levels) for levels in keys.values()])
    labels: dict[str, Any] = {
        name: [levels[index] for index in position.ravel()]
        for (name, levels), position in zip(keys.items(), positions)
    }
    return pd.DataFrame({**labels, **columns})


class LinearResult(ABC):
    """Every table is a DataFrame, with NaN for what is not estimable."""

    def __init__(self, fixed: FixedEffects, estimates: Estimates) -> None:
        self.fixed = fixed
        self._estimates = estimates

    @abstractmethod
    def fit_statistics(self) -> dict[str, Any]:
        """The size of the data and the measures of fit."""

    @abstractmethod
    def _variances(self) -> np.ndarray:
        """The variance of one response, by visit (if any) and arm."""

    def _visit_keys(self) -> dict[str, Sequence[Any]]:
        return {}

    def _df_of_means(self, per_visit: int) -> np.ndarray | float:
        """The df of LS means or contrasts, where their effect decides it. Otherwise NaN."""
        return np.nan

    def _df_of_term(self, term: Term) -> float | None:
        return None

    def _mean_rows(self, cells: Sequence[Mapping[str, Any]], weights: str) -> np.ndarray:
        """The design rows of the LS means, by visit (if any), cell and column."""
        return lsmean_rows(self.fixed.design, cells, weights)[None]

    def _arm_rows(self, weights: str) -> np.ndarray:
        fixed = self.fixed
        if not fixed.has_treatment:
            return self._mean_rows([{}], weights)
        rows = self._mean_rows([{str(fixed.treatment): arm} for arm in fixed.arms], weights)
        seen = fixed.design.factors[str(fixed.treatment)].levels
        rows[:, [arm not in seen for arm in fixed.arms]] = np.nan
        return rows

    def _functions(self, rows: np.ndarray) -> np.ndarray:
        return self.fixed.basis.functions(rows.reshape(-1, rows.shape[-1]))

    def lsmeans(self, weights: str = "equal", confidence: float = 0.95) -> pd.DataFrame:
        """The LS mean of each arm, with `equal` weights or `observed-margins`."""
        keys = self._visit_keys()
        if self.fixed.has_treatment:
            keys["arm"] = self.fixed.arms
        rows = self._arm_rows(weights)
        df = self._df_of_means(rows.shape[1])
        return keyed_table(keys, t_tests(self._estimates, self._functions(rows), confidence, 1, df))

    def contrast(
        self,
        contrasts: str | Weights = "control",
        weights: str = "equal",
        confidence: float = 0.95,
        adjust: str = "none",
        better: str | None = None,
    ) -> pd.DataFrame:
        """Differences of LS means: from `control`, of `all` pairs, or `{label: {arm: weight}}`.

        `adjust`, which is `bonferroni`, `dunnett` or `tukey`, covers the estimable contrasts of one
        visit. `better`, `lower` or `higher`, adds Cohen's d, signed so that positive favours the
        arm with positive weight.
        """
        choose("adjust", adjust, ("none", "bonferroni", *_FAMILIES))
        if contrasts != _FAMILIES.get(adjust, contrasts):
            raise ValueError(f'adjust="{adjust}" needs contrasts="{_FAMILIES[adjust]}".')
        choose("better", better, (None, "lower", "higher"))
        fixed = self.fixed
        if not fixed.has_treatment:
            raise ValueError("Contrasts need a `treatment` that is in the model.")
        if isinstance(contrasts, str):
            contrasts = arm_contrasts(fixed.arms, fixed.control, contrasts)
        rows = combine(self._arm_rows(weights), fixed.arms, contrasts)
        functions = self._functions(rows)
        tested = (standard_errors(self._estimates, functions) > 0).reshape(rows.shape[:2])
        sizes = np.maximum(tested.sum(axis=1), 1).repeat(len(contrasts))
        family = sizes if adjust == "bonferroni" else 1
        df = self._df_of_means(len(contrasts))
        columns = t_tests(self._estimates, functions, confidence, family, df)
        for visit in np.flatnonzero((tested.sum(axis=1) > 1) & (adjust in _FAMILIES)):
            members = visit * len(contrasts) + np.flatnonzero(tested[visit])
            arms = {arm for own in compress(contrasts.values(), tested[visit]) for arm in own}
            adjustment = self._adjustment(adjust, functions[members], len(arms))
            simultaneous(columns, members, adjustment, confidence)
        if better is not None:
            sign = 1 if better == "higher" else -1
            columns["effect_size"] = sign * columns["estimate"] / self._pooled_sd(contrasts)
        return keyed_table({**self._visit_keys(), "contrast": list(contrasts)}, columns)

    def _adjustment(
        self, adjust: str, functions: np.ndarray, arms: int
    ) -> multiplicity.Adjustment | None:
        if adjust == "tukey":
            return multiplicity.tukey(arms)
        covariance = functions @ self._estimates.covariance @ functions.T
        se = np.sqrt(covariance.diagonal())
        return multiplicity.dunnett(covariance / np.outer(se, se))

    def _pooled_sd(self, contrasts: Weights) -> np.ndarray:
        shares = {name: dict.fromkeys(arms, 1 / len(arms)) for name, arms in contrasts.items()}
        return np.sqrt(combine(self._variances()[..., None], self.fixed.arms, shares)).ravel()

    def anova(self, reference: Mapping[str, Any] | str | None = None) -> pd.DataFrame:
        """Type III tests: under sum-to-zero coding, each term's coefficients are zero.

        Satterthwaite's df for several coefficients depend on how the hypothesis is written. By
        default each level is set against the mean of all, as in mmrm. With `reference`, given as
        for `coefficients`, the hypotheses are SAS's, which also exist when columns are aliased.
        """
        design, basis = self.fixed.design, self.fixed.basis
        if reference is None:
            hypotheses = zero_coefficients(design, basis)
        else:
            hypotheses = estimable_functions(design, basis, reference)
        tests = [
            dict(f_test(self._estimates, functions, self._df_of_term(term)), term=":".join(term))
            for term, functions in hypotheses.items()
        ]
        return pd.DataFrame(tests, columns=["term", "num_df", "df", "f_value", "p_value"])

    def coefficients(
        self, reference: Mapping[str, Any] | str = "first", confidence: float = 0.95
    ) -> pd.DataFrame:
        """The solution with each factor's `first` level at zero, its `last`, or `{factor: level}`.

        `last` gives SAS's table. A column that earlier ones span is NaN, where SAS prints 0.
        """
        design = self.fixed.design
        coding = design.against(reference)
        functions = self.fixed.basis.coefficients_of(design.matrix(coding=coding))
        names = [name for _, name in design.columns(coding)]
        return keyed_table({"coefficient": names}, t_tests(self._estimates, functions, confidence))

    def estimate(self, functions: Weights, confidence: float = 0.95) -> pd.DataFrame:
        """Linear functions `{label: {coefficient: weight}}`, named as in `coefficients()`."""
        columns = t_tests(self._estimates, self._of_coefficients(functions), confidence)
        return keyed_table({"function": list(functions)}, columns)

    def joint_test(self, functions: Weights) -> dict[str, float]:
        """The F test that all the functions, given as for `estimate`, are zero."""
        rows = self._of_coefficients(functions)
        if len(rows) and not np.isnan(rows).any():
            rows = rows[independent_columns(rows.T)[0]]
        return f_test(self._estimates, rows)

    def _of_coefficients(self, functions: Weights) -> np.ndarray:
        names = [name for _, name in self.fixed.design.columns()]
        rows = np.zeros((len(functions), len(names)))
        for row, weights in zip(rows, functions.values()):
            for name, weight in weights.items():
                choose("a coefficient", name, names)
                row[names.index(name)] = weight
        return self.fixed.basis.functions(rows)

    def _sections(self) -> dict[str, pd.DataFrame]:
        return {"Coefficients": self.coefficients(), "Type III tests": self.anova()}

    def summary(self) -> Summary:
        """The model, its fit and its main tables, as text."""
        fit = [
            f"{name}: {value:.10g}" if isinstance(value, float) else f"{name}: {value}"
            for name, value in self.fit_statistics().items()
        ]
        return Summary.of("\n".join([str(self.fixed.formula), *fit]), self._sections())


class Summary(str):
    """Text that shows as it is at a prompt."""

    def __repr__(self) -> str:
        return str(self)

    @classmethod
    def of(cls, heading: str, tables: Mapping[str, pd.DataFrame]) -> Summary:
        sections = [
            f"{title}\n{table.to_string(index=False, na_rep='NE', float_format='{:.5g}'.format)}"
            for title, table in tables.items()
            if len(table)
        ]
        return cls("\n\n".join([heading, *sections]))
