"""`summary`: descriptive statistics of numeric columns, by arm."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Callable, Literal, Mapping, Sequence, TypedDict

import numpy as np

from pyimpl.errors import Refusal
from pyimpl.frames.columns import number_text, numbers, take_rows
from pyimpl.outputs.counting import Layout, MissingCounts, RepeatedSubjects, cross, keyed_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.descriptive import Samples, one_way_anova

GROUPED = True
DEFAULT_STATISTICS = ("n", "missing", "mean", "sd", "se", "median", "q1", "q3", "min", "max")


class SummaryOptions(TypedDict):
    variables: list[str]
    statistics: list[str]
    percentiles: list[float]
    quantiles: Literal["sas", "r"]
    confidence: float
    test: Literal["anova"] | None
    total: bool
    repeated_subjects: RepeatedSubjects
    missing_counts: MissingCounts


def counts_population(options: SummaryOptions) -> bool:
    return options["missing_counts"] == "subjects"


def run(data: Selection, options: SummaryOptions) -> list[Table]:
    layout, variables = Layout(data, options["total"]), options["variables"]
    samples = _samples(layout, variables)
    _note(layout, variables, counts_population(options))
    confidence = options["confidence"] or 1 - data.alpha
    statistics = _statistics(samples, options["statistics"], options["quantiles"], confidence)
    for percent in options["percentiles"] or ():
        statistics[f"p{number_text(percent)}"] = samples.percentile(percent, options["quantiles"])
    for name in variables:
        observations = np.where(data.rows[name].notna(), np.arange(len(data.rows)), -1)
        layout.check_repeats(name, observations, options["repeated_subjects"])
    missing = _missing(layout, samples, options)
    if "missing" in statistics:
        statistics["missing"] = missing
    shown = samples.n + missing > 0
    tables = [_table(layout, variables, shown, statistics)]
    if options["test"] == "anova":
        tables.append(_anova(layout, variables, samples))
    return tables


def describe(
    data: Selection,
    variables: Sequence[str],
    by: Sequence[str] = (),
    statistics: Sequence[str] = DEFAULT_STATISTICS,
    quantiles: str = "sas",
) -> Table:
    """Table `summary` of the selected rows, for methods that describe what they analyse."""
    layout = Layout(replace(data, by=by))
    samples = _samples(layout, variables)
    _note(layout, variables)
    values = _statistics(samples, statistics, quantiles, 1 - data.alpha)
    return _table(layout, variables, samples.n + samples.missing > 0, values)


def _note(layout: Layout, variables: Sequence[str], missing_subjects: bool = False) -> None:
    for name in variables:
        given, group = layout.data.rows[name].notna(), layout.groups.codes
        note = partial(layout.note, "summary", labels={"variable": [name]})
        note("n", np.where(given, group, -1), counts_rows=True)
        if missing_subjects:
            layout.note_population("summary", "missing", variable=[name])
            note("missing", np.where(given, group, -1), subtracts=True)
        else:
            note("missing", np.where(given, -1, group), counts_rows=True)


def _missing(layout: Layout, samples: Samples, options: SummaryOptions) -> np.ndarray:
    """The statistic `missing` of each sample."""
    variables, statistics = options["variables"], options["statistics"]
    if options["missing_counts"] == "subjects":
        return np.stack([_without_value(layout, name) for name in variables], axis=1).ravel()
    # Among the default statistics, `missing` is seldom one that a table prints.
    asked_for = "missing" in statistics and tuple(statistics) != DEFAULT_STATISTICS
    if asked_for and layout.data.has_population and options["missing_counts"] is None:
        rows = samples.missing.reshape(len(layout.groups), len(variables), -1)
        with suppress(Refusal):  # Such as a `by` column of another type in the population.
            for index, name in enumerate(variables):
                if (rows[:, index] != (subjects := _without_value(layout, name))).any():
                    layout.caution_of_missing_counts(name, rows[:, index], subjects)
                    break
    return samples.missing


def _without_value(layout: Layout, variable: str) -> np.ndarray:
    lines = np.where(layout.data.rows[variable].notna(), layout.groups.codes, -1)
    return layout.population() - layout.count_subjects(lines, len(layout.groups))


def _samples(layout: Layout, variables: Sequence[str]) -> Samples:
    """One sample for each group, variable and arm, in that order."""
    values, codes = [], []
    for index, variable in enumerate(variables):
        rows, cells = layout.cells(layout.groups.codes * len(variables) + index)
        values.append(numbers(layout.data.rows[variable])[rows])
        codes.append(cells)
    size = len(layout.groups) * len(variables) * len(layout.columns)
    return Samples(np.concatenate(values), np.concatenate(codes), size)


def _statistics(
    samples: Samples, names: Sequence[str], quantiles: str, confidence: float
) -> dict[str, np.ndarray]:
    with_options: dict[str, Callable[[], np.ndarray]] = {
        "median": lambda: samples.percentile(50, quantiles),
        "q1": lambda: samples.percentile(25, quantiles),
        "q3": lambda: samples.percentile(75, quantiles),
        "lower": lambda: samples.limits(confidence)[0],
        "upper": lambda: samples.limits(confidence)[1],
        "whisker_low": lambda: samples.whiskers(quantiles)[0],
        "whisker_high": lambda: samples.whiskers(quantiles)[1],
    }
    return {
        name: with_options[name]() if name in with_options else getattr(samples, name)
        for name in names
    }


def _table(
    layout: Layout, variables: Sequence[str], shown: np.ndarray, values: Mapping[str, np.ndarray]
) -> Table:
    table = layout.by_arm("summary", cross(layout.groups.keys, {"variable": variables}), values)
    return replace(table, frame=take_rows(table.frame, shown))


def _anova(layout: Layout, variables: Sequence[str], samples: Samples) -> Table:
    n, mean, squares = (
        values.reshape(-1, len(layout.columns))[:, : len(layout.arms)]
        for values in (samples.n, samples.mean, samples.squares)
    )
    lines = cross(layout.groups.keys, {"variable": variables})
    return keyed_table("tests", lines, one_way_anova(n, mean, squares))
