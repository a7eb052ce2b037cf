"""The `cmh` method: association over strata. See docs/methods/categorical.md."""

from __future__ import annotations

from itertools import compress
from typing import Sequence

import numpy as np

from pyimpl.errors import first_few
from pyimpl.outputs.crosstab import crosstab
from pyimpl.outputs.options import TwoWay
from pyimpl.outputs.records import record_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats import cmh


class Options(TwoWay):
    strata: Sequence[str]


def run(data: Selection, options: Options) -> list[Table]:
    table = crosstab(data, options, options["strata"] or ())
    alone = list(compress(table.strata, table.counts.sum(axis=(1, 2)) == 1))
    if alone:
        data.warn(f"A stratum of one subject adds nothing to the tests: {first_few(alone)}.")
    result = cmh.cmh_tests(table.counts, table.row_scores, table.column_scores)
    tests = {
        "correlation": result.correlation,
        "row-mean-scores": result.row_mean_scores,
        "general-association": result.general_association,
    }
    tables = [record_table("tests", "test", tests)]
    if table.is_two_by_two:
        homogeneity = {"breslow-day": cmh.breslow_day(table.counts)}
        tables.append(_ratios(table.counts, options["confidence"]))
        tables.append(record_table("homogeneity", "test", homogeneity))
    return tables


def _ratios(counts: np.ndarray, confidence: float) -> Table:
    second_first = counts[:, :, ::-1]
    ratios = {
        "odds-ratio": cmh.common_odds_ratio(counts, confidence),
        "odds-ratio-logit": cmh.logit_odds_ratio(counts, confidence),
        "relative-risk": cmh.common_relative_risk(counts, confidence),
        "relative-risk-logit": cmh.logit_relative_risk(counts, confidence),
        "relative-risk-2": cmh.common_relative_risk(second_first, confidence),
        "relative-risk-2-logit": cmh.logit_relative_risk(second_first, confidence),
    }
    return record_table("ratios", "measure", ratios)
