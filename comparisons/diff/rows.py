"""Which row on the left goes with which row on the right."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np
import pandas as pd

Pair = tuple[np.ndarray, np.ndarray]


class Matching(NamedTuple):
    """Positions of rows. Each pair is (left, right)."""

    paired: Pair
    alone: Pair
    duplicates: Pair


def match_rows(sizes: tuple[int, int], keys: Sequence[Pair]) -> Matching:
    """Rows whose keys are unique on both sides are paired."""
    left_ids, right_ids, count = row_ids(sizes, keys)
    in_left, in_right = (np.bincount(ids, minlength=count) for ids in (left_ids, right_ids))
    left_rows = np.flatnonzero(((in_left == 1) & (in_right == 1))[left_ids])
    position = np.zeros(count, dtype=np.intp)
    position[right_ids] = np.arange(len(right_ids))
    return Matching(
        (left_rows, position[left_ids[left_rows]]),
        (np.flatnonzero(in_right[left_ids] == 0), np.flatnonzero(in_left[right_ids] == 0)),
        (np.flatnonzero(in_left[left_ids] > 1), np.flatnonzero(in_right[right_ids] > 1)),
    )


def match_within_keys(
    sizes: tuple[int, int], keys: Sequence[Pair], others: Sequence[Pair]
) -> Matching:
    """Among rows with the same keys, the most alike are paired first, and the rest in order.

    The order of the rows therefore never makes two datasets with the same rows differ.
    """
    unique = match_rows(sizes, keys)
    pairs = [unique.paired]
    left, right = (np.delete(np.arange(n), rows) for n, rows in zip(sizes, unique.paired))
    others = [(a[left], b[right]) for a, b in others]
    keys = [(a[left], b[right]) for a, b in keys]
    with np.errstate(over="ignore"):
        rounded = [(a.astype("f4"), b.astype("f4")) for a, b in others if a.dtype.kind == "f"]
    exact = [pair for pair in others if pair[0].dtype.kind != "f"]
    rest = np.arange(len(left)), np.arange(len(right))
    for alike in (others, exact + rounded, exact, []):
        columns = [(a[rest[0]], b[rest[1]]) for a, b in [*keys, *alike]]
        found = _match_in_order((len(rest[0]), len(rest[1])), columns)
        pairs.append((left[rest[0][found.paired[0]]], right[rest[1][found.paired[1]]]))
        rest = rest[0][found.alone[0]], rest[1][found.alone[1]]
    left_rows, right_rows = (np.concatenate(side) for side in zip(*pairs))
    order = np.argsort(left_rows)
    alone = left[rest[0]], right[rest[1]]
    return Matching((left_rows[order], right_rows[order]), alone, unique.duplicates)


def _match_in_order(sizes: tuple[int, int], columns: Sequence[Pair]) -> Matching:
    left, right, _ = row_ids(sizes, columns)
    turns = [pd.Series(ids).groupby(ids).cumcount().to_numpy() for ids in (left, right)]
    return match_rows(sizes, [(left, right), (turns[0], turns[1])])


def row_ids(sizes: tuple[int, int], keys: Sequence[Pair]) -> tuple[np.ndarray, np.ndarray, int]:
    """One integer for each combination of keys on either side, and how many there could be."""
    ids, count = np.zeros(sum(sizes), dtype=np.int64), 1
    for pair in keys:
        codes, distinct = pd.factorize(np.concatenate(pair))
        ids = ids * (len(distinct) + 1) + codes + 1  # a missing key has the code -1
        count *= len(distinct) + 1
        if count > 2 * len(ids):
            ids, distinct = pd.factorize(ids)
            count = len(distinct)
    return ids[: sizes[0]], ids[sizes[0] :], count
