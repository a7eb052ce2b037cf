"""SAS transport files, versions 5 and 8, from SAS's published record layouts (TS-140)."""

from __future__ import annotations

import io
import math
import struct
from dataclasses import dataclass
from typing import BinaryIO, Iterator

import numpy as np

from comparisons.data import sas
from comparisons.data.dataset import Dataset, ReadOptions, Unreadable
from comparisons.data.layout import tidy

RECORD = 80
HEADER = b"HEADER RECORD*******"
# A missing value is one of these bytes, then zeros: . and the special missing values ._ .A to .Z
MISSING_BYTES = list(b"._ABCDEFGHIJKLMNOPQRSTUVWXYZ")


@dataclass
class Variable:
    name: bytes
    label: bytes
    display_format: bytes
    format_sizes: tuple[int, int]
    numeric: bool
    length: int


class _Cursor:
    def __init__(self, file: BinaryIO) -> None:
        self.file, self.position, self.ahead = file, 0, b""

    def peek(self, size: int) -> bytes:
        self.ahead += self.file.read(max(size - len(self.ahead), 0))
        return self.ahead[:size]

    def read(self, size: int) -> bytes:
        chunk, self.ahead = self.peek(size), self.ahead[size:]
        self.position += len(chunk)
        return chunk

    def take(self, size: int) -> bytes:
        chunk = self.read(size)
        if len(chunk) < size:
            raise _damaged("it ends inside its header")
        return chunk

    def header(self, *kinds: bytes) -> bytes:
        """The next whole record, which must be a header of one of these kinds."""
        self.take(-self.position % RECORD)
        record = self.take(RECORD)
        if not record.startswith(tuple(HEADER + kind for kind in kinds)):
            raise _damaged(f"there is no {kinds[0].decode()} record where one belongs")
        return record

    def is_before(self, kind: bytes) -> bool:
        """Whether only padding is left before a header of this kind."""
        padding = -self.position % RECORD
        upcoming = self.peek(padding + RECORD)
        return upcoming.startswith(HEADER + kind, padding) and not upcoming[:padding].strip(b" \0")


def read_transport(file: BinaryIO, options: ReadOptions) -> Dataset:
    """One pass, which keeps only the wanted columns of each block of rows."""
    if options.sheet is not None:
        file = io.BytesIO(one_member(file.read(), options.sheet))
    cursor = _Cursor(file)
    library = cursor.read(3 * RECORD)
    if library.startswith(b"**COMPRESSED**"):
        raise Unreadable("PROC CPORT wrote this file. Write it with LIBNAME XPORT or %LOC2XPT.")
    if not library.startswith(HEADER + b"LIB"):
        raise Unreadable("this is not a SAS transport file. Check its extension.")
    description = cursor.peek(4 * RECORD)
    variables, stated_rows = _read_variables(cursor)
    notes: list[str] = []
    columns = [_column(variable, options, notes) for variable in variables]
    ends = np.cumsum([column.length for column in columns])
    wanted = [(column, end) for column, end in zip(columns, ends) if options.wants(column.name)]
    count = 0
    for rows in _rows(_data_blocks(cursor, int(ends[-1]), description), int(ends[-1]), stated_rows):
        count += len(rows)
        for column, end in wanted:
            _add(column, rows[:, end - column.length : end])
    return sas.assemble(columns, count, description[3 * RECORD + 32 :][:40], options, notes)


def _column(variable: Variable, options: ReadOptions, notes: list[str]) -> sas.SasColumn:
    described = [variable.name, variable.label, variable.display_format]
    name, label, family = map(tidy, sas.decoded(described, options.encoding, notes))
    display_format = sas.format_text(family, *variable.format_sizes)
    return sas.SasColumn(name, label, display_format, variable.numeric, variable.length)


def _add(column: sas.SasColumn, cells: np.ndarray) -> None:
    whole = cells.view(f"S{column.length}")[:, 0].copy()  # Quicker than copying byte by byte.
    if column.numeric:
        cells = whole.view(np.uint8).reshape(-1, column.length)
        values, first = ibm_to_double(cells), cells[:, 0]
        column.add_numbers(values, np.where(np.isnan(values) & (first != ord(".")), first, 0))
    else:
        column.add_texts(whole)


def ibm_to_double(cells: np.ndarray) -> np.ndarray:
    """IBM hexadecimal floats, one a row: sign × fraction / 2^56 × 16^(exponent - 64)."""
    padded = np.zeros((len(cells), 8), dtype=np.uint8)
    padded[:, : cells.shape[1]] = cells
    first = padded[:, 0].astype(np.int32)
    padded[:, 0] = 0
    fraction = padded.view(">i8").ravel()
    size = np.ldexp(fraction.astype(float), 4 * ((first & 0x7F) - 64) - 56)
    values = np.where(first & 0x80, -size, size) + 0.0
    return np.where((fraction == 0) & np.isin(first, MISSING_BYTES), np.nan, values)


