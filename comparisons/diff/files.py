"""Reading the two sides of `sap-parity diff` so that their columns can be compared."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import Any, Sequence

import numpy as np
import pandas as pd

from comparisons.common.errors import InputError
from comparisons.data import Dataset, kind_of, read_dataset
from comparisons.data.dataset import frame_of
from comparisons.data.formats import UNTYPED, extension
from comparisons.diff.frames import match_columns
from comparisons.diff.summary import SIDES


def read_pair(paths: Sequence[Path], settings: Sequence[str]) -> list[Dataset]:
    """Both datasets. A CSV or a sheet has no types of its own, so it may take the other's."""
    options = [reading_options(settings, side) for side in SIDES]
    pair = [read_dataset(path, given) for path, given in zip(paths, options)]
    untyped = [extension(path) in UNTYPED for path in paths]
    for own, other in ((0, 1), (1, 0)):
        types = _borrowed_types(pair[own], pair[other], untyped[other]) if untyped[own] else {}
        without_times = {name: kind for name, kind in types.items() if kind == "text"}
        for attempt in filter(None, (types, without_times)):
            with contextlib.suppress(InputError):  # The column then differs in its type.
                declared = attempt | options[own].get("types", {})
                pair[own] = read_dataset(paths[own], options[own] | {"types": declared})
                break
    return [_aligned(pair[0], pair[1], untyped[0]), _aligned(pair[1], pair[0], untyped[1])]


def _borrowed_types(own: Dataset, other: Dataset, other_is_untyped: bool) -> dict[str, str]:
    """Site 701 is text if the typed side says so, and a date may be a date-time at midnight."""
    types = {}
    for name, twin in match_columns(list(own.frame), list(other.frame)).items():
        kind, wanted = kind_of(own.frame[name]), kind_of(other.frame[twin])
        if wanted == "text" != kind and not other_is_untyped:
            types[name] = wanted
        elif (kind, wanted) in (("date", "datetime"), ("text", "datetime"), ("text", "time")):
            types[name] = wanted
    return types


def _aligned(own: Dataset, other: Dataset, untyped: bool) -> Dataset:
    """With what only the other side can settle: an empty column's type, zones and part days."""
    columns = dict(own.frame.items())
    for name, twin in match_columns(list(own.frame), list(other.frame)).items():
        column, mine, theirs = columns[name], own.details[name], other.details[twin]
        kinds = {kind_of(column), kind_of(other.frame[twin])}
        if len(kinds) > 1 and kind_of(column) == "text" and (untyped or mine.typeless):
            if column.isna().all():
                columns[name] = other.frame[twin][:0].reindex(column.index)
        elif kinds == {"datetime"} and not (mine.utc_offset is None or theirs.utc_offset is None):
            if np.any(mine.utc_offset):
                columns[name] = column - pd.to_timedelta(mine.utc_offset, unit="s")
        elif kinds == {"date"} and not (mine.stored is None or theirs.stored is None):
            columns[name] = column + pd.to_timedelta(np.nan_to_num(mine.stored % 1), unit="D")
    return replace(own, frame=frame_of(columns, len(own.frame)))


def reading_options(settings: Sequence[str], side: str) -> dict[str, Any]:
    """What the `--read` arguments ask for on one side."""
    options: dict[str, Any] = {}
    for setting in settings:
        name, equals, value = setting.removeprefix(f"{side}.").partition("=")
        if name.startswith(tuple(f"{other}." for other in SIDES)):
            continue
        if not equals or name == "types" or (name == "header_row" and not value.isdecimal()):
            raise InputError(f"--read {setting}: write it as header_row=3 or types.SITEID=text.")
        if name.startswith("types."):
            options.setdefault("types", {})[name.removeprefix("types.")] = value
        elif name == "missing":
            options[name] = value.split(",")
        else:
            options[name] = int(value) if name == "header_row" else value
    return options
