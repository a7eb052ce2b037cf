"""Choose the reader for a file, and name the file in whatever goes wrong."""

from __future__ import annotations

from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO, Callable, Iterable, Iterator, Mapping

from comparisons.common.errors import InputError, suggestion
from comparisons.data.compression import unpacked
from comparisons.data.dataset import Dataset, ReadOptions, Unreadable
from comparisons.data.dataset_json import read_dataset_json
from comparisons.data.delimited import read_delimited
from comparisons.data.inference import infer_types
from comparisons.data.layout import Grid
from comparisons.data.parquet import read_parquet
from comparisons.data.rds import read_rda, read_rds
from comparisons.data.sas7bdat import read_sas7bdat
from comparisons.data.spreadsheet import read_spreadsheet
from comparisons.data.stray_rows import refuse_stray_rows
from comparisons.data.times import marked_times, with_times
from comparisons.data.transport import read_transport
from comparisons.data.typed import apply_options, as_grid

TypedReader = Callable[[BinaryIO, ReadOptions], Dataset]


def _at_once(reader: Callable[[bytes, ReadOptions], Dataset]) -> TypedReader:
    return lambda file, options: reader(file.read(), options)


TYPED: dict[str, TypedReader] = {
    ".xpt": read_transport,
    ".xport": read_transport,
    ".v8xpt": read_transport,
    ".sas7bdat": read_sas7bdat,
    ".rds": _at_once(read_rds),
    ".rda": _at_once(read_rda),
    ".rdata": _at_once(read_rda),
    ".parquet": _at_once(read_parquet),
    ".json": _at_once(read_dataset_json),
    ".ndjson": _at_once(read_dataset_json),
    ".dsjc": _at_once(read_dataset_json),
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


def extension(path: Path) -> str:
    """The format's extension: `.csv` for adsl.CSV.gz."""
    return (path.with_suffix("") if path.suffix.lower() in COMPRESSED else path).suffix.lower()


def is_readable(path: Path) -> bool:
    return extension(path) in TYPED or extension(path) in UNTYPED


def read_dataset(
    path: Path, options: Mapping[str, Any] | None = None, columns: Iterable[str] | None = None
) -> Dataset:
    """Read any supported file. docs/data.md gives the formats, the options and the rules.

    With `columns`, the frame holds only those of them that the file has, in any case.
    """
    dataset = read_as_written(path, options, columns)
    with naming(path):
        return with_times(dataset, marked_times(dataset))


def read_as_written(
    path: Path, options: Mapping[str, Any] | None = None, columns: Iterable[str] | None = None
) -> Dataset:
    """As `read_dataset`, but date-times and times are still text, or seconds if stored so."""
    path = Path(path)
    with naming(path), opened(path) as file:
        parsed = ReadOptions.parse(options, columns)
        if extension(path) in TYPED:
            return apply_options(TYPED[extension(path)](file, parsed), parsed)
        grid = UNTYPED[extension(path)](file.read(), parsed)
        refuse_stray_rows(grid, parsed)
        return infer_types(grid, parsed)


def read_cells(path: Path, options: Mapping[str, Any] | None = None) -> Grid:
    """Read a file's cells as written, for when `14.0` must not become 14."""
    with naming(path), opened(path) as file:
        parsed = replace(ReadOptions.parse(options), as_shown=True)
        if extension(path) in UNTYPED:
            return UNTYPED[extension(path)](file.read(), parsed)
        dataset = TYPED[extension(path)](file, parsed)
        return as_grid(dataset.frame, dataset.formats)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Turns a reader's faults into an InputError that names the file."""
    try:
        yield
    except Unreadable as error:
        raise InputError(*(f"{path}: {fault}" for fault in error.args)) from None
    except MemoryError:
        raise InputError(f"{path}: there is not enough memory to read it. Split it.") from None


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The file's content, unpacked as it is read if it is compressed."""
    try:
        with path.open("rb") as file:
            if not is_readable(path):
                known = " ".join([*TYPED, *UNTYPED])
                raise Unreadable(
                    f"the extension is not that of a known format. Use one of: {known}."
                )
            yield unpacked(file, maybe_zlib=extension(path) == ".dsjc")
    except FileNotFoundError:
        beside = sorted(other.name for other in path.parent.glob("*") if is_readable(other))
        hint = suggestion(path.name, beside) if beside else "Check the path."
        raise Unreadable(f"there is no such file. {hint}") from None
    except OSError as error:
        raise Unreadable(f"cannot be read: {error.strerror}.") from None
