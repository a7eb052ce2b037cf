"""Steps that hold values against limits."""

from __future__ import annotations

from typing import Literal, TypedDict

import numpy as np
import pandas as pd

from pyimpl.cautions.spelling import caution_of_near_misses, distinct_texts
from pyimpl.derive.context import Context
from pyimpl.errors import first_few
from pyimpl.expressions.evaluation import mask, vector
from pyimpl.frames.columns import Vector, flag, numbers, take_rows, with_columns
from pyimpl.frames.grouping import level_codes
from pyimpl.frames.numeric import below
from pyimpl.options import Criterion, Tree


class RangeFlagOptions(TypedDict):
    low: Tree
    high: Tree
    at_limit: Literal["normal", "abnormal"]
    value: str
    into: str


def range_flag(frame: pd.DataFrame, options: RangeFlagOptions, context: Context) -> pd.DataFrame:
    value = numbers(frame[options["value"]])
    low, high = (vector(end, frame).to("number") for end in (options["low"], options["high"]))
    limit_is_abnormal = options["at_limit"] == "abnormal"
    labels = np.full(len(frame), "N", dtype=object)
    labels[below(high, value, limit_is_abnormal)] = "H"
    labels[below(value, low, limit_is_abnormal)] = "L"
    labels[np.isnan(value) | (np.isnan(low) & np.isnan(high))] = None
    return with_columns(frame, {options["into"]: labels})


class ThresholdsOptions(TypedDict):
    criteria: list[Criterion]
    into: str
    label: str


def thresholds(frame: pd.DataFrame, options: ThresholdsOptions, context: Context) -> pd.DataFrame:
    assessed = np.zeros(len(frame), dtype=bool)
    labels = np.full(len(frame), None, dtype=object)
    for criterion in reversed(options["criteria"]):
        among = mask(criterion["among"], frame)
        labels[among & mask(criterion["when"], frame)] = criterion["label"]
        assessed |= among
    added = {options["into"]: flag(pd.notna(labels), assessed), options["label"]: labels}
    return with_columns(frame, added)


class HysLawOptions(TypedDict):
    within: list[str]
    transaminases: list[str]
    bilirubin: str
    transaminase_multiple: float
    bilirubin_multiple: float
    inclusive: bool
    parameter: str
    value: str
    high: str


def hys_law(frame: pd.DataFrame, options: HysLawOptions, context: Context) -> pd.DataFrame:
    transaminases, bilirubin = options["transaminases"], [options["bilirubin"]]
    _caution_of_absent_tests(frame[options["parameter"]], [transaminases, bilirubin], context)
    tested = level_codes(frame[options["parameter"]], [*transaminases, *bilirubin]) >= 0
    complete = (frame[options["value"]].notna() & frame[options["high"]].notna()).to_numpy()
    rows = take_rows(frame, tested & complete)
    groups = context.groups(rows, options["within"])
    value, high = numbers(rows[options["value"]]), numbers(rows[options["high"]])

    def raised(names: list[str], multiple: float) -> np.ndarray:
        own = level_codes(rows[options["parameter"]], names) >= 0
        exceeds = below(multiple * high, value, options["inclusive"])
        return flag(groups.count(own & exceeds) > 0, groups.count(own) > 0)

    enzymes = raised(transaminases, options["transaminase_multiple"])
    pigment = raised(bilirubin, options["bilirubin_multiple"])
    both, ruled_out = (enzymes == "Y") & (pigment == "Y"), (enzymes == "N") | (pigment == "N")
    added = {"TRANSFL": enzymes, "BILIFL": pigment, "HYLAWFL": flag(both, both | ruled_out)}
    return with_columns(groups.keys, added)


def _caution_of_absent_tests(codes: pd.Series, tests: list[list[str]], context: Context) -> None:
    held, name = distinct_texts(Vector.of(codes)), str(codes.name)
    caution_of_near_misses(name, [code for each in tests for code in each], held, context.caution)
    for absent in [each for each in tests if held and set(held).isdisjoint(each)]:
        context.caution(
            "unmatched",
            f"{name} is never {' or '.join(absent)}, so no subject can meet Hy's law. Name the "
            f"tests as the data do: {first_few(held, 20)}.",
        )
