"""Flattens includes, groups, `for_each` and `defaults` into plain datasets and outputs."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Iterator

from comparisons.common.results import Caution
from comparisons.plan.variables import LimitExceeded, Substitution, Variables
from comparisons.syntax.nodes import (
    MAX_NESTING,
    Fault,
    Items,
    Node,
    Pairs,
    Scalar,
    as_items,
    as_pairs,
    plain,
    read_yaml,
)
from comparisons.syntax.options import text_of, unknown_keys

MAX_OUTPUTS = 20_000
MAX_INCLUDE_DEPTH = 10
NAMED_PARTS = ("datasets", "populations", "sections", "readings", "labels")
SHARED_KEYS = ("variables", "include", "defaults", "outputs", "pass_over", *NAMED_PARTS)

Defaults = tuple[Pairs, ...]


@dataclass(frozen=True)
class OutputEntry:
    """One output as written, with the `defaults` around it from the outermost in."""

    own: Pairs
    defaults: Defaults
    cautions: tuple[Caution, ...] = ()


@dataclass
class Expansion:
    settings: Pairs
    named: dict[str, dict[str, Node]]
    outputs: list[OutputEntry] = field(default_factory=list)
    files: dict[Path, Pairs] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    pass_over: list[Node] = field(default_factory=list)
    # Each `variables` and `with`.
    definitions: list[Pairs] = field(default_factory=list)


def expand(path: Path) -> Expansion:
    document = read_yaml(path)
    expander = _Expander(Expansion(document, {part: {} for part in NAMED_PARTS}))
    expander.result.files[path.resolve()] = document
    variables = expander.variables(document, {}, depth=0)
    expander.file(document, variables, (), depth=0)
    settings = expander.substitution.fill(document.without(*SHARED_KEYS), variables)
    expander.result.settings = as_pairs(settings, "A plan")
    return expander.result


class _Expander:
    def __init__(self, result: Expansion) -> None:
        self.result = result
        self.substitution = Substitution()

    def variables(self, document: Pairs, outer: Variables, depth: int) -> Variables:
        """The outer file's variables win over this file's, and those over its includes'."""
        own = as_pairs(document.pairs.get("variables", Pairs(document.place, {})), "`variables`")
        self.result.definitions.append(own)
        variables = {**own.pairs, **outer}
        for entry in as_items(document.pairs.get("include")):
            included, _ = self.open(entry, "file", variables, depth)
            variables = {**self.variables(included, variables, depth + 1), **variables}
        return variables

    def open(self, entry: Node, key: str, outer: Variables, depth: int) -> tuple[Pairs, Variables]:
        """The included file, and the variables that it is given."""
        self.substitution.spend(entry.place, 0, 200)
        if depth >= MAX_INCLUDE_DEPTH:
            raise LimitExceeded(
                entry.place,
                f"includes go over {MAX_INCLUDE_DEPTH} deep. Does a file include itself?",
            )
        entry = entry if isinstance(entry, Pairs) else Pairs(entry.place, {key: entry})
        for fault in unknown_keys(entry, (key, "with")):
            raise fault
        if key not in entry.pairs:
            raise Fault(entry.place, f"`{key}` is missing. Add it.")
        name = entry.pairs[key]
        path = Path(name.place.file).parent / text_of(self.substitution.fill(name, outer))
        if not path.is_file():
            raise Fault(name.place, f"there is no file {path}. Give a path from this file.")
        if path.resolve() not in self.result.files:
            document = self.result.files[path.resolve()] = read_yaml(path)
            self.result.faults += unknown_keys(document, SHARED_KEYS)
        given = entry.pairs.get("with", Pairs(entry.place, {}))
        arguments = as_pairs(self.substitution.fill(given, outer, final=False), "`with`")
        self.result.definitions.append(arguments)
        return self.result.files[path.resolve()], {**outer, **arguments.pairs}

    def include(
        self, entry: Node, key: str, outer: Variables, around: Defaults, depth: int
    ) -> None:
        document, given = self.open(entry, key, outer, depth)
        self.file(document, self.variables(document, given, depth + 1), around, depth + 1)

    def file(self, document: Pairs, variables: Variables, around: Defaults, depth: int) -> None:
        around = self.with_defaults(document, variables, around)
        for key, node in document.pairs.items():
            if key == "include":
                for entry in as_items(node):
                    self.include(entry, "file", variables, around, depth)
            elif key == "outputs":
                self.outputs(node, variables, around, depth)
            elif key == "pass_over":
                self.result.pass_over.append(self.substitution.fill(node, variables))
            elif key in NAMED_PARTS:
                pairs = as_pairs(self.substitution.resolve(node, variables), f"`{key}`")
                for name in pairs.pairs:
                    self.collecting(lambda: self.define(key, pairs, name, variables))

    def collecting(self, work: Callable[[], None]) -> None:
        try:
            work()
        except LimitExceeded:
            raise
        except Fault as fault:
            self.result.faults.append(fault)

    def with_defaults(self, entry: Pairs, variables: Variables, around: Defaults) -> Defaults:
        if "defaults" not in entry.pairs:
            return around
        defaults = self.substitution.fill(entry.pairs["defaults"], variables, final=False)
        return (*around, as_pairs(defaults, "`defaults`"))

    def define(self, part: str, pairs: Pairs, key: str, variables: Variables) -> None:
        name = self.substitution.text(Scalar(pairs.place_of(key), key), variables)
        node = self.substitution.resolve(pairs.pairs[key], variables)
        if isinstance(node, Pairs) and "steps" in node.pairs:
            steps = [
                self.substitution.fill(step, inner)
                for step, inner in self.entries(node.pairs["steps"], variables, "A step")
            ]
            filled: Node = as_pairs(self.substitution.fill(node.without("steps"), variables), part)
            as_pairs(filled, part).pairs["steps"] = Items(node.place, steps)
        else:
            filled = self.substitution.fill(node, variables)
        earlier = self.result.named[part].setdefault(name, filled)
        if plain(earlier) != plain(filled):
            raise Fault(filled.place, f"`{name}` is also defined at {earlier.place}. Rename one.")

    def entries(
        self, node: Node, variables: Variables, what: str, depth: int = 0
    ) -> Iterator[tuple[Pairs, Variables]]:
        """Each mapping of a list, once for each turn of its `for_each`."""
        self.substitution.spend(node.place, depth)
        for item in as_items(self.substitution.resolve(node, variables)):
            item = self.substitution.resolve(item, variables)
            if isinstance(item, Items):
                yield from self.entries(item, variables, what, depth + 1)
                continue
            if isinstance(item, Scalar):
                self.substitution.text(item, variables)  # Names an unknown variable.
            entry = as_pairs(item, what)
            for inner in self.substitution.combinations(entry, variables):
                yield entry.without("for_each"), inner

    def outputs(self, node: Node, variables: Variables, around: Defaults, depth: int) -> None:
        if len(around) > MAX_NESTING:
            raise LimitExceeded(node.place, "a group holds itself. Give its variable a value.")
        for entry, inner in self.entries(node, variables, "An output"):
            self.collecting(lambda: self.output(entry, inner, around, depth))

    def output(self, entry: Pairs, variables: Variables, around: Defaults, depth: int) -> None:
        if "include" in entry.pairs:
            around = self.with_defaults(entry, variables, around)
            self.include(entry.without("defaults"), "include", variables, around, depth)
        elif "outputs" in entry.pairs:
            self.result.faults += unknown_keys(entry, ("outputs", "defaults", "for_each"))
            grouped = self.with_defaults(entry, variables, (*around, Pairs(entry.place, {})))
            self.outputs(entry.pairs["outputs"], variables, grouped, depth)
        elif len(self.result.outputs) >= MAX_OUTPUTS:
            raise LimitExceeded(entry.place, f"over {MAX_OUTPUTS:,} outputs. Split the plan.")
        else:
            own, *defaults = (
                as_pairs(self.substitution.fill(pairs, variables), "An output")
                for pairs in (entry, *around)
            )
            self.result.outputs.append(OutputEntry(own, tuple(defaults)))
