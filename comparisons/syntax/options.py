"""Kinds of option. Each reads a YAML node into plain data and describes itself as JSON Schema."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import Any, Callable, Iterable, Mapping

from comparisons.common.errors import suggestion
from comparisons.syntax.expressions import Tree
from comparisons.syntax.nodes import (
    Fault,
    Items,
    Node,
    Pairs,
    Place,
    Scalar,
    as_items,
    as_pairs,
    is_null,
)

Schema = dict[str, Any]
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Use:
    """An expression or column that the data must be able to give, kept for checking."""

    place: Place
    tree: Tree
    types: tuple[str, ...] = ()
    dataset: str | None = None  # None: the rows at hand.
    defines: str | None = None


@dataclass
class Reading:
    """What options need to know of the plan, and what they leave behind."""

    inherited: Mapping[str, Any] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    references: list[tuple[str, str, Place]] = field(default_factory=list)
    new_columns: list[str] = field(default_factory=list)
    dataset: str | None = None
    # One spelling of each column's name for the whole plan, by its name in lower case.
    spellings: dict[str, str] = field(default_factory=dict)
    respelled: set[str] = field(default_factory=set)

    def spelled(self, column: str) -> str:
        """The name as the plan first wrote it, since names match in any case."""
        first = self.spellings.setdefault(column.casefold(), column)
        if first != column:
            self.respelled.add(first)
        return first

    def attempt(self, kind: Kind, node: Node, key: str) -> Any:
        try:
            return kind.read(node, self)
        except Fault as fault:
            self.faults.append(Fault(fault.place, f"`{key}`: {fault.message}"))
            return None


class Kind:
    def read(self, node: Node, reading: Reading) -> Any:
        raise NotImplementedError

    def schema(self) -> Schema:
        return {"type": ["string", "number", "boolean", "null"]}


def text_of(node: Node) -> str:
    if not isinstance(node, Scalar):
        raise Fault(node.place, "expected one value. Put quotes round it if it has brackets.")
    if "\0" in node.text:
        raise Fault(node.place, "a value holds a null character. Remove it.")
    return node.text.strip()


class Text(Kind):
    def read(self, node: Node, reading: Reading) -> Any:
        return text_of(node)


@dataclass
class Number(Kind):
    minimum: float = -math.inf
    maximum: float = math.inf
    whole: bool = False
    exclusive: bool = False

    def read(self, node: Node, reading: Reading) -> Any:
        text = text_of(node)
        value = float(text) if _NUMBER.fullmatch(text) else math.nan
        if not math.isfinite(value) or (self.whole and value % 1):
            wanted = "a whole number" if self.whole else "a number, such as 0.05"
            raise Fault(node.place, f"`{text}` is not {wanted}.")
        ends = (self.minimum, self.maximum)
        if not self.minimum <= value <= self.maximum or (self.exclusive and value in ends):
            words = ("above", "below") if self.exclusive else ("at least", "at most")
            limits = [f"{w} {end:.10g}" for w, end in zip(words, ends) if math.isfinite(end)]
            raise Fault(node.place, f"{text} must be {' and '.join(limits)}.")
        return int(value) if self.whole else value

    def schema(self) -> Schema:
        return {"type": "integer" if self.whole else "number"}


class Flag(Kind):
    def read(self, node: Node, reading: Reading) -> Any:
        text = text_of(node).lower()
        if text not in ("true", "false", "yes", "no"):
            raise Fault(node.place, f"`{text}` is neither `true` nor `false`.")
        return text in ("true", "yes")

    def schema(self) -> Schema:
        return {"type": "boolean"}


class Choice(Kind):
    def __init__(self, *choices: str) -> None:
        self.choices = choices

    def read(self, node: Node, reading: Reading) -> Any:
        text = text_of(node)
        if text.lower() not in self.choices:
            raise Fault(node.place, f"`{text}` is not a choice. {suggestion(text, self.choices)}")
        return text.lower()

    def schema(self) -> Schema:
        return {"enum": list(self.choices)}


@dataclass
class Reference(Kind):
    """The name of a dataset, population, output or arm, checked once all are known."""

    what: str

    def read(self, node: Node, reading: Reading) -> Any:
        reading.references.append((self.what, text_of(node), node.place))
        return text_of(node)


@dataclass
class ListOf(Kind):
    item: Kind
    at_least: int = 0
    distinct: bool = False

    def read(self, node: Node, reading: Reading) -> Any:
        values = [self.item.read(item, reading) for item in self.items(node)]
        if len(values) < self.at_least:
            raise Fault(node.place, f"list at least {self.at_least}.")
        if self.distinct and len(set(values)) < len(values):
            twice = next(value for value in values if values.count(value) > 1)
            raise Fault(node.place, f"`{twice}` is listed twice. Remove one.")
        return values

    def items(self, node: Node) -> list[Node]:
        return as_items(node)

    def schema(self) -> Schema:
        return {"anyOf": [schema_of(self.item), {"type": "array", "items": schema_of(self.item)}]}


@dataclass
class MapOf(Kind):
    value: Kind
    key: Kind = field(default_factory=Text)
    at_least: int = 0

    def read(self, node: Node, reading: Reading) -> Any:
        pairs = as_pairs(node, "this")
        if len(pairs.pairs) < self.at_least:
            raise Fault(node.place, f"give at least {self.at_least}.")
        return {
            self.key.read(Scalar(pairs.place_of(key), key), reading): self.read_value(
                key, value, reading
            )
            for key, value in pairs.pairs.items()
        }

    def read_value(self, key: str, node: Node, reading: Reading) -> Any:
        return reading.attempt(self.value, node, key)

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": schema_of(self.value)}


@dataclass
class Either(Kind):
    """A mapping is read one way, and anything else another."""

    mapping: Kind
    otherwise: Kind

    def read(self, node: Node, reading: Reading) -> Any:
        return (self.mapping if isinstance(node, Pairs) else self.otherwise).read(node, reading)

    def schema(self) -> Schema:
        return {"anyOf": [self.mapping.schema(), self.otherwise.schema()]}


@dataclass
class Converted(Kind):
    kind: Kind
    convert: Callable[[Any], Any]

    def read(self, node: Node, reading: Reading) -> Any:
        return self.convert(self.kind.read(node, reading))

    def schema(self) -> Schema:
        return self.kind.schema()


@dataclass(frozen=True)
class Option:
    """`default` is written as it would be in a plan. `inherit` names a value of the plan's.

    `on` says whose columns the option names: `rows`, its sibling `dataset`'s, or `both`.
    With `used_with`, its columns need exist only when that earlier option is given.
    """

    kind: Kind
    default: str | tuple[str, ...] | None = None
    required: bool = False
    inherit: str | None = None
    on: str = "rows"
    used_with: str | None = None

    def default_node(self, place: Place, reading: Reading) -> Node | None:
        default = reading.inherited[self.inherit] if self.inherit else self.default
        if isinstance(default, tuple):
            return Items(place, [Scalar(place, item) for item in default])
        return None if default is None else Scalar(place, str(default))


def required(kind: Kind, on: str = "rows") -> Option:
    return Option(kind, required=True, on=on)


@dataclass
class Record(Kind):
    """Named options, all present once read. `rule` yields what is wrong with them together."""

    options: Mapping[str, Option]
    rule: Callable[[dict[str, Any]], Iterable[str]] | None = None

    def read(self, node: Node, reading: Reading) -> Any:
        pairs = as_pairs(node, "this")
        faults_before = len(reading.faults)
        reading.faults.extend(unknown_keys(pairs, self.options))
        values: dict[str, Any] = {}
        for key, option in self.options.items():
            given = pairs.pairs.get(key)
            chosen = option.default_node(pairs.place, reading) if is_null(given) else given
            if chosen is None and option.required:
                reading.faults.append(Fault(pairs.place, f"`{key}` is missing. Add it."))
            values[key] = None if chosen is None else self._read_one(key, chosen, values, reading)
        if self.rule and len(reading.faults) == faults_before:
            reading.faults.extend(Fault(pairs.place, message) for message in self.rule(values))
        return values

    def _read_one(self, key: str, node: Node, values: dict[str, Any], reading: Reading) -> Any:
        option, outer, uses_before = self.options[key], reading.dataset, len(reading.uses)
        other = values.get("dataset")
        for dataset in {"rows": [outer], "dataset": [other], "both": [outer, other]}[option.on]:
            reading.dataset = dataset
            value = reading.attempt(option.kind, node, key)
        reading.dataset = outer
        if option.used_with and values[option.used_with] is None:
            del reading.uses[uses_before:]
        return value

    def schema(self) -> Schema:
        properties = {key: schema_of(option.kind) for key, option in self.options.items()}
        return {"type": "object", "properties": properties, "additionalProperties": False}


def unknown_keys(pairs: Pairs, valid: Iterable[str]) -> list[Fault]:
    faults = []
    for key in [key for key in pairs.pairs if key not in valid]:
        advice = suggestion(key, valid)
        if is_null(pairs.pairs[key]) and not key.isidentifier():
            advice = "Inside `{...}`, put quotes round a value that holds a comma."
        faults.append(Fault(pairs.place_of(key), f"unknown key `{key}`. {advice}"))
    return faults


def schema_of(kind: Kind) -> Schema:
    """A kind's schema, allowing for a `$variable` or a null in its place."""
    schema = kind.schema()
    return schema if "string" in schema.get("type", ()) else {"anyOf": [schema, VARIABLE]}


VARIABLE: Schema = {"$ref": "#/$defs/variable"}
TEXT = Text()
TEXTS = ListOf(TEXT, distinct=True)
FLAG = Flag()
NUMBER = Number()
POSITIVE = Number(minimum=0, exclusive=True)
PROBABILITY = Number(0, 1, exclusive=True)
COUNT = Number(minimum=0, maximum=1e9, whole=True)
