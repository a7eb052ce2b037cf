"""Steps that compute, choose and combine columns and rows."""

from __future__ import annotations

from typing import Literal, Mapping, TypedDict

import numpy as np
import pandas as pd

from pyimpl.cautions.expressions import Review
from pyimpl.cautions.keys import name_subjects, nearly_matching, unknown_subjects
from pyimpl.derive.context import Context
from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import mask, vector
from pyimpl.frames.columns import Vector, numbers, only, stack, take_rows, with_columns
from pyimpl.frames.grouping import describe_rows, refuse_duplicates, shared_codes
from pyimpl.frames.numeric import in_interval
from pyimpl.options import Interval, OtherRows, Tree, Unmatched


def with_computed(
    frame: pd.DataFrame, columns: Mapping[str, Tree], context: Context
) -> pd.DataFrame:
    """Add the columns in order, so that a later one can use an earlier one."""
    for name, tree in columns.items():
        values = vector(tree, frame)
        Review(frame, context.subject, context.caution).expression(tree)
        frame = with_columns(frame, {name: values.stored()})
    return frame


class ComputeOptions(TypedDict):
    columns: dict[str, Tree]


def compute(frame: pd.DataFrame, options: ComputeOptions, context: Context) -> pd.DataFrame:
    return with_computed(frame, options["columns"], context)


class FilterOptions(TypedDict):
    where: Tree


def filter(frame: pd.DataFrame, options: FilterOptions, context: Context) -> pd.DataFrame:
    return take_rows(frame, mask(options["where"], frame))


class KeepOptions(TypedDict):
    columns: list[str]


def keep(frame: pd.DataFrame, options: KeepOptions, context: Context) -> pd.DataFrame:
    return only(frame, options["columns"])


class RenameOptions(TypedDict):
    columns: dict[str, str]


def rename(frame: pd.DataFrame, options: RenameOptions, context: Context) -> pd.DataFrame:
    """All at once, so that two columns can swap names."""
    renamed = {new: frame[old] for new, old in options["columns"].items()}
    return with_columns(frame.drop(columns=list(options["columns"].values())), renamed)


def append(frame: pd.DataFrame, options: OtherRows, context: Context) -> pd.DataFrame:
    return stack([frame, context.rows(options)])


class JoinOptions(OtherRows):
    columns: dict[str, str]
    by: list[str]
    how: Literal["left", "inner"]
    many: bool
    unmatched: Unmatched


def join(frame: pd.DataFrame, options: JoinOptions, context: Context) -> pd.DataFrame:
    by = list(options["by"])
    other = context.rows(options)
    other = take_rows(other, only(other, by).notna().to_numpy(dtype=bool).all(axis=1))
    if not options["many"]:
        advice = f"Narrow `where` on {options['dataset']}, add to `by`, or set `many: true`."
        refuse_duplicates(other, by, advice)
    ours, theirs = shared_codes(frame, other, by)
    _check_unmatched(frame, other, ~np.isin(ours, theirs), options, context)
    left, right = _matches(ours, theirs, options["how"] == "left")
    sources = options["columns"]
    added = {new: Vector.of(other[old]).take(right).stored() for new, old in sources.items()}
    unchanged = np.array_equal(left, np.arange(len(frame)))
    return with_columns(frame if unchanged else take_rows(frame, left), added)


def _check_unmatched(
    frame: pd.DataFrame,
    other: pd.DataFrame,
    unmatched: np.ndarray,
    options: JoinOptions,
    context: Context,
) -> None:
    """Many rows rightly match nothing, so only the signs of a faulty key raise a caution."""
    by, name = options["by"], options["dataset"]
    if options["unmatched"] == "allow" or not unmatched.any():
        return
    keys = take_rows(only(frame, by), unmatched)
    if options["unmatched"] == "refuse":
        raise Refusal(
            "unmatched",
            f"{name} has no row for {first_few(describe_rows(keys))}. Correct the data, or set "
            "`unmatched: allow`.",
        )
    advice = "Correct the keys, or add `unmatched: allow`."
    known = context.known_subjects(name) if context.subject in by else None
    if known is not None and _lists_everyone(frame[context.subject], known):
        known = None
    if known is not None and (unknown := unknown_subjects(keys[context.subject], known)).any():
        subjects = name_subjects(keys[context.subject][unknown])
        context.caution("subject-not-in-population", f"{name} has no {subjects}. {advice}")
    elif near := by and nearly_matching(keys, other, by):
        message = f"{name} matches {first_few(near)} only apart from case or punctuation."
        context.caution("unmatched", f"{message} {advice}")
    elif unmatched.all() and len(other):
        examples = [first_few(describe_rows(only(each, by)), 1) for each in (keys, other)]
        message = f"No row matches: the keys are {examples[0]} here, and {examples[1]} in {name}."
        context.caution("unmatched", f"{message} {advice}")


def _lists_everyone(subjects: pd.Series, known: list[str]) -> bool:
    """A list of all screened subjects rightly has more of them than the population's dataset."""
    return subjects.is_unique and np.count_nonzero(~unknown_subjects(subjects, known)) == len(known)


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


class CategorizeOptions(TypedDict):
    variable: str
    into: str
    categories: dict[str, Interval]
    unmatched: Unmatched


def categorize(frame: pd.DataFrame, options: CategorizeOptions, context: Context) -> pd.DataFrame:
    values = numbers(frame[options["variable"]])
    labels = np.full(len(frame), None, dtype=object)
    for label, interval in reversed(list(options["categories"].items())):
        labels[in_interval(values, interval)] = label
    outside = pd.isna(labels) & ~np.isnan(values)
    if outside.any() and options["unmatched"] != "allow":
        finding = (
            f"No category holds {options['variable']} = "
            f"{first_few(f'{value:g}' for value in np.unique(values[outside]))}, in "
            f"{context.records(frame, outside)}. Widen the intervals, or set `unmatched: allow` to "
            "leave the category missing."
        )
        if options["unmatched"] == "refuse":
            raise Refusal("unmatched", finding)
        context.caution("unmatched", finding)
    return with_columns(frame, {options["into"]: labels})
