"""A body's lines as rows of cells, with the lines of a wrapped cell joined."""

from __future__ import annotations

from bisect import bisect
from dataclasses import dataclass

from comparisons.delivered.grid import Box, GridRow
from comparisons.delivered.layout.columns import Column, nearest
from comparisons.delivered.layout.words import Line, Word, join
from comparisons.delivered.patterns import ends_open, is_value


@dataclass
class _Row:
    cells: dict[int, list[Word]]  # by column: one entry for each line
    gap_before: bool
    ruled_above: bool
    has_values: bool
    top: float
    bottom: float

    @property
    def drawn(self) -> tuple[int, int]:
        orders = [word.order for words in self.cells.values() for word in words]
        return min(orders), max(orders)

    @property
    def left(self) -> float:
        return self.cells[min(self.cells)][0].left

    def absorb(self, other: _Row) -> None:
        for place, words in other.cells.items():
            self.cells.setdefault(place, []).extend(words)
        self.has_values = self.has_values or other.has_values
        self.bottom = other.bottom


class Body:
    """The columns of a table, and what its lines on all pages show about them."""

    def __init__(self, columns: list[Column], pages: list[list[Line]]) -> None:
        self.columns = columns
        self.numeric = [column.mostly() for column in columns]
        self._home = {
            id(term): place
            for place, column in enumerate(columns)
            for terms in column.terms.values()
            for term in terms
        }
        self._pages = [self._rows(lines) for lines in pages]
        self._ragged = [_is_ragged(column) for column in columns]

    def rows(self) -> list[list[GridRow]]:
        """The rows of each page."""
        step = _usual_step(self._pages)
        joined = [_join_by_geometry(rows, step) for rows in self._pages]
        if sum(map(len, joined)) == sum(map(len, self._pages)):
            joined = [self._join_by_wording(rows) for rows in joined]
        return [[self._grid_row(row) for row in rows] for rows in joined]

    def _rows(self, lines: list[Line]) -> list[_Row]:
        rows = []
        gap = ruled = False
        for line in lines:
            gap = gap or line.blanks_before > 0 or bool(line.rules and not line.drawn)
            if line.words:
                cells = {place: [join(terms)] for place, terms in self._cells(line).items()}
                has_values = any(p and self.numeric[p] for p in cells) or bool(line.values)
                rows.append(_Row(cells, gap, ruled, has_values, line.height, line.height))
                gap = False
            ruled = bool(line.rules)
        return self._with_labels_raised(rows)

    def _with_labels_raised(self, rows: list[_Row]) -> list[_Row]:
        """A label that is centred beside several rows is drawn just before the first of them."""
        drawn = sorted(
            (words[0].order, index, column)
            for index, row in enumerate(rows)
            for column, words in row.cells.items()
        )
        for (_, own, column), (_, first, beside) in zip(drawn, drawn[1:]):
            if first < own and column < beside and not self.numeric[column]:
                if not any(column in row.cells for row in rows[first:own]):
                    rows[first].cells[column] = rows[own].cells.pop(column)
        return [row for row in rows if row.cells]

    def _cells(self, line: Line) -> dict[int, list[Word]]:
        cells: dict[int, list[Word]] = {}
        place = 0
        for term in line.terms:
            home = self._home.get(id(term))
            if home is None:
                home = self._place(term, line, place if cells else None)
            if not (cells and term.tight and self.numeric[home] and not term.is_value):
                place = max(place, home)  # otherwise a long label runs on under the values
            cells.setdefault(place, []).append(term)
        return cells

    def _place(self, term: Word, line: Line, previous: int | None) -> int:
        """The column of a term that took no part in finding the columns."""
        home = nearest(self.columns, term, line)
        if previous is None and not (term.is_value and self.numeric[home]):
            lefts = [column.left - term.space for column in self.columns]
            return max(0, bisect(lefts, term.left) - 1)
        if previous is None or not term.tight:
            return home
        column = self.columns[home]
        if term.is_value and self.numeric[home]:
            return home if term is line.terms[-1] and term.centre > column.left else previous
        starts_column = abs(term.left - column.left) < term.space / 3 and len(line.phrases) > 1
        return home if starts_column else previous

    def _join_by_wording(self, rows: list[_Row]) -> list[_Row]:
        joined: list[_Row] = []
        for row, following in zip(rows, [*rows[1:], None]):
            if joined and not (row.gap_before or row.ruled_above):
                if self._continues(joined[-1], row, following):
                    joined[-1].absorb(row)
                    continue
            joined.append(row)
        return joined

    def _continues(self, above: _Row, row: _Row, following: _Row | None) -> bool:
        """Whether a line is the rest of the labels above it, and not a section or a new row."""
        if not set(row.cells) <= set(above.cells) and not row.has_values:
            return False
        place = min(row.cells)
        if place not in above.cells or above.has_values and row.has_values:
            return False
        before, word = above.cells[place][-1], row.cells[place][0]
        if ends_open(before.text):
            return True
        next_word = (word.right - word.left) * len(word.text.split()[0]) / len(word.text)
        full = before.right + word.space + next_word > self.columns[place].right
        step = (word.left - above.cells[place][0].left) / word.space
        if row.has_values:  # the numbers are on the label's last line
            return full and abs(step) < 0.5 and word.text[0].islower() and len(word.text) > 6
        if len(row.cells) > 1 or place > 0:
            return len(row.cells) < len(self.columns)
        if not full or word.text.endswith(":") or step < -0.5:
            return False
        if word.text[0].islower() or word.text[0] == "(":
            return True
        if not above.has_values:
            return (
                step < 0.5 and before.text.isupper() and word.text.isupper() and " " in before.text
            )
        if following is None or following.gap_before or step > 0.5:
            return following is None or following.left <= word.left + word.space / 2
        if before.text.isupper() and word.text.isupper():
            return True
        indented = word.left > self.columns[0].left + word.space / 2
        return min(following.cells) > 0 or indented and following.left < word.left + word.space / 2

    def _grid_row(self, row: _Row) -> GridRow:
        boxes = []
        for place, column in enumerate(self.columns):
            words = row.cells.get(place, [])
            box = Box("\n".join(word.text for word in words), place, place + 1)
            if words and not self._ragged[place]:
                box.indent = (words[0].left - column.left) / words[0].space
            boxes.append(box)
        return GridRow(boxes, heading=False, gap_before=row.gap_before)


