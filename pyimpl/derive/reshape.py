"""Steps that change what a row stands for."""

from __future__ import annotations

from typing import Callable, TypedDict

import numpy as np
import pandas as pd

from pyimpl.cautions.spelling import caution_of_near_misses, distinct_texts
from pyimpl.derive.context import Context
from pyimpl.expressions.evaluation import mask, vector
from pyimpl.frames.columns import Vector, chain, take_rows, with_columns
from pyimpl.frames.grouping import Groups, count_distinct, level_codes, ranks, refuse_duplicates
from pyimpl.frames.numeric import finite
from pyimpl.options import Tree
from pyimpl.stats.descriptive import Samples


class LongerOptions(TypedDict):
    columns: list[str]
    names_to: str
    values_to: str
    drop_missing: bool


def pivot_longer(frame: pd.DataFrame, options: LongerOptions, context: Context) -> pd.DataFrame:
    names = list(options["columns"])
    values = chain([Vector.of(frame[name]) for name in names])
    kept = np.flatnonzero(~values.missing | (not options["drop_missing"]))
    column, row = np.divmod(kept, max(len(frame), 1))
    added = {
        options["names_to"]: np.array(names, dtype=object)[column],
        options["values_to"]: values.take(kept).stored(),
    }
    return with_columns(take_rows(frame.drop(columns=names), row), added)


class WiderOptions(TypedDict):
    by: list[str]
    names_from: str
    values_from: str
    names: list[str]


def pivot_wider(frame: pd.DataFrame, options: WiderOptions, context: Context) -> pd.DataFrame:
    by, names = options["by"], options["names"]
    held = distinct_texts(Vector.of(frame[options["names_from"]]))
    caution_of_near_misses(options["names_from"], names, held, context.caution)
    column = level_codes(frame[options["names_from"]], names)
    rows, column = take_rows(frame, column >= 0), column[column >= 0]
    advice = "Filter to one row for each, or add the column that tells them apart to `by`."
    refuse_duplicates(rows, [*by, options["names_from"]], advice)
    groups = Groups.of(rows, by)
    source = np.full((len(names), len(groups)), -1)
    source[column, groups.codes] = np.arange(len(rows))
    values = Vector.of(rows[options["values_from"]])
    added = {name: values.take(positions).stored() for name, positions in zip(names, source)}
    return with_columns(groups.keys, added)


class AggregateCall(TypedDict):
    function: str
    argument: Tree | None


class AggregateOptions(TypedDict):
    columns: dict[str, AggregateCall]
    by: list[str]
    where: Tree | None
    attach: bool


def aggregate(frame: pd.DataFrame, options: AggregateOptions, context: Context) -> pd.DataFrame:
    counted = mask(options["where"], frame)
    if not options["attach"] and not counted.all():
        frame, counted = take_rows(frame, counted), counted[counted]
    groups = Groups.of(frame, options["by"])
    results = {}
    for name, call in options["columns"].items():
        argument = call["argument"]
        values = vector(argument, frame) if argument else Vector.filled("number", len(frame), 1.0)
        used = np.flatnonzero(counted & ~values.missing)
        result = _AGGREGATES[call["function"]](values.take(used), groups.codes[used], len(groups))
        results[name] = (result.take(groups.codes) if options["attach"] else result).stored()
    if options["attach"]:
        return with_columns(frame, results)
    return take_rows(with_columns(groups.keys, results), groups.count() > 0)


Aggregate = Callable[[Vector, np.ndarray, int], Vector]


def _count(values: Vector, codes: np.ndarray, size: int) -> Vector:
    return Vector("number", np.bincount(codes, minlength=size).astype(float))


def _count_distinct(values: Vector, codes: np.ndarray, size: int) -> Vector:
    return Vector("number", count_distinct(codes, ranks(values.data), size).astype(float))


def _statistic(read: Callable[[Samples], np.ndarray]) -> Aggregate:
    def statistic(values: Vector, codes: np.ndarray, size: int) -> Vector:
        return Vector("number", finite(read(Samples(values.to("number"), codes, size))))

    return statistic


def _extreme(sign: int) -> Aggregate:
    def extreme(values: Vector, codes: np.ndarray, size: int) -> Vector:
        order = np.argsort(sign * ranks(values.data))
        groups, first = np.unique(codes[order], return_index=True)
        chosen = np.full(size, -1)
        chosen[groups] = order[first]
        return values.take(chosen)

    return extreme


def _any(values: Vector, codes: np.ndarray, size: int) -> Vector:
    return Vector("condition", np.bincount(codes[values.to("condition")], minlength=size) > 0)


def _all(values: Vector, codes: np.ndarray, size: int) -> Vector:
    return Vector("condition", np.bincount(codes[~values.to("condition")], minlength=size) == 0)


_AGGREGATES: dict[str, Aggregate] = {
    "n": _count,
    "n_distinct": _count_distinct,
    "sum": _statistic(lambda samples: samples.sum),
    "mean": _statistic(lambda samples: samples.mean),
    "median": _statistic(lambda samples: samples.percentile(50)),
    "sd": _statistic(lambda samples: samples.sd),
    "geomean": _statistic(lambda samples: samples.geomean),
    "min": _extreme(1),
    "max": _extreme(-1),
    "any": _any,
    "all": _all,
}
