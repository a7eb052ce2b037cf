"""`sap-parity explain`: each output in words, with the steps behind it."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Iterator

import pandas as pd

from comparisons.agreement.cautions import acknowledge
from comparisons.agreement.outcome import NO_REFERENCE, Outcome
from comparisons.common.errors import InputError
from comparisons.common.files import replacing
from comparisons.common.results import Caution, SideResult
from comparisons.pipeline.run import chosen_outputs
from comparisons.plan.loader import load_plan
from comparisons.plan.model import Output, Plan
from comparisons.report.privacy import Disclosure
from comparisons.report.terminal import say
from comparisons.review.content import DatasetReview, Review, Stage, review_of, size_text
from comparisons.review.page import write_page
from comparisons.review.plan_text import wrapped
from comparisons.running import provenance
from comparisons.running.fingerprints import input_digests
from comparisons.running.inputs import Job
from comparisons.running.preflight import Preflight
from comparisons.running.python_side import PythonSide
from comparisons.running.row_counts import count_rows
from comparisons.syntax.nodes import Fault
from pyimpl.errors import Caution as EngineCaution
from pyimpl.errors import Refusal


def run_explain(path: Path, only: tuple[str, ...], out: Path | None) -> int:
    plan = load_plan(path)
    outputs = chosen_outputs(plan, only)
    digests = input_digests(plan, outputs)
    review = examine(Job(plan, digests), outputs)
    # The file comes first, so that it is written even if a pager stops reading.
    if out:
        _save(review, digests, out)
    say("\n".join(lines_of(review)))
    if out:
        say(f"Review: {out / 'review.html'}")
    return 0


def examine(job: Job, outputs: list[Output]) -> Review:
    """Checks the plan against its data as `check` does, and counts the rows on the way."""
    plan, side, ids = job.plan, PythonSide(job), [output.id for output in outputs]
    examination = _Examination(side)
    examination.check(outputs)
    side.step_sizes.update(examination.step_sizes)
    outcomes = [Outcome(output, NO_REFERENCE, SideResult(), None) for output in outputs]
    for outcome in outcomes:
        behind = plan.with_sources([outcome.output])
        outcome.cautions += plan.cautions_on(outcome.output)
        outcome.cautions += [c for each in behind for c in examination.cautions.get(each.id, ())]
        acknowledge(plan, outcome)
    return review_of(plan, outcomes, count_rows(side, ids), Disclosure())


class _Examination(Preflight):
    """Finds each output's cautions while it is checked, so that its rows are selected only once."""

    def __init__(self, side: PythonSide) -> None:
        super().__init__(side.plan, side.inputs, side.session)
        self.side = side
        self.cautions: dict[str, list[Caution]] = {}

    def selection_faults(self, output: Output, frame: pd.DataFrame) -> Iterator[Fault]:
        with contextlib.suppress(Refusal):
            self.cautions[output.id] = self._cautions(output)
        if output.id not in self.cautions or output.options.get("visit"):
            yield from super().selection_faults(output, frame)

    def _cautions(self, output: Output) -> list[Caution]:
        """No model is fitted and no listing is made: those have their selection's cautions."""
        if "model" not in output.options and not output.declaration.is_listing:
            return self.side.cautions(output.id)
        found: list[EngineCaution] = []
        self.session.select(output.definition, found)
        return [Caution(**vars(caution)) for caution in found]


def _save(review: Review, digests: dict[str, str], folder: Path) -> None:
    facts = provenance.describe(review.plan, [each.output for each in review.outputs], digests)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with replacing(folder / "review.html") as partial:
            write_page(review, facts, partial)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write review.html: {error.strerror}. Give `--out` another folder."
        ) from None


def lines_of(review: Review) -> Iterator[str]:
    """The outputs in the plan's order. A dataset's steps follow the first output that needs it."""
    shown: dict[str, str] = {}
    for each in review.outputs:
        yield f"{each.id}  {each.title}".rstrip()
        yield " · ".join(filter(None, [each.place, _sections(review.plan, each.output)]))
        yield ""
        yield from wrapped(each.paragraph, 2)
        yield from (f"    {line}" for line in each.options)
        for name, text in each.readings.items():
            yield from wrapped(f"Reading `{name}`: {text}", 2, 4)
        for caution in each.cautions:
            yield from wrapped(f"Caution {caution.text}", 2, 4)
        yield ""
        for name in each.datasets:
            if name in shown:
                yield f"  Dataset {name}: see {shown[name]} above."
            else:
                yield from _dataset(review.datasets[name])
                shown[name] = each.id
        if each.size:
            yield f"  Selection: {size_text(each.size)}"
        yield from _stages(each.selection)
        yield ""


def _sections(plan: Plan, output: Output) -> str:
    titled = [f"{n} {getattr(plan.sections.get(n), 'title', '')}".strip() for n in output.sap]
    return f"SAP {'; '.join(titled)}" if titled else ""


def _dataset(dataset: DatasetReview) -> Iterator[str]:
    origin = f"starts from {dataset.source}" if dataset.source else f"is read from {dataset.file}"
    yield f"  Dataset {dataset.name} ({dataset.place}) {origin}: {size_text(dataset.size)}"
    yield from _stages(dataset.steps)


def _stages(stages: list[Stage]) -> Iterator[str]:
    for number, stage in enumerate(stages, 1):
        yield from wrapped(f"{number:>2}. {stage.words}", 3, 7)
        yield from (f"         {line}" for line in stage.lines)
        yield f"       {stage.place}: {size_text(stage.before)} -> {size_text(stage.after)}"
