"""`$name` substitution and `for_each`."""

from __future__ import annotations

import itertools
import math
import re
from typing import Iterator, Mapping

from comparisons.common.errors import suggestion
from comparisons.syntax.nodes import (
    MAX_NESTING,
    MAX_VALUES,
    Fault,
    Items,
    Node,
    Pairs,
    Place,
    Scalar,
    as_items,
    as_pairs,
)
from comparisons.syntax.units import CLOSE, OPEN, unmarked

Variables = Mapping[str, Node]
MAX_TEXT = 100_000
MAX_COMBINATIONS = 20_000

_NAME = r"[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*"
_REFERENCE = re.compile(rf"\$(?:\$|\{{(?P<braced>{_NAME})\}}|(?P<bare>{_NAME}))")


class LimitExceeded(Fault):
    """Stops the reading at once, where other faults are collected."""


class Substitution:
    """Fills in variables, within one budget of values for the whole plan."""

    def __init__(self) -> None:
        self.values = 0

    def fill(self, node: Node, variables: Variables, final: bool = True, depth: int = 0) -> Node:
        """Unless `final`, unknown names stay for an inner `for_each` to give."""
        self.spend(node.place, depth)
        if isinstance(node, Items):
            items: list[Node] = []
            for item in node.items:
                filled = self.fill(item, variables, final, depth + 1)
                spliced = isinstance(item, Scalar) and isinstance(filled, Items)
                items.extend(as_items(filled) if spliced else [filled])
            return Items(node.place, items)
        if isinstance(node, Pairs):
            return self._fill_pairs(node, variables, final, depth + 1)
        if "$" not in node.text:
            return node
        whole = self.resolve(node, variables)
        if whole is not node:
            return self.fill(whole, variables, final, depth + 1)
        marked = self._marked(node, variables, final, depth)
        return Scalar(node.place, unmarked(marked), node.quoted, marked)

    def resolve(self, node: Node, variables: Variables) -> Node:
        """What a lone `$name` stands for, with nothing inside it filled in yet."""
        for _ in range(MAX_NESTING):
            match = _REFERENCE.fullmatch(node.text) if isinstance(node, Scalar) else None
            value, rest = _look_up(match, variables, node.place) if match else (None, "")
            if value is None or rest:
                return node
            node = value
        raise Fault(node.place, "a variable stands for itself. Give it a value.")

    def text(self, node: Scalar, variables: Variables, final: bool = True, depth: int = 0) -> str:
        return unmarked(self._marked(node, variables, final, depth))

    def _marked(self, node: Scalar, variables: Variables, final: bool, depth: int) -> str:
        def replace(match: re.Match[str]) -> str:
            value, rest = _look_up(match, variables, node.place)
            if value is None and not final:
                return match[0]
            if match[0] == "$$":
                return "$"
            if value is None:
                name = (match["braced"] or match["bare"]).partition(".")[0]
                hint = suggestion(name, variables)
                raise Fault(node.place, f"unknown variable `${name}`. {hint} `$$` is a dollar.")
            filled = self.fill(value, variables, final, depth + 1)
            if not isinstance(filled, Scalar):
                raise Fault(node.place, f"`{match[0]}` is not text, so it must stand alone.")
            self.spend(node.place, depth, len(filled.text) // 100)
            return f"{OPEN}{filled.marked or filled.text}{CLOSE}{rest}"

        text = _REFERENCE.sub(replace, node.marked or node.text)
        if len(text) > MAX_TEXT:
            raise LimitExceeded(node.place, f"a value grows past {MAX_TEXT:,} characters. Cut it.")
        return text

    def combinations(self, entry: Pairs, variables: Variables) -> Iterator[Variables]:
        """The variables for each turn of the entry's `for_each`; one turn without it."""
        if "for_each" not in entry.pairs:
            yield variables
            return
        loops = as_pairs(self.fill(entry.pairs["for_each"], variables, final=False), "`for_each`")
        choices = {name: as_items(values) for name, values in loops.pairs.items()}
        for name, values in choices.items():
            if not values:
                raise Fault(loops.place_of(name), f"`for_each` has no values of `{name}`. Add one.")
        if math.prod(map(len, choices.values())) > MAX_COMBINATIONS:
            raise LimitExceeded(
                loops.place, f"`for_each` has over {MAX_COMBINATIONS:,} combinations. Use `by`."
            )
        for chosen in itertools.product(*choices.values()):
            self.spend(loops.place, 0, 10)
            yield {**variables, **dict(zip(choices, chosen))}

    def spend(self, place: Place, depth: int, values: int = 1) -> None:
        self.values += values
        if self.values > MAX_VALUES:
            raise LimitExceeded(place, f"the plan grows past {MAX_VALUES:,} values. Split it.")
        if depth > 2 * MAX_NESTING:
            raise LimitExceeded(place, "a variable holds itself. Give it a value.")

    def _fill_pairs(self, node: Pairs, variables: Variables, final: bool, depth: int) -> Pairs:
        filled = Pairs(node.place, {})
        for key, value in node.pairs.items():
            place = node.place_of(key)
            name = self.text(Scalar(place, key), variables, final, depth) if "$" in key else key
            if name in filled.pairs:
                raise Fault(place, f"`{key}` gives `{name}` a second time. Keep one of them.")
            filled.pairs[name] = self.fill(value, variables, final, depth)
            filled.key_places[name] = place
        return filled


def _look_up(
    match: re.Match[str], variables: Variables, place: Place, depth: int = 0
) -> tuple[Node | None, str]:
    """The value, and the dotted rest that was not a key of it, as in `$name.csv`."""
    if depth > MAX_NESTING:
        raise Fault(place, "a variable stands for itself. Give it a value.")
    name, *keys = (match["braced"] or match["bare"] or "").split(".")
    value = variables.get(name)
    while keys and value is not None:
        if isinstance(value, Pairs):
            key = keys.pop(0)
            if key not in value.pairs:
                raise Fault(place, f"`${name}` has no key `{key}`. {suggestion(key, value.pairs)}")
            value = value.pairs[key]
        elif isinstance(value, Scalar) and (alias := _REFERENCE.fullmatch(value.text)):
            depth += 1
            target, rest = _look_up(alias, variables, place, depth)
            if rest:
                break
            value = target
        else:
            break
    return value, "".join(f".{key}" for key in keys)
