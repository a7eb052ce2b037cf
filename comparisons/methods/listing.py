"""The `listing` method. See docs/methods/descriptive.md."""

from __future__ import annotations

from comparisons.methods.declaration import Method, Table
from comparisons.methods.shared import CELLS, columns_rule
from comparisons.syntax.column_options import Columns
from comparisons.syntax.options import Record, required

METHOD = Method(
    "listing",
    "A listing of {columns}, with a line for each {keys}.",
    Record({**CELLS, "columns": required(Columns(at_least=1))}, columns_rule),
    tables=(
        Table(
            "listing", statistics=("rank",), headline=True, users_columns=True, subject_rows=True
        ),
    ),
    needs=("dataset",),
    figures={"box": "listing", "profiles": "listing"},
    cost=lambda options: 3.0,
)
