"""The `criteria` method. See docs/methods/descriptive.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import Alternative, Method, Options, Table
from comparisons.methods.shared import SHARE, TOTAL, needs_by_option, omitted_groups
from comparisons.syntax.options import FLAG, Choice, Option, Record
from comparisons.syntax.steps import CRITERIA, distinct_by


def _criteria_rule(options: Options) -> Iterator[str]:
    yield from distinct_by("criteria", "label")(options)
    if options["empty_groups"] == "show" and options["denominator"] != "population":
        yield "`empty_groups: show` needs `denominator: population`. Add it."


def _footnotes(options: Options) -> Iterator[str]:
    if options["denominator"] == "assessed" and any(c["among"] for c in options["criteria"]):
        yield "A criterion is not shown where no subject was assessed for it."
    yield from omitted_groups(options)


METHOD = Method(
    "criteria",
    "The subjects who meet each criterion on at least one record.",
    Record(
        {
            "criteria": CRITERIA,
            "denominator": Option(Choice("assessed", "population"), "assessed"),
            "fisher": Option(FLAG, "false"),
            **TOTAL,
            "empty_groups": Option(Choice("omit", "show")),
        },
        _criteria_rule,
    ),
    tables=(
        Table(
            "criteria", ("criterion", "arm"), (*SHARE, "events"), headline=True, quiet=("events",)
        ),
        Table("tests", ("criterion",), ("p_value",), beside=True),
    ),
    also_needs=needs_by_option("fisher"),
    figures={"consort": "criteria"},
    footnotes=_footnotes,
    alternatives=(Alternative("denominator"),),
    uses_fisher=lambda options: options["fisher"],
)
