"""The `dataset` method. See docs/methods/descriptive.md."""

from __future__ import annotations

from comparisons.methods.declaration import Method, Table
from comparisons.methods.shared import CELLS, columns_rule
from comparisons.syntax.column_options import Columns
from comparisons.syntax.options import Option, Record

METHOD = Method(
    "dataset",
    "The records themselves, matched by {keys} and compared cell by cell.",
    Record({**CELLS, "columns": Option(Columns(at_least=1))}, columns_rule),
    tables=(Table("dataset", headline=True, users_columns=True, subject_rows=True),),
    needs=("dataset",),
    figures={"box": "dataset", "profiles": "dataset"},
    cost=lambda options: 3.0,
)
