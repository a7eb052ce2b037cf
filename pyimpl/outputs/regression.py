"""What the plan's Cox, count and binary models share: their terms, and Wald's contrasts."""

from __future__ import annotations

from typing import Any, Collection, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import as_text
from pyimpl.outputs.options import Regression
from pyimpl.outputs.records import CONTRAST, contrast_pairs, exponentiated, record_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.large_sample import NO_ESTIMATE, Estimate
from pyimpl.stats.linear.design import Design
from pyimpl.stats.linear.formula import Term
from pyimpl.stats.linear.lsmeans import lsmean_rows
from pyimpl.stats.linear.variables import Factor, Variable, read_factor, read_variables
from pyimpl.stats.regression import Coefficients

Arm = str | None  # None: all the rows, where arms are not told apart


def arm_rows(data: Selection, rows: pd.DataFrame, by_arm: bool = True) -> dict[Arm, np.ndarray]:
    """The rows of each arm that has any, as masks in the plan's order."""
    if data.treatment is None or not by_arm:
        return {None: np.ones(len(rows), dtype=bool)}
    arms = rows[data.treatment.variable]
    return {arm: own for arm in data.treatment.levels if (own := (arms == arm).to_numpy()).any()}


def refuse_arms_without_events(arms: Mapping[Arm, np.ndarray], events: np.ndarray) -> None:
    if not events.any():
        raise Refusal("no-events", "No subject has an event, so there is nothing to model.")
    if empty := [arm for arm, own in arms.items() if not events[own].any()]:
        raise Refusal(
            "no-events",
            f"{first_few(empty)}: an arm has no event, so its ratio would be 0 or infinite. "
            "Leave that arm or subgroup out, or use a test that needs no model.",
        )


def model_variables(
    data: Selection,
    rows: pd.DataFrame,
    names: Iterable[str],
    factors: Collection[str],
    known: Mapping[str, Factor] | None = None,
) -> dict[str, Variable]:
    """The columns as numbers and factors, with control as the treatment's first level."""
    read = dict(known or {})
    if arms := data.treatment:
        levels = list(dict.fromkeys([arms.control, *arms.levels]))
        read[arms.variable] = read_factor(rows, arms.variable, levels)
    return read_variables(rows, names, factors, read)


def model_design(
    data: Selection,
    rows: pd.DataFrame,
    terms: Sequence[Term],
    factors: Collection[str],
    known: Mapping[str, Factor] | None = None,
) -> tuple[Design, pd.DataFrame]:
    """The design of complete rows, and its matrix with columns named like `SEX=M:AGE`."""
    variables = model_variables(data, rows, (n for term in terms for n in term), factors, known)
    design = Design(terms, variables or {"": np.ones(len(rows))})
    for note in design.notes():
        data.warn(note)
    names = [name for _, name in design.columns(form="{}={}")]
    return design, pd.DataFrame(design.matrix(), columns=names)


def binary_response(data: Selection, rows: pd.DataFrame, name: str, event: str) -> np.ndarray:
    """Which rows have the event. Several other values raise a caution, as one may mean unknown."""
    values = as_text(rows[name])
    others = sorted(set(values) - {event})
    if len(others) > 1 and (values == event).any():
        data.caution(
            "several-non-events",
            f"{name} holds {first_few(others)} besides the event {event}, and all of them count as "
            "non-events. Leave out with `where` those that mean unknown, or compute a response "
            "with two values.",
        )
    return (values == event).to_numpy(dtype=bool)


def coefficient_table(fit: Coefficients, confidence: float) -> Table:
    terms = {term: fit.contrast({term: 1.0}, confidence) for term in fit.coefficients.index}
    return record_table("coefficients", "term", terms)


def covariate_ratios(fit: Coefficients, names: Sequence[str], confidence: float) -> list[Table]:
    """The exponentials of the named coefficients, as a table if there are any."""
    logs = record_table("", "covariate", {n: fit.contrast({n: 1.0}, confidence) for n in names})
    return [exponentiated("covariate_ratios", logs, "p_value")] if names else []


def arm_effects(
    data: Selection, fit: Coefficients, present: Collection[Arm], contrasts: str, confidence: float
) -> Table | None:
    """The contrasts of a treatment that is only a main effect, on the model's own scale."""
    effects = {}
    for label, (active, other) in contrast_pairs(data, contrasts).items():
        name = data.treatment.variable if data.treatment else ""
        signs = {f"{name}={active}": 1.0, f"{name}={other}": -1.0}
        # The reference arm has no coefficient.
        weights = {term: sign for term, sign in signs.items() if term in fit.coefficients}
        estimable = active in present and other in present
        effects[label] = fit.contrast(weights, confidence) if estimable else NO_ESTIMATE
    return record_table("", CONTRAST, effects) if effects else None


class LinkMeans:
    """Each arm's LS mean on the scale of the link, with other factors held as `at` says.

    Nothing is estimable at a level that the rows lack, or unless `at` was `observed`.
    """

    def __init__(
        self,
        data: Selection,
        design: Design,
        fit: Coefficients,
        weights: str,
        at: Mapping[str, Any],
        observed: bool = True,
    ) -> None:
        self._data, self._fit = data, fit
        cells: dict[Arm, Mapping[str, Any]] = {None: at}
        if (arms := data.treatment) and arms.variable in design.factors:
            cells = {arm: {**at, arms.variable: arm} for arm in arms.levels}
        rows = lsmean_rows(design, list(cells.values()), weights)
        for row, cell in zip(rows, cells.values()):
            seen = [cell[n] in factor.levels for n, factor in design.factors.items() if n in cell]
            if not (observed and all(seen)):
                row[:] = np.nan
        self._rows = dict(zip(cells, rows))

    def means(self, confidence: float) -> dict[Arm, Estimate]:
        return {arm: self._estimate(row, confidence) for arm, row in self._rows.items()}

    def contrasts(self, options: Regression) -> Table | None:
        """Their differences, unless there are no two arms."""
        pairs = {} if None in self._rows else contrast_pairs(self._data, options["contrasts"])
        found = {
            label: self._estimate(self._rows[active] - self._rows[other], options["confidence"])
            for label, (active, other) in pairs.items()
        }
        return record_table("", CONTRAST, found) if found else None

    def _estimate(self, row: np.ndarray, confidence: float) -> Estimate:
        return self._fit.contrast(dict(zip(self._fit.coefficients.index, row)), confidence)
