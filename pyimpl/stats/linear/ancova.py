"""Analysis of covariance: least squares on one row per subject, by statsmodels."""

from __future__ import annotations

from typing import Any, Callable, Collection, Sequence

import numpy as np
import pandas as pd

from pyimpl.stats.linear.basis import Basis, least_squares
from pyimpl.stats.linear.crossover import crossover_design
from pyimpl.stats.linear.design import Design
from pyimpl.stats.linear.formula import Formula, parse_formula
from pyimpl.stats.linear.inference import t_tests
from pyimpl.stats.linear.lsmeans import lsmean_rows
from pyimpl.stats.linear.result import FixedEffects, LinearResult, keyed_table, warn_caller
from pyimpl.stats.linear.variables import (
    Factor,
    Variable,
    choose,
    complete_rows,
    read_arms,
    read_factor,
    read_number,
    read_variables,
    refuse_duplicates,
)


class _Ordinary:
    """Least squares estimates, for which every test has the residual df."""

    least_share = 0.0

    def __init__(self, basis: Basis, response: np.ndarray) -> None:
        # Imported here because it takes a second, which an MMRM should not have to wait for.
        from statsmodels.regression.linear_model import OLS

        least_squares(basis, response)
        mean = response.mean()
        fit = OLS(response - mean, basis.q, hasconst=True).fit(method="qr")
        self.coefficients = np.array(fit.params)
        self.coefficients[0] += mean / basis.q[0, 0]
        self.covariance = self.model_covariance = np.asarray(fit.cov_params())
        self.residuals = np.asarray(fit.resid)
        self.variance = float(fit.scale)
        self.residual_df = float(fit.df_resid)

    def df(self, functions: np.ndarray) -> np.ndarray:
        return np.full(len(functions), self.residual_df)

    def joint(self, functions: np.ndarray) -> tuple[float, float]:
        return self.residual_df, 1.0


class AncovaResult(LinearResult):
    """A fitted ANCOVA."""

    def __init__(self, fixed: FixedEffects, response: pd.Series) -> None:
        self._response = response
        self._fit = _Ordinary(fixed.basis, response.to_numpy())
        super().__init__(fixed, self._fit)

    def fit_statistics(self) -> dict[str, Any]:
        return {"n_used": len(self._response), "residual_sd": self._fit.variance**0.5}

    def residuals(self) -> pd.DataFrame:
        """Fitted values and residuals of the rows used, under the data's index."""
        raw = self._fit.residuals
        pearson = raw / self._fit.variance**0.5
        return pd.DataFrame({"fitted": self._response - raw, "residual": raw, "pearson": pearson})

    def slope(
        self, covariate: str, weights: str = "equal", confidence: float = 0.95
    ) -> pd.DataFrame:
        """The change in the overall LS mean for one unit of a covariate."""
        design = self.fixed.design
        choose("covariate", covariate, design.covariates)
        rows = lsmean_rows(design, [{covariate: 0.0}, {covariate: 1.0}], weights)
        columns = t_tests(self._fit, self._functions(rows[1] - rows[0]), confidence)
        return keyed_table({"term": [covariate]}, columns)

    def _variances(self) -> np.ndarray:
        return np.full((1, len(self.fixed.arms)), self._fit.variance)


def ancova(
    formula: str | Formula,
    data: pd.DataFrame,
    *,
    treatment: str | None = None,
    arms: Sequence[Any] | None = None,
    control: Any = None,
    subject: str | None = None,
    factors: Collection[str] = (),
    warn: Callable[[str], None] = warn_caller,
) -> AncovaResult:
    """Fit `formula` by least squares to the rows of `data` that have every value it needs.

    `treatment` names the column whose LS means are wanted, `arms` its levels in order and
    `control` the one to compare with (the first by default). With `subject`, a subject with two
    rows is refused, unless the subject is a term, as in a crossover. `factors` lists numeric
    columns to treat as categorical.
    """
    model = parse_formula(formula) if isinstance(formula, str) else formula
    known: dict[str, Factor] = {}
    levels: tuple[Any, ...] = ()
    if treatment is not None and treatment in model.variables:
        known[treatment], control = read_arms(data, treatment, arms, control)
        levels = known[treatment].levels
    if subject is not None:
        known[subject] = read_factor(data, subject)
    response = read_number(data, model.response)
    variables: dict[str, Variable] = {model.response: response}
    variables.update(read_variables(data, model.variables, factors, known))
    rows = complete_rows(variables)
    used = {name: values[rows] for name, values in variables.items()}
    if subject is not None and subject in model.variables:
        design = crossover_design(model.terms, used, subject, treatment)
    else:
        if subject is not None:
            refuse_duplicates(known[subject][rows])
        design = Design(model.terms, used)
    fixed = FixedEffects(model, design, Basis(design.matrix()), treatment, levels, control)
    for note in design.notes():
        warn(note)
    return AncovaResult(fixed, pd.Series(response[rows], index=data.index[rows]))
