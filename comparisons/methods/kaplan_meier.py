"""The `kaplan_meier` method. See docs/methods/survival.md."""

from __future__ import annotations

from comparisons.methods.declaration import Alternative, Method, Scale, Table
from comparisons.methods.shared import (
    CHI_SQUARE,
    CONFIDENCE,
    EVENT_COUNTS_TABLE,
    INTERVAL,
    OTHER_CONFIDENCE,
    TIME_TO_EVENT,
    WALD,
)
from comparisons.syntax.column_options import COLUMNS
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import (
    FLAG,
    POSITIVE,
    Choice,
    ListOf,
    Number,
    Option,
    Record,
    required,
)

_CURVE = ("at_risk", "estimate", "se", "lower", "upper")
_POWERS = Record({"rho": required(Number(0, 100)), "gamma": required(Number(0, 100))})

METHOD = Method(
    "kaplan_meier",
    "Kaplan-Meier estimates of {time}, where an event is {event}, with {transform} limits.",
    Record(
        {
            **TIME_TO_EVENT,
            "transform": conventional("transform"),
            "flat_quantile": conventional("flat_quantile"),
            **CONFIDENCE,
            "logrank": Option(FLAG, "true"),
            "wilcoxon": Option(FLAG, "false"),
            "times": Option(ListOf(Number(0, 1e9), distinct=True), ()),
            "weighted_tests": Option(
                ListOf(Choice("tarone-ware", "peto", "modified-peto"), distinct=True)
            ),
            "fleming_harrington": Option(ListOf(_POWERS)),
            "strata": Option(COLUMNS),
            "rmst": Option(ListOf(POSITIVE, distinct=True)),
            "rmst_contrasts": Option(Choice("control", "all")),
        }
    ),
    tables=(
        EVENT_COUNTS_TABLE,
        Table(
            "curve",
            ("arm", "time"),
            (*_CURVE, "events", "censored"),
            "Kaplan-Meier estimates",
            headline=True,
            estimate_names=("Survival",),
            scale=Scale.OWN,
            subject_rows=True,
        ),
        Table("quartiles", ("arm", "quartile"), INTERVAL, scale=Scale.RECORDED),
        Table(
            "landmarks", ("arm", "landmark"), _CURVE, estimate_names=("Survival",), scale=Scale.OWN
        ),
        Table("tests", ("test",), CHI_SQUARE),
        Table(
            "rmst",
            ("arm", "horizon"),
            (*INTERVAL, "se"),
            "Restricted mean survival time",
            estimate="Restricted mean",
            estimate_names=("RMST",),
        ),
        Table(
            "rmst_differences",
            ("horizon", "contrast"),
            WALD,
            "Differences in restricted mean survival time",
            estimate="Difference",
            estimate_names=("RMST difference",),
            no_effect=0.0,
        ),
    ),
    r_packages=("survival",),
    figures={"kaplan-meier": "curve"},
    alternatives=(Alternative("transform"), Alternative("flat_quantile"), OTHER_CONFIDENCE),
)
