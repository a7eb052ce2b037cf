"""The library call, and the order in which covariance structures are tried."""

from __future__ import annotations

from typing import Any, Callable, Collection, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.stats.linear.formula import Formula, parse_formula
from pyimpl.stats.linear.result import warn_caller
from pyimpl.stats.linear.variables import choose
from pyimpl.stats.mmrm.between_within import COUNTED_DF
from pyimpl.stats.mmrm.inference import DF_METHODS
from pyimpl.stats.mmrm.optimise import NotConverged
from pyimpl.stats.mmrm.problem import Problem, read_problem
from pyimpl.stats.mmrm.result import MmrmResult
from pyimpl.stats.mmrm.search import find_maxima
from pyimpl.stats.mmrm.structures import STRUCTURES, make_structure

SEVERAL_MAXIMA = (
    "With so few subjects the likelihood of {} has more than one maximum. This is the highest "
    "found; other software may stop at another."
)


def mmrm(
    formula: str | Formula,
    data: pd.DataFrame,
    *,
    subject: str,
    visit: str,
    visits: Sequence[Any] | None = None,
    order_by: str | None = None,
    treatment: str | None = None,
    arms: Sequence[Any] | None = None,
    control: Any = None,
    factors: Collection[str] = (),
    covariance: str | Sequence[str] = "us",
    covariance_by_arm: bool = False,
    estimation: str = "reml",
    df: str = "kenward-roger-linear",
    warn: Callable[[str], None] = warn_caller,
) -> MmrmResult:
    """Fit a mixed model for repeated measures to the rows that have every value it needs.

    Visits are ordered by `visits`, by the numeric column `order_by`, or by their own numbers or
    categories. `treatment`, `arms`, `control` and `factors` are as for `ancova`. `covariance` is
    a structure or a list, of which the first that converges is used. Data that cannot be fitted
    raise `pyimpl.errors.Refusal`, which names the cause.
    """
    names = [covariance] if isinstance(covariance, str) else list(covariance)
    for name in names or [""]:
        choose("covariance", name, STRUCTURES)
    choose("estimation", estimation, ("reml", "ml"))
    choose("df", df, [*DF_METHODS, *COUNTED_DF])
    if estimation == "ml" and df.startswith("kenward-roger"):
        raise ValueError('Kenward-Roger needs REML. With ML, use df="satterthwaite".')
    if covariance_by_arm and treatment is None:
        raise ValueError("covariance_by_arm needs a `treatment`.")
    problem = read_problem(
        parse_formula(formula) if isinstance(formula, str) else formula,
        data,
        subject=subject,
        visit=visit,
        visits=visits,
        order_by=order_by,
        treatment=treatment,
        arms=arms,
        control=control,
        factors=factors,
        covariance_by_arm=covariance_by_arm,
        reml=estimation == "reml",
    )
    result, passed_over = first_that_converges(problem, names, df)
    for note in problem.notes() + passed_over:
        warn(note)
    return result


def first_that_converges(
    problem: Problem, names: Sequence[str], df: str
) -> tuple[MmrmResult, list[str]]:
    """The fit, with notes on each structure that was passed over and on rival maxima."""
    failures: list[str] = []
    for name in names:
        try:
            slots = _slots(problem, name)
            structure = make_structure(name, len(slots))
            optimum, *lower = find_maxima(problem.panel(slots), structure, problem.reml)
        except NotConverged as cause:
            failures.append(f"Covariance {name} did not converge: {cause}.")
        else:
            rivals = [SEVERAL_MAXIMA.format(name)] if lower else []
            return MmrmResult(problem, optimum, slots, df), [*failures, *rivals]
    advice = "Add a simpler structure, such as cs, to `covariance`, or leave out sparse visits."
    raise Refusal("not-converged", " ".join([*failures, advice]))


def _slots(problem: Problem, name: str) -> np.ndarray:
    """The visits that a structure's matrix covers: those that count lags keep empty ones."""
    observed = problem.observed
    if len(observed) == 1 and name not in ("us", "vc"):
        raise NotConverged("one visit has no correlation")
    span = np.arange(observed[0], observed[-1] + 1)
    if name in ("ar1h", "toeph") and len(span) > len(observed):
        raise NotConverged("a visit at which nobody is observed has no variance")
    return span if name in ("ar1", "toep") else observed
