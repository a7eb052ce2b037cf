"""What the descriptive methods share: a table of lines down the page and arms across it."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Literal, Mapping, Sequence, Union

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import as_text, only, take_rows, with_columns
from pyimpl.frames.grouping import combine, count_distinct, describe_rows, level_codes, shared_codes
from pyimpl.frames.numeric import ratio
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import ARM, TOTAL, Table, Tally

EmptyGroups = Union[Literal["omit", "show"], None]
RepeatedSubjects = Union[Literal["allow", "refuse"], None]
MissingCounts = Union[Literal["rows", "subjects"], None]


class Layout:
    """Counts a selection's rows into matrices with one column an arm, and `Total` last if asked.

    Methods say which line of the table each row falls on, as an integer; -1 is no line.
    """

    def __init__(self, data: Selection, total: bool = False) -> None:
        self.data = data
        self.groups = data.groups()
        self.arms = list(data.treatment.levels) if data.treatment else [TOTAL]
        self.has_total = bool(total and data.treatment)
        self.columns = [*self.arms, TOTAL] if self.has_total else self.arms
        self._arm = self._arm_of(data.rows)

    def _arm_of(self, frame: pd.DataFrame) -> np.ndarray:
        if self.data.treatment is None:
            return np.zeros(len(frame), dtype=np.int64)
        return level_codes(frame[self.data.treatment.variable], self.arms)

    @cached_property
    def subject(self) -> np.ndarray:
        """Each row's subject, as an integer."""
        return self._subject_of(self.data.rows)

    def _subject_of(self, frame: pd.DataFrame | None) -> np.ndarray:
        if frame is None or self.data.subject not in frame:
            raise Refusal(
                "missing-subject",
                f"Subjects cannot be counted, since the dataset has no column {self.data.subject}.",
            )
        return pd.factorize(frame[self.data.subject])[0]

    def cells(self, lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of a row and its cell in the flattened matrix. `Total` lists each row again."""
        return self._cells(lines, self._arm)

    def _cells(self, lines: np.ndarray, arm: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows = np.flatnonzero(lines >= 0)
        start = lines[rows] * len(self.columns)
        if not self.has_total:
            return rows, start + arm[rows]
        return np.tile(rows, 2), np.concatenate([start + arm[rows], start + len(self.arms)])

    def count_rows(self, lines: np.ndarray, size: int) -> np.ndarray:
        width = len(self.columns)
        return np.bincount(self.cells(lines)[1], minlength=size * width).reshape(size, width)

    def count_subjects(self, lines: np.ndarray, size: int) -> np.ndarray:
        return self._distinct(lines, size, self._arm, self.subject)

    def _distinct(
        self, lines: np.ndarray, size: int, arm: np.ndarray, subject: np.ndarray
    ) -> np.ndarray:
        (rows, cells), width = self._cells(lines, arm), len(self.columns)
        return count_distinct(cells, subject[rows], size * width).reshape(size, width)

    def population(self) -> np.ndarray:
        """Group × arm: the population's subjects, narrowed by the `by` columns that they have."""
        subject = self._subject_of(self.data.subjects)
        subjects, of_group, of_subject = self._members
        size = len(of_group) + len(of_subject)
        return self._distinct(of_subject, size, self._arm_of(subjects), subject)[of_group]

    @cached_property
    def _members(self) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
        subjects = self.data.subjects
        assert subjects is not None
        shared = [name for name in self.groups.keys if name in subjects]
        return subjects, *shared_codes(self.groups.keys, subjects, shared)

    def note(self, table: str, statistic: str, lines: np.ndarray, **more: Any) -> None:
        """Tell `trace` the `lines` that a statistic counts. `more` are fields of `Tally`."""
        more = {"keys": self.groups.keys, **more}
        self.data.note(Tally(table, statistic, self.data.rows, lines, **more))

    def note_population(self, table: str, statistic: str, **labels: Sequence[str]) -> None:
        """Tell `trace` that a statistic counts the population. Each label has one value."""
        subjects, of_group, of_subject = self._members
        keys = self.groups.keys
        self.data.note(Tally(table, statistic, subjects, of_subject, keys, labels, of_group))

    def check_repeats(self, name: str, values: np.ndarray, rule: RepeatedSubjects) -> None:
        """Object to a subject with two `values` (integers; -1 is none) in one group and arm."""
        data, rows = self.data, np.flatnonzero(values >= 0)
        if rule == "allow" or data.subject not in data.rows:
            return
        cell = combine(
            [key[rows] for key in (self.groups.codes, self._arm, self.subject)], len(rows)
        )
        repeated = count_distinct(cell, values[rows], len(rows))[cell] > 1
        if not repeated.any():
            return
        keys = take_rows(only(data.rows, [data.subject, *data.by]), rows[repeated])
        finding = (
            f"{name} has more than one value for {first_few(describe_rows(keys), 3)}. Narrow "
            "`where` or add to `by`, or set `repeated_subjects: allow` to count them all."
        )
        if rule == "refuse":
            raise Refusal("duplicate-rows", finding)
        data.caution("repeated-subjects", finding)

    def caution_of_missing_counts(self, name: str, shown: np.ndarray, subjects: np.ndarray) -> None:
        """Caution if the missing counts `shown` are not the `subjects` without a value."""
        for group, arm in np.argwhere(shown != subjects)[:1]:
            place = describe_rows(self.groups.keys.iloc[[group]]) if self.data.by else []
            self.data.caution(
                "missing-counts-rows",
                f"The count of missing {name} is {shown[group, arm]} for "
                f"{', '.join([*place, self.columns[arm]])}, but {subjects[group, arm]} subjects "
                "there have no value. Add `missing_counts: subjects`, or `missing_counts: rows` "
                "to count only blank records.",
            )

    def by_arm(self, name: str, lines: pd.DataFrame, statistics: Mapping[str, np.ndarray]) -> Table:
        """A row for each line and arm, from the lines' keys and line × arm matrices."""
        keys = cross(lines, {ARM: self.columns}) if self.data.treatment else lines
        return keyed_table(name, keys, statistics)


def keyed_table(name: str, keys: pd.DataFrame, statistics: Mapping[str, np.ndarray]) -> Table:
    columns = {label: np.ravel(values).astype(float) for label, values in statistics.items()}
    return Table(name, list(keys.columns), with_columns(keys, columns))


def cross(keys: pd.DataFrame, labels: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """Each row of `keys` once for each position in `labels`, whose lists are equally long."""
    length = len(next(iter(labels.values())))
    added = {name: np.tile(np.array(texts, object), len(keys)) for name, texts in labels.items()}
    return with_columns(take_rows(keys, np.repeat(np.arange(len(keys)), length)), added)


def with_percent(n: np.ndarray, denominator: np.ndarray) -> dict[str, np.ndarray]:
    """The statistics of a count. A percentage above 100 is wrong on any reading."""
    denominator = np.broadcast_to(denominator, n.shape)
    if (over := n > denominator).any():
        raise Refusal(
            "count-exceeds-denominator",
            f"A count of {n[over][0]} exceeds its denominator of {denominator[over][0]}. Count "
            "subjects, or choose a denominator that counts rows.",
        )
    return {"n": n, "denominator": denominator, "percent": ratio(100 * n, denominator)}


def known_levels(column: pd.Series, levels: Sequence[str], allow_missing: bool) -> np.ndarray:
    """Each value's position in `levels`, or -1 for a missing one. Others are refused."""
    codes = level_codes(column, levels)
    unknown = (codes < 0) & (column.notna().to_numpy() | (not allow_missing))
    if unknown.any():
        values = sorted({text or "(missing)" for text in as_text(column[unknown])})
        raise Refusal(
            "unknown-level",
            f"{column.name} holds {first_few(values)}, but the plan's levels are "
            f"{first_few(levels, 20)}. Add to `levels`, or recode the column first.",
        )
    return codes
