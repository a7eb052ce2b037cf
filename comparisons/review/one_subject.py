"""Why one subject is not counted: the arm, condition, step or missing value that removed them."""

from __future__ import annotations

from functools import cached_property
from typing import Iterator, Mapping, NamedTuple

import pandas as pd

from comparisons.common.errors import InputError, suggestion
from comparisons.plan.model import Step
from comparisons.report.privacy import Disclosure
from comparisons.report.values import counted
from comparisons.review.behind import ROW, Part, Traced, having, texts
from comparisons.review.cells import Cell, matching
from comparisons.review.content import place_of
from comparisons.review.plan_text import PlanText, listed
from comparisons.review.step_words import step_in_words
from comparisons.running.row_counts import conditions_of
from comparisons.syntax.expressions import Tree, all_of, columns_of
from pyimpl.errors import first_few
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import take_rows, with_columns
from pyimpl.outputs.population import find_candidates


class _Passage(NamedTuple):
    """The subject's records on their way through one step."""

    dataset: str
    number: int
    step: Step
    before: pd.DataFrame
    after: pd.DataFrame


class OneSubject:
    """`name` is the subject as the data spell it. An unknown subject is an `InputError`."""

    def __init__(self, traced: Traced, given: str) -> None:
        self.traced, self.output, self.plan = traced, traced.output, traced.side.plan
        self.session, self.text = traced.side.session, PlanText(self.plan, Disclosure())
        self._passages: dict[str, list[_Passage]] = {}
        names = self.plan.datasets_behind([self.output])
        frames = [self.session.dataset(name) for name in names]
        frames = [f[[traced.subject]].drop_duplicates() for f in frames if traced.subject in f]
        known = {name for frame in frames for name in texts(frame, traced.subject)}
        found = matching(given, known)
        if len(found) != 1:
            hint = suggestion(given, sorted(found or known))
            raise InputError(
                f"No row of {listed(names, 'or')} has {traced.subject} {given}. {hint}"
            )
        self.name = found.pop()

    def own(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The subject's rows of a frame."""
        if self.traced.subject not in frame:
            return frame[:0]
        return take_rows(frame, texts(frame, self.traced.subject) == self.name)

    @cached_property
    def arms(self) -> list[str]:
        data = self.traced.data
        if not data.treatment:
            return []
        frames = [data.rows] if data.subjects is None else [data.rows, data.subjects]
        return sorted({arm for f in frames for arm in self.own(f)[data.treatment.variable]})

    def reasons(self, cell: Cell, part: Part) -> list[str]:
        """Why the subject is not in `part`: the first of the engine's stages that has a reason."""
        stages = (
            self._population(),
            self._arm(cell),
            self._records(cell),
            self._method(cell, part),
        )
        return next(found for stage in stages if (found := list(stage)))

    def _population(self) -> Iterator[str]:
        population, subjects = self.output.definition["population"], self.traced.data.subjects
        if not population or subjects is None or len(self.own(subjects)):
            return
        name = population["dataset"]
        yield f"They are not in the population {population['name']}."
        rows = self.own(self.session.dataset(name))
        if rows.empty:
            yield from self._steps(name, {})
            yield f"They have no row in {name}."
        yield from self._conditions(name, rows, population["where"])

    def _arm(self, cell: Cell) -> Iterator[str]:
        wanted = self.traced.arms_of(cell)
        if wanted and self.arms and not set(wanted) & set(self.arms):
            yield f"They are in the arm {listed(self.arms)}, not in {listed(wanted, 'or')}."

    def _records(self, cell: Cell) -> Iterator[str]:
        traced, wanted = self.traced, self.traced.column_values(cell)
        if len(having(self.own(traced.data.rows), wanted)):
            return
        found = find_candidates(self.output.definition, traced.subject, self.session.dataset, False)
        rows = having(self.own(with_columns(found.rows, {ROW: found.in_population})), wanted)
        which = listed(f"{name} {value or '(missing)'}" for name, value in wanted.items())
        which = f" with {which}" if wanted else ""
        yield from self._steps(traced.dataset, wanted)
        number = counted(len(rows), "record") if len(rows) else "no record"
        yield f"They have {number} in {traced.dataset}{which}."
        if outside := int((~rows[ROW]).sum()):
            yield f"The population leaves out {outside:,}, which are of an arm that it excludes."
        rows = take_rows(rows, rows[ROW].to_numpy(dtype=bool))
        yield from self._conditions(traced.dataset, rows, self.output.definition["where"])

    def _method(self, cell: Cell, part: Part) -> Iterator[str]:
        rows = having(self.own(self.traced.data.rows), self.traced.column_values(cell))
        unmet = list(self._conditions(self.traced.dataset, rows, all_of(list(part.conditions))))
        if lacking := [name for name in self.traced.needed if rows[name].isna().any()]:
            yield f"Their records are selected, but {listed(lacking, 'or')} is missing."
        elif unmet:
            yield from unmet
        else:
            columns = [name for name in self._tabulated(cell) if name in rows]
            values = "; ".join(f"{name} is {_values(rows, name)}" for name in columns)
            elsewhere = "they count on another line" if len(self.own(part.taken_out)) else ""
            fate = elsewhere or "none of them counts here"
            yield f"Their records are selected, but {fate}{': ' * bool(values)}{values}."

    def _tabulated(self, cell: Cell) -> Iterator[str]:
        """The columns whose values decide a record's line, as the cell or the options name them."""
        for key, value in cell.keys.items():
            option = value if key == "variable" else self.output.options.get(key)
            option = option.get("variable") if isinstance(option, dict) else option
            if isinstance(option, str):
                yield option

    def _conditions(self, dataset: str, rows: pd.DataFrame, where: Tree | None) -> Iterator[str]:
        for condition in conditions_of(where) if len(rows) else ():
            holds = mask(condition, rows)
            if holds.all():
                continue
            columns = list(dict.fromkeys(columns_of(condition)))
            values = [f"{name} is {_values(take_rows(rows, ~holds), name)}" for name in columns]
            yield (
                f"{self.text.place(place_of(condition, self.output))}: the condition "
                f"{self.text.value(condition)} removes {_share(int((~holds).sum()), len(rows))}"
                f"{', where ' * bool(values)}{'; '.join(values)}."
            )
            if not holds.any():
                yield from self._origins(dataset, columns)
                return
            rows = take_rows(rows, holds)

    def _steps(self, dataset: str, wanted: Mapping[str, str]) -> Iterator[str]:
        """The steps after which the subject has fewer of the records that the cell is about."""
        for passage in self.passages(dataset):
            both = {n: v for n, v in wanted.items() if n in passage.before and n in passage.after}
            before, after = (len(having(f, both)) for f in (passage.before, passage.after))
            if after < before:
                left = f"{counted(after, 'row')} of" if after else "none of"
                yield self._at(passage, f"leaves {left} their {counted(before, 'record')}")

    def _origins(self, dataset: str, columns: list[str]) -> Iterator[str]:
        for name in columns:
            setting = [passage for passage in self.passages(dataset) if _sets(passage, name)]
            yield from (self._at(passage, f"sets {name}") for passage in setting[-1:])

    def _at(self, passage: _Passage, effect: str) -> str:
        words, lines = step_in_words(passage.step.definition, self.text)
        place = self.text.place(passage.step.place)
        step = f"step {passage.number} (`{passage.step.name}`) of dataset {passage.dataset}"
        own = [line for line in lines if line.startswith(f"{effect.rpartition(' ')[2]} = ")]
        return f"{place}: {step} {effect}. {own[0] if own else words}"

    def passages(self, dataset: str) -> list[_Passage]:
        """Through every step that the dataset's rows have come by, derived once more."""
        derived = self.plan.derived.get(dataset)
        if derived and dataset not in self._passages:
            found = list(self.passages(derived.source))
            frame = self.session.dataset(derived.source)
            for index, step in enumerate(derived.steps):
                if step.name == "append":
                    found += self.passages(step.definition["dataset"])
                before, frame = self.own(frame), self.session.apply(dataset, index, frame)
                found.append(_Passage(dataset, index + 1, step, before, self.own(frame)))
            self._passages[dataset] = list({(p.dataset, p.number): p for p in found}.values())
        return self._passages.get(dataset, [])


def _sets(passage: _Passage, name: str) -> bool:
    before, after = passage.before, passage.after
    if name not in after or name not in before:
        return name in after
    return len(before) == len(after) and list(texts(before, name)) != list(texts(after, name))


def _values(rows: pd.DataFrame, name: str) -> str:
    return first_few(value or "missing" for value in dict.fromkeys(texts(rows, name)))


def _share(part: int, whole: int) -> str:
    if part < whole:
        return f"{part:,} of their {whole:,} records"
    return "their one record" if whole == 1 else f"all {whole:,} records that are left"
