"""Lines of headings as cells: which columns each stands over, and which lines are one heading."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import groupby

from comparisons.delivered.grid import Box, GridRow
from comparisons.delivered.layout.columns import Column, nearest, split_lowest
from comparisons.delivered.layout.words import Line, Span, Word, join, overlap
from comparisons.delivered.patterns import GROUP_SIZE, plain


@dataclass(eq=False)
class _Heading:
    """The highest heading so far over a run of columns. Its text is empty if there is none."""

    first: int
    last: int
    span: Span  # of its columns and its text
    text: str = ""
    top: Word | None = None  # its highest line
    level: int = 0
    children: list[_Heading] = field(default_factory=list)

    @property
    def centre(self) -> float:
        return sum(self.span) / 2

    @property
    def name(self) -> str:
        """What tells it from other headings; group sizes may be equal or not by chance."""
        return plain(GROUP_SIZE.sub("N", self.text)).casefold()


def heading_rows(lines: list[Line], columns: list[Column]) -> list[GridRow]:
    """Rows of heading boxes, from the top, built up from the lowest line."""
    tops = [_Heading(place, place, column.span) for place, column in enumerate(columns)]
    rules: list[Span] = []
    for line in reversed(lines):
        if line.rules:
            rules = line.rules
            continue
        for word, first, last, ruled in _place_line(line, rules, tops, columns):
            covered = [top for top in tops if first <= top.last and top.first <= last]
            start = tops.index(covered[0])
            tops[start : start + len(covered)] = [_stack(word, covered, ruled)]
        rules = []
    levels: dict[int, list[Box]] = {}
    _collect(tops, levels)
    rows = [levels[level] for level in sorted(levels, reverse=True)]
    stubs = [[Box("", 0, boxes[0].left)] if boxes[0].left else [] for boxes in rows]
    return [GridRow(stub + boxes, heading=True) for stub, boxes in zip(stubs, rows)]


def _collect(headings: list[_Heading], levels: dict[int, list[Box]]) -> None:
    for heading in headings:
        if heading.text:
            box = Box(heading.text, heading.first, heading.last + 1)
            levels.setdefault(heading.level, []).append(box)
        _collect(heading.children, levels)


def _stack(word: Word, covered: list[_Heading], ruled: bool) -> _Heading:
    """A word over one heading is its upper line; over several, it is a new level."""
    first, last = covered[0], covered[-1]
    span = min(first.span[0], word.left), max(last.span[1], word.right)
    if len(covered) == 1 and not (ruled and first.text):
        first.text = f"{word.text}\n{first.text}".strip()
        first.span, first.top = span, word
        return first
    level = max(heading.level + 1 if heading.text else 0 for heading in covered)
    return _Heading(first.first, last.last, span, word.text, word, level, covered)


def _place_line(
    line: Line, rules: list[Span], tops: list[_Heading], columns: list[Column]
) -> list[tuple[Word, int, int, bool]]:
    """Each heading on the line, its first and last column, and whether it is underlined."""
    pieces = [piece for phrase in line.phrases for piece in _pieces(phrase, line, tops, columns)]
    words = _joined_by_heading(pieces, line, tops, columns)
    under = [_under(word, line, tops, columns) for word in words]
    repeats = _repeating_groups(tops)
    texts = {word.text for word in words}
    tells_apart = len(texts) > 1 or len(words) == 1 or bool(GROUP_SIZE.search(words[0].text))
    placed: list[tuple[Word, int, int, bool]] = []
    for word, own in zip(words, under):
        taken = {top for others in under if others is not own for top in others} - set(own)
        free = [top for top in tops if top not in taken]
        ruled = _within_rules(word, line, rules, words, free)
        covered = ruled or own
        if not ruled and tells_apart:
            covered = _by_repetition(word, own, repeats, tops, taken)
        elif tells_apart and not line.walls:  # a typed rule may fall short of its columns
            whole = (g for g in repeats if set(ruled) < set(g) and not taken & set(g))
            covered = next(whole, ruled) if len(ruled) > 1 else ruled
        first = max(covered[0].first, placed[-1][2] + 1 if placed else 0)
        underlined = bool(ruled and rules and not line.walls)
        placed.append((word, min(first, covered[-1].last), covered[-1].last, underlined))
    return placed


def _pieces(
    phrase: list[Word], line: Line, tops: list[_Heading], columns: list[Column]
) -> list[Word]:
    """Words one space apart are separate headings only if each lines up with its own column."""
    whole = join(phrase)
    under = _under(whole, line, tops, columns)
    if not any(top.text for top in under):
        return [piece for _, piece in split_lowest(phrase, line, columns)]
    runs = groupby(phrase, lambda term: max(under, key=lambda top: _shared(top, term)))
    pairs = [(top, join(list(terms))) for top, terms in runs]
    alone = len({piece.text for _, piece in pairs}) > 1 and line.text.count(whole.text) == 1
    if alone and any(set(under) <= set(group) for group in _repeating_groups(tops)):
        return [whole]  # it is what tells its group from the others
    for edge in ("left", "centre", "right"):
        if all(
            abs(getattr(piece, edge) - getattr(top.top or columns[top.first], edge))
            <= piece.space * (1.05 if edge == "centre" else 0.3)
            for top, piece in pairs
        ):
            return [piece for _, piece in pairs]
    return [whole]


def _joined_by_heading(
    pieces: list[Word], line: Line, tops: list[_Heading], columns: list[Column]
) -> list[Word]:
    """Pieces over the same single column are one heading, however far apart."""
    runs = groupby(pieces, lambda piece: _under(piece, line, tops, columns))
    return [join(list(run)) for _, run in runs]


def _shared(top: _Heading, word: Word) -> float:
    return overlap(top.span, (word.left, word.right))


def _under(word: Word, line: Line, tops: list[_Heading], columns: list[Column]) -> list[_Heading]:
    """The fewest headings that a word can be standing over."""
    touched = [top for top in tops if _shared(top, word) > word.space / 2]
    best = max(touched, key=lambda top: _shared(top, word), default=None)
    if best and (len(touched) == 1 or _shared(best, word) > 0.8 * (word.right - word.left)):
        touched = [best]
    if not touched:
        place = nearest(columns, word, line)
        touched = [top for top in tops if top.first <= place <= top.last]
    if len(touched) == 1 and touched[0].text and not _lines_up(word, touched[0]):
        place = tops.index(touched[0]) + (1 if word.centre > touched[0].centre else -1)
        pair = sorted({touched[0], tops[place % len(tops)]}, key=tops.index)
        middle = (pair[0].span[0] + pair[-1].span[1]) / 2
        if 0 <= place < len(tops) and all(top.text for top in pair):
            if abs(word.centre - middle) < abs(word.centre - touched[0].centre):
                return pair
    return touched


def _lines_up(word: Word, top: _Heading) -> bool:
    below = top.top or word
    edges = word.left - below.left, word.right - below.right, word.centre - below.centre
    return min(abs(edge) for edge in edges) <= 0.6 * word.space


def _within_rules(
    word: Word, line: Line, rules: list[Span], words: list[Word], tops: list[_Heading]
) -> list[_Heading]:
    """The headings within the walls beside a word or the rule under it, if it has them alone."""
    room = line.room(word)
    spans = [(line.walls[room - 1], line.walls[room])] if 0 < room < len(line.walls) else []
    spans = [span for span in spans if len(line.walls) > 2] + rules
    for left, right in spans:
        if [other for other in words if left <= other.centre <= right] == [word]:
            inside = [top for top in tops if left <= top.centre <= right]
            if inside and (inside[0].first > 0 or word.left < inside[0].span[1]):
                return inside
    return []


def _repeating_groups(tops: list[_Heading]) -> list[list[_Heading]]:
    """Runs such as Low, Normal, High that come again, so that each needs a heading above it."""
    names = [top.name for top in tops]
    groups: list[list[_Heading]] = [[]]
    pairs = list(zip(["", *names], names))
    for top, pair in zip(tops, pairs):
        if not top.text or names.count(top.name) == 1:
            groups.append([])
            continue
        if groups[-1] and (top.name == groups[-1][0].name or pairs.count(pair) == 1):
            groups.append([])
        groups[-1].append(top)
    return [group for group in groups if group]


def _by_repetition(
    word: Word,
    own: list[_Heading],
    groups: list[list[_Heading]],
    tops: list[_Heading],
    taken: set[_Heading],
) -> list[_Heading]:
    """A word's repeating group, with any further columns that leave the word better centred."""
    middle = min(own, key=lambda top: abs(top.centre - word.centre))
    group = next((g for g in groups if middle in g), None) or next(
        (g for g in groups if set(g) & set(own)), None
    )
    if group is None or taken & set(group):
        return own
    chosen = group + [top for top in own if not any(top in other for other in groups)]
    start, end = min(map(tops.index, chosen)), max(map(tops.index, chosen))
    grouped = {top for other in groups for top in other}

    def error(last: int) -> float:
        return abs((tops[start].span[0] + tops[last].span[1]) / 2 - word.centre)

    while end + 1 < len(tops) and tops[end + 1] not in taken | grouped:
        if error(end + 1) + word.space > error(end):
            break
        end += 1
    return tops[start : end + 1]
