"""The `logistic` method. See docs/methods/categorical.md."""

from __future__ import annotations

from functools import reduce
from itertools import product
from typing import Any, Mapping

import numpy as np
import pandas as pd

from pyimpl.frames.columns import as_text, take_rows
from pyimpl.frames.grouping import refuse_duplicates
from pyimpl.outputs.records import confidence_of, contrast_pairs, record_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.linear import variables as model
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.logistic import LogisticFit, fit_logistic


def run(data: Selection, options: Mapping[str, Any]) -> list[Table]:
    formula, confidence = Formula.from_tree(options["model"]), confidence_of(data, options)
    rows, design, event = _model(data, formula, options)
    fit = fit_logistic(design, event)
    terms = {term: fit.contrast({term: 1.0}, confidence) for term in fit.coefficients.index}
    tables = [record_table("coefficients", "term", terms)]
    arm = data.treatment.variable if data.treatment else ""
    if [term for term in formula.terms if arm in term] == [(arm,)]:
        tables.append(_odds_ratios(fit, rows[arm], contrast_pairs(data, options), confidence))
    summary = {
        "neg2_log_likelihood": fit.neg2_log_likelihood,
        "n_used": len(rows),
        "events": event.sum(),
    }
    return [*tables, Table("fit", [], pd.DataFrame([summary]))]


def likelihood_at(data: Selection, options: Mapping[str, Any], coefficients: pd.DataFrame) -> float:
    """-2 log-likelihood at either engine's `coefficients` table; NaN if it has other terms."""
    _, design, event = _model(data, Formula.from_tree(options["model"]), options)
    estimates = dict(zip(coefficients["term"], coefficients["estimate"]))
    if estimates.keys() != set(design.columns):
        return float("nan")
    log_odds = design.to_numpy(dtype=float) @ np.array([estimates[t] for t in design], dtype=float)
    return float(2 * np.logaddexp(0, np.where(event, -log_odds, log_odds)).sum())


def _model(
    data: Selection, formula: Formula, options: Mapping[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame, np.ndarray]:
    """The complete rows, their design matrix, and whether each has the event."""
    variables = _variables(data, formula, options)
    used = model.complete_rows(variables)
    rows = take_rows(data.rows, used)
    if data.subject in rows:
        refuse_duplicates(rows, [data.subject], "Narrow `where` to one row a subject.")
    event = (as_text(rows[formula.response]) == options["event"]).to_numpy()
    coded = {name: _coded(name, variables[name][used]) for name in formula.variables}
    for name in (name for name, columns in coded.items() if not columns):
        data.warn(f"{name} has one level and adds nothing to the model.")
    return rows, _design(formula, coded, len(rows)), event


def _variables(
    data: Selection, formula: Formula, options: Mapping[str, Any]
) -> dict[str, model.Variable]:
    known = {formula.response: model.read_factor(data.rows, formula.response)}
    arms = data.treatment
    if arms and arms.variable in formula.variables:
        levels = list(dict.fromkeys([arms.control, *arms.levels]))
        known[arms.variable] = model.read_factor(data.rows, arms.variable, levels)
    return model.read_variables(data.rows, formula.variables, options["factors"] or (), known)


def _coded(name: str, variable: model.Variable) -> dict[str, np.ndarray]:
    """A covariate as it is, or an indicator for each level after the first that has rows."""
    if not isinstance(variable, model.Factor):
        return {name: variable}
    factor = variable.seen()
    labels = as_text(pd.Series(factor.levels))
    return {f"{name}={label}": factor.codes == code for code, label in enumerate(labels) if code}


def _design(formula: Formula, coded: dict[str, dict[str, np.ndarray]], size: int) -> pd.DataFrame:
    columns = {"Intercept": np.ones(size)}
    for term in formula.terms:
        for parts in product(*(coded[name].items() for name in term)):
            names, values = zip(*parts)
            columns[":".join(names)] = reduce(np.multiply, values, np.ones(size))
    return pd.DataFrame(columns)


def _odds_ratios(
    fit: LogisticFit, arm: pd.Series, pairs: dict[str, tuple[str, str]], confidence: float
) -> Table:
    rows = []
    for label, (active, other) in pairs.items():
        ratio, p_value = np.full(3, np.nan), np.nan
        if {active, other} <= set(arm):
            # The reference arm has no coefficient.
            signs = {f"{arm.name}={active}": 1.0, f"{arm.name}={other}": -1.0}
            log = fit.contrast(
                {k: v for k, v in signs.items() if k in fit.coefficients}, confidence
            )
            ratio, p_value = np.exp([log.estimate, log.lower, log.upper]), log.p_value
        rows.append([label, *ratio, p_value])
    columns = ["contrast", "estimate", "lower", "upper", "p_value"]
    return Table("odds_ratios", ["contrast"], pd.DataFrame(rows, columns=columns))
