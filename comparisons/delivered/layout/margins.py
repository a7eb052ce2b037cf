"""The lines of a page's header and footer that would otherwise pass for rows of results."""

from __future__ import annotations

from comparisons.delivered.layout.words import Line, Word, join, overlap
from comparisons.delivered.patterns import is_date_or_time, is_note, names_a_run

_MOST_PHRASES = 4
_NEAR = 7  # lines


def mark_margins(lines: list[Line]) -> None:
    for place, line in enumerate(lines):
        if line.values and len(line.phrases) <= _MOST_PHRASES:
            line.in_margin = _is_dated(lines, place) or _has_page_number(lines, place)


def _is_dated(lines: list[Line], place: int) -> bool:
    """`demog.sas     12MAR2024 10:15`, but not a listing's line, whose dates form a column."""
    line = lines[place]
    if not all(is_date_or_time(value.text) for value in line.values):
        return False
    if is_note(line.text) or names_a_run(line.text):
        return True
    if place > 1 and lines[place - 1].rules and _is_heading(lines[place - 2]):
        return False
    return not any(
        is_date_or_time(value.text) and _overlap(value, own)
        for other in lines[max(0, place - _NEAR) : place + _NEAR + 1]
        if other is not line and not names_a_run(other.text)
        for value in other.values
        for own in line.values
    )


def _is_heading(line: Line) -> bool:
    return len(line.phrases) > 1 and not line.values


def _overlap(first: Word, second: Word) -> bool:
    return overlap((first.left, first.right), (second.left, second.right)) > 0


def _has_page_number(lines: list[Line], place: int) -> bool:
    """A first or last line such as `The SAS System        3`, whose number is in no column."""
    line = lines[place]
    if 0 < place < len(lines) - 1 or len(line.values) > 1 or len(line.phrases) < 2:
        return False
    if place and not any(other.rules for other in lines[-5:]):
        return False
    near = lines[-_NEAR - 1 : -1] if place else lines[1:4]
    return join(line.phrases[-1]).text.isdecimal() and not any(
        abs(value.right - line.span[1]) < 3 * value.space or _overlap(value, line.values[0])
        for other in near
        for value in other.values
    )
