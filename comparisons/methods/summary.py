"""The `summary` method. See docs/methods/descriptive.md."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterator

from comparisons.methods.declaration import Alternative, Method, Options, Table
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


def _also_needs(options: Options) -> Iterator[str]:
    yield from needs_by_option("test")(options)
    if options["missing_counts"] == "subjects":
        yield "population"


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
            "repeated_subjects": Option(Choice("allow", "refuse")),
            "missing_counts": Option(Choice("rows", "subjects")),
        }
    ),
    tables=(
        replace(SUMMARY_TABLE, headline=True),
        Table("tests", ("variable",), F_TEST, beside=True),
    ),
    needs=("dataset",),
    also_needs=_also_needs,
    figures={"box": "summary", "means": "summary"},
    alternatives=(Alternative("quantiles"), OTHER_CONFIDENCE, Alternative("test")),
)
