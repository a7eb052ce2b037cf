"""Other selections of subjects and records that a programmer could have made."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any, Iterator

from comparisons.common.results import ResultTable
from comparisons.diagnosis.case import Case
from comparisons.diagnosis.changes import Change
from comparisons.diagnosis.data_tasks import Choices, conditions_of, equals
from comparisons.syntax.expressions import Tree, all_of, columns_of, unparse

# What each comparison becomes when its boundary falls on the other side.
_BOUNDARIES = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}


def selection_changes(case: Case, choices: Choices) -> Iterator[Change]:
    """Likeliest first. Each needs a rerun."""
    own = case.output.definition["population"]
    for names, population in choices.populations:
        phrase = names[0] + (f" (or {names[1]}, with the same subjects)" if names[1:] else "")
        yield Change(
            "population", phrase, f"`{own['name']}`", definition={"population": population}
        )
    parts = conditions_of(case.output.definition["where"])
    for phrase, where in _other_conditions(parts, choices):
        yield Change("where", phrase, definition={"where": where})
    yield from _other_filters(case)
    yield from (_other_arms(case, column) for column in choices.arm_columns)


def _other_conditions(parts: list[Tree], choices: Choices) -> Iterator[tuple[str, Tree | None]]:
    yield from _left_out(parts)
    for part in parts:
        for other in _in_place_of(part, choices):
            phrase = f"`{unparse(other)}` in place of `{unparse(part)}`"
            yield phrase, all_of([other if own is part else own for own in parts])
    for flag in choices.flags:
        added = equals(flag, "Y")
        yield f"the further condition `{unparse(added)}`", all_of([*parts, added])


def _left_out(parts: list[Tree]) -> Iterator[tuple[str, Tree | None]]:
    for part in parts:
        rest = all_of([other for other in parts if other is not part])
        yield f"the condition `{unparse(part)}` left out", rest


def _in_place_of(part: Tree, choices: Choices) -> Iterator[Tree]:
    """The other boundary of a range, another flag, or another value such as another visit."""
    column = next(columns_of(part), "")
    if part["op"] in _BOUNDARIES:
        yield {**part, "op": _BOUNDARIES[part["op"]]}
    elif part == equals(column, "Y"):
        yield from (equals(flag, "Y") for flag in choices.flags)
    elif part in (others := [equals(column, value) for value in choices.values.get(column, ())]):
        yield from (other for other in others if other != part)


def _other_filters(case: Case) -> Iterator[Change]:
    name = case.output.definition["dataset"]
    steps = case.plan.derived[name].steps if name in case.plan.derived else []
    for step in [step for step in steps if step.name == "filter"]:
        for phrase, where in _left_out(conditions_of(step.definition["where"])):
            changed = [
                {**own.definition, "where": where} if own is step else own.definition
                for own in steps
                if where or own is not step
            ]
            yield Change("steps", f"{phrase} of dataset `{name}`", steps=changed)


def _other_arms(case: Case, column: str) -> Change:
    """The arms come from `column`, and the results name the plan's own variable again."""
    own = case.output.definition
    variable = own["treatment"]["variable"]
    treatment = {**own["treatment"], "variable": column, "population_variable": column}
    options = {name: _renamed(value, variable, column) for name, value in own["options"].items()}
    return Change(
        "arms",
        f"the arms taken from `{column}`",
        f"`{variable}`",
        {name: value for name, value in options.items() if value != own["options"][name]},
        {"treatment": treatment},
        edit=partial(_terms_renamed, column, variable),
    )


def _renamed(value: Any, old: str, new: str) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(item, old, new) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, old, new) for item in value]
    return new if value == old else value


def _terms_renamed(old: str, new: str, tables: list[ResultTable]) -> list[ResultTable]:
    return [
        replace(t, keys={**t.keys, "term": [term.replace(old, new) for term in t.keys["term"]]})
        if "term" in t.keys
        else t
        for t in tables
    ]
