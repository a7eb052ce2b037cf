"""Scores a rating scale from its items."""

from __future__ import annotations

from typing import Literal, Sequence, TypedDict

import numpy as np
import pandas as pd

from pyimpl.derive.context import Context
from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import numbers, take_rows, with_columns
from pyimpl.frames.grouping import Groups, describe_rows
from pyimpl.frames.numeric import ratio, round_half_away


class ItemRange(TypedDict):
    items: list[str]
    range: list[float]


class ScoreOptions(TypedDict):
    into: str
    items: list[str]
    range: list[float] | None
    ranges: list[ItemRange]
    reverse: list[str]
    statistic: Literal["sum", "mean"]
    max_missing: int
    impute: Literal["mean", "rounded-mean", "rounded-mean-by-range", "maximum", "zero"]
    decimals: int | None


def score(frame: pd.DataFrame, options: ScoreOptions, context: Context) -> pd.DataFrame:
    items = list(options["items"])
    values = np.column_stack([numbers(frame[item]) for item in items])
    lowest, highest = _ranges(items, options)
    _refuse_outside(frame, items, (values < lowest) | (values > highest), context.subject)
    reverse = np.array([item in (options["reverse"] or ()) for item in items])
    values = np.where(reverse, lowest + highest - values, values)
    total = _total(values, lowest, highest, options["impute"])
    if options["statistic"] == "mean":
        total = total / len(items)
    missing = np.isnan(values).sum(axis=1)
    total = np.where((missing > options["max_missing"]) | (missing == len(items)), np.nan, total)
    if options["decimals"] is not None:
        total = round_half_away(total, options["decimals"])
    return with_columns(frame, {options["into"]: total})


def _ranges(items: Sequence[str], options: ScoreOptions) -> tuple[np.ndarray, np.ndarray]:
    """Each item's lowest and highest value, missing where the plan gives none."""
    ranges = dict.fromkeys(items, options["range"] or [np.nan, np.nan])
    for entry in options["ranges"] or ():
        ranges.update(dict.fromkeys(entry["items"], entry["range"]))
    lowest, highest = np.array([ranges[item] for item in items], dtype=float).T
    return lowest, highest


def _refuse_outside(
    frame: pd.DataFrame, items: Sequence[str], outside: np.ndarray, subject: str
) -> None:
    if outside.any():
        item = int(outside.any(axis=0).argmax())
        shown = frame[[name for name in (subject, items[item]) if name in frame]]
        raise Refusal(
            "out-of-range",
            f"{items[item]} is outside its range for "
            f"{first_few(describe_rows(take_rows(shown, outside[:, item])))}. "
            "Correct the range, or make codes such as 'not done' missing first.",
        )


def _total(values: np.ndarray, lowest: np.ndarray, highest: np.ndarray, rule: str) -> np.ndarray:
    """The sum of each row, with its missing items made up for by the rule."""
    if rule == "zero":
        return np.nansum(values, axis=1)
    if rule == "maximum":
        present, total = ~np.isnan(values), np.nansum(values, axis=1)
        prorated = ratio(total * highest.sum(), (present * highest).sum(axis=1))
        return np.where(present.all(axis=1), total, prorated)
    if rule == "rounded-mean-by-range":
        ranges = Groups.of(pd.DataFrame({"low": lowest, "high": highest}), ["low", "high"])
        parts = [_with_mean(values[:, same], rounded=True) for same in ranges.positions()]
        return np.sum(parts, axis=0)
    return _with_mean(values, rounded=rule == "rounded-mean")


def _with_mean(values: np.ndarray, rounded: bool) -> np.ndarray:
    total, missing = np.nansum(values, axis=1), np.isnan(values).sum(axis=1)
    mean = ratio(total, values.shape[1] - missing)
    return total + missing * (round_half_away(mean) if rounded else mean)
