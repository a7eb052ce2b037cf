"""The `program` method. See docs/plan.md."""

from __future__ import annotations

from comparisons.methods.declaration import PROGRAM, Method
from comparisons.syntax.options import Record

METHOD = Method(
    "program",
    "The result of the user's own program on each side.",
    Record({}),
    tables=(PROGRAM,),
    needs=("dataset",),
)
