"""Dates of any precision as periods, so that a time decides only where both sides have one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import Vector
from pyimpl.frames.dates import DAY, parse_period, whole_days


@dataclass(frozen=True, eq=False)
class Periods:
    """The first and last moment that each value may stand for, in seconds since 1970."""

    first: np.ndarray
    last: np.ndarray

    @classmethod
    def of(cls, column: pd.Series) -> Periods:
        """Of dates, date-times or ISO 8601 text. Other text is refused."""
        values = Vector.of(column)
        if values.kind == "date":
            return cls(*whole_days(values.data, values.data))
        if values.kind == "datetime":
            return cls(values.data, values.data)
        # A column of years alone is read as numbers.
        codes, texts = pd.factorize(values.as_text().data)
        periods = [parse_period(text) for text in texts]
        unreadable = sorted(text for text, period in zip(texts, periods) if period is None)
        if unreadable:
            raise Refusal(
                "bad-date",
                f"{column.name} holds {first_few(unreadable)}. A date must be ISO 8601, such as "
                "2021-05-23T09:30, 2021-05 or 2021---23. Correct the data, or `compute` such a "
                "text first.",
            )
        first, last = np.array([*periods, (np.nan, np.nan)])[codes].T
        return cls(first, last)

    @property
    def missing(self) -> np.ndarray:
        return np.isnan(self.first)

    @property
    def first_day(self) -> np.ndarray:
        return np.floor(self.first / DAY)

    @property
    def last_day(self) -> np.ndarray:
        return np.floor(self.last / DAY)

    def before(self, other: Periods) -> np.ndarray:
        """Where the whole period lies before the whole of the other. False if either is missing."""
        return self.last < other.first
