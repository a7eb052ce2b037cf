"""`dataset`: a derived dataset as a result, compared by key and cell."""

from __future__ import annotations

from pyimpl.outputs.listing import ListingOptions, list_rows
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table

GROUPED = True


def run(data: Selection, options: ListingOptions) -> list[Table]:
    return [list_rows("dataset", data, options, ranked=False)]
