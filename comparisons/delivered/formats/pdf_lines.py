"""A PDF page's pieces of text and drawn strokes, gathered into lines from top to bottom."""

from __future__ import annotations

from collections import Counter

from comparisons.delivered.formats.pdf_marks import BAR, TOUCHING, Piece, Stroke
from comparisons.delivered.grid import superscript
from comparisons.delivered.layout.words import Line, Span, Word, split_rules

_LINE_HEIGHT = 1.2  # of the type size
_WORD_GAP = 0.14  # of the type size; kerning stays below it, and the narrowest space above it


def lines_of(pieces: list[Piece], strokes: list[Stroke]) -> list[Line]:
    uprights = [s for s in strokes if s[3] - s[1] > max(3, s[2] - s[0])]
    placed: list[tuple[float, float, Line]] = []
    starts = Counter(
        round(piece.left)
        for before, piece in zip(pieces, pieces[1:])
        if abs(piece.left - before.right) > piece.size
    )
    for row in _with_scripts(_by_baseline(pieces)):
        main = max(row, key=lambda piece: piece.size)
        middle = main.baseline + main.size / 3
        bars = [piece for piece in row if piece.text == BAR and piece.space > piece.size / 2]
        walls = {round(s[0]) for s in uprights if s[1] <= middle <= s[3]}
        walls |= {round((bar.left + bar.right) / 2) for bar in bars}
        words = _words([piece for piece in row if piece not in bars], starts)
        for line in split_rules(words, sorted(walls)) if words else ():
            placed.append((main.baseline, main.size, line))
    for baseline, _, line in placed:
        line.height = baseline
    _measure_gaps(placed)
    placed += [(y, 0, Line(rules=spans, drawn=True)) for y, spans in _rules(strokes)]
    return [line for _, _, line in sorted(placed, key=lambda entry: -entry[0] - entry[1] / 3)]


def _by_baseline(pieces: list[Piece]) -> list[list[Piece]]:
    rows: list[list[Piece]] = []
    for piece in sorted(pieces, key=lambda piece: -piece.baseline):
        first = rows[-1][0] if rows else None
        same_size = first is not None and min(first.size, piece.size) > 0.85 * max(
            first.size, piece.size
        )
        if first and first.baseline - piece.baseline < piece.size * (0.3 if same_size else 0.12):
            rows[-1].append(piece)
        else:
            rows.append([piece])
    return rows


def _with_scripts(rows: list[list[Piece]]) -> list[list[Piece]]:
    """Small pieces that touch a larger one just below or above are its super- or subscripts."""
    for place, row in enumerate(rows):
        for other in (place + 1, place - 1):
            hosts = rows[other] if 0 <= other < len(rows) else []
            if not row or not hosts or abs(row[0].baseline - hosts[0].baseline) > hosts[0].size:
                continue
            for piece in [piece for piece in row if any(_is_script(piece, h) for h in hosts)]:
                row.remove(piece)
                piece.text = superscript(piece.text) if other > place else piece.text
                hosts.append(piece)
    return [row for row in rows if row]


def _is_script(piece: Piece, host: Piece) -> bool:
    return (
        piece.size < 0.85 * host.size
        and abs(piece.baseline - host.baseline) < 0.6 * host.size
        and max(piece.left - host.right, host.left - piece.right) < 2 * host.size
    )


def _words(row: list[Piece], starts: Counter[int]) -> list[Word]:
    """`starts` counts the cells that begin at each place, where a label may almost touch one."""
    words: list[Word] = []
    last = None
    for piece in sorted(row, key=lambda piece: piece.left):
        if last and piece.text == last.text and piece.left - last.left < piece.size / 10:
            continue  # printed twice to look bold
        if last and _is_one_word(last, piece, starts):
            words[-1].text += piece.text
            words[-1].right = piece.right
        else:
            words.append(Word(piece.text, piece.left, piece.right, piece.space, piece.order))
        last = piece
    return words


def _is_one_word(last: Piece, piece: Piece, starts: Counter[int]) -> bool:
    gap = (piece.left - last.right) / piece.size
    if gap >= TOUCHING and starts[round(piece.left)] > 2 and piece.text[0].isalpha():
        return piece.space < piece.size / 2 and gap < _WORD_GAP  # fixed-width type has no kerning
    return -0.5 < gap < _WORD_GAP


def _measure_gaps(placed: list[tuple[float, float, Line]]) -> None:
    """Counts blank lines in the page's own line spacing, since padded rows stand far apart."""
    steps = [above[0] - below[0] for above, below in zip(placed, placed[1:])]
    full = sorted(step for step, below in zip(steps, placed[1:]) if step > 0.9 * below[1])
    usual = full[len(full) // 2] if full else 0
    for step, (_, size, line) in zip(steps, placed[1:]):
        spacing = min(max(usual, _LINE_HEIGHT * size * 0.9), 2.4 * size)
        line.blanks_before = max(0, int(step / spacing - 0.55))


def _rules(strokes: list[Stroke]) -> list[tuple[float, list[Span]]]:
    """Horizontal strokes by height, with those that touch joined."""
    levels: list[tuple[float, list[Span]]] = []
    for left, bottom, right, top in sorted(strokes, key=lambda stroke: -stroke[1]):
        if right - left > max(3, top - bottom):
            if not levels or levels[-1][0] - bottom > 2:
                levels.append((bottom, []))
            levels[-1][1].append((left, right))
    return [(height, _joined(spans)) for height, spans in levels]


def _joined(spans: list[Span]) -> list[Span]:
    joined: list[Span] = []
    for left, right in sorted(spans):
        if joined and left - joined[-1][1] < 2:
            joined[-1] = (joined[-1][0], max(right, joined[-1][1]))
        else:
            joined.append((left, right))
    return joined
