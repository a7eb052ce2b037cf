"""Differences for people: a summary for the terminal, and every difference as rows for a file."""

from __future__ import annotations

from typing import Iterator, Sequence

import pandas as pd
from tabulate import tabulate

from comparisons.data.dataset import some
from comparisons.diff.frames import ColumnDifference, Differences
from comparisons.diff.values import shown

SIDES = ("left", "right")
HEADER = ["kind", "keys", "column", "left", "right", "difference"]
COLUMN_HEADER = ["column", "cells", "largest difference", "at", *SIDES]
EXAMPLES = 3
UNITS = {"date": " days", "datetime": " s", "time": " s"}


def summarise(found: Differences) -> str:
    """The differences in words and a table, then the verdict."""
    table = tabulate(largest_differences(found), COLUMN_HEADER, disable_numparse=True)
    return "\n".join([*structure(found), *(["", table, ""] if found.cells else []), verdict(found)])


def structure(found: Differences) -> list[str]:
    """A sentence for each difference other than in cells."""
    lines = []
    for side, names in zip(SIDES, found.only_columns):
        lines += [f"Columns only on the {side}: {some(names, 20)}"] * bool(names)
    for what, pairs in (("Type", found.types), ("Label", found.labels)):
        lines += [f"{what} of {name}: {a!r} and {b!r}" for name, (a, b) in pairs.items()]
    for aspect, name, a, b in found.attributes:
        lines.append(f"{aspect.capitalize()}{f' of {name}' if name else ''}: {a!r} and {b!r}")
    for side, rows in zip(SIDES, found.duplicate_keys):
        if len(rows):
            lines.append(f"Rows with duplicate keys on the {side}, not compared: {_counted(rows)}")
    if any(map(len, found.duplicate_keys)):
        lines.append("Add a key that tells those rows apart, or use --match-duplicates.")
    for side, rows in zip(SIDES, found.only_rows):
        if len(rows):
            lines.append(f"Rows only on the {side}: {_counted(rows)}")
    return lines


def largest_differences(found: Differences) -> list[list[str]]:
    """A row under COLUMN_HEADER for each column that differs."""
    return [_largest(found, column) for column in found.cells]


def verdict(found: Differences) -> str:
    cells = sum(len(column.rows) for column in found.cells)
    outcome = "The datasets are the same" if found.same else "The datasets differ"
    scope = f"{found.rows_compared:,} rows × {found.columns_compared:,} columns besides the keys"
    return f"{outcome}. Cells that differ: {cells:,}, in {scope}."


def _keys(rows: pd.DataFrame) -> list[str]:
    columns = [[f"{name}={shown(value)}" for value in rows[name].tolist()] for name in rows]
    return ["; ".join(parts) for parts in zip(*columns)]


def _counted(rows: pd.DataFrame) -> str:
    examples = _keys(rows.drop_duplicates().head(EXAMPLES + 1))
    return (
        f"{len(rows):,} ({' | '.join(examples[:EXAMPLES] + ['...'] * (len(examples) > EXAMPLES))})"
    )


def _largest(found: Differences, column: ColumnDifference) -> list[str]:
    at = column.largest
    size = "" if pd.isna(column.difference[at]) else f"{column.difference[at]:.7g}"
    size += UNITS.get(column.kind, "") if size else ""
    (keys,) = _keys(found.left_keys.iloc[[column.rows[at]]])
    values = [shown(side[at], column.kind) or "(missing)" for side in (column.left, column.right)]
    name = column.name if column.aspect == "cell" else f"{column.name} ({column.aspect})"
    return [name, f"{len(column.rows):,}", size, keys, *(repr(v)[1:-1][:40] for v in values)]


def every_difference(found: Differences) -> Iterator[Sequence[str]]:
    """Rows under HEADER, none left out."""
    for side, names, rows, duplicates in zip(
        SIDES, found.only_columns, found.only_rows, found.duplicate_keys
    ):
        yield from ([f"column only {side}", "", name, "", "", ""] for name in names)
        yield from ([f"row only {side}", keys, "", "", "", ""] for keys in _keys(rows))
        yield from ([f"duplicate key {side}", keys, "", "", "", ""] for keys in _keys(duplicates))
    for kind, pairs in (("type", found.types), ("label", found.labels)):
        yield from ([kind, "", name, *pair, ""] for name, pair in pairs.items())
    yield from ([aspect, "", name, a, b, ""] for aspect, name, a, b in found.attributes)
    for column in found.cells:
        places = _keys(found.left_keys.iloc[column.rows])
        for keys, *values in zip(places, column.left, column.right, column.difference):
            yield [column.aspect, keys, column.name, *(shown(v, column.kind) for v in values)]
