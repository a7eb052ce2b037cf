"""The `margin` option of the methods that compare arms. See docs/methods/margins.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import Kind, Options, Statistic, Table
from comparisons.syntax.options import NUMBER, Option, Record


def _ordered(margin: Options) -> Iterator[str]:
    given = [value for value in margin.values() if value is not None]
    if not given:
        yield "give a `lower` margin, an `upper` margin or both."
    elif len(given) == 2 and margin["lower"] >= margin["upper"]:
        yield "the `lower` margin must be below the `upper` margin."


def margins_of(options: Options) -> list[float]:
    return [value for value in (options["margin"] or {}).values() if value is not None]


def ratio_margin_rule(options: Options) -> Iterator[str]:
    if any(value <= 0 for value in margins_of(options)):
        yield "this `margin` applies to a ratio, so it must be positive, as in `{upper: 1.3}`."


MARGIN = {"margin": Option(Record({"lower": Option(NUMBER), "upper": Option(NUMBER)}, _ordered))}
MARGIN_TABLE = Table(
    "margin_tests",
    ("response", "visit", "contrast", "test"),
    ("test_statistic", "p_value", "decision"),
    "Tests against the margin",
)
MARGIN_STATISTICS = {
    "test_statistic": Statistic(Kind.UNITLESS, "Test statistic", decimals=2),
    "decision": Statistic(Kind.TEXT),
}
