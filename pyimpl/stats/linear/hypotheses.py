"""Type III hypotheses, as rows of functions of the coefficients in the orthonormal basis."""

from __future__ import annotations

from typing import Any, Mapping

import numpy as np

from pyimpl.stats.linear.basis import Basis, independent_columns
from pyimpl.stats.linear.design import Design, sum_to_zero
from pyimpl.stats.linear.formula import Term

_ZERO = 1e-9


def zero_coefficients(design: Design, basis: Basis) -> dict[Term, np.ndarray]:
    """Each term's coefficients under sum-to-zero coding. NaN if the data alias a column.

    A column that the formula itself makes redundant, such as the last of `A:B` alone, is left out.
    """
    functions = basis.coefficients_of(design.matrix(coding=sum_to_zero))
    owners = [term for term, _ in design.columns()]
    kept = ~np.isnan(functions[:, 0])
    if basis.has_aliased and basis.rank < _full_rank(design, len(owners)):
        kept[:] = False
    return {
        term: functions[kept & [owner == term for owner in owners]]
        for term in design.tested_terms()
    }


def _full_rank(design: Design, columns: int) -> int:
    """The rank that data with every combination of values would give, as points in general do."""
    random = np.random.default_rng(0)
    at = {name: random.normal(size=2 * columns) for name in design.covariates}
    for name, factor in design.factors.items():
        weights = random.normal(size=(2 * columns, len(factor.levels)))
        at[name] = weights + (1 - weights.sum(axis=1, keepdims=True)) / len(factor.levels)
    return Basis(design.matrix(at)).rank


def estimable_functions(
    design: Design, basis: Basis, reference: Mapping[str, Any] | str
) -> dict[Term, np.ndarray]:
    """The construction of Goodnight (1980) on all the indicator columns, which allows empty cells.

    A term's functions involve only it and the terms that contain it, and are orthogonal to those
    that involve only the latter. Each is scaled to set one level against the reference level.
    """
    blocks = {term: basis.q.T @ design.indicators(term, reference) for term in ((), *design.terms)}
    hypotheses = {}
    for term in design.tested_terms():
        family = [other for other in blocks if design.contains(other, term)]
        others = [block for other, block in blocks.items() if other not in family]
        candidates = _annihilators(np.hstack(others))
        containing = _annihilators(np.hstack([*others, blocks[term]]))
        weights = np.hstack([blocks[other] for other in family])
        overlap = np.linalg.lstsq((containing @ weights).T, (candidates @ weights).T, rcond=None)[0]
        functions = candidates - overlap.T @ containing
        functions[:, 0] = 0  # Exactly, so that the response's mean does not leak in.
        hypotheses[term] = _echelon(functions, blocks[term])
    return hypotheses


def _annihilators(columns: np.ndarray) -> np.ndarray:
    """Orthonormal rows that give zero on each of the columns."""
    lengths = np.linalg.norm(columns, axis=0)
    left, singular, _ = np.linalg.svd(columns / np.where(lengths > 0, lengths, 1))
    return left[:, (singular > _ZERO).sum() :].T


def _echelon(functions: np.ndarray, block: np.ndarray) -> np.ndarray:
    """Combinations of the functions that are the identity on the block's first free columns."""
    weights = functions @ block
    weights[:, np.linalg.norm(weights, axis=0) <= _ZERO * np.linalg.norm(block)] = 0
    if not weights.any():
        return functions[:0]
    free, _ = independent_columns(weights)
    return np.linalg.lstsq(weights[:, free], functions, rcond=None)[0]
