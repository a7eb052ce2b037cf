"""Puts what a search found into words, and claims no more than that."""

from __future__ import annotations

from typing import Iterator, Sequence

from comparisons.agreement.outcome import AGREE, DIFFER, Finding
from comparisons.diagnosis.case import PRODUCTION, Case
from comparisons.diagnosis.changes import Change
from comparisons.diagnosis.early_stop import allowing_line
from comparisons.diagnosis.first_difference import stage
from comparisons.diagnosis.search import FEW_CELLS, Near, Trial
from comparisons.diagnosis.words import as_code, counted, listed, sentences

_MOST_MATCHES = 4


def match_findings(case: Case, matches: list[Trial]) -> Iterator[Finding]:
    """One for each of the first few matches. Each names the others."""
    agreeing = sum(cell.verdict == AGREE for cell in case.cells.values())
    kept = f", and keeps the {agreeing:,} that agreed" if agreeing else ""
    for trial in matches[:_MOST_MATCHES]:
        rivals = [other.phrase for other in matches if other is not trial]
        detail = sentences(
            f"The first difference is in {stage(case)}.",
            f"This change reproduces the {counted(len(trial.effect.removed), 'cell')} that "
            f"differed ({as_code(case.statistics)}){kept}.",
            f"These cells match equally well with {listed(rivals)}." if rivals else "",
            _reservations(case, trial),
        )
        yield Finding(f"{case.side} matches with {_described(trial.phrase, trial.changes)}", detail)


def partial_finding(case: Case, trial: Trial) -> Finding:
    effect = trial.effect
    left, broken = (
        as_code(sorted({statistic for _, statistic in cells}))
        for cells in (effect.remaining, effect.broken)
    )
    detail = sentences(
        f"This change reproduces {len(effect.removed):,} of the "
        f"{counted(len(case.differing), 'cell')} that differed.",
        f"It leaves {len(effect.remaining):,} ({left})." if left else "",
        f"It makes {counted(len(effect.broken), 'other cell')} differ ({broken})."
        if broken
        else "",
        _reservations(case, trial),
    )
    described = _described(trial.phrase, trial.changes)
    return Finding(f"{case.side} matches only in part with {described}", detail)


def early_stop_finding(case: Case, near: Near) -> Finding:
    """No rerun can reproduce another optimizer's last step, so this one says "probably"."""
    cells = [cell for row in near.rows for cell in row.cells if cell.verdict == DIFFER]
    largest = max(cell.relative_difference for cell in cells)
    phrase = " and ".join(change.phrase for change in near.changes)
    cause = f"{case.side}'s optimizer probably stopped early"
    if phrase:
        cause += f", and its numbers otherwise match with {_described(phrase, near.changes)}"
    detail = sentences(
        f"{'With this change, the' if phrase else 'The'} largest relative difference in "
        f"{counted(len(cells), 'cell')} is {largest:.1g}, and no count differs.",
        "An optimizer's default convergence criterion can leave that much.",
        f"Tighten that criterion, or allow for it by adding `{allowing_line(case, near.rows)}` "
        "to the output.",
    )
    return Finding(cause, detail)


def _described(phrase: str, changes: Sequence[Change]) -> str:
    planned = " and ".join(change.planned for change in changes if change.planned)
    return f"{phrase}; the plan says {planned}" if planned else phrase


def _reservations(case: Case, trial: Trial) -> str:
    twins = listed(twin.phrase for twin in trial.twins)
    weak = case.side == PRODUCTION and len(trial.effect.removed) < FEW_CELLS + trial.size - 1
    return sentences(
        f"The same numbers come from {twins}." if twins else "",
        "Beware that a few printed cells can match by chance." if weak else "",
    )
