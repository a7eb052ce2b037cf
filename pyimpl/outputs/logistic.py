"""The `logistic` method. See docs/methods/binary-models.md."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from itertools import product
from typing import Mapping

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.frames.columns import as_text
from pyimpl.outputs import regression
from pyimpl.outputs.incomplete import complete_rows, one_row_a_subject
from pyimpl.outputs.margins import margin_tables
from pyimpl.outputs.options import Regression
from pyimpl.outputs.records import (
    CONTRAST,
    arm_table,
    contrast_pairs,
    exponentiated,
    fit_table,
    record_table,
    stack_under,
)
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.large_sample import NO_ESTIMATE, Estimate
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.variables import Factor, Variable
from pyimpl.stats.logistic import LogisticFit, fit_logistic, standardised_risks

# The design's columns for each of the model's variables, by name.
Coded = Mapping[str, Mapping[str, np.ndarray]]


class Options(Regression):
    event: str
    covariate_ratios: bool | None
    risk_difference: str | None


class _Model:
    """The complete rows, whether each has the event, and their design."""

    def __init__(self, data: Selection, options: Options) -> None:
        self.formula = formula = Formula.from_tree(options["model"])
        self.rows = rows = complete_rows(data, [formula.response], formula.variables)
        one_row_a_subject(data, rows)
        self.event = regression.binary_response(data, rows, formula.response, options["event"])
        variables = regression.model_variables(data, rows, formula.variables, options["factors"])
        self.coded: Coded = {name: _coded(name, variables[name]) for name in formula.variables}
        for name in (name for name, columns in self.coded.items() if not columns):
            data.warn(f"{name} has one level and adds nothing to the model.")

    def design(self, changed: Coded | None = None) -> pd.DataFrame:
        coded, ones = {**self.coded, **(changed or {})}, np.ones(len(self.rows))
        columns = {"Intercept": ones}
        for term in self.formula.terms:
            for parts in product(*(coded[name].items() for name in term)):
                names, values = zip(*parts)
                columns[":".join(names)] = reduce(np.multiply, values, ones)
        return pd.DataFrame(columns)

    def design_in_arm(self, treatment: str, arm: str) -> pd.DataFrame:
        """The design if every subject were in one arm."""
        own = f"{treatment}={arm}"
        columns = {name: np.full(len(self.rows), name == own) for name in self.coded[treatment]}
        return self.design({treatment: columns})

    def is_only_main_effect(self, name: str) -> bool:
        return [term for term in self.formula.terms if name in term] == [(name,)]


def run(data: Selection, options: Options) -> list[Table]:
    model, confidence = _Model(data, options), options["confidence"]
    fit = fit_logistic(model.design(), model.event)
    tables = [regression.coefficient_table(fit, confidence)]
    arm, effects = data.treatment.variable if data.treatment else "", None
    if model.is_only_main_effect(arm):
        present = regression.arm_rows(data, model.rows)
        effects = regression.arm_effects(data, fit, present, options["contrasts"], confidence)
    if effects:
        tables.append(exponentiated("odds_ratios", effects, "p_value"))
    if options["covariate_ratios"]:
        alone = [name for name in model.coded if name != arm and model.is_only_main_effect(name)]
        names = [column for name in alone for column in model.coded[name]]
        tables += regression.covariate_ratios(fit, names, confidence)
    if variance := options["risk_difference"]:
        tables += _standardised(data, model, fit, variance, options)
    else:
        tables += margin_tables(effects, options["margin"], logs=True)
    sizes = {"n_used": len(model.rows), "events": model.event.sum()}
    return [*tables, fit_table({"neg2_log_likelihood": fit.neg2_log_likelihood, **sizes})]


def likelihood_at(data: Selection, options: Options, coefficients: pd.DataFrame) -> float:
    """-2 log-likelihood at either engine's `coefficients` table; NaN if it has other terms."""
    model = _Model(data, options)
    design, estimates = model.design(), dict(zip(coefficients["term"], coefficients["estimate"]))
    if estimates.keys() != set(design.columns):
        return float("nan")
    log_odds = design.to_numpy(dtype=float) @ np.array([estimates[t] for t in design], dtype=float)
    return float(2 * np.logaddexp(0, np.where(model.event, -log_odds, log_odds)).sum())


def _coded(name: str, variable: Variable) -> dict[str, np.ndarray]:
    """A covariate as it is, or an indicator for each level after the first that has rows."""
    if not isinstance(variable, Factor):
        return {name: variable}
    factor = variable.seen()
    labels = as_text(pd.Series(factor.levels))
    return {f"{name}={label}": factor.codes == code for code, label in enumerate(labels) if code}


def _standardised(
    data: Selection, model: _Model, fit: LogisticFit, variance: str, options: Options
) -> list[Table]:
    arms = data.treatment
    if arms is None or arms.variable not in model.coded:
        raise Refusal("no-contrast", "`risk_difference` needs the treatment in `model`. Add it.")
    given = model.rows[arms.variable].to_numpy(dtype=object)
    designs = {arm: model.design_in_arm(arms.variable, arm) for arm in arms.levels if arm in given}
    risks = standardised_risks(fit, designs, given, model.event, variance)

    def estimate(weights: dict[str, float]) -> Estimate:
        estimable = weights.keys() <= designs.keys()
        return risks.contrast(weights, options["confidence"]) if estimable else NO_ESTIMATE

    each = arm_table("risks", {arm: estimate({arm: 1.0}) for arm in arms.levels})
    pairs = contrast_pairs(data, options["contrasts"]).items()
    found = {label: estimate({active: 1.0, other: -1.0}) for label, (active, other) in pairs}
    differences = record_table("differences", CONTRAST, found)
    return [
        replace(each, frame=each.frame.drop(columns="p_value")),
        *([stack_under("measure", {"risk-difference": differences})] if found else []),
        *margin_tables(differences, options["margin"]),
    ]
