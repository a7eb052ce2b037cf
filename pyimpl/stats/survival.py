"""The Kaplan-Meier curve, its quantiles, and rank tests (Klein and Moeschberger 2003)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyimpl.errors import Refusal
from pyimpl.stats.large_sample import (
    NO_ESTIMATE,
    ChiSquare,
    Estimate,
    Interval,
    normal_quantile,
    score_test,
    wald_estimate,
)

FLAT_QUANTILES = ("midpoint", "midpoint-to-end", "first")
_ON_LEVEL = 1e-9
_SAME_TIME = 2.0**-26

# The weight of each time in a rank test, from the numbers at risk and the events.
Weights = Callable[[np.ndarray, np.ndarray], np.ndarray]
WEIGHTS: dict[str, Weights] = {
    "log-rank": lambda n, d: np.ones(len(n)),
    "wilcoxon": lambda n, d: n,
    "tarone-ware": lambda n, d: np.sqrt(n),
    "peto": lambda n, d: np.cumprod(1 - d / (n + 1)),
    "modified-peto": lambda n, d: np.cumprod(1 - d / (n + 1)) * n / (n + 1),
}


@dataclass(frozen=True)
class SurvivalCurve:
    """`steps` has a row for each distinct `time`, with its counts, `estimate`, `se` and limits."""

    steps: pd.DataFrame

    def quantile(self, share: float, flat: str = "midpoint") -> Interval:
        """When `share` have had the event, with the limits of Brookmeyer and Crowley (1982)."""
        if flat not in FLAT_QUANTILES:
            raise ValueError(f"Unknown rule `{flat}`. Choose from {', '.join(FLAT_QUANTILES)}.")
        level = 1 - share
        reached = self._first_event("estimate", level + _ON_LEVEL)
        passed = self._first_event("estimate", level - _ON_LEVEL)
        if flat == "first":
            passed = reached
        elif flat == "midpoint-to-end" and math.isnan(passed):
            passed = float(self.steps["time"].iloc[-1])
        limits = (self._first_event(column, level) for column in ("lower", "upper"))
        return Interval((reached + passed) / 2, *limits)

    def at(self, times: ArrayLike) -> pd.DataFrame:
        """The curve at these times. Past the last observation it is unknown, unless it is 0."""
        wanted, seen = np.asarray(times, dtype=float), self.steps["time"].to_numpy()
        step = np.searchsorted(seen, wanted, side="right")
        at_risk = np.append(self.steps["at_risk"], 0)[np.searchsorted(seen, wanted)]
        known = (at_risk > 0) | (self.steps["estimate"].iloc[-1] == 0)
        columns = {
            name: np.where(known, np.append(start, self.steps[name])[step], np.nan)
            for name, start in {"estimate": 1.0, "se": 0.0, "lower": 1.0, "upper": 1.0}.items()
        }
        return pd.DataFrame({"time": wanted, "at_risk": at_risk, **columns})

    def restricted_mean(self, horizon: float, confidence: float = 0.95) -> Estimate:
        """The area under the curve up to `horizon`, with variance Σ A² d / (n (n - d))."""
        time, curve, n, d = self.steps[["time", "estimate", "at_risk", "events"]].to_numpy().T
        if horizon > time[-1] and curve[-1] > 0:
            return NO_ESTIMATE
        starts = np.minimum(time, horizon)
        area_after = (curve * np.diff(starts, append=horizon))[::-1].cumsum()[::-1]
        variance = area_after**2 @ (d / (n * np.maximum(n - d, 1)))
        # Exactly the horizon before any event, so that two such arms differ by exactly 0.
        area = starts[0] + area_after[0] if d[time < horizon].any() else horizon
        return wald_estimate(float(area), math.sqrt(variance), confidence)

    def _first_event(self, column: str, level: float) -> float:
        reached = (self.steps["events"] > 0) & (self.steps[column] <= level)
        return float(self.steps.loc[reached, "time"].min())


def kaplan_meier(
    time: ArrayLike, event: ArrayLike, transform: str = "log-log", confidence: float = 0.95
) -> SurvivalCurve:
    """S = Π (1 - d/n), with Greenwood's variance S² Σ d / (n (n - d))."""
    times, at_risk, events, leaving = _risk_sets(time, event, np.zeros(np.shape(time)))
    at_risk, events, leaving = at_risk[:, 0], events[:, 0], leaving[:, 0]
    survivors = at_risk - events
    estimate = np.cumprod(survivors / at_risk)
    log_se = np.sqrt(np.cumsum(events / (at_risk * np.where(survivors > 0, survivors, np.nan))))
    lower, upper = _limits(estimate, normal_quantile(confidence) * log_se, transform)
    counts = {"time": times, "at_risk": at_risk, "events": events, "censored": leaving - events}
    curve = {"estimate": estimate, "se": estimate * log_se, "lower": lower, "upper": upper}
    return SurvivalCurve(pd.DataFrame({**counts, **curve}))


