"""The model language: `CHG ~ TRTP * AVISIT + BASE`, parsed into terms and never evaluated."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Mapping

MAX_TERMS = 200
MAX_DEPTH = 20

Term = tuple[str, ...]
_TOKEN = re.compile(r"\s*(?:(?P<name>[^\W\d][\w.]*)|`(?P<quoted>[^`]+)`|(?P<mark>\S))")


class FormulaError(ValueError):
    """A model that cannot be read."""


@dataclass(frozen=True)
class Formula:
    """A response and its terms, main effects first. There is always an intercept."""

    response: str
    terms: tuple[Term, ...]

    @property
    def variables(self) -> tuple[str, ...]:
        """The columns on the right-hand side, in order of first use."""
        return tuple(dict.fromkeys(name for term in self.terms for name in term))

    def to_tree(self) -> dict[str, Any]:
        return {"response": self.response, "terms": [list(term) for term in self.terms]}

    @classmethod
    def from_tree(cls, tree: Mapping[str, Any]) -> Formula:
        return cls(tree["response"], tuple(tuple(term) for term in tree["terms"]))

    def __str__(self) -> str:
        return f"{self.response} ~ {' + '.join(':'.join(term) for term in self.terms) or 1}"


def parse_formula(text: str) -> Formula:
    """Read `response ~ terms`, with `+`, `:`, `*` and parentheses (Wilkinson and Rogers 1973)."""
    parser = _Parser(text)
    response = parser.name()
    parser.expect("~")
    terms = parser.sum(depth=0)
    parser.expect("")
    if any(response in term for term in terms):
        raise FormulaError(f"`{response}` is on both sides of `~`. Remove it from the right.")
    # One order for the names in every term, so that `A:B` and `B:A` get one label.
    order = list(dict.fromkeys(parser.names))
    named = [tuple(sorted(term, key=order.index)) for term in terms if term]
    return Formula(response, tuple(sorted(named, key=len)))


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = [
            (match["mark"] or "name", match["name"] or match["quoted"] or match["mark"])
            for match in _TOKEN.finditer(text)
        ] + [("", "")]
        self.position = 0
        self.names: list[str] = []

    def accept(self, kind: str) -> bool:
        found = self.tokens[self.position][0] == kind
        self.position += found
        return found

    def expect(self, kind: str) -> None:
        if self.accept(kind):
            return
        found = self.tokens[self.position][1]
        wanted = {"name": "a column name", "": "`+`, `*` or `:`"}.get(kind, f"`{kind}`")
        raise FormulaError(
            f"Expected {wanted} but found {f'`{found}`' if found else 'the end'}. "
            "Write a model like `CHG ~ TRTP * AVISIT + BASE`, with any transformed column "
            "computed beforehand."
        )

    def name(self) -> str:
        self.expect("name")
        self.names.append(self.tokens[self.position - 1][1])
        return self.names[-1]

    def sum(self, depth: int) -> list[frozenset[str]]:
        terms = self.crossing(depth)
        while self.accept("+"):
            terms = _distinct(terms + self.crossing(depth))
        return terms

    def crossing(self, depth: int) -> list[frozenset[str]]:
        terms = self.interaction(depth)
        while self.accept("*"):
            right = self.interaction(depth)
            terms = _distinct(terms + right + [a | b for a in terms for b in right])
        return terms

    def interaction(self, depth: int) -> list[frozenset[str]]:
        terms = self.atom(depth)
        while self.accept(":"):
            right = self.atom(depth)
            terms = _distinct([a | b for a in terms for b in right])
        return terms

    def atom(self, depth: int) -> list[frozenset[str]]:
        if self.accept("1"):
            return [frozenset()]
        if not self.accept("("):
            return [frozenset([self.name()])]
        if depth >= MAX_DEPTH:
            raise FormulaError(f"More than {MAX_DEPTH} nested parentheses. Write the terms out.")
        terms = self.sum(depth + 1)
        self.expect(")")
        return terms


def _distinct(terms: list[frozenset[str]]) -> list[frozenset[str]]:
    distinct = list(dict.fromkeys(terms))
    if len(distinct) > MAX_TERMS:
        raise FormulaError(f"The model has more than {MAX_TERMS} terms. Cross fewer columns.")
    return distinct
