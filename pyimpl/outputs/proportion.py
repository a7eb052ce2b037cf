"""The `proportion` method: responders and their differences. See docs/methods/categorical.md."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any, Mapping, Sequence

import numpy as np

from pyimpl.errors import first_few
from pyimpl.expressions.evaluation import Tree
from pyimpl.frames.columns import take_rows
from pyimpl.frames.grouping import Groups, describe_rows
from pyimpl.outputs.incomplete import whose
from pyimpl.outputs.margins import Row, margin_tables, wald_statistic
from pyimpl.outputs.records import CONTRAST, arm_table, contrast_pairs, record_table, stack_under
from pyimpl.outputs.responders import Counted, Options
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.large_sample import Estimate
from pyimpl.stats.paired_proportions import Pairs, paired_difference
from pyimpl.stats.proportions import (
    Binomial,
    binomial_tests,
    difference,
    farrington_manning,
    proportion,
)
from pyimpl.stats.risk_ratio import ratio_statistic, risk_ratio
from pyimpl.stats.stratified_difference import (
    Stratum,
    difference_score,
    stratified_difference,
    with_both_arms,
)

RUNS_WITHOUT_ROWS = True  # No responder among the population's subjects is a result.
_WALD_LIMITS = ("wald", "mantel-haenszel-wald", "summary-score")
_SCORE_TESTS = ("miettinen-nurminen", "farrington-manning")


def counts_population(options: Options) -> bool:
    return options["missing"] == "non-responder"


def run(data: Selection, options: Options) -> list[Table]:
    counted, response = Counted(data, options), options["response"]
    if isinstance(response.get("op"), str):
        return _tables(data, options, counted, response)
    results = [_tables(data, options, counted, tree, label) for label, tree in response.items()]
    return [stack_under("response", dict(zip(response, parts))) for parts in zip(*results)]


def _tables(
    data: Selection, options: Options, counted: Counted, response: Tree, label: str | None = None
) -> list[Table]:
    responds = counted.responders(response)
    counted.note(responds, response, label)
    arms = {arm: _pooled(counted.by_stratum(responds, arm)) for arm in counted.arms}
    rows = {
        arm: {"n": own.responders, "denominator": own.size}
        | asdict(proportion(own, options["interval"], options["confidence"]))
        for arm, own in arms.items()
    }
    tables = [arm_table("proportions", rows)]
    if options["paired_with"]:
        tables += _within_arms(counted, responds, options["paired_with"], options)
    elif options["paired"]:
        tables += _within_subjects(data, counted, responds, options)
    else:
        tables += _between_arms(data, counted, responds, options)
    if options["null_value"] is not None:
        tables.append(_binomial_tests(arms, options["null_value"]))
    return tables


def _pooled(strata: Sequence[Binomial]) -> Binomial:
    return Binomial(sum(s.responders for s in strata), sum(s.size for s in strata))


def _binomial_tests(arms: Mapping[str | None, Binomial], null: float) -> Table:
    tests = {arm: binomial_tests(own, null) for arm, own in arms.items()}
    parts = {
        name: arm_table("binomial_tests", {arm: own[name] for arm, own in tests.items()})
        for name in next(iter(tests.values()))
    }
    return stack_under("test", parts)


def _paired(pairs: Pairs, options: Options) -> Mapping[str, Any]:
    found = paired_difference(
        pairs, options["difference"], options["confidence"], options["continuity"]
    )
    return asdict(pairs) | asdict(found)


def _within_arms(
    counted: Counted, first: np.ndarray, condition: Tree, options: Options
) -> list[Table]:
    second = counted.responders(condition)
    rows = {
        arm: _paired(Pairs.of(first[own], second[own]), options)
        for arm, own in counted.arms.items()
    }
    table = stack_under("test", {"mcnemar": arm_table("paired_differences", rows)})
    return [table, *margin_tables(None, options["margin"])]


def _within_subjects(
    data: Selection, counted: Counted, responds: np.ndarray, options: Options
) -> list[Table]:
    contrasts = contrast_pairs(data, options["contrasts"])
    pairs = {label: counted.pairs(responds, *arms) for label, arms in contrasts.items()}
    table = record_table(
        "differences", CONTRAST, {n: _paired(p, options) for n, p in pairs.items()}
    )

    def statistic(row: Row, margin: float) -> float:
        if options["difference"] == "wald":
            return wald_statistic(row, margin)
        return (
            pairs[row[CONTRAST]].score(margin)
            if row["se"] > 0 or (row["n"] and margin)
            else math.nan
        )

    return [table] * bool(pairs) + margin_tables(table, options["margin"], statistic=statistic)


def _between_arms(
    data: Selection, counted: Counted, responds: np.ndarray, options: Options
) -> list[Table]:
    wanted = options["difference"] != "none" or options["ratio"]
    strata = {}
    for label, pair in contrast_pairs(data, options["contrasts"]).items() if wanted else ():
        active, other = (counted.by_stratum(responds, arm) for arm in pair)
        _warn_of_lone_arms(data, label, counted.strata, active, other)
        strata[label] = with_both_arms(zip(active, other))
    tables, ratio = [], options["ratio"]
    if strata and options["paired"] is None:
        _caution_pairs(data, counted)
    if strata and options["difference"] != "none":
        found = {label: _difference(own, options) for label, own in strata.items()}
        tables.append(record_table("differences", CONTRAST, found))
    if strata and ratio:
        ratios = {n: risk_ratio(own, ratio, options["confidence"]) for n, own in strata.items()}
        tables.append(
            stack_under("measure", {"relative-risk": record_table("ratios", CONTRAST, ratios)})
        )

    def statistic(row: Row, margin: float) -> float:
        own = strata[row[CONTRAST]]
        if ratio:
            return ratio_statistic(own, ratio, margin)
        if own and options["difference"] in _SCORE_TESTS:
            return difference_score(own, margin, options["difference"] == "miettinen-nurminen")
        return wald_statistic(row, margin) if options["difference"] in _WALD_LIMITS else math.nan

    last = tables[-1] if tables else None
    return tables + margin_tables(last, options["margin"], statistic=statistic)


def _difference(strata: Sequence[Stratum], options: Options) -> Estimate:
    method, confidence = options["difference"], options["confidence"]
    if options["strata"]:
        return stratified_difference(strata, method, confidence)
    active, other = (_pooled([stratum[side] for stratum in strata]) for side in (0, 1))
    if method == "farrington-manning" and (margin := options["margin"]):
        margins = [value for value in (margin["lower"], margin["upper"]) if value is not None]
        return farrington_manning(active, other, margins, confidence)
    return difference(active, other, method, confidence, options["continuity"])


def _caution_pairs(data: Selection, counted: Counted) -> None:
    if counted.in_two_arms.any():
        data.caution(
            "paired-subjects",
            f"The arms are compared as independent samples, but they share subjects "
            f"({whose(data, counted.subjects, counted.in_two_arms)}). State `paired: true` for "
            "McNemar's test and paired limits, or `paired: false`.",
        )


def _warn_of_lone_arms(
    data: Selection, label: str, strata: Groups, active: list[Binomial], other: list[Binomial]
) -> None:
    lone = np.array([(a.size == 0) != (b.size == 0) for a, b in zip(active, other)], dtype=bool)
    if lone.any() and len(strata.keys.columns):
        names = first_few(describe_rows(take_rows(strata.keys, lone)))
        data.warn(f"{label}: a stratum that lacks one of the arms adds nothing: {names}.")
