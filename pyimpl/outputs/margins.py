"""Non-inferiority and equivalence, from a table of contrasts. See docs/methods/margins.md."""

from __future__ import annotations

import math
from typing import Any, Callable, Mapping

import numpy as np
import pandas as pd
from scipy import special

from pyimpl.errors import Refusal
from pyimpl.outputs.options import Margin
from pyimpl.outputs.tables import Table

Row = Mapping[str, Any]
# The statistic for the hypothesis that a row's contrast equals a margin.
Statistic = Callable[[Row, float], float]


def wald_statistic(row: Row, margin: float) -> float:
    return (row["estimate"] - margin) / row["se"] if row["se"] > 0 else math.nan


def margin_tables(
    contrasts: Table | None,
    margin: Margin | None,
    logs: bool = False,
    statistic: Statistic = wald_statistic,
) -> list[Table]:
    """Table `margin_tests`, if there is a margin. With `logs`, `contrasts` holds log ratios."""
    if margin is None:
        return []
    if contrasts is None or contrasts.frame.empty:
        raise Refusal(
            "no-contrast",
            "`margin` needs a comparison of two arms, and this output has none. Give it two arms, "
            "and put the treatment in the model as a main effect.",
        )
    given = {1: margin["lower"], -1: margin["upper"]}
    bounds = {side: math.log(v) if logs else v for side, v in given.items() if v is not None}
    keys = [key for key in contrasts.keys if key != "measure"]
    rows = [
        {**{key: row[key] for key in keys}, "test": label, **test}
        for row in contrasts.frame.to_dict("records")
        for label, test in _tests(row, bounds, statistic).items()
    ]
    return [Table("margin_tests", [*keys, "test"], pd.DataFrame(rows))]


def _tests(row: Row, bounds: Mapping[int, float], statistic: Statistic) -> dict[str, Row]:
    tests = [_one_sided(row, side, bound, statistic) for side, bound in bounds.items()]
    if len(tests) == 1:
        return {"non-inferiority": tests[0]}
    shown = all(test["decision"] == "shown" for test in tests)
    both = _result(math.nan, np.max([test["p_value"] for test in tests]), shown)
    return {"lower-margin": tests[0], "upper-margin": tests[1], "equivalence": both}


def _one_sided(row: Row, side: int, bound: float, statistic: Statistic) -> Row:
    """`side` is 1 to show that the contrast lies above the bound, and -1 for below."""
    value = statistic(row, bound)
    tail = special.stdtr(row["df"], -side * value) if "df" in row else special.ndtr(-side * value)
    return _result(value, tail, side * (row["lower" if side > 0 else "upper"] - bound) > 0)


def _result(statistic: float, p_value: float, shown: bool) -> Row:
    decision = "shown" if shown else "not shown"
    return {"test_statistic": statistic, "p_value": p_value, "decision": decision}
