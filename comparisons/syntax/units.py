"""Keeps what a variable puts into an expression together, as if it stood in brackets."""

from __future__ import annotations

import re
from typing import Any, Iterator

from comparisons.syntax.expressions import COMPARISONS, ExpressionError, Tree, parse_expression

# Characters that no text holds, which enclose each substituted value.
OPEN, CLOSE = "\ufdd0", "\ufdd1"
_UNMARKED = dict.fromkeys(map(ord, OPEN + CLOSE))
_QUOTED = re.compile(r""""[^"]*"|'[^']*'|`[^`]*`""")
_INNERMOST = re.compile(f"{OPEN}([^{OPEN}{CLOSE}]*){CLOSE}")
_OPERATORS = {"or", "and", "not", "in", "not_in", *COMPARISONS, *"+-*/^"}
_CHAINS = (("or",), ("and",), ("+", "-"), ("*", "/"))


def unmarked(text: str) -> str:
    return text.translate(_UNMARKED)


def parse_with_units(marked: str) -> Tree:
    """The tree of an expression whose substituted values are marked.

    Where brackets change no meaning, it is the tree of the plain text, so that the fingerprints
    in recordings stay valid.
    """
    plain = parse_expression(unmarked(marked).strip())
    text, count = _QUOTED.sub(lambda quoted: unmarked(quoted[0]), marked), 1
    while count:
        text, count = _INNERMOST.subn(_bracketed, text)
    try:
        grouped = parse_expression(unmarked(text).strip())
    except ExpressionError:  # A variable held a piece of an expression, such as half of a name.
        return plain
    return plain if _meaning(plain) == _meaning(grouped) else grouped


def _bracketed(unit: re.Match[str]) -> str:
    joins_a_name = re.search(r"\w$", unmarked(unit.string[: unit.start()]))
    try:
        is_compound = parse_expression(unit[1].strip())["op"] in _OPERATORS
    except ExpressionError:
        is_compound = False
    return f"({unit[1]})" if is_compound and not joins_a_name else unit[1]


def _meaning(tree: Tree) -> Any:
    """The tree, whichever way its chains of `and`, `or`, sums and products are grouped."""
    for chain in _CHAINS:
        if tree["op"] in chain:
            return chain, list(_links(tree, chain, False))
    return (tree["op"], [_meaning(a) for a in tree["args"]]) if "args" in tree else tree


def _links(tree: Tree, chain: tuple[str, ...], inverted: bool) -> Iterator[tuple[bool, Any]]:
    if tree["op"] not in chain:
        yield inverted, _meaning(tree)
        return
    left, right = tree["args"]
    yield from _links(left, chain, inverted)
    yield from _links(right, chain, inverted != (tree["op"] != chain[0]))
