"""Which columns of its input files a plan needs, and which of them it needs as times."""

from __future__ import annotations

from typing import Any, Iterator, Mapping, Sequence

from comparisons.plan.model import Output, Plan
from pyimpl.cautions.usual_columns import USUAL_COLUMNS

# What a plan does with a column. docs/data.md gives the rule that follows from it.
LISTED, AS_TEXT, MEASURED, SORTED, COMPUTED = "listed", "as text", "measured", "sorted", "computed"
COMPARED = "compared with text or a date-time"
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=", "in", "not_in")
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
    """Any text in a definition may name a column of the files under it, so none is missed."""

    def __init__(self, plan: Plan) -> None:
        self.subject = plan.subject
        self.roles: dict[str, dict[str, set[str]]] = {name: {} for name in plan.inputs}
        merged: dict[tuple[str, ...], set[tuple[str, str]]] = {}
        for datasets, mentions in _mentions(plan):
            merged.setdefault(tuple(datasets), set()).update(mentions)
        for under, mentions in merged.items():
            for name in plan.inputs.keys() & plan.datasets_under(under):
                for column, role in mentions:
                    self.roles[name].setdefault(column.casefold(), set()).add(role)
        definitions = [output.definition for output in plan.outputs.values()]
        taking_all = [o.definition["dataset"] for o in plan.outputs.values() if _takes_all(o)]
        self.whole = set(plan.datasets_under(filter(None, taking_all)))
        # A population's dataset is small, and label matching and diagnosis look at its other flags.
        self.whole.update(d["population"]["dataset"] for d in definitions if d["population"])

    def columns(self, dataset: str) -> set[str] | None:
        """The names to read from an input, with case folded. None stands for every column."""
        return None if dataset in self.whole else {self.subject.casefold(), *self.roles[dataset]}

    def signature(self) -> list[Any]:
        """All that decides how the files are read, as plain data for a key of the cache."""
        roles = self.roles.items()
        return [[name, sorted((c, sorted(used)) for c, used in own.items())] for name, own in roles]


def _takes_all(output: Output) -> bool:
    """A user's program does, and a method whose `columns` option was left out."""
    return bool(output.programs) or output.options.get("columns", ()) is None


def _mentions(plan: Plan) -> Iterator[tuple[list[str], set[tuple[str, str]]]]:
    """Datasets, and each name that may be one of their columns, with what is done with it."""
    for name, dataset in plan.derived.items():
        found = {(column, LISTED) for column in USUAL_COLUMNS}
        for step in dataset.steps:
            for option, value in step.definition.items():
                renames = isinstance(value, dict) and list(value) != list(value.values())
                role = COMPUTED if renames else _ROLE_IN_STEP.get((step.name, option), COMPUTED)
                found.update(_names(value, role))
        yield [name], found
    for output in plan.outputs.values():
        population = output.definition["population"]
        yield output.datasets, set(_names({**output.definition, "population": None}, LISTED))
        if population:
            yield [population["dataset"]], set(_names(population, LISTED))


def _names(value: Any, role: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield value, role
    elif isinstance(value, (list, tuple)):
        for item in value:
            yield from _names(item, role)
    elif isinstance(value, dict) and isinstance(value.get("op"), str):
        yield from _tree_names(value, COMPUTED)
    elif isinstance(value, dict):
        for key, item in value.items():
            sorts = key == "order_by" or (key == "column" and "descending" in value)
            yield str(key), LISTED
            yield from _names(item, SORTED if sorts else role)


def _tree_names(tree: Mapping[str, Any], role: str) -> Iterator[tuple[str, str]]:
    if tree["op"] == "column":
        yield tree["name"], role
    arguments = tree.get("args", ())
    inner = _ROLE_IN_FUNCTION.get(tree["op"], COMPUTED)
    if tree["op"] in _COMPARISONS and _compares_texts(arguments):
        inner = COMPARED
    for argument in arguments:
        yield from _tree_names(argument, inner)


def _compares_texts(arguments: Sequence[Mapping[str, Any]]) -> bool:
    """The engines compare ISO 8601 text by time, so these comparisons are right for text too."""
    all_timed = all(str(item.get("name")).upper().endswith("DTM") for item in arguments)
    return all_timed or any(item["op"] == "text" for item in arguments)
