"""Parquet, through pyarrow where it is installed."""

from __future__ import annotations

import io
from dataclasses import replace

from comparisons.data.dataset import Dataset, ReadOptions, Unreadable, check_names
from comparisons.data.layout import tidy
from comparisons.data.limits import check_cells
from comparisons.data.typed import normalise


def read_parquet(content: bytes, options: ReadOptions) -> Dataset:
    try:
        import pyarrow.parquet
    except ImportError:
        raise Unreadable("Parquet needs pyarrow. Run `pip install pyarrow`.") from None
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
        names = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
        check_names([tidy(name) for name in names])
        wanted = [name for name in names if options.wants(tidy(name))]
        check_cells(file.metadata.num_rows, len(wanted))
        table = file.read(wanted)
        # Without pandas' metadata, a saved index comes back as the column that it was.
        frame = table.to_pandas(ignore_metadata=True, integer_object_nulls=True)
        for field in table.schema:
            if pyarrow.types.is_integer(field.type) and frame[field.name].isna().all():
                frame[field.name] = float("nan")
    except (pyarrow.ArrowException, OSError) as error:
        raise Unreadable(f"this is not a whole Parquet file ({error}). Copy it again.") from None
    return replace(normalise(frame), names=[tidy(name) for name in names])
