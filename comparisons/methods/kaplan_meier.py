"""The `kaplan_meier` method. See docs/methods/survival.md."""

from __future__ import annotations

from comparisons.methods.declaration import Alternative, Method, Scale, Table
from comparisons.methods.shared import CHI_SQUARE, CONFIDENCE, OTHER_CONFIDENCE
from comparisons.syntax.column_options import CONDITION, NUMERIC_COLUMN
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import FLAG, ListOf, Number, Option, Record, required

_CURVE = ("at_risk", "estimate", "se", "lower", "upper")


METHOD = Method(
    "kaplan_meier",
    ("Kaplan-Meier estimates of {time}, where an event is {event}, with {transform} " "limits."),
    Record(
        {
            "time": required(NUMERIC_COLUMN),
            "event": required(CONDITION),
            "transform": conventional("transform"),
            "flat_quantile": conventional("flat_quantile"),
            **CONFIDENCE,
            "logrank": Option(FLAG, "true"),
            "wilcoxon": Option(FLAG, "false"),
            "times": Option(ListOf(Number(0, 1e9), distinct=True), ()),
        }
    ),
    tables=(
        Table("counts", ("arm",), ("n", "events", "censored"), descriptive=True),
        Table(
            "curve",
            ("arm", "time"),
            (*_CURVE, "events", "censored"),
            "Kaplan-Meier estimates",
            headline=True,
            scale=Scale.OWN,
            subject_rows=True,
        ),
        Table(
            "quartiles", ("arm", "quartile"), ("estimate", "lower", "upper"), scale=Scale.RECORDED
        ),
        Table("landmarks", ("arm", "landmark"), _CURVE, scale=Scale.OWN),
        Table("tests", ("test",), CHI_SQUARE),
    ),
    r_packages=("survival",),
    figures={"kaplan-meier": "curve"},
    alternatives=(Alternative("transform"), Alternative("flat_quantile"), OTHER_CONFIDENCE),
)
