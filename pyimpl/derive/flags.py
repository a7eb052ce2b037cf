"""Steps that hold values against limits."""

from __future__ import annotations

import numpy as np
import pandas as pd

from pyimpl.derive.context import Context, Options
from pyimpl.expressions.evaluation import mask, vector
from pyimpl.frames.columns import flag, numbers, take_rows, with_columns
from pyimpl.frames.grouping import level_codes
from pyimpl.frames.numeric import below


def range_flag(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    value = numbers(frame[options["value"]])
    low, high = (vector(options[end], frame).to("number") for end in ("low", "high"))
    limit_is_abnormal = options["at_limit"] == "abnormal"
    labels = np.full(len(frame), "N", dtype=object)
    labels[below(high, value, limit_is_abnormal)] = "H"
    labels[below(value, low, limit_is_abnormal)] = "L"
    labels[np.isnan(value) | (np.isnan(low) & np.isnan(high))] = None
    return with_columns(frame, {options["into"]: labels})


def thresholds(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    assessed = np.zeros(len(frame), dtype=bool)
    labels = np.full(len(frame), None, dtype=object)
    for criterion in reversed(options["criteria"]):
        among = mask(criterion["among"], frame)
        labels[among & mask(criterion["when"], frame)] = criterion["label"]
        assessed |= among
    added = {options["into"]: flag(pd.notna(labels), assessed), options["label"]: labels}
    return with_columns(frame, added)


def hys_law(frame: pd.DataFrame, options: Options, context: Context) -> pd.DataFrame:
    transaminases, bilirubin = options["transaminases"], [options["bilirubin"]]
    tested = level_codes(frame[options["parameter"]], [*transaminases, *bilirubin]) >= 0
    complete = (frame[options["value"]].notna() & frame[options["high"]].notna()).to_numpy()
    rows = take_rows(frame, tested & complete)
    groups = context.groups(rows, options)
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
