"""Joining the parts of all pages into tables."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from comparisons.delivered.grid import Page
from comparisons.delivered.model import Block, Cell, Delivery, Labels, Omission, Row, Table
from comparisons.delivered.patterns import caption, is_note, is_value, without_stamps
from comparisons.delivered.structure.blocks import build_block
from comparisons.delivered.structure.columns import (
    PlacedRow,
    column_edges,
    in_line_with,
    place,
    split_stacked,
)
from comparisons.delivered.structure.parts import Part, split_page

_BYLINE = re.compile(
    r"(?:(?:[a-z]+ ){0,2}(?:parameter|test|analyte|visit|time ?point|treatment|group|arm|cohort"
    r"|subgroup|category|variable|position|site|region|sex|gender|race|period)(?: \(.*\))? ?: ?"
    r"|[a-z][\w ]{1,40}= ?)[^\s)][^=]*",
    re.IGNORECASE,
)
_STATED_RESULT = re.compile(r"([A-Za-z][^=.;:]{3,70}?) ?= ?([-<>]?\d*\.?\d+)")
_PERIOD = re.compile(r"\b(?:week|day|month|year|cycle|visit)s? \d+ (?:to|through|and|-) \d+", re.I)
_NO_DATA = re.compile(r"\bno (?:\w+ ){0,3}(?:data|observations|subjects|records|events)\b", re.I)


@dataclass
class _Run:
    """The rows of all parts that have the same headings and by-lines."""

    headings: list[PlacedRow]
    width: int
    bylines: Labels
    body: list[PlacedRow] = field(default_factory=list)


def find_tables(file: Path, pages: list[Page]) -> Delivery:
    """The tables on a file's pages, and an omission for whatever is in none of them."""
    groups: list[list[Part]] = []
    omissions: list[Omission] = []
    waiting: list[str] = []  # a title at the foot of a page, whose table starts on the next
    for page in pages:
        omissions += [Omission(file, "page", what, page.number) for what in page.unread]
        if page.illegible:
            omissions.append(Omission(file, "illegible", page.illegible, page.number))
        parts = split_page(page)
        for part in parts:
            part.titles = [t for t in map(without_stamps, part.titles) if t and not t.isdecimal()]
            if waiting and not _caption(part.titles) and (part.body or part.headings):
                part.titles = waiting + part.titles
                omissions = [o for o in omissions if o.detail != _describe(waiting)]
            kind = (_caption(part.titles) or ("", ""))[0]
            waiting = []
            if kind == "figure":
                omissions.append(Omission(file, "figure", _name(part.titles), page.number))
            elif not _is_table(part, groups):
                texts = part.titles + [b.text for r in part.headings + part.body for b in r.filled]
                waiting = texts if kind else []
                if kind and page.pictures and len(parts) == 1:
                    pasted = f"a picture under the title {_name(part.titles)}"
                    omissions.append(Omission(file, "illegible", pasted, page.number))
                elif texts:
                    omissions.append(Omission(file, "text", _describe(texts), page.number))
            elif groups and _continues(groups[-1], part):
                groups[-1].append(part)
            else:
                groups.append([part])
            if groups and groups[-1][-1] is part:
                strays = filter(_looks_like_results, part.titles + part.footnotes)
                omissions += [Omission(file, "text", _describe([t]), page.number) for t in strays]
        if page.pictures and not any(o.page == page.number and o.kind != "text" for o in omissions):
            omissions.append(Omission(file, "figure", "a picture", page.number))
    return Delivery(tuple(_table(file, parts) for parts in groups), tuple(omissions))


def _caption(titles: list[str]) -> tuple[str, str] | None:
    return next((found for found in map(caption, reversed(titles)) if found), None)


def _name(titles: list[str]) -> str:
    return next(title for title in reversed(titles) if caption(title))


def _describe(texts: list[str]) -> str:
    shown = " ".join(" ".join(texts[:20]).split())
    return f"text that is in no table: {shown[:70]}{'...' * (len(shown) > 70)}"


def _looks_like_results(text: str) -> bool:
    """A row that was taken for a title or a footnote must not go unchecked in silence."""
    text = _PERIOD.sub("", without_stamps(text))
    numbers = [word for word in text.split() if is_value(word) and re.search(r"\d", word)]
    if caption(text) or any(re.search(r"\d:\d\d", number) for number in numbers):
        return False
    return len(numbers) > 1 and 2 * len(numbers) >= len(text.split())


