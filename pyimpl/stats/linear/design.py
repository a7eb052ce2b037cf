"""Design matrices from a formula's terms, spanning the same space as SAS's indicator columns."""

from __future__ import annotations

from itertools import product
from typing import Any, Callable, Iterable, Mapping, Sequence

import numpy as np

from pyimpl.stats.linear.formula import Term
from pyimpl.stats.linear.variables import Factor, Variable, choose, label

# A factor's name and number of levels, to a matrix with a row per level and one column fewer.
Coding = Callable[[str, int], np.ndarray]


def against_first(name: str, levels: int) -> np.ndarray:
    return np.eye(levels)[:, 1:]


def sum_to_zero(name: str, levels: int) -> np.ndarray:
    return np.vstack([np.eye(levels - 1), -np.ones(levels - 1)])


class Design:
    """The terms of a model and the complete rows of the variables that they name.

    A factor is coded by contrasts where the term without it is already in the model, and by
    indicators otherwise (Chambers and Hastie 1992, section 2.4.1). A factor with one level is a
    column of ones, so its terms reduce to their other variables.

    `nested` gives the weights that take the place of equal ones for the levels of a nested factor.
    """

    def __init__(
        self,
        terms: Sequence[Term],
        variables: Mapping[str, Variable],
        nested: Mapping[str, np.ndarray] | None = None,
    ) -> None:
        self.nested = nested or {}
        names = dict.fromkeys(name for term in terms for name in term)
        self.terms = tuple(terms)
        self.rows = len(_entries(next(iter(variables.values()))))
        self.factors = {
            name: variable.seen()
            for name in names
            if isinstance(variable := variables[name], Factor)
        }
        self.covariates = {
            name: _entries(variables[name]) for name in names if name not in self.factors
        }
        self.constant = [name for name, factor in self.factors.items() if len(factor.levels) == 1]
        self._blocks = self._plan_blocks()

    def contains(self, outer: Iterable[str], inner: Iterable[str]) -> bool:
        """Whether a term is another crossed with nothing but factors, and so spans its columns."""
        return set(inner) <= set(outer) <= {*inner, *self.factors}

    def _plan_blocks(self) -> list[tuple[Term, dict[str, bool]]]:
        """Each term that adds columns, with whether each of its variables is coded by contrasts."""
        spanned: list[frozenset[str]] = [frozenset()]

        def is_spanned(names: frozenset[str]) -> bool:
            return any(self.contains(other, names) for other in spanned)

        blocks = []
        for term in self.terms:
            names = [name for name in term if name not in self.constant]
            whole = frozenset(names)
            if not is_spanned(whole):
                coded = {n: n in self.factors and is_spanned(whole - {n}) for n in names}
                blocks.append((term, coded))
                spanned.append(whole)
        return blocks

    def _codings(self, coded: Mapping[str, bool], coding: Coding) -> dict[str, np.ndarray]:
        sizes = {name: len(self.factors[name].levels) for name in coded if name in self.factors}
        return {
            name: coding(name, size) if coded[name] else np.eye(size)
            for name, size in sizes.items()
        }

    def matrix(
        self, at: Mapping[str, np.ndarray] | None = None, coding: Coding = against_first
    ) -> np.ndarray:
        """The design of the model's rows, or with the values in `at` in place of theirs.

        A factor's value is its codes, or a matrix with a weight for each level in each row.
        """
        values = {name: factor.codes for name, factor in self.factors.items()}
        values.update(self.covariates)
        values.update(at or {})
        rows = len(next(iter(at.values()))) if at else self.rows
        columns = [np.ones((1, rows))]
        for _, coded in self._blocks:
            codings = self._codings(coded, coding)
            columns.append(_crossed([_coded(values[name], codings.get(name)) for name in coded]))
        return np.concatenate(columns).T

    def indicators(self, term: Term, reference: Mapping[str, Any] | str) -> np.ndarray:
        """A column for every combination of the term's levels, the reference levels last."""
        parts = [np.ones((1, self.rows))]
        for name in term:
            if name in self.covariates:
                parts.append(self.covariates[name][None])
            else:
                factor = self.factors[name]
                others = self.against(reference)(name, len(factor.levels))[factor.codes]
                parts.append(np.vstack([others.T, 1 - others.sum(axis=1)]))
        return _crossed(parts).T

    def columns(
        self, coding: Coding = against_first, form: str = "{}[{}]"
    ) -> list[tuple[Term, str]]:
        """The term and the name, such as `ARM[Drug]:BASE`, of each column of indicator coding."""
        named: list[tuple[Term, str]] = [((), "Intercept")]
        for term, coded in self._blocks:
            codings = self._codings(coded, coding)
            parts = [self._part_names(name, codings.get(name), form) for name in coded]
            named += [(term, ":".join(names[::-1])) for names in product(*parts[::-1])]
        return named

    def _part_names(self, name: str, coding: np.ndarray | None, form: str) -> list[str]:
        if coding is None:
            return [name]
        levels = self.factors[name].levels
        return [form.format(name, label(levels[index])) for index in coding.argmax(axis=0)]

    def against(self, reference: Mapping[str, Any] | str) -> Coding:
        """Indicators without each factor's `first` level, its `last`, or the one that is named."""
        if isinstance(reference, str):
            choose("reference", reference, ("first", "last"))
            end = -1 if reference == "last" else 0
            return lambda name, size: np.delete(np.eye(size), end, axis=1)
        named = dict(reference)
        for name, level in named.items():
            if name not in self.factors or level not in self.factors[name].levels:
                raise ValueError(f"The model has no factor {name} with a level {level!r}.")

        def coding(name: str, size: int) -> np.ndarray:
            left_out = self.factors[name].levels.index(named[name]) if name in named else 0
            return np.delete(np.eye(size), left_out, axis=1)

        return coding

    def tested_terms(self) -> list[Term]:
        return [term for term in self.terms if not set(term) & {*self.constant, *self.nested}]

    def notes(self) -> list[str]:
        return [
            f"{name} has one level ({label(self.factors[name].levels[0])}) "
            "and adds nothing to the model."
            for name in self.constant
        ]


def _entries(variable: Variable) -> np.ndarray:
    return variable.codes if isinstance(variable, Factor) else variable


def _crossed(parts: Sequence[np.ndarray]) -> np.ndarray:
    """Every product of one column from each part, the first part varying fastest.

    Columns are held as rows here, because NumPy is fast only along a long last axis.
    """
    block = parts[0]
    for part in parts[1:]:
        block = (part[:, None] * block).reshape(-1, block.shape[1])
    return block


def _coded(value: np.ndarray, coding: np.ndarray | None) -> np.ndarray:
    if coding is None:
        return value[None]
    return coding.T.take(value, axis=1) if value.ndim == 1 else (value @ coding).T
