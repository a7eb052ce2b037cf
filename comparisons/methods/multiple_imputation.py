"""The `multiple_imputation` method. See docs/methods/imputation.md."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterator

from comparisons.methods.declaration import (
    Alternative,
    Kind,
    Method,
    Options,
    Resampling,
    Statistic,
    Table,
)
from comparisons.methods.margins import MARGIN, MARGIN_STATISTICS, MARGIN_TABLE
from comparisons.methods.shared import (
    ARM,
    DIFFERENCES_TABLE,
    INFERENCE,
    LS_MEANS,
    LS_MEANS_FIGURES,
    LS_MEANS_TABLE,
    OTHER_CONFIDENCE,
    REPEATED,
    STRUCTURES,
)
from comparisons.syntax.column_options import COLUMN, COLUMNS, NUMERIC_EXPRESSION, Model
from comparisons.syntax.options import (
    NUMBER,
    Choice,
    ListOf,
    MapOf,
    Number,
    Option,
    Record,
    Reference,
    required,
)

STRATEGIES = (
    "mar",
    "jump-to-reference",
    "copy-reference",
    "copy-increments",
    "last-mean-carried-forward",
)


_EVENTS = {
    "dataset": required(Reference("dataset")),
    "visit": required(COLUMN, on="dataset"),
    "strategy": Option(COLUMN, on="dataset"),
}
_PERCENTILE = ("bootstrap", "percentile")
_BOUNDS = {"lower": Option(NUMERIC_EXPRESSION), "upper": Option(NUMERIC_EXPRESSION)}


def _imputation_rule(options: Options) -> Iterator[str]:
    if options["seed"] is None and options["draws"] != "jackknife":
        yield f"`{options['draws']}` draws at random. Add a `seed`."
    if options["analysis"]["response"] != options["model"]["response"]:
        yield "`model` and `analysis` must have the same response."
    if options["compare"] == "monte-carlo" and options["draws"] == "jackknife":
        yield "the jackknife has no Monte Carlo error. Remove `compare`."
    if options["margin"] and (options["draws"], options["bootstrap_limits"]) == _PERCENTILE:
        yield "`margin` needs `bootstrap_limits: normal`."
    if options["draws"] == "bayes":
        if (options["covariance"], options["estimation"]) != ("us", "reml"):
            yield "`draws: bayes` needs `covariance: us` and `estimation: reml`."
        if options["strata"]:
            yield "`draws: bayes` does not resample subjects. Remove `strata`."


_POOLED = (*INFERENCE, "mc_error")


def _resampling(options: Options) -> Resampling:
    count = options["imputations"]
    return Resampling(
        pooled=count if options["draws"] in ("approximate-bayes", "bayes") else None,
        by_chance=count
        if options["compare"] == "monte-carlo" or options["draws"] == "bayes"
        else None,
    )


METHOD = Method(
    "multiple_imputation",
    (
        "Missing values are imputed under {strategy} from {model}, by {draws}, and each "
        "visit is analysed by {analysis}."
    ),
    Record(
        {
            **LS_MEANS,
            **REPEATED,
            "analysis": required(Model()),
            "covariance": Option(Choice(*STRUCTURES[:-1]), "us"),
            "strategy": Option(Choice(*STRATEGIES), "mar"),
            "events": Option(Record(_EVENTS)),
            "draws": Option(
                Choice("approximate-bayes", "bayes", "jackknife", "bootstrap"), "approximate-bayes"
            ),
            "imputations": Option(Number(2, 100_000, whole=True), "100"),
            "bootstrap_limits": Option(Choice("normal", "percentile"), "normal"),
            "seed": Option(Number(-(2**31) + 1, 2**31 - 1, whole=True)),
            "strata": Option(COLUMNS, ()),
            "max_failures": Option(Number(0, 1), "0.01"),
            "bounds": Option(Record(_BOUNDS)),
            "delta": Option(MapOf(NUMBER, ARM)),
            "tipping_point": Option(MapOf(ListOf(NUMBER, 1, True), ARM)),
            "compare": Option(Choice("exact", "monte-carlo"), "exact"),
            **MARGIN,
        },
        _imputation_rule,
    ),
    tables=(
        replace(LS_MEANS_TABLE, statistics=_POOLED),
        replace(DIFFERENCES_TABLE, statistics=_POOLED),
        Table(
            "tipping_point", ("delta", "contrast"), _POOLED, estimate="Difference", no_effect=0.0
        ),
        MARGIN_TABLE,
        Table("fit", (), ("subjects_used", "n_imputed", "resamples", "failures")),
    ),
    statistics={
        **MARGIN_STATISTICS,
        "mc_error": Statistic(Kind.NUMBER, "Monte Carlo error"),
        "n_imputed": Statistic(Kind.COUNT, "Values imputed"),
        "resamples": Statistic(Kind.COUNT),
        "failures": Statistic(Kind.COUNT),
    },
    precision="imputation",
    needs=("dataset", "subject", "treatment"),
    r_packages=("rbmi", "mmrm", "emmeans"),
    more_r_packages=lambda options: ["rstan"] if options["draws"] == "bayes" else [],
    figures=LS_MEANS_FIGURES,
    alternatives=(
        Alternative("weights"),
        OTHER_CONFIDENCE,
        *map(
            Alternative,
            (
                "estimation",
                "covariance",
                "covariance_by_arm",
                "contrasts",
                "bootstrap_limits",
                "strategy",
            ),
        ),
    ),
    resampling=_resampling,
    cost=lambda options: 5.0 * (200 if options["draws"] == "jackknife" else options["imputations"]),
)
