"""The design of an ANOVA that has the subject as a term, as a crossover trial's does."""

from __future__ import annotations

from typing import Mapping, Sequence

import numpy as np

from pyimpl.errors import Refusal, first_few
from pyimpl.stats.linear.design import Design
from pyimpl.stats.linear.formula import Term
from pyimpl.stats.linear.variables import Factor, Variable, label


def crossover_design(
    terms: Sequence[Term], variables: Mapping[str, Variable], subject: str, treatment: str | None
) -> Design:
    """The design without the factors, such as the sequence, in which the subjects are nested.

    The subjects span those already. Their levels count equally in LS means.
    """
    whole = Design(terms, variables)
    subjects = whole.factors[subject]
    _refuse_repeats(subjects, list(whole.factors.values()))
    one_row = np.unique(subjects.codes, return_index=True)[1]
    nesting = {
        name: factor.codes[one_row]
        for name, factor in whole.factors.items()
        if name not in (subject, treatment, *whole.constant)
        and [term for term in terms if name in term] == [(name,)]
        and (factor.codes == factor.codes[one_row][subjects.codes]).all()
    }
    if not nesting:
        return whole
    cells = np.column_stack(list(nesting.values()))
    _, cell, sizes = np.unique(cells, axis=0, return_inverse=True, return_counts=True)
    shares = 1 / (len(sizes) * sizes[cell.ravel()])
    return Design([term for term in terms if term[0] not in nesting], variables, {subject: shares})


def _refuse_repeats(subjects: Factor, factors: Sequence[Factor]) -> None:
    cells = np.column_stack([subjects.codes, *(factor.codes for factor in factors)])
    distinct, counts = np.unique(cells, axis=0, return_counts=True)
    if (counts > 1).any():
        names = [label(subjects.levels[code]) for code in np.unique(distinct[counts > 1, 0])]
        raise Refusal(
            "duplicate-rows",
            f"{first_few(names)}: two rows of a subject agree in every factor of the model. "
            "Narrow the rows to one per subject and period, and list the period in `factors`.",
        )
