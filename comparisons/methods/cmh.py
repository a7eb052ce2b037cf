"""The `cmh` method. See docs/methods/categorical.md."""

from __future__ import annotations

from comparisons.methods.declaration import Method, Table
from comparisons.methods.shared import (
    CHI_SQUARE,
    OTHER_CONFIDENCE,
    RATIOS_TABLE,
    TWO_WAY,
    treatment_unless_rows,
)
from comparisons.syntax.column_options import COLUMNS
from comparisons.syntax.options import Option, Record

METHOD = Method(
    "cmh",
    "Cochran-Mantel-Haenszel tests of {variable}, with strata of {strata}.",
    Record({**TWO_WAY, "strata": Option(COLUMNS, ())}),
    tables=(
        Table("tests", ("test",), CHI_SQUARE, headline=True),
        RATIOS_TABLE,
        Table("homogeneity", ("test",), CHI_SQUARE),
    ),
    also_needs=treatment_unless_rows,
    r_packages=("coin", "cicalc"),
    alternatives=(OTHER_CONFIDENCE,),
)
