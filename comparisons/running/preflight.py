"""Checks a plan against its data before any analysis, and reports every fault at once."""

from __future__ import annotations

import re
import time
from typing import Callable, Iterable, Iterator

import pandas as pd

from comparisons.common.errors import InputError, suggestion
from comparisons.data import kind_of
from comparisons.methods import METHODS
from comparisons.plan.model import Output, Plan, Step
from comparisons.running.inputs import Inputs
from comparisons.running.row_counts import Size, size_of
from comparisons.syntax import expression_types as types
from comparisons.syntax.expressions import ExpressionError, Tree, columns_of, unparse
from comparisons.syntax.nodes import Fault, Place
from comparisons.syntax.options import Use
from pyimpl.engine.session import Session
from pyimpl.errors import Refusal, first_few

MAX_VISITS = 40
_GROUPING = ("window", "pick", "baseline", "previous", "locf", "hys_law", "analysis_set")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class Columns:
    """The columns on offer, from one or more frames, the first of which wins.

    `unread` gives the files' other columns, among which a misspelt name may be meant.
    """

    def __init__(
        self, where: str, frames: list[pd.DataFrame], unread: Callable[[], list[str]]
    ) -> None:
        self.unread = unread
        self.where = where
        self.frames = frames
        self.types: dict[str, str] = {}

    def column(self, name: str) -> pd.Series | None:
        return next((frame[name] for frame in self.frames if name in frame.columns), None)

    def faults(self, use: Use) -> Iterator[Fault]:
        names = list(dict.fromkeys(columns_of(use.tree)))
        unknown = [name for name in names if not self._learn(name)]
        for name in unknown:
            offered = [*self.types, *(c for frame in self.frames for c in frame), *self.unread()]
            yield Fault(
                use.place, f"{self.where} has no column `{name}`. {suggestion(name, offered)}"
            )
        found = types.ANY
        try:
            if not unknown:
                found = types.type_of(use.tree, self.types)
                types.require(use.tree, found, use.types or (found,))
        except ExpressionError as error:
            yield Fault(use.place, f"{error}{self._stray_text(getattr(error, 'operands', []))}")
        if use.defines:
            self.types[use.defines] = types.TEXT if found == types.CONDITION else found

    def _learn(self, name: str) -> bool:
        column = None if name in self.types else self.column(name)
        if column is not None:
            empty = pd.isna(column.iloc[0]) and column.isna().all() if len(column) else True
            self.types[name] = types.ANY if empty else kind_of(column)
        return name in self.types

    def _stray_text(self, operands: list[Tree]) -> str:
        """The values that keep a column of numbers from being read as one."""
        for name in [tree["name"] for tree in operands if tree["op"] == "column"]:
            column = self.column(name)
            values = column.dropna().unique() if column is not None else ()
            stray = [v for v in values if isinstance(v, str) and not _NUMBER.fullmatch(v)]
            if column is not None and 0 < len(stray) < len(values):
                row = int(column.isin(stray).to_numpy().argmax()) + 1
                shown = first_few(f"`{value}`" for value in stray)
                return f" In {self.where}, {name} holds {shown}, first in data row {row}."
        return ""


