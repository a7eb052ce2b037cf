"""Finds which of several things a label names, in full or shortened."""

from __future__ import annotations

from enum import IntEnum
from typing import Generic, Hashable, Iterable, Iterator, Mapping, Sequence, TypeVar

from comparisons.labels.standard import code_names
from comparisons.labels.words import Words, is_number, shortens, spelling, words_of

Thing = TypeVar("Thing", bound=Hashable)
# The plan's `labels`: for a name of ours, the labels that tables print for it.
PlanLabels = Mapping[str, Sequence[str]]
_LONGEST_NAME = 12


class Fit(IntEnum):
    """How a label fits a name, closest first."""

    STATED = 0  # The plan's `labels` say so.
    LITERAL = 1  # But for case, spacing and footnote marks.
    OTHER_NAME = 2  # Such as a column's label, a code's meaning, or the name without its units.
    SHORTENED = 4


class Names(Generic[Thing]):
    """Things, each under the names that it may be printed with."""

    def __init__(self, any_order: bool = False) -> None:
        self._any_order = any_order
        self._spellings: dict[str, dict[Thing, Fit]] = {}
        self._by_start: dict[str, dict[tuple[Words, Thing], None]] = {}

    def add(self, thing: Thing, name: str, fit: Fit = Fit.LITERAL, whole: bool = False) -> None:
        """A `whole` name cannot be shortened, and nor can one that the plan states."""
        words, bare = words_of(name), words_of(name, brackets=False)
        spellings = [(words, fit)] if fit == Fit.STATED else [(words, fit), (bare, Fit.OTHER_NAME)]
        for own, own_fit in spellings:
            if own:
                known = self._spellings.setdefault(spelling(own), {})
                known[thing] = min(own_fit, known.get(thing, own_fit))
        for word in words if fit != Fit.STATED and not whole else ():
            self._by_start.setdefault(word[:3], {})[words, thing] = None

    def add_all(self, thing: Thing, names: Iterable[str], fit: Fit = Fit.OTHER_NAME) -> None:
        for name in names:
            self.add(thing, name, fit)

    def find(self, words: Words, shortened: bool = True) -> tuple[frozenset[Thing], Fit]:
        """The things that the words fit most closely, which may be none or several."""
        if known := self._spellings.get(spelling(words)):
            best = min(known.values())
            return frozenset(thing for thing, fit in known.items() if fit == best), best
        if shortened and words[:1] == ("non",):  # `Non-Hispanic` for NOT HISPANIC OR LATINO.
            if (negated := self.find(("not", *words[1:])))[0]:
                return negated
        near = self._by_start.get(words[0][:3], ()) if words and shortened else ()
        found = (thing for full, thing in near if shortens(words, full, self._any_order))
        return frozenset(found), Fit.SHORTENED

    def within(self, words: Words) -> Iterator[tuple[frozenset[Thing], Fit]]:
        """The names that a longer text holds in full, each taken at its longest."""
        start = 0
        while start < len(words):
            for end in range(min(len(words), start + _LONGEST_NAME), start, -1):
                part = words[start:end]
                things, fit = self.find(part, shortened=False)
                is_name = len(spelling(part)) > 1 and not all(map(is_number, part))
                # `Change from baseline` does not name the visit Baseline.
                if things and is_name and words[start - 1 : start] != ("from",):
                    yield things, fit
                    break
            start = end

    def one(self, label: str) -> tuple[Thing, Fit] | None:
        """The only thing that a whole label fits, with or without what it has in brackets."""
        tries = [self.find(words_of(label, brackets)) for brackets in (True, False)]
        tries[1] = (tries[1][0], max(tries[1][1], Fit.OTHER_NAME))
        things, fit = min(tries, key=lambda found: (not found[0], found[1]))
        return (next(iter(things)), fit) if len(things) == 1 else None


def stated_labels(labels: PlanLabels, ours: str, key: str = "") -> list[str]:
    """What the plan's `labels` give for a name, written alone or as `key=value`."""
    wanted = {ours.casefold(), f"{key}={ours}".casefold()}
    return [label for name, own in labels.items() if name.casefold() in wanted for label in own]


def value_names(key: str, values: Iterable[str], labels: PlanLabels) -> Names[str]:
    """A key's values, under their own text, what their codes mean, and the plan's `labels`."""
    names: Names[str] = Names(any_order=key in ("variable", "arm"))
    for value in dict.fromkeys(values):
        names.add(value, value)
        names.add_all(value, code_names(value))
        names.add_all(value, stated_labels(labels, value, key), Fit.STATED)
    return names
