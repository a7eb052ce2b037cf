"""Cutting a page into parts: titles, heading rows, body rows and footnotes."""

from __future__ import annotations

import re
from bisect import bisect
from dataclasses import dataclass, field, replace
from typing import cast

from comparisons.delivered.grid import Box, GridRow, Item, Page, Paragraph
from comparisons.delivered.patterns import (
    GROUP_SIZE,
    caption,
    has_stamp,
    is_date_or_time,
    is_note,
    is_rule,
    is_setting,
    is_value,
    names_a_run,
    one_line,
    plain,
    without_stamps,
)

MAX_HEADING_ROWS = 6


@dataclass
class Part:
    """One run of rows on one page, with the text above and below it."""

    page: int
    titles: list[str] = field(default_factory=list)
    headings: list[GridRow] = field(default_factory=list)
    body: list[GridRow] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)


def split_page(page: Page) -> list[Part]:
    """The page's parts. Text with no rows after it is a part with titles alone."""
    items = _printed(page.items)
    parts: list[Part] = []
    stops = [place for place, item in enumerate(items) if _stops_rows(item)] + [len(items)]
    start = 0
    while start < len(items):
        first = next((p for p in range(start, len(items)) if _is_row(items[p])), len(items))
        part = Part(page.number)
        if first < len(items):
            first = _with_sections_above(items, start, first)
            end = first + _read_rows(items[first : stops[bisect(stops, first)]], part)
        else:
            end = first
        texts = [text for item in items[start:first] for text in _lines(item)]
        cut = _titles_start(texts, parts, bool(part.headings or part.body)) if parts else 0
        if parts:
            parts[-1].footnotes += texts[:cut]
        part.titles = texts[cut:]
        if parts and not parts[-1].body and not any(map(caption, parts[-1].titles)):
            head = parts.pop()  # a row with no body under it was a running head
            above = [text for row in head.headings for text in _lines(row)]
            part.titles = head.titles + above + head.footnotes + part.titles
        if part.titles or part.headings or part.body:
            parts.append(part)
        start = end
    for part in parts:
        part.footnotes += [text for item in _printed(page.footer) for text in _lines(item)]
    return parts


def _printed(items: list[Item]) -> list[Item]:
    """Without blank lines, spacer rows and typed rules, which become a gap before the next row."""
    kept: list[Item] = []
    gap = False
    for item in items:
        if isinstance(item, Paragraph):
            kept += [item] if item.text.strip() else []
        elif all(is_rule(box.text) for box in item.filled):
            gap = True
        else:
            kept.append(replace(item, gap_before=True) if gap else item)
            gap = False
    return kept


def _lines(item: Item) -> list[str]:
    texts = [item.text] if isinstance(item, Paragraph) else [box.text for box in item.filled]
    lines = []
    for line in (line for text in texts for line in text.split("\n")):
        pieces = line.split("\t")  # a running head may have the table's number in its middle
        lines += pieces if any(map(caption, pieces[1:])) else [line]
    return [text for text in map(_with_marks, lines) if text and not is_rule(text)]


def _with_marks(text: str) -> str:
    """A footnote's superscript mark is put in brackets, so that it still reads as a mark."""
    return one_line(re.sub("\x02([^\x03]*)\x03", r"[\1]", text.replace("\x03\x02", "")))


def _is_row(item: Item) -> bool:
    """Whether it has columns. A title or a page stamp may be set in a row of cells too."""
    if isinstance(item, Paragraph):
        return False
    filled = item.filled
    if item.heading is False:
        return True
    if len(filled) <= 3 and not item.heading and _is_running_head(filled):
        return False
    if len(filled) <= 3 and _ends_rows(item):
        return False
    return len(filled) > 1 or filled[0] is not item.boxes[0]


def _is_running_head(boxes: list[Box]) -> bool:
    return not any(is_value(box.text) for box in boxes) and bool(is_setting(boxes[0].text))


def _has_values(row: GridRow) -> bool:
    return any(is_value(box.text) for box in row.boxes[1:])


def _with_sections_above(items: list[Item], start: int, first: int) -> int:
    """On a page with no headings, the body may open with a section's row."""
    row = items[first]
    if isinstance(row, GridRow) and _has_values(row) and not row.heading:
        while first > start and isinstance(above := items[first - 1], GridRow):
            if len(above.boxes) != len(row.boxes) or len(above.filled) > 1:
                break
            first -= 1
    return first


def _stops_rows(item: Item) -> bool:
    return isinstance(item, Paragraph) or (not _is_row(item) and _ends_rows(item))


