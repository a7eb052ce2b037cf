"""The `count_regression` method. See docs/methods/counts.md."""

from __future__ import annotations

import math
from typing import Mapping

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.outputs import regression
from pyimpl.outputs.incomplete import complete_rows, one_row_a_subject, whose
from pyimpl.outputs.margins import margin_tables
from pyimpl.outputs.options import LsMeans
from pyimpl.outputs.rates import rate_comparisons
from pyimpl.outputs.records import arm_table, contrast_pairs, exponentiated, fit_table, stack_under
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.count_models import CountFit, fit_counts
from pyimpl.stats.large_sample import Estimate, normal_quantile
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.variables import read_number
from pyimpl.stats.rates import Poisson, rate

_MOST_EVENTS = 1e7


class Options(LsMeans):
    family: str
    exposure: str | None
    per: float
    information: str
    crude: bool


def run(data: Selection, options: Options) -> list[Table]:
    formula, exposed = Formula.from_tree(options["model"]), options["exposure"]
    rows = complete_rows(data, [formula.response], [*formula.variables, *filter(None, [exposed])])
    one_row_a_subject(data, rows)
    counts, exposure = _counts(data, rows, formula.response), _exposure(data, rows, exposed)
    has_arm = data.treatment is not None and data.treatment.variable in formula.variables
    arms = regression.arm_rows(data, rows, has_arm)
    regression.refuse_arms_without_events(arms, counts)
    design, matrix = regression.model_design(data, rows, formula.terms, options["factors"])
    fit = fit_counts(matrix, counts, exposure, options["family"], options["information"])
    means = regression.LinkMeans(data, design, fit, options["weights"], {})
    effects = means.contrasts(options)
    totals = {
        arm: {"n": own.sum(), "events": counts[own].sum(), "exposure": exposure[own].sum()}
        for arm, own in arms.items()
    }
    rates = {arm: _rate(m, options["per"]) for arm, m in means.means(options["confidence"]).items()}
    return [
        arm_table("counts", totals),
        arm_table("rates", rates),
        *([exponentiated("rate_ratios", effects, "p_value")] if effects else []),
        *margin_tables(effects, options["margin"], logs=True),
        *(_crude(data, totals, options) if options["crude"] else []),
        regression.coefficient_table(fit, options["confidence"]),
        _fit(fit, len(rows), options["confidence"]),
    ]


def _counts(data: Selection, rows: pd.DataFrame, name: str) -> np.ndarray:
    counts = read_number(rows, name)
    if (faulty := (counts < 0) | (counts > _MOST_EVENTS) | (counts % 1 != 0)).any():
        raise Refusal(
            "bad-count",
            f"{name} is not a whole number from 0 to {_MOST_EVENTS:,.0f} for "
            f"{whose(data, rows, faulty)}. Model the number of events, not their rate, and name "
            "the time at risk in `exposure`.",
        )
    return counts


def _exposure(data: Selection, rows: pd.DataFrame, name: str | None) -> np.ndarray:
    exposure = read_number(rows, name) if name else np.ones(len(rows))
    if (faulty := exposure <= 0).any():
        raise Refusal(
            "bad-exposure",
            f"{name} is 0 or negative for {whose(data, rows, faulty)}. `exposure` takes the time "
            "at risk, not its log. Leave out subjects who were never at risk.",
        )
    return exposure


def _rate(log: Estimate, per: float) -> dict[str, float]:
    estimate, lower, upper = per * np.exp([log.estimate, log.lower, log.upper])
    logs = {"log_estimate": log.estimate + math.log(per), "log_se": log.se}
    return {"estimate": estimate, "lower": lower, "upper": upper, **logs}


def _crude(
    data: Selection, totals: Mapping[regression.Arm, Mapping[str, float]], options: Options
) -> list[Table]:
    confidence = options["confidence"]
    arms = {a: Poisson(int(t["events"]), t["exposure"] / options["per"]) for a, t in totals.items()}
    rates = arm_table("crude_rates", {a: rate(own, "score", confidence) for a, own in arms.items()})
    pairs = {} if None in arms else contrast_pairs(data, options["contrasts"])
    comparisons = rate_comparisons(pd.DataFrame(index=[0]), [arms], pairs, confidence)
    return [stack_under("measure", {"crude-rate": rates}), *comparisons]


def _fit(fit: CountFit, size: int, confidence: float) -> Table:
    statistics = {"neg2_log_likelihood": fit.neg2_log_likelihood, "n_used": size}
    if k := fit.dispersion:
        with np.errstate(over="ignore"):
            factor = np.exp(normal_quantile(confidence) * fit.dispersion_se / k)
        statistics.update(
            dispersion=k,
            dispersion_se=fit.dispersion_se,
            dispersion_lower=k / factor,
            dispersion_upper=k * factor,
        )
    return fit_table(statistics)
