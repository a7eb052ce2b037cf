"""`frequency`: counts and percentages of each level, with zero cells and a stated denominator."""

from __future__ import annotations

from typing import Literal, TypedDict

import numpy as np
import pandas as pd

from pyimpl.cautions.spelling import caution_of_variants
from pyimpl.frames.columns import as_text
from pyimpl.outputs.arm_tests import fisher_tests, pearson_tests
from pyimpl.outputs.counting import (
    EmptyGroups,
    Layout,
    MissingCounts,
    RepeatedSubjects,
    cross,
    keyed_table,
    known_levels,
    with_percent,
)
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table

GROUPED = True

_TESTS = {"chi-square": pearson_tests, "fisher": fisher_tests}


class FrequencyOptions(TypedDict):
    variables: list[str]
    levels: dict[str, list[str]] | None
    denominator: Literal["non-missing", "all", "population"]
    count: Literal["subjects", "rows"]
    missing: str | None
    test: Literal["chi-square", "fisher"] | None
    total: bool
    empty_groups: EmptyGroups
    repeated_subjects: RepeatedSubjects
    missing_counts: MissingCounts


def counts_population(options: FrequencyOptions) -> bool:
    return options["denominator"] == "population"


def run(data: Selection, options: FrequencyOptions) -> list[Table]:
    layout, variables = Layout(data, options["total"]), options["variables"]
    labels: dict[str, list[str]] = {"variable": [], "level": []}
    counts, denominators = [], []
    for variable in variables:
        levels, codes = _levels(data.rows[variable], options)
        n, denominator = _count(layout, codes, variable, levels, options)
        given = (
            codes if options["missing"] is None else np.where(codes < len(levels) - 1, codes, -1)
        )
        if options["count"] == "subjects" or options["repeated_subjects"]:
            layout.check_repeats(variable, given, options["repeated_subjects"])
        if options["missing"] is not None and options["count"] == "subjects":
            n[:, -1] = _missing(layout, variable, given >= 0, n[:, -1], denominator, options)
        if variable not in (options["levels"] or ()):
            caution_of_variants(data.rows[variable], data.caution)
        labels["variable"] += [variable] * len(levels)
        labels["level"] += levels
        counts.append(n)
        denominators.append(np.broadcast_to(denominator[:, None], n.shape))
    statistics = with_percent(np.hstack(counts), np.hstack(denominators))
    tables = [layout.by_arm("frequencies", cross(layout.groups.keys, labels), statistics)]
    if options["test"]:
        arms = len(layout.arms)
        tested = (n[group, :, :arms].T for group in range(len(layout.groups)) for n in counts)
        lines = cross(layout.groups.keys, {"variable": variables})
        tables.append(keyed_table("tests", lines, _TESTS[options["test"]](tested)))
    return tables


def _missing(
    layout: Layout,
    variable: str,
    has_value: np.ndarray,
    with_blank_row: np.ndarray,
    denominator: np.ndarray,
    options: FrequencyOptions,
) -> np.ndarray:
    """Group × arm: the count of the missing level."""
    lines = np.where(has_value, layout.groups.codes, -1)
    without_value = denominator - layout.count_subjects(lines, len(layout.groups))
    if options["missing_counts"] is None:
        layout.caution_of_missing_counts(variable, with_blank_row, without_value)
    if options["missing_counts"] != "subjects":
        return with_blank_row
    cell = {"variable": [variable], "level": [str(options["missing"])]}
    if options["denominator"] == "population":
        layout.note_population("frequencies", "n", **cell)
    layout.note("frequencies", "n", lines, labels=cell, subtracts=True)
    return without_value


def _levels(column: pd.Series, options: FrequencyOptions) -> tuple[list[str], np.ndarray]:
    """The levels in display order, and each row's position among them or -1."""
    label = options["missing"]
    levels = (options["levels"] or {}).get(str(column.name))
    if levels is None:
        levels = as_text(column.dropna().drop_duplicates().sort_values())
    levels = [level for level in dict.fromkeys(levels) if level != label]
    if label is None:
        return levels, known_levels(column, levels, allow_missing=True)
    codes = known_levels(column, [*levels, label], allow_missing=True)
    return [*levels, label], np.where(codes < 0, len(levels), codes)


def _count(
    layout: Layout, codes: np.ndarray, variable: str, levels: list[str], options: FrequencyOptions
) -> tuple[np.ndarray, np.ndarray]:
    """Group × level × arm counts, and group × arm denominators."""
    of_rows, labels = options["count"] == "rows", {"variable": [variable]}
    count = layout.count_rows if of_rows else layout.count_subjects
    group, groups = layout.groups.codes, len(layout.groups)
    lines = np.where(codes >= 0, group * len(levels) + codes, -1)
    layout.note("frequencies", "n", lines, labels={**labels, "level": levels}, counts_rows=of_rows)
    n = count(lines, groups * len(levels)).reshape(groups, len(levels), len(layout.columns))
    if options["denominator"] == "population":
        layout.note_population("frequencies", "denominator", **labels)
        return n, layout.population()
    counted = np.where((codes >= 0) | (options["denominator"] == "all"), group, -1)
    layout.note("frequencies", "denominator", counted, labels=labels, counts_rows=of_rows)
    return n, count(counted, groups)
