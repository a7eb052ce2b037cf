"""The order of visits, which is stated and never guessed from their names."""

from __future__ import annotations

from typing import Any, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.stats.linear.variables import Factor, column, is_number, label, read_factor, read_number


def read_visits(
    data: pd.DataFrame, visit: str, levels: Sequence[Any] | None, order_by: str | None
) -> Factor:
    """Visits in the order of `levels`, of `order_by`, of their numbers or of their categories."""
    visits = read_factor(data, visit, levels, code="visit-order")
    if levels is not None or not visits.levels:
        return visits
    if order_by is not None:
        return _ordered(visits, read_number(data, order_by), order_by)
    values = column(data, visit)
    if is_number(values) or isinstance(values.dtype, pd.CategoricalDtype):
        return visits
    raise Refusal(
        "visit-order",
        f"{visit} is text, which would put Week 10 before Week 2. "
        "List the visits in order, or name a numeric column in `order_by`.",
    )


def _ordered(visits: Factor, ranks: np.ndarray, order_by: str) -> Factor:
    known = ~np.isnan(ranks)
    found = [np.unique(ranks[known & (visits.codes == code)]) for code in range(len(visits.levels))]
    if unclear := [level for level, rank in zip(visits.levels, found) if len(rank) != 1]:
        raise Refusal(
            "visit-order",
            f"{first_few(map(label, unclear))}: a visit needs exactly one value of {order_by}. "
            "Correct the data, or list the visits in order.",
        )
    rank = np.concatenate(found)
    if tied := [level for level, value in zip(visits.levels, rank) if (rank == value).sum() > 1]:
        raise Refusal(
            "visit-order",
            f"{first_few(map(label, tied))} share a value of {order_by}. "
            "Correct the data, or list the visits in order.",
        )
    order = np.argsort(rank)
    recode = np.append(np.argsort(order), -1)
    return Factor(tuple(visits.levels[index] for index in order), recode[visits.codes])
