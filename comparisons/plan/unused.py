"""Finds the variables that a plan defines and never uses."""

from __future__ import annotations

import re
from typing import Iterable, Iterator

from comparisons.common.errors import suggestion
from comparisons.common.results import Caution
from comparisons.syntax.nodes import Items, Node, Pairs

_USE = re.compile(r"\$\{?([A-Za-z_]\w*)")


def unused_variables(files: Iterable[Pairs], defined: Iterable[Pairs]) -> list[Caution]:
    """A misspelt override, or a condition that was never applied, would otherwise do nothing."""
    used = {name for file in files for text in _texts(file) for name in _USE.findall(text)}
    unused = {
        (pairs.place_of(name), name): None
        for pairs in defined
        for name in pairs.pairs
        if name not in used
    }
    return [
        Caution(
            "unused-variable",
            f"{place}: nothing uses the variable `{name}`. Write `${name}` where it belongs, or "
            f"remove it.{_nearest(name, used)}",
        )
        for place, name in unused
    ]


def _nearest(name: str, used: set[str]) -> str:
    hint = suggestion(name, sorted(used))
    return f" {hint}" if hint.endswith("?") else ""


def _texts(node: Node) -> Iterator[str]:
    if isinstance(node, Pairs):
        yield from node.pairs
        for value in node.pairs.values():
            yield from _texts(value)
    elif isinstance(node, Items):
        for item in node.items:
            yield from _texts(item)
    else:
        yield node.text