class Preflight:
    """Derives with the Python engine, since a step's columns exist only after those before it."""

    def __init__(self, plan: Plan, inputs: Inputs, session: Session) -> None:
        self.plan = plan
        self.inputs = inputs
        self.session = session
        self.messages: dict[tuple[Place, str], str] = {}
        self.unusable: set[str] = set()
        self.deriving_seconds = 0.0
        self.step_sizes: dict[str, list[Size]] = {}

    def check(self, outputs: list[Output]) -> list[str]:
        """The readers' notes. Raises `InputError` if anything is wrong."""
        notes = []
        for name in self.plan.datasets_behind(outputs):
            if name in self.plan.inputs:
                notes += self.read(name)
            elif self.unusable.intersection(self.plan.derived[name].needs) or not self.derive(name):
                self.unusable.add(name)
        for output in self.plan.with_sources(outputs):
            if output.definition["dataset"] and not self.unusable.intersection(output.datasets):
                self.report(f"output {output.id}", self.output_faults(output))
        if self.messages:
            raise InputError(*self.messages.values())
        return notes

    def report(self, label: str, faults: Iterable[Fault]) -> bool:
        """Whether there were any. A fault that `for_each` repeats is shown once."""
        found = list(faults)
        for fault in found:
            text = f"{fault.place}: {label}: {fault.message}"
            self.messages.setdefault((fault.place, fault.message), text)
        return bool(found)

    def read(self, name: str) -> list[str]:
        try:
            return self.inputs.dataset(name).notes
        except InputError as error:
            self.unusable.add(name)
            self.messages.update({(self.plan.inputs[name].place, f): f for f in error.faults})
            return []

    def derive(self, name: str) -> bool:
        derived = self.plan.derived[name]
        frame = self.session.dataset(derived.source)
        sizes = self.step_sizes[name] = [size_of(frame, self.plan.subject)]
        for index, step in enumerate(derived.steps):
            if self.report(f"dataset {name}", self.step_faults(step, frame, derived.source)):
                return False
            try:
                start = time.perf_counter()
                frame = self.session.apply(name, index, frame)
                self.deriving_seconds += time.perf_counter() - start
            except Refusal as refusal:
                self.report(f"dataset {name}", [Fault(step.place, f"`{step.name}`: {refusal}")])
                return False
            except Exception:  # The engine's own fault, which the run reports with each output.
                return False
            sizes.append(size_of(frame, self.plan.subject))
        self.session.remember(name, frame)
        return True

    def columns_of(self, *names: str) -> Columns:
        frames = [self.session.dataset(name) for name in names]
        unread = self.inputs.unread_columns
        return Columns(names[0], frames, lambda: [c for name in names for c in unread(name)])

    def use_faults(self, uses: Iterable[Use], at_hand: Columns) -> Iterator[Fault]:
        for use in uses:
            there = use.dataset and self.columns_of(use.dataset)
            yield from (there or at_hand).faults(use)

    def subject_use(self, place: Place, dataset: str | None = None) -> Use:
        return Use(place, {"op": "column", "name": self.plan.subject}, dataset=dataset)

    def step_faults(self, step: Step, frame: pd.DataFrame, source: str) -> Iterator[Fault]:
        options, uses = step.definition, list(step.uses)
        if step.name in (*_GROUPING, "pool_sites", "nca"):
            others = [*options.get("requires", ()), *options.get("excludes", ())]
            uses += [
                self.subject_use(step.place, d) for d in (None, *(o["dataset"] for o in others))
            ]
        at_hand = Columns("at this step it", [frame], lambda: self.inputs.unread_columns(source))
        yield from self.use_faults(uses, at_hand)
        if step.name in ("join", "append"):
            other = self.session.dataset(options["dataset"])
            names = options["by"] if step.name == "join" else frame.columns
            yield from _clashes(step.place, [(n, f) for n in names for f in (frame, other)])
        if step.name == "pivot_longer":
            yield from _clashes(step.place, [(n, frame) for n in options["columns"]], together=True)

    def output_faults(self, output: Output) -> Iterator[Fault]:
        definition = output.definition
        name, population, arms = (definition[key] for key in ("dataset", "population", "treatment"))
        at_hand = self.columns_of(name, *([population["dataset"]] if population else []))
        frames, uses = at_hand.frames, list(output.uses)
        if population:
            uses.append(self.subject_use(output.place, population["dataset"]))
        if population or "subject" in METHODS[output.method].needs:
            uses.append(self.subject_use(output.place, name))
        if arms and population and arms["population_variable"] in frames[1].columns:
            at_hand.types[arms["variable"]] = types.TEXT
        if arms:
            uses.append(Use(output.place, {"op": "column", "name": arms["variable"]}))
        faults = list(self.use_faults(uses, at_hand))
        if not faults and population:
            faults += _clashes(output.place, [(self.plan.subject, frame) for frame in frames])
        yield from faults or self.selection_faults(output, frames[0])

    def selection_faults(self, output: Output, frame: pd.DataFrame) -> Iterator[Fault]:
        try:
            rows = self.session.select(output.definition).rows
        except Refusal as refusal:
            hint = "".join(_unseen_constants(output.definition["where"], frame))
            yield Fault(output.place, f"{refusal}{hint if refusal.code == 'no-rows' else ''}")
            return
        except Exception:  # As in `derive`.
            return
        visit = output.options.get("visit")
        if not visit:
            return
        column = rows[visit["variable"]]
        if not (visit["order_by"] or visit["levels"]) and kind_of(column) != types.NUMBER:
            message = "`visit` needs `order_by` or `levels`, since visits are never sorted as text."
            yield Fault(output.place, message)
        if max(column.nunique(), len(visit["levels"] or ())) > MAX_VISITS:
            yield Fault(output.place, f"over {MAX_VISITS} visits. Is `visit` the right column?")


def _clashes(
    place: Place, columns: list[tuple[str, pd.DataFrame]], together: bool = False
) -> Iterator[Fault]:
    """Columns that will be matched or stacked must be of one type."""
    kinds: dict[str, set[str]] = {}
    for name, frame in [(name, frame) for name, frame in columns if name in frame.columns]:
        kinds.setdefault("`columns`" if together else f"`{name}`", set()).add(kind_of(frame[name]))
    for label in [label for label, found in kinds.items() if len(found) > 1]:
        found = {
            kind_of(frame[name])
            for name, frame in columns
            if (together or label == f"`{name}`") and name in frame and frame[name].notna().any()
        }
        if len(types.unified(found)) > 1:
            yield Fault(
                place,
                f"{label} is {' here and '.join(sorted(found))} there. Give both one type, with "
                "`types` when reading or with `compute`.",
            )


def _unseen_constants(tree: Tree | None, frame: pd.DataFrame) -> Iterator[str]:
    """The likely reason that a filter selects nothing: a text that its column never holds."""
    arguments = tree.get("args", []) if tree else []
    if tree and tree["op"] in ("==", "in") and arguments[0].get("name") in frame.columns:
        seen = [v for v in frame[arguments[0]["name"]].dropna().unique() if isinstance(v, str)]
        for constant in arguments[1:] if seen else ():
            if isinstance(constant.get("value"), str) and constant["value"] not in seen:
                hint = suggestion(constant["value"], sorted(seen))
                yield f" {arguments[0]['name']} is never {unparse(constant)}. {hint}"
    for argument in arguments:
        yield from _unseen_constants(argument, frame)
