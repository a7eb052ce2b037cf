"""One-sample, pooled and Welch t-tests, and the folded F test of equal variances."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pyimpl.stats.linear.inference import t_quantile, tail_of
from pyimpl.stats.linear.variables import choose


@dataclass(frozen=True)
class Sample:
    n: int
    mean: float
    sd: float

    @classmethod
    def of(cls, values: ArrayLike, noise: float = 0.0) -> Sample:
        """An SD of at most `noise` is rounding error, and counts as 0."""
        found = np.asarray(values, dtype=float)
        sd = float(found.std(ddof=1)) if len(found) > 1 else math.nan
        # Measured from one of the values, the mean of equal values is exactly that value.
        mean = float(found[0] + (found - found[0]).mean()) if len(found) else math.nan
        return cls(len(found), mean, 0.0 if sd <= noise else sd)

    @property
    def squares(self) -> float:
        return (self.n - 1) * self.sd**2 if self.n > 1 else 0.0


@dataclass(frozen=True)
class TTest:
    """Without a positive SE there is only the estimate."""

    estimate: float
    se: float = math.nan
    df: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    t_value: float = math.nan
    p_value: float = math.nan


@dataclass(frozen=True)
class FTest:
    f_value: float = math.nan
    num_df: float = math.nan
    df: float = math.nan
    p_value: float = math.nan


def one_sample(sample: Sample, null: float = 0.0, confidence: float = 0.95) -> TTest:
    """The mean with its limits, and the test that it is `null`."""
    se = sample.sd / math.sqrt(max(sample.n, 1))
    return _t_test(sample.mean, se, sample.n - 1, null, confidence)


def two_sample(
    active: Sample, control: Sample, variance: str = "pooled", confidence: float = 0.95
) -> TTest:
    """The difference of the means. `welch` has the df of Satterthwaite (1946)."""
    choose("variance", variance, ("pooled", "welch"))
    estimate, df = active.mean - control.mean, float(active.n + control.n - 2)
    squares = active.squares + control.squares
    if min(active.n, control.n) < (2 if variance == "welch" else 1) or squares == 0:
        return TTest(estimate)
    if variance == "pooled":
        se = math.sqrt(squares / df * (1 / active.n + 1 / control.n))
    else:
        first, second = active.sd**2 / active.n, control.sd**2 / control.n
        se = math.sqrt(first + second)
        df = (first + second) ** 2 / (first**2 / (active.n - 1) + second**2 / (control.n - 1))
    return _t_test(estimate, se, df, 0.0, confidence)


def folded_f(first: Sample, second: Sample) -> FTest:
    """The larger variance over the smaller, with twice the upper tail as its p-value."""
    if not (first.sd > 0 and second.sd > 0):
        return FTest()
    top, bottom = (
        (second, first) if second.sd ** 2 > first.sd**2 * (1 + 1e-10) else (first, second)
    )
    f_value = (top.sd / bottom.sd) ** 2
    p_value = min(2 * float(special.fdtrc(top.n - 1, bottom.n - 1, f_value)), 1.0)
    return FTest(f_value, top.n - 1, bottom.n - 1, p_value)


def _t_test(estimate: float, se: float, df: float, null: float, confidence: float) -> TTest:
    if not se > 0:
        return TTest(estimate)
    margin = float(t_quantile(tail_of(confidence), np.array([float(df)]))[0]) * se
    t_value = (estimate - null) / se
    p_value = 2 * float(special.stdtr(df, -abs(t_value)))
    return TTest(estimate, se, df, estimate - margin, estimate + margin, t_value, p_value)
