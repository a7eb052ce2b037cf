"""A table's columns, from the white space that runs down its rows and from its lowest headings."""

from __future__ import annotations

from bisect import bisect
from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby
from typing import Callable

from comparisons.delivered.grid import MAX_COLUMNS, too_large
from comparisons.delivered.layout.words import Line, Span, Word, join, overlap
from comparisons.delivered.patterns import GROUP_SIZE, is_value


@dataclass
class Column:
    left: float
    right: float
    terms: dict[Line, list[Word]] = field(default_factory=dict)

    @property
    def span(self) -> Span:
        return self.left, self.right

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    def mostly(self, test: Callable[[str], bool] = is_value) -> bool:
        passed = sum(test(join(terms).text) for terms in self.terms.values())
        return 2 * passed > len(self.terms)

    def absorb(self, other: Column) -> None:
        self.right = max(self.right, other.right)
        for line, terms in other.terms.items():
            self.terms.setdefault(line, []).extend(terms)


def find_columns(headings: list[Line], body: list[Line]) -> list[Column]:
    rows = [x for x in body if x.values or x.words and _is_bracketed(x.text) and is_value(x.text)]
    if not any(line.values for line in rows):  # a listing of text alone
        rows = [line for line in body if len(line.phrases) > 1]
    strips = _strips([(term, line) for line in rows for term in line.terms])
    strips = [part for strip in strips for part in _without_bridges(strip)]
    if max([len(strips), *(len(line.terms) for line in headings)]) > MAX_COLUMNS:
        raise too_large(f"{MAX_COLUMNS} columns in a row")
    strips = _with_empty_columns(strips, headings)
    headed = _headed(strips, headings)
    columns = [strips[0]]
    has_heading = 0 in headed
    for place, strip in enumerate(strips[1:], 1):
        following = strips[place + 1] if place + 1 < len(strips) else None
        both = has_heading and place in headed
        if both or _stands_apart(columns[-1], strip, following, place in headed, has_heading):
            columns.append(strip)
            has_heading = place in headed
        else:
            columns[-1].absorb(strip)
            has_heading = has_heading or place in headed
    return columns


def nearest(columns: list[Column], word: Word, line: Line) -> int:
    """The column that a word overlaps most, or else the closest on its side of any wall."""

    def closeness(place: int) -> tuple[bool, float]:
        walled = bisect(line.walls, columns[place].centre) != line.room(word)
        return not walled, overlap(columns[place].span, (word.left, word.right))

    return max(range(len(columns)), key=closeness)


def _strips(terms: list[tuple[Word, Line]]) -> list[Column]:
    """The runs of the page's width that some term covers."""
    strips: list[Column] = []
    for term, line in sorted(terms, key=lambda pair: pair[0].left):
        if not strips or term.left > strips[-1].right + term.space / 20:
            strips.append(Column(term.left, term.right))
        strips[-1].absorb(Column(term.left, term.right, {line: [term]}))
    return strips


def _without_bridges(strip: Column) -> list[Column]:
    """A few terms that run across a gap, such as a p-value for two arms, do not close it."""
    changes: Counter[tuple[float, bool]] = Counter()
    for terms in strip.terms.values():
        for before, term in zip([None, *terms], terms):
            changes.update({(term.left, False): 1, (term.right, False): -1})
            if before and not term.tight and term.is_value:
                changes.update({(before.right, True): 1, (term.left, True): -1})
    best, cut, covering, parted = 0, 0.0, 0, 0
    places = sorted({x for x, _ in changes})
    for x, following in zip(places, places[1:]):
        covering, parted = covering + changes[x, False], parted + changes[x, True]
        if parted > 1 and parted - 2 * covering >= max(best, 1):
            best, cut = parted - 2 * covering, (x + following) / 2
    if not best:
        return [strip]
    kept = [(t, line) for line, ts in strip.terms.items() for t in ts if not t.left < cut < t.right]
    parts = _strips(kept)
    return parts if len(parts) == 1 else [p for part in parts for p in _without_bridges(part)]


