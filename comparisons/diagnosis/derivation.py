"""Finds the derivation steps at which the engines differ, and the outputs that each reaches."""

from __future__ import annotations

import functools
import pickle
from pathlib import Path
from typing import NamedTuple

from comparisons.agreement.join import join
from comparisons.agreement.outcome import DIFFER, Finding
from comparisons.agreement.tolerance import Tolerances
from comparisons.common.results import SideResult
from comparisons.diagnosis.budget import Engine
from comparisons.diagnosis.case import Case
from comparisons.diagnosis.rows import RowComparison
from comparisons.diagnosis.words import counted
from comparisons.diagnosis.worker_tasks import Columns, Graft, grafted_dataset, grafted_output
from comparisons.plan.model import Plan
from comparisons.running.worker import WorkerFailed


class StepDifference(NamedTuple):
    graft: Graft
    finding: Finding


class Derivations:
    """Searches each dataset once. From a step that differs, Python goes on with R's rows, so that
    what follows from that step is not taken for another fault."""

    def __init__(self, plan: Plan, python: Engine, r: Engine, folder: Path) -> None:
        self.plan, self.python, self.r, self.folder = plan, python, r, folder
        self._searched: dict[str, list[StepDifference] | WorkerFailed] = {}

    def trace(self, case: Case) -> list[Finding]:
        """A step is a cause only if taking R's rows from there changes this output's result."""
        differences = self._under(self.plan.datasets_behind([case.output]))
        findings, result = [], case.python
        for count, difference in enumerate(differences, start=1):
            self.python.deadline.check(case.python.seconds)
            grafts = tuple(difference.graft for difference in differences[:count])
            before, result = result, self.python.call(
                "apply", grafted_output, grafts, case.output.id
            )
            if not result.problem and _differ(case, before, result):
                findings.append(difference.finding)
        effect = case.effect(case.judged(result)) if findings else None
        if effect and not effect.matches:
            findings.append(
                Finding(
                    "the derivations explain only part of the difference from R",
                    f"Given R's derived rows, Python still differs in "
                    f"{counted(len(effect.wrong), 'cell')}. Correct the derivation and run again.",
                )
            )
        return findings

    def _under(self, names: list[str]) -> list[StepDifference]:
        """Of datasets listed each after those that it needs."""
        differences = []
        for name in [name for name in names if name in self.plan.derived]:
            if name not in self._searched:
                try:
                    self._searched[name] = self._search(name)
                except WorkerFailed as error:
                    self._searched[name] = error
            found = self._searched[name]
            if isinstance(found, WorkerFailed):
                raise found
            differences += found
        return differences

    def _search(self, name: str) -> list[StepDifference]:
        earlier = self._under(self.plan.datasets_under(self.plan.derived[name].needs))
        found: list[StepDifference] = []
        last = len(self.plan.derived[name].steps)
        theirs = functools.cache(lambda steps: self.r.call("dataset", name, steps))

        def compare(steps: int | None) -> RowComparison:
            grafts = tuple(difference.graft for difference in (*earlier, *found))
            ours = self.python.call("apply", grafted_dataset, grafts, name, steps)
            return RowComparison(ours, theirs(steps))

        same = -1  # The sides are the same after this many steps.
        while same < last and not (comparison := compare(None)).same:
            apart = last
            while apart - same > 1:
                middle = (same + apart) // 2
                if (compared := compare(middle)).same:
                    same = middle
                else:
                    apart, comparison = middle, compared
            rows = theirs(None if apart == last else apart)
            found.append(self._difference(name, apart, comparison, rows))
            same = apart
        return found

    def _difference(
        self, name: str, steps: int, comparison: RowComparison, rows: Columns
    ) -> StepDifference:
        file = self.folder / f"{list(self.plan.derived).index(name)}-{steps}"
        file.write_bytes(pickle.dumps(rows))
        dataset = self.plan.derived[name]
        where = f"the rows that dataset `{name}` starts from ({dataset.place})"
        if steps:
            step = dataset.steps[steps - 1]
            where = f"step {steps} (`{step.name}`) of dataset `{name}` ({step.place})"
        finding = Finding(
            f"Python and R first differ at {where}", comparison.describe(self.plan.subject)
        )
        return StepDifference(Graft(name, steps, file), finding)


def _differ(case: Case, one: SideResult, other: SideResult) -> bool:
    tolerances = Tolerances.of(case.output, case.plan)
    rows = join(one.tables, other.tables, tolerances, case.output.definition["alpha"])
    # Only in the cells that are compared: a program need not give them all.
    moved = {
        (frozenset(row.keys.items()), cell.statistic)
        for row in rows
        for cell in row.cells
        if cell.verdict == DIFFER
    }
    return not moved.isdisjoint(case.cells)
