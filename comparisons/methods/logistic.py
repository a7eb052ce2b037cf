"""The `logistic` method. See docs/methods/binary-models.md."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterator

from comparisons.methods.declaration import Alternative, Method, Options, Scale, Table
from comparisons.methods.margins import MARGIN, MARGIN_STATISTICS, MARGIN_TABLE, ratio_margin_rule
from comparisons.methods.shared import (
    BINARY_MODEL,
    COEFFICIENTS_TABLE,
    INTERVAL,
    OTHER_CONFIDENCE,
    WALD,
    needs_by_option,
    ratio_table,
)
from comparisons.syntax.options import FLAG, Choice, Option, Record


def _margin_rule(options: Options) -> Iterator[str]:
    if not options["risk_difference"]:
        yield from ratio_margin_rule(options)


METHOD = Method(
    "logistic",
    "A logistic regression, {model}, of the event {event}.",
    Record(
        {
            **BINARY_MODEL,
            "covariate_ratios": Option(FLAG),
            "risk_difference": Option(Choice("ge", "ye")),
            **MARGIN,
        },
        _margin_rule,
    ),
    tables=(
        replace(COEFFICIENTS_TABLE, headline=True),
        ratio_table("odds_ratios", ("contrast",), "Odds ratio", "OR", headline=True),
        ratio_table("covariate_ratios", ("covariate",), "Odds ratio", "OR"),
        Table(
            "risks",
            ("arm",),
            (*INTERVAL, "se"),
            "Standardised risks",
            estimate="Risk",
            estimate_names=("adjusted response rate", "adjusted proportion"),
            scale=Scale.PROPORTION,
        ),
        Table(
            "differences",
            ("measure", "contrast"),
            WALD,
            "Standardised risk differences",
            headline=True,
            estimate="Risk difference",
            estimate_names=("difference", "adjusted difference"),
            scale=Scale.PROPORTION,
            no_effect=0.0,
        ),
        MARGIN_TABLE,
        Table("fit", (), ("neg2_log_likelihood", "n_used", "events")),
    ),
    statistics=MARGIN_STATISTICS,
    precision="iterative",
    also_needs=needs_by_option("risk_difference", "margin"),
    more_r_packages=lambda options: ["beeca"] if options["risk_difference"] else [],
    figures={"forest": "odds_ratios"},
    alternatives=(
        Alternative("risk_difference", applies=lambda options: options["risk_difference"]),
        OTHER_CONFIDENCE,
        Alternative("contrasts"),
    ),
    parameters=("coefficients", "estimate"),
)
