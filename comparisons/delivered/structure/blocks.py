"""Giving every cell its row labels and column labels."""

from __future__ import annotations

from dataclasses import dataclass, replace

from comparisons.delivered.model import Block, Cell, Labels, Role, Row
from comparisons.delivered.patterns import GROUP_SIZE, ends_open, is_value, without_continued
from comparisons.delivered.structure.columns import Entry, PlacedRow, label_columns

_SAME_INDENT = 0.6  # characters


@dataclass
class _Level:
    text: str
    indent: float
    is_section: bool  # it has no values, so rows at its own indent may belong to it
    has_indented_rows: bool = False


def build_block(
    headings: list[PlacedRow], body: list[PlacedRow], width: int, bylines: Labels
) -> Block:
    labels = label_columns(headings, body, width)
    top, above = _heading_rows(headings, width)
    body = _join_split_labels(_move_merged_values(body, labels), labels)
    _join_group_sizes(body, labels)
    _indent_by_case(body, labels)
    outer = _outer_sections(body, labels)
    stacks: dict[int, list[_Level]] = {column: [] for column in labels}
    rows = []
    for place, row in enumerate(body):
        below = {e.column for other in body[place + 1 : place + 2] for e in other.entries}
        cells = []
        for entry in row.entries:
            role: Role = "label" if entry.column in stacks else "value"
            depth = 0
            if role == "label":
                indent = entry.indent - 2 * _SAME_INDENT * (place in outer)
                heads = entry is row.entries[-1] or entry.column in below
                is_section = heads and _is_section(row, labels)
                depth = _enter(stacks, entry, indent, is_section)
            if role == "label" or entry.column < max(labels, default=0):
                path = _path(bylines, stacks, entry.column)
            else:
                path = _path(bylines, stacks, width)
            over = _shared_path(above[entry.column : entry.column + entry.span])
            cells.append(replace(_cell(entry, role, row.page, over), indent=depth, row_path=path))
        rows.append(Row(tuple(cells), row.page, _path(bylines, stacks, width), row.gap_before))
    return Block(width, max(labels, default=-1) + 1, top, tuple(rows), bylines)


def _cell(entry: Entry, role: Role, page: int, column_path: Labels) -> Cell:
    return Cell(entry.text, role, page, entry.column, entry.span, 0, entry.marks, (), column_path)


def _heading_rows(headings: list[PlacedRow], width: int) -> tuple[tuple[Row, ...], list[Labels]]:
    """The rows of headings, and the path over each column."""
    above: list[Labels] = [() for _ in range(width)]
    rows = []
    for row in headings:
        cells = []
        for entry in row.entries:
            columns = range(entry.column, entry.column + entry.span)
            path = (*_shared_path([above[column] for column in columns]), entry.text)
            cells.append(_cell(entry, "heading", row.page, path))
            for column in columns:
                above[column] += (entry.text,)
        rows += [Row(tuple(cells), row.page)] if cells else []
    return tuple(rows), above


def _shared_path(paths: list[Labels]) -> Labels:
    """A cell that spans columns stands only under the headings that they all have."""
    return tuple(text for text in paths[0] if all(text in path for path in paths[1:]))


def _is_section(row: PlacedRow, labels: list[int]) -> bool:
    return all(entry.column in labels for entry in row.entries)


def _path(bylines: Labels, stacks: dict[int, list[_Level]], last_column: int) -> Labels:
    levels = (level for column, stack in stacks.items() if column <= last_column for level in stack)
    return (*bylines, *(level.text for level in levels))


def _enter(stacks: dict[int, list[_Level]], entry: Entry, indent: float, is_section: bool) -> int:
    """Puts a label under its parents, ends the labels to its right, and returns its depth."""
    stack, text = stacks[entry.column], without_continued(entry.text)
    for column in stacks:
        if column > entry.column:
            stacks[column].clear()
    while stack and not _is_parent(stack[-1], indent, is_section):
        stack.pop()
    if stack and indent > stack[-1].indent + _SAME_INDENT:
        stack[-1].has_indented_rows = True
    depth = sum(level.has_indented_rows for level in stack)
    stack.append(_Level(text or entry.text, indent, is_section))
    return depth


def _is_parent(level: _Level, indent: float, is_section: bool) -> bool:
    if abs(indent - level.indent) > _SAME_INDENT:
        return indent > level.indent
    return level.is_section and not is_section and not level.has_indented_rows


def _outer_sections(body: list[PlacedRow], labels: list[int]) -> set[int]:
    """Sections that hold other sections at the same indent, if the table opens with one."""
    found = set()
    for place, (row, below) in enumerate(zip(body, body[1:])):
        if _is_section(row, labels) and _is_section(below, labels):
            upper, lower = row.entries[0], below.entries[0]
            if upper.column == lower.column and abs(upper.indent - lower.indent) <= _SAME_INDENT:
                found.add(place)
    return found if 0 in found else set()


def _move_merged_values(body: list[PlacedRow], labels: list[int]) -> list[PlacedRow]:
    """PROC TABULATE stores a category's values in the row of its variable's name, merged down."""
    for row, below in zip(body, body[1:]):
        values = [entry for entry in row.entries if entry.column not in labels]
        if values and _is_section(below, labels):
            if all(entry.column in below.merged_up for entry in values):
                row.entries = [entry for entry in row.entries if entry.column in labels]
                below.entries += values
    return [row for row in body if row.entries]


def _join_split_labels(body: list[PlacedRow], labels: list[int]) -> list[PlacedRow]:
    """A program may break a long label into rows, the first of which ends in "and" or the like."""
    joined: list[PlacedRow] = []
    for row in body:
        above = joined[-1] if joined and not row.gap_before else None
        upper, lower = (above.entries[0] if above else None), row.entries[0]
        if above and upper and upper.column == lower.column in labels and ends_open(upper.text):
            flush = abs(upper.indent - lower.indent) <= _SAME_INDENT
            if len(row.entries) == 1 or (len(above.entries) == 1 and flush):
                upper.text += f" {lower.text}"
                above.entries += row.entries[1:]
                continue
        joined.append(row)
    return joined


def _join_group_sizes(body: list[PlacedRow], labels: list[int]) -> None:
    """`(N=84)` under an arm's name may stand beside the arm's second row."""
    for above, row in zip(body, body[1:]):
        size, *others = row.entries
        if others and others[0].column in labels and GROUP_SIZE.fullmatch(size.text):
            if size.column == above.entries[0].column and not row.gap_before:
                above.entries[0].text += f" {size.text}"
                row.entries = others


def _indent_by_case(body: list[PlacedRow], labels: list[int]) -> None:
    """With no indentation, a row in capitals after each gap is the class of the rows below it."""
    if len(labels) != 1 or any(row.entries[0].column != labels[0] for row in body):
        return
    firsts = [row.entries[0] for row in body]
    if any(abs(entry.indent - firsts[0].indent) > _SAME_INDENT for entry in firsts):
        return
    heads = [row.entries[0] for row in body[1:] if row.gap_before]
    members = [row.entries[0] for row in body[1:] if not row.gap_before]
    capitals = sum(entry.text.isupper() or is_value(entry.text) for entry in members)
    if len(heads) > 1 and all(e.text.isupper() for e in heads) and 5 * capitals < len(members):
        for entry in members:
            entry.indent += 2
