"""Gives a plan real date-times and times where it computes with them, and text elsewhere."""

from __future__ import annotations

from dataclasses import replace
from typing import Mapping

import numpy as np
import pandas as pd

from comparisons.data import Dataset, dates, kind_of, times
from comparisons.data.dataset import frame_of
from comparisons.running.column_needs import AS_TEXT, COMPARED, COMPUTED, LISTED, MEASURED, SORTED


def typed_for_plan(
    written: Dataset, uses: Mapping[str, set[str]], types: Mapping[str, str]
) -> Dataset:
    """A column that the plan only lists keeps its spelling, and so do the plan's results."""
    declared = {name.casefold(): kind for name, kind in types.items()}
    marked, kinds, days = times.marked_times(written), {}, {}
    for name, column in written.frame.items():
        roles = uses.get(name.casefold(), set())
        if name.casefold() in declared:
            kinds[name] = marked.get(name)
        elif written.details[name].time_kind == "date":  # Dataset-JSON's dates in ISO 8601 text
            if roles & {COMPUTED, COMPARED} and AS_TEXT not in roles:
                days[name] = dates.date_column(column.to_numpy().astype("datetime64[D]"))
        elif roles - {LISTED}:
            kind = marked.get(name) or _kind_of_text(name, column)
            kinds[name] = kind if kind and _needs_type(column, kind, roles) else None
    if days:
        written = replace(written, frame=frame_of({**dict(written.frame.items()), **days}))
    return times.with_times(written, {name: kind for name, kind in kinds.items() if kind})


def _kind_of_text(name: str, column: pd.Series) -> str | None:
    """For times that a typed file stores as text."""
    return times.kind_of_texts(name, _distinct(column)) if kind_of(column) == "text" else None


def _distinct(column: pd.Series) -> list[str]:
    return list(pd.factorize(column)[1])


def _needs_type(column: pd.Series, kind: str, roles: set[str]) -> bool:
    """Whether the plan would get a wrong answer, or none, from the column as written."""
    if kind_of(column) == "number":  # Seconds sort, compare and subtract as the times do.
        return bool(roles & {AS_TEXT, COMPARED, MEASURED})
    if COMPUTED in roles or (kind == "time" and roles & {COMPARED, MEASURED}):
        return True
    if not roles & {COMPARED, MEASURED, SORTED}:
        return False
    texts = sorted(_distinct(column))
    if kind == "time":
        return bool((np.diff(np.array([times.seconds_of(text) for text in texts])) <= 0).any())
    readable = all(times.PLAIN_ISO.fullmatch(text.removesuffix("Z")) for text in texts)
    return not readable or (SORTED in roles and _misorders(texts))


def _misorders(texts: list[str]) -> bool:
    moments = np.array([text.removesuffix("Z") for text in texts], dtype="datetime64[us]")
    return bool((moments[1:] <= moments[:-1]).any())
