"""Sizes past which a file is refused at once, before it can use up the machine's memory."""

from __future__ import annotations

import io
import re
import zipfile

from comparisons.data.dataset import Unreadable

MB = 1 << 20
ALWAYS_UNPACKED = 256 * MB
HIGHEST_RATIO = 500
MOST_UNPACKED = 16384 * MB
MOST_ROWS = 100_000_000
MOST_CELLS = 2_000_000_000
MOST_SHEET_CELLS = 50_000_000
MOST_WORKBOOK_BYTES = 1024 * MB
MOST_RANGE_CELLS = 2_000_000
_RANGE = re.compile(rb'(?:mergeCell|hyperlink)\b[^<>]{0,2000}?\bref="([A-Z]*\d*:[A-Z]*\d*)"')


def check_unpacked(size: int, packed: int, most: int = MOST_UNPACKED) -> None:
    """`size` bytes have come out of `packed` so far."""
    if size > most:
        raise Unreadable(f"it unpacks to more than the limit of {most // MB:,} MB. Split it.")
    if size > max(ALWAYS_UNPACKED, HIGHEST_RATIO * packed):
        raise Unreadable(
            f"it unpacks to more than {ALWAYS_UNPACKED // MB} MB and {HIGHEST_RATIO} times its "
            "own size, which is the limit. If it is real data, unpack it first."
        )


def check_cells(rows: int, columns: int, most: int = MOST_CELLS) -> None:
    if rows > MOST_ROWS or rows * columns > most:
        raise Unreadable(
            f"its values span {rows:,} rows and {columns:,} columns. The limits are {most:,} cells "
            f"and {MOST_ROWS:,} rows. Delete any stray values, or split the file."
        )


def check_workbook(content: bytes) -> None:
    """openpyxl builds every cell of a merged or linked range, so a few bytes can cost gigabytes."""
    from openpyxl.utils import range_boundaries

    cells = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        check_unpacked(sum(part.file_size for part in parts), len(content), MOST_WORKBOOK_BYTES)
        for part in [part for part in parts if part.filename.endswith(".xml")]:
            for found in _RANGE.findall(archive.read(part)):
                left, top, right, bottom = range_boundaries(found.decode())
                width = abs((right or 16384) - (left or 1)) + 1
                cells += width * (abs((bottom or 1048576) - (top or 1)) + 1)
    if cells > MOST_RANGE_CELLS:
        raise Unreadable(
            f"its merged or linked ranges cover {cells:,} cells, and the limit is "
            f"{MOST_RANGE_CELLS:,}. Unmerge them, or save the sheet as CSV."
        )
