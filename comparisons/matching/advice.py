"""Says why a number is unchecked, and which line of the plan would settle it."""

from __future__ import annotations

import difflib
import json
import re
from typing import Iterable, Sequence

from comparisons.common.results import keys_label
from comparisons.labels.keys import ANY_TERM
from comparisons.labels.words import is_number, words_of
from comparisons.matching.match import Match
from comparisons.matching.results import OutputResults, Reading
from comparisons.matching.vocabulary import ANY_LINE, ARM, CONTRAST
from pyimpl.errors import first_few

NO_OUTPUT = "No output serves this table. Give one `table: {}`, or add the table to `pass_over`."
NO_RESULTS = "Python gave no results for {}."
_NOT_OURS = "If we do not compute it, add an output that does, or add it to `pass_over`."


class Adviser:
    """A guess at what a label means is only advice. It rests on spelling, never on values."""

    def __init__(self, outputs: Sequence[OutputResults], matches: Sequence[Match]) -> None:
        self.outputs = outputs
        taken = [match.taken[1] for match in matches if match.taken]
        self.printed = {pair for reading in taken for pair in reading.keys.items()}

    def why(self, match: Match) -> str:
        has_levels = any("levels" in output.output.options for output in self.outputs)
        is_zero = has_levels and all(number.number == 0 for number in match.entry.numbers)
        return self._why(match) + " If it is a level that nobody has, add it to `levels`." * is_zero

    def _why(self, match: Match) -> str:
        entry = match.entry
        if any(number.unreadable for number in entry.numbers):
            return "The cell holds words beside its numbers, so it cannot be read."
        labels = [*entry.labels(entry.row), *entry.labels(entry.column)]
        unknown = [label for label in labels if not self._is_known(label)]
        reading = match.readings[0][1] if match.readings else None
        if reading and (blocking := [own for own in reading.meaning.unknown if own in unknown]):
            return self._unknown(_likeliest(blocking, labels, entry.labels(entry.row)), reading)
        if reading and reading.meaning.unknown and not match.rival:  # Known, but to another output.
            reading = None
        if reading and reading.open_keys:
            notes = [text for text in entry.labels(entry.row) if self._is_note(text, reading)]
            if notes:
                return self._unknown(notes[-1], reading)
        if match.rival:
            other = " | ".join(match.rival.labels((*match.rival.row, *match.rival.column)))
            return f"Its labels give the same result as `{other}`. Tell them apart under `labels`."
        if reading:
            return self._ambiguous(match, reading)
        if unknown:
            return self._unknown(unknown[-1], None)
        return self._not_computed(match, labels)

    def _is_known(self, label: str) -> bool:
        return any(output.phrases.of_label(label) for output in self.outputs)

    def _is_note(self, label: str, reading: Reading) -> bool:
        """Whether the label was understood only as describing the whole output."""
        output = next(own for own in self.outputs if own.output is reading.table.output)
        meanings = output.phrases.of_label(label)
        return not any(meaning.keys or meaning.statistics for meaning in meanings)

    def _unknown(self, label: str, reading: Reading | None) -> str:
        open_keys = [key for key in reading.open_keys if key] if reading else []
        known = [output.vocabulary.values for output in self.outputs]
        values = [(key, value) for own in known for key in own for value in own[key]]
        within = [v for k, v in values if k in open_keys and {*words_of(v)} < {*words_of(label)}]
        if reading and open_keys:
            rows = frozenset(reading.rows)
            values = [(k, v) for k in open_keys for v in sorted(reading.table.values_in(k, rows))]
        spare = [pair for pair in values if pair not in self.printed and pair[1] != ANY_TERM]
        names = list(dict.fromkeys(value for _, value in spare or values * bool(open_keys)))
        names = [name for name in names if name != ANY_TERM and not _other_number(name, label)]
        if ANY_LINE.search(label.casefold()) and any(value == ANY_TERM for _, value in values):
            within = [ANY_TERM]
        if not (open_keys and names):
            names = difflib.get_close_matches(label, names, 1)
        if not (names or within):
            line = _line(self.outputs[0].output.id, label)
            return (
                f"The label `{label}` is not known. If it describes the whole output, add {line}. "
                "If it names one of our values or statistics, put that name before the colon. "
                + _NOT_OURS
            )
        names.sort(key=lambda name: -_likeness(name, label))
        names = list(dict.fromkeys([*within, *names]))
        others = f" Other candidates: {first_few(names[1:])}." if names[1:] else ""
        return (
            f"The label `{label}` is not known. If it means {names[0]}, add "
            f"{_line(names[0], label)}.{others} {_NOT_OURS}"
        )

    def _ambiguous(self, match: Match, reading: Reading) -> str:
        if reading.open_keys:
            key, rows = reading.open_keys[0], frozenset(reading.rows)
            return (
                f"No label says which `{key}` of {reading.table.output.id} this is: "
                f"{first_few(sorted(reading.table.values_in(key, rows)))}. Under `labels`, give "
                "that value the table's words for it, from a label or from the title."
            )
        readings = dict.fromkeys(
            f"{', '.join(own.statistics)} of `{own.table.name}` in {own.table.output.id}"
            + (f" for {keys_label(keys, keys.values())}" if (keys := _varying(own, match)) else "")
            for _, own in match.readings
        )
        return f"Its labels have two readings: {' or '.join(readings)}. Choose one under `labels`."

    def _not_computed(self, match: Match, labels: Sequence[str]) -> str:
        names = ", ".join(output.output.id for output in self.outputs)
        meanings = [
            m for o in self.outputs for text in labels for m in o.phrases.of_label(text)[:1]
        ]
        if match.entry.statistics and not any(
            o.output.definition["population"] for o in self.outputs
        ):
            return f"An arm's N is checked against a population. Give {names} a `population`."
        if any(meaning.reversed for meaning in meanings):
            return (
                "The arms are in the other order from our contrast, so the sign is not known. "
                f"If it is ours, give the label under `labels` for our {CONTRAST}."
            )
        has_total = any(o.output.options.get("total") is False for o in self.outputs)
        if has_total and any(words_of(label) in (("total",), ("overall",)) for label in labels):
            return f"There is no total in {names}. Add `total: true`."
        if not any(own.statistics for own in meanings):
            return (
                "No label says which statistic this is. Give its label under `labels`, as in "
                f"{_line('mean', (labels or ['Average'])[-1])}."
            )
        return (
            f"No result of {names} has these labels and this many numbers. Add an output with "
            "this `table` that computes it, or add it to `pass_over`."
        )


