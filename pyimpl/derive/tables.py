"""Steps that compute, choose and combine columns and rows."""

from __future__ import annotations

from typing import Mapping

import numpy as np
import pandas as pd

from pyimpl.derive.context import Context, Options
from pyimpl.expressions.evaluation import Tree, mask, vector
from pyimpl.frames.columns import Vector, numbers, only, stack, take_rows, with_columns
from pyimpl.frames.grouping import refuse_duplicates, shared_codes
from pyimpl.frames.numeric import in_interval


def with_computed(frame: pd.DataFrame, columns: Mapping[str, Tree]) -> pd.DataFrame:
    """Add the columns in order, so that a later one can use an earlier one."""
    for name, tree in columns.items():
        frame = with_columns(frame, {name: vector(tree, frame).stored()})
    return frame


def compute(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    return with_computed(frame, options["columns"])


def filter(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    return take_rows(frame, mask(options["where"], frame))


def keep(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    return only(frame, options["columns"])


def rename(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    """All at once, so that two columns can swap names."""
    renamed = {new: frame[old] for new, old in options["columns"].items()}
    return with_columns(frame.drop(columns=list(options["columns"].values())), renamed)


def append(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    return stack([frame, context.rows(options)])


def join(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    by = list(options["by"])
    other = context.rows(options)
    other = take_rows(other, only(other, by).notna().to_numpy(dtype=bool).all(axis=1))
    if not options["many"]:
        mend = f"Narrow `where` on {options['dataset']}, add to `by`, or set `many: true`."
        refuse_duplicates(other, by, mend)
    left, right = _matches(*shared_codes(frame, other, by), options["how"] == "left")
    sources = options["columns"]
    added = {new: Vector.of(other[old]).take(right).stored() for new, old in sources.items()}
    unchanged = np.array_equal(left, np.arange(len(frame)))
    return with_columns(frame if unchanged else take_rows(frame, left), added)


def _matches(
    left: np.ndarray, right: np.ndarray, keep_unmatched: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The positions of every pair with equal codes. A left row kept unmatched pairs with -1."""
    pairs = pd.merge(
        pd.DataFrame({"code": left, "left": np.arange(len(left))}),
        pd.DataFrame({"code": right, "right": np.arange(len(right))}),
        on="code",
        how="left" if keep_unmatched else "inner",
    )
    return pairs["left"].to_numpy(np.int64), pairs["right"].fillna(-1).to_numpy(np.int64)


def categorize(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    values = numbers(frame[options["variable"]])
    labels = np.full(len(frame), None, dtype=object)
    for label, interval in reversed(list(options["categories"].items())):
        labels[in_interval(values, interval)] = label
    return with_columns(frame, {options["into"]: labels})
