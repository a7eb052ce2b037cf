"""SAS datasets. pandas unpacks the pages; dates and text are converted as in a transport file."""

from __future__ import annotations

import contextlib
import io
import struct
from dataclasses import replace
from typing import Any, BinaryIO, Iterator, cast

import numpy as np
import pandas as pd
from pandas.io.sas.sas7bdat import SAS7BDATReader

from comparisons.data import sas
from comparisons.data.dataset import Dataset, ReadOptions, Unreadable
from comparisons.data.layout import tidy

DELETED_ROWS = (
    "rows were deleted in place and are still in the file. Copy the dataset with a DATA step, or "
    "export it as XPT."
)
ENCODING_BYTE = 70
# The header's codes, as the ReadStat project collected them. Codes 0 and 204 state nothing, and
# text marked as ASCII (28) often is not. Latin-1 (29) is read as its superset, Windows-1252.
ENCODINGS: dict[int, str | None] = {
    **{28 + part: f"iso8859-{part}" for part in range(2, 12)},
    **{60 + page: f"cp{1250 + page}" for page in range(9)},
    **dict(
        zip(
            range(41, 52),
            map("cp{}".format, (437, 850, 852, 857, 858, 862, 864, 865, 866, 869, 874)),
        )
    ),
    **dict(zip(range(55, 60), "cp720 cp737 cp775 cp860 cp863".split())),
    **{20: "utf-8", 29: "cp1252", 40: "iso8859-15", 227: "iso8859-14", 242: "iso8859-13"},
    **{69: "mac-roman", 70: "mac-arabic", 72: "mac-greek", 75: "mac-turkish", 163: "mac-iceland"},
    **{245: "mac-croatian", 246: "mac-cyrillic", 247: "mac-romanian"},
    **{118: "cp950", 123: "cp950", 125: "gb18030", 126: "gb18030", 205: "gb18030"},
    **{134: "euc-jp", 136: "cp932", 138: "cp932", 167: "iso2022-jp", 248: "shift_jisx0213"},
    **{140: "cp949", 141: "cp949", 142: "cp949", 168: "iso2022-kr"},
    **dict.fromkeys((0, 28, 204)),
}


class _Reader(SAS7BDATReader):
    """pandas' reader, corrected where it would misread, and keeping what it would discard."""

    has_deleted_rows: bool | None = None
    has_whole_names = False
    label_place: tuple[int, ...] = (
        0,
        0,
        0,
    )  # The block of text, and the start and length within it.
    format_sizes: tuple[tuple[int, ...], ...] = ()

    def _shorts(self, offset: int, count: int) -> tuple[Any, ...]:
        return struct.unpack(f"{self.byte_order}{count}H", self._read_bytes(offset, 2 * count))

    def _process_columntext_subheader(self, offset: int, length: int) -> None:
        # In files from haven or pyreadstat, pandas loses the end of the last name or format.
        super()._process_columntext_subheader(offset, length)
        skipped = self._int_length
        self.column_names_raw[-1] = self._read_bytes(offset + skipped, length - skipped)
        self.has_whole_names = True

    def _process_rowsize_subheader(self, offset: int, length: int) -> None:
        # The count of deleted rows follows the count of rows. pandas and haven return them all.
        super()._process_rowsize_subheader(offset, length)
        size = self._int_length
        self.has_deleted_rows = any(self._read_bytes(offset + 7 * size, size))
        self.label_place = self._shorts(offset + max(length - 130, 0), 3)

    def _process_format_subheader(self, offset: int, length: int) -> None:
        super()._process_format_subheader(offset, length)
        self.format_sizes += (self._shorts(offset + 3 * self._int_length, 2),)

    @property
    def dataset_label(self) -> bytes:
        block, start, length = self.label_place
        return b"".join(self.column_names_raw[block : block + 1])[start : start + length]


def read_sas7bdat(file: BinaryIO, options: ReadOptions) -> Dataset:
    if not file.seekable():
        file = io.BytesIO(file.read())
    header = file.read(ENCODING_BYTE + 1)
    file.seek(0)
    reader = _Reader.__new__(_Reader)  # What it has learnt is of use even if it then fails.
    with _refusing_damage(reader):
        converting = ("convert_dates", "convert_text", "convert_header_text", "blank_missing")
        cast(Any, reader).__init__(file, **dict.fromkeys(converting, False))
    _check(reader)
    notes: list[str] = []
    options = replace(options, encoding=options.encoding or _stated(header[ENCODING_BYTE], notes))
    columns = [
        _column(variable, sizes, options, notes)
        for variable, sizes in zip(reader.columns, reader.format_sizes)
    ]
    with _refusing_damage(reader):
        _read_rows(reader, columns, options)
    return sas.assemble(columns, reader.row_count, reader.dataset_label, options, notes)


@contextlib.contextmanager
def _refusing_damage(reader: _Reader) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # pandas raises every kind of error on a damaged file
        if reader.has_deleted_rows:
            raise Unreadable(DELETED_ROWS) from None
        raise Unreadable(
            f"this is not a whole sas7bdat file ({error}). Copy it again, or export it as XPT."
        ) from None


def _check(reader: _Reader) -> None:
    described = len(reader.format_sizes) == len(reader.columns)
    if reader.has_deleted_rows is None or not (reader.has_whole_names and described):
        # The methods that _Reader overrides are private, so a later pandas may not call them.
        raise Unreadable(
            f"sas7bdat cannot be read safely with pandas {pd.__version__}. Upgrade sap-parity, or "
            "export the dataset as XPT."
        )
    if reader.has_deleted_rows:
        raise Unreadable(DELETED_ROWS)


def _stated(code: int, notes: list[str]) -> str | None:
    if code not in ENCODINGS:
        notes.append(f"The header's encoding (code {code}) is not known. Set `encoding`.")
    return ENCODINGS.get(code)


def _column(
    variable: Any, sizes: tuple[int, ...], options: ReadOptions, notes: list[str]
) -> sas.SasColumn:
    described = sas.decoded(
        [variable.name, variable.label, variable.format], options.encoding, notes
    )
    name, label, family = map(tidy, described)
    display_format = sas.format_text(family, *sizes)
    return sas.SasColumn(name, label, display_format, variable.ctype == b"d", variable.length)


def _read_rows(reader: _Reader, columns: list[sas.SasColumn], options: ReadOptions) -> None:
    if not columns:
        raise ValueError("it has no columns")
    left = reader.row_count
    while left:
        block = reader.read(min(left, 4 * sas.BLOCK_BYTES // max(reader.row_length, 1) + 1))
        if not len(block):
            raise ValueError("rows are missing")
        left -= len(block)
        for position, column in enumerate(columns):
            if options.wants(column.name) and column.numeric:
                column.add_numbers(*_numbers(block.iloc[:, position].to_numpy(dtype=float)))
            elif options.wants(column.name):
                column.add_texts(block.iloc[:, position].to_numpy())


def _numbers(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A missing value is a NaN whose third byte, inverted, counts _ . A B ... or is the letter."""
    missing = np.isnan(values)
    tags = ~values.view(np.uint64) >> 40 & 0xFF
    letters = np.zeros(256, dtype=np.uint8)
    letters[2:28] = letters[ord("A") : ord("Z") + 1] = range(ord("A"), ord("Z") + 1)
    letters[[0, ord("_")]] = ord("_")
    return np.where(missing, np.nan, values), np.where(missing, letters[tags], 0)
