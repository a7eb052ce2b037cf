"""`incidence`: subjects with events, under a hierarchy of terms."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import Literal, Mapping, Sequence, TypedDict

import numpy as np
import pandas as pd

from pyimpl.cautions.spelling import caution_of_variants
from pyimpl.frames.columns import Vector, take_rows, with_columns
from pyimpl.frames.grouping import combine, ranks
from pyimpl.frames.numeric import below, ratio
from pyimpl.outputs.arm_tests import event_tables, fisher_tests
from pyimpl.outputs.counting import (
    EmptyGroups,
    Layout,
    cross,
    keyed_table,
    known_levels,
    with_percent,
)
from pyimpl.outputs.rates import Exposure, incidence_rates
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table

GROUPED = True
RUNS_WITHOUT_ROWS = True  # Zero events among the population's subjects is a result.
ANY = "(any)"
UNCODED = "Uncoded"


@dataclass(frozen=True, eq=False)
class _Lines:
    """The table's lines in display order.

    `of_row` has one array for each depth of the hierarchy, from the first line inwards, with
    the line that each row counts on at that depth, or -1.
    """

    keys: pd.DataFrame
    group: np.ndarray
    of_row: list[np.ndarray]


class Grade(TypedDict):
    variable: str
    levels: list[str]


class IncidenceOptions(TypedDict):
    terms: list[str]
    grade: Grade | None
    threshold: float | None
    threshold_in: Literal["any-arm", "total"]
    threshold_hides: Literal["records", "terms", "lines"] | None
    sort: list[Literal["alphabetical", "frequency"]]
    sort_arms: list[str] | None
    fisher: bool
    total: bool
    exposure: Exposure | None
    empty_groups: EmptyGroups


def counts_population(options: IncidenceOptions) -> bool:
    return True


def run(data: Selection, options: IncidenceOptions) -> list[Table]:
    layout = Layout(data, options["total"])
    terms = {name: _coded(data.rows[name]) for name in options["terms"]}
    for name in terms:
        caution_of_variants(data.rows[name], data.caution)
    term_ranks = [ranks(term) for term in terms.values()]
    lines = _lines(layout, terms, term_ranks, _counted(data, term_ranks, options), options)
    size, denominator = len(lines.keys), layout.population()[lines.group]
    n = np.sum([layout.count_subjects(line, size) for line in lines.of_row], axis=0)
    layout.note_population("incidence", "denominator")
    if options["grade"]:
        counts = _by_grade(layout, lines, denominator, options["grade"])
    else:
        for line in lines.of_row:
            layout.note("incidence", "n", line, keys=lines.keys)
            layout.note("incidence", "events", line, keys=lines.keys, counts_rows=True)
        events = np.sum([layout.count_rows(line, size) for line in lines.of_row], axis=0)
        counts = layout.by_arm(
            "incidence", lines.keys, {**with_percent(n, denominator), "events": events}
        )
    rank = np.arange(size) - np.searchsorted(lines.group, lines.group) + 1
    tables = [counts, keyed_table("order", lines.keys, {"rank": rank})]
    if options["fisher"] and data.treatment:
        tables.append(_tests(layout, data.treatment.pairs(), lines, event_tables(n, denominator)))
    if exposure := options["exposure"]:
        tables += incidence_rates(layout, lines.keys, lines.group, lines.of_row, exposure)
    return tables


def _coded(column: pd.Series) -> np.ndarray:
    texts = Vector.of(column).as_text()
    return np.where(texts.missing, UNCODED, texts.data)


def _counted(data: Selection, terms: Sequence[np.ndarray], options: IncidenceOptions) -> np.ndarray:
    """For each depth, from the first line inwards, whether each row counts on a line there."""
    counted = np.ones((len(terms) + 1, len(data.rows)), dtype=bool)
    if (threshold := options["threshold"]) is None:
        return counted
    layout = Layout(data, total=True)
    paths = ([layout.groups.codes, *terms[: at + 1]] for at in range(len(terms)))
    lines = [combine(path, len(data.rows)) for path in paths]
    kept = _reaches(layout, lines[-1], threshold, options)
    if options["threshold_hides"] == "terms":
        counted[1:] = [np.isin(line, line[kept]) for line in lines]
    elif options["threshold_hides"] == "lines":
        counted[1:] = [_reaches(layout, line, threshold, options) for line in lines]
    else:
        counted[:] = kept
    return counted


def _reaches(
    layout: Layout, line: np.ndarray, threshold: float, options: IncidenceOptions
) -> np.ndarray:
    """For each row, whether its line reaches the threshold."""
    n = layout.count_subjects(line, line.max(initial=-1) + 1)[line]
    percent = ratio(100 * n, layout.population()[layout.groups.codes])
    judged = (
        percent[:, -1:] if options["threshold_in"] == "total" else percent[:, : len(layout.arms)]
    )
    return below(threshold, judged, or_equal=True).any(axis=1)


def _lines(
    layout: Layout,
    terms: Mapping[str, np.ndarray],
    term_ranks: Sequence[np.ndarray],
    counted: np.ndarray,
    options: IncidenceOptions,
) -> _Lines:
    (depth, row), groups = np.nonzero(counted), len(layout.groups)
    places = _places(layout, term_ranks, counted, options)
    # A line is a path: its group, then its place at each depth. 0 for (any) puts outer lines first.
    # The groups come once more by themselves, since a first line stays even without rows.
    depth = np.concatenate([depth, np.zeros(groups, dtype=int)])
    row = np.concatenate([row, np.full(groups, -1)])
    group = np.concatenate([layout.groups.codes[row[row >= 0]], np.arange(groups)])
    path = [np.where(depth > at, np.append(place, 0)[row], 0) for at, place in enumerate(places)]
    line = combine([group, *path], len(group))

    example = np.unique(line, return_index=True)[1]
    labels = {
        name: np.where(depth[example] > at, Vector("text", term).take(row[example]).data, ANY)
        for at, (name, term) in enumerate(terms.items())
    }
    of_row = np.full(counted.shape, -1)
    of_row[depth[row >= 0], row[row >= 0]] = line[row >= 0]
    keys = with_columns(take_rows(layout.groups.keys, group[example]), labels)
    return _Lines(keys, group[example], list(of_row))


def _places(
    layout: Layout, term_ranks: Sequence[np.ndarray], counted: np.ndarray, options: IncidenceOptions
) -> list[np.ndarray]:
    """For each depth, a positive number for each row that sorts its term among its siblings."""
    added_up = [layout.arms.index(arm) for arm in options["sort_arms"] or layout.arms]
    line, places = layout.groups.codes, []
    for rank, kept, rule in zip(term_ranks, counted[1:], cycle(options["sort"])):
        line = combine([line, rank], len(line))
        if rule == "frequency":
            n = layout.count_subjects(np.where(kept, line, -1), line.max(initial=-1) + 1)
            rank = combine([-n[:, added_up].sum(axis=1)[line], rank], len(line)) + 1
        places.append(rank)
    return places


def _by_grade(layout: Layout, lines: _Lines, denominator: np.ndarray, grade: Grade) -> Table:
    """Each subject counts once on a line, at their highest grade; each row at its own."""
    levels, size = grade["levels"], len(lines.keys)
    code = known_levels(layout.data.rows[grade["variable"]], levels, allow_missing=False)
    shape = (size, len(levels), len(layout.columns))
    at_least, events = np.zeros(shape, dtype=int), np.zeros(shape, dtype=int)
    for line in lines.of_row:
        for level in range(len(levels)):
            reached, own = np.where(code >= level, line, -1), np.where(code == level, line, -1)
            at_least[:, level] += layout.count_subjects(reached, size)
            events[:, level] += layout.count_rows(own, size)
            note = partial(layout.note, "incidence", keys=lines.keys)
            note("n", reached, labels={"grade": [levels[level]]})
            note("events", own, labels={"grade": [levels[level]]}, counts_rows=True)
            if level:
                note("n", reached, labels={"grade": [levels[level - 1]]}, subtracts=True)
    n = -np.diff(at_least, axis=1, append=0)
    statistics = {**with_percent(n, denominator[:, None]), "events": events}
    return layout.by_arm("incidence", cross(lines.keys, {"grade": levels}), statistics)


def _tests(
    layout: Layout, pairs: Sequence[tuple[str, str]], lines: _Lines, counts: np.ndarray
) -> Table:
    columns = [[layout.arms.index(arm) for arm in pair] for pair in pairs]
    keys = cross(lines.keys, {"contrast": [f"{active} - {other}" for active, other in pairs]})
    return keyed_table("tests", keys, fisher_tests(line[two] for line in counts for two in columns))
