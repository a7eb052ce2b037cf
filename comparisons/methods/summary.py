"""The `summary` method. See docs/methods/descriptive.md."""

from __future__ import annotations

from dataclasses import replace

from comparisons.methods.declaration import Alternative, Method, Table
from comparisons.methods.shared import (
    CONFIDENCE,
    EVERY_SUMMARY,
    F_TEST,
    OTHER_CONFIDENCE,
    SUMMARY_TABLE,
    TOTAL,
    USUAL_SUMMARY,
    needs_by_option,
)
from comparisons.syntax.column_options import NUMERIC_COLUMN, Columns
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import Choice, ListOf, Number, Option, Record, required

METHOD = Method(
    "summary",
    "Summary statistics of {variables}.",
    Record(
        {
            "variables": required(Columns(NUMERIC_COLUMN, at_least=1)),
            "statistics": Option(ListOf(Choice(*EVERY_SUMMARY), 1, True), USUAL_SUMMARY),
            "percentiles": Option(ListOf(Number(0, 100, exclusive=True), distinct=True), ()),
            "quantiles": conventional("quantiles"),
            **CONFIDENCE,
            "test": Option(Choice("anova")),
            **TOTAL,
        }
    ),
    tables=(
        replace(SUMMARY_TABLE, headline=True),
        Table("tests", ("variable",), F_TEST, beside=True),
    ),
    needs=("dataset",),
    also_needs=needs_by_option("test"),
    figures={"box": "summary", "means": "summary"},
    alternatives=(Alternative("quantiles"), OTHER_CONFIDENCE, Alternative("test")),
)
