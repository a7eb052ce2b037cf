"""The `association` method. See docs/methods/categorical.md."""

from __future__ import annotations

from comparisons.methods.declaration import Kind, Method, Statistic, Table
from comparisons.methods.shared import (
    CHI_SQUARE,
    OTHER_CONFIDENCE,
    RATIOS_TABLE,
    TWO_WAY,
    treatment_unless_rows,
)
from comparisons.syntax.options import FLAG, Option, Record

METHOD = Method(
    "association",
    "Chi-square and exact tests of association with {variable}.",
    Record({**TWO_WAY, "exact": Option(FLAG, "true")}),
    tables=(
        Table("tests", ("test",), CHI_SQUARE, headline=True),
        Table("fisher", ("test",), ("p_value", "p_left", "p_right", "table_probability")),
        RATIOS_TABLE,
    ),
    statistics={
        "p_left": Statistic(Kind.PROBABILITY, "Left p"),
        "p_right": Statistic(Kind.PROBABILITY, "Right p"),
        "table_probability": Statistic(Kind.PROBABILITY),
    },
    also_needs=treatment_unless_rows,
    alternatives=(OTHER_CONFIDENCE,),
    uses_fisher=lambda options: options["exact"],
)
