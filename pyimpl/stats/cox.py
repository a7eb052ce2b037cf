"""Cox's (1972) proportional hazards model.

statsmodels' PHReg is not used. It counts a row at risk at its own entry time, its clustered
standard errors are not SAS's or R's, and it loops over the event times in Python.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import eigh

from pyimpl.errors import Refusal, first_few
from pyimpl.stats.large_sample import ChiSquare, chi_square_test, score_test
from pyimpl.stats.linear.variables import choose
from pyimpl.stats.regression import Coefficients, Likelihood, newton_steps, sandwich

# Shares of the information: of each event's at most, and of that at zero.
_ALIASED = 1e-10
_VANISHED = 1e-8
# Rows that enter late are subtracted from the risk sets, and rounding can then stall the climb.
_STALLED, _VANISHED_IF_STALLED = 50, 1e-4
# Beyond this range of log hazards their exponentials underflow.
_LONGEST_RANGE = 500.0


@dataclass(frozen=True)
class CoxFit(Coefficients):
    """`tests` are those of the hypothesis that every coefficient is zero."""

    neg2_log_likelihood: float
    tests: dict[str, ChiSquare]


class _Stratum:
    """Rows that share a baseline hazard. Each is at risk at the event times `first` to `end` - 1.

    The k-th of d tied events sees the risk set less a `fraction` of the tied rows: 0 for Breslow
    and k/d for Efron.
    """

    def __init__(
        self, x: np.ndarray, entry: np.ndarray, time: np.ndarray, event: np.ndarray, efron: bool
    ) -> None:
        self.x, self.event = x - x.mean(axis=0), event
        times, self.tied = np.unique(time[event], return_counts=True)
        self.first, self.end = (np.searchsorted(times, t, side="right") for t in (entry, time))
        self.own_time = self.end[event] - 1
        self.term_time = np.repeat(np.arange(len(times)), self.tied)
        place = np.arange(event.sum()) - (np.cumsum(self.tied) - self.tied)[self.term_time]
        self.fraction = (efron * place / self.tied[self.term_time])[:, None]

    def likelihood(self, beta: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The log partial likelihood, its gradient and the information."""
        log_risk, totals, means = self._risk_sets(beta)
        expected = np.exp(log_risk) * self._while_at_risk(1 / totals)[:, 0]
        return (
            log_risk[self.event].sum() - np.log(totals).sum(),
            self.x[self.event].sum(axis=0) - means.sum(axis=0),
            (self.x.T * expected) @ self.x - means.T @ means,
        )

    def score_residuals(self, beta: np.ndarray) -> np.ndarray:
        """Each row's part of the gradient (Lin and Wei 1989)."""
        log_risk, totals, means = self._risk_sets(beta)
        exposed = self.x * self._while_at_risk(1 / totals) - self._while_at_risk(means / totals)
        residuals = -np.exp(log_risk)[:, None] * exposed
        mean_at_time = self._by_time(self.term_time, means)[:-1] / self.tied[:, None]
        residuals[self.event] += self.x[self.event] - mean_at_time[self.own_time]
        return residuals

    def _risk_sets(self, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each row's log risk, and for each event its risk set's total risk and mean of x."""
        log_risk = self.x @ beta
        log_risk -= log_risk.max()
        weighted = np.exp(log_risk)[:, None] * np.column_stack([np.ones(len(self.x)), self.x])
        changes = self._by_time(self.end, weighted) - self._by_time(self.first, weighted)
        at_risk = changes[:0:-1].cumsum(axis=0)[::-1]
        tied = self._by_time(self.own_time, weighted[self.event])
        sums = at_risk[self.term_time] - self.fraction * tied[self.term_time]
        return log_risk, sums[:, :1], sums[:, 1:] / sums[:, :1]

    def _while_at_risk(self, terms: np.ndarray) -> np.ndarray:
        """For each row, the sum of the events' `terms`, each as far as the row is in its set."""
        before = self._by_time(self.term_time + 1, terms).cumsum(axis=0)
        sums = before[self.end] - before[self.first]
        sums[self.event] -= self._by_time(self.term_time, self.fraction * terms)[self.own_time]
        return sums

    def _by_time(self, place: np.ndarray, values: np.ndarray) -> np.ndarray:
        size = len(self.tied) + 1
        return np.column_stack([np.bincount(place, column, size) for column in values.T])


def fit_cox(
    design: pd.DataFrame,
    time: ArrayLike,
    event: ArrayLike,
    *,
    strata: ArrayLike | None = None,
    ties: str = "breslow",
    entry: ArrayLike | None = None,
    clusters: ArrayLike | None = None,
) -> CoxFit:
    """Fit log hazard = baseline + design β, for rows at risk in (`entry`, `time`].

    The design has no intercept. With `clusters` the covariance is the sandwich.
    """
    choose("ties", ties, ("breslow", "efron"))
    ends, happened = np.asarray(time, dtype=float), np.asarray(event, dtype=bool)
    starts = np.full(len(ends), -np.inf) if entry is None else np.asarray(entry, dtype=float)
    if not happened.any():
        raise Refusal("no-events", "No row has an event. Check `event` against the data.")
    x = design.to_numpy(dtype=float)
    spread = np.where(np.ptp(x, axis=0) > 0, x.std(axis=0), np.inf)
    members = [rows for rows in _members(strata, len(x)) if happened[rows].any()]
    parts = [
        _Stratum(x[rows] / spread, starts[rows], ends[rows], happened[rows], ties == "efron")
        for rows in members
    ]
    null, best = _maximise(parts, design.columns, int(happened.sum()))
    beta, covariance = best.coefficients, np.linalg.inv(best.information)
    if clusters is not None:
        residuals = pd.DataFrame(np.vstack([part.score_residuals(beta) for part in parts]))
        sums = residuals.groupby(np.asarray(clusters)[np.concatenate(members)]).sum().to_numpy()
        advice = "Remove `robust`, or combine sparse levels."
        covariance = sandwich(sums.T @ sums, best.information, advice)
    tests = {
        "likelihood-ratio": chi_square_test(2 * (best.value - null.value), len(beta)),
        "score": score_test(null.score, null.information),
        "wald": score_test(beta, covariance),
    }
    terms = design.columns
    return CoxFit(
        pd.Series(beta / spread, index=terms),
        pd.DataFrame(covariance / np.outer(spread, spread), index=terms, columns=terms),
        -2 * best.value,
        tests,
    )


def _members(strata: ArrayLike | None, size: int) -> list[np.ndarray]:
    labels = np.zeros(size) if strata is None else np.asarray(strata)
    return list(pd.Series(labels).groupby(labels).indices.values())


def _maximise(parts: list[_Stratum], terms: pd.Index, events: int) -> tuple[Likelihood, Likelihood]:
    """The likelihood at zero and at its maximum, which must exist."""

    def at(beta: np.ndarray) -> Likelihood:
        value, score, information = zip(*(part.likelihood(beta) for part in parts))
        return Likelihood(beta, sum(value), np.sum(score, axis=0), np.sum(information, axis=0))

    null = point = at(np.zeros(len(terms)))
    _refuse_aliased(null.information / events, terms)
    for step, point in enumerate(newton_steps(at, null.coefficients)):
        shares, directions = eigh(point.information, null.information)
        longest = max(np.ptp(part.x @ point.coefficients) for part in parts)
        least = _VANISHED if step < _STALLED else _VANISHED_IF_STALLED
        if shares[0] < least or longest > _LONGEST_RANGE:
            raise Refusal(
                "monotone-likelihood",
                f"The likelihood has no maximum: the hazard ratio of "
                f"{_involved(terms, directions[:, 0])} tends to 0 or to infinity. Combine the "
                "levels that have no events, drop the term, or use the log-rank test.",
            )
    return null, point


def _refuse_aliased(information: np.ndarray, terms: pd.Index) -> None:
    if not len(terms):
        raise Refusal(
            "aliased", "The model has no term that varies. Give it two arms, or a covariate."
        )
    values, directions = np.linalg.eigh(information)
    if values[0] < _ALIASED:
        raise Refusal(
            "aliased",
            f"The strata and the other terms already determine {_involved(terms, directions[:, 0])}"
            " among the subjects at risk. Remove that term, or combine sparse levels.",
        )


def _involved(terms: pd.Index, direction: np.ndarray) -> str:
    return first_few(terms[np.abs(direction) > 0.1 * np.abs(direction).max()])
