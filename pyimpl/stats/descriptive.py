"""Descriptive statistics of many samples at once."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import special

from pyimpl.frames.numeric import below, nearly_equal, ratio
from pyimpl.stats.linear.inference import t_quantile, tail_of

_NEGLIGIBLE_MEAN = 1e-10
_NEGLIGIBLE_VARIATION = 1e-20


class Samples:
    """`size` samples: `codes` says which one each value belongs to. Missing values are ignored.

    Each statistic is an array with one entry a sample, NaN where it is not estimable. The values
    are sorted first, so that not even the last bit of a sum depends on the order of the rows.
    """

    def __init__(self, values: np.ndarray, codes: np.ndarray, size: int) -> None:
        present = ~np.isnan(values)
        order = np.lexsort((values[present], codes[present]))
        self._values, self._codes, self._size = values[present][order], codes[present][order], size
        self.n = np.bincount(self._codes, minlength=size)
        self.missing = np.bincount(codes[~present], minlength=size)

    def _add_up(self, terms: np.ndarray) -> np.ndarray:
        total = np.bincount(self._codes, weights=terms, minlength=self._size)
        return np.where(self.n > 0, total, np.nan)

    def _sorted(self, rank: np.ndarray) -> np.ndarray:
        """The order statistic x_(rank), counted from 1 and held within 1..n."""
        position = np.cumsum(self.n) - self.n + np.clip(rank, 1, np.maximum(self.n, 1)) - 1
        return np.append(self._values, np.nan)[np.where(self.n > 0, position, -1).astype(np.int64)]

    @cached_property
    def sum(self) -> np.ndarray:
        return self._add_up(self._values)

    @cached_property
    def mean(self) -> np.ndarray:
        """With a second pass over the deviations, which makes the mean of equal values exact."""
        rough = ratio(self.sum, self.n)
        return rough + ratio(self._add_up(self._values - rough[self._codes]), self.n)

    @cached_property
    def squares(self) -> np.ndarray:
        """The sum of squared deviations from the mean."""
        return self._add_up((self._values - self.mean[self._codes]) ** 2)

    @property
    def sd(self) -> np.ndarray:
        return np.sqrt(ratio(self.squares, self.n - 1))

    @property
    def se(self) -> np.ndarray:
        return ratio(self.sd, np.sqrt(self.n))

    @property
    def min(self) -> np.ndarray:
        return self._sorted(np.ones_like(self.n))

    @property
    def max(self) -> np.ndarray:
        return self._sorted(self.n)

    @property
    def cv(self) -> np.ndarray:
        """100 SD / mean. Not estimable where the mean is 0 but for rounding."""
        scale = np.maximum(np.abs(self.min), np.abs(self.max))
        usable = np.abs(self.mean) > _NEGLIGIBLE_MEAN * scale
        return np.where(usable, ratio(100 * self.sd, self.mean), np.nan)

    @cached_property
    def _logs(self) -> Samples:
        positive = (self.min > 0)[self._codes]
        return Samples(np.log(self._values[positive]), self._codes[positive], self._size)

    @property
    def geomean(self) -> np.ndarray:
        """exp(mean of logs), of samples whose values are all positive."""
        return np.exp(self._logs.mean)

    @property
    def geocv(self) -> np.ndarray:
        """100 sqrt(exp(variance of logs) - 1), the CV of a log-normal distribution."""
        with np.errstate(over="ignore"):
            return 100 * np.sqrt(np.expm1(self._logs.sd**2))

    def limits(self, confidence: float) -> tuple[np.ndarray, np.ndarray]:
        """mean -+ t(n - 1, (1 + confidence) / 2) SE."""
        margin = t_quantile(tail_of(confidence), np.maximum(self.n - 1.0, 1)) * self.se
        return self.mean - margin, self.mean + margin

    def percentile(self, percent: float, definition: str = "sas") -> np.ndarray:
        """Hyndman and Fan (1996), with p = percent / 100.

        `sas` is their type 2: x_(ceil(np)), or the mean of x_(np) and x_(np + 1) where np is an
        integer. `r` is their type 7: the order statistics interpolated at (n - 1) p + 1.
        """
        if definition == "sas":
            place = self.n * percent / 100
            whole = np.rint(place)
            between = (self._sorted(whole) + self._sorted(whole + 1)) / 2
            return np.where(nearly_equal(place, whole), between, self._sorted(np.ceil(place)))
        whole, fraction = np.divmod((self.n - 1) * percent / 100 + 1, 1)
        return self._sorted(whole) + fraction * (self._sorted(whole + 1) - self._sorted(whole))

    def whiskers(self, definition: str = "sas") -> tuple[np.ndarray, np.ndarray]:
        """Tukey (1977): the furthest values within 1.5 IQR of the quartiles, fences included."""
        q1, q3 = self.percentile(25, definition), self.percentile(75, definition)
        reach = 1.5 * (q3 - q1)
        # Distances are compared, not values: a fence at 0 has no size for the allowance to go by.
        low = self._add_up(below(reach[self._codes], q1[self._codes] - self._values))
        high = self._add_up(below(reach[self._codes], self._values - q3[self._codes]))
        return self._sorted(np.nan_to_num(low) + 1), self._sorted(self.n - np.nan_to_num(high))


def one_way_anova(n: np.ndarray, mean: np.ndarray, squares: np.ndarray) -> dict[str, np.ndarray]:
    """F = (between / (k - 1)) / (within / (N - k)) for each row of a layout × sample matrix.

    `squares` are the sums of squared deviations. Empty samples are left out. With two samples
    F is the square of the pooled t statistic.
    """
    mean, samples, size = np.where(n > 0, mean, 0.0), (n > 0).sum(axis=1), n.sum(axis=1)
    grand = ratio((n * mean).sum(axis=1), size)
    between = (n * (mean - grand[:, None]) ** 2).sum(axis=1)
    within = np.nansum(squares, axis=1)
    varies = within > _NEGLIGIBLE_VARIATION * (within + (n * mean**2).sum(axis=1))
    estimable = (samples > 1) & varies
    num_df, df = (np.where(estimable, each, np.nan) for each in (samples - 1, size - samples))
    f_value = ratio(between / num_df, within / df)
    p_value = special.fdtrc(num_df, df, f_value)
    return {"f_value": f_value, "num_df": num_df, "df": df, "p_value": p_value}
