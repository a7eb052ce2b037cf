"""Edits Python's result tables row by row, for the changes that need no rerun."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Callable, Collection, Mapping

from comparisons.common.results import ResultTable
from comparisons.diagnosis.changes import Edit

# Takes a row's keys and statistics, and gives the statistics that change.
RowRule = Callable[[Mapping[str, Any]], Mapping[str, Any]]


def by_row(rule: RowRule, names: Collection[str]) -> Edit:
    """An edit that applies the rule to each row of the named tables. It adds no statistic."""
    return lambda tables: [edited(t, rule) if t.name in names else t for t in tables]


def edited(table: ResultTable, rule: RowRule) -> ResultTable:
    rows = [{**row, **rule(row)} for row in rows_of(table)]
    return replace(table, statistics={n: [row[n] for row in rows] for n in table.statistics})


def rows_of(table: ResultTable) -> list[dict[str, Any]]:
    columns: dict[str, Any] = {**table.keys, **table.statistics}
    return [dict(zip(columns, values)) for values in zip(*columns.values())]


def has_numbers(row: Mapping[str, Any], *names: str) -> bool:
    return all(isinstance(row.get(name), float) for name in names)
