"""The `multiple_imputation` method. See docs/methods/imputation.md."""

from __future__ import annotations

from typing import Any, Sequence

import pandas as pd

from pyimpl.expressions.evaluation import evaluate
from pyimpl.frames.columns import as_text, numbers, with_columns
from pyimpl.outputs.linear_models import (
    Options,
    confidence,
    fit_table,
    model_arguments,
    table,
    with_visits_as_text,
)
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.imputation.grid import complete_grid
from pyimpl.stats.imputation.model import multiple_imputation
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.visits import read_visits

_PASSED_ON = (
    "covariance",
    "covariance_by_arm",
    "estimation",
    "strategy",
    "draws",
    "bootstrap_limits",
    "seed",
    "max_failures",
    "delta",
)


def run(data: Selection, options: Options) -> list[Table]:
    rows, visits = with_visits_as_text(data.rows, options["visit"])
    grid, bounds = _with_bounds(_grid(data, rows, visits, options), options["bounds"] or {})
    result = multiple_imputation(
        Formula.from_tree(options["model"]),
        grid,
        analysis=Formula.from_tree(options["analysis"]),
        visit=options["visit"]["variable"],
        visits=visits,
        events=_events(data, options),
        imputations=int(options["imputations"]),
        strata=options["strata"] or (),
        warn=data.warn,
        **{name: options[name] for name in _PASSED_ON},
        **model_arguments(data, options),
        **bounds,
    )
    contrasts, weights, level = options["contrasts"], options["weights"], confidence(data, options)
    frames = {
        "lsmeans": result.lsmeans(weights, level),
        "differences": result.contrast(contrasts, weights, level),
    }
    if deltas := options["tipping_point"]:
        frames["tipping_point"] = result.tipping_point(deltas, contrasts, weights, level)
    tables = [table(name, frame) for name, frame in frames.items() if len(frame)]
    return [*tables, fit_table(result.fit_statistics())]


def _grid(
    data: Selection, rows: pd.DataFrame, visits: Sequence[str], options: Options
) -> pd.DataFrame:
    """Built here, so that the bounds can be evaluated for visits that have no row."""
    visit, response = options["visit"]["variable"], options["model"]["response"]
    rows = with_columns(rows, {data.subject: as_text(rows[data.subject])})
    population = data.subjects if data.has_population else None
    if population is not None:
        population = with_columns(population, {data.subject: as_text(population[data.subject])})
        population = population.drop_duplicates(data.subject)
    order = read_visits(rows, visit, visits, None)
    return complete_grid(rows, data.subject, visit, order, response, rows.columns, population)


def _with_bounds(grid: pd.DataFrame, bounds: Options) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The grid with a column for each bound, under a name that no plan can give a column."""
    names = {side: f"`{side}`" for side, tree in bounds.items() if tree is not None}
    values = {name: numbers(evaluate(bounds[side], grid)) for side, name in names.items()}
    return with_columns(grid, values), names


def _events(data: Selection, options: Options) -> pd.DataFrame | None:
    events = options["events"]
    if not events:
        return None
    frame = data.dataset(events["dataset"])
    sources = {
        data.subject: data.subject,
        options["visit"]["variable"]: events["visit"],
        "strategy": events.get("strategy"),
    }
    return pd.DataFrame({name: as_text(frame[own]) for name, own in sources.items() if own})
