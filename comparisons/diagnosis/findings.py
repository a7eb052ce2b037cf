"""Words what a search found, and claims no more than that."""

from __future__ import annotations

from typing import Iterator

from comparisons.agreement.outcome import AGREE, Finding
from comparisons.diagnosis.case import PRODUCTION, Case
from comparisons.diagnosis.first_difference import stage
from comparisons.diagnosis.search import Trial
from comparisons.diagnosis.words import as_code, counted, listed, sentences

# A printed cell can be matched by chance, so fewer than this are weak evidence.
_FEW_CELLS = 3


def match_findings(case: Case, matches: list[Trial]) -> Iterator[Finding]:
    agreeing = sum(cell.verdict == AGREE for cell in case.cells.values())
    kept = f" and upsets none of the {agreeing:,} that agree" if agreeing else ""
    for trial in matches:
        rivals = [other.phrase for other in matches if other is not trial]
        detail = sentences(
            f"The difference first shows in {stage(case)}.",
            f"The change removes it from {counted(len(trial.effect.removed), 'cell')} "
            f"({as_code(case.statistics)}){kept}.",
            f"These cells cannot tell it from {listed(rivals)}." if rivals else "",
            _cautions(case, trial),
        )
        yield Finding(f"{case.side} matches with {_described(trial)}", detail)


def partial_finding(case: Case, trial: Trial) -> Finding:
    effect = trial.effect
    left = {statistic for _, statistic in effect.remaining}
    detail = sentences(
        f"The change removes the difference from {len(effect.removed):,} of "
        f"{counted(len(case.differing), 'cell')} and upsets none.",
        f"It leaves {len(effect.remaining):,} "
        f"({as_code(name for name in case.statistics if name in left)}).",
        _cautions(case, trial),
    )
    return Finding(f"{case.side} matches only in part with {_described(trial)}", detail)


def _described(trial: Trial) -> str:
    planned = " and ".join(change.planned for change in trial.changes if change.planned)
    return f"{trial.phrase}; the plan says {planned}" if planned else trial.phrase


def _cautions(case: Case, trial: Trial) -> str:
    twins = listed(twin.phrase for twin in trial.twins)
    weak = case.side == PRODUCTION and len(trial.effect.removed) < _FEW_CELLS
    return sentences(
        f"The same numbers come from {twins}." if twins else "",
        "So few printed cells can match by chance." if weak else "",
    )
