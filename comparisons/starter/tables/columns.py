"""The column that a printed label names."""

from __future__ import annotations

import re
from typing import NamedTuple, Sequence

from comparisons.labels.names import Names
from comparisons.labels.standard import column_names
from comparisons.labels.words import words_of
from comparisons.starter.sources import Source

_LINKS = ("of", "at", "the", "in", "baseline")
_SHORTEST_STEM = 4


class Column(NamedTuple):
    name: str
    guessed: bool  # Only its name resembles the label, so the matcher must be told.


def column_named(source: Source, label: str, among: Sequence[str]) -> Column | None:
    """By its name or label as the matcher knows them, or else by a name that abbreviates it."""
    names: Names[str] = Names(any_order=True)
    for column in among:
        names.add(column, column)
        names.add_all(column, [*column_names(column), *filter(None, [source.labels.get(column)])])
    if found := names.one(label):
        return Column(found[0], False)
    without_units = re.split(r",| in ", label)[0]
    if found := names.one(without_units):
        return Column(found[0], True)
    words = [word for word in words_of(without_units, brackets=False) if word not in _LINKS]
    for resembles in (_abbreviates, _shares_a_stem):
        near = sorted((own for own in among if resembles(own.lower(), words)), key=len)[::-1]
        # The longer an abbreviation is, the less likely it fits by chance.
        if len(near) == 1 or (near and resembles is _abbreviates and len(near[0]) > len(near[1])):
            return Column(near[0], True)
    return None


def _abbreviates(name: str, words: Sequence[str]) -> bool:
    """Whether the name is made of letters of the first words, each from its first: AVGDD."""
    if not name or not words:
        return not name
    for length in range(1, len(name) + 1):
        if not re.match(".*".join(map(re.escape, name[:length])), words[0]):
            break
        if _abbreviates(name[length:], words[1:]):
            return True
    return False


def _shares_a_stem(name: str, words: Sequence[str]) -> bool:
    return any(
        len(word) >= _SHORTEST_STEM and name.startswith(word[:_SHORTEST_STEM]) for word in words
    )
