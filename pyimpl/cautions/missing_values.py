"""Rows on which a condition fails only because a value is missing."""

from __future__ import annotations

import re
from typing import Collection, Iterator, NamedTuple

import numpy as np
import pandas as pd

from pyimpl.expressions.evaluation import columns_in, mask, vector
from pyimpl.options import Tree

# `==` and `in` are left out: nobody expects `FLAG == "Y"` to hold where the flag is missing.
UNEQUAL = ("!=", "not_in")
INEQUALITIES = (*UNEQUAL, "<", "<=", ">", ">=")
# A record without a visit, time point or study day is meant to fail a test of it.
_SCHEDULE = re.compile(r"(VISIT|TPT|PERIOD)(N|NUM)$|^(A|..)DY$", re.IGNORECASE)


class Undecided(NamedTuple):
    """The rows that would meet a condition if missing values passed, and the column to blame."""

    rows: np.ndarray
    column: str


def undecided(
    condition: Tree, frame: pd.DataFrame, operators: Collection[str], settled: Collection[str] = ()
) -> Undecided:
    """A column that the condition tests with `missing()`, or that is `settled`, is not counted."""
    handled = {*settled, *tested_for_missing(condition)}
    gaps: dict[str, np.ndarray] = {}

    def lenient(tree: Tree) -> Tree:
        if tree["op"] in ("and", "or"):
            return {**tree, "args": [lenient(each) for each in tree["args"]]}
        tests = []
        for side in _suspects(tree) if tree["op"] in operators else ():
            names = columns_in(side)
            if handled.isdisjoint(names) and (absent := vector(side, frame).missing).any():
                gaps[names[0]] = absent
                tests.append({"op": "missing", "args": [side]})
        return {"op": "or", "args": [tree, *tests]} if tests else tree

    passing = lenient(condition)
    if not gaps:
        return Undecided(np.zeros(len(frame), dtype=bool), "")
    rows = mask(passing, frame) & ~mask(condition, frame)
    return Undecided(rows, max(gaps, key=lambda name: np.count_nonzero(gaps[name] & rows)))


def _suspects(comparison: Tree) -> list[Tree]:
    """The sides of a comparison whose missing values the plan's author may have overlooked."""
    sides = [side for side in comparison["args"][:2] if columns_in(side)]
    if comparison["op"] in UNEQUAL:
        return sides
    # The second of two columns is a limit, such as a last dose, that often rightly has no value.
    return [s for s in sides[:1] if s["op"] == "column" and not _SCHEDULE.search(s["name"])]


def tested_for_missing(tree: Tree | None) -> Iterator[str]:
    """The columns whose missing values the expression deals with itself."""
    if tree is not None and tree["op"] == "missing":
        yield from columns_in(tree)
    elif tree is not None:
        for argument in tree.get("args", ()):
            yield from tested_for_missing(argument)
