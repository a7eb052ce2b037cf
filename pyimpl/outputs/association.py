"""The `association` method: tests and ratios of one table. See docs/methods/categorical.md."""

from __future__ import annotations

from dataclasses import asdict

import numpy as np
import pandas as pd

from pyimpl.outputs.crosstab import Crosstab, crosstab
from pyimpl.outputs.options import TwoWay
from pyimpl.outputs.records import record_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats import contingency
from pyimpl.stats.cmh import cmh_tests
from pyimpl.stats.large_sample import NO_TEST


class Options(TwoWay):
    exact: bool


def run(data: Selection, options: Options) -> list[Table]:
    table = crosstab(data, options)
    tables = [_tests(table)]
    if options["exact"]:
        tables.append(_fisher(table))
    if table.is_two_by_two:
        tables.append(_ratios(table.counts[0], options["confidence"], options["exact"]))
    return tables


def _tests(table: Crosstab) -> Table:
    if not table.varies:
        names = ("pearson", "likelihood-ratio", "mantel-haenszel")
        return record_table("tests", "test", dict.fromkeys(names, NO_TEST))
    counts = table.counts[0]
    tests = {
        "pearson": contingency.pearson_chi_square(counts),
        "likelihood-ratio": contingency.likelihood_ratio_chi_square(counts),
        "mantel-haenszel": cmh_tests([counts], table.row_scores, table.column_scores).correlation,
    }
    if table.is_two_by_two:
        tests["continuity-adjusted"] = contingency.pearson_chi_square(counts, continuity=True)
    return record_table("tests", "test", tests)


def _fisher(table: Crosstab) -> Table:
    row = {"test": "fisher", "p_value": contingency.planned_fisher_exact(table.counts.sum(axis=0))}
    if table.is_two_by_two:
        row.update(asdict(contingency.fisher_tails(table.counts[0])))
    return Table("fisher", ["test"], pd.DataFrame([row]))


def _ratios(counts: np.ndarray, confidence: float, exact: bool) -> Table:
    ratios = {
        "odds-ratio": contingency.odds_ratio(counts, confidence),
        "relative-risk": contingency.relative_risk(counts, confidence),
        "relative-risk-2": contingency.relative_risk(counts[:, ::-1], confidence),
    }
    if exact:
        ratios["odds-ratio-exact"] = contingency.exact_odds_ratio(counts, confidence)
    return record_table("ratios", "measure", ratios)
