"""The `testing_sequence` method. See docs/methods/design.md."""

from __future__ import annotations

from comparisons.methods.declaration import Kind, Method, Statistic, Table
from comparisons.methods.shared import BETTER, SOURCE
from comparisons.syntax.options import TEXT, ListOf, Record, required
from comparisons.syntax.steps import distinct_by

METHOD = Method(
    "testing_sequence",
    "The hypotheses are tested in a fixed order, until one is not rejected.",
    Record(
        {
            "hypotheses": required(
                ListOf(Record({"label": required(TEXT), **SOURCE, "better": BETTER}), 1)
            )
        },
        distinct_by("hypotheses", "label"),
    ),
    tables=(
        Table(
            "sequence", ("hypothesis",), ("p_value", "decision"), "Testing sequence", headline=True
        ),
    ),
    statistics={"decision": Statistic(Kind.TEXT)},
    needs=(),
)
