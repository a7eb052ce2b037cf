"""Work that runs in the Python engine's worker, through its `apply` request."""

from __future__ import annotations

import copy
import functools
import importlib
import pickle
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Mapping, Sequence

import pandas as pd

from comparisons.common.results import SideResult, Value, key_text

if TYPE_CHECKING:
    from comparisons.running.python_side import PythonSide

Columns = dict[str, list[Value]]


@dataclass(frozen=True)
class Graft:
    """R's rows of a dataset after its first `steps` steps, for Python to go on from."""

    dataset: str
    steps: int
    file: Path


def grafted_dataset(
    side: PythonSide, grafts: tuple[Graft, ...], name: str, steps: int | None
) -> Columns:
    done = max((graft.steps for graft in grafts if graft.dataset == name), default=0)
    return _grafted(side, grafts).dataset(name, None if steps is None else steps - done)


def grafted_output(side: PythonSide, grafts: tuple[Graft, ...], output_id: str) -> SideResult:
    return _grafted(side, grafts).compute(output_id)


@functools.lru_cache(maxsize=4)
def _grafted(side: PythonSide, grafts: tuple[Graft, ...]) -> PythonSide:
    """The engine with each graft in place. What rests on none of them is not derived again."""
    from pyimpl.engine.session import Session

    if not grafts:
        return side
    latest = {graft.dataset: graft for graft in grafts}
    plan, study = side.plan, side.plan.engine_study()
    datasets = {
        name: definition
        for name, definition in study["datasets"].items()
        if not latest.keys().isdisjoint(plan.datasets_under([name]))
    }
    frames = {}
    for name, graft in latest.items():
        source = str(graft.file)
        frames[source] = _typed(graft, side.session.dataset(name, graft.steps))
        datasets[name] = {"from": source, "steps": datasets[name]["steps"][graft.steps :]}
    grafted = copy.copy(side)
    grafted.session = Session(
        {**study, "datasets": datasets},
        lambda name: frames[name] if name in frames else side.session.dataset(name),
    )
    return grafted


def _typed(graft: Graft, own: pd.DataFrame) -> pd.DataFrame:
    """Dates cross as text, and an empty column has no type, so Python's own rows settle those."""

    def column(name: str, values: list[Value]) -> pd.Series:
        kind = own[name].dtype.kind if name in own else "O"
        given = next((value for value in values if value is not None), None)
        if isinstance(given, float) or (given is None and kind == "f"):
            return pd.Series(values, dtype=float)
        texts = pd.Series(values, dtype=object)
        return pd.to_datetime(texts) if kind == "M" else texts

    columns = pickle.loads(graft.file.read_bytes())
    return pd.DataFrame({name: column(name, values) for name, values in columns.items()})


def likelihoods(
    side: PythonSide, output_id: str, group: Mapping[str, str], tables: Sequence[Mapping[str, Any]]
) -> list[float]:
    """-2 log-likelihood of the output's model, in one `by` group, at each table of estimates."""
    from comparisons.running.python_side import plain_columns

    output = side.plan.outputs[output_id]
    method = importlib.import_module(f"pyimpl.outputs.{output.method}")
    data = replace(side.session.select(output.definition), warn=lambda text: None)
    if group:
        data = next(
            own
            for keys, own in data.split()
            if {name: key_text(values[0]) for name, values in plain_columns(keys).items()} == group
        )
    return [method.likelihood_at(data, output.options, pd.DataFrame(table)) for table in tables]
