"""R's character vectors in bulk. Each string is 4 bytes of flags, 4 of length, then its bytes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

STRING = 9
FEWEST = 64  # Fewer strings than this are quicker one by one.
WINDOW = 1 << 20
LONGEST_COMPARED = 256
# The bits of the flags that differ with a string's encoding.
ENCODING_BITS = 0x0006E000


class Strings(NamedTuple):
    """A character vector as its distinct texts (None for NA) and one code for each element."""

    distinct: list[str | None]
    codes: np.ndarray

    def tolist(self) -> list[str | None]:
        return [self.distinct[code] for code in self.codes.tolist()]


class Run(NamedTuple):
    """Consecutive strings: where one of each kind starts, each string's kind, and their end."""

    starts: np.ndarray
    codes: np.ndarray
    end: int


def scan_strings(content: memoryview, position: int, most: int) -> Run | None:
    """Up to `most` strings from `position`, or None if the next must be parsed by itself.

    Whatever looks like a string's flags and length is a candidate. Candidates count only as
    long as each starts exactly where the one before it ends, so none can be mistaken.
    """
    if most < FEWEST:
        return None
    window = np.frombuffer(content[position : position + min(WINDOW, 64 * most)], np.uint8)
    if len(window) < 32:
        return None
    # The 8 bytes at each position.
    words: np.ndarray = np.ndarray(len(window) - 7, "<u8", window, strides=1)
    starts = np.flatnonzero(window[3:-4] == STRING)
    heads = words[starts]
    flags, sizes = heads.view(">i4").reshape(-1, 2).T
    plausible = (flags & ~ENCODING_BITS == STRING) & (sizes >= -1) & (sizes < WINDOW)
    starts, heads = starts[plausible][:most], heads[plausible][:most]
    sizes = np.maximum(sizes[plausible][:most], 0)
    ends = starts + 8 + sizes
    sound = (starts == np.concatenate([[0], ends[:-1]])) & (ends < len(words))
    count = len(starts) if sound.all() else int(sound.argmin())
    if not count:
        return None
    codes = _same_bytes(words, starts[:count] + 8, sizes[:count], heads[:count])
    examples = np.empty(codes.max() + 1, dtype=np.intp)
    examples[codes] = starts[:count]
    return Run(examples + position, codes, position + int(ends[count - 1]))


def _same_bytes(
    words: np.ndarray, starts: np.ndarray, sizes: np.ndarray, heads: np.ndarray
) -> np.ndarray:
    """Codes from 0 that are equal only for equal strings, found by comparing 8 bytes at a time."""
    codes = pd.factorize(heads)[0]
    rows = np.flatnonzero(sizes)
    for offset in range(0, min(int(sizes.max()), LONGEST_COMPARED), 8):
        left = sizes[rows] - offset
        beyond = (8 * np.maximum(8 - left, 0)).astype(np.uint64)
        parts, kinds = pd.factorize(words[starts[rows] + offset] << beyond)
        codes[rows] = pd.factorize(codes[rows] * len(kinds) + parts)[0] + codes.max() + 1
        rows = rows[left > 8]
    codes[rows] = codes.max() + 1 + np.arange(len(rows))
    return pd.factorize(codes)[0]
