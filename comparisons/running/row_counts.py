"""The rows and subjects that enter and leave each step and condition, for a plan's review."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, Iterable, Iterator, Mapping, Optional, TypedDict

from comparisons.syntax.expressions import Tree

if TYPE_CHECKING:
    import pandas as pd

    from comparisons.running.python_side import PythonSide

Size = list[Optional[int]]  # The rows, and the subjects if there is a subject column.


class RowCounts(TypedDict):
    """Each list has the size at the start, and then after each stage. It is plain JSON.

    The stages of a dataset are its steps, and those of an output's population its conditions.
    Those of an output's rows are the population, if it has one, and then its conditions.
    """

    datasets: dict[str, list[Size]]
    populations: dict[str, list[Size]]
    outputs: dict[str, list[Size]]


def no_counts() -> RowCounts:
    return RowCounts(datasets={}, populations={}, outputs={})


def conditions_of(tree: Tree | None) -> Iterator[Tree]:
    """The conditions that `and` joins, in the plan's order."""
    if tree and tree["op"] == "and":
        for part in tree["args"]:
            yield from conditions_of(part)
    elif tree:
        yield tree


def size_of(frame: pd.DataFrame, subject: str) -> Size:
    return [len(frame), int(frame[subject].nunique()) if subject in frame else None]


def count_rows(side: PythonSide, output_ids: list[str]) -> RowCounts:
    """The counts behind outputs that have passed `side.check`.

    What the engine cannot derive has no counts, and the run reports why with each output.
    """
    plan = side.plan
    outputs = plan.with_sources(plan.outputs[name] for name in output_ids)
    counts = no_counts()
    for name in plan.datasets_behind(outputs):
        if name in plan.inputs:
            counts["datasets"][name] = [size_of(side.session.dataset(name), plan.subject)]
        else:
            counts["datasets"][name] = side.step_sizes.get(name, [])
    known: dict[str, tuple[list[Size], list[Size]]] = {}
    for output in [output for output in outputs if output.definition["dataset"]]:
        parts = ("dataset", "population", "treatment", "where")
        key = json.dumps([output.definition[part] for part in parts])
        if key not in known:
            try:
                known[key] = _of_selection(side, output.definition)
            except Exception:
                continue
        counts["populations"][output.id], counts["outputs"][output.id] = known[key]
    return counts


def _of_selection(side: PythonSide, output: Mapping[str, Any]) -> tuple[list[Size], list[Size]]:
    from pyimpl.expressions.evaluation import mask
    from pyimpl.outputs.population import find_candidates

    subject, population = side.plan.subject, output["population"]
    found = find_candidates(
        {**output, "by": [], "columns": []}, subject, side.session.dataset, False
    )
    stages = [found.in_population] if population else []
    stages += [mask(condition, found.rows) for condition in conditions_of(output["where"])]
    of_population = []
    if population:
        listed = side.session.dataset(population["dataset"])
        met = [mask(condition, listed) for condition in conditions_of(population["where"])]
        of_population = _narrowed(listed, met, subject)
    return of_population, _narrowed(found.rows, stages, subject)


def _narrowed(frame: pd.DataFrame, stages: Iterable[Any], subject: str) -> list[Size]:
    import numpy as np

    codes = frame[subject].factorize()[0] if subject in frame else None
    left, sizes = np.ones(len(frame), dtype=bool), []
    for stage in (True, *stages):
        left = left & stage
        subjects = None if codes is None else np.count_nonzero(np.bincount(codes[left] + 1)[1:])
        sizes.append([int(left.sum()), None if subjects is None else int(subjects)])
    return sizes
