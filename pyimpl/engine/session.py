"""Computes a study's datasets and outputs, each once."""

from __future__ import annotations

import importlib
from dataclasses import dataclass, replace
from typing import Any, Callable, Mapping, TypeVar

import numpy as np
import pandas as pd

from pyimpl.derive import Context, apply_step
from pyimpl.engine.program import run_program
from pyimpl.engine.selection_cautions import review_selection
from pyimpl.errors import Caution, Refusal, first_few
from pyimpl.frames.columns import as_text, stack, take_rows, with_columns
from pyimpl.frames.grouping import describe_rows
from pyimpl.outputs.population import ReadDataset, find_candidates
from pyimpl.outputs.selection import Selection, select
from pyimpl.outputs.tables import ARM, TOTAL, Needed, Table, Tally

Result = TypeVar("Result")


@dataclass(frozen=True)
class Computed:
    """An output's tables. Its cautions include those of the datasets and outputs under it."""

    tables: list[Table]
    warnings: list[str]
    cautions: list[Caution]


class Session:
    """One study, as docs/engines.md describes it. `read_input` gives an input dataset."""

    def __init__(self, study: Mapping[str, Any], read_input: ReadDataset) -> None:
        self._study = study
        self._read_input = read_input
        self._datasets: dict[str, pd.DataFrame | Refusal] = {}
        self._outputs: dict[str, Computed | Refusal] = {}
        self._step_cautions: dict[tuple[str, int], list[Caution]] = {}
        self._subjects: dict[str, list[str]] = {}
        populations = [output["population"] for output in study["outputs"].values()]
        self._population_datasets = {each["dataset"] for each in populations if each}

    def compute(self, output_id: str) -> Computed:
        """An output of the study. Raises `Refusal` if its data cannot be analysed."""
        output = self._study["outputs"][output_id]
        return _once(self._outputs, output_id, lambda: self.compute_definition(output))

    def compute_definition(
        self, output: Mapping[str, Any], note: Callable[[Tally | Needed], None] = lambda noted: None
    ) -> Computed:
        """An output that need not be in the study. `note` is told what each cell counts."""
        warnings: list[str] = []
        cautions: list[Caution] = []
        output = self._with_all_columns(output)
        data = replace(self.select(output, cautions), warn=warnings.append, note=note)
        tables = _run(output, data)
        if output["dataset"] is not None:
            tables += _selection_tables(data)
        return Computed(tables, list(dict.fromkeys(warnings)), list(dict.fromkeys(cautions)))

    def select(self, output: Mapping[str, Any], cautions: list[Caution] | None = None) -> Selection:
        """The rows and subjects that the output's method, or program, is given.

        `cautions` gains those of the selection, and later those that the method raises.
        """
        found = [] if cautions is None else cautions

        def tables_of(output_id: str) -> list[Table]:
            computed = self.compute(output_id)
            found.extend(computed.cautions)
            return computed.tables

        def caution(code: str, message: str) -> None:
            found.append(Caution(code, message))

        output = self._with_all_columns(output)
        subject, read, candidates = self._study["subject"], self._reader(found), None
        if output["dataset"] is not None:
            candidates = find_candidates(output, subject, read, _counts_population(output))
        data = select(output, subject, candidates)
        data = replace(data, dataset=read, output=tables_of, caution=caution)
        population = output["population"] or {}
        # The review is also what refuses unknown subjects, for a plan that asks for that.
        if candidates and (cautions is not None or population.get("unknown_subjects") == "refuse"):
            known = self._known_subjects(population["dataset"]) if population else None
            review_selection(output, candidates, data, known)
        return data

    def _known_subjects(self, name: str) -> list[str] | None:
        """Every subject of a population's dataset, and of those that it was filtered from."""
        if name not in self._population_datasets:
            return None
        if name not in self._subjects:
            subject, found = self._study["subject"], set()
            source: str | None = name
            while source is not None and subject in self.dataset(source):
                found.update(as_text(self.dataset(source)[subject]).dropna())
                source = self._study["datasets"].get(source, {}).get("from")
            self._subjects[name] = sorted(found)
        return self._subjects[name]

    def _with_all_columns(self, output: Mapping[str, Any]) -> Mapping[str, Any]:
        """A program, and a method whose `columns` are left out, take every column."""
        whole = output["options"].get("columns", ()) is None
        if output["dataset"] is None or not (whole or _program(output)):
            return output
        own = list(self.dataset(output["dataset"]).columns)
        options = {**output["options"], "columns": own} if whole else output["options"]
        return {**output, "columns": [*own, *output["columns"]], "options": options}

    def dataset(self, name: str, steps: int | None = None) -> pd.DataFrame:
        """An input or derived dataset, or the latter after only its first `steps` steps."""
        if steps is not None:
            return self._build(name, steps)
        return _once(self._datasets, name, lambda: self._build(name, None))

    def remember(self, name: str, frame: pd.DataFrame) -> None:
        """Keep a dataset that the caller has already derived with this engine's steps."""
        self._datasets[name] = frame

    def apply(self, name: str, index: int, frame: pd.DataFrame) -> pd.DataFrame:
        """The frame after step `index` (from 0) of a derived dataset. Its cautions are kept."""
        step = self._study["datasets"][name]["steps"][index]
        found: list[Caution] = []

        def caution(code: str, message: str) -> None:
            found.append(Caution(code, f"{_place(name, index, step)}: {message}", name))

        context = Context(
            self._study["subject"], self._reader(found), caution, self._known_subjects
        )
        result = apply_step(frame, step, context)
        self._step_cautions[name, index] = found
        return result

    def cautions_of(self, name: str) -> list[Caution]:
        """The cautions of a dataset that has been derived, and of all datasets under it."""
        definition = self._study["datasets"].get(name)
        if definition is None:
            return []
        found = self.cautions_of(definition["from"])
        for index in range(len(definition["steps"])):
            found += self._step_cautions.get((name, index), [])
        return list(dict.fromkeys(found))

    def _reader(self, cautions: list[Caution]) -> ReadDataset:
        """Whatever reads a dataset takes on its cautions."""

        def read(name: str) -> pd.DataFrame:
            frame = self.dataset(name)
            cautions.extend(self.cautions_of(name))
            return frame

        return read

    def _build(self, name: str, steps: int | None) -> pd.DataFrame:
        definition = self._study["datasets"].get(name)
        if definition is None:
            return self._read_input(name)
        frame = self.dataset(definition["from"])
        for index, step in enumerate(definition["steps"][:steps]):
            try:
                frame = self.apply(name, index, frame)
            except Refusal as refusal:
                message = f"{_place(name, index, step)}: {refusal.message}"
                raise Refusal(refusal.code, message) from None
        return frame