def _read_rows(items: list[Item], part: Part) -> int:
    """Fills the part's headings and body from a run of rows, and returns how many it took."""
    rows = cast("list[GridRow]", items)
    count = _count_headings(rows)
    part.headings = rows[:count]
    for place, row in enumerate(rows[count:], count):
        if part.body and _starts_headings(rows, place, part):
            break
        part.body.append(row)
    while part.body and _is_text_below(part.body[-1]) and len(part.headings + part.body) > 1:
        part.body.pop()
    return max(1, len(part.headings) + len(part.body))


def _ends_rows(row: GridRow) -> bool:
    texts = [box.text for box in row.filled]
    if any(map(names_a_run, texts)) and all(map(is_date_or_time, filter(is_value, texts))):
        return True
    return any(has_stamp(text) or caption(text) for text in texts)


def _is_text_below(row: GridRow) -> bool:
    return not _is_row(row) and (len(row.boxes) == 1 or is_note(row.filled[0].text))


def _count_headings(rows: list[GridRow]) -> int:
    """Rows marked as headings, or else those with text in columns above the first values."""
    marked = next((p for p, row in enumerate(rows) if not row.heading), len(rows))
    if marked == len(rows) and any(map(_has_results, rows)):
        marked = 0  # some writers mark every row
    rest = rows[marked : marked + MAX_HEADING_ROWS + 1]
    if not rest or rest[0].heading is False:
        return marked
    values = next((p for p, row in enumerate(rest) if _has_values(row)), None)
    if values is not None and not marked and _is_numbered_heading(rest, values):
        values += 1
    count = 0
    for place, row in enumerate(rest[:values]):
        if not _is_row(row):
            continue
        sized = any(GROUP_SIZE.search(box.text) for box in row.filled)
        first = not marked and not count
        if not (first or sized or values is not None and _over_values(row, rest[values:])):
            break
        count = place + 1
    return marked + count


def _has_results(row: GridRow) -> bool:
    return any(is_value(box.text) and re.search(r"\d\.\d|\(", box.text) for box in row.boxes[1:])


def _is_numbered_heading(rows: list[GridRow], place: int) -> bool:
    """Headings such as grades 0 to 4: under a spanning heading, or with no label."""
    row = rows[place]
    if _has_results(row) or place + 1 == len(rows):
        return False
    above = rows[place - 1] if place else None
    if above is None:
        return row.boxes[0].blank and not rows[1].boxes[0].blank and row.starts_table
    return (
        _is_row(above)
        and len(above.boxes) < len(row.boxes)
        and (row.boxes[0].blank or len(above.filled) == 1)
    )


def _starts_headings(rows: list[GridRow], place: int, part: Part) -> bool:
    row = rows[place]
    if row.heading is False or not _is_row(row):
        return False
    if row.heading and not rows[place - 1].heading:
        return True
    if any(_texts(row) == _texts(heading) for heading in part.headings[:1]):
        return True
    if _has_values(row) or not any(map(_has_values, rows[place + 1 : place + MAX_HEADING_ROWS])):
        return False
    last = next((other for other in reversed(part.body) if _has_values(other)), None)
    if last is None:
        return False
    over_values = _over_values(row, [last])
    following = next(other for other in rows[place + 1 :] if _has_values(other))
    opens_table = row.starts_table or rows[place - 1].starts_table and not _is_row(rows[place - 1])
    reshaped = len(following.boxes) != len(last.boxes) or opens_table
    sized = any(GROUP_SIZE.search(box.text) for box in over_values)
    return bool(over_values) and (reshaped or sized or row.gap_before and len(over_values) > 1)


def _over_values(row: GridRow, others: list[GridRow]) -> list[Box]:
    """The row's boxes that stand where the other rows have values."""
    values = [box for other in others for box in other.boxes[1:] if is_value(box.text)]
    return [
        box
        for box in row.boxes[1:]
        if not box.blank and any(v.left < box.right and box.left < v.right for v in values)
    ]


def _texts(row: GridRow) -> list[str]:
    return [plain(box.text) for box in row.filled]


def _titles_start(texts: list[str], parts: list[Part], rows_follow: bool) -> int:
    """Where the text between two runs of rows passes from footnotes to titles."""
    known = {without_stamps(title) for part in parts[:1] + parts[-1:] for title in part.titles} - {
        ""
    }
    for place, text in enumerate(texts):
        if caption(text) or (rows_follow and without_stamps(text) in known):
            return place
    if not rows_follow:
        return len(texts)
    notes = [p for p, text in enumerate(texts) if is_note(text) or text.endswith(".")]
    return notes[-1] + 1 if notes else 0
