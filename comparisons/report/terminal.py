"""What a run prints: progress, a line for each output, then what differs and why."""

from __future__ import annotations

import re
import sys
from pathlib import Path

from tabulate import tabulate

from comparisons.agreement.outcome import EXPLAINED, Outcome
from comparisons.pipeline.run import Run
from comparisons.report import delivered
from comparisons.report.cautions import Listed, cautions_of, tally
from comparisons.report.json_and_junit import explain_failure
from comparisons.report.values import marks_of, verdict_counts

CELLS_SHOWN = 8
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str = "", error: bool = False) -> None:
    """Labels come from users' data, and must not steer the terminal."""
    print(_CONTROL.sub("\ufffd", text), file=sys.stderr if error else sys.stdout, flush=True)


def show_progress(done: int, total: int, name: str) -> None:
    if sys.stderr.isatty():
        line = "" if done == total else f"[{done}/{total}] {_CONTROL.sub('', name)[:60]}"
        print(f"\r\x1b[K{line}", end="", file=sys.stderr, flush=True)
    elif done == 0 or 10 * done // total > 10 * (done - 1) // total:
        say(f"[{done}/{total}] {name or 'computing'}", error=True)


def show_run(run: Run, folder: Path) -> None:
    plan = run.plan
    say(f"{plan.study}{' (simulated data)' * plan.simulated}: Python against {run.reference}\n")
    headers = ("output", "method", "verdict", "cells", "largest difference", "")
    lines = [_line(outcome) for outcome in run.outcomes]
    alignment = ("left", "left", "left", "right", "right", "left")
    table = tabulate(lines, headers, disable_numparse=True, colalign=alignment)
    say("\n".join(line.rstrip() for line in table.splitlines()))
    for outcome in run.outcomes:
        _show_details(outcome)
    _show_findings(run.outcomes)
    for line in delivered.terminal_lines(run.delivered.tables, run.delivered.left_out):
        say(line)
    cautions = cautions_of(run.outcomes)
    show_cautions(cautions)
    for note in run.notes:
        say(f"\nNote: {note}")
    counts = ", ".join(f"{n} {name}" for name, n in verdict_counts(run.outcomes).items() if n)
    cells = sum(outcome.cell_count for outcome in run.outcomes)
    part = f" of {len(plan.outputs)}" if len(run.outcomes) < len(plan.outputs) else ""
    say(
        f"\n{'FAILED' if run.exit_status else 'PASSED'}: {len(run.outcomes)}{part} outputs "
        f"({counts}), {cells:,} cells, against {run.reference}, in {run.seconds:.0f} s."
    )
    if run.delivered.tables:
        say(delivered.table_tally(run.delivered.tables))
    if cautions:
        say(tally(cautions, run.strict))
    say(f"Report: {folder / 'report.html'}")


def show_cautions(cautions: list[Listed]) -> None:
    """Open ones in full. Acknowledged ones by their reasons, since the report has the rest."""
    reasons: dict[tuple[str, str], dict[str, None]] = {}
    for caution in cautions:
        if caution.reason:
            names = reasons.setdefault((caution.code, caution.reason), {})
            names.update(dict.fromkeys(caution.outputs))
        else:
            say(f"\nCaution `{caution.code}` in {caution.where}:\n  {caution.message}")
    for (code, reason), names in reasons.items():
        where = Listed(code, "", reason, list(names)).where
        say(f"\nCaution `{code}` in {where}, acknowledged:\n  {reason}")


def _line(outcome: Outcome) -> tuple[str, ...]:
    largest = outcome.largest_difference
    return (
        outcome.output.id,
        outcome.output.method,
        outcome.verdict if outcome.passed else outcome.verdict.upper(),
        str(outcome.cell_count),
        f"{largest:.1e}" if largest else "0" if outcome.rows else "",
        ", ".join(marks_of(outcome)),
    )


def _show_details(outcome: Outcome) -> None:
    lines = [] if outcome.passed else explain_failure(outcome, CELLS_SHOWN)
    if outcome.verdict == EXPLAINED:
        lines += [
            f"Accepted by {entry['by']}: {entry['reason']}" for entry in outcome.output.accept
        ]
    if lines or outcome.notes:
        say(f"\n{outcome.output.place}: output {outcome.output.id}: {outcome.verdict}")
        say("\n".join(f"  {line}" for line in [*lines, *outcome.notes]))


def _show_findings(outcomes: list[Outcome]) -> None:
    by_cause: dict[str, dict[str, list[str]]] = {}
    for outcome in outcomes:
        for finding in outcome.findings:
            details = by_cause.setdefault(finding.cause, {})
            details.setdefault(finding.detail, []).append(outcome.output.id)
    for cause, details in by_cause.items():
        say(f"\nDiagnosis: {cause}")
        for detail, names in details.items():
            lines = f"{', '.join(names)}{': ' + detail if detail else ''}".splitlines()
            say("  " + "\n    ".join(lines))
