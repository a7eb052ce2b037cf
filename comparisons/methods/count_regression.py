"""The `count_regression` method. See docs/methods/counts.md."""

from __future__ import annotations

from comparisons.methods.declaration import Alternative, Kind, Method, Scale, Statistic, Table
from comparisons.methods.margins import MARGIN, MARGIN_STATISTICS, MARGIN_TABLE, ratio_margin_rule
from comparisons.methods.rates import RATE_COMPARISONS_TABLE, RATE_STATISTICS
from comparisons.methods.shared import (
    COEFFICIENTS_TABLE,
    INTERVAL,
    LS_MEANS,
    OTHER_CONFIDENCE,
    needs_by_option,
    ratio_table,
)
from comparisons.syntax.column_options import NUMERIC_COLUMN
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import FLAG, POSITIVE, Choice, Option, Record

_YEARLY = tuple(
    f"{word} {rate}"
    for word in ("annual", "annualized", "annualised")
    for rate in ("rate", "event rate")
)
_DISPERSION = {
    "dispersion": Statistic(Kind.UNITLESS, "Dispersion", ("dispersion parameter",), decimals=4),
    "dispersion_se": Statistic(Kind.UNITLESS, "SE of the dispersion", decimals=4),
    "dispersion_lower": Statistic(Kind.UNITLESS, "Lower limit of the dispersion", decimals=4),
    "dispersion_upper": Statistic(Kind.UNITLESS, "Upper limit of the dispersion", decimals=4),
}

METHOD = Method(
    "count_regression",
    "A {family} regression of event counts, {model}, giving rates and their ratios.",
    Record(
        {
            **LS_MEANS,
            "family": Option(Choice("poisson", "negative-binomial"), "poisson"),
            "exposure": Option(NUMERIC_COLUMN),
            "per": Option(POSITIVE, "1"),
            "information": conventional("information"),
            "crude": Option(FLAG, "false"),
            **MARGIN,
        },
        ratio_margin_rule,
    ),
    tables=(
        Table("counts", ("arm",), ("n", "events", "exposure"), descriptive=True),
        Table(
            "rates",
            ("arm",),
            (*INTERVAL, "log_estimate", "log_se"),
            "Adjusted rates",
            headline=True,
            estimate="Rate",
            estimate_names=("adjusted rate", "event rate", *_YEARLY),
            scale=Scale.OWN,
        ),
        ratio_table("rate_ratios", ("contrast",), "Rate ratio", "RR", "IRR", headline=True),
        MARGIN_TABLE,
        Table(
            "crude_rates",
            ("measure", "arm"),
            INTERVAL,
            estimate="Crude rate",
            estimate_names=("unadjusted rate", "observed rate"),
            scale=Scale.OWN,
        ),
        RATE_COMPARISONS_TABLE,
        COEFFICIENTS_TABLE,
        Table("fit", (), ("neg2_log_likelihood", "n_used", *_DISPERSION)),
    ),
    statistics={
        "log_estimate": Statistic(Kind.UNITLESS, "Log rate", decimals=4),
        "log_se": Statistic(Kind.UNITLESS, "SE of the log rate", decimals=4),
        **_DISPERSION,
        **RATE_STATISTICS,
        **MARGIN_STATISTICS,
    },
    precision="iterative",
    also_needs=needs_by_option("margin"),
    r_packages=("MASS", "emmeans"),
    more_r_packages=lambda options: ["ratesci"] if options["crude"] else [],
    figures={"forest": "rate_ratios"},
    sentences={"exposure": "The time at risk is {}, whose log is the offset."},
    alternatives=(
        Alternative("information", applies=lambda options: options["family"] != "poisson"),
        Alternative("weights"),
        OTHER_CONFIDENCE,
        Alternative("family"),
        Alternative("per", (1.0, 100.0, 365.25, 1000.0, 36525.0)),
        Alternative("contrasts"),
    ),
    cost=lambda options: 3.0,
)
