"""Which lines of a page are a table's headings, which are its body, and which are neither."""

from __future__ import annotations

import re
from dataclasses import dataclass

from comparisons.delivered.layout.margins import mark_margins
from comparisons.delivered.layout.words import Line, Span, join, overlap
from comparisons.delivered.patterns import GROUP_SIZE, caption, has_stamp, is_note

_SETTING = re.compile(r"[A-Za-z][\w .]{2,24}:(?: |$)")  # Protocol: ABC, but not the arm "A: Drug"
_SUBJECTS = re.compile(r"N|(?:number|no\.) of (?:subjects|patients|participants)", re.IGNORECASE)


@dataclass
class Region:
    headings: list[Line]
    body: list[Line]


def find_regions(lines: list[Line]) -> list[Line | Region]:
    """The page from top to bottom, with each table's lines gathered into a region."""
    mark_margins(lines)
    found: list[Line | Region] = []
    while (first := _first_row(lines)) is not None:
        last = _last_row(lines, first)
        table = _Extent(lines[first : last + 1])
        start = _body_start(lines, first, table)
        top = _headings_start(lines, start, table)
        end = _body_end(lines, last, table)
        found += [*lines[:top], Region(lines[top:start], lines[start:end])]
        lines = lines[end:]
    return found + list(lines)


class _Extent:
    """How far a table's rows reach, and where their labels end."""

    def __init__(self, lines: list[Line]) -> None:
        rows = [line for line in lines if line.values] or [line for line in lines if line.words]
        self.span: Span = min(r.span[0] for r in rows), max(r.span[1] for r in rows)
        self.left = min(line.span[0] for line in lines if line.words)
        starts = [row.values[0].left if row.values else row.phrases[-1][0].left for row in rows]
        self.values_start = min(starts)
        self.space = rows[0].words[0].space
        self.term_starts = {round(term.left / self.space) for row in rows for term in row.terms}

    def is_crossed_by(self, line: Line) -> bool:
        """Whether the line is a rule across the table, its labels included."""
        if not line.rules:
            return False
        width = self.span[1] - self.span[0]
        under_labels = line.span[0] <= (self.span[0] + self.values_start) / 2
        return under_labels and overlap(line.span, self.span) > 0.8 * width

    def holds_label(self, line: Line) -> bool:
        return bool(line.words) and line.span[1] < self.values_start


def _is_outside(line: Line) -> bool:
    """Whether it can only be a title, a footnote or a page stamp."""
    if line.in_margin or not line.words:
        return line.in_margin
    if has_stamp(line.text) or any(caption(join(phrase).text) for phrase in line.phrases[:2]):
        return len(line.values) < 2
    return not line.values and is_note(line.text) and len(line.phrases[0]) > 1


def _is_setting(line: Line) -> bool:
    return bool(_SETTING.match(join(line.phrases[0]).text))


def _has_columns(line: Line) -> bool:
    return len(line.phrases) > 1 and not _is_outside(line) and not _is_setting(line)


def _is_row(line: Line) -> bool:
    if not line.values or _is_outside(line):
        return False
    # A listing's title ends with the page number, and a sentence may end with two numbers.
    if len(line.phrases) > 1:
        return True
    return 2 * len(line.values) >= len(line.terms) and not re.search(r"\d:\d\d", line.text)


def _first_row(lines: list[Line]) -> int | None:
    """The first line of results, or of a listing that has only text under a ruled heading."""
    for place, line in enumerate(lines):
        if _is_row(line):
            if not _is_numbered_heading(lines, place):
                return place
        elif place > 1 and _has_columns(line) and _starts_listing(lines, place):
            return place
    return None


def _is_numbered_heading(lines: list[Line], place: int) -> bool:
    """Headings such as grades 0 to 4 are known by the table's first inner rule, just under them."""
    if not all(re.fullmatch(r"[<>=≤≥]*[\d-]+%?", value.text) for value in lines[place].values):
        return False
    if _SUBJECTS.fullmatch(join(lines[place].phrases[0]).text):
        return False
    below = lines[place + 1 : place + 4]
    if len(below) < 2 or not below[0].rules or below[-1].rules or not any(map(_is_row, below)):
        return False
    ruled_above = any(
        _has_columns(line) and rule.rules and rule.span[0] <= lines[place].span[0] + 1
        for line, rule in zip(lines[:place], lines[1:place])
    )
    return not ruled_above and below[0].span[0] <= below[1].span[0] + 1


def _starts_listing(lines: list[Line], place: int) -> bool:
    heading, rule = lines[place - 2 : place]
    if not (rule.rules and _has_columns(heading) and rule.span[0] <= heading.span[0] + 1):
        return False
    below = [line for line in lines[place : place + 8] if line.words]
    starts = {round(phrase[0].left) for phrase in lines[place].phrases}
    alike = [line for line in below if starts <= {round(term.left) for term in line.terms}]
    return len(alike) > 1 and not any(map(_is_row, below))


def _last_row(lines: list[Line], first: int) -> int:
    """The last line of results before a footnote, a title or other headings."""
    last = first
    table = _Extent([lines[first]])
    for place in range(first + 1, len(lines)):
        line = lines[place]
        if _is_outside(line) or _is_centred_title(line, table):
            break
        if _is_row(line) or (_has_columns(line) and not lines[first].values):
            last = place
        elif _has_columns(line) and _are_new_headings(lines, first, place):
            break
    return last


def _is_centred_title(line: Line, table: _Extent) -> bool:
    return (
        len(line.phrases) == 1
        and not line.values
        and line.blanks_before > 0
        and line.span[0] > table.span[0] + 12 * table.space
        and round(line.span[0] / table.space) not in table.term_starts
    )


