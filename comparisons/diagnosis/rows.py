"""Compares the engines' rows, which have no keys and may come in any order."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from comparisons.agreement.tolerance import RELATIVE
from comparisons.common.results import Value, key_text, keys_label
from comparisons.diagnosis.words import as_code, counted, listed, sentences

Columns = Mapping[str, list[Value]]
_EXAMPLES = 3
_SUBJECTS_NAMED = 10
_MOST_KEYS = 4


@dataclass(frozen=True)
class _Side:
    name: str
    columns: Columns
    codes: pd.DataFrame  # Equal values have one code, on both sides.

    def label(self, row: int, names: Sequence[str]) -> str:
        return keys_label(names, (key_text(self.columns[n][row]) or "missing" for n in names))


class RowComparison:
    """Rows are matched as wholes, in the columns that both sides have."""

    def __init__(self, python: Columns, r: Columns) -> None:
        self.shared = [name for name in python if name in r]
        self.lone_columns = {
            "Python": [name for name in python if name not in r],
            "R": [name for name in r if name not in python],
        }
        codes = pd.DataFrame({name: _codes([*python[name], *r[name]]) for name in self.shared})
        split = len(next(iter(python.values()), ()))
        self.sides = (
            _Side("Python", python, codes.iloc[:split].reset_index(drop=True)),
            _Side("R", r, codes.iloc[split:].reset_index(drop=True)),
        )
        everything = tuple(np.arange(len(side.codes)) for side in self.sides)
        self.unmatched = self._split(everything, self.shared)[1]

    @property
    def same_rows(self) -> bool:
        return not any(map(len, self.unmatched))

    @property
    def same(self) -> bool:
        return self.same_rows and not any(self.lone_columns.values())

    def describe(self, subject: str) -> str:
        lone = [
            f"Only {side} has {as_code(names)}."
            for side, names in self.lone_columns.items()
            if names
        ]
        return sentences(*lone, "" if self.same_rows else self._describe_rows(subject))

    def _describe_rows(self, subject: str) -> str:
        keys = self._unchanged_columns(subject)
        paired, alone = self._split(self.unmatched, keys)
        shown = self._telling(keys, subject)
        changed = self._changed(paired, self.shared)
        counts = [f"{counted(len(paired[0]), 'row')} with other {as_code(changed)}"] * bool(changed)
        counts += [
            f"{counted(len(rows), 'row')} in {side.name} only"
            for side, rows in zip(self.sides, alone)
            if len(rows)
        ]
        summary = " and ".join(counts)
        if subject in self.shared:
            pairs = zip(self.sides, self.unmatched)
            subjects = {
                key_text(side.columns[subject][row]) for side, rows in pairs for row in rows
            }
            named = listed(sorted(subjects), _SUBJECTS_NAMED)
            summary += f", of {counted(len(subjects), 'subject')}: {named}"
        return "\n".join([f"{summary}.", *self._examples(paired, alone, shown)])

    def _examples(
        self, paired: Sequence[np.ndarray], alone: Sequence[np.ndarray], keys: list[str]
    ) -> Iterator[str]:
        python, r = self.sides
        for ours, theirs in zip(paired[0][:_EXAMPLES], paired[1]):
            names = self._changed((np.array([ours]), np.array([theirs])), self.shared)[:_MOST_KEYS]
            values = f"Python {python.label(ours, names)}, R {r.label(theirs, names)}"
            yield f"{python.label(ours, keys)}: {values}" if keys else values
        for side, rows in zip(self.sides, alone):
            yield from (f"{side.label(row, keys)}: in {side.name} only" for row in rows[:_EXAMPLES])

    def _changed(self, paired: Sequence[np.ndarray], names: list[str]) -> list[str]:
        ours, theirs = (side.codes[names].to_numpy()[r] for side, r in zip(self.sides, paired))
        return [name for name, differs in zip(names, (ours != theirs).any(axis=0)) if differs]

    def _unchanged_columns(self, subject: str) -> list[str]:
        """Those that pair off as many of the unmatched rows as the subject alone does."""
        keys = [subject] if subject in self.shared else []
        most = len(self._split(self.unmatched, keys)[0][0])
        for name in [name for name in self.shared if name != subject]:
            if len(self._split(self.unmatched, [*keys, name])[0][0]) == most:
                keys.append(name)
        return keys

    def _telling(self, keys: list[str], subject: str) -> list[str]:
        """A few of the keys, enough to tell a subject's rows apart where that can be done."""
        codes = max((side.codes for side in self.sides), key=len)
        chosen: list[str] = []
        repeats = len(codes)
        for name in keys:
            fewer = int(codes.duplicated([*chosen, name]).sum())
            if len(chosen) < _MOST_KEYS and (fewer < repeats or name == subject):
                chosen, repeats = [*chosen, name], fewer
        return chosen

    def _split(
        self, rows: Sequence[np.ndarray], keys: list[str]
    ) -> tuple[tuple[np.ndarray, ...], tuple[np.ndarray, ...]]:
        """Each side's `rows` that pair off one to one on `keys`, in step, and then the others."""
        group = np.zeros(sum(map(len, rows)), dtype=np.int64)
        for name in keys:
            codes = np.concatenate([s.codes[name].to_numpy()[r] for s, r in zip(self.sides, rows)])
            group = pd.factorize(group * (codes.max(initial=0) + 1) + codes)[0]
        numbered = [
            own * len(group) + pd.Series(own).groupby(own).cumcount().to_numpy()
            for own in np.split(group, [len(rows[0])])
        ]
        _, *places = np.intersect1d(
            numbered[0], numbered[1], assume_unique=True, return_indices=True
        )
        return (
            tuple(own[at] for own, at in zip(rows, places)),
            tuple(np.delete(own, at) for own, at in zip(rows, places)),
        )


def _codes(values: list[Value]) -> np.ndarray:
    """A code for each value, 0 if missing. Numbers within tolerance of a neighbour share one."""
    codes, distinct = pd.factorize(np.array(values, dtype=object))
    if not len(distinct) or not all(isinstance(value, float) for value in distinct):
        return codes + 1
    numbers = distinct.astype(float)
    order = np.argsort(numbers)
    ascending, sizes = numbers[order], np.abs(numbers[order])
    scale = np.maximum(np.maximum(sizes[1:], sizes[:-1]), np.median(sizes))
    # Capped, so that whole numbers such as identifiers are exact however large.
    apart = np.diff(ascending) > np.minimum(RELATIVE["closed-form"] * scale, 0.5)
    clusters = np.zeros(len(numbers) + 1, dtype=np.int64)
    clusters[order] = np.cumsum(np.append(True, apart))
    return clusters[codes]
