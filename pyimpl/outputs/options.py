"""The types of the options that several methods have. See comparisons/methods/shared.py."""

from __future__ import annotations

from typing import Sequence, TypedDict

from pyimpl.expressions.evaluation import Tree


class Model(TypedDict):
    response: str
    terms: Sequence[Sequence[str]]


class Visit(TypedDict):
    variable: str
    order_by: str | None
    levels: Sequence[str] | None


class Margin(TypedDict):
    lower: float | None
    upper: float | None


class Confidence(TypedDict):
    confidence: float


class Comparison(Confidence):
    contrasts: str
    margin: Margin | None


class Regression(Comparison):
    model: Model
    factors: Sequence[str]


class LsMeans(Regression):
    weights: str


class Linear(LsMeans):
    adjust: str
    better: str | None
    tests: bool
    describe: Sequence[str]
    quantiles: str
    back_transform: bool | None


class Repeated(TypedDict):
    visit: Visit
    covariance_by_arm: bool
    estimation: str


class TimeToEvent(TypedDict):
    time: str
    event: Tree


class Samples(Confidence):
    variable: str
    paired_with: str | None
    paired: bool
    null_value: float | None
    contrasts: str


class TwoWay(Confidence):
    variable: str
    rows: str | None
    levels: Sequence[str] | None
    row_levels: Sequence[str] | None


class Source(TypedDict):
    output: str
    keys: dict[str, str] | None
