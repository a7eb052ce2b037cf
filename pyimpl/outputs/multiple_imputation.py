"""The `multiple_imputation` method. See docs/methods/imputation.md."""

from __future__ import annotations

from typing import Any, Mapping, Sequence, TypedDict

import pandas as pd

from pyimpl.errors import first_few
from pyimpl.expressions.evaluation import Tree, evaluate
from pyimpl.frames.columns import as_text, numbers, with_columns
from pyimpl.outputs.incomplete import caution_incomplete
from pyimpl.outputs.linear_models import model_arguments, table, with_visits_as_text
from pyimpl.outputs.margins import margin_tables
from pyimpl.outputs.options import LsMeans, Model, Repeated
from pyimpl.outputs.records import fit_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.imputation.grid import complete_grid
from pyimpl.stats.imputation.model import multiple_imputation
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.visits import read_visits


class Events(TypedDict):
    dataset: str
    visit: str
    strategy: str | None


class Bounds(TypedDict):
    lower: Tree | None
    upper: Tree | None


class Options(LsMeans, Repeated):
    analysis: Model
    covariance: str
    strategy: str
    events: Events | None
    draws: str
    imputations: int
    bootstrap_limits: str
    seed: int | None
    strata: Sequence[str]
    max_failures: float
    bounds: Bounds | None
    delta: Mapping[str, float] | None
    tipping_point: Mapping[str, Sequence[float]] | None
    compare: str


def run(data: Selection, options: Options) -> list[Table]:
    rows, visits = with_visits_as_text(data.rows, options["visit"])
    caution_incomplete(data, [options["model"]["response"]], [options["visit"]["variable"]])
    grid, bounds = _with_bounds(_grid(data, rows, visits, options), options["bounds"])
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
        covariance=options["covariance"],
        covariance_by_arm=options["covariance_by_arm"],
        estimation=options["estimation"],
        strategy=options["strategy"],
        draws=options["draws"],
        bootstrap_limits=options["bootstrap_limits"],
        seed=options["seed"],
        max_failures=options["max_failures"],
        delta=options["delta"],
        **model_arguments(data, options),
        **bounds,
    )
    _caution_left_out(data, grid, result.trial.subjects)
    contrasts, weights, level = options["contrasts"], options["weights"], options["confidence"]
    frames = {
        "lsmeans": result.lsmeans(weights, level),
        "differences": result.contrast(contrasts, weights, level),
    }
    if deltas := options["tipping_point"]:
        frames["tipping_point"] = result.tipping_point(deltas, contrasts, weights, level)
    tables = {name: table(name, frame) for name, frame in frames.items() if len(frame)}
    margins = margin_tables(tables.get("differences"), options["margin"])
    return [*tables.values(), *margins, fit_table(result.fit_statistics())]


def _caution_left_out(data: Selection, grid: pd.DataFrame, used: Sequence[str]) -> None:
    if lost := sorted(set(grid[data.subject]) - set(used)):
        data.caution(
            "incomplete-rows",
            f"The imputation leaves out {first_few(lost)} for lack of a covariate. Fill in the "
            "values, or state the exclusion in the population or in `subgroup`.",
        )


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


def _with_bounds(grid: pd.DataFrame, bounds: Bounds | None) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The grid with a column for each bound, under a name that no plan can give a column."""
    given = {"lower": bounds["lower"], "upper": bounds["upper"]} if bounds else {}
    trees = {side: tree for side, tree in given.items() if tree is not None}
    names = {side: f"`{side}`" for side in trees}
    values = {names[side]: numbers(evaluate(tree, grid)) for side, tree in trees.items()}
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
