"""YAML as a tree of texts that remember where they were typed.

No scalar is converted here, so `NO`, `14.10` and `006` reach each option as they were written.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterator, NamedTuple, Union

import yaml

from comparisons.common.errors import InputError
from comparisons.common.text import as_seen

MAX_FILE_BYTES = 2_000_000
MAX_NESTING = 40
MAX_VALUES = 2_000_000


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Fault(Exception):
    """One mistake at one place. Callers collect them, to report all at once."""

    def __init__(self, place: Place, message: str) -> None:
        super().__init__(place, message)
        self.place = place
        self.message = message

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


@dataclass(frozen=True)
class Scalar:
    place: Place
    text: str
    quoted: bool = False
    marked: str = ""  # The text with marks round each value that a variable put into it.


@dataclass(frozen=True)
class Items:
    place: Place
    items: list[Node]


@dataclass(frozen=True)
class Pairs:
    place: Place
    pairs: dict[str, Node]
    key_places: dict[str, Place] = field(default_factory=dict)

    def place_of(self, key: str) -> Place:
        return self.key_places.get(key, self.place)

    def without(self, *keys: str) -> Pairs:
        kept = {key: node for key, node in self.pairs.items() if key not in keys}
        return Pairs(self.place, kept, self.key_places)

    def only(self, keys: Any) -> Pairs:
        return self.without(*(key for key in self.pairs if key not in keys))


Node = Union[Scalar, Items, Pairs]


def is_null(node: Node | None) -> bool:
    return node is None or (
        isinstance(node, Scalar) and not node.quoted and node.text in ("", "~", "null")
    )


def as_items(node: Node | None) -> list[Node]:
    """A list's items; one item may be written without brackets."""
    if node is None or is_null(node):
        return []
    return node.items if isinstance(node, Items) else [node]


def as_pairs(node: Node, what: str) -> Pairs:
    if is_null(node):
        return Pairs(node.place, {})
    if not isinstance(node, Pairs):
        raise Fault(node.place, f"{what} must be a mapping. Write it as `key: value` lines.")
    return node


def plain(node: Node) -> Any:
    """The node without its places, for telling whether two say the same."""
    if isinstance(node, Scalar):
        return node.text
    if isinstance(node, Items):
        return [plain(item) for item in node.items]
    return {key: plain(value) for key, value in node.pairs.items()}


def read_yaml(path: Path) -> Pairs:
    text = as_seen(_read_text(path))
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        return as_pairs(_Composer(str(path), yaml.parse(text, Loader=loader)).document(), "A plan")
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        advice = _advice_for("".join(text.splitlines()[line - 1 : line]))
        raise InputError(f"{path}:{line}: this is not YAML: {error.problem}. {advice}") from None
    except yaml.YAMLError:
        raise InputError(f"{path}: it holds control characters. Save it as UTF-8 text.") from None
    except Fault as fault:
        raise InputError(str(fault)) from None


def _advice_for(line: str) -> str:
    if "\t" in line:
        return "Indent with spaces, not tabs."
    if line.startswith("```"):
        return "Remove the ``` lines."
    return (
        "Check the indentation, and put single quotes round a value that starts with a quote or "
        "holds `: `, ` #` or brackets."
    )


def _about_tag(tag: str) -> str:
    shown = tag.replace("tag:yaml.org,2002:", "!!")
    return (
        f"YAML reads `{shown}` as a tag, and a plan has no tags. Write `not` to negate a "
        "condition, or put single quotes round a text that starts with `!`."
    )


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the path of a plan file.") from None
    if len(raw) > MAX_FILE_BYTES:
        raise InputError(f"{path}: a plan file may have 2 MB at most. Split it with `include`.")
    try:
        if b"\0" not in raw[:2]:
            return raw.decode("utf-8").rstrip("\x1a\0")
        line = 1
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
    # Only here, since the readers bring pandas with them.
    from comparisons.data.dataset import Unreadable
    from comparisons.data.encoding import decode

    try:
        return decode(raw, None, [])
    except Unreadable:
        raise InputError(f"{path}:{line}: this is not UTF-8. Save the plan as UTF-8.") from None


class _Composer:
    """Builds nodes from parser events, refusing depth and alias blow-up before they cost."""

    def __init__(self, file: str, events: Iterator[Any]) -> None:
        self.file = file
        self.events = events
        self.anchors: dict[str, tuple[Node, int, int]] = {}
        self.values = 0
        self.deepest = 0

    def document(self) -> Node:
        nodes = [
            self.node(next(self.events), depth=1)
            for event in self.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        nodes = [node for node in nodes if not is_null(node)]
        if len(nodes) > 1:
            raise Fault(nodes[1].place, "a plan is one YAML document. Remove the `---` above.")
        if not nodes:
            raise Fault(Place(self.file, 1), "the plan is empty. `sap-parity init` writes one.")
        return nodes[0]

    def node(self, event: Any, depth: int) -> Node:
        place = Place(self.file, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise Fault(place, f"`*{event.anchor}` needs `&{event.anchor}` defined above it.")
            node, size, height = self.anchors[event.anchor]
            self.count(place, size, depth + height)
            return node
        if event.tag:
            raise Fault(place, _about_tag(event.tag))
        before, outer_deepest, self.deepest = self.values, self.deepest, 0
        self.count(place, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            node = Scalar(place, event.value, quoted=bool(event.style))
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Items(place, list(self.children(depth)))
        else:
            node = self.mapping(place, list(self.children(depth)))
        if event.anchor:
            self.anchors[event.anchor] = (node, self.values - before, self.deepest - depth)
        self.deepest = max(self.deepest, outer_deepest)
        return node

    def count(self, place: Place, values: int, depth: int) -> None:
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > MAX_NESTING:
            raise Fault(place, f"more than {MAX_NESTING} levels of nesting. Flatten the plan.")
        if self.values > MAX_VALUES:
            raise Fault(place, f"aliases expand to over {MAX_VALUES:,} values. Use fewer.")

    def children(self, depth: int) -> Iterator[Node]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self.node(event, depth + 1)

    @staticmethod
    def mapping(place: Place, children: list[Node]) -> Pairs:
        merged = Pairs(place, {})
        own: set[str] = set()
        for key, value in zip(children[::2], children[1::2]):
            if not isinstance(key, Scalar):
                raise Fault(key.place, "a key must be text. Put quotes round it.")
            if key.text in own:
                first = merged.place_of(key.text).line
                raise Fault(key.place, f"`{key.text}` is also on line {first}. Keep one of them.")
            if key.text == "<<" and not key.quoted:
                for source in as_items(value):
                    for name, node in as_pairs(source, "`<<`").pairs.items():
                        merged.pairs.setdefault(name, node)
                continue
            own.add(key.text)
            merged.pairs[key.text] = value
            merged.key_places[key.text] = key.place
        return merged
