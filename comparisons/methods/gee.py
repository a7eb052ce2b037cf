"""The `gee` method. See docs/methods/binary-models.md."""

from __future__ import annotations

from comparisons.methods.declaration import Alternative, Kind, Method, Scale, Statistic, Table
from comparisons.methods.margins import MARGIN, MARGIN_STATISTICS, MARGIN_TABLE, ratio_margin_rule
from comparisons.methods.shared import (
    BINARY_MODEL,
    COEFFICIENTS_TABLE,
    INTERVAL,
    LS_MEANS,
    OTHER_CONFIDENCE,
    REPEATED,
    needs_by_option,
    ratio_table,
)
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import Choice, Option, Record

METHOD = Method(
    "gee",
    "A logistic model for repeated measures, {model}, of the event {event}, fitted by generalised "
    "estimating equations with {correlation} working correlation.",
    Record(
        {
            **BINARY_MODEL,
            "visit": REPEATED["visit"],
            "correlation": Option(
                Choice("independence", "exchangeable", "ar1", "unstructured"), "independence"
            ),
            "moments": conventional("moments"),
            "weights": LS_MEANS["weights"],
            **MARGIN,
        },
        ratio_margin_rule,
    ),
    tables=(
        Table(
            "probabilities",
            ("visit", "arm"),
            (*INTERVAL, "se"),
            headline=True,
            estimate="Probability",
            scale=Scale.PROPORTION,
        ),
        ratio_table("odds_ratios", ("visit", "contrast"), "Odds ratio", "OR", headline=True),
        MARGIN_TABLE,
        COEFFICIENTS_TABLE,
        Table(
            "correlation",
            ("row", "column"),
            ("correlation",),
            "Working correlation",
            across=(("column",),),
        ),
        Table("fit", (), ("n_used", "subjects_used", "events")),
    ),
    statistics={"correlation": Statistic(Kind.UNITLESS, decimals=4), **MARGIN_STATISTICS},
    precision="iterative",
    also_needs=needs_by_option("margin"),
    r_packages=("geepack", "emmeans"),
    figures={"forest": "odds_ratios", "lsmeans": "probabilities"},
    alternatives=(
        Alternative("moments", applies=lambda options: options["correlation"] != "independence"),
        Alternative("correlation"),
        Alternative("weights"),
        OTHER_CONFIDENCE,
        Alternative("contrasts"),
    ),
    cost=lambda options: 5.0,
)