def _damaged(cause: str) -> Unreadable:
    return Unreadable(f"the transport file is cut short or damaged: {cause}. Copy it again.")


def _member_starts(records: bytes) -> list[int]:
    """Where each dataset starts, in a run of whole records."""
    firsts: np.ndarray = np.ndarray(len(records) // RECORD, "S24", records, strides=RECORD)
    return (RECORD * np.flatnonzero(firsts == HEADER + b"MEMB")).tolist()


def _member_name(description: bytes) -> str:
    width = 32 if description.startswith(HEADER + b"MEMBV8") else 8
    return description[2 * RECORD + 8 :][:width].decode("latin-1").strip().upper()


def _several(names: list[str]) -> Unreadable:
    return Unreadable(f"the file holds {', '.join(names)}. Name one of them as `sheet`.")


def one_member(content: bytes, wanted: str | int) -> bytes:
    """A transport file that holds only the wanted dataset of a library."""
    starts = _member_starts(content)
    if len(starts) < 2:
        return content
    names = [_member_name(content[at : at + 3 * RECORD]) for at in starts]
    if str(wanted).upper() not in names:
        raise _several(names)
    index = names.index(str(wanted).upper())
    return content[: starts[0]] + content[starts[index] : [*starts, len(content)][index + 1]]


def _whole_number(digits: bytes) -> int:
    if not digits.strip().isdigit():
        raise _damaged("a header has no count where one belongs")
    return int(digits)


def _read_variables(cursor: _Cursor) -> tuple[list[Variable], int]:
    """The columns, and the number of rows if the file states it (else 0)."""
    member = cursor.header(b"MEMBER", b"MEMBV8")
    size = _whole_number(member[74:78])
    cursor.header(b"DSCRPTR", b"DSCPTV8")
    cursor.take(2 * RECORD)
    count = _whole_number(cursor.header(b"NAMESTR", b"NAMSTV8")[48:58])
    if size not in (136, 140) or not count:
        raise _damaged("it describes no columns")
    variables = [_variable(cursor.take(size), b"MEMBV8" in member) for _ in range(count)]
    record = cursor.header(b"OBS", b"LABELV8", b"LABELV9")
    if b"LABELV" in record:
        _read_long_labels(cursor, record, variables)
        record = cursor.header(b"OBS")
    stated = record[48:63].strip()
    return variables, int(stated) if b"OBSV8" in record and stated.isdigit() else 0


def _variable(namestr: bytes, long_names: bool) -> Variable:
    fields = struct.unpack_from(">4H8s40s8s2H", namestr)
    kind, _, length, _, name, label, display_format, width, decimals = fields
    if kind not in (1, 2) or not length or (kind == 1 and not 2 <= length <= 8):
        raise _damaged(f"column {name.decode('latin-1').strip()!r} has an impossible type")
    if long_names and namestr[88:120].strip(b" \0"):
        name = namestr[88:120]
    return Variable(name, label, display_format, (width, decimals), kind == 1, length)


def _read_long_labels(cursor: _Cursor, record: bytes, variables: list[Variable]) -> None:
    """Version 8 adds labels past 40 characters, and version 9 also long format names."""
    parts = 4 if b"LABELV9" in record else 2
    while not cursor.is_before(b"OBS"):
        number, *lengths = struct.unpack(f">{parts + 1}H", cursor.take(2 * parts + 2))
        if not 1 <= number <= len(variables):
            raise _damaged("a long label belongs to no column")
        _, label, *formats = [cursor.take(length) for length in lengths]
        variable = variables[number - 1]
        variable.label = label or variable.label
        if formats and formats[0]:
            variable.display_format = formats[0]


def _data_blocks(cursor: _Cursor, width: int, description: bytes) -> Iterator[bytes]:
    """The rest of the file, in blocks that end with both a record and a row."""
    unit = math.lcm(RECORD, width)
    while block := cursor.read(unit * (sas.BLOCK_BYTES // unit + 1)):
        if _member_starts(block):
            rest = block + cursor.file.read()
            later = [rest[at : at + 3 * RECORD] for at in _member_starts(rest)]
            raise _several([_member_name(member) for member in (description, *later)])
        if len(block) % RECORD:
            raise _damaged("its size is not a multiple of 80 bytes")
        yield block


def _rows(blocks: Iterator[bytes], width: int, stated: int) -> Iterator[np.ndarray]:
    """Rows follow each other, often with no count, and blanks fill up the last record."""
    block, done = next(blocks, b""), 0
    for following in blocks:
        yield np.frombuffer(block, np.uint8).reshape(-1, width)
        block, done = following, done + len(block) // width
    count = stated - done if stated else len(block) // width
    if not 0 <= count * width <= len(block) or block[count * width :].strip(b" \0"):
        raise _damaged("its last row is incomplete")
    while not stated and count and len(block) - (count - 1) * width < RECORD:
        if block[(count - 1) * width : count * width].strip(b" "):
            break
        count -= 1
    yield np.frombuffer(block, np.uint8, count * width).reshape(count, width)
