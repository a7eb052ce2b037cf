"""A dataset in a file that workers map into memory, so that they share its numbers."""

from __future__ import annotations

import io
import mmap
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from comparisons.common.files import replacing
from comparisons.data import Dataset

ALIGNMENT = 64


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Text is stored as codes. A process needs its own strings, but only the distinct ones."""
        if not (isinstance(value, np.ndarray) and value.dtype == object):
            return NotImplemented
        codes, distinct = pd.factorize(value.ravel())
        return _texts, ([*distinct, None], codes.astype(np.int32).reshape(value.shape))


def _texts(distinct: list[Any], codes: np.ndarray) -> np.ndarray:
    return np.array(distinct, dtype=object)[codes]


def store(dataset: Dataset, path: Path) -> None:
    """The file holds a pickle without its arrays, and the arrays' sizes, and then the arrays."""
    outline = io.BytesIO()
    buffers: list[pickle.PickleBuffer] = []
    _Pickler(outline, protocol=5, buffer_callback=buffers.append).dump(dataset)
    with replacing(path) as partial, partial.open("wb") as file:
        pickle.dump((outline.getvalue(), [buffer.raw().nbytes for buffer in buffers]), file)
        for buffer in buffers:
            file.write(bytes(-file.tell() % ALIGNMENT))
            file.write(buffer.raw())


def load(path: Path) -> Dataset:
    """A process that changed an array would change only its own copy."""
    with path.open("rb") as file:
        outline, sizes = pickle.load(file)
        end = file.tell()
        mapped = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY))
    buffers = []
    for size in sizes:
        start = end + -end % ALIGNMENT
        end = start + size
        buffers.append(mapped[start:end])
    return pickle.loads(outline, buffers=buffers)
