"""The `shift` method. See docs/methods/descriptive.md."""

from __future__ import annotations

from comparisons.methods.declaration import Alternative, Method, Table
from comparisons.methods.shared import SHARE, TOTAL
from comparisons.syntax.column_options import COLUMN
from comparisons.syntax.options import TEXTS, Choice, Option, Record, required

METHOD = Method(
    "shift",
    "The subjects who move from each category of {baseline} to each of {value}.",
    Record(
        {
            "baseline": required(COLUMN),
            "value": required(COLUMN),
            "levels": required(TEXTS),
            "denominator": Option(Choice("arm", "baseline"), "arm"),
            **TOTAL,
        }
    ),
    tables=(
        Table(
            "shifts",
            ("baseline", "value", "arm"),
            SHARE,
            headline=True,
            across=(("arm", "baseline"), ("baseline",)),
            prefixes={"baseline": "From ", "value": "To "},
        ),
    ),
    alternatives=(Alternative("denominator"),),
)
