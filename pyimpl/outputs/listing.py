"""`listing`: the selected rows themselves, cell by cell."""

from __future__ import annotations

from typing import TypedDict

import numpy as np

from pyimpl.frames.columns import only, take_rows, with_columns
from pyimpl.frames.grouping import Groups, combine, ranks, refuse_duplicates, sort_keys
from pyimpl.options import SortKey
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table

GROUPED = True


class ListingOptions(TypedDict):
    keys: list[str]
    order: list[SortKey]
    columns: list[str]


def run(data: Selection, options: ListingOptions) -> list[Table]:
    return [list_rows("listing", data, options, ranked=bool(options["order"]))]


def list_rows(name: str, data: Selection, options: ListingOptions, ranked: bool) -> Table:
    """The rows by group, `order` and keys. `ranked` adds each row's place in its group."""
    rows, keys = data.rows, list(dict.fromkeys([*data.by, *options["keys"]]))
    refuse_duplicates(rows, keys, "Add a column that tells them apart to `keys`.")
    group = Groups.of(rows, data.by).codes
    stated = sort_keys(rows, options["order"])
    order = np.argsort(combine([group, *stated, *(ranks(rows[key]) for key in keys)], len(rows)))
    frame = take_rows(only(rows, [*keys, *options["columns"]]), order)
    if ranked:
        start = np.searchsorted(group[order], group[order])
        frame = with_columns(frame, {"rank": np.arange(len(frame)) - start + 1.0})
    return Table(name, keys, frame)