def _likeliest(unknown: Sequence[str], labels: Sequence[str], row: Sequence[str]) -> str:
    """The nearest label of the row or of the column, if one is unknown."""
    nearest = [label for label in (*row[-1:], *labels[-1:]) if label in unknown]
    return (nearest or unknown[::-1])[0]


def _varying(reading: Reading, match: Match) -> dict[str, str]:
    others = [other.keys for _, other in match.readings]
    return {
        key: value
        for key, value in reading.keys.items()
        if key != ARM and any(own.get(key, value) != value for own in others)
    }


def _other_number(name: str, label: str) -> bool:
    """`Week 12` is no way to write `Week 4`."""
    ours, theirs = (set(filter(is_number, words_of(text))) for text in (name, label))
    return bool(ours and theirs and ours != theirs)


def _likeness(name: str, label: str) -> float:
    return difflib.SequenceMatcher(None, name.casefold(), label.casefold()).ratio()


def _line(ours: str, label: str) -> str:
    ours, label = _as_yaml([ours, label])
    return f"`labels: {{{ours}: [{label}]}}`"


def _as_yaml(texts: Iterable[str]) -> list[str]:
    plain = re.compile(r"\w[\w .()/+-]*")
    return [t if plain.fullmatch(t) else json.dumps(t, ensure_ascii=False) for t in texts]
