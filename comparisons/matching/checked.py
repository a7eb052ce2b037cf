"""A delivered table with the verdict on each of its numbers."""

from __future__ import annotations

import fnmatch
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Iterable, Mapping, Sequence

from comparisons.agreement.outcome import AGREE, DIFFER, EXPLAINED
from comparisons.common.results import Value
from comparisons.delivered.model import Cell, Omission, Table
from comparisons.labels.words import words_of
from comparisons.production.cells import ProductionCell

UNCHECKED = "unchecked"
STATUSES = (AGREE, EXPLAINED, DIFFER, UNCHECKED)
PassOver = Sequence[Mapping[str, Any]]


@dataclass
class Number:
    """One printed number, or one cell of a listing."""

    text: str
    cells: tuple[Cell, ...]  # Where it is printed.
    row: list[str]
    column: list[str]
    output: str = ""
    compared: ProductionCell | None = None
    status: str = UNCHECKED
    ours: Value = None
    why: str = ""  # Why it is unchecked, and what would settle that.
    passed_over: str = ""  # The plan's reason for leaving it unchecked.

    @property
    def is_open(self) -> bool:
        return bool(self.why) and not self.passed_over

    @property
    def where(self) -> str:
        return " / ".join(" | ".join(path) for path in (self.row, self.column) if path)


@dataclass
class CheckedTable:
    table: Table
    outputs: list[str]
    numbers: list[Number] = field(default_factory=list)
    # By output: results that the table lacks, and the places of rows that are out of order.
    unprinted: list[tuple[str, ProductionCell]] = field(default_factory=list)
    # Each of those that was judged a difference, in words.
    differences: list[str] = field(default_factory=list)
    # Each label that is not literally ours, with what it was taken for.
    inexact: dict[str, dict[str, None]] = field(default_factory=dict)
    # The plan's reasons for rows that the table lacks, each with the number of results.
    lacks_by_plan: Counter[str] = field(default_factory=Counter)

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(number.status for number in self.numbers)
        return {status: found[status] for status in STATUSES}

    @property
    def open_reasons(self) -> dict[str, list[Number]]:
        """The unchecked numbers that the plan does not pass over, by why they are unchecked."""
        reasons: dict[str, list[Number]] = {}
        for number in [number for number in self.numbers if number.is_open]:
            reasons.setdefault(number.why, []).append(number)
        return reasons

    @property
    def passed_over(self) -> Counter[str]:
        return Counter(number.passed_over for number in self.numbers if number.passed_over)

    @property
    def verdict(self) -> str:
        counts = self.counts
        if counts[DIFFER] or self.differences:
            return DIFFER
        if self.open_reasons or not (counts[AGREE] or counts[EXPLAINED]):
            return UNCHECKED
        return EXPLAINED if counts[EXPLAINED] else AGREE

    def taken_for(self, label: str, ours: str) -> None:
        self.inexact.setdefault(label, {})[ours] = None

    def to_json(self) -> dict[str, Any]:
        return {
            "file": str(self.table.file),
            "table": self.table.number,
            "numbers": len(self.numbers),
            **self.counts,
            "passed_over": self.passed_over.total(),
            "lacking_or_out_of_order": len(self.differences),
            "outputs": self.outputs,
        }


def _identifier(name: str) -> tuple[str, ...]:
    """14-2.01, `Table 14.2.1` and t_14_2_01 are one table."""
    words = words_of(name.replace(".", " ").replace("-", " "))
    return words[1:] if words[1:] and words[0] in ("t", "table", "tab") else words


def is_named(table: Table, name: str) -> bool:
    """Whether a plan's name for a table is the number in its title or its file's name."""
    return _identifier(name) in (_identifier(table.number), _identifier(table.file.stem))


def entries_for(table: Table, pass_over: PassOver) -> list[Mapping[str, Any]]:
    entries = [entry for entry in pass_over if not entry["pages"]]
    return [entry for entry in entries if any(is_named(table, name) for name in entry["table"])]


def reason_for_page(omission: Omission, pass_over: PassOver) -> str:
    """The plan's reason for passing over a page that cannot be read, if it gives one."""
    for entry in pass_over:
        is_of_file = _identifier(omission.file.stem) in map(_identifier, entry["table"])
        if is_of_file and omission.page in (entry["pages"] or ()):
            return str(entry["reason"])
    return ""


def apply_pass_over(table: Table, numbers: Sequence[Number], pass_over: PassOver) -> None:
    """Gives unchecked numbers the plan's reason. A number that can be checked always is."""
    for entry in [entry for entry in entries_for(table, pass_over) if not entry["lacks"]]:
        for number in [number for number in numbers if number.is_open]:
            if _has_label(number.row, entry["row"]) and _has_label(number.column, entry["column"]):
                number.passed_over = entry["reason"]


def _has_label(path: Sequence[str], wanted: Iterable[str] | None) -> bool:
    return wanted is None or any(
        words_of(label) == words_of(pattern)
        or fnmatch.fnmatchcase(label.casefold(), pattern.casefold())
        for label in (*path, " | ".join(path))
        for pattern in wanted
    )
