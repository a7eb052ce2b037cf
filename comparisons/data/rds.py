"""A data frame or tibble written by R's saveRDS() or save(). R itself is not needed."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from comparisons.data import dates, sas
from comparisons.data.dataset import (
    Dataset,
    Details,
    ReadOptions,
    Unreadable,
    check_names,
    frame_of,
)
from comparisons.data.layout import tidy
from comparisons.data.r_serial import LIST, LOGICAL, NA_INTEGER, STRINGS, RVector, unserialize
from comparisons.data.typed import as_written, spread_texts, text_of, whole_numbers

EPOCH = "1970-01-01"
WORKSPACE_MARKS = (b"RDX2\n", b"RDX3\n")
# Classes whose numbers mean nothing without their other parts.
COMPOUND = {"POSIXlt", "data.frame", "vctrs_rcrd", "chron", "dates", "times"}
PERIOD_SECONDS = {"day": 86400, "hour": 3600, "minute": 60}


def read_rds(content: bytes, options: ReadOptions) -> Dataset:
    if content.startswith((b"RDX", b"RDA")):
        raise Unreadable("save() wrote this file. Name it .rda, or write it with saveRDS().")
    notes: list[str] = []
    table = unserialize(content, 0, options.encoding, notes)
    if not _is_table(table):
        raise Unreadable("the file does not hold a data frame. Save one with saveRDS().")
    return _dataset(table, options, notes)


def read_rda(content: bytes, options: ReadOptions) -> Dataset:
    """The only data frame among the saved objects, or the one that `sheet` names."""
    if content.startswith(b"X\n"):
        return read_rds(content, options)
    if not content.startswith(WORKSPACE_MARKS):
        raise Unreadable("this is not a binary R workspace. Write it with the defaults of save().")
    notes: list[str] = []
    saved = unserialize(content, len(WORKSPACE_MARKS[0]), options.encoding, notes)
    pairs = saved if isinstance(saved, list) else []
    tables = {str(name): table for name, table in pairs if _is_table(table)}
    if not tables:
        raise Unreadable("the file does not hold a data frame. Save one with save().")
    wanted = str(options.sheet)
    named = [name for name in tables if name.casefold() == wanted.casefold()]
    chosen = list(tables) if options.sheet is None else [wanted] if wanted in tables else named
    if len(chosen) != 1:
        raise Unreadable(f"the file holds {', '.join(tables)}. Name one of them as `sheet`.")
    return _dataset(tables[chosen[0]], options, notes)


def _is_table(item: Any) -> bool:
    return isinstance(item, RVector) and item.kind == LIST and "data.frame" in item.texts("class")


def _dataset(table: RVector, options: ReadOptions, notes: list[str]) -> Dataset:
    names = [tidy(name or "") for name in table.texts("names")]
    check_names(names)
    vectors = dict(zip(names, table.values))
    plain = {name: vector for name, vector in vectors.items() if isinstance(vector, RVector)}
    details = {name: Details(_width(plain.get(name))) for name in names}
    wanted = filter(options.wants, vectors)
    columns = {name: _column(name, vectors[name], details[name], notes) for name in wanted}
    if not vectors or len({len(column) for column in columns.values()}) > 1:
        raise Unreadable("the data frame has no columns, or columns of different lengths.")
    labels = {name: _attribute(vector, "label") for name, vector in plain.items()}
    formats = {n: sas.format_text(_attribute(v, "format.sas"), 0, 0) for n, v in plain.items()}
    label = _attribute(table, "label")
    return Dataset(frame_of(columns), labels, notes, formats, names, details, label)


def _attribute(vector: RVector, name: str) -> str:
    return tidy("".join(filter(None, vector.texts(name))))


def _width(vector: RVector | None) -> int | None:
    """The length that the xportr package sets for a transport file."""
    widths = vector.numbers("width") if vector else np.empty(0)
    return int(widths[0]) if len(widths) == 1 and np.isfinite(widths[0]) else None


def _column(name: str, vector: Any, details: Details, notes: list[str]) -> np.ndarray:
    classes = vector.texts("class") if isinstance(vector, RVector) else []
    unknown_s4 = classes and vector.is_s4 and not {"Period", "Duration"} & {*classes}
    if not isinstance(vector, RVector) or COMPOUND & {*classes} or unknown_s4:
        held = f"has the class {classes[0]}" if classes else "is not a plain vector"
        raise Unreadable(f"column {name} {held}. Convert it to numbers or text in R, or drop it.")
    if vector.kind == STRINGS:
        return spread_texts(vector.values.distinct, vector.values.codes, details)
    if vector.kind == LIST:
        return text_of(_list_cell(name, cell, notes) for cell in vector.values)
    if "integer64" in classes and vector.values.itemsize == 8:  # bit64 keeps the bits in doubles
        whole = vector.values.view(">i8").tolist()
        return whole_numbers(name, [None if n == NA_INTEGER << 32 else n for n in whole], notes)
    values = vector.numbers()
    if vector.kind == LOGICAL:
        details.typeless = bool(np.isnan(values).all())
        return spread_texts(["N", "Y"], np.where(np.isnan(values), -1, values != 0))
    if "factor" in classes:
        levels = vector.texts("levels")
        known = (values >= 1) & (values <= len(levels))
        return spread_texts(levels, np.where(known, values - 1, -1).astype(np.intp), details)
    details.special_missing = vector.tags_of_missing()
    return _numbers(name, vector, values, details, notes)


def _numbers(
    name: str, vector: RVector, values: np.ndarray, details: Details, notes: list[str]
) -> np.ndarray:
    classes = vector.texts("class")
    if {"Date", "POSIXct"} & {*classes} and np.isinf(values).any():
        # min() and max() of no dates give Inf, which R prints as NA.
        notes.append(f"{name} holds {np.isinf(values).sum()} infinite dates, read as missing.")
        values = np.where(np.isinf(values), np.nan, values)
    if "Date" in classes:
        details.stored = values
        return dates.from_days(name, values, EPOCH)
    if "POSIXct" in classes:
        details.time_kind = "datetime"
        zone = next(iter(vector.texts("tzone")), "")
        details.utc_offset = _utc_offset(name, values, zone, notes)
        ahead = 0 if details.utc_offset is None else details.utc_offset
        return dates.from_seconds(name, values + ahead, EPOCH)
    if {"hms", "Period", "ITime"} & {*classes}:
        details.time_kind = "time"
    return _period_seconds(name, vector, values) if "Period" in classes else values


def _period_seconds(name: str, vector: RVector, seconds: np.ndarray) -> np.ndarray:
    """lubridate keeps only the seconds in the vector, and the larger units beside it."""
    parts = {unit: vector.numbers(unit) for unit in ("year", "month", *PERIOD_SECONDS)}
    whole = all(len(part) == len(seconds) for part in parts.values())
    if not whole or np.nansum(np.abs(parts["year"]) + np.abs(parts["month"])):
        raise Unreadable(f"column {name} holds periods of months or years. Convert it to days.")
    return seconds + sum(parts[unit] * size for unit, size in PERIOD_SECONDS.items())


def _list_cell(name: str, cell: Any, notes: list[str]) -> str | None:
    """One entry of a list column as text, as the cards package holds levels and statistics."""
    if not isinstance(cell, RVector):
        return None
    written = as_written(_column(name, cell, Details(), notes))
    return ", ".join(map(written.cell, range(len(written.codes))))


def _utc_offset(name: str, seconds: np.ndarray, zone: str, notes: list[str]) -> Any:
    """How far the clock of the column's own time zone, which R prints, is ahead of UTC."""
    if not zone:
        notes.append(f"{name} has no time zone and was read as UTC.")
        return None
    if zone in ("UTC", "GMT"):
        return 0.0
    try:
        moments = pd.to_datetime(
            np.floor(np.nan_to_num(seconds).clip(-9e9, 9e9)).astype(np.int64), unit="s"
        )
        local = moments.tz_localize("UTC").tz_convert(zone).tz_localize(None)
    except (KeyError, ValueError):
        raise Unreadable(f"column {name}: convert it from time zone `{zone}` to UTC.") from None
    return (local - moments).total_seconds().to_numpy()
