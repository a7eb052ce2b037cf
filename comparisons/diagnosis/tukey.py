"""Tukey's adjustment, which emmeans makes by default in `pairs`, whichever contrasts are shown."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, Iterator

from comparisons.common.results import ResultTable, Value
from comparisons.diagnosis.case import Case
from comparisons.diagnosis.changes import Change

_ADJUSTED = ("p_value", "lower", "upper")
_MOST_CONTRASTS = 100  # Each may take a quantile that is found by numerical integration.


def tukey_changes(case: Case) -> Iterator[Change]:
    """For the limits and p-values together, and for the p-values alone."""
    treatment, table = case.output.definition["treatment"], case.python.table("differences")
    if "adjust" not in case.output.options or table is None or len(table) > _MOST_CONTRASTS:
        return
    differing = {cell.statistic for row, cell in case.differing if row.table == table.name}
    if len(treatment["levels"]) > 2 and not differing.isdisjoint(_ADJUSTED):
        adjusted = partial(_adjusted, case, len(treatment["levels"]))
        own = case.output.options["adjust"]
        planned, unadjusted = f"`adjust: {own}`", {} if own == "none" else {"adjust": "none"}
        phrase = "Tukey's adjustment"
        if not differing.isdisjoint(("lower", "upper")):
            yield Change("adjust", phrase, planned, unadjusted, edit=partial(adjusted, _ADJUSTED))
        if "p_value" in differing:
            edit = partial(adjusted, ("p_value",))
            yield Change("adjust", f"{phrase} of the p-values", planned, unadjusted, edit=edit)


def _adjusted(
    case: Case, arms: int, names: tuple[str, ...], tables: list[ResultTable]
) -> list[ResultTable]:
    def adjusted(table: ResultTable) -> ResultTable:
        columns = (table.statistics[name] for name in ("estimate", "se", "df", "upper"))
        changed: dict[str, list[Value]] = {name: [] for name in names}
        for keys, estimate, se, df, upper in zip(table.key_rows(), *columns):
            for name in names:
                value = _value(name, arms, estimate, se, df, upper)
                cell = case.cells.get((frozenset(zip(table.keys, keys)), name))
                changed[name].append(_settled(name, value, cell and cell.other, se))
        return replace(table, statistics={**table.statistics, **changed})

    return [adjusted(table) if table.name == "differences" else table for table in tables]


def _settled(name: str, ours: float | None, theirs: Any, se: Any) -> float | None:
    """R's `ptukey` is good to 8 decimals and its `qtukey` to 4, which is less than is compared."""
    if ours is None or not isinstance(theirs, float):
        return ours
    return theirs if abs(ours - theirs) <= (1e-7 if name == "p_value" else 1e-4 * se) else ours


def _value(name: str, arms: int, estimate: Any, se: Any, df: Any, upper: Any) -> float | None:
    """Tukey and Kramer: sqrt(2) |t| is referred to the studentized range of `arms` means."""
    from scipy import stats

    if None in (estimate, df, upper) or not se:
        return None
    if name == "p_value":
        return _p_value(math.sqrt(2) * abs(estimate) / se, arms, df)
    confidence = round(2 * stats.t.cdf((upper - estimate) / se, df) - 1, 6)
    margin = se * _critical_value(confidence, arms, df)
    return estimate - margin if name == "lower" else estimate + margin


@lru_cache(maxsize=1024)
def _p_value(statistic: float, arms: int, df: float) -> float:
    from scipy import stats

    return float(stats.studentized_range.sf(statistic, arms, df))


@lru_cache(maxsize=1024)
def _critical_value(confidence: float, arms: int, df: float) -> float:
    from scipy import stats

    return float(stats.studentized_range.ppf(confidence, arms, df)) / math.sqrt(2)
