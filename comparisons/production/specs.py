"""Each mapping of an output's `production`, with what reading it must know of the plan."""

from __future__ import annotations

from typing import Any, Iterator

from comparisons.methods.declaration import POPULATION, SELECTION
from comparisons.plan.model import Output, Plan
from comparisons.plan.production_options import production_files
from comparisons.production.layouts import as_list


def production_specs(plan: Plan, output: Output) -> list[dict[str, Any]]:
    """Plain data for `read_production`, so that each can be the key of a cached reading."""
    method = output.declaration
    tables = (*method.tables, POPULATION, SELECTION)
    has_any = method.is_users_own or "python" in output.programs
    has_any |= any(table.users_columns for table in tables)
    computed = sorted({name for table in tables for name in table.statistics})
    facts = {
        "output": output.id,
        "allow_empty": output.definition["allow_empty"],
        "confidence": output.options.get("confidence"),
        "statistics_computed": None if has_any else computed,
        "own_columns": _listed(output) if method.is_listing else [],
        # Records in no order are a dataset, which is stored and not printed.
        "is_dataset": method.is_listing and "rank" not in computed,
    }
    return [
        {**file, **facts, **_read_by_the_plan(plan, file["path"])}
        for file in production_files(output.production)
    ]


def _read_by_the_plan(plan: Plan, path: str) -> dict[str, list[str]]:
    """The columns and the values of `output` that any mapping of this file reads."""
    columns, outputs = set[str](), set[str]()
    for output in plan.outputs.values():
        for file in [own for own in production_files(output.production) if own["path"] == path]:
            columns.update(_columns_in(file))
            filters = {name.casefold(): kept for name, kept in (file.get("filter") or {}).items()}
            outputs.update([*filters.get("output", [output.id]), *as_list(file.get("unread"))])
    return {"columns_read": sorted(columns), "outputs_read": sorted(outputs)}


def _columns_in(file: dict[str, Any]) -> Iterator[str]:
    yield from (file.get("keys") or {}).values()
    for option in ("columns", "filter", "statistic", "value", "fill_down", "unread"):
        yield from as_list(file.get(option))


def _listed(output: Output) -> list[str]:
    return [*output.options["keys"], *(output.options["columns"] or ())]
