"""The `two_stage` method. See docs/methods/design.md."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterator

from comparisons.methods.declaration import Method, Options
from comparisons.methods.shared import CONFIDENCE, DIFFERENCES_TABLE, OTHER_CONFIDENCE, SOURCE
from comparisons.syntax.options import ListOf, Number, Record, required


def _weights_rule(options: Options) -> Iterator[str]:
    if abs(sum(stage["weight"] for stage in options["stages"]) - 1) > 1e-9:
        yield "the stages' weights must add up to 1."


METHOD = Method(
    "two_stage",
    "The weighted combination of the treatment differences of {stages}.",
    Record(
        {
            "stages": required(ListOf(Record({**SOURCE, "weight": required(Number(0, 1))}), 2)),
            **CONFIDENCE,
        },
        _weights_rule,
    ),
    tables=(
        replace(
            DIFFERENCES_TABLE,
            keys=("contrast",),
            statistics=("estimate", "se", "lower", "upper", "z_value", "p_value"),
        ),
    ),
    needs=(),
    figures={"forest": "differences"},
    alternatives=(OTHER_CONFIDENCE,),
)
