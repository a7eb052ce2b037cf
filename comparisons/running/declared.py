"""Holds an engine's tables to its method's declaration."""

from __future__ import annotations

from typing import Iterator

from comparisons.common.results import ResultTable, SideResult, failure
from comparisons.methods import is_percentile
from comparisons.methods.declaration import PROGRAM
from comparisons.plan.model import Output


def as_declared(output: Output, result: SideResult) -> SideResult:
    """The result, or a failure if part of it is not declared and so has no known tolerance."""
    names = [name for table in result.tables for name in _undeclared(output, table)]
    if not names:
        return result
    message = f"`{output.method}` does not declare {', '.join(dict.fromkeys(names))}."
    return failure(message, result.seconds)


def _undeclared(output: Output, table: ResultTable) -> Iterator[str]:
    declared = output.declaration.table(table.name)
    if not output.declaration.declares(table.name):
        yield f"the table `{table.name}`"
    if declared.users_columns or declared is PROGRAM:
        return
    for key in table.keys:
        if key not in declared.keys and key not in output.definition["columns"]:
            yield f"the key `{key}` of `{table.name}`"
    for name in table.statistics:
        if name not in declared.statistics and not is_percentile(name):
            yield f"the statistic `{name}` of `{table.name}`"
