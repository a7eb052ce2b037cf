"""Other ways to count: other denominators, events for subjects, and small counts printed as 0."""

from __future__ import annotations

from collections import Counter
from functools import partial
from typing import Any, Iterator, Mapping, Sequence

from comparisons.common.results import ResultTable
from comparisons.diagnosis.case import Case
from comparisons.diagnosis.changes import Change
from comparisons.diagnosis.data_tasks import Denominator
from comparisons.diagnosis.row_edits import by_row, edited, has_numbers, rows_of
from comparisons.methods.declaration import POPULATION
from pyimpl.outputs.tables import ARM, TOTAL

Row = Mapping[str, Any]
_LARGEST_SMALL_COUNT = 10


def count_changes(case: Case) -> Iterator[Change]:
    """Those that Python's results are enough for."""
    shares = _shares(case)
    both = [table.name for table in shares if "events" in table.statistics]
    if both:
        edit = by_row(lambda row: _share(row["events"], row["denominator"]), both)
        yield Change("counted", "events counted in place of subjects", edit=edit)
        edit = by_row(
            lambda row: {"percent": _share(row["events"], row["denominator"])["percent"]}, both
        )
        yield Change("counted", "percentages of events in place of subjects", edit=edit)
    names = [table.name for table in shares]
    if largest := _largest_zeroed(case):
        phrase = f"counts of {largest:g} or fewer given as 0"
        edit = by_row(lambda row: _share(0.0, 1.0) if 0 < (row["n"] or 0) <= largest else {}, names)
        yield Change("zeroed", phrase, edit=edit)
    if needs_denominators(case):
        phrase = "the total of each line, over all arms, as denominator"
        yield Change("denominator", phrase, edit=partial(_over_lines, names))


def needs_denominators(case: Case) -> bool:
    return bool(_shares(case)) and not {"percent", "denominator"}.isdisjoint(case.statistics)


def denominator_changes(case: Case, denominators: Sequence[Denominator]) -> Iterator[Change]:
    """Each divides Python's own counts. Sizes in the headings follow, if they differ too."""
    names = [table.name for table in _shares(case)]
    names += [table.name for table in case.tables if table.name == POPULATION.name]
    for denominator in denominators:
        edit = by_row(partial(_divided, denominator), names)
        yield Change("denominator", f"{denominator.words} as denominator", edit=edit)


def _shares(case: Case) -> list[ResultTable]:
    return [t for t in case.tables if t.statistics.keys() >= {"n", "denominator", "percent"}]


def _share(n: float | None, denominator: float | None) -> Row:
    return {"n": n, "percent": 100 * n / denominator if n is not None and denominator else None}


def _divided(denominator: Denominator, row: Row) -> Row:
    size = denominator.sizes.get(tuple(row.get(key, TOTAL) for key in denominator.keys), 0.0)
    return {**_share(row.get("n"), size), "denominator": size, "population_size": size}


def _over_lines(names: Sequence[str], tables: list[ResultTable]) -> list[ResultTable]:
    def divided(table: ResultTable) -> ResultTable:
        def line(row: Row) -> tuple[str, ...]:
            return tuple(row[key] for key in table.keys if key != ARM)

        totals: Counter[tuple[str, ...]] = Counter()
        for row in rows_of(table):
            totals[line(row)] += row["n"] if row.get(ARM) != TOTAL and has_numbers(row, "n") else 0
        return edited(table, lambda row: _share(row["n"], totals[line(row)]))

    return [divided(table) if table.name in names else table for table in tables]


def _largest_zeroed(case: Case) -> float:
    """Python's largest count where the other side has 0, if there are several and all are small."""
    counts = [
        cell.python
        for _, cell in case.differing
        if cell.statistic == "n" and isinstance(cell.python, float)
        if cell.other in (0, "0", "0.0")
    ]
    return max(counts) if len(counts) > 1 and max(counts) <= _LARGEST_SMALL_COUNT else 0.0
