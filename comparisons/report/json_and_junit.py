"""The files that programs read: results.json and junit.xml."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from comparisons.agreement.outcome import DIFFER, ERROR, EXPLAINED, Outcome
from comparisons.pipeline.run import Run
from comparisons.report.cautions import cautions_of
from comparisons.report.delivered import name_of, unchecked_lines
from comparisons.report.values import describe_cell, printable, r_sources, verdict_counts

RESULTS_FORMAT = 1


def write_results_json(run: Run, path: Path) -> None:
    document = {
        "format": RESULTS_FORMAT,
        "study": run.plan.study,
        "simulated": run.plan.simulated,
        "exit_status": run.exit_status,
        "strict": run.strict,
        "verdicts": verdict_counts(run.outcomes),
        "outputs_in_plan": len(run.plan.outputs),
        "seconds": round(run.seconds, 3),
        "python_deriving_seconds": round(run.deriving_seconds, 3),
        "notes": run.notes,
        "provenance": run.provenance,
        "outputs": [_describe(outcome) for outcome in run.outcomes],
        "tables": [table.to_json() for table in run.delivered.tables],
    }
    path.write_text(json.dumps(document, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def _describe(outcome: Outcome) -> dict[str, Any]:
    return {
        "id": outcome.output.id,
        "title": outcome.output.title,
        "sap": outcome.output.sap,
        "method": outcome.output.method,
        "verdict": outcome.verdict,
        "reference": outcome.reference,
        "cached": outcome.cached,
        "cells": outcome.cell_count,
        "production_cells": sum(len(row.cells) for row in outcome.production_rows),
        "largest_difference": outcome.largest_difference,
        "python_seconds": round(outcome.python.seconds, 4),
        "r_seconds": round(outcome.r.seconds, 4) if outcome.r else None,
        "messages": outcome.messages,
        "notes": outcome.notes,
        "warnings": outcome.warnings,
        "cautions": [
            {
                "code": caution.code,
                "message": caution.message,
                "acknowledged": caution in outcome.acknowledged,
                "reason": outcome.acknowledged.get(caution),
            }
            for caution in outcome.cautions
        ],
        "r_sources": r_sources(outcome),
        "diagnosis": [vars(finding) for finding in outcome.findings],
    }


def write_junit(run: Run, path: Path) -> None:
    counts = verdict_counts(run.outcomes)
    unchecked = [table for table in run.delivered.tables if table.open_reasons]
    stopped = sum(outcome.passed and run.stopped_by_cautions(outcome) for outcome in run.outcomes)
    root = ElementTree.Element("testsuites")
    suite = _element(
        root,
        "testsuite",
        name=run.plan.study,
        tests=len(run.outcomes) + len(unchecked),
        failures=counts[DIFFER],
        errors=counts[ERROR] + stopped + len(unchecked),
        time=f"{run.seconds:.3f}",
    )
    _element(_element(suite, "properties"), "property", name="reference", value=run.reference)
    for outcome in run.outcomes:
        seconds = outcome.python.seconds + (outcome.r.seconds if outcome.r else 0.0)
        case = _element(
            suite,
            "testcase",
            classname=run.plan.study,
            name=outcome.output.id,
            time=f"{seconds:.3f}",
        )
        if not outcome.passed:
            lines = explain_failure(outcome)
            tag = "error" if outcome.verdict == ERROR else "failure"
            _element(case, tag, "\n".join(lines), message=lines[0], type=outcome.verdict)
        elif run.stopped_by_cautions(outcome):
            lines = caution_lines(outcome)
            _element(case, "error", "\n".join(lines), message=lines[0], type="caution")
        reasons = [f"Accepted by {a['by']}: {a['reason']}" for a in outcome.output.accept]
        said = [*(reasons if outcome.verdict == EXPLAINED else ()), *outcome.notes]
        said += [f"Reference: {outcome.reference}", *outcome.warnings, *caution_lines(outcome)]
        said += [f"Source of R's {name}: {source}" for name, source in r_sources(outcome).items()]
        _element(case, "system-out", "\n".join(said))
    for table in unchecked:
        case = _element(suite, "testcase", classname=run.plan.study, name=name_of(table))
        lines = unchecked_lines(table)
        _element(case, "error", "\n".join(lines), message=lines[0], type="unchecked")
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def caution_lines(outcome: Outcome) -> list[str]:
    return [f"Caution {caution.text}" for caution in cautions_of([outcome])]


def explain_failure(outcome: Outcome, limit: int = 200) -> list[str]:
    differing = list(outcome.cells_with(DIFFER))
    lines = [*outcome.messages, *(describe_cell(*found) for found in differing[:limit])]
    if len(differing) > limit:
        files = {"R": "results.csv", "production": "production-cells.csv"}
        where = " and ".join(dict.fromkeys(files[side] for side, _, _ in differing[limit:]))
        lines.append(f"... and {len(differing) - limit} more, all in {where}")
    return lines


def _element(parent: Any, tag: str, text: str = "", **attributes: Any) -> Any:
    cleaned = {key: printable(str(value)) for key, value in attributes.items()}
    element = ElementTree.SubElement(parent, tag, cleaned)
    element.text = printable(text) or None
    return element
