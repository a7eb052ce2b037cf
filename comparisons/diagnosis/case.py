"""One output against one other side, and what becomes of its cells when Python's are changed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Iterator, Sequence

from comparisons.agreement.outcome import ABSENT, AGREE, DIFFER, Cell, Outcome, Row
from comparisons.agreement.verdict import judge
from comparisons.common.results import ResultTable, SideResult
from comparisons.plan.model import PYTHON, Output, Plan, R
from comparisons.production.cells import IN_TABLE, NOT_IN_TABLE, ProductionCell

PRODUCTION = "production"
CellId = tuple[frozenset[tuple[str, str]], str]


@dataclass(frozen=True)
class Effect:
    """The cells that differed and now agree, that still differ, and that newly differ."""

    removed: frozenset[CellId]
    remaining: frozenset[CellId]
    broken: frozenset[CellId]
    touched: frozenset[str]  # The statistics in which some Python value is not what it was.
    unread: frozenset[CellId] = frozenset()  # The other side's cells that are no longer found.

    @property
    def matches(self) -> bool:
        return bool(self.removed) and not self.wrong

    @property
    def wrong(self) -> frozenset[CellId]:
        return self.remaining | self.broken


@dataclass(frozen=True, eq=False)
class Case:
    """`side` names what Python is compared with: `other`, or else the `production` cells."""

    plan: Plan
    output: Output
    side: str
    rows: list[Row]
    python: SideResult
    other: SideResult | None = None
    production: Sequence[ProductionCell] = ()

    @cached_property
    def cells(self) -> dict[CellId, Cell]:
        return _by_id(self.rows)

    @cached_property
    def differing(self) -> list[tuple[Row, Cell]]:
        return [(row, cell) for row in self.rows for cell in row.cells if cell.verdict == DIFFER]

    @property
    def statistics(self) -> list[str]:
        """Those that differ somewhere."""
        return list(dict.fromkeys(cell.statistic for _, cell in self.differing))

    @cached_property
    def tables(self) -> list[ResultTable]:
        """Python's tables in which a cell differs, other than those of the user's own columns."""
        names = {row.table for row, _ in self.differing}
        declared = self.output.declaration.table
        return [
            table
            for table in self.python.tables
            if table.name in names
            and not (declared(table.name).users_columns or declared(table.name).subject_rows)
        ]

    @property
    def takes_options(self) -> bool:
        """Whether Python's result follows the plan's options, as a user's program does not."""
        return PYTHON not in self.output.programs

    def judged(self, python: SideResult) -> list[Row]:
        outcome = judge(self.plan, self.output, "", python, self.other, self.production)
        return outcome.rows or outcome.production_rows

    def effect(self, rows: list[Row]) -> Effect | None:
        """Of rows judged anew. None if there are none, as when Python refused."""
        if not rows:
            return None
        before, after = self.cells, _by_id(rows)
        differed = {name for name, cell in before.items() if cell.verdict == DIFFER}
        # Coming within the bound of an accepted difference is not agreeing.
        remaining = {name for name in differed if name in after and after[name].verdict != AGREE}
        broken = {name for name, cell in after.items() if cell.verdict == DIFFER} - differed
        touched = before.keys() ^ after.keys()
        touched |= {n for n in before.keys() - touched if before[n].python != after[n].python}
        return Effect(
            frozenset(differed - remaining),
            frozenset(remaining),
            frozenset(broken),
            frozenset(statistic for _, statistic in touched),
            frozenset(n for n in before.keys() - after.keys() if before[n].other is not ABSENT),
        )

    def against_program(self, engine: SideResult) -> Case:
        """The Python engine's own method against the user's Python program that replaced it."""
        programs = {PYTHON: None, R: self.output.programs[PYTHON]}
        definition = {**self.output.definition, "program": programs}
        output = replace(self.output, definition=definition)
        case = Case(self.plan, output, "the Python program", [], engine, self.python)
        return replace(case, rows=case.judged(engine))


def cases_of(plan: Plan, outcome: Outcome, production: Sequence[ProductionCell]) -> Iterator[Case]:
    """One for each side from which a cell differs.

    Each delivered file is a side of its own, since one may be wrong where another is right.
    """
    output, python = outcome.output, outcome.python
    cases = [Case(plan, replace(output, production=None), "R", outcome.rows, python, outcome.r)]
    sources: dict[str, list[ProductionCell]] = {}
    for cell in production:
        is_delivered = cell.role in (IN_TABLE, NOT_IN_TABLE)
        sources.setdefault(cell.place.split(", ")[0] if is_delivered else "", []).append(cell)
    whole = Case(plan, output, PRODUCTION, outcome.production_rows, python, None, production)
    if len(sources) > 1 and whole.differing:
        parts = [replace(whole, production=cells) for cells in sources.values()]
        cases += [replace(part, rows=part.judged(python)) for part in parts]
    else:
        cases.append(whole)
    return (case for case in cases if case.differing)


def statistics_of(cells: frozenset[CellId]) -> set[str]:
    return {statistic for _, statistic in cells}


def _by_id(rows: list[Row]) -> dict[CellId, Cell]:
    keys = (frozenset(zip(row.key_names, row.key_values)) for row in rows)
    return {(own, cell.statistic): cell for own, row in zip(keys, rows) for cell in row.cells}
