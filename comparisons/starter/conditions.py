"""Writes the conditions of define.xml and ARS, which share their comparators, as expressions."""

from __future__ import annotations

import math
from typing import Sequence

from comparisons.data import kind_of
from comparisons.data.numbers import number_text
from comparisons.starter.draft import NotDrafted
from comparisons.starter.sources import Source, constant

_SIGNS = {"LT": "<", "LE": "<=", "GT": ">", "GE": ">="}


def holder(column: str, *sources: Source | None) -> Source:
    """The first of the datasets that has the column."""
    for source in filter(None, sources):
        if column in source.frame and column.isidentifier():
            return source
    names = " or ".join(dict.fromkeys(source.name for source in filter(None, sources)))
    raise NotDrafted(f"{names} has no column {column}")


def comparison(source: Source, column: str, comparator: str, values: Sequence[str]) -> str:
    """As in SAS, a blank value means missing, and a missing value is not equal to another."""
    if comparator in ("CONTAINS", "NOTCONTAINS") and values:
        values = [own for own in source.values(column) if values[0] in own] or values
        comparator = comparator.replace("CONTAINS", "IN")
    given = [_literal(source, column, value) for value in values if value.strip() not in ("", ".")]
    has_blank = len(given) < len(values) or not values
    if comparator in _SIGNS and len(given) == 1:
        return f"{column} {_SIGNS[comparator]} {given[0]}"
    if comparator not in ("EQ", "IN", "NE", "NOTIN"):
        raise NotDrafted(f"the condition `{column} {comparator}` is not understood")
    wanted = comparator in ("EQ", "IN")
    if not given:
        return f"{'' if wanted else 'not '}missing({column})"
    one, several = ("==", "in") if wanted else ("!=", "not in")
    test = (
        f"{column} {one} {given[0]}"
        if len(given) == 1
        else f"{column} {several} ({', '.join(given)})"
    )
    if not source.frame[column].isna().any() or (wanted and not has_blank):
        return test
    if wanted or not has_blank:
        return f"({test} or missing({column}))"
    return f"{test} and not missing({column})"


def _literal(source: Source, column: str, value: str) -> str:
    kind = kind_of(source.frame[column]) if source.having([column]) else "text"
    if kind != "number":
        return constant(value.strip()) if kind == "text" else f"{kind}({constant(value.strip())})"
    try:
        number = float(value)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise NotDrafted(f"{column} is numeric, but a condition compares it with `{value}`")
    return number_text(number)
