"""The rows of another output's table, for the methods that combine outputs."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import as_text
from pyimpl.outputs.options import Source
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table


def source_rows(data: Selection, source: Source, names: Sequence[str]) -> Table:
    """The first of the named tables that `output` has, cut to the one or more rows with `keys`."""
    output = source["output"]
    try:
        tables = [table for name in names for table in data.output(output) if table.name == name]
    except Refusal as refusal:
        raise Refusal(refusal.code, f"output {output}: {refusal.message}") from None
    if not tables:
        raise Refusal(
            "no-match", f"Output {output} has no {' or '.join(names)}. Name one that compares arms."
        )
    table, rows = tables[0], tables[0].frame
    for key, value in (source["keys"] or {}).items():
        if key not in table.keys:
            known = first_few(table.keys)
            raise Refusal("no-match", f"Output {output} has no key {key}. Use {known}.")
        texts = as_text(rows[key])
        rows = rows[texts == value]
        if rows.empty:
            raise Refusal(
                "no-match",
                f"Output {output} has no row of {table.name} with {key} {value}. "
                f"Choose from {first_few(texts.unique(), 12)}.",
            )
    return replace(table, frame=rows)
