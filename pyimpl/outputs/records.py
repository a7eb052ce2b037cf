"""Result tables from the frozen records of `pyimpl.stats`."""

from __future__ import annotations

from dataclasses import asdict, is_dataclass
from typing import Any, Mapping

import numpy as np
import pandas as pd

from pyimpl.frames.columns import stack, with_columns
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import ARM, Table

CONTRAST = "contrast"
_INTERVAL = ("estimate", "lower", "upper")


def record_table(name: str, key: str, records: Mapping[Any, Any]) -> Table:
    """One row for each record or mapping, labelled under `key`, with its fields as statistics."""
    rows = [{key: label, **_fields(record)} for label, record in records.items()]
    return Table(name, [key], pd.DataFrame(rows, columns=None if rows else [key]))


def _fields(record: Any) -> Mapping[str, Any]:
    return asdict(record) if is_dataclass(record) and not isinstance(record, type) else record


def arm_table(name: str, records: Mapping[str | None, Any]) -> Table:
    """A row for each arm. The arm None stands for all the rows, and gives a table with no key."""
    table = record_table(name, ARM, records)
    return Table(name, [], table.frame.drop(columns=ARM)) if None in records else table


def fit_table(statistics: Mapping[str, Any]) -> Table:
    values = {name: v if isinstance(v, str) else float(v) for name, v in statistics.items()}
    return Table("fit", [], pd.DataFrame([values]))


def contrast_pairs(data: Selection, contrasts: str) -> dict[str, tuple[str, str]]:
    """The two arms of each contrast, under its label."""
    pairs = data.treatment.pairs(contrasts) if data.treatment else []
    return {f"{active} - {other}": (active, other) for active, other in pairs}


def stack_under(key: str, parts: Mapping[Any, Table]) -> Table:
    """Tables of one name as one, with each part's label under a new first key."""
    first = next(iter(parts.values()))
    frame = stack([table.frame.assign(**{key: label}) for label, table in parts.items()])
    return Table(first.name, [key, *first.keys], frame[[key, *first.frame]])


def exponentiated(name: str, logs: Table, *kept: str) -> Table:
    """The estimates and limits of a table on the log scale, with the `kept` statistics as they are.

    A kept statistic that the table lacks is passed over.
    """
    with np.errstate(over="ignore"):
        ratios = {column: np.exp(logs.frame[column].astype(float)) for column in _INTERVAL}
    columns = [*logs.keys, *_INTERVAL, *(column for column in kept if column in logs.frame)]
    return Table(name, logs.keys, with_columns(logs.frame[columns], ratios))
