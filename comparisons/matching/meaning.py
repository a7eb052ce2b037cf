"""What a word, a label or a path of labels can mean, and how meanings combine."""

from __future__ import annotations

from typing import Iterable, NamedTuple

Keys = tuple[tuple[str, frozenset[str]], ...]

# What each way of reading a label costs. The reading that costs least is taken, and if two cost
# the same the number is unchecked. A name costs its `Fit`, from 0 to 4.
FILLER, REPEAT, BRACKET, CONTEXT, TITLE_WORDS, UNKNOWN = 2, 2, 2, 5, 6, 20
_KEPT = 12


class Meaning(NamedTuple):
    cost: int = 0
    keys: Keys = ()  # The values that each key may have.
    statistics: tuple[str, ...] = ()
    tables: frozenset[str] = frozenset()  # The result tables that are meant, if any are named.
    key_names: frozenset[str] = frozenset()  # Keys that are named themselves: `at Baseline`.
    confidence: float | None = None
    every_term: bool = False  # The line for any term, such as `Subjects with any event`.
    reversed: bool = False  # The arms of a contrast are named in the other order.
    # Read as a statistic only where no label stands within it, since `F` is also a sex.
    innermost: bool = False
    # A label that is not known, and no label within it that names a key.
    ends_unknown: bool = False
    unknown: tuple[str, ...] = ()
    # Each text that is not literally ours, with the key that it gave, or "" if it gave none.
    inexact: frozenset[tuple[str, str]] = frozenset()

    def with_(self, other: Meaning, keys: Keys, cost: int = 0) -> Meaning:
        """Both together. The caller settles their statistics and tables."""
        return Meaning(
            self.cost + other.cost + cost,
            keys,
            other.statistics or self.statistics,
            self.tables & other.tables or other.tables or self.tables,
            self.key_names | other.key_names,
            other.confidence or self.confidence,
            self.every_term or other.every_term,
            self.reversed or other.reversed,
            self.innermost or other.innermost,
            self.ends_unknown or other.ends_unknown,
            self.unknown + other.unknown,
            self.inexact | other.inexact,
        )


def together(outer: Meaning, inner: Meaning) -> Meaning | None:
    """Two labels of one cell, or None if they contradict each other."""
    if not (outer.keys and inner.keys):
        return outer.with_(inner, outer.keys or inner.keys)
    keys, cost = dict(outer.keys), 0
    for key, values in inner.keys:
        if key in keys:
            if not (shared := keys[key] & values):
                return None
            cost += REPEAT * (keys[key] == values)
            values = shared
        keys[key] = values
    return outer.with_(inner, tuple(sorted(keys.items())), cost)


def cheapest(meanings: Iterable[Meaning]) -> list[Meaning]:
    """The few cheapest that differ in what they say, cheapest first."""
    distinct: dict[tuple[object, ...], Meaning] = {}
    for meaning in sorted(meanings, key=lambda meaning: meaning.cost):
        distinct.setdefault(meaning[1:-1], meaning)
    found = list(distinct.values())
    # The costliest leave a label unread, which may be all that fits a row.
    return found[:_KEPT] + [meaning for meaning in found[_KEPT:] if meaning.unknown][:2]
