"""Computes a study's datasets and outputs, each once."""

from __future__ import annotations

import importlib
from dataclasses import dataclass, replace
from typing import Any, Callable, Mapping, TypeVar

import numpy as np
import pandas as pd

from pyimpl.derive import Context, apply_step
from pyimpl.engine.program import run_program
from pyimpl.errors import Refusal
from pyimpl.frames.columns import stack, take_rows, with_columns
from pyimpl.frames.grouping import describe_rows
from pyimpl.outputs.selection import ReadDataset, Selection, select
from pyimpl.outputs.tables import ARM, TOTAL, Table

# Zero events among the population's subjects is a result.
_RUN_WITHOUT_ROWS = {"incidence", "criteria", "proportion"}

Result = TypeVar("Result")


@dataclass(frozen=True)
class Computed:
    tables: list[Table]
    warnings: list[str]


class Session:
    """One study, as docs/architecture.md describes it. `read_input` gives an input dataset."""

    def __init__(self, study: Mapping[str, Any], read_input: ReadDataset) -> None:
        self._study = study
        self._read_input = read_input
        self._datasets: dict[str, pd.DataFrame | Refusal] = {}
        self._outputs: dict[str, Computed | Refusal] = {}

    def compute(self, output_id: str) -> Computed:
        """An output of the study. Raises `Refusal` if its data cannot be analysed."""
        output = self._study["outputs"][output_id]
        return _once(self._outputs, output_id, lambda: self.compute_definition(output))

    def compute_definition(self, output: Mapping[str, Any]) -> Computed:
        """An output that need not be in the study."""
        warnings: list[str] = []
        output = self._with_all_columns(output)
        data = replace(self.select(output), warn=warnings.append)
        tables = _run(output, data)
        if output["dataset"] is not None:
            tables += _selection_tables(data)
        return Computed(tables, list(dict.fromkeys(warnings)))

    def select(self, output: Mapping[str, Any]) -> Selection:
        """The rows and subjects that the output's method, or program, is given."""
        data = select(self._with_all_columns(output), self._study["subject"], self.dataset)
        return replace(data, output=lambda output_id: self.compute(output_id).tables)

    def _with_all_columns(self, output: Mapping[str, Any]) -> Mapping[str, Any]:
        """A program, and `dataset` without `columns`, take every column of their dataset."""
        whole = output["method"] == "dataset" and output["options"]["columns"] is None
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

    def _build(self, name: str, steps: int | None) -> pd.DataFrame:
        definition = self._study["datasets"].get(name)
        if definition is None:
            return self._read_input(name)
        frame = self.dataset(definition["from"])
        context = Context(self._study["subject"], self.dataset)
        for number, step in enumerate(definition["steps"][:steps], start=1):
            try:
                frame = apply_step(frame, step, context)
            except Refusal as refusal:
                place = f"dataset {name}, step {number} ({step['step']})"
                raise Refusal(refusal.code, f"{place}: {refusal.message}") from None
        return frame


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


def _run(output: Mapping[str, Any], data: Selection) -> list[Table]:
    if output["dataset"] is not None and data.rows.empty:
        if output["method"] not in _RUN_WITHOUT_ROWS:
            return []
    program = _program(output)
    if program:
        return [run_program(program, data.rows)]
    method = importlib.import_module(f"pyimpl.outputs.{output['method']}")
    if not data.by or getattr(method, "GROUPED", False):
        return list(method.run(data, output["options"]))
    return _run_by_group(lambda group: method.run(group, output["options"]), data)


def _run_by_group(run: Callable[[Selection], list[Table]], data: Selection) -> list[Table]:
    parts: dict[str, list[Table]] = {}
    for keys, group in data.split():
        for table in _run_in_group(run, group, describe_rows(keys)[0], data.warn):
            labels = take_rows(keys, np.zeros(len(table.frame), dtype=int))
            frame = with_columns(labels, dict(table.frame.reset_index(drop=True).items()))
            parts.setdefault(table.name, []).append(replace(table, frame=frame))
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
    warn: Callable[[str], None],
) -> list[Table]:
    try:
        return run(replace(group, warn=lambda text: warn(f"{label}: {text}")))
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
