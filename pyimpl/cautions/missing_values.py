"""Rows on which a condition fails only because a value is missing."""

from __future__ import annotations

from typing import Collection, Iterator, NamedTuple

import numpy as np
import pandas as pd

from pyimpl.expressions.evaluation import columns_in, mask, vector
from pyimpl.options import Tree

# `==` and `in` are left out: nobody expects `FLAG == "Y"` to hold where the flag is missing.
UNEQUAL = ("!=", "not_in")
INEQUALITIES = (*UNEQUAL, "<", "<=", ">", ">=")


class Undecided(NamedTuple):
    """The rows that would meet a condition if missing values passed, and the column to blame."""

    rows: np.ndarray
    column: str


def undecided(
    condition: Tree, frame: pd.DataFrame, operators: Collection[str], settled: Collection[str] = ()
) -> Undecided:
    """A column that the condition tests with `missing()`, or that is `settled`, is not counted."""
    settled = {*settled, *tested_for_missing(condition)}
    gaps: dict[str, np.ndarray] = {}

    def lenient(tree: Tree) -> Tree:
        if tree["op"] in ("and", "or"):
            return {**tree, "args": [lenient(each) for each in tree["args"]]}
        names = columns_in(tree) if tree["op"] in operators else []
        if settled.intersection(names):
            return tree
        for name in names:
            column = {"op": "column", "name": name}
            absent = vector(column, frame).missing
            if absent.any() and (absent := absent & _lacks_a_side(tree, frame)).any():
                gaps[name] = absent
        if not gaps.keys() & set(names):
            return tree
        sides = [{"op": "missing", "args": [side]} for side in tree["args"][:2]]
        return {"op": "or", "args": [tree, *sides]}

    passing = lenient(condition)
    if not gaps:
        return Undecided(np.zeros(len(frame), dtype=bool), "")
    rows = mask(passing, frame) & ~mask(condition, frame) & np.any(list(gaps.values()), axis=0)
    return Undecided(rows, max(gaps, key=lambda name: np.count_nonzero(gaps[name] & rows)))


def _lacks_a_side(comparison: Tree, frame: pd.DataFrame) -> np.ndarray:
    left, right = (vector(side, frame).missing for side in comparison["args"][:2])
    return left | right


def tested_for_missing(tree: Tree | None) -> Iterator[str]:
    """The columns whose missing values the expression deals with itself."""
    if tree is not None and tree["op"] == "missing":
        yield from columns_in(tree)
    elif tree is not None:
        for argument in tree.get("args", ()):
            yield from tested_for_missing(argument)
