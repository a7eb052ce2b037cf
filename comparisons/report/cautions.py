"""The cautions of a run as every report lists them: each once, with the outputs that raised it."""

from __future__ import annotations

from typing import Iterable, NamedTuple

from comparisons.agreement.outcome import Outcome
from comparisons.report.values import counted

_OUTPUTS_NAMED = 6


class Listed(NamedTuple):
    """`reason` is the plan's, if it acknowledges the caution."""

    code: str
    message: str
    reason: str | None
    outputs: list[str]

    @property
    def where(self) -> str:
        more = len(self.outputs) - _OUTPUTS_NAMED
        return ", ".join(self.outputs[:_OUTPUTS_NAMED]) + (f" and {more} more" if more > 0 else "")

    @property
    def text(self) -> str:
        acknowledged = f" Acknowledged: {self.reason}" if self.reason else ""
        return f"`{self.code}`: {self.message}{acknowledged}"


def cautions_of(outcomes: Iterable[Outcome]) -> list[Listed]:
    """Those that are not acknowledged come first."""
    outputs: dict[tuple[str, str, str | None], list[str]] = {}
    for outcome in outcomes:
        for caution in outcome.cautions:
            key = (caution.code, caution.message, outcome.acknowledged.get(caution))
            outputs.setdefault(key, []).append(outcome.output.id)
    listed = [Listed(*key, names) for key, names in outputs.items()]
    return sorted(listed, key=lambda caution: caution.reason is not None)


def tally(cautions: list[Listed], strict: bool) -> str:
    """A sentence to stand beside the verdict, or nothing if there are no cautions."""
    still_open = sum(caution.reason is None for caution in cautions)
    acknowledged = len(cautions) - still_open
    if not still_open:
        return f"{counted(acknowledged, 'caution')} acknowledged in the plan." if cautions else ""
    text = f"{counted(still_open, 'caution')} not acknowledged"
    text += ", which fails a strict run" if strict else ""
    return text + (f"; {acknowledged} acknowledged." if acknowledged else ".")
