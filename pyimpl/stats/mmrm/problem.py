"""An MMRM's rows, checked and scaled, ready for any covariance structure."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.stats.linear.basis import Basis, LeastSquares, least_squares
from pyimpl.stats.linear.design import Design
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.result import FixedEffects
from pyimpl.stats.linear.variables import (
    Factor,
    complete_rows,
    label,
    read_arms,
    read_factor,
    read_number,
    read_variables,
    refuse_duplicates,
)
from pyimpl.stats.linear.visits import read_visits
from pyimpl.stats.mmrm.likelihood import GeneralisedLeastSquares
from pyimpl.stats.mmrm.panel import Panel, make_panel


@dataclass(frozen=True)
class Problem:
    """The model's rows. What is fitted is their least squares residuals over `scale`.

    That changes no result, and makes the optimiser blind to the response's unit and origin.
    """

    fixed: FixedEffects
    start: LeastSquares
    index: pd.Index
    subjects: Factor
    visit: str
    visits: Factor  # with every visit among its levels, observed or not
    groups: Factor | None  # the arms, when each has its own matrix
    reml: bool

    @property
    def scale(self) -> float:
        return self.start.variance**0.5

    @property
    def observed(self) -> np.ndarray:
        """The codes of the visits at which somebody is observed."""
        return np.flatnonzero(np.bincount(self.visits.codes))

    @property
    def observed_visits(self) -> list[Any]:
        return [self.visits.levels[code] for code in self.observed]

    def panel(self, slots: np.ndarray) -> Panel:
        """The rows with a place for each of the visit codes in `slots`."""
        visit = np.searchsorted(slots, self.visits.codes)
        group = self.groups.codes if self.groups else np.zeros_like(visit)
        response = self.start.residuals / self.scale
        subject = self.subjects.codes
        return make_panel(self.fixed.basis.q, response, subject, visit, group, len(slots))

    def in_own_units(self, fit: GeneralisedLeastSquares) -> float:
        """-2 log L for the response as given and, under REML, a design of 0/1 indicators."""
        rescaling = 2 * fit.df * np.log(self.scale)
        return float(fit.deviance + rescaling + self.fixed.basis.log_determinant * self.reml)

    def neg2_log_likelihood(self, covariance: np.ndarray) -> float:
        """At a matrix over the observed visits, or one per arm. Infinite unless it is definite."""
        shape = (len(self.groups.levels) if self.groups else 1, *[len(self.observed)] * 2)
        if covariance.shape[-2:] != shape[1:] or covariance.size != np.prod(shape):
            raise ValueError(f"Give {shape[0]} covariance matrices of {shape[1]} by {shape[2]}.")
        scaled = covariance.reshape(shape) / self.start.variance
        try:
            fit = GeneralisedLeastSquares(self.panel(self.observed), scaled, self.reml)
        except np.linalg.LinAlgError:
            return float("inf")
        return self.in_own_units(fit)

    def notes(self) -> list[str]:
        empty = [level for level in self.visits.levels if level not in self.observed_visits]
        return self.fixed.design.notes() + [
            f"Nobody is observed at {label(level)}, so its results are not estimable."
            for level in empty
        ]


def read_problem(
    formula: Formula,
    data: pd.DataFrame,
    *,
    subject: str,
    visit: str,
    visits: Sequence[Any] | None,
    order_by: str | None,
    treatment: str | None,
    arms: Sequence[Any] | None,
    control: Any,
    factors: Collection[str],
    covariance_by_arm: bool,
    reml: bool,
) -> Problem:
    """Take the rows that have every value, refusing data that no structure could fit."""
    _keep_freed_memory()
    known = {visit: read_visits(data, visit, visits, order_by), subject: read_factor(data, subject)}
    levels: tuple[Any, ...] = ()
    if treatment is not None and (covariance_by_arm or treatment in formula.variables):
        known[treatment], control = read_arms(data, treatment, arms, control)
        levels = known[treatment].levels
    response = read_number(data, formula.response)
    variables = read_variables(data, formula.variables, factors, known)
    rows = complete_rows({formula.response: response, **variables})
    subjects = known[subject][rows].seen()
    refuse_duplicates(subjects, known[visit][rows])
    groups = known[treatment][rows].seen() if treatment and covariance_by_arm else None
    if groups:
        refuse_switched_arms(subjects, groups)
    design = Design(formula.terms, {name: values[rows] for name, values in variables.items()})
    fixed = FixedEffects(formula, design, Basis(design.matrix()), treatment, levels, control)
    start = least_squares(fixed.basis, response[rows])
    refuse_constant_visits(
        response[rows], design.covariates, known[visit][rows], len(subjects.levels)
    )
    index = data.index[rows]
    return Problem(fixed, start, index, subjects, visit, known[visit][rows], groups, reml)


def _keep_freed_memory() -> None:
    """glibc keeps twice the largest block yet freed for reuse, and returns the rest (mallopt(3)).

    Faulting returned pages back in was 40% of a fit to 1,000 subjects. This block is never touched.
    """
    np.empty(16 * 2**20, dtype=np.uint8)


def refuse_constant_visits(
    response: np.ndarray, covariates: Mapping[str, np.ndarray], visits: Factor, subjects: int
) -> None:
    """Refuse a well attended visit whose response has no variance, as the baseline's has not."""
    noise = 1e-10 * np.abs(response).max()
    for code in np.flatnonzero(np.bincount(visits.codes) >= max(3, subjects / 2)):
        own = visits.codes == code
        gaps = {f"is {response[own][0]:g}": np.ptp(response[own])}
        gaps.update({f"equals {n}": np.abs(response - x)[own].max() for n, x in covariates.items()})
        for fault in [fault for fault, gap in gaps.items() if gap <= noise]:
            raise Refusal(
                "constant-visit",
                f"At {label(visits.levels[code])} the response {fault} for every subject, so it "
                "has no variance there. If this is the baseline, leave it out with `where`, and "
                "take it out of the visit's `levels`.",
            )


def refuse_switched_arms(subjects: Factor, arms: Factor) -> None:
    some_arm = np.zeros(len(subjects.levels), dtype=int)
    some_arm[subjects.codes] = arms.codes
    switched = np.unique(subjects.codes[some_arm[subjects.codes] != arms.codes])
    if len(switched):
        names = first_few(label(subjects.levels[code]) for code in switched)
        raise Refusal(
            "several-arms",
            f"{names}: a subject has rows in more than one arm. "
            "Use a treatment column with one value per subject.",
        )
