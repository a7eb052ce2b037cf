"""The `gee` method. See docs/methods/binary-models.md."""

from __future__ import annotations

from dataclasses import replace
from typing import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import expit

from pyimpl.errors import Refusal
from pyimpl.outputs import regression
from pyimpl.outputs.incomplete import complete_rows
from pyimpl.outputs.linear_models import with_visits_as_text
from pyimpl.outputs.margins import margin_tables
from pyimpl.outputs.options import LsMeans, Visit
from pyimpl.outputs.records import arm_table, exponentiated, fit_table, stack_under
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.estimating_equations import fit_gee
from pyimpl.stats.large_sample import Estimate
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.variables import read_factor, refuse_duplicates


class Options(LsMeans):
    event: str
    visit: Visit
    correlation: str
    moments: str


def run(data: Selection, options: Options) -> list[Table]:
    formula, name = Formula.from_tree(options["model"]), options["visit"]["variable"]
    if data.treatment and name == data.treatment.variable:
        raise Refusal("visit-order", f"{name} is the treatment. Name the period as the `visit`.")
    with_text, levels = with_visits_as_text(data.rows, options["visit"])
    data = replace(data, rows=with_text)
    rows = complete_rows(data, [formula.response], [name, *formula.variables])
    subjects, visits = read_factor(rows, data.subject), read_factor(rows, name, levels)
    refuse_duplicates(subjects, visits)
    event = regression.binary_response(data, rows, formula.response, options["event"])
    design, matrix = regression.model_design(
        data, rows, formula.terms, options["factors"], {name: visits}
    )
    fit = fit_gee(
        matrix, event, subjects.codes, visits.codes, options["correlation"], options["moments"]
    )
    observed = visits.seen().levels
    means = {
        visit: regression.LinkMeans(
            data, design, fit, options["weights"], {name: visit}, visit in observed
        )
        for visit in levels
    }
    tables = [*_at_visits(means, options), regression.coefficient_table(fit, options["confidence"])]
    if options["correlation"] != "independence" and len(observed) > 1:
        tables.append(_correlations(fit.correlation, observed))
    sizes = {"n_used": len(rows), "subjects_used": len(subjects.levels), "events": event.sum()}
    return [*tables, fit_table(sizes)]


def _at_visits(means: Mapping[str, regression.LinkMeans], options: Options) -> list[Table]:
    confidence = options["confidence"]
    probabilities = {
        visit: arm_table(
            "probabilities", {a: _probability(m) for a, m in own.means(confidence).items()}
        )
        for visit, own in means.items()
    }
    contrasts = {visit: table for visit, own in means.items() if (table := own.contrasts(options))}
    effects = stack_under("visit", contrasts) if contrasts else None
    return [
        stack_under("visit", probabilities),
        *([exponentiated("odds_ratios", effects, "p_value")] if effects else []),
        *margin_tables(effects, options["margin"], logs=True),
    ]


def _probability(logit: Estimate) -> dict[str, float]:
    estimate, lower, upper = expit([logit.estimate, logit.lower, logit.upper])
    se = logit.se * estimate * (1 - estimate)
    return {"estimate": estimate, "se": se, "lower": lower, "upper": upper}


def _correlations(matrix: np.ndarray, visits: Sequence[str]) -> Table:
    cells = [
        (visits[i], visits[j], matrix[i, j]) for i, j in zip(*np.tril_indices(len(visits), -1))
    ]
    frame = pd.DataFrame(cells, columns=["row", "column", "correlation"])
    return Table("correlation", ["row", "column"], frame)
