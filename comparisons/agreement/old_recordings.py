"""Keeps a recording of release 0.1 usable where a result has since been corrected."""

from __future__ import annotations

from comparisons.agreement.outcome import DIFFER, EXPLAINED, RECORDED, Outcome
from comparisons.common.results import Caution
from pyimpl.errors import first_few

_RECORD_AGAIN = "Record it again with `--reference live --record`."


def allow_for_corrections(outcome: Outcome) -> None:
    """Such a recording holds the wrong value, so it can neither confirm nor refute ours."""
    if outcome.reference != RECORDED or not outcome.r or any(t.source for t in outcome.r.tables):
        return
    corrected = outcome.output.declaration.corrected(outcome.output.options)
    differing = [(row, cell) for side, row, cell in outcome.cells_with(DIFFER) if side == "R"]
    names = [({cell.statistic, row.keys.get("variable")} & {*corrected}) for row, cell in differing]
    for found, (_, cell) in zip(names, differing):
        cell.verdict = EXPLAINED if found else DIFFER
    if any(names):
        statistics = first_few(sorted({str(name) for found in names for name in found}))
        message = (
            f"Release 0.1 made this recording, and computed {statistics} wrongly, "
            f"so {sum(map(bool, names))} cells are unchecked. {_RECORD_AGAIN}"
        )
        outcome.cautions.append(Caution("outdated-recording", message))
    if not all(names):
        outcome.notes.append(
            "Release 0.1 made this recording. The difference may be one of the corrections in "
            f"docs/upgrading.md. {_RECORD_AGAIN}"
        )
