"""Result tables from the frozen records of `pyimpl.stats`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any, Mapping

import pandas as pd

from pyimpl.frames.columns import stack
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table


def record_table(name: str, key: str, records: Mapping[str, Any]) -> Table:
    """One row for each record, labelled under `key`, with its fields as the statistics."""
    rows = [{key: label, **asdict(record)} for label, record in records.items()]
    return Table(name, [key], pd.DataFrame(rows, columns=None if rows else [key]))


def confidence_of(data: Selection, options: Mapping[str, Any]) -> float:
    return options["confidence"] or 1 - data.alpha


def contrast_pairs(data: Selection, options: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """The two arms of each contrast, under its label."""
    pairs = data.treatment.pairs(options["contrasts"]) if data.treatment else []
    return {f"{active} - {other}": (active, other) for active, other in pairs}


def stack_under(key: str, parts: Mapping[str, Table]) -> Table:
    """Tables of one name as one, with each part's label under a new first key."""
    first = next(iter(parts.values()))
    frame = stack([table.frame.assign(**{key: label}) for label, table in parts.items()])
    return Table(first.name, [key, *first.keys], frame[[key, *first.frame]])
