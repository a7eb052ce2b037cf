"""What SAS's two file formats share: display formats, and columns read a block at a time."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Sequence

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
)
from comparisons.data.encoding import decode_all
from comparisons.data.layout import tidy
from comparisons.data.typed import spread_texts

EPOCH = "1960-01-01"
DATE_TIME_FORMAT = re.compile(
    r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(E|B|IS)8601(D[TNXZ]|LX)"
    r"|NLDATM\w*|EURDFDT"
)
DATE_FORMAT = re.compile(
    r"DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(E|B|IS)8601DA|WEEKDAT[EX]|WORDDAT[EX]"
    r"|MONYY|YYMON|JULIAN|JULDAY|DAY|DOWNAME|WEEKDAY|WEEK[UVW]|MONTH|MONNAME|QTRR?|YEAR|MINGUO"
    r"|NENGO|NLDATE\w*|EURDF(DD|DE|DN|DWN|MN|MY|WDX|WKX)"
)
TIME_FORMAT = re.compile(r"TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|(E|B|IS)8601(T[MXZ]|LZ)|NLTIM(E|AP)")
BLOCK_BYTES = 1 << 22


def numeric_column(
    name: str, values: np.ndarray, display_format: str, options: ReadOptions, details: Details
) -> np.ndarray:
    """SAS stores dates as days and times as seconds. Only the format tells them from numbers."""
    family = display_format.strip().upper().rstrip("0123456789.")
    patterns = {"datetime": DATE_TIME_FORMAT, "date": DATE_FORMAT, "time": TIME_FORMAT}
    stated = next((kind for kind, pattern in patterns.items() if pattern.fullmatch(family)), None)
    declared = options.declared_type(name)
    if declared == "number":
        return values
    kind = stated or declared
    if kind not in ("date", "datetime", "time"):
        return values
    details.stored = values
    if kind == "date":
        return dates.from_days(name, values, EPOCH)
    details.time_kind = kind
    return values if kind == "time" else dates.from_seconds(name, values, EPOCH)


def format_text(name: str, width: int, decimals: int) -> str:
    """As SAS code writes it: `DATE9.` or `8.2`. Empty if the column has no format."""
    if "." in name or not (name or width):
        return name.upper()
    return f"{name.upper()}{width or ''}.{decimals or ''}"


def decoded(cells: Sequence[bytes], encoding: str | None, notes: list[str]) -> list[str]:
    """SAS's text, which ends at a zero byte."""
    return decode_all([cell.split(b"\0")[0].rstrip(b" ") for cell in cells], encoding, notes)


def _factorize_padded(cells: np.ndarray) -> tuple[np.ndarray, list[bytes]]:
    """As `pd.factorize`, but comparing 8 bytes at a time, with no Python object for each cell."""
    words = -(-cells.itemsize // 8)
    padded = cells.astype(f"S{8 * words}").view(np.uint64).reshape(len(cells), words)
    codes = np.zeros(len(cells), dtype=np.intp)
    for word in np.flatnonzero((padded != padded[:1]).any(axis=0)):
        parts, kinds = pd.factorize(padded[:, word])
        codes = pd.factorize(codes * len(kinds) + parts)[0]
    examples = np.empty(codes.max(initial=-1) + 1, dtype=np.intp)
    examples[codes] = np.arange(len(cells))
    return codes, cells[examples].tolist()


@dataclass
class SasColumn:
    """One variable, and its cells so far: numbers, or codes of the distinct byte strings."""

    name: str
    label: str
    display_format: str
    numeric: bool
    length: int
    blocks: list[np.ndarray] = field(default_factory=list)
    letters: list[np.ndarray] = field(default_factory=list)
    distinct: dict[bytes, int] = field(default_factory=dict)

    def add_numbers(self, values: np.ndarray, letters: np.ndarray) -> None:
        """`letters` is as `Details.special_missing`."""
        self.blocks.append(values)
        self.letters.append(letters.astype(np.uint8))

    def add_texts(self, cells: np.ndarray) -> None:
        codes, found = pd.factorize(cells) if cells.dtype == object else _factorize_padded(cells)
        known = [self.distinct.setdefault(cell, len(self.distinct)) for cell in found]
        self.blocks.append(np.array([*known, -1], dtype=np.int32)[codes])

    def finish(self, options: ReadOptions, details: Details, notes: list[str]) -> np.ndarray:
        cells = np.concatenate([np.empty(0, float if self.numeric else np.int32), *self.blocks])
        self.blocks.clear()
        if not self.numeric:
            texts = decoded(list(self.distinct), options.encoding, notes)
            return spread_texts(texts, cells, details)
        if any(block.any() for block in self.letters):
            details.special_missing = np.concatenate(self.letters)
        return numeric_column(self.name, cells, self.display_format, options, details)


def assemble(
    columns: list[SasColumn], rows: int, label: bytes, options: ReadOptions, notes: list[str]
) -> Dataset:
    """The dataset, once the cells of every wanted column have been added."""
    names = [column.name for column in columns]
    check_names(names)
    details = {column.name: Details(column.length) for column in columns}
    wanted = [column for column in columns if options.wants(column.name)]
    frame = frame_of({c.name: c.finish(options, details[c.name], notes) for c in wanted}, rows)
    labels = {column.name: column.label for column in columns}
    formats = {column.name: column.display_format for column in columns}
    try:
        title = tidy(decoded([label], options.encoding, [])[0])
    except Unreadable:  # Some writers leave other bytes here, and the data do not depend on it.
        title = tidy(label.decode("latin-1"))
    return Dataset(frame, labels, notes, formats, names, details, title, encoding=options.encoding)
