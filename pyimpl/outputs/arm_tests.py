"""Tests across arms of many small count tables, as the descriptive methods report them."""

from __future__ import annotations

from typing import Callable, Iterable, Sequence

import numpy as np

from pyimpl.stats.contingency import pearson_chi_square, planned_fisher_exact


def fisher_tests(tables: Iterable[np.ndarray]) -> dict[str, np.ndarray]:
    return _test_each(tables, ["p_value"], lambda table: [planned_fisher_exact(table)])


def pearson_tests(tables: Iterable[np.ndarray]) -> dict[str, np.ndarray]:
    def test(table: np.ndarray) -> list[float]:
        result = pearson_chi_square(table)
        return [result.p_value, result.chi_square, result.df]

    return _test_each(tables, ["p_value", "chi_square", "df"], test)


def event_tables(n: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    """Subjects with and without the event, along a new last axis."""
    return np.stack([n, denominator - n], axis=-1)


def _test_each(
    tables: Iterable[np.ndarray],
    names: Sequence[str],
    test: Callable[[np.ndarray], list[float]],
) -> dict[str, np.ndarray]:
    """Rare events repeat a few tables many times, so each is tested once."""
    known: dict[tuple[tuple[int, ...], bytes], list[float]] = {}
    results = []
    for table in tables:
        key = (table.shape, table.tobytes())
        if key not in known:
            known[key] = test(table)
        results.append(known[key])
    return dict(zip(names, np.array(results, dtype=float).reshape(-1, len(names)).T))
