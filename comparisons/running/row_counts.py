"""The rows and subjects that enter and leave each step and condition, for a plan's review."""

from __future__ import annotations

import contextlib
import json
from functools import partial
from typing import TYPE_CHECKING, Any, Callable, Iterable, Iterator, Mapping, Optional, TypedDict

from comparisons.syntax.expressions import Tree, columns_of

if TYPE_CHECKING:
    import pandas as pd

    from comparisons.running.python_side import PythonSide
    from pyimpl.outputs.population import Candidates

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
    selections = _Selections(side)
    for output in [output for output in outputs if output.definition["dataset"]]:
        with contextlib.suppress(Exception):
            counts["populations"][output.id] = selections.of_population(output.definition)
            counts["outputs"][output.id] = selections.of_rows(output.definition)
    return counts


class _Selections:
    """Hundreds of outputs share a few populations and conditions, so each is evaluated once."""

    def __init__(self, side: PythonSide) -> None:
        self.dataset, self.subject = side.session.dataset, side.plan.subject
        self._known: dict[str, Any] = {}

    def of_population(self, output: Mapping[str, Any]) -> list[Size]:
        if not (population := output["population"]):
            return []
        name = population["dataset"]
        return self._sizes(name, [self._meets(name, c) for c in conditions_of(population["where"])])

    def of_rows(self, output: Mapping[str, Any]) -> list[Size]:
        name, stages = output["dataset"], []
        whose = [name, output["population"], output["treatment"]]
        if output["population"]:
            stages.append(self._once(whose, lambda: self._candidates(output, None).in_population))
        for tree in conditions_of(output["where"]):
            if all(column in self.dataset(name) for column in columns_of(tree)):
                stages.append(self._meets(name, tree))
            else:
                stages.append(self._once([*whose, tree], partial(self._joined_meet, output, tree)))
        return self._sizes(name, stages)

    def _once(self, key: Any, work: Callable[[], Any]) -> Any:
        text = json.dumps(key)
        if text not in self._known:
            self._known[text] = work()
        return self._known[text]

    def _meets(self, name: str, tree: Tree) -> Any:
        from pyimpl.expressions.evaluation import mask

        return self._once([name, tree], lambda: mask(tree, self.dataset(name)))

    def _joined_meet(self, output: Mapping[str, Any], tree: Tree) -> Any:
        """For a condition that takes a column from the population's dataset."""
        from pyimpl.expressions.evaluation import mask

        return mask(tree, self._candidates(output, tree).rows)

    def _candidates(self, output: Mapping[str, Any], where: Tree | None) -> Candidates:
        from pyimpl.outputs.population import find_candidates

        bare: dict[str, Any] = {**output, "by": [], "columns": [], "where": where}
        return find_candidates(bare, self.subject, self.dataset, False)

    def _sizes(self, name: str, stages: Iterable[Any]) -> list[Size]:
        import numpy as np

        frame, subject = self.dataset(name), self.subject
        codes = self._once(
            name, lambda: frame[subject].factorize()[0] if subject in frame else None
        )
        left, sizes = np.arange(len(frame)), []
        for stage in (None, *stages):
            left = left if stage is None else left[stage[left]]
            seen = None if codes is None else np.bincount(codes[left] + 1)[1:]
            sizes.append([len(left), None if seen is None else int(np.count_nonzero(seen))])
        return sizes
