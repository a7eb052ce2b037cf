"""Matches a delivered listing with ours: its columns by their headings, and its lines by key."""

from __future__ import annotations

import re
from typing import Iterator, Sequence

from comparisons.common.results import key_text
from comparisons.delivered.model import Block, Cell, Row
from comparisons.labels.keys import our_values
from comparisons.labels.names import Fit, Names, stated_labels
from comparisons.labels.words import words_of
from comparisons.matching.checked import CheckedTable, Number
from comparisons.matching.completeness import RANK, Gap
from comparisons.matching.results import OutputResults, Results
from comparisons.production.cells import IN_TABLE, ProductionCell
from comparisons.production.moments import moment_of
from comparisons.production.printed import split_cell

Texts = dict[str, tuple[str, Cell | None]]


class ListingMatcher:
    """A line's keys say which record it is. Each of its cells then counts as one number."""

    def __init__(self, results: OutputResults, table: Results) -> None:
        self.results, self.table = results, table
        self.labels = results.vocabulary.labels
        self.columns: Names[str] = Names(any_order=True)
        for column in [name for name in (*table.keys, *table.statistics) if name != RANK]:
            self.columns.add(column, column)
            self.columns.add_all(column, results.vocabulary.column_names(column))
            self.columns.add_all(column, stated_labels(self.labels, column), Fit.STATED)
        self.lines: list[dict[str, str]] = []
        self.gaps: list[Gap] = []
        self._seen: set[int] = set()
        self._keys = {key: {_plain(v): v for v in values} for key, values in table.keys.items()}

    def match(self, checked: CheckedTable, place: str) -> None:
        line = 0
        for block in checked.table.blocks:
            named = [self._columns_under(block, at, checked) for at in range(block.width)]
            above = dict(self._in_bylines(block))
            for line, row in enumerate(block.body, line + 1):
                texts, unread = self._texts(row, named, block)
                checked.numbers += unread
                # Keys that are left blank are those of the line above.
                above = {**above, **{c: (t, None) for c, (t, _) in texts.items()}}
                keys = {key: above[key] for key in self.table.keys if key in above}
                if texts.keys() - keys.keys() or len(keys) == len(self.table.keys):
                    where = f"{place}, page {row.page}, line {line}"
                    printed = {column for columns in named for column in columns}
                    checked.numbers += self._of_line({**keys, **texts}, printed, above, where)

    def lacking(self) -> Iterator[Gap]:
        yield from self.gaps
        for row in sorted(self.table.rows_with({}) - self._seen):
            names = (name for name, own in self.table.statistics.items() if own[row] is not None)
            yield from (Gap(self.table.keys_of(row), name, False) for name in list(names)[:1])

    def _columns_under(self, block: Block, at: int, checked: CheckedTable) -> list[str]:
        """One column of ours, or several for a heading such as `Age/Sex`."""
        path = block.column_path(at)
        for heading in dict.fromkeys([" ".join(path), *path[-1:]]):
            for parts in ([heading], heading.split("/")):
                found = [own for part in parts if (own := self.columns.one(part))]
                if len(found) == len(parts):
                    for part, (column, fit) in zip(parts, found):
                        if fit != Fit.LITERAL:
                            checked.taken_for(part.strip(), column)
                    return [column for column, _ in found]
        return []

    def _in_bylines(self, block: Block) -> Iterator[tuple[str, tuple[str, Cell | None]]]:
        for byline in block.bylines:
            heading, *value = re.split(r"\s*[:=]\s*", byline, maxsplit=1)
            if value and (found := self.columns.one(heading)):
                yield found[0], (value[0], None)

    def _texts(
        self, row: Row, named: Sequence[list[str]], block: Block
    ) -> tuple[Texts, list[Number]]:
        texts: Texts = {}
        unread = []
        for cell in row.cells:
            columns = named[cell.column]
            parts = cell.text.split("/") if len(columns) > 1 else [cell.text]
            if len(parts) == len(columns):
                texts.update({c: (p.strip(), cell) for c, p in zip(columns, parts) if p.strip()})
            elif len(row.cells) > 1 or re.search(r"\d", cell.text):
                heading = " ".join(block.column_path(cell.column))
                why = (
                    f"The column `{heading}` is not known. Add it to the listing's `columns`, and "
                    f"if need be add `labels: {{COLUMN: [{heading}]}}`."
                )
                unread.append(Number(cell.text, (cell,), list(row.path), [heading], why=why))
        return texts, unread

    def _of_line(self, texts: Texts, printed: set[str], above: Texts, place: str) -> list[Number]:
        table, output = self.table, self.results.output.id
        keys = {key: self._our_key(key, texts[key][0]) for key in table.keys if key in texts}
        rows = table.rows_with({key: frozenset([value]) for key, value in keys.items()})
        numbers = {
            column: Number(text, (cell,), list(keys.values()), [column], output)
            for column, (text, cell) in texts.items()
            if cell and column not in table.keys
        }
        if len(rows) > 1:
            missing = ", ".join(key for key in table.keys if key not in keys)
            for number in numbers.values():
                number.why = (
                    f"The listing does not print {missing}. Give {output} `keys` that it does."
                )
            return list(numbers.values())
        row = min(rows, default=None)
        if row is not None:
            keys = table.keys_of(row)
            self.lines.append(keys)
            self._seen.add(row)
            self._note_blanks(row, printed - texts.keys() - keys.keys(), above)
        for column, number in numbers.items():
            number.compared = self._cell(keys, column, number.text, f"{place}, {column}")
        return list(numbers.values())

    def _note_blanks(self, row: int, columns: set[str], above: Texts) -> None:
        """A listing prints a subject's arm or age once, and leaves it blank on the next lines."""
        for column in sorted(columns):
            ours = key_text(self.table.statistics[column][row])
            if ours and _plain(ours) != _plain(above.get(column, ("",))[0]):
                self.gaps.append(Gap(self.table.keys_of(row), column, is_blank=True))

    def _our_key(self, key: str, text: str) -> str:
        if found := self._keys[key].get(_plain(text)):
            return found
        # An identifier that lacks a digit is another identifier.
        if re.search(r"\d", text):
            return text
        return our_values(key, [text], self._keys[key].values(), self.labels).get(text, text)

    def _cell(self, keys: dict[str, str], column: str, text: str, place: str) -> ProductionCell:
        ours = self.table.statistics[column]
        if isinstance(next((value for value in ours if value is not None), 0.0), float):
            parsed = next(iter(split_cell(text, 1) or ()), None)
            return ProductionCell(keys, column, text, place, parsed, role=IN_TABLE)
        spelled = self._spellings(column).get(_plain(text), text)
        return ProductionCell(keys, column, spelled, place, role=IN_TABLE)

    def _spellings(self, column: str) -> dict[str, str]:
        """A column's texts, under any case or form of date, and under what their codes mean."""
        if column not in self._keys:
            values = {value for value in self.table.statistics[column] if isinstance(value, str)}
            vocabulary = self.results.vocabulary
            names = [
                (name, v) for v in sorted(values) for name in vocabulary.other_names(column, v)
            ]
            self._keys[column] = {_plain(name): v for name, v in [*names, *zip(values, values)]}
        return self._keys[column]


def _plain(text: str) -> str:
    """A text without its case and spacing, a number by its value, and a date in ISO form."""
    if re.fullmatch(r"-?\d+(\.\d+)?", text):
        return words_of(text)[0]
    return moment_of(text) or " ".join(text.casefold().split())
