"""For formats that carry their own types: bring each column to one of ours."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from comparisons.data import dates
from comparisons.data.dataset import (
    Dataset,
    Details,
    ReadOptions,
    Unreadable,
    check_names,
    frame_of,
    kind_of,
)
from comparisons.data.inference import infer_types
from comparisons.data.layout import Column, Grid, tidy
from comparisons.data.numbers import shown_number

FIXED_FORMAT = re.compile(r"(|F|Z|COMMA|PERCENTN?)\d*\.(\d{0,2})")


def text_of(cells: Iterable[Any], details: Details | None = None) -> np.ndarray:
    """Trimmed text, with None for what is blank or missing."""
    codes, distinct = pd.factorize(pd.Series(list(cells), dtype=object).to_numpy())
    return spread_texts([str(cell) for cell in distinct], codes, details)


def spread_texts(
    texts: Sequence[str | None], codes: np.ndarray, details: Details | None = None
) -> np.ndarray:
    """A text column from its distinct texts, and one code a row (-1 for missing)."""
    trimmed = [tidy(text or "") or None for text in texts]
    blanks = [len(t) - len(t.lstrip(" ")) if t and kept else 0 for t, kept in zip(texts, trimmed)]
    if details and any(blanks):
        details.leading_blanks = np.array([*blanks, 0], dtype=np.int32)[codes]
    return np.array([*trimmed, None], dtype=object)[codes]


def flags_of(cells: Iterable[Any]) -> np.ndarray:
    return text_of(None if pd.isna(cell) else "Y" if cell else "N" for cell in cells)


def whole_numbers(name: str, cells: Sequence[int | None], notes: list[str]) -> np.ndarray:
    """Numbers, or text if one is too long for a double to tell it from its neighbours."""
    if all(cell is None or abs(cell) <= 2**53 for cell in cells):
        return np.array(cells, dtype=float)
    notes.append(f"{name} holds whole numbers past 2^53 and was read as text, to keep them exact.")
    return text_of(cells)


def as_written(values: np.ndarray, sas_format: str = "") -> Column:
    """A column of any type as the texts that a CSV would hold."""
    if kind_of(values) == "date":
        values = dates.iso_text(values.astype("datetime64[D]"))
    codes, distinct = pd.factorize(values)
    texts = distinct.tolist()
    if kind_of(values) == "number":
        stated = FIXED_FORMAT.fullmatch(sas_format)
        decimals, percent = (int(stated[2] or 0), "PERCENT" in stated[1]) if stated else (0, False)
        texts = [shown_number(value, decimals, percent) for value in texts]
    missing = codes < 0
    return Column(texts + [""] * bool(missing.any()), np.where(missing, len(texts), codes))


def as_grid(frame: pd.DataFrame, formats: Mapping[str, str] | None = None) -> Grid:
    """With `formats`, numbers have at least the decimals that SAS would show."""
    stated = formats or {}
    columns = {n: as_written(column.to_numpy(), stated.get(n, "")) for n, column in frame.items()}
    return Grid(columns, np.arange(1, len(frame) + 1))


def apply_options(dataset: Dataset, options: ReadOptions) -> Dataset:
    """Honour `types` and `missing`, and drop empty labels and formats."""
    frame, details = dataset.frame, dataset.details
    declared = options.declared_types(dataset.names)
    changed = {
        name: kind
        for name, kind in declared.items()
        if name in frame and kind not in (kind_of(frame[name]), _marked_time(details[name]))
    }
    if options.missing:
        changed = {name: "text" for name in frame if kind_of(frame[name]) == "text"} | changed
    if changed:
        redone = infer_types(as_grid(frame[list(changed)]), replace(options, types=changed))
        frame = frame_of({n: (redone.frame if n in changed else frame)[n] for n in frame})
        details = details | {
            name: replace(details[name], time_kind=redone.details[name].time_kind, stored=None)
            for name in changed
            if declared.get(name) not in (None, details[name].time_kind)
        }
    labels, formats = (
        {name: text for name, text in given.items() if text}
        for given in (dataset.labels, dataset.formats)
    )
    return replace(dataset, frame=frame, labels=labels, formats=formats, details=details)


def _marked_time(details: Details) -> str | None:
    return None if details.time_kind == "date" else details.time_kind


def normalise(frame: pd.DataFrame) -> Dataset:
    """Any pandas frame as a Dataset, with date-times and times as a reader leaves them."""
    names = [tidy(str(name)) for name in frame.columns]
    check_names(names)
    notes: list[str] = []
    details = {name: Details() for name in names}
    columns = {n: _normalise(n, frame.iloc[:, at], details[n], notes) for at, n in enumerate(names)}
    return Dataset(frame_of(columns, len(frame)), notes=notes, details=details)


def _normalise(name: str, column: pd.Series, details: Details, notes: list[str]) -> np.ndarray:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    content = pd.api.types.infer_dtype(column, skipna=True)
    if content == "boolean":
        return flags_of(column)
    if column.dtype.kind == "f" or (content == "integer" and _fit_doubles(column.dropna())):
        return column.to_numpy(dtype=float, na_value=np.nan)
    if column.dtype.kind == "m":
        return column.dt.total_seconds().to_numpy()
    if column.dtype.kind == "M":
        return _timestamps(name, column, details)
    cells = column.astype(object).where(column.notna(), None).tolist()
    details.typeless = content == "empty"
    if content == "string":
        return text_of(cells, details)
    return _normalise_objects(name, cells, details, notes)


def _fit_doubles(whole: pd.Series) -> bool:
    return whole.empty or (-(2**53) <= int(whole.min()) and int(whole.max()) <= 2**53)


def _timestamps(name: str, column: pd.Series, details: Details) -> np.ndarray:
    clock = column.dt.tz_localize(None)
    if column.dt.tz:
        details.utc_offset = (clock - column.dt.tz_convert(None)).dt.total_seconds().to_numpy()
    stamps = clock.to_numpy()
    days = stamps.astype("datetime64[D]")
    if not (((stamps != days) & ~np.isnat(stamps)).any() or name.upper().endswith("DTM")):
        return dates.date_column(days)
    details.time_kind = "datetime"
    return dates.iso_text(stamps)


def _normalise_objects(
    name: str, cells: list[Any], details: Details, notes: list[str]
) -> np.ndarray:
    present = [cell for cell in cells if cell is not None]

    def all_are(*kinds: type) -> bool:
        return bool(present) and all(isinstance(cell, kinds) for cell in present)

    if any(isinstance(cell, (list, dict, bytes, np.ndarray)) for cell in present):
        raise Unreadable(f"column {name} holds lists or bytes. Drop it, or make it text.")
    if all_are(int, Decimal) and all(cell == int(cell) for cell in present):
        return whole_numbers(name, [cell if cell is None else int(cell) for cell in cells], notes)
    if all_are(int, float, Decimal):
        return np.array(cells, dtype=float)
    if all_are(datetime) or all_are(time):
        details.time_kind = "time" if all_are(time) else "datetime"
        return text_of(cell and cell.isoformat() for cell in cells)
    if all_are(date):
        return dates.date_column(np.array(cells, dtype="datetime64[D]"))
    return text_of(cells)