def _are_new_headings(lines: list[Line], first: int, place: int) -> bool:
    """Whether a line of words stands over results, and is not more text of the row above."""
    line = lines[place]
    if any(line.text == earlier.text for earlier in lines[:first]) or GROUP_SIZE.search(line.text):
        return line.span[1] > lines[first].terms[1].left
    if not (line.blanks_before or lines[place - 1].rules):
        return False
    rows = [other for other in lines[max(first, place - 12) : place] if _is_row(other)]
    values = [(value.left, value.right) for row in rows for value in row.values]
    words = [join(phrase) for phrase in line.phrases[1:]]
    above = [w for w in words if any(overlap((w.left, w.right), span) > 0 for span in values)]
    following = next((other for other in lines[place:] if _is_row(other)), None)
    if following is None or not rows:
        return False
    moved = not any(_same_columns(following, row) for row in rows)
    return 2 * len(above) >= len(words) and (moved or line.blanks_before > 1)


def _same_columns(line: Line, other: Line) -> bool:
    spans = [(value.left, value.right) for value in other.values]
    return len(line.values) == len(spans) and all(
        overlap((value.left, value.right), span) > 0 for value, span in zip(line.values, spans)
    )


def _body_start(lines: list[Line], first: int, table: _Extent) -> int:
    """Sections may stand between the headings and the first results."""
    start = first
    for place in range(first - 1, -1, -1):
        line = lines[place]
        if line.rules:
            if table.is_crossed_by(line) and not _ends_ruled_section(lines, place, table):
                return place + 1 if any(map(_has_columns, lines[:place])) else start
        elif _is_outside(line) or _has_columns(line) or line.span[0] >= table.values_start:
            return _after_heading_rule(lines, place, table) or start
        elif line.span[0] > table.span[0] + 12 * table.space:
            break
        else:
            start = place
    return start


def _after_heading_rule(lines: list[Line], place: int, table: _Extent) -> int | None:
    """Rows of text alone may come first, between the ruled headings and the first results."""
    for above in range(place - 1, max(0, place - 6), -1):
        if _is_outside(lines[above]):
            break
        if table.is_crossed_by(lines[above]):
            ruled_below = any(map(table.is_crossed_by, lines[place : place + 4]))
            headed = _has_columns(lines[above - 1])
            return above + 1 if headed and not ruled_below else None
    return None


def _ends_ruled_section(lines: list[Line], place: int, table: _Extent) -> bool:
    """Whether a rule is under a section's name, in a table that rules off its rows."""
    if place < 3 or not table.is_crossed_by(lines[place - 2]):
        return False
    name = lines[place - 1]
    return len(name.phrases) == 1 and name.span[0] < (table.span[0] + table.values_start) / 2


def _headings_start(lines: list[Line], start: int, table: _Extent) -> int:
    top = start
    for place in range(start - 1, -1, -1):
        line = lines[place]
        if line.rules:
            continue
        between = lines[place + 1 : top + 1]
        ruled = any(map(table.is_crossed_by, between))
        apart = any(other.blanks_before for other in between)
        if _is_outside(line) or not _is_heading(lines, place, table, top == start, ruled, apart):
            break
        top = place
    ruled = any(map(table.is_crossed_by, lines[top:start]))
    return top if ruled or any(len(line.terms) > 1 for line in lines[top:start]) else start


def _is_heading(
    lines: list[Line], place: int, table: _Extent, lowest: bool, ruled: bool, apart: bool
) -> bool:
    """`ruled` and `apart` say what lies between this line and the heading under it."""
    line = lines[place]
    over_values = line.span[0] >= table.values_start - 4 * table.space
    if lowest:
        return line.span[1] > table.values_start or not apart and table.holds_label(line)
    if _is_setting(line) and line.span[0] < table.values_start and not line.walls:
        return False
    if len(line.walls) > 2 or GROUP_SIZE.search(line.text) and (over_values or _has_columns(line)):
        return True
    if _has_columns(line):
        return not (ruled or apart) or over_values or len(line.phrases) > 2
    underlined = bool(lines[place + 1].rules) and not ruled
    under_top_rule = place > 0 and table.is_crossed_by(lines[place - 1])
    if underlined or under_top_rule and over_values:
        return True
    if ruled or apart or _is_centred_under_title(lines, place, table):
        return False
    return over_values or table.holds_label(line) or len(line.terms) < 3


def _is_centred_under_title(lines: list[Line], place: int, table: _Extent) -> bool:
    for above in reversed(lines[:place]):
        if (
            len(above.phrases) != 1
            or abs(sum(above.span) - sum(lines[place].span)) > 2 * table.space
        ):
            return False
        wide = above.span[0] < table.values_start - 4 * table.space and len(above.terms) > 2
        if wide or caption(above.text):
            return True
    return False


def _body_end(lines: list[Line], last: int, table: _Extent) -> int:
    """The last row's label may wrap, and a section's name may be the last line of a page."""
    end = last + 1
    for place in range(last + 1, len(lines)):
        line = lines[place]
        if table.is_crossed_by(line) or _is_outside(line) or line.blanks_before > 1:
            break
        if line.rules:
            continue
        aligned = all(round(p[0].left / table.space) in table.term_starts for p in line.phrases)
        wrapped = not line.blanks_before and aligned and line.span[0] > table.span[0]
        inside = line.span[0] > table.left - 4 * table.space
        if not (table.holds_label(line) and inside or wrapped) or is_note(line.text):
            break
        end = place + 1
    return end
