"""What the shape of an expression says, without any data."""

from __future__ import annotations

from typing import Any, Iterator, Mapping

from pyimpl.expressions.conversions import CONVERSIONS
from pyimpl.options import Tree

CHOICES = ("if", "case")


def is_call(value: Any) -> bool:
    return isinstance(value, Mapping) and "op" in value and isinstance(value.get("args"), list)


def is_text(tree: Tree) -> bool:
    return isinstance(tree.get("value"), str)


def nodes(tree: Tree) -> Iterator[Tree]:
    yield tree
    for argument in tree.get("args", ()):
        yield from nodes(argument)


def label(tree: Tree) -> str:
    """The expression much as the plan writes it, for a message."""
    op = tree["op"]
    if is_text(tree):
        return '"' + tree["value"].replace('"', '""') + '"'
    if "args" not in tree:
        return f"{tree['value']:.15g}" if op == "number" else str(tree.get("name", op))
    parts = [label(argument) for argument in tree["args"]]
    if op in ("in", "not_in"):
        return f"{parts[0]} {op.replace('_', ' ')} ({', '.join(parts[1:])})"
    if op.isidentifier() and op not in ("and", "or"):
        return f"{'-' if op == 'negate' else op}({', '.join(parts)})"
    return f"({f' {op} '.join(parts)})"


def negation(condition: Tree) -> Tree:
    return {"op": "not", "args": [condition]}


def guards_of(tree: Tree, position: int) -> list[Tree]:
    """The conditions under which an argument's value, and its being missing, can matter."""
    op, arguments = tree["op"], tree["args"]
    if op in CHOICES:
        earlier = [negation(test) for test in arguments[: position - position % 2 : 2]]
        return [*earlier, arguments[position - 1]] if position % 2 else earlier
    if op == "missing":  # The plan itself asks whether the text can be read.
        return [negation(tree)]
    if op == "coalesce":
        return [{"op": "missing", "args": [tree]}]
    if op not in ("and", "or"):
        return []
    # A later part that converts text may fail for the very reason that is looked for.
    later = [each for each in arguments[position + 1 :] if not _converts(each)]
    others = [*arguments[:position], *later]
    return others if op == "and" else [negation(each) for each in others]


def _converts(tree: Tree) -> bool:
    return any(node["op"] in CONVERSIONS and "args" in node for node in nodes(tree))


def recoded_column(tests: list[Tree]) -> Tree | None:
    """The column whose values the tests list, if that is all that they do."""
    if not all(test["op"] in ("==", "in") for test in tests):
        return None
    column = tests[0]["args"][0]
    same = all(test["args"][0] == column for test in tests)
    return column if same and column["op"] == "column" else None