def _with_empty_columns(strips: list[Column], headings: list[Line]) -> list[Column]:
    """A heading with nothing under it has a column too, unless it belongs to a neighbour."""
    lowest = next((line for line in reversed(headings) if len(line.phrases) > 1), None)
    if lowest is None:
        return strips
    _move_to_unclaimed(lowest, strips)
    phrases = [join(phrase) for phrase in lowest.phrases]
    owners = [nearest(strips, phrase, lowest) for phrase in phrases]
    shared = [overlap(strips[o].span, (p.left, p.right)) for o, p in zip(owners, phrases)]
    rooms = [bisect(lowest.walls, strip.centre) for strip in strips]
    empty = [
        Column(phrase.left, phrase.right)
        for phrase, owner, own in zip(phrases, owners, shared)
        if own < -phrase.space
        and any(o == owner and other > own for o, other in zip(owners, shared))
        and not (lowest.walls and rooms.count(lowest.room(phrase)) == 1)
    ]
    return sorted(strips + empty, key=lambda strip: strip.left)


def _move_to_unclaimed(line: Line, strips: list[Column]) -> None:
    """Two headings over one strip of values, beside a strip with none, are set off their places."""
    owners = [nearest(strips, join(phrase), line) for phrase in line.phrases]
    for place, owner in enumerate(owners[:-1]):
        if owner != owners[place + 1]:
            continue
        for moved, target in ((place, owner - 1), (place + 1, owner + 1)):
            phrase = line.phrases[moved]
            if not 0 < target < len(strips) or target in owners:
                continue
            strip = strips[target]
            covered = any(
                overlap(strip.span, (t.left, t.right)) > 0 for t in line.terms if t not in phrase
            )
            same_room = bisect(line.walls, strip.centre) == line.room(phrase[0])
            if strip.mostly() and same_room and not covered:
                owners[moved] = target
                for term in phrase:
                    term.left, term.right = strip.span
                break


def split_lowest(phrase: list[Word], line: Line, columns: list[Column]) -> list[tuple[int, Word]]:
    """A run of heading words with no heading below, cut where it passes to another column."""
    pieces: list[tuple[int, Word]] = []
    for place, terms in groupby(phrase, lambda term: nearest(columns, term, line)):
        piece = join(list(terms))
        if pieces and not _heads_alone(piece, columns[place], columns[pieces[-1][0]]):
            whole = join([pieces.pop()[1], piece])
            pieces.append((nearest(columns, whole, line), whole))
        else:
            pieces.append((place, piece))
    return pieces


def _heads_alone(piece: Word, column: Column, previous: Column) -> bool:
    if column is previous or GROUP_SIZE.fullmatch(piece.text):
        return False
    if column.mostly(_is_bracketed) and not column.mostly(lambda text: "," in text or ";" in text):
        return _is_bracketed(piece.text) or "%" in piece.text
    if not previous.mostly() and _always_follows(previous, column):
        edges = abs(piece.left - column.left), abs(piece.right - column.right)
        return min(edges) < piece.space / 3
    return overlap(column.span, (piece.left, piece.right)) > -piece.space / 2


def _is_bracketed(text: str) -> bool:
    return text.startswith(("(", "["))


def _always_follows(left: Column, right: Column) -> bool:
    return all(line in left.terms and terms[0].tight for line, terms in right.terms.items())


def _headed(strips: list[Column], headings: list[Line]) -> set[int]:
    """The strips that have a heading of their own."""
    headed: set[int] = set()
    below: list[Span] = []
    for line in reversed(headings):
        for phrase in line.phrases:
            span = phrase[0].left, phrase[-1].right
            if not any(overlap(span, other) > 0 for other in below):
                headed |= {place for place, _ in split_lowest(phrase, line, strips)}
        below += [(phrase[0].left, phrase[-1].right) for phrase in line.phrases]
    return headed


def _stands_apart(
    left: Column, strip: Column, following: Column | None, headed: bool, left_headed: bool
) -> bool:
    """Whether a strip starts a column, where the headings do not settle it."""
    if not strip.terms or not left.terms:
        return True
    shared = [line for line in strip.terms if line in left.terms]
    if any(x.room(left.terms[x][-1]) != x.room(strip.terms[x][0]) for x in shared):
        return True
    tight = sum(strip.terms[line][0].tight for line in shared)
    if left.mostly() and strip.mostly():
        if shared:
            return not strip.mostly(_is_bracketed) and 2 * tight <= len(shared)
        # Values that never share a line are one column, aligned in two ways.
        nearer_next = following and following.left - strip.right < strip.left - left.right
        return bool(nearer_next and not headed and left_headed)
    if strip.mostly() and (headed or len(shared) < len(strip.terms)):
        return True
    if len(shared) < len(strip.terms):
        return bool(shared)  # labels that never share a line are one column, indented
    return not tight
