"""What the reports say of one output."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from comparisons.agreement.outcome import AGREE, DIFFER, ERROR, EXPLAINED, Cell, Outcome, Row
from comparisons.agreement.tolerance import RELATIVE, Tolerances
from comparisons.pipeline.run import Run
from comparisons.report.cautions import Listed, cautions_of
from comparisons.report.options import Setting, settings_of
from comparisons.report.privacy import WITHHELD, Disclosure
from comparisons.report.tables.grid import Grid
from comparisons.report.tables.parts import Part, parts_of
from comparisons.report.values import counted, describe_cell, marks_of, r_sources

ALL_DIGITS = 16
WORST_FIRST = (ERROR, DIFFER, EXPLAINED, AGREE)


class Difference(NamedTuple):
    """`side` is what Python was compared with."""

    side: str
    row: Row
    cell: Cell


class Acceptance(NamedTuple):
    reason: str
    by: str
    side: str
    within: float
    scope: str


@dataclass
class Entry:
    """One output. Its texts, tables and `differences` are those that may be disclosed."""

    outcome: Outcome
    anchor: str
    id: str
    title: str
    sections: list[str]
    place: str
    marks: list[str]
    cells: int
    differing: int
    explained: int
    differences: list[Difference]
    # Of the worst cell between the engines, and the fewest that the default tolerance allows.
    digits: float | None
    digits_needed: float
    messages: list[str]
    notes: list[str]
    warnings: list[str]
    findings: dict[str, list[str]]
    accepted: list[Acceptance]
    settings: list[Setting]
    cautions: list[Listed]
    readings: dict[str, str]
    footnotes: list[str]
    withheld: list[str] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        return self.outcome.verdict

    @property
    def r_sources(self) -> dict[str, str]:
        return r_sources(self.outcome)

    @property
    def production_cells(self) -> int:
        return sum(len(row.cells) for row in self.outcome.production_rows)

    @property
    def digits_text(self) -> str:
        if self.digits is None:
            return ""
        return "all" if self.digits >= ALL_DIGITS else str(int(self.digits))

    @property
    def extent(self) -> str:
        """What was compared, in words."""
        outcome = self.outcome
        said = [f"{counted(self.cells, 'cell')} against R"] if outcome.rows else []
        if outcome.production_rows:
            said.append(f"{counted(self.production_cells, 'cell')} against production")
        selection = outcome.python.table("selection")
        for name, (count, *_) in selection.statistics.items() if selection else ():
            said.append(counted(int(count or 0), name.removesuffix("s_selected")))
        return ", ".join(said)

    @property
    def verdict_against_r(self) -> str:
        cells = (cell for row in self.outcome.rows for cell in row.cells)
        verdicts = {cell.verdict for cell in cells} if self.verdict != AGREE else {AGREE}
        return min(verdicts, key=WORST_FIRST.index, default=AGREE)

    @property
    def tally(self) -> str:
        """How many cells do not agree, in words."""
        differ = f"{counted(self.differing, 'cell')} differ{'s' * (self.differing == 1)}"
        accepted = counted(self.explained, "accepted difference")
        return ", ".join(
            filter(None, [differ * bool(self.differing), accepted * bool(self.explained)])
        )

    @property
    def trouble(self) -> str:
        """Why it failed, in one line."""
        first = [describe_cell(*d) for d in self.differences[:1] if d.cell.verdict == DIFFER]
        return " ".join([*self.messages, f"{self.tally}." * bool(self.differing), *first]).strip()


def entry_of(run: Run, outcome: Outcome, place: int, told: Disclosure) -> tuple[Entry, list[Part]]:
    """The entry, still without its `grids`, and the tables that may be shown in them."""
    output, plan = outcome.output, run.plan
    disagreeing = [
        Difference(*found)
        for verdict in ((DIFFER, EXPLAINED) if outcome.verdict != AGREE else ())
        for found in outcome.cells_with(verdict)
    ]
    parts = parts_of(outcome, disagreeing)
    tables = {(row.table, row.key_names) for _, row, _ in disagreeing}
    tables.update((part.table, part.key_names) for part in parts)
    hidden = {table for table in tables if not told.shows_table(output, *table)}
    differing = sum(cell.verdict == DIFFER for _, _, cell in disagreeing)
    findings: dict[str, list[str]] = {}
    for finding in outcome.findings:
        findings.setdefault(told.from_plan(finding.cause), []).extend(
            filter(None, [finding.detail])
        )
    entry = Entry(
        outcome,
        anchor=f"output-{place}",
        id=told.from_plan(output.id),
        title=told.from_plan(output.title),
        sections=[
            told.from_plan(f"{n} {getattr(plan.sections.get(n), 'title', '')}".strip())
            for n in output.sap
        ],
        place=f"{Path(output.place.file).name}:{output.place.line}",
        marks=marks_of(outcome),
        cells=outcome.cell_count,
        differing=differing,
        explained=len(disagreeing) - differing,
        differences=[d for d in disagreeing if (d.row.table, d.row.key_names) not in hidden],
        digits=_digits(outcome, disagreeing),
        digits_needed=-math.log10(RELATIVE[Tolerances.of(output, plan).precision]),
        messages=told.messages(outcome),
        notes=[told.from_plan(note) for note in outcome.notes],
        warnings=told.from_data(outcome.warnings, "Warnings"),
        findings={cause: told.from_data(texts, "Details") for cause, texts in findings.items()},
        accepted=[_acceptance(accepted, told) for accepted in output.accept],
        settings=settings_of(run, output, told),
        cautions=[told.caution(listed) for listed in cautions_of([outcome])],
        readings={n: told.from_plan(text) for n, text in plan.readings_behind(output).items()},
        footnotes=list(output.declaration.footnotes(output.options)),
    )
    entry.withheld = [_left_out(p) for p in parts if (p.table, p.key_names) in hidden]
    return entry, [part for part in parts if (part.table, part.key_names) not in hidden]


def _digits(outcome: Outcome, disagreeing: list[Difference]) -> float | None:
    if not outcome.rows:
        return None
    if any(side == "R" and cell.difference is None for side, _, cell in disagreeing):
        return 0.0
    largest = outcome.largest_difference
    return min(max(0.0, -math.log10(largest)), ALL_DIGITS - 0.5) if largest else ALL_DIGITS


def _acceptance(entry: dict[str, Any], told: Disclosure) -> Acceptance:
    keys = [
        f"{name}: {WITHHELD if told.withholds else ', '.join(values)}"
        for name, values in (entry["keys"] or {}).items()
    ]
    return Acceptance(
        told.from_plan(entry["reason"]),
        entry["by"],
        "R" if entry["side"] == "r" else entry["side"],
        entry["within"],
        "; ".join([", ".join(entry["statistics"]) or "any statistic", *keys]),
    )


def _left_out(part: Part) -> str:
    verdict = "with differences among them" if part.flagged else "all agreeing"
    return f"Table `{part.table}` is left out: {counted(len(part.rows), 'row')}, {verdict}."
