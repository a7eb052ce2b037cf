"""Tries a drafted plan with the Python engine, so that the plan that is left can be run.

Only refusals and labels are used. No result is compared with a delivered one.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, Mapping

from comparisons.common.errors import InputError
from comparisons.common.results import SideResult
from comparisons.plan.loader import load_plan
from comparisons.plan.model import Plan
from comparisons.running.delivered import DeliveredTables
from comparisons.running.fingerprints import input_digests
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from comparisons.starter.draft import Draft
from comparisons.starter.folder import Progress

_LABELS_SHOWN = 3


class _Side(PythonSide):
    """Computes each output once, though the matching of tables asks for it again."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(Job(plan, input_digests(plan, list(plan.outputs.values()))))
        self._results: dict[str, SideResult] = {}

    def compute(self, output_id: str, changed: Mapping[str, Any] | None = None) -> SideResult:
        if output_id not in self._results:
            self._results[output_id] = super().compute(output_id)
        return self._results[output_id]


def try_plan(draft: Draft, path: Path, progress: Progress) -> bool:
    """Whether the written plan runs. If not, the outputs that stop it are set aside."""
    try:
        plan = load_plan(path)
    except InputError as error:
        names = [output.keys["id"] for output in draft.live]
        refused = {name: own for own in error.faults for name in names if f"output {name}:" in own}
        if not refused:
            raise
    else:
        side = _Side(plan)
        refused = _refusals(side, progress)
        if not refused:
            draft.todo += _unmatched(side)
    for output in [output for output in draft.live if output.keys["id"] in refused]:
        name, output.refused = output.keys["id"], True
        # A line's number changes when the plan is written again.
        reason = re.sub(r"^.*?:\d+: (output \S+: )?", "", refused[name])
        draft.todo.append(f"Not drafted: {name}, which stands in the plan as a comment: {reason}")
    return not refused


def _refusals(side: _Side, progress: Progress) -> dict[str, str]:
    refused = {}
    for done, name in enumerate(side.plan.outputs, 1):
        try:
            side.check([name])
            if problem := side.compute(name).problem:
                refused[name] = problem.message
        except InputError as error:
            refused[name] = error.faults[0]
        progress(done, len(side.plan.outputs), f"trying {name}")
    return refused


def _unmatched(side: _Side) -> list[str]:
    """A line for each table that is drafted only in part."""
    lines = []
    for checked in (
        DeliveredTables(side.plan, list(side.plan.outputs.values()), ()).preview(side).tables
    ):
        numbers = [number for own in checked.open_reasons.values() for number in own]
        if numbers and checked.outputs:
            rows = list(dict.fromkeys(" | ".join(own.row or own.column) for own in numbers))
            lines.append(
                f"Not drafted: {len(numbers)} of the {len(checked.numbers)} numbers of table "
                f"{checked.table.number}, such as those of: {'; '.join(rows[:_LABELS_SHOWN])}. "
                "`sap-parity check` says why."
            )
    return lines