def _place(name: str, index: int, step: Mapping[str, Any]) -> str:
    return f"dataset {name}, step {index + 1} ({step['step']})"


def _once(memo: dict[str, Result | Refusal], key: str, work: Callable[[], Result]) -> Result:
    """A refusal is remembered too: hundreds of outputs may ask for one dataset."""
    if key not in memo:
        try:
            memo[key] = work()
        except Refusal as refusal:
            memo[key] = Refusal(refusal.code, refusal.message)
            raise
    result = memo[key]
    if isinstance(result, Refusal):
        raise Refusal(result.code, result.message)
    return result


def _program(output: Mapping[str, Any]) -> Mapping[str, Any] | None:
    return (output.get("program") or {}).get("python")


def _method(output: Mapping[str, Any]) -> Any:
    """The method's module, or None for a method that only the user's programs compute."""
    name = output["method"]
    return None if name == "program" else importlib.import_module(f"pyimpl.outputs.{name}")


def _counts_population(output: Mapping[str, Any]) -> bool:
    method = _method(output) if output["population"] else None
    return hasattr(method, "counts_population") and method.counts_population(output["options"])


def _run(output: Mapping[str, Any], data: Selection) -> list[Table]:
    program, method = _program(output), _method(output)
    if output["dataset"] is not None and data.rows.empty:
        if not getattr(method, "RUNS_WITHOUT_ROWS", False):
            return []
    if program:
        return [run_program(program, data.rows)]
    if not data.by or getattr(method, "GROUPED", False):
        return list(method.run(data, output["options"]))
    return _run_by_group(lambda group: method.run(group, output["options"]), data)


def _run_by_group(run: Callable[[Selection], list[Table]], data: Selection) -> list[Table]:
    parts: dict[str, list[Table]] = {}
    raised: dict[str, dict[str, str]] = {}
    for keys, group in data.split():
        for table in _run_in_group(run, group, describe_rows(keys)[0], raised):
            labels = take_rows(keys, np.zeros(len(table.frame), dtype=int))
            frame = with_columns(labels, dict(table.frame.reset_index(drop=True).items()))
            parts.setdefault(table.name, []).append(replace(table, frame=frame))
    for code, messages in raised.items():
        (first, message), *others = messages.items()
        also = f" This also applies to {first_few(label for label, _ in others)}." if others else ""
        data.caution(code, f"{first}: {message}{also}")
    return [
        Table(
            name,
            list(dict.fromkeys([*data.by, *(key for table in tables for key in table.keys)])),
            stack([table.frame for table in tables]),
        )
        for name, tables in parts.items()
    ]


def _run_in_group(
    run: Callable[[Selection], list[Table]],
    group: Selection,
    label: str,
    raised: dict[str, dict[str, str]],
) -> list[Table]:
    """`raised` gains the group's cautions by code and label, so that each code is shown once."""

    def caution(code: str, message: str) -> None:
        raised.setdefault(code, {}).setdefault(label, message)

    try:
        return run(
            replace(group, warn=lambda text: group.warn(f"{label}: {text}"), caution=caution)
        )
    except Refusal as refusal:
        raise Refusal(refusal.code, f"{label}: {refusal.message}") from None


def _selection_tables(data: Selection) -> list[Table]:
    """How much was selected, so that a difference can be traced to the selection."""
    counts = {"rows_selected": len(data.rows)}
    if data.subject in data.rows:
        counts["subjects_selected"] = data.rows[data.subject].nunique()
    tables = [Table("selection", [], pd.DataFrame([counts], dtype=float))]
    if data.has_population and data.treatment and data.subjects is not None:
        arms = data.subjects[data.treatment.variable]
        sizes = [(arms == level).sum() for level in data.treatment.levels]
        sizes.append(data.subjects[data.subject].nunique())
        frame = pd.DataFrame(
            {ARM: [*data.treatment.levels, TOTAL], "population_size": np.array(sizes, dtype=float)}
        )
        tables.append(Table("population", [ARM], frame))
    return tables
