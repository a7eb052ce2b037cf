"""Reads a label, and a path of labels, as names from an output's vocabulary."""

from __future__ import annotations

from typing import Iterator, Sequence

from comparisons.common.results import ResultTable
from comparisons.labels.names import Fit
from comparisons.labels.statistics import CAPITAL_N, ESTIMATE, tidied
from comparisons.labels.words import Word, spelling, split_label
from comparisons.matching.meaning import (
    BRACKET,
    CONTEXT,
    FILLER,
    UNKNOWN,
    Meaning,
    cheapest,
    together,
)
from comparisons.matching.printed import Label, Path, Source
from comparisons.matching.vocabulary import ARM, CONTRAST, UNITS, Vocabulary
from comparisons.methods.statistics import DISTINCT_TESTS, NESTING_KEYS

# The cost of making no use of a label that is not the cell's own.
_UNUSED = {Source.STUB: 3, Source.TESTED: 8, Source.CONTRAST: 6}
_KEY_WITHOUT_VALUE = 5
_MOST_WORDS, _MOST_JOINED = 30, 3


class Phrases:
    """A label is read whole or not at all: `Trimmed mean` is not `Mean` with a word left over."""

    def __init__(self, vocabulary: Vocabulary, tables: Sequence[ResultTable]) -> None:
        self.vocabulary, self.tables = vocabulary, tables
        self._labels: dict[str, list[Meaning]] = {}
        self._joined: dict[tuple[str, str], list[Meaning]] = {}
        self._starts: dict[Path, list[Meaning]] = {(): [Meaning()]}
        self._paths: dict[Path, list[Meaning]] = {}

    def of_label(self, label: str) -> list[Meaning]:
        """Its meanings, cheapest first. There are none if any word of it is unknown."""
        if label not in self._labels:
            self._labels[label] = cheapest(self._read(label))
        return self._labels[label]

    def _read(self, label: str) -> Iterator[Meaning]:
        words = split_label(label)
        yield from self.vocabulary.as_every_term(label)
        whole = list(self.vocabulary.meanings(words)) if words else []
        is_value = any(m.keys and m.cost <= Fit.LITERAL for m in whole) and len(words) > 2
        if is_value or len(words) > _MOST_WORDS:
            yield from whole
            return
        yield from self._around_brackets(words)
        ends: dict[int, list[Meaning]] = {len(words): [Meaning()]}
        for start in reversed(range(len(words))):
            ends[start] = cheapest(
                joined
                for end in range(start + 1, len(words) + 1)
                if ends[end]
                for first in self._pieces(words, start, end)
                for rest in ends[end]
                if (joined := self._in_one_label(first, rest))
            )
        for own in ends[0]:
            # In `From Low`, the value is one of the key that the same label names.
            is_astray = own.keys and own.key_names and own.key_names.isdisjoint(dict(own.keys))
            cost = own.cost + FILLER * bool(is_astray)
            yield own._replace(cost=cost, statistics=tidied(own.statistics))

    def _around_brackets(self, words: Sequence[Word]) -> Iterator[Meaning]:
        """Of a name that has units within it, as `Weight (kg) at baseline` has."""
        inside, outside = [w for w in words if w.bracket], [w for w in words if not w.bracket]
        if inside and outside and not words[-1].bracket:
            if not any(own.keys or own.statistics for own in self.vocabulary.meanings(inside)):
                meanings = self.vocabulary.meanings(outside)
                yield from (own._replace(cost=own.cost + BRACKET) for own in meanings)

    def _pieces(self, words: Sequence[Word], start: int, end: int) -> Iterator[Meaning]:
        part = words[start:end]
        meanings = list(self.vocabulary.meanings(part))
        yield from meanings
        if len(part) == 1 and start and part[0].text in UNITS:
            yield Meaning(FILLER)
        bracket = [at for at, word in enumerate(words) if 0 < word.bracket == part[0].bracket]
        if bracket == list(range(start, end)):
            # Units and notes are passed over, but not what names a row, as `(LOCF)` may.
            names_row = any(
                key in (ARM, CONTRAST) and len(part) > 1 or own.cost <= Fit.OTHER_NAME
                for own in meanings
                for key, _ in own.keys
            )
            names_test = any(name in spelling(w.text for w in part) for name in DISTINCT_TESTS)
            names_row = names_test or names_row and len(part[0].printed) > 1
            if len(part) < len(words) and not names_row:
                printed = " ".join(word.printed for word in part)
                yield Meaning(BRACKET + 1, inexact=frozenset([(f"({printed})", "")]))

    def _in_one_label(self, first: Meaning, rest: Meaning) -> Meaning | None:
        if not dict(first.keys).keys().isdisjoint(dict(rest.keys)):
            return None
        tables = first.tables | rest.tables
        return first.with_(rest, tuple(sorted(first.keys + rest.keys)))._replace(
            statistics=first.statistics + rest.statistics,
            # `Difference in LS means` is a difference.
            tables=tables & self.vocabulary.between_arms or first.tables & rest.tables or tables,
        )

    def of_path(self, path: Path) -> list[Meaning]:
        """The meanings of a row's or a column's labels together, cheapest first."""
        if path not in self._paths:
            self._paths[path] = cheapest(
                own._replace(
                    cost=own.cost + _KEY_WITHOUT_VALUE * len(own.key_names - dict(own.keys).keys())
                )
                for own in self._of_start(path)
            )
        return self._paths[path]

    def _of_start(self, path: Path) -> list[Meaning]:
        if path not in self._starts:
            self._starts[path] = cheapest(
                _within(joined, inner)
                for length in range(1, min(len(path), _MOST_JOINED) + 1)
                for inner in self._of_labels(path[-length:])
                for outer in self._of_start(path[:-length])
                if not outer.innermost
                and (joined := together(outer, inner) or _under(outer, inner))
            )
        return self._starts[path]

    def _of_labels(self, labels: Sequence[Label]) -> list[Meaning]:
        """One label, or several that are the lines of one name."""
        text, source = labels[-1]
        if len(labels) > 1:
            usable = source is Source.OWN and all(o.source <= Source.STUB for o in labels)
            return self._one_name(" ".join(own.text for own in labels[:-1]), text) if usable else []
        meanings = self.of_label(text)
        if source is not Source.OWN:
            borrowed = [self._borrowed(own, source) for own in meanings]
            unused = [Meaning(_UNUSED[source])] if source in _UNUSED else []
            return [*filter(None, borrowed), *unused]
        if (meanings and not _may_be_chance(meanings[0])) or self.vocabulary.contradicts(text):
            return meanings
        return [*meanings, Meaning(UNKNOWN, ends_unknown=True, unknown=(text,))]

    def _one_name(self, start: str, end: str) -> list[Meaning]:
        if (start, end) not in self._joined:
            words = [word for word in split_label(start) if not word.bracket]
            meanings = self.vocabulary.meanings([*words, *split_label(end)])
            self._joined[start, end] = [own for own in meanings if own.keys or own.statistics]
        return self._joined[start, end]

    def _borrowed(self, meaning: Meaning, source: Source) -> Meaning | None:
        """What a neighbour's label tells: that `95% CI` under `Difference` is the difference's."""
        keys = dict(meaning.keys)
        if source is Source.STUB:
            return meaning._replace(cost=min(meaning.cost, 2))
        if (source is not Source.ESTIMATE and ARM in keys) or (
            source is Source.CONTRAST and CONTRAST not in keys
        ):
            return None
        wanted = set(meaning.statistics) - {ESTIMATE}
        holding = [t.name for t in self.tables if not wanted.isdisjoint(t.statistics)]
        if source is Source.ESTIMATE and wanted - {CAPITAL_N, "percent"} and not holding:
            return None
        tables = meaning.tables or frozenset(holding if source is not Source.CONTRAST else ())
        return meaning._replace(cost=min(meaning.cost, 2), statistics=(), tables=tables)


def _within(joined: Meaning, inner: Meaning) -> Meaning:
    """An unknown heading does no harm if the labels within it say what is analysed."""
    names_key = any(key not in (ARM, CONTRAST) for key, _ in inner.keys)
    return joined._replace(ends_unknown=False) if names_key else joined


def _may_be_chance(meaning: Meaning) -> bool:
    """A section's heading may only look like a statistic, as `Time to event` does."""
    return bool(meaning.statistics) and not meaning.keys and meaning.cost >= Fit.SHORTENED


def _under(outer: Meaning, inner: Meaning) -> Meaning | None:
    """`inner` where `outer` is another line of the same kind, which it is indented under."""
    shared = NESTING_KEYS & dict(outer.keys).keys() & dict(inner.keys).keys()
    notes = {(min(values), "") for key, values in outer.keys if key in shared}
    rest = tuple(pair for pair in outer.keys if pair[0] not in shared)
    parent = outer._replace(cost=outer.cost + CONTEXT, keys=rest, inexact=frozenset(notes))
    return together(parent, inner) if shared else None
