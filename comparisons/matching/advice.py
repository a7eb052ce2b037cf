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
from comparisons.matching.vocabulary import ANY_LINE, ARM, CONTRAST, VARIABLE
from pyimpl.errors import first_few

NO_OUTPUT = "No output serves this table. Give one `table: {}`, or add the table to `pass_over`."
NO_RESULTS = "Python gave no results for {}."
_NOT_OURS = "If we do not compute it, add it to an output or to `pass_over`."


class Adviser:
    """A guess at what a label means is only advice. It rests on spelling, never on values."""

    def __init__(self, outputs: Sequence[OutputResults], matches: Sequence[Match]) -> None:
        self.outputs = outputs
        taken = [match.taken[1] for match in matches if match.taken]
        self._advice: dict[str, str] = {}
        self.printed = {pair for reading in taken for pair in reading.keys.items()}

    def why(self, match: Match) -> str:
        entry = match.entry
        if any(number.unreadable for number in entry.numbers):
            return "The cell holds words beside its numbers, so it cannot be read."
        row = entry.labels(entry.row)
        labels = [*row, *entry.labels(entry.column)]
        unknown = [label for label in labels if not self._is_known(label)]
        reading = match.readings[0][1] if match.readings else None
        if reading and (blocking := [own for own in reading.meaning.unknown if own in unknown]):
            return self._unknown(_likeliest(blocking, labels, row), reading)
        if match.rival:
            other = " | ".join(match.rival.labels((*match.rival.row, *match.rival.column)))
            return f"Its labels give the same result as `{other}`. Tell them apart under `labels`."
        if reading and not reading.meaning.unknown:
            notes = [label for label in row if reading.open_keys and self._is_note(label, reading)]
            return self._unknown(notes[-1], reading) if notes else self._ambiguous(match, reading)
        return self._unknown(unknown[-1], None) if unknown else self._not_computed(match, labels)

    def _is_known(self, label: str) -> bool:
        return any(output.phrases.of_label(label) for output in self.outputs)

    def _is_note(self, label: str, reading: Reading) -> bool:
        """Whether the label was understood only as describing the whole output."""
        output = next(own for own in self.outputs if own.output is reading.table.output)
        meanings = output.phrases.of_label(label)
        return not any(meaning.keys or meaning.statistics for meaning in meanings)

    def _unknown(self, label: str, reading: Reading | None) -> str:
        """One piece of advice for a label, however many numbers stand under it."""
        if label not in self._advice:
            if names := self._candidates(label, reading):
                others = f" Other candidates: {first_few(names[1:])}." if names[1:] else ""
                advice = f"If it means {names[0]}, add {_line(names[0], label)}.{others}"
            else:
                advice = (
                    f"If it is another name for a value or a statistic, add {_line('OURS', label)}."
                    " If it describes a whole output, OURS is the output's id."
                )
            self._advice[label] = f"The label `{label}` is not known. {advice} {_NOT_OURS}"
        return self._advice[label]

    def _candidates(self, label: str, reading: Reading | None) -> list[str]:
        """Our values that are spelled like the label, then those that fit and are unprinted."""
        known = [output.vocabulary.values for output in self.outputs]
        values = list(dict.fromkeys(v for own in known for key in own for v in own[key]))
        words = words_of(label)
        if ANY_TERM in values and ANY_LINE.search(" ".join(words)) and "no" not in words:
            return [ANY_TERM]
        alike = [value for value in values if set() < {*words_of(value)} < {*words}]
        alike += [value for value in values if _likeness(value, label) > 0.7]
        unprinted = [
            value
            for key in (reading.open_keys if reading else ())
            if key and reading
            for value in sorted(reading.table.values_in(key, frozenset(reading.rows)))
            if (key, value) not in self.printed
        ]
        unprinted.sort(key=lambda value: -_likeness(value, label))
        names = dict.fromkeys([*alike, *unprinted])
        return [name for name in names if name != ANY_TERM and not _other_number(name, label)]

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
        keys = {key for own in meanings for key, _ in own.keys}
        if keys <= {ARM, CONTRAST, VARIABLE} and not any(own.statistics for own in meanings):
            return (
                "No label says which statistic this is. Give its label under `labels`, as in "
                f"{_line('mean', (labels or ['Average'])[-1])}."
            )
        return (
            f"No result of {names} has these labels and this many numbers. Add it to an output "
            "with this `table`, as one of its `levels` if nobody has it, or to `pass_over`."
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
