"""The `mmrm` method. See docs/methods/models.md."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Sequence

import numpy as np
import pandas as pd

from pyimpl.frames.columns import as_text, take_rows, with_columns
from pyimpl.frames.grouping import level_codes
from pyimpl.outputs.incomplete import caution_incomplete
from pyimpl.outputs.linear_models import mean_tables, model_arguments, table, with_visits_as_text
from pyimpl.outputs.options import Linear, Repeated
from pyimpl.outputs.records import fit_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.summary import describe
from pyimpl.outputs.tables import ARM, Table
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.mmrm.model import first_that_converges
from pyimpl.stats.mmrm.problem import Problem, read_problem


class Options(Linear, Repeated):
    covariance: Sequence[str]
    df: str
    residuals: bool


def run(data: Selection, options: Options) -> list[Table]:
    model = Formula.from_tree(options["model"])
    caution_incomplete(data, [model.response], [options["visit"]["variable"], *model.variables])
    problem = _problem(data, options)
    result, passed_over = first_that_converges(problem, options["covariance"], options["df"])
    for note in problem.notes() + passed_over:
        data.warn(note)
    tables = [_describe(data, options)] if options["describe"] else []
    tables += mean_tables(result, options)
    tables += [fit_table(result.fit_statistics()), table("covariance", result.covariance_table())]
    if options["residuals"]:
        residuals = result.residuals().drop(columns="residual")
        order = np.lexsort([problem.visits.codes, problem.subjects.codes])
        tables.append(table("residuals", take_rows(residuals, order)))
    return tables


def likelihood_at(data: Selection, options: Options, covariance_table: pd.DataFrame) -> float:
    """-2 log-likelihood of this engine's rows and model at either engine's `covariance` table.

    It is infinite if the matrix is not positive definite, and NaN if the table lacks an entry.
    """
    problem = _problem(data, options)
    arms: Sequence[Any] = problem.groups.levels if problem.groups else [None]
    visits = problem.observed_visits
    row, column = (level_codes(as_text(covariance_table[k]), visits) for k in ("row", "column"))
    arm = level_codes(covariance_table[ARM], arms) if problem.groups else np.zeros_like(row)
    known = (arm >= 0) & (row >= 0) & (column >= 0)
    arm, row, column = arm[known], row[known], column[known]
    matrices = np.full((len(arms), len(visits), len(visits)), np.nan)
    values = covariance_table["covariance"].to_numpy(dtype=float)[known]
    matrices[arm, row, column] = matrices[arm, column, row] = values
    return float("nan") if np.isnan(matrices).any() else problem.neg2_log_likelihood(matrices)


def _problem(data: Selection, options: Options) -> Problem:
    rows, visits = with_visits_as_text(data.rows, options["visit"])
    return read_problem(
        Formula.from_tree(options["model"]),
        rows,
        visit=options["visit"]["variable"],
        visits=visits,
        order_by=None,
        covariance_by_arm=options["covariance_by_arm"],
        reml=options["estimation"] == "reml",
        **{**model_arguments(data, options), "subject": data.subject},
    )


def _describe(data: Selection, options: Options) -> Table:
    rows, visits = with_visits_as_text(data.rows, options["visit"])
    rows = with_columns(rows, {"visit": rows[options["visit"]["variable"]]})
    summary = describe(
        replace(data, rows=rows), options["describe"], by=["visit"], quantiles=options["quantiles"]
    )
    order = np.argsort(level_codes(summary.frame["visit"], visits), kind="stable")
    return replace(summary, frame=take_rows(summary.frame, order))
