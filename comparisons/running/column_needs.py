"""Which columns of its input files a plan needs, and which of them it needs as times."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, Iterator, Mapping

from comparisons.plan.model import Output, Plan
from comparisons.running.identifiers import identifier_columns
from pyimpl.cautions.usual_columns import USUAL_COLUMNS

# What a plan does with a column. docs/data.md gives the rule that follows from it.
LISTED, AS_TEXT, MEASURED, SORTED, COMPUTED = "listed", "as text", "measured", "sorted", "computed"
_ROLE_IN_FUNCTION = {
    **dict.fromkeys(("upper", "lower", "length", "substring", "replace"), AS_TEXT),
    **dict.fromkeys(("contains", "starts_with"), AS_TEXT),
    **dict.fromkeys(("concat", "text", "number", "missing"), LISTED),
    **dict.fromkeys(("hours", "date"), MEASURED),
}
_ROLE_IN_STEP = {
    ("keep", "columns"): LISTED,
    ("join", "columns"): LISTED,
    ("impute_date", "text"): MEASURED,
}


class ColumnNeeds:
    """Any text in a plan's definitions may name a column, so none that it needs is missed."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.roles: dict[str, set[str]] = defaultdict(set)
        for name, role in _mentions(plan):
            self.roles[name.casefold()].add(role)
        taking_all = [o.definition["dataset"] for o in plan.outputs.values() if _takes_all(o)]
        self.whole = set(plan.datasets_under(filter(None, taking_all)))

    def columns(self, dataset: str) -> set[str] | None:
        """The names to read from an input, in lower case. None stands for every column."""
        return None if dataset in self.whole else {*self.roles, *map(str.casefold, USUAL_COLUMNS)}

    def roles_of(self, column: str) -> set[str]:
        return self.roles.get(column.casefold(), set())


def _takes_all(output: Output) -> bool:
    """A user's program does, and a method whose `columns` option was left out."""
    return bool(output.programs) or output.options.get("columns", ()) is None


def _mentions(plan: Plan) -> Iterator[tuple[str, str]]:
    yield from ((name, LISTED) for name in {*plan.column_names, *identifier_columns(plan.subject)})
    for step in [step for dataset in plan.derived.values() for step in dataset.steps]:
        for option, value in step.definition.items():
            role = _ROLE_IN_STEP.get((step.name, option), COMPUTED)
            renames = isinstance(value, Mapping) and list(value) != list(value.values())
            yield from _names(value, COMPUTED if renames else role)
    for output in plan.outputs.values():
        yield from _names(output.definition, LISTED)


def _names(value: Any, role: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield value, role
    elif isinstance(value, (list, tuple)):
        for item in value:
            yield from _names(item, role)
    elif isinstance(value, Mapping) and isinstance(value.get("op"), str):
        yield from _tree_names(value, COMPUTED)
    elif isinstance(value, Mapping):
        for key, item in value.items():
            sorts = key == "order_by" or (key == "column" and "descending" in value)
            yield str(key), LISTED
            yield from _names(item, SORTED if sorts else role)


def _tree_names(tree: Mapping[str, Any], role: str) -> Iterator[tuple[str, str]]:
    if tree["op"] == "column":
        yield tree["name"], role
    for argument in tree.get("args", ()):
        yield from _tree_names(argument, _ROLE_IN_FUNCTION.get(tree["op"], COMPUTED))
