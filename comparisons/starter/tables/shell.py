"""A delivered table without its numbers. It is all that the drafting may see of the table."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Iterable, Mapping

from comparisons.delivered.model import Labels, Table
from comparisons.labels.names import Names
from comparisons.labels.standard import code_names
from comparisons.labels.statistics import read_statistics
from comparisons.labels.words import GROUP_SIZE, plain
from comparisons.starter.sources import Source

_UNIT = re.compile(r"(?<=\d)\s*[a-z][\w/^ ]*$")  # As in `<65 years`.
_MEASURES = {"mean", "sd", "median", "min", "max", "q1", "q3", "geomean"}


@dataclass(frozen=True)
class Shell:
    number: str
    titles: Labels
    footnotes: Labels
    rows: tuple[Labels, ...]  # The label paths of the rows that have numbers.
    columns: tuple[Labels, ...]
    corner: Labels  # The headings over the row labels.

    @classmethod
    def of(cls, table: Table) -> Shell:
        cells = list(table.cells("value"))
        corner = [
            cell.text
            for block in table.blocks
            for row in block.headings
            for cell in row.cells
            if cell.column < block.label_columns
        ]
        return cls(
            table.number,
            _tidy(table.titles),
            _tidy(table.footnotes),
            tuple(map(_tidy, dict.fromkeys(cell.row_path for cell in cells))),
            tuple(map(_tidy, dict.fromkeys(cell.column_path for cell in cells))),
            _tidy(corner),
        )

    @cached_property
    def title(self) -> str:
        """The title lines that say what the table shows."""
        lines = [
            line
            for line in self.titles
            if not re.match(r"(?i)(protocol|study|population|page) ?[:\d]", line)
        ]
        numbered = re.compile(rf"(?i)^table[\s_]*{re.escape(self.number)}[:.\s]*")
        return "; ".join(filter(None, (numbered.sub("", line) for line in lines)))

    @cached_property
    def row_labels(self) -> list[str]:
        return list(dict.fromkeys(label for path in self.rows for label in path))

    @cached_property
    def column_labels(self) -> list[str]:
        return list(dict.fromkeys(label for path in self.columns for label in path))

    @property
    def labels(self) -> list[str]:
        return [*self.row_labels, *self.column_labels]

    @property
    def notes(self) -> str:
        return " ".join(self.footnotes)

    @property
    def has_total(self) -> bool:
        outer = [label for path in self.columns for label in path[:2]]
        return says(r"^(total|overall|all( subjects| patients| participants)?)$", *outer)

    @property
    def has_p_values(self) -> bool:
        return says(r"\bp[- ]?val", *self.labels)


def says(pattern: str, *texts: str) -> bool:
    return any(re.search(pattern, text, re.IGNORECASE) for text in texts)


def is_measure(label: str) -> bool:
    """Whether a label names a statistic of a measurement, as `Mean (SD)` does."""
    named = read_statistics(label)
    return bool(named and _MEASURES.intersection(named.statistics))


def values_named(
    source: Source, column: str, labels: Iterable[str], shortened: bool = True
) -> dict[str, str]:
    """For each label that names one value of the column, that value. The matcher's rules apply."""
    names: Names[str] = Names()
    for value, others in _other_names(source, column).items():
        names.add(value, value, whole=not shortened)
        for other in others:
            names.add(value, other, whole=not shortened)
    found = {label: names.one(label) or names.one(_UNIT.sub("", label)) for label in labels}
    return {label: own[0] for label, own in found.items() if own}


def _other_names(source: Source, column: str) -> Mapping[str, list[str]]:
    decodes = source.codes.get(column, {})
    return {
        value: [*code_names(value), *filter(None, [decodes.get(value)])]
        for value in source.values(column)
    }


def _tidy(labels: Iterable[str]) -> Labels:
    """The size of an arm is a result, so it is removed from its heading."""
    return tuple(filter(None, (plain(GROUP_SIZE.sub(" ", label)) for label in labels)))