def _is_ragged(column: Column) -> bool:
    """Whether labels are centred or right-aligned, so that their left edges mean nothing."""
    cells = [join(terms) for terms in column.terms.values()]
    if len({round(cell.left / cell.space) for cell in cells}) < 2:
        return False
    centres, rights = [cell.centre for cell in cells], [cell.right for cell in cells]
    spread = min(max(centres) - min(centres), max(rights) - min(rights))
    return column.mostly() or spread < 0.6 * cells[0].space


def _usual_step(pages: list[list[_Row]]) -> float:
    """The least distance between two rows of values, which a cell's own lines fall short of."""
    steps = sorted(
        above.bottom - row.top
        for rows in pages
        for above, row in zip(rows, rows[1:])
        if above.has_values and row.has_values and not _may_join(above, row)
    )
    return steps[len(steps) // 4] if steps else 0.0


def _join_by_geometry(rows: list[_Row], step: float) -> list[_Row]:
    """Joins lines that are closer than rows are, or that were drawn a cell at a time."""
    joined: list[_Row] = []
    for row, following in zip(rows, [*rows[1:], None]):
        joined.append(row)
        limit = min(0.9 * step, row.bottom - following.top + 0.5 if following else step)
        while len(joined) > 1:
            above, lower = joined[-2:]
            interleaved = above.drawn[0] < lower.drawn[1] and lower.drawn[0] < above.drawn[1]
            close = above.bottom - lower.top < limit
            if lower.ruled_above or not (interleaved or close) or not _may_join(above, lower):
                break
            above.absorb(joined.pop())
    return joined


def _may_join(above: _Row, row: _Row) -> bool:
    """Two whole values in one column are two rows."""
    for place in set(above.cells) & set(row.cells):
        upper, lower = " ".join(w.text for w in above.cells[place]), row.cells[place][0].text
        unfinished = ends_open(upper) or upper[-1] in "-;" or lower[0] in "(["
        if is_value(upper) and is_value(lower) and not unfinished:
            return False
    return True
