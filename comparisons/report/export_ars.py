"""results.ars.json: the Python engine's results in CDISC's Analysis Results Standard (ARS) 1.0.

Each result table of an output is an analysis, its keys are groupings and its statistics are
operations. The description of an analysis gives the verdict, for which ARS has no field.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, Iterator

from comparisons.agreement.outcome import Outcome
from comparisons.common.results import ResultTable
from comparisons.methods import statistic
from comparisons.pipeline.run import Run
from comparisons.report.values import exact
from comparisons.syntax.expressions import unparse

Node = dict[str, Any]
# The standard requires a reason and a purpose. A plan states neither, so each is a term of ours.
_NOT_STATED = {"reason": "AnalysisReasonEnum", "purpose": "AnalysisPurposeEnum"}


def write_ars(run: Run, path: Path) -> None:
    event = _Event()
    items = [event.add(outcome, order) for order, outcome in enumerate(run.outcomes, 1)]
    document = {
        "id": run.plan.study or "study",
        "name": f"{run.plan.study}{' (simulated data)' * run.plan.simulated}",
        "description": f"Results of sap-parity's Python engine, compared with {run.reference}.",
        "mainListOfContents": {"name": "Outputs", "contentsList": {"listItems": items}},
        "terminologyExtensions": [
            {
                "id": f"{name}-terms",
                "enumeration": enumeration,
                "sponsorTerms": [{"id": f"{name}-not-stated", "submissionValue": "NOT STATED"}],
            }
            for name, enumeration in _NOT_STATED.items()
        ],
        "analysisGroupings": list(event.groupings.values()),
        "methods": [
            {"id": name, "name": name, "operations": list(operations.values())}
            for name, operations in event.methods.items()
        ],
        "analyses": event.analyses,
    }
    path.write_text(json.dumps(document, allow_nan=False) + "\n", encoding="utf-8")


class _Event:
    def __init__(self) -> None:
        self.groupings: dict[str, Node] = {}
        self.methods: dict[str, dict[str, Node]] = {}
        self.analyses: list[Node] = []

    def add(self, outcome: Outcome, order: int) -> Node:
        """Adds the output's analyses, and returns its entry in the list of contents."""
        output, tables = outcome.output, [own for own in outcome.python.tables if own.statistics]
        analyses = [self._analysis(outcome, table) for table in tables]
        self.analyses += analyses
        listed = [
            {"level": 2, "order": at, "name": own["name"], "analysisId": own["id"]}
            for at, own in enumerate(analyses, 1)
        ]
        return {
            "level": 1,
            "order": order,
            "name": output.title or output.id,
            "label": output.id,
            "description": f"Verdict: {outcome.verdict}.",
            "sublist": {"listItems": listed},
        }

    def _analysis(self, outcome: Outcome, table: ResultTable) -> Node:
        output, definition = outcome.output, outcome.output.definition
        method = f"{definition['method']}/{table.name}"
        operations = self.methods.setdefault(method, {})
        for name in [name for name in table.statistics if name not in operations]:
            names = {"name": name, "label": statistic(name).label or name}
            operations[name] = {"id": f"{method}/{name}", "order": len(operations) + 1, **names}
        for key in table.keys:
            self.groupings.setdefault(key, {"id": key, "name": key, "dataDriven": True})
        return {
            "id": f"{output.id}/{table.name}",
            "name": f"{output.title or output.id}: {table.name}",
            "description": " ".join(_description(outcome)),
            **{name: {"sponsorTermId": f"{name}-not-stated"} for name in _NOT_STATED},
            "methodId": method,
            **({"dataset": definition["dataset"].upper()} if definition["dataset"] else {}),
            "orderedGroupings": [
                {"order": at, "groupingId": key, "resultsByGroup": True}
                for at, key in enumerate(table.keys, 1)
            ],
            "results": list(_results(table, method)),
        }


def _description(outcome: Outcome) -> Iterator[str]:
    definition = outcome.output.definition
    yield f"Verdict: {outcome.verdict}."
    yield from (f"Open caution: {caution.code}." for caution in outcome.open_cautions)
    for what, part in (("Subjects", definition["population"] or {}), ("Records", definition)):
        if part.get("where"):
            yield f"{what}: {unparse(part['where'])}."


def _results(table: ResultTable, method: str) -> Iterator[Node]:
    """A result that is not estimable has no `rawValue`."""
    for row, values in enumerate(table.key_rows()):
        groups = [{"groupingId": key, "groupValue": own} for key, own in zip(table.keys, values)]
        for name, column in table.statistics.items():
            field = "formattedValue" if column[row] is None else "rawValue"
            yield {
                "operationId": f"{method}/{name}",
                "resultGroups": groups,
                field: exact(column[row]),
            }
