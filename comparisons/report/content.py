"""What the page, the workbook and the summary say, worked out once for all three."""

from __future__ import annotations

import functools
from collections import Counter
from dataclasses import dataclass, replace
from typing import Iterator

from comparisons.agreement.outcome import EXPLAINED, RECORDED
from comparisons.matching.checked import CheckedTable
from comparisons.pipeline.run import Run
from comparisons.plan.coverage import Covered, coverage
from comparisons.report.cautions import Listed, cautions_of, tally
from comparisons.report.delivered import ShownTable, shown_tables, table_tally
from comparisons.report.entry import WORST_FIRST, Entry, entry_of
from comparisons.report.privacy import Disclosure, WithoutSubjects
from comparisons.report.tables.layout import lay_out
from comparisons.report.tables.parts import choose_blocks
from comparisons.report.values import counted, verdict_counts

SIGNATURES = ("QC programmer", "QC lead", "Study statistician")


@dataclass
class Content:
    """`entries` has failures first, and is otherwise in the plan's order."""

    run: Run
    disclosure: Disclosure
    entries: list[Entry]

    @property
    def verdict(self) -> str:
        return "FAILED" if self.run.exit_status else "PASSED"

    @property
    def counts(self) -> dict[str, int]:
        return verdict_counts(self.run.outcomes)

    @property
    def failures(self) -> list[Entry]:
        return [entry for entry in self.entries if not entry.outcome.passed]

    @property
    def headline(self) -> str:
        total, failed = len(self.entries), len(self.failures)
        if failed:
            return f"{failed:,} of {counted(total, 'output')} did not pass."
        if self.run.delivered.has_unchecked:
            return "Some numbers of the delivered tables are unchecked."
        if explained := self.counts[EXPLAINED]:
            return f"{counted(total, 'output')} passed, {explained:,} with accepted differences."
        return f"All {total:,} outputs agree." if total > 1 else "The output agrees."

    @property
    def extent(self) -> str:
        cells = sum(entry.cells for entry in self.entries)
        return f"{counted(cells, 'cell')}: Python against {self.run.reference}."

    @property
    def title(self) -> str:
        return self.disclosure.from_plan(self.run.plan.title)

    @functools.cached_property
    def cautions(self) -> list[Listed]:
        return [self.disclosure.caution(listed) for listed in cautions_of(self.run.outcomes)]

    @functools.cached_property
    def delivered(self) -> list[ShownTable]:
        def is_shown(table: CheckedTable) -> bool:
            served = [own for own in self.run.outcomes if own.output.id in table.outputs]
            return self.disclosure.shows_delivered(served)

        return shown_tables(self.run.delivered.tables, is_shown, self.disclosure.anywhere)

    @property
    def table_tally(self) -> str:
        return table_tally(self.run.delivered.tables)

    @property
    def not_delivered_as_tables(self) -> list[str]:
        return self.disclosure.from_data(self.run.delivered.left_out, "Details")

    @property
    def caution_tally(self) -> str:
        return tally(self.cautions, self.run.strict)

    @property
    def r_sources(self) -> list[tuple[str, int]]:
        """What computed R's results, each with its number of tables, the commonest first."""
        return Counter(s for e in self.entries for s in e.r_sources.values()).most_common()

    @property
    def conditions(self) -> list[str]:
        """What a signer must know before trusting the verdict."""
        run, total = self.run, len(self.entries)
        recorded = sum(outcome.reference == RECORDED for outcome in run.outcomes)
        cached = sum(outcome.cached for outcome in run.outcomes)
        own = sum("own tolerance" in entry.marks for entry in self.entries)
        gaps = [section.number for section in self.coverage if section.is_gap]
        conditions = {
            "The data are simulated.": run.plan.simulated,
            f"Only {total} of the plan's {len(run.plan.outputs)} outputs were run.": (
                total < len(run.plan.outputs)
            ),
            f"R was not run for {counted(recorded, 'output')}: its results are recorded.": recorded,
            f"Cached results were used for {counted(cached, 'output')}.": cached,
            f"The plan sets its own tolerance for {counted(own, 'output')}.": own,
            f"SAP sections not covered: {', '.join(gaps)}.": gaps,
            "Subject-level rows are left out of this report.": self.disclosure.withholds,
        }
        return [text for text, applies in conditions.items() if applies]

    @property
    def notes(self) -> list[str]:
        return self.disclosure.from_data(self.run.notes, "Notes")

    @property
    def causes(self) -> dict[str, list[Entry]]:
        causes: dict[str, list[Entry]] = {}
        for entry in self.entries:
            for cause in entry.findings:
                causes.setdefault(cause, []).append(entry)
        return causes

    @functools.cached_property
    def coverage(self) -> list[Covered]:
        told = self.disclosure.from_plan
        return [
            replace(s, title=told(s.title), not_computed=s.not_computed and told(s.not_computed))
            for s in coverage(self.run.plan)
        ]

    def entries_among(self, output_ids: list[str]) -> list[Entry]:
        wanted = set(output_ids)
        return [entry for entry in self.entries if entry.outcome.output.id in wanted]

    @property
    def provenance(self) -> Iterator[tuple[str, str]]:
        facts, versions = self.run.provenance, self.run.provenance["versions"]
        yield from ((key.title(), facts[key]) for key in ("time", "user", "platform"))
        yield "Command", self.disclosure.from_plan(facts["command"])
        yield "Conventions", self.run.plan.conventions
        yield "Python", _listed(versions["python"])
        if versions["r"]:
            yield "Live R", _listed(versions["r"])
        for source, count in self.r_sources:
            yield "Source of R's results", f"{source} ({counted(count, 'table')})"
        for stamp in versions["recorded"]:
            yield f"R recorded {stamp['recorded']}", _listed(stamp["versions"])

    @property
    def files(self) -> Iterator[tuple[str, str, str]]:
        """Each file's role, name and SHA-256."""
        told = self.disclosure.from_plan
        for key, role in (("plan", "plan"), ("inputs", "dataset"), ("programs", "program")):
            for entry in self.run.provenance[key]:
                yield f"{role} {entry.get('dataset', '')}".strip(), told(entry["file"]), entry[
                    "sha256"
                ]
        for entry in self.run.provenance["production"]:
            yield "production", told(entry["file"]), entry["sha256"]


def content_of(run: Run, subject_rows: bool = True) -> Content:
    disclosure = Disclosure() if subject_rows else WithoutSubjects(run)
    outcomes = sorted(run.outcomes, key=lambda outcome: WORST_FIRST.index(outcome.verdict))
    built = [entry_of(run, outcome, place, disclosure) for place, outcome in enumerate(outcomes, 1)]
    choose_blocks([part for _, parts in built for part in parts])
    for entry, parts in built:
        entry.grids = lay_out(run.plan, entry.outcome, parts)
        if entry.outcome.passed and not (entry.grids or entry.withheld):
            entry.notes.append("There are no rows, which `allow_empty` allows.")
    return Content(run, disclosure, [entry for entry, _ in built])


def _listed(versions: dict[str, str]) -> str:
    return ", ".join(f"{name} {version}" for name, version in versions.items())
