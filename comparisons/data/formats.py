"""Choose the reader for a file, and name the file in whatever goes wrong."""

from __future__ import annotations

import bz2
import gzip
import lzma
import re
import zlib
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping

from comparisons.common.errors import InputError, suggestion
from comparisons.data.dataset import Dataset, ReadOptions, Unreadable
from comparisons.data.dataset_json import read_dataset_json
from comparisons.data.delimited import read_delimited
from comparisons.data.inference import infer_types
from comparisons.data.layout import Grid
from comparisons.data.parquet import read_parquet
from comparisons.data.rds import read_rds
from comparisons.data.sas import read_sas7bdat
from comparisons.data.spreadsheet import read_spreadsheet
from comparisons.data.stray_rows import refuse_stray_rows
from comparisons.data.transport import read_transport
from comparisons.data.typed import apply_options, as_grid

TYPED: dict[str, Callable[[bytes, ReadOptions], Dataset]] = {
    ".xpt": read_transport,
    ".xport": read_transport,
    ".v8xpt": read_transport,
    ".sas7bdat": read_sas7bdat,
    ".rds": read_rds,
    ".parquet": read_parquet,
    ".json": read_dataset_json,
    ".ndjson": read_dataset_json,
}
UNTYPED: dict[str, Callable[[bytes, ReadOptions], Grid]] = {
    ".xlsx": read_spreadsheet,
    ".xlsm": read_spreadsheet,
    ".csv": read_delimited,
    ".tsv": read_delimited,
    ".tab": read_delimited,
    ".txt": read_delimited,
}
COMPRESSED = (".gz", ".xz", ".bz2")
DECOMPRESSORS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress,
    b"\xfd7zXZ\0": lzma.decompress,
    b"BZh[1-9]1AY": bz2.decompress,
}


def extension(path: Path) -> str:
    """The format's extension: `.csv` for adsl.CSV.gz."""
    return (path.with_suffix("") if path.suffix.lower() in COMPRESSED else path).suffix.lower()


def is_readable(path: Path) -> bool:
    return extension(path) in TYPED or extension(path) in UNTYPED


def read_dataset(path: Path, options: Mapping[str, Any] | None = None) -> Dataset:
    """Read any supported file. docs/data.md gives the formats, the options and the rules."""
    path = Path(path)
    with _naming(path):
        parsed, content = ReadOptions.parse(options), _content(path)
        if extension(path) in TYPED:
            return apply_options(TYPED[extension(path)](content, parsed), parsed)
        grid = UNTYPED[extension(path)](content, parsed)
        refuse_stray_rows(grid, parsed)
        return infer_types(grid, parsed)


def read_cells(path: Path, options: Mapping[str, Any] | None = None) -> Grid:
    """Read a file's cells as written, for when `14.0` must not become 14."""
    with _naming(path):
        parsed, content = ReadOptions.parse(options), _content(path)
        if extension(path) in UNTYPED:
            return UNTYPED[extension(path)](content, parsed)
        return as_grid(TYPED[extension(path)](content, parsed).frame)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise InputError(*(f"{path}: {fault}" for fault in error.args)) from None


def _content(path: Path) -> bytes:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        beside = sorted(other.name for other in path.parent.glob("*") if is_readable(other))
        hint = suggestion(path.name, beside) if beside else "Check the path."
        raise Unreadable(f"there is no such file. {hint}") from None
    except OSError as error:
        raise Unreadable(f"cannot be read: {error.strerror}.") from None
    if not is_readable(path):
        known = " ".join([*TYPED, *UNTYPED])
        raise Unreadable(f"the extension names no format that can be read. Use one of: {known}.")
    for signature, decompress in DECOMPRESSORS.items():
        if re.match(signature, content):
            try:
                return decompress(content)
            except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error):
                raise Unreadable("the compressed file is cut short. Copy it again.") from None
    return content
