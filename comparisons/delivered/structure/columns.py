"""Putting a part's boxes into numbered columns, and finding the columns that hold labels."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from comparisons.delivered.grid import Box, GridRow
from comparisons.delivered.patterns import (
    GROUP_SIZE,
    RULE_CHARACTERS,
    ends_open,
    is_rule,
    is_value,
    split_marks,
)

_NAMES_ROWS = re.compile(
    r"(?:(?:study|pooled|analysis|planned|age|toxicity) )?(?:id|site|cent(?:er|re)|week|visit|day"
    r"|month|year|cycle|period|time(?: ?point)?|dose|grade|subject|patient|obs|stratum|cohort"
    r"|category|group|level|score|statistics?|u?subjid|siteid|a?visitn)"
    r"(?: (?:id|no\.?|number|group|\(\w+\)))?",
    re.IGNORECASE,
)
_STATISTIC = re.compile(r"n|mean|median|count|frequency|total|estimate|events?|df", re.IGNORECASE)


@dataclass
class Entry:
    """A box that is not blank, in its columns."""

    text: str
    marks: tuple[str, ...]
    column: int
    span: int
    indent: float


@dataclass
class PlacedRow:
    entries: list[Entry]
    page: int
    gap_before: bool = False
    merged_up: set[int] = field(default_factory=set)  # columns merged with the row above


def column_edges(rows: list[GridRow]) -> list[float]:
    """Every edge in the rows. Writers round their widths, so edges that nearly meet are one."""
    shapes = Counter(_edges(row) for row in rows)
    finest = max(shapes, key=lambda shape: (len(shape), shapes[shape]))
    edges = list(finest)
    slack = min(right - left for left, right in zip(finest, finest[1:])) / 3
    for shape in shapes:
        if len(shape) < len(finest):
            edges += [x for x in shape[1:-1] if all(abs(x - edge) > slack for edge in edges)]
    return sorted(edges)


def _edges(row: GridRow) -> tuple[float, ...]:
    return row.boxes[0].left, *(box.right for box in row.boxes)


def in_line_with(headings: list[GridRow], edges: list[float]) -> list[GridRow]:
    """The headings with the body's column widths. In a page header they may have their own."""
    own = next((_edges(row) for row in headings if len(_edges(row)) == len(edges)), ())
    moved = dict(zip(own, edges))

    def lined_up(box: Box) -> Box:
        if box.left in moved and box.right in moved:
            return replace(box, left=moved[box.left], right=moved[box.right])
        return box

    return [replace(row, boxes=list(map(lined_up, row.boxes))) for row in headings]


def place(row: GridRow, edges: list[float], page: int) -> PlacedRow:
    placed = PlacedRow([], page, row.gap_before)
    centres = [(left + right) / 2 for left, right in zip(edges, edges[1:])]
    for index, box in enumerate(row.boxes):
        if len(row.boxes) == len(centres):
            columns = [index]
        else:
            columns = [c for c, centre in enumerate(centres) if box.left <= centre < box.right]
            middle = (box.left + box.right) / 2
            columns = columns or [min(range(len(centres)), key=lambda c: abs(centres[c] - middle))]
        if box.continues:
            placed.merged_up.update(columns)
        if not box.blank:
            _add(placed.entries, box, columns)
    return placed


def _add(entries: list[Entry], box: Box, columns: list[int]) -> None:
    lines = [line for line in box.text.split("\n") if line.strip() and not is_rule(line)]
    text, marks = split_marks("\n".join(lines))
    if is_rule(text[:3]) and is_rule(text[-3:]):
        text = text.strip(RULE_CHARACTERS + " ")
    if not text and marks:  # a cell that is all superscript is not a mark on anything
        text, marks = " ".join(marks), ()
    if not text:
        return
    if entries and entries[-1].column + entries[-1].span > columns[0]:
        entries[-1].text += f" {text}"
        return
    typed = lines[0].expandtabs(4)
    indent = box.indent + len(typed) - len(typed.lstrip())
    entries.append(Entry(text, marks, columns[0], len(columns), indent))


def split_stacked(row: GridRow) -> list[GridRow]:
    """A row whose cells each hold several lines, such as n, mean and SD, as one row a line."""
    stacks = [box.text.rstrip().split("\n") for box in row.boxes]
    height = max(map(len, stacks))
    if height == 1 or row.heading is False:
        return [row]
    tall = [lines for lines in stacks if len(lines) == height]
    numbers = [s for s in tall if all(is_value(x) or not x.strip() for x in s)]
    if not numbers or len(numbers) == len(tall) or any(map(ends_open, numbers[0])):
        return [row]
    if all(s[-1].strip().startswith(("(", "[")) for s in numbers) and height == 2:
        if not any(re.search(r"CI|SD|SE|%|range|min", s[-1], re.IGNORECASE) for s in tall):
            return [row]  # a wrapped label beside a wrapped value
    return [
        replace(
            row,
            boxes=[replace(b, text="".join(s[n : n + 1])) for b, s in zip(row.boxes, stacks)],
            gap_before=row.gap_before and n == 0,
        )
        for n in range(height)
    ]


def label_columns(headings: list[PlacedRow], body: list[PlacedRow], width: int) -> list[int]:
    """The columns that name rows. A column of results, such as N, may stand among them."""
    texts: list[list[str]] = [[] for _ in range(width)]
    for row in body:
        for entry in row.entries if len(row.entries) > 1 else ():
            texts[entry.column].append(entry.text)
    labels: list[int] = []
    results = 0
    for column in range(width):
        above = [e for r in headings for e in r.entries if 0 <= column - e.column < e.span]
        if _names_rows(column, texts[column], above, bool(headings), results):
            labels.append(column)
        elif texts[column]:
            results += 1
            if results > 1 or len(above) > 1 or any(GROUP_SIZE.search(e.text) for e in above):
                return labels
    later = [column for column in range(width) if column not in labels and texts[column]]
    return [column for column in labels if later and column < later[-1]] or labels[:1]


def _names_rows(
    column: int, texts: list[str], above: list[Entry], has_headings: bool, results: int
) -> bool:
    if not texts:
        return column == 0 or not (above or results)
    if column and any(GROUP_SIZE.search(entry.text) for entry in above):
        return False
    if 2 * sum(map(is_value, texts)) <= len(texts):
        return True
    name = " ".join(entry.text for entry in above)
    if results or _STATISTIC.fullmatch(name):
        return False
    if _NAMES_ROWS.fullmatch(name) or (has_headings and not above):
        return column == 0 or not any("(" in text for text in texts)
    measured = sum(bool(re.search(r"\.\d|\(", text)) for text in texts)
    return column == 0 and 2 * measured <= len(texts)
