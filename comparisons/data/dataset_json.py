"""CDISC Dataset-JSON: versions 1.0 and 1.1, and 1.1's NDJSON and compressed forms."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from comparisons.data import dates, numbers, sas, times
from comparisons.data.dataset import (
    Dataset,
    Details,
    ReadOptions,
    Unreadable,
    check_names,
    frame_of,
)
from comparisons.data.encoding import decode
from comparisons.data.inference import MARKERS, SAS_MISSING
from comparisons.data.layout import tidy
from comparisons.data.typed import flags_of, text_of, whole_numbers

NUMERIC = ("integer", "float", "double", "decimal")
ADAM_ENDINGS = {"date": "DT", "datetime": "DTM", "time": "TM"}
ROW_COUNTER = "ITEMGROUPDATASEQ"  # added by version 1.0; not a variable of the dataset


def read_dataset_json(content: bytes, options: ReadOptions) -> Dataset:
    notes: list[str] = []
    first, *later = _documents(decode(content, options.encoding, notes))
    try:
        group, variables, rows = _table(first, later)
        names = [tidy(variable["name"]) for variable in variables]
        described = {n: variable for n, variable in zip(names, variables) if n != ROW_COUNTER}
        keys = {n: int(v["keySequence"]) for n, v in described.items() if v.get("keySequence")}
    except (AttributeError, KeyError, TypeError, ValueError):
        raise Unreadable(
            "this is not Dataset-JSON with one dataset: it needs `columns` and `rows` (1.1), or "
            "`itemGroupData` (1.0)."
        ) from None
    check_names(names)
    _check_rows(rows, len(names), group.get("records"))
    details = {name: Details(variable.get("length")) for name, variable in described.items()}
    columns = {
        name: _column(name, described[name], [r[at] for r in rows], options, details[name], notes)
        for at, name in enumerate(names)
        if name in described and options.wants(name)
    }
    labels = {name: _text(variable, "label") for name, variable in described.items()}
    formats = {
        name: sas.format_text(_text(variable, "displayFormat"), 0, 0)
        for name, variable in described.items()
    }
    frame, label = frame_of(columns, len(rows)), _text(group, "label")
    in_order = sorted(keys, key=keys.__getitem__)
    return Dataset(frame, labels, notes, formats, list(described), details, label, in_order)


def _text(entry: dict[str, Any], key: str) -> str:
    return tidy(str(entry.get(key) or ""))


def _documents(text: str) -> list[Any]:
    """One JSON value, or in NDJSON one a line."""
    decoder, position, text = json.JSONDecoder(), 0, text.rstrip()
    documents: list[Any] = []
    try:
        while position < len(text) or not documents:
            while text[position : position + 1].isspace():
                position += 1
            document, position = decoder.raw_decode(text, position)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise Unreadable(f"line {error.lineno}: not JSON ({error.msg}). Export it again.") from None
    except (RecursionError, ValueError):
        raise Unreadable("this JSON is nested too deeply, or has a number too long.") from None
    return documents


def _table(first: Any, later: list[Any]) -> tuple[dict[str, Any], list[dict[str, Any]], list[Any]]:
    """The dataset's own attributes, its variables and its rows."""
    if "columns" in first:
        return first, first["columns"], [*first.get("rows", []), *later]
    (group,) = (first.get("clinicalData") or first["referenceData"])["itemGroupData"].values()
    return group, group["items"], list(group["itemData"])


def _check_rows(rows: list[Any], width: int, stated: Any) -> None:
    if stated is not None and str(stated) != str(len(rows)):
        raise Unreadable(f"`records` is {stated}, but there are {len(rows)} rows. Export it again.")
    for number, row in enumerate(rows, 1):
        flat = isinstance(row, list) and not any(isinstance(cell, (list, dict)) for cell in row)
        if not flat or len(row) != width:
            raise Unreadable(f"row {number} is not a list of {width} values, one for each column.")


def _column(
    name: str,
    variable: dict[str, Any],
    cells: list[Any],
    options: ReadOptions,
    details: Details,
    notes: list[str],
) -> np.ndarray:
    kind = str(variable.get("dataType") or variable.get("type"))
    if kind == "boolean" and all(cell is None or isinstance(cell, bool) for cell in cells):
        return flags_of(cells)
    counts = kind in ADAM_ENDINGS and any(isinstance(cell, (int, float)) for cell in cells)
    if kind in NUMERIC or counts:
        try:
            values = _numbers(name, cells, options, notes)
        except Unreadable:
            if options.declared_type(name) != "text":
                raise
            return text_of(cells)
        if values.dtype.kind != "f":
            return values
        return sas.numeric_column(name, values, _text(variable, "displayFormat"), options, details)
    texts = text_of(cells, details)
    return _timing(name, kind, variable, texts, details) if kind in ADAM_ENDINGS else texts


def _timing(
    name: str, kind: str, variable: dict[str, Any], texts: np.ndarray, details: Details
) -> np.ndarray:
    """ISO 8601 text stays text, unless `targetDataType` or an ADaM name says otherwise."""
    targeted = variable.get("targetDataType") == "integer"
    converts = targeted or name.upper().endswith(ADAM_ENDINGS[kind])
    present = [text for text in set(texts) if text]
    if kind == "date" and all(len(text) == 10 for text in present):
        try:
            days = dates.date_column(texts.astype("datetime64[D]"))
        except ValueError:  # A partial date such as 2014-03--- stays text.
            return texts
        details.time_kind = None if converts else "date"
        return days if converts else texts
    if converts and (not present or times.kind_of_texts(name, present) == kind):
        details.time_kind = kind
    if details.time_kind == "time" and targeted:  # As seconds, which is how a SAS file holds it.
        return np.array([text and times.seconds_of(text) for text in texts], dtype=float)
    return texts


def _numbers(name: str, cells: list[Any], options: ReadOptions, notes: list[str]) -> np.ndarray:
    written = {cell: tidy(cell) for cell in cells if isinstance(cell, str)}
    markers = MARKERS | SAS_MISSING if options.missing is None else set(map(tidy, options.missing))
    if options.missing is None:
        for marker in sorted(markers & set(written.values())):
            notes.append(f"`{marker}` in the numeric column {name} was read as missing.")
    parsed: dict[Any, Any] = {}
    for cell, text in written.items():
        if text and text not in markers and not numbers.is_number(text, "."):
            raise Unreadable(
                f"row {cells.index(cell) + 1}, column {name}: `{text}` is not a number. If it "
                f"means missing, list it under `missing`. Or set `types: {{{name}: text}}`."
            )
        parsed[cell] = _number(text) if text and text not in markers else None
    values = [parsed.get(cell, cell) for cell in cells] if parsed else cells
    try:
        doubles = np.array(values, dtype=float)
    except OverflowError:
        return text_of(values)
    large = [values[row] for row in np.flatnonzero(np.abs(doubles) >= 2**53)]
    if any(isinstance(value, int) and abs(value) > 2**53 for value in large):
        return whole_numbers(name, values, notes)
    return doubles


def _number(text: str) -> int | float:
    """The specification allows commas between thousands."""
    plain = text.translate(numbers.PLAIN["."])
    return int(plain) if plain.lstrip("+-").isdecimal() and len(plain) < 300 else float(plain)
