"""The `frequency` method. See docs/methods/descriptive.md."""

from __future__ import annotations

from comparisons.methods.declaration import Alternative, Method, Table
from comparisons.methods.shared import CHI_SQUARE, SHARE, TOTAL, needs_by_option
from comparisons.syntax.column_options import COLUMN, Columns
from comparisons.syntax.options import TEXT, TEXTS, Choice, MapOf, Option, Record, required

METHOD = Method(
    "frequency",
    "Counts and percentages of each level of {variables}.",
    Record(
        {
            "variables": required(Columns(at_least=1)),
            "levels": Option(MapOf(TEXTS, COLUMN)),
            "denominator": Option(Choice("non-missing", "all", "population"), "non-missing"),
            "count": Option(Choice("subjects", "rows"), "subjects"),
            "missing": Option(TEXT),
            "test": Option(Choice("chi-square", "fisher")),
            **TOTAL,
        }
    ),
    tables=(
        Table("frequencies", ("variable", "level", "arm"), SHARE, headline=True),
        Table("tests", ("variable",), CHI_SQUARE, beside=True),
    ),
    also_needs=needs_by_option("test"),
    alternatives=(Alternative("denominator"), Alternative("count"), Alternative("test")),
    uses_fisher=lambda options: options["test"] == "fisher",
)
