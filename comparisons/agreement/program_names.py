"""Puts what a user's program returns into the names of the method that it replaces."""

from __future__ import annotations

from dataclasses import replace

from comparisons.agreement.outcome import ABSENT, Outcome
from comparisons.common.results import ResultTable, SideResult
from comparisons.labels.keys import our_key, our_values, summary_keys
from comparisons.labels.names import PlanLabels
from comparisons.labels.statistics import CAPITAL_N, read_statistics
from comparisons.methods.declaration import PROGRAM
from comparisons.plan.model import PYTHON, Output
from pyimpl.errors import first_few


def name_program_results(outcome: Outcome, labels: PlanLabels) -> None:
    """`TRT01P`, `N` and `Mean` become `arm`, `n` and `mean`, as in a production file."""
    output = outcome.output
    if outcome.r is None or len(output.programs) != 1:
        return
    if PYTHON in output.programs:
        outcome.python = _renamed(outcome.python, outcome.r, output, labels)
    else:
        outcome.r = _renamed(outcome.r, outcome.python, output, labels)
    tables = [*outcome.python.tables, *outcome.r.tables]
    ours = {n for t in tables if t.name != PROGRAM.name for n in (*t.keys, *t.statistics)}
    theirs = [n for t in tables if t.name == PROGRAM.name for n in (*t.keys, *t.statistics)]
    if unknown := [name for name in theirs if name not in ours]:
        outcome.notes.append(
            f"The program returns {first_few(unknown)}, which the method does not. Its own keys "
            f"and statistics are {', '.join(sorted(ours))}."
        )


def _renamed(own: SideResult, method: SideResult, output: Output, labels: PlanLabels) -> SideResult:
    def best(table: ResultTable) -> ResultTable:
        fitting = [(t, own) for t in method.tables if (own := _like(table, t, output, labels))]
        shared = [len(t.statistics.keys() & own.statistics.keys()) for t, own in fitting]
        return fitting[shared.index(max(shared))][1] if any(shared) else table

    return replace(own, tables=[best(t) if t.name == PROGRAM.name else t for t in own.tables])


def _like(
    table: ResultTable, ours: ResultTable, output: Output, labels: PlanLabels
) -> ResultTable | None:
    """The table with the keys of ours, if it has them or they have only one value."""
    keys = {our_key(name, ours.keys, output.definition): own for name, own in table.keys.items()}
    if len(keys) < len(table.keys) or not keys.keys() <= ours.keys.keys():
        return None
    for key, values in ours.keys.items():
        if key in keys:
            spelled = our_values(key, keys[key], set(values), labels)
            keys[key] = [spelled.get(value, value) for value in keys[key]]
        elif len(set(values)) == 1:
            keys[key] = values[:1] * len(table)
        else:
            return None
    statistics = {_our_statistic(name, ours): own for name, own in table.statistics.items()}
    is_distinct = len(statistics) == len(table.statistics)
    return replace(table, keys=keys, statistics=statistics if is_distinct else table.statistics)


def _our_statistic(name: str, ours: ResultTable) -> str:
    spellings = {own.casefold(): own for own in ours.statistics} | {n: n for n in ours.statistics}
    if found := spellings.get(name) or spellings.get(name.casefold()):
        return found
    named = read_statistics(name)
    if not named or len(named.statistics) != 1:
        return name
    return "n" if named.statistics == (CAPITAL_N,) else named.statistics[0]


def excuse_summary_rows(outcome: Outcome) -> None:
    """A program need not return rows that the method adds unasked, such as a mean over visits."""
    output = outcome.output
    if len(output.programs) != 1 or output.partial is False:
        return
    side = "python" if PYTHON in output.programs else "other"
    returned = [any(getattr(cell, side) is not ABSENT for cell in r.cells) for r in outcome.rows]
    given = {summary_keys(row.keys) for row, has in zip(outcome.rows, returned) if has}
    given.add(frozenset())
    if left_out := [row.label for row in outcome.rows if summary_keys(row.keys) not in given]:
        outcome.notes.append(f"Not compared, as the program has no rows like {left_out[0]}.")
        outcome.rows = [row for row in outcome.rows if summary_keys(row.keys) in given]
