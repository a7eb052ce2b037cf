"""A dataset in a file that workers map into memory, so that they share its numbers."""

from __future__ import annotations

import contextlib
import io
import mmap
import pickle
from pathlib import Path
from typing import Any, Iterator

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


@contextlib.contextmanager
def one_at_a_time(lock: Path) -> Iterator[None]:
    """Waits for any other worker that is reading the file. Without locks, both read it."""
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError, ImportError):
            file = held.enter_context(lock.open("a"))
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield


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