def _is_table(part: Part, groups: list[list[Part]]) -> bool:
    if _caption(part.titles) and any(map(_NO_DATA.search, part.titles + part.footnotes)):
        return True
    return bool(part.body) or bool(part.headings and _caption(part.titles))


def _continues(parts: list[Part], part: Part) -> bool:
    own, theirs = _caption(part.titles), _caption(parts[0].titles)
    if own:
        return own == theirs
    titles = [title for title in part.titles if not _BYLINE.fullmatch(title)]
    before = [title for title in parts[0].titles if not _BYLINE.fullmatch(title)]
    if theirs:
        return part.page == parts[-1].page or set(titles) <= set(before) or len(titles) < 2
    return not titles or titles[:1] == before[:1]


def _table(file: Path, parts: list[Part]) -> Table:
    titles = _shared_titles(parts)
    runs: dict[object, _Run] = {}
    run = None
    results: list[Row] = []
    for part in parts:
        results += _stated_results(part)
        if part.headings or part.body:
            run = _add_part(part, tuple(t for t in part.titles if t not in titles), runs, run)
    blocks = [build_block(r.headings, r.body, r.width, r.bylines) for r in runs.values()]
    for index in range(1, len(blocks)):
        blocks[index] = _with_labels_of(blocks[index - 1], blocks[index])
    blocks += [Block(2, 1, (), tuple(results))] if results else []
    notes = (without_stamps(text) for part in parts for text in part.footnotes)
    footnotes = tuple(dict.fromkeys(note for note in notes if note and not note.isdecimal()))
    number = (_caption(titles) or ("", file.stem))[1]
    return Table(file, number, tuple(titles), tuple(blocks), footnotes)


def _shared_titles(parts: list[Part]) -> list[str]:
    """The titles of the whole table. Those that change from part to part are by-lines."""
    titles = list(parts[0].titles)
    numbered = _caption(titles)
    for part in parts[1:]:
        if part.titles and (_caption(part.titles) if numbered else part.titles[0] in titles):
            titles = [title for title in titles if title in part.titles or caption(title)]
    while len(titles) > 1 and _BYLINE.fullmatch(titles[-1]) and not caption(titles[-1]):
        titles.pop()
    subtitled = [p for p in parts[1:] if p.titles and not set(p.titles) & set(titles)]
    if subtitled and len(titles) > 1 and titles == parts[0].titles and not caption(titles[-1]):
        if all(_heading_texts(part) == _heading_texts(parts[0]) for part in subtitled):
            titles.pop()  # the first of several subtitles over tables of one form
    return titles


def _heading_texts(part: Part) -> list[str]:
    return [box.text for row in part.headings for box in row.filled]


def _add_part(part: Part, bylines: Labels, runs: dict[object, _Run], last: _Run | None) -> _Run:
    body = [line for row in part.body for line in split_stacked(row)]
    edges = column_edges([row for row in body if len(row.boxes) > 1] or part.headings or body)
    width = len(edges) - 1
    headings = [place(row, edges, part.page) for row in in_line_with(part.headings, edges)]
    part.footnotes += [line for line in bylines if is_note(line)]
    bylines = tuple(line for line in bylines if not caption(line) and not is_note(line))
    if last and not headings and last.width == width:
        headings = last.headings
    if last and not part.titles:
        bylines = last.bylines
    shape = tuple((e.text, e.column, e.span) for row in headings for e in row.entries)
    run = runs.setdefault((shape, width, bylines), _Run(headings, width, bylines))
    placed = [place(row, edges, part.page) for row in body]
    run.body += [row for row in placed if row.entries]
    return run


def _stated_results(part: Part) -> list[Row]:
    """Takes results such as `Root Mean Squared Error = 1.30` from just under the rows."""
    rows = []
    while part.footnotes and (found := _STATED_RESULT.fullmatch(part.footnotes[0])):
        part.footnotes.pop(0)
        path = (found[1],)
        label = Cell(found[1], "label", part.page, 0, row_path=path)
        rows.append(
            Row((label, Cell(found[2], "value", part.page, 1, row_path=path)), part.page, path)
        )
    return rows


def _with_labels_of(before: Block, block: Block) -> Block:
    """A page of further columns that does not repeat the row labels takes those before it."""
    labelled = [row for row in before.body if row.values]
    if block.label_columns or not before.label_columns or len(labelled) != len(block.body):
        return block
    rows = (
        replace(
            row, path=other.path, cells=tuple(replace(c, row_path=other.path) for c in row.cells)
        )
        for row, other in zip(block.body, labelled)
    )
    return replace(block, body=tuple(rows))
