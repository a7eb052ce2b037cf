"""Evaluates a plan's parsed expressions on a frame. See docs/expressions.md."""

from __future__ import annotations

import numpy as np
import pandas as pd

from pyimpl.expressions.functions import FUNCTIONS, trimmed
from pyimpl.frames.columns import Vector
from pyimpl.options import Tree

_TAKE_TEXT_AS_TYPED = {"concat", "replace", "contains", "starts_with"}


def evaluate(tree: Tree, frame: pd.DataFrame) -> pd.Series:
    """The expression as a column of the frame would hold it: a condition gives Y or N."""
    return pd.Series(vector(tree, frame).stored(), index=frame.index)


def mask(tree: Tree | None, frame: pd.DataFrame) -> np.ndarray:
    """Which rows meet the condition. Without one, all do."""
    return np.ones(len(frame), dtype=bool) if tree is None else vector(tree, frame).to("condition")


def vector(tree: Tree, frame: pd.DataFrame) -> Vector:
    """The expression's value on each row."""
    value = _value(tree, frame)
    if len(value.data) == len(frame):
        return value
    return Vector(value.kind, np.repeat(value.data[:1], len(frame)))


def columns_in(tree: Tree | None) -> list[str]:
    """The columns that an expression reads."""
    if tree is None:
        return []
    if tree["op"] == "column":
        return [tree["name"]]
    return [name for argument in tree.get("args") or () for name in columns_in(argument)]


def _value(tree: Tree, frame: pd.DataFrame, as_typed: bool = False) -> Vector:
    op = tree["op"]
    # `number` and `text` name both a function and a kind of constant.
    if "args" in tree:
        arguments = (_value(each, frame, op in _TAKE_TEXT_AS_TYPED) for each in tree["args"])
        return FUNCTIONS[op](*arguments)
    if op == "column":
        return Vector.of(frame[tree["name"]])
    if op == "text":
        return Vector.filled("text", 1, tree["value"] if as_typed else trimmed(tree["value"]))
    return Vector.filled("number", 1, None if op == "null" else tree["value"])
