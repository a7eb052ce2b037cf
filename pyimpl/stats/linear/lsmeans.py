"""LS means (Searle, Speed and Milliken 1980) and their contrasts, as rows of a design."""

from __future__ import annotations

from itertools import combinations
from typing import Any, Mapping, Sequence

import numpy as np

from pyimpl.stats.linear.design import Design
from pyimpl.stats.linear.variables import choose, label

WEIGHTS = ("equal", "observed-margins")
AVERAGE = "Average"


def lsmean_rows(
    design: Design,
    cells: Sequence[Mapping[str, Any]],
    weights: str,
    counts: np.ndarray | None = None,
) -> np.ndarray:
    """A design row for each cell, which fixes some variables. NaN where the data lack its level.

    Other covariates are at their means. Other factors are averaged over their levels equally, or
    over their combinations as often as the rows have them. With `counts`, which says how often
    each resample has each row, the result is by resample, cell and column.
    """
    choose("weights", weights, WEIGHTS)
    if counts is None:
        return lsmean_rows(design, cells, weights, np.ones((1, design.rows)))[0]
    if not design.terms:
        return np.ones((len(counts), len(cells), 1))
    means = {name: _mean(values, counts) for name, values in design.covariates.items()}
    at = {
        name: np.column_stack([np.full(len(mean), cell.get(name, mean)) for cell in cells]).ravel()
        for name, mean in means.items()
    }
    for name in design.factors:
        levels = [_level_weights(design, cell, name) for cell in cells]
        at[name] = np.tile(levels, (len(counts), 1))
    if weights == "equal":
        return design.matrix(at).reshape(len(counts), len(cells), -1)
    return _observed_margins(design, cells, at, counts)


def _mean(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """By resample. Measured from the first row, so that values far from zero lose no digits."""
    return values[0] + counts / counts.sum(axis=1, keepdims=True) @ (values - values[0])


def _observed_margins(
    design: Design,
    cells: Sequence[Mapping[str, Any]],
    at: Mapping[str, np.ndarray],
    counts: np.ndarray,
) -> np.ndarray:
    """Each column is its factors' part, averaged over the rows, times its covariates' part."""
    ones = dict.fromkeys(design.covariates, np.ones(design.rows))
    averaged = []
    for index, cell in enumerate(cells):
        fixed = {n: np.tile(at[n][index], (design.rows, 1)) for n in design.factors if n in cell}
        averaged.append(_mean(design.matrix({**ones, **fixed}), counts))
    held = [{name: at[name] for name in term if name in ones} for term, _ in design.columns()]
    products = [np.prod([np.ones(len(counts) * len(cells)), *own.values()], axis=0) for own in held]
    return np.stack(averaged, axis=1) * np.transpose(products).reshape(len(counts), len(cells), -1)


def _level_weights(design: Design, cell: Mapping[str, Any], name: str) -> list[float]:
    levels = design.factors[name].levels
    if name not in cell:
        return list(design.nested.get(name, [1 / len(levels)] * len(levels)))
    if cell[name] not in levels:
        return [np.nan] * len(levels)
    return [float(level == cell[name]) for level in levels]


def arm_contrasts(arms: Sequence[Any], control: Any, which: str) -> dict[str, dict[Any, float]]:
    """Each arm minus control, then for `all` each later arm minus each earlier one."""
    choose("contrasts", which, ("control", "all"))
    active = [arm for arm in arms if arm != control]
    pairs = [(arm, control) for arm in active]
    if which == "all":
        pairs += [(later, earlier) for earlier, later in combinations(active, 2)]
    return {f"{label(a)} - {label(b)}": {a: 1.0, b: -1.0} for a, b in pairs}


def combine(
    rows: np.ndarray, arms: Sequence[Any], contrasts: Mapping[str, Mapping[Any, float]]
) -> np.ndarray:
    """Contrasts of `rows[..., arm, :]`. An arm that a contrast does not use may be NaN."""
    combined = np.zeros((*rows.shape[:-2], len(contrasts), rows.shape[-1]))
    for index, weights in enumerate(contrasts.values()):
        for arm, weight in weights.items():
            choose("an arm of a contrast", arm, arms)
            combined[..., index, :] += weight * rows[..., list(arms).index(arm), :]
    return combined
