"""Compressed files, known by their first bytes and unpacked as they are read."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import zlib
from typing import Any, BinaryIO, Callable, cast

from comparisons.data.dataset import Unreadable
from comparisons.data.limits import MB, check_unpacked

OPENERS: dict[bytes, Callable[[BinaryIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"\xfd7zXZ\0": lzma.open,
    rb"BZh[1-9]1AY": bz2.open,
}
ZSTD = b"\x28\xb5\x2f\xfd"
# One edition of the specification of compressed Dataset-JSON puts 8 bytes before the zlib stream.
ZLIB = re.compile(rb"(\x1f\x8b\x08\0{5})?(?=\x78[\x01\x5e\x9c\xda])")


def unpacked(file: BinaryIO, maybe_zlib: bool = False) -> BinaryIO:
    """The file itself if it is not compressed. Only then can the result seek."""
    start = file.read(10)
    zlib_header = ZLIB.match(start) if maybe_zlib else None
    file.seek(zlib_header.end() if zlib_header else 0)
    if start.startswith(ZSTD):
        raise Unreadable(
            "it is compressed with zstd, which cannot be read. Use gzip, xz or bzip2, as in "
            'saveRDS(compress = "xz").'
        )
    known = [opener for signature, opener in OPENERS.items() if re.match(signature, start)]
    if not (zlib_header or known):
        return file
    return cast(BinaryIO, _Unpacking(file, _Zlib(file) if zlib_header else known[0](file)))


class _Unpacking(io.BufferedIOBase):
    """Refuses a file as soon as what has come out of it passes the limits."""

    def __init__(self, packed: BinaryIO, source: Any) -> None:
        self.packed, self.source, self.size = packed, source, 0

    def read(self, size: int | None = -1) -> bytes:
        result = io.BytesIO()
        left = float("inf") if size is None or size < 0 else size
        try:
            while left and (piece := self.source.read(min(left, MB))):
                left -= result.write(piece)
                self.size += len(piece)
                check_unpacked(self.size, self.packed.tell())
        except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error):
            raise Unreadable("the compressed file is cut short. Copy it again.") from None
        return result.getvalue()


class _Zlib:
    """A bare zlib stream, for which the standard library has no file class."""

    def __init__(self, packed: BinaryIO) -> None:
        self.packed, self.stream = packed, zlib.decompressobj()

    def read(self, size: int) -> bytes:
        while not self.stream.eof:
            more = self.stream.unconsumed_tail or self.packed.read(1 << 16)
            if piece := self.stream.decompress(more, size):
                return piece
            if not more:
                raise EOFError
        return b""
