"""The library call for multiple imputation."""

from __future__ import annotations

from typing import Any, Callable, Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.stats.imputation.analyse import analyses
from pyimpl.stats.imputation.draws import (
    DRAWS,
    ImputationModel,
    after_full_fit,
    bootstrap,
    jackknife,
    strata_of,
)
from pyimpl.stats.imputation.gibbs import posterior
from pyimpl.stats.imputation.grid import complete_grid
from pyimpl.stats.imputation.impute import impute
from pyimpl.stats.imputation.result import ImputationResult, delta_shifts
from pyimpl.stats.imputation.strategies import STRATEGIES
from pyimpl.stats.imputation.stream import RStream
from pyimpl.stats.imputation.trial import Trial, check_events, dropouts, read_events, read_trial
from pyimpl.stats.linear.formula import Formula, parse_formula
from pyimpl.stats.linear.result import warn_caller
from pyimpl.stats.linear.variables import choose, read_number
from pyimpl.stats.linear.visits import read_visits
from pyimpl.stats.mmrm.structures import STRUCTURES


def multiple_imputation(
    formula: str | Formula,
    data: pd.DataFrame,
    *,
    analysis: str | Formula,
    subject: str,
    visit: str,
    treatment: str,
    visits: Sequence[Any] | None = None,
    order_by: str | None = None,
    arms: Sequence[Any] | None = None,
    control: Any = None,
    factors: Collection[str] = (),
    population: pd.DataFrame | None = None,
    covariance: str = "us",
    covariance_by_arm: bool = False,
    estimation: str = "reml",
    strategy: str = "mar",
    events: pd.DataFrame | None = None,
    draws: str = "approximate-bayes",
    imputations: int = 100,
    bootstrap_limits: str = "normal",
    seed: int | None = None,
    strata: Sequence[str] = (),
    max_failures: float = 0.01,
    lower: float | str | None = None,
    upper: float | str | None = None,
    delta: Mapping[Any, float] | None = None,
    warn: Callable[[str], None] = warn_caller,
) -> ImputationResult:
    """Impute from the MMRM `formula`, to analyse each visit by the ANCOVA `analysis`.

    `data` need no rows for missed visits. `population`, one row per subject, adds subjects who
    have no rows at all. `events` has the `subject` and `visit` columns and perhaps one named
    `strategy`. `lower` and `upper` are numbers or columns. The other arguments are those of
    `mmrm` and the options in docs/methods/imputation.md.
    """
    choose("covariance", covariance, [name for name in STRUCTURES if name != "vc"])
    choose("estimation", estimation, ("reml", "ml"))
    choose("strategy", strategy, STRATEGIES)
    choose("bootstrap_limits", bootstrap_limits, ("normal", "percentile"))
    _check_draws(draws, imputations, seed, max_failures)
    if draws == "bayes" and (covariance, estimation, len(strata)) != ("us", "reml", 0):
        raise ValueError('draws="bayes" needs covariance="us", estimation="reml" and no strata.')
    formula = _with_main_effects(formula, [treatment, visit])
    analysis = _with_main_effects(analysis, [treatment])
    if analysis.response != formula.response:
        raise ValueError(f"`analysis` must have the imputed response, {formula.response}.")
    covariates = list(dict.fromkeys([*formula.variables, *analysis.variables, *strata]))
    carried = [*covariates, *(bound for bound in (lower, upper) if isinstance(bound, str))]
    order = read_visits(data, visit, visits, order_by)
    trial = read_trial(
        complete_grid(data, subject, visit, order, formula.response, carried, population),
        response=formula.response,
        covariates=covariates,
        subject=subject,
        visit=visit,
        visits=order.levels,
        treatment=treatment,
        arms=arms,
        control=control,
        factors=factors,
        warn=warn,
    )
    if events is None:
        known = dropouts(trial, strategy)
    else:
        known = read_events(trial, events, subject, visit, strategy)
    check_events(trial, known)
    limits = _bounds(trial, lower, upper)
    shifts = delta_shifts(trial, known, delta or {})[trial.missing]
    model = ImputationModel(
        formula, trial, known, covariance, covariance_by_arm, estimation == "reml"
    )
    ancovas = analyses(analysis, trial)
    stream = RStream(seed or 0)
    if draws == "jackknife":
        drawn = jackknife(model, trial)
    elif draws == "bayes":
        drawn = posterior(model, trial, imputations, seed or 0)
    else:
        drawn = bootstrap(model, strata_of(trial, strata), imputations, max_failures, stream)
    if draws in ("approximate-bayes", "bayes"):
        values = impute(trial, known, model, drawn, stream)
    else:
        drawn = after_full_fit(model, drawn)
        values = impute(trial, known, model, drawn, None)
    for note in model.design.notes() + _failure_notes(drawn.failures):
        warn(note)
    values = np.clip(values, *limits) + shifts
    return ImputationResult(formula, draws, bootstrap_limits, trial, known, drawn, values, ancovas)


def _check_draws(draws: str, imputations: int, seed: int | None, max_failures: float) -> None:
    choose("draws", draws, DRAWS)
    if draws == "jackknife":
        return
    if seed is None:
        raise ValueError(f"{draws} needs a `seed`, so that its result can be repeated.")
    if imputations < 2:
        raise ValueError(f"`imputations` must be at least 2, not {imputations}.")
    if not 0 <= max_failures <= 1:
        raise ValueError(f"`max_failures` is a share between 0 and 1, not {max_failures}.")


def _with_main_effects(formula: str | Formula, names: Sequence[str]) -> Formula:
    model = parse_formula(formula) if isinstance(formula, str) else formula
    terms = dict.fromkeys([*((name,) for name in names), *model.terms])
    return Formula(model.response, tuple(terms))


def _bounds(
    trial: Trial, lower: float | str | None, upper: float | str | None
) -> tuple[np.ndarray, np.ndarray]:
    """The limits of each missing cell. A missing limit is no limit."""

    def at_cells(bound: float | str | None, absent: float) -> np.ndarray:
        if not isinstance(bound, str):
            return np.full(trial.missing.sum(), absent if bound is None else bound)
        values = read_number(trial.grid, bound)[trial.missing.ravel()]
        return np.where(np.isnan(values), absent, values)

    limits = at_cells(lower, -np.inf), at_cells(upper, np.inf)
    if crossed := int((limits[0] > limits[1]).sum()):
        raise Refusal(
            "bad-bounds",
            f"The lower bound is above the upper for {crossed} of the values to impute. "
            "Check that they are not swapped.",
        )
    return limits


def _failure_notes(failures: int) -> list[str]:
    note = (
        f"The imputation model failed on {failures} of the resamples, which spares replaced. "
        "A program that judges other fits to have failed will use other resamples."
    )
    return [note] if failures else []
