"""`criteria`: subjects who meet each criterion on at least one row."""

from __future__ import annotations

from typing import Literal, TypedDict

import numpy as np

from pyimpl.cautions.missing_values import INEQUALITIES, tested_for_missing, undecided
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import take_rows
from pyimpl.frames.grouping import name_records
from pyimpl.options import Criterion
from pyimpl.outputs.arm_tests import event_tables, fisher_tests
from pyimpl.outputs.counting import EmptyGroups, Layout, cross, keyed_table, with_percent
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table

GROUPED = True
RUNS_WITHOUT_ROWS = True  # Zero events among the population's subjects is a result.


class CriteriaOptions(TypedDict):
    criteria: list[Criterion]
    denominator: Literal["assessed", "population"]
    fisher: bool
    total: bool
    empty_groups: EmptyGroups


def counts_population(options: CriteriaOptions) -> bool:
    return options["denominator"] == "population"


def run(data: Selection, options: CriteriaOptions) -> list[Table]:
    layout, criteria = Layout(data, options["total"]), options["criteria"]
    lines = cross(layout.groups.keys, {"criterion": [each["label"] for each in criteria]})
    n, denominator, events = (
        np.stack(counts, axis=1).reshape(len(lines), len(layout.columns))
        for counts in zip(*(_count(layout, criterion, options) for criterion in criteria))
    )
    if options["denominator"] == "population":
        layout.note_population("criteria", "denominator")
        denominator = np.repeat(layout.population(), len(criteria), axis=0)
    else:
        for criterion in criteria:
            _caution_of_unassessed(layout, criterion)
        shown = denominator.any(axis=1)
        lines = take_rows(lines, shown)
        n, denominator, events = n[shown], denominator[shown], events[shown]
    tables = [layout.by_arm("criteria", lines, {**with_percent(n, denominator), "events": events})]
    if options["fisher"]:
        tested = event_tables(n, denominator)[:, : len(layout.arms)]
        tables.append(keyed_table("tests", lines, fisher_tests(tested)))
    return tables


def _count(
    layout: Layout, criterion: Criterion, options: CriteriaOptions
) -> tuple[np.ndarray, ...]:
    """Group × arm: the subjects who meet it, the subjects assessed, and the rows that meet it."""
    rows, size = layout.data.rows, len(layout.groups)
    assessed = np.where(mask(criterion["among"], rows), layout.groups.codes, -1)
    met = np.where(mask(criterion["when"], rows), assessed, -1)
    labels = {"criterion": [criterion["label"]]}
    conditions = [criterion["among"], criterion["when"]]
    layout.note("criteria", "n", met, labels=labels, conditions=conditions)
    layout.note("criteria", "events", met, labels=labels, counts_rows=True)
    if not counts_population(options):
        layout.note("criteria", "denominator", assessed, labels=labels, conditions=conditions[:1])
    return (
        layout.count_subjects(met, size),
        layout.count_subjects(assessed, size),
        layout.count_rows(met, size),
    )


def _caution_of_unassessed(layout: Layout, criterion: Criterion) -> None:
    """A subject whose values are all missing was not assessed, but is in that denominator."""
    data = layout.data
    settled = list(tested_for_missing(criterion["among"]))
    unknown, column = undecided(criterion["when"], data.rows, INEQUALITIES, settled)
    if not unknown.any():
        return
    among = mask(criterion["among"], data.rows)
    line = layout.groups.codes * (layout.subject.max() + 1) + layout.subject
    alone = among & unknown & ~np.isin(line, line[among & ~unknown])
    if alone.any():
        data.caution(
            "missing-as-false",
            f"Criterion `{criterion['label']}` counts "
            f"{name_records(data.rows, alone, data.subject)} as assessed, although {column} is "
            f"missing. Add `not missing({column})` to `among` to leave them out, or to `when` to "
            "keep them in the denominator.",
        )
