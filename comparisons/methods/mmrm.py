"""The `mmrm` method. See docs/methods/models.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import Alternative, Kind, Method, Options, Statistic, Table
from comparisons.methods.margins import MARGIN_STATISTICS
from comparisons.methods.shared import (
    DIFFERENCES_TABLE,
    LINEAR,
    LINEAR_ALTERNATIVES,
    LS_MEANS_FIGURES,
    LS_MEANS_TABLE,
    OPTIONAL_LINEAR_TABLES,
    REPEATED,
    STRUCTURES,
    SUMMARY_TABLE,
    TYPE_III_TABLE,
    linear_rule,
    needs_by_option,
)
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import FLAG, Choice, ListOf, Option, Record


def _mmrm_rule(options: Options) -> Iterator[str]:
    yield from linear_rule(options)
    if options["estimation"] == "ml" and options["df"].startswith("kenward"):
        yield "Kenward-Roger needs REML. With `estimation: ml`, add `df: satterthwaite`."


METHOD = Method(
    "mmrm",
    (
        "A mixed model for repeated measures, {model}, with {covariance} covariance, "
        "{estimation} estimation and {df} degrees of freedom."
    ),
    Record(
        {
            **LINEAR,
            **REPEATED,
            "covariance": Option(ListOf(Choice(*STRUCTURES), 1, True), "us"),
            "df": conventional("df"),
            "residuals": Option(FLAG, "false"),
        },
        _mmrm_rule,
    ),
    tables=(
        LS_MEANS_TABLE,
        DIFFERENCES_TABLE,
        *OPTIONAL_LINEAR_TABLES,
        TYPE_III_TABLE,
        Table(
            "fit", (), ("structure", "neg2_log_likelihood", "aic", "bic", "n_used", "subjects_used")
        ),
        Table("covariance", ("arm", "row", "column"), ("covariance",), across=(("column",),)),
        Table(
            "residuals",
            ("subject", "visit"),
            ("fitted", "pearson", "normalized"),
            subject_rows=True,
        ),
        SUMMARY_TABLE,
    ),
    statistics={
        **MARGIN_STATISTICS,
        "structure": Statistic(Kind.TEXT),
        "covariance": Statistic(Kind.COVARIANCE),
        "fitted": Statistic(Kind.NUMBER),
        "pearson": Statistic(Kind.UNITLESS),
        "normalized": Statistic(Kind.UNITLESS),
    },
    precision="iterative",
    also_needs=needs_by_option("covariance_by_arm", "margin"),
    r_packages=("mmrm", "emmeans"),
    figures={**LS_MEANS_FIGURES, "residuals": "residuals", "qq": "residuals"},
    table_options={"residuals": "residuals"},
    alternatives=(
        Alternative("df"),
        *LINEAR_ALTERNATIVES,
        Alternative("estimation"),
        Alternative("covariance"),
        Alternative("covariance_by_arm"),
    ),
    parameters=("covariance", "covariance"),
    cost=lambda options: 20.0,
)
