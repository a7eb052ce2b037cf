"""Cautions for the parts of a production file that no output reads."""

from __future__ import annotations

import re
from typing import Iterator, Mapping, Sequence

from comparisons.common.results import Caution
from comparisons.labels.statistics import CAPITAL_N, read_statistics
from comparisons.production.layouts import Spec
from comparisons.production.printed import numbers_in
from pyimpl.errors import first_few

# Columns of numbers that order or identify rows, or that SAS adds to every estimate.
_NOT_RESULTS = re.compile(
    r"output|obs|alpha|t ?value|_\w+_|.*(ord|order|seq|sort|page|id|visitn|visitnum|paramn)\d*"
    r"|row(name|num)?|trt\d*[pa]?n"
)


def column_key(name: str, fold: bool = True) -> str:
    """A column's name, whatever its case and however its lines are broken."""
    return " ".join((name.casefold() if fold else name).split())


def unread_columns(spec: Spec, columns: Mapping[str, Sequence[str]]) -> Iterator[Caution]:
    """Of a wide table, whose `columns` hold the rows that the output uses."""
    read = set(map(column_key, spec["columns_read"]))
    unread = [
        f"`{column_key(name, fold=False)}`"
        for name, cells in columns.items()
        if column_key(name) not in read and _may_hold_results(name, cells, spec)
    ]
    if unread:
        yield Caution(
            "production-unread",
            f"Nothing reads these columns of {spec['path']}: {first_few(unread)}. Add them to "
            "`columns`, or list them under `unread`.",
        )


def _may_hold_results(name: str, cells: Sequence[str], spec: Spec) -> bool:
    if spec["own_columns"]:
        return column_key(name) in map(column_key, spec["own_columns"]) and any(cells)
    named, computed = read_statistics(name), spec["statistics_computed"]
    if named and computed and {*computed, CAPITAL_N}.isdisjoint(named.statistics):
        return False
    has_number = any(
        own.number is not None for text in set(cells) for own in numbers_in(text) or ()
    )
    return has_number and not _NOT_RESULTS.fullmatch(column_key(name))


def unread_outputs(spec: Spec, outputs: Sequence[str]) -> Iterator[Caution]:
    """For rows whose `output` is none that reads the file, as after a typing error in an id."""
    read = spec["outputs_read"]
    if unread := [f"`{name}`" for name in dict.fromkeys(outputs) if name not in read]:
        yield Caution(
            "production-unread",
            f"{spec['path']} has rows for {first_few(unread)} in its column `output`, and no "
            "output of the plan reads them. Correct the name, or list it under `unread`.",
        )
