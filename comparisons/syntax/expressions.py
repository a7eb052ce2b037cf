"""The parser of the expression language. Its tree is plain data that each engine evaluates."""

from __future__ import annotations

import functools
import math
import re
from typing import Any, Callable, Iterator, NamedTuple

Tree = dict[str, Any]
MAX_DEPTH = 60

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_KEYWORDS = ("and", "or", "not", "in", "null")
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<word>[^\W\d]\w*)
      | `(?P<column>[^`]+)`
      | (?P<text>"(?:[^"]|"")*"|'(?:[^']|'')*')
      | (?P<mark>[=!<>]=|\*\*|<>|\S)
    )""",
    re.VERBOSE,
)
_HABITS = {
    "=": "Write `==` to compare.",
    "&": "Write `and`.",
    "|": "Write `or`.",
    "!": "Write `not`.",
    "<>": "Write `!=`.",
    "**": "Write `^` for a power.",
    "%": "Write `X in (...)` for a list.",
    '"': "Close the quote.",
    "'": "Close the quote.",
    "“": 'Use straight quotes (").',
    "‘": 'Use straight quotes (").',
    "[": "Write a list in parentheses.",
}


class ExpressionError(ValueError):
    """An expression that cannot be read, or whose types do not fit."""


class _Token(NamedTuple):
    kind: str
    text: str


@functools.lru_cache(maxsize=4096)
def parse_expression(text: str) -> Tree:
    """The tree of `text`. Callers share it and must not change it."""
    parser = _Parser(text)
    tree = parser.disjunction()
    parser.expect("end")
    _refuse_depth(tree)
    return tree


def columns_of(tree: Tree) -> Iterator[str]:
    if tree["op"] == "column":
        yield tree["name"]
    for argument in tree.get("args", ()):
        yield from columns_of(argument)


def all_of(conditions: list[Tree]) -> Tree | None:
    return _balanced("and", conditions) if conditions else None


def unparse(tree: Tree, nested: bool = False) -> str:
    """Text that reads back as the same tree."""
    op = tree["op"]
    if op == "column":
        name = tree["name"]
        return name if name.isidentifier() and name.lower() not in _KEYWORDS else f"`{name}`"
    if op == "text" and "value" in tree:
        return '"' + tree["value"].replace('"', '""') + '"'
    if "args" not in tree:
        text = repr(tree["value"]).removesuffix(".0") if op == "number" else "null"
        return f"({text})" if nested and text.startswith("-") else text
    if op.isidentifier() and op not in (*_KEYWORDS, "not_in", "negate"):
        return f"{op}({', '.join(unparse(argument) for argument in tree['args'])})"
    parts = [unparse(argument, nested=True) for argument in tree["args"]]
    if op in ("in", "not_in"):
        text = f"{parts[0]} {op.replace('_', ' ')} ({', '.join(parts[1:])})"
    elif op in ("not", "negate"):
        text = ("not " if op == "not" else "-") + parts[0]
    else:
        text = f" {op} ".join(parts)
    return f"({text})" if nested else text


def _apply(op: str, *args: Tree) -> Tree:
    return {"op": op, "args": list(args)}


def _balanced(op: str, parts: list[Tree]) -> Tree:
    """A long run of `and` or `or` as a shallow tree."""
    if len(parts) == 1:
        return parts[0]
    middle = (len(parts) + 1) // 2
    return _apply(op, _balanced(op, parts[:middle]), _balanced(op, parts[middle:]))


def _too_deep() -> ExpressionError:
    return ExpressionError(f"More than {MAX_DEPTH} levels deep. Compute it in several columns.")


def _refuse_depth(tree: Tree) -> None:
    level, size = [tree], 0
    for _ in range(MAX_DEPTH):
        level = [argument for node in level for argument in node.get("args", ())]
        size += len(level)
        if not level:
            return
        if size > 50_000:  # A chained comparison repeats its middle term.
            break
    raise _too_deep()


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = [self._token(match) for match in _TOKEN.finditer(text.strip())]
        self.tokens.append(_Token("end", ""))
        self.position = 0
        self.depth = 0

    @staticmethod
    def _token(match: re.Match[str]) -> _Token:
        kind = str(match.lastgroup)
        text = match[kind]
        if kind == "mark" or (kind == "word" and text.lower() in _KEYWORDS):
            return _Token(text.lower(), text)
        return _Token(kind, text)

    def accept(self, *kinds: str) -> _Token | None:
        token = self.tokens[self.position]
        if token.kind not in kinds:
            return None
        self.position += 1
        return token

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            raise self.unexpected("an operator" if kind == "end" else f"`{kind}`")

    def unexpected(self, wanted: str) -> ExpressionError:
        token = self.tokens[self.position]
        if token.kind == "end":
            return ExpressionError(
                f"Expected {wanted} but it ends. Inside `{{...}}` or `[...]`, put single quotes "
                "round an expression that holds a comma."
            )
        habit = _HABITS.get(token.kind, "Text needs quotes, and conditions need `and` or `or`.")
        return ExpressionError(f"Expected {wanted} but found `{token.text}`. {habit}")

    def deeper(self, rule: Callable[[], Tree]) -> Tree:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise _too_deep()
        tree = rule()
        self.depth -= 1
        return tree

    def separated(self, separator: str, rule: Callable[[], Tree]) -> list[Tree]:
        parts = [rule()]
        while self.accept(separator):
            parts.append(rule())
        return parts

    def disjunction(self) -> Tree:
        return _balanced("or", self.separated("or", self.conjunction))

    def conjunction(self) -> Tree:
        return _balanced("and", self.separated("and", self.negation))

    def negation(self) -> Tree:
        if self.accept("not"):
            return _apply("not", self.deeper(self.negation))
        left = self.sum()
        if negated := self.accept("not"):
            self.expect("in")
        if negated or self.accept("in"):
            self.expect("(")
            return _apply("not_in" if negated else "in", left, *self.arguments(at_least_one=True))
        links = []
        while token := self.accept(*COMPARISONS):
            right = self.sum()
            links.append(_apply(token.kind, left, right))
            left = right
        return all_of(links) or left

    def sum(self) -> Tree:
        tree = self.product()
        while token := self.accept("+", "-"):
            tree = _apply(token.kind, tree, self.product())
        return tree

    def product(self) -> Tree:
        tree = self.signed()
        while token := self.accept("*", "/"):
            tree = _apply(token.kind, tree, self.signed())
        return tree

    def signed(self) -> Tree:
        if self.accept("-"):
            operand = self.deeper(self.signed)
            if operand["op"] == "number" and "value" in operand:
                return {"op": "number", "value": 0.0 - operand["value"]}
            return _apply("negate", operand)
        base = self.atom()
        return _apply("^", base, self.deeper(self.signed)) if self.accept("^") else base

    def atom(self) -> Tree:
        token = self.accept("number", "text", "null", "column", "word", "(")
        if token is None:
            raise self.unexpected("a value")
        if token.kind == "number":
            if not math.isfinite(float(token.text)):
                raise ExpressionError(f"{token.text} is too large for a number. Use a smaller one.")
            return {"op": "number", "value": float(token.text)}
        if token.kind == "text":
            quote = token.text[0]
            return {"op": "text", "value": token.text[1:-1].replace(quote * 2, quote)}
        if token.kind == "null":
            return {"op": "null"}
        if token.kind == "(":
            tree = self.deeper(self.disjunction)
            self.expect(")")
            return tree
        if token.kind == "word" and self.accept("("):
            name = token.text.lower()
            if name in ("column", "negate", "not_in"):
                raise ExpressionError(f"There is no function `{name}`. Remove it.")
            # `number` and `text` are also the names of constants, which have no `args`.
            return _apply(name, *self.arguments(at_least_one=False))
        return {"op": "column", "name": token.text}

    def arguments(self, at_least_one: bool) -> list[Tree]:
        if not at_least_one and self.accept(")"):
            return []
        arguments = self.separated(",", lambda: self.deeper(self.disjunction))
        self.expect(")")
        return arguments
