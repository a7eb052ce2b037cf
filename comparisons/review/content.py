"""What `explain` prints and review.html shows, worked out once for both."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import zip_longest
from typing import Iterable, NamedTuple, Sequence

from comparisons.agreement.outcome import Outcome
from comparisons.plan.model import Output, Plan
from comparisons.report.cautions import Listed, cautions_of
from comparisons.report.privacy import Disclosure
from comparisons.report.values import counted
from comparisons.review.output_words import analysis_in_words, selection_in_words
from comparisons.review.plan_text import PlanText
from comparisons.review.step_words import step_in_words
from comparisons.running.row_counts import RowCounts, Size, conditions_of
from comparisons.syntax.expressions import Tree
from comparisons.syntax.nodes import Place


class Stage(NamedTuple):
    """A step or a condition. The sizes are none if the engine did not get that far."""

    words: str
    lines: list[str]
    place: str
    before: Size | None
    after: Size | None


@dataclass(frozen=True)
class DatasetReview:
    """`source` is the dataset that it starts from, or none if it is read from `file`."""

    name: str
    place: str
    source: str | None
    file: str | None
    size: Size | None
    steps: list[Stage]
    needs: list[str]
    readings: dict[str, str]


@dataclass(frozen=True)
class OutputReview:
    """`datasets` are all that it rests on, each after those that it is derived from."""

    output: Output
    id: str
    title: str
    place: str
    who: list[str]
    analysis: list[str]
    options: list[str]
    readings: dict[str, str]
    cautions: list[Listed]
    selection: list[Stage]
    datasets: list[str]
    size: Size | None  # Of the selected records.

    @property
    def paragraph(self) -> str:
        return " ".join([*self.who, *self.analysis])


@dataclass(frozen=True)
class Review:
    plan: Plan
    disclosure: Disclosure
    outputs: list[OutputReview]
    datasets: dict[str, DatasetReview]


def size_text(size: Size | None) -> str:
    if size is None:
        return "not counted"
    rows, subjects = size
    whose = "" if subjects is None else f" of {counted(subjects, 'subject')}"
    return counted(rows or 0, "row") + whose


def review_of(
    plan: Plan, outcomes: Sequence[Outcome], counts: RowCounts, disclosure: Disclosure
) -> Review:
    """The outputs of `outcomes`, which supply their cautions, and every dataset behind them."""
    words = _Words(plan, counts, disclosure)
    names = plan.datasets_behind(outcome.output for outcome in outcomes)
    outputs = [words.output(outcome) for outcome in outcomes]
    return Review(plan, disclosure, outputs, {name: words.dataset(name) for name in names})


def place_of(condition: Tree, output: Output) -> Place:
    """Where the plan wrote a condition, which may be in `defaults` or in a population."""
    written = (use.place for use in output.uses if condition in conditions_of(use.tree))
    return next(written, output.place)


class _Words:
    def __init__(self, plan: Plan, counts: RowCounts, disclosure: Disclosure) -> None:
        self.plan, self.counts, self.disclosure = plan, counts, disclosure
        self.text = PlanText(plan, disclosure)

    def told(self, texts: Iterable[str]) -> list[str]:
        return [self.disclosure.from_plan(text) for text in texts]

    def readings(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self.disclosure.from_plan(self.plan.readings[name]) for name in names}

    def stages(self, said: list[tuple[str, list[str], Place]], sizes: list[Size]) -> list[Stage]:
        return [
            Stage(self.disclosure.from_plan(words), self.told(lines), self.text.place(place), *size)
            for (words, lines, place), *size in zip_longest(said, sizes[: len(said)], sizes[1:])
        ]

    def dataset(self, name: str) -> DatasetReview:
        sizes = self.counts["datasets"].get(name, [])
        size = sizes[0] if sizes else None
        if read := self.plan.inputs.get(name):
            place = self.text.place(read.place)
            file = self.text.file(read.path)
            file += f" ({self.text.plain(read.options)})" if read.options else ""
            return DatasetReview(name, place, None, self.told([file])[0], size, [], [], {})
        derived = self.plan.derived[name]
        said = [(*step_in_words(step.definition, self.text), step.place) for step in derived.steps]
        return DatasetReview(
            name,
            self.text.place(derived.place),
            derived.source,
            None,
            size,
            self.stages(said, sizes),
            derived.needs,
            self.readings(derived.readings),
        )

    def output(self, outcome: Outcome) -> OutputReview:
        output = outcome.output
        sentences, options = analysis_in_words(output, self.text)
        return OutputReview(
            output,
            self.disclosure.from_plan(output.id),
            self.disclosure.from_plan(output.title),
            self.text.place(output.place),
            self.told(selection_in_words(output, self.text)),
            self.told(sentences),
            self.told(options),
            self.readings(self.plan.readings_behind(output)),
            [self.disclosure.caution(listed) for listed in cautions_of([outcome])],
            self.selection(output),
            self.plan.datasets_behind([output]),
            next(reversed(self.counts["outputs"].get(output.id, [])), None),
        )

    def selection(self, output: Output) -> list[Stage]:
        dataset, population = output.definition["dataset"], output.definition["population"]
        stages: list[Stage] = []
        said: list[tuple[str, list[str], Place]] = []
        if population:
            source = f"Population {population['name']}, from {population['dataset']}"
            members = self.conditions(source, population["where"], output)
            stages += self.stages(members, self.counts["populations"].get(output.id, []))
            said.append((f"Records of {dataset}: keep those of the population.", [], output.place))
        said += self.conditions(f"Records of {dataset}", output.definition["where"], output)
        return stages + self.stages(said, self.counts["outputs"].get(output.id, []))

    def conditions(
        self, source: str, where: Tree | None, output: Output
    ) -> list[tuple[str, list[str], Place]]:
        return [
            (f"{source}: keep {self.text.value(condition)}.", [], place_of(condition, output))
            for condition in conditions_of(where)
        ]