def log_rank(
    time: ArrayLike,
    event: ArrayLike,
    arm: ArrayLike,
    gehan: bool = False,
    *,
    weights: Weights | None = None,
    strata: ArrayLike | None = None,
) -> ChiSquare:
    """U' V⁻ U, where U = Σ w (observed - expected) by arm and V is hypergeometric.

    The weight w is 1, or with `gehan` the number at risk, which gives the Wilcoxon test, or else
    that of `weights`. U and V are added up over `strata`.
    """
    weigh = weights or WEIGHTS["wilcoxon" if gehan else "log-rank"]
    times, happened = np.asarray(time, dtype=float), np.asarray(event, dtype=bool)
    arms, group = np.unique(np.asarray(arm), return_inverse=True)
    stratum = np.zeros(len(times)) if strata is None else np.asarray(strata)
    score, covariance = np.zeros(len(arms)), np.zeros((len(arms), len(arms)))
    for rows in pd.Series(stratum).groupby(stratum).indices.values():
        _, at_risk, events, _ = _risk_sets(times[rows], happened[rows], group[rows])
        present = np.unique(group[rows])
        own_score, own_covariance = _rank_score(at_risk, events, weigh)
        score[present] += own_score
        covariance[np.ix_(present, present)] += own_covariance
    return score_test(score, covariance)


def fleming_harrington(rho: float, gamma: float) -> Weights:
    """S^rho (1 - S)^gamma, where S is the curve of all arms just before each time."""

    def weigh(n: np.ndarray, d: np.ndarray) -> np.ndarray:
        before = np.append(1.0, np.cumprod(1 - d / n)[:-1])
        return before**rho * (1 - before) ** gamma

    return weigh


def tie_times(time: np.ndarray) -> np.ndarray:
    """The times, with those that differ only by rounding set to the smallest of them."""
    distinct, place = np.unique(time, return_inverse=True)
    starts = np.diff(distinct, prepend=-np.inf) > _allowance(distinct)
    return distinct[starts][np.cumsum(starts) - 1][place]


def snap_to_times(wanted: ArrayLike, time: np.ndarray) -> np.ndarray:
    """Each wanted time, or the tied value of an observed one that differs only by rounding."""
    distinct, values = np.unique(time), np.asarray(wanted, dtype=float)
    nearest = np.abs(values[:, None] - distinct).argmin(axis=1)
    close = np.abs(distinct[nearest] - values) <= _allowance(distinct)
    return np.where(close, tie_times(distinct)[nearest], values)


def _allowance(distinct: np.ndarray) -> float:
    return _SAME_TIME * max(1.0, float(np.abs(distinct).mean()))


def _rank_score(
    at_risk: np.ndarray, events: np.ndarray, weigh: Weights
) -> tuple[np.ndarray, np.ndarray]:
    n, d = at_risk.sum(axis=1), events.sum(axis=1)
    share = at_risk / n[:, None]
    weight = weigh(n, d)
    spread = weight**2 * d * (n - d) / np.maximum(n - 1, 1)
    covariance = -(share.T * spread) @ share
    np.fill_diagonal(covariance, spread @ (share * (1 - share)))
    return weight @ (events - share * d[:, None]), covariance


def _risk_sets(time: ArrayLike, event: ArrayLike, arm: ArrayLike) -> tuple[np.ndarray, ...]:
    """The distinct times, and by time and arm those at risk, with an event, and leaving."""
    values = np.asarray(time, dtype=float)
    if len(values) == 0 or not (np.isfinite(values) & (values >= 0)).all():
        raise Refusal("bad-time", "Give at least one time, and only finite times of 0 or more.")
    times, step = np.unique(values, return_inverse=True)
    arms, group = np.unique(np.asarray(arm), return_inverse=True)
    leaving, events = np.zeros((2, len(times), len(arms)))
    np.add.at(leaving, (step, group), 1)
    np.add.at(events, (step, group), np.asarray(event, dtype=bool))
    return times, leaving[::-1].cumsum(axis=0)[::-1], events, leaving


def _limits(estimate: np.ndarray, log_margin: np.ndarray, transform: str) -> np.ndarray:
    """Wald limits on the chosen scale, from the half-width on the scale of log S."""
    margins = np.array([-log_margin, log_margin])
    if transform == "linear":
        limits = estimate * (1 + margins)
    elif transform == "log":
        limits = estimate * np.exp(margins)
    elif transform == "log-log":
        # At 0 the margin is already missing and at 1 it is 0, so any logarithm serves there.
        inside = np.where((estimate > 0) & (estimate < 1), estimate, 0.5)
        limits = estimate ** np.exp(margins / np.log(inside))
    else:
        raise ValueError(f"Unknown transform `{transform}`. Choose from log-log, log, linear.")
    return np.clip(limits, 0, 1)
