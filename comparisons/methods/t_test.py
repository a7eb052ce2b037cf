"""The `t_test` method. See docs/methods/simple-tests.md."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterator

from comparisons.methods.declaration import (
    Alternative,
    Kind,
    Method,
    Options,
    Scale,
    Statistic,
    Table,
)
from comparisons.methods.margins import MARGIN, MARGIN_STATISTICS, MARGIN_TABLE, ratio_margin_rule
from comparisons.methods.shared import (
    DIFFERENCES_TABLE,
    F_TEST,
    INTERVAL,
    OTHER_CONFIDENCE,
    SAMPLES,
    needs_by_option,
    ratio_table,
)
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import FLAG, Option, Record

_T_TEST = ("n", *INTERVAL, "df", "t_value", "p_value")


def _log_rule(options: Options) -> Iterator[str]:
    if options["log"]:
        yield from ratio_margin_rule(options)
        if options["null_value"] is not None and options["null_value"] <= 0:
            yield "with `log`, `null_value` is a geometric mean, so it must be positive."


METHOD = Method(
    "t_test",
    "Means of {variable} with t limits, and Student's t-tests (one-sample, paired or two-sample).",
    Record(
        {**SAMPLES, "variance": conventional("variance"), "log": Option(FLAG, "false"), **MARGIN},
        _log_rule,
    ),
    tables=(
        Table("means", ("arm",), (*_T_TEST, "sd", "se"), headline=True, estimate="Mean"),
        Table(
            "geometric_means",
            ("arm",),
            (*_T_TEST, "geocv"),
            headline=True,
            estimate="Geometric mean",
            scale=Scale.OWN,
        ),
        replace(DIFFERENCES_TABLE, keys=("contrast",), statistics=(*_T_TEST, "se")),
        replace(
            ratio_table("ratios", ("contrast",), "Ratio of geometric means", "GMR", headline=True),
            statistics=_T_TEST,
        ),
        MARGIN_TABLE,
        Table("tests", ("test", "contrast"), F_TEST, "Equality of variances"),
    ),
    statistics={
        "t_value": Statistic(Kind.UNITLESS, "t", ("t value", "tvalue"), decimals=2),
        **MARGIN_STATISTICS,
    },
    also_needs=needs_by_option("paired"),
    figures={"forest": "differences"},
    alternatives=(Alternative("variance"), OTHER_CONFIDENCE, Alternative("contrasts")),
)
