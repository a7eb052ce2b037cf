"""Other formulas for limits, p-values and standard deviations, applied to Python's results."""

from __future__ import annotations

import math
from functools import partial
from statistics import NormalDist
from typing import Any, Iterator, Mapping

from comparisons.common.results import ResultTable
from comparisons.diagnosis.case import Case
from comparisons.diagnosis.changes import Change
from comparisons.diagnosis.row_edits import by_row, edited, has_numbers, rows_of

Row = Mapping[str, Any]
_LIMITS = ("lower", "upper")


def formula_changes(case: Case) -> Iterator[Change]:
    """Those that alter a statistic which differs."""
    differing, options = set(case.statistics), case.output.options
    with_t = [table.name for table in case.python.tables if _uses_t(table)]
    if with_t and options.get("confidence") and options.get("adjust") in (None, "none"):
        if not differing.isdisjoint(_LIMITS):
            level = (1 + options["confidence"]) / 2
            exact = NormalDist().inv_cdf(level)
            for z in dict.fromkeys((exact, round(exact, 2), round(exact, 3))):
                phrase = f"limits from the normal distribution ({z:.7g}) in place of t"
                yield Change("limits", phrase, edit=by_row(partial(_limits, level, z), with_t))
        if "p_value" in differing:
            phrase = "p-values from the normal distribution in place of t"
            yield Change("p-values", phrase, edit=by_row(_normal_p_value, with_t))
    if "p_value" in differing:
        names = [table.name for table in case.tables]
        yield Change("sides", "one-sided p-values", edit=by_row(_halved, names))
    if "residual_sd" in differing:
        phrase = "a residual variance that divides by n in place of n - p"
        yield Change("residual", phrase, edit=_residual_over_n)
    if not differing.isdisjoint(("sd", "se", "cv")):
        names = [table.name for table in case.tables if "n" in table.statistics]
        phrase = "a variance that divides by n in place of n - 1"
        yield from [Change("variance", phrase, edit=by_row(_over_n, names))] if names else []


def _uses_t(table: ResultTable) -> bool:
    given = table.statistics.keys()
    return given >= {"estimate", "df"} or given >= {"mean", "n", *_LIMITS}


def _limits(level: float, z: float, row: Row) -> Row:
    """The same interval with z for t. That of a ratio is symmetric on the log scale."""
    from scipy import special

    centre = "estimate" if "estimate" in row else "mean"
    df = row["df"] if "df" in row else (row["n"] or 0) - 1
    if not (has_numbers(row, centre, *_LIMITS) and df and df > 0):
        return {}
    middle, share = row[centre], z / float(special.stdtrit(df, level))
    if math.isclose(row["upper"] - middle, middle - row["lower"], rel_tol=1e-8):
        return {name: middle + share * (row[name] - middle) for name in _LIMITS}
    if row["lower"] <= 0:
        return {}
    return {name: middle * (row[name] / middle) ** share for name in _LIMITS}


def _normal_p_value(row: Row) -> Row:
    from scipy import special

    if not has_numbers(row, "p_value", "df"):
        return {}
    return {"p_value": float(2 * special.ndtr(special.stdtrit(row["df"], row["p_value"] / 2)))}


def _halved(row: Row) -> Row:
    return {"p_value": row["p_value"] / 2} if has_numbers(row, "p_value") else {}


def _over_n(row: Row) -> Row:
    if not row["n"] or not has_numbers(row, "sd"):
        return {}
    factor = math.sqrt((row["n"] - 1) / row["n"])
    return {name: row[name] * factor for name in ("sd", "se", "cv") if has_numbers(row, name)}


def _residual_over_n(tables: list[ResultTable]) -> list[ResultTable]:
    """n - p is the degrees of freedom of any estimate of the same `by` group."""
    estimates = [row for t in tables for row in rows_of(t) if has_numbers(row, "estimate", "df")]

    def rule(keys: list[str], row: Row) -> Row:
        df = next((e["df"] for e in estimates if all(e.get(k) == row[k] for k in keys)), None)
        if df is None or not has_numbers(row, "residual_sd", "n_used"):
            return {}
        return {"residual_sd": row["residual_sd"] * math.sqrt(df / row["n_used"])}

    return [
        edited(t, partial(rule, list(t.keys))) if "residual_sd" in t.statistics else t
        for t in tables
    ]
