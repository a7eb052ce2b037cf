"""The `frequency` method. See docs/methods/descriptive.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import Alternative, Method, Options, Table
from comparisons.methods.shared import CHI_SQUARE, SHARE, TOTAL, needs_by_option, omitted_groups
from comparisons.syntax.column_options import COLUMN, Columns
from comparisons.syntax.options import TEXT, TEXTS, Choice, MapOf, Option, Record, required


def _frequency_rule(options: Options) -> Iterator[str]:
    if options["empty_groups"] == "show" and options["denominator"] != "population":
        yield "`empty_groups: show` needs `denominator: population`. Add it."
    if options["missing_counts"] == "subjects":
        if options["missing"] is None or options["count"] == "rows":
            yield "`missing_counts: subjects` needs a `missing` label and `count: subjects`."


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
            "empty_groups": Option(Choice("omit", "show")),
            "repeated_subjects": Option(Choice("allow", "refuse")),
            "missing_counts": Option(Choice("rows", "subjects")),
        },
        _frequency_rule,
    ),
    tables=(
        Table("frequencies", ("variable", "level", "arm"), SHARE, headline=True),
        Table("tests", ("variable",), CHI_SQUARE, beside=True),
    ),
    also_needs=needs_by_option("test"),
    footnotes=omitted_groups,
    alternatives=(Alternative("denominator"), Alternative("count"), Alternative("test")),
    uses_fisher=lambda options: options["test"] == "fisher",
)
