"""The `incidence` method. See docs/methods/descriptive.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import Alternative, Method, Options, Table
from comparisons.methods.rates import EXPOSURE, INCIDENCE_RATES_TABLE, RATE_COMPARISONS_TABLE
from comparisons.methods.shared import ARM, SHARE, TOTAL, needs_by_option, omitted_groups
from comparisons.syntax.column_options import COLUMN, Columns
from comparisons.syntax.options import FLAG, TEXTS, Choice, ListOf, Number, Option, Record, required


def _incidence_rule(options: Options) -> Iterator[str]:
    if len(options["sort"]) not in (1, len(options["terms"])):
        yield "give one `sort` for all terms, or one for each."


def _footnotes(options: Options) -> Iterator[str]:
    if options["threshold"]:
        whose = "all subjects" if options["threshold_in"] == "total" else "the subjects of some arm"
        hides = options["threshold_hides"] or "records"
        what = "lines" if hides == "lines" else f"values of {options['terms'][-1]}"
        counted = "only those" if hides == "records" else "all records"
        yield (
            f"Only {what} that occur in at least {options['threshold']:.10g}% of {whose} are "
            f"shown. The first line and any outer lines count {counted}."
        )
    yield from omitted_groups(options)


METHOD = Method(
    "incidence",
    "The subjects with at least one record, by {terms}, as a percentage of the population.",
    Record(
        {
            "terms": required(Columns(at_least=1)),
            "grade": Option(Record({"variable": required(COLUMN), "levels": required(TEXTS)})),
            "threshold": Option(Number(0, 100)),
            "threshold_in": Option(Choice("any-arm", "total"), "any-arm"),
            "threshold_hides": Option(Choice("records", "terms", "lines")),
            "sort": Option(ListOf(Choice("alphabetical", "frequency")), "alphabetical"),
            "sort_arms": Option(ListOf(ARM, at_least=1, distinct=True)),
            "fisher": Option(FLAG, "false"),
            **TOTAL,
            "exposure": EXPOSURE,
            "empty_groups": Option(Choice("omit", "show")),
        },
        _incidence_rule,
    ),
    tables=(
        Table("incidence", ("grade", "arm"), (*SHARE, "events"), headline=True),
        Table("order", (), ("rank",), "Order of the lines", bookkeeping=True),
        Table("tests", ("contrast",), ("p_value",), beside=True),
        INCIDENCE_RATES_TABLE,
        RATE_COMPARISONS_TABLE,
    ),
    needs=("dataset", "subject", "population"),
    more_r_packages=lambda options: ["ratesci"] if options["exposure"] else [],
    footnotes=_footnotes,
    alternatives=(
        Alternative(
            "threshold_hides", applies=lambda options: options["threshold"], if_absent=True
        ),
        Alternative("threshold_in", applies=lambda options: options["threshold"]),
    ),
    also_needs=needs_by_option("fisher"),
)
