"""Sets each caution against the plan's `acknowledge`. See docs/cautions.md."""

from __future__ import annotations

from typing import Iterable, Iterator

from comparisons.agreement.outcome import Outcome
from comparisons.common.results import Caution
from comparisons.plan.model import Output, Plan


def reason_for(plan: Plan, output: Output, caution: Caution) -> str | None:
    """The reason that the plan gives nearest to the output, if it acknowledges the caution."""
    dataset = plan.derived.get(caution.dataset or "")
    places = [source.acknowledge for source in reversed(plan.with_sources([output]))]
    places += [dataset.acknowledge if dataset else {}, plan.acknowledge]
    return next((given[caution.code] for given in places if caution.code in given), None)


def acknowledge(plan: Plan, outcome: Outcome) -> None:
    outcome.cautions = list(dict.fromkeys(outcome.cautions))
    for caution in outcome.cautions:
        if reason := reason_for(plan, outcome.output, caution):
            outcome.acknowledged[caution] = reason


def idle_acknowledgements(plan: Plan, outcomes: Iterable[Outcome]) -> Iterator[str]:
    """Notes on the codes that a plan acknowledges though a run of all of it raised none."""
    raised = {caution.code for outcome in outcomes for caution in outcome.cautions}
    given = [plan.acknowledge]
    given += [dataset.acknowledge for dataset in plan.derived.values()]
    given += [output.acknowledge for output in plan.outputs.values()]
    for code in sorted({code for codes in given for code in codes} - raised):
        yield f"The plan acknowledges `{code}`, but no output raised it. Check it, or remove it."
