"""A pdfminer device that records a page's words and straight lines in the order they are drawn.

pdfminer's own layout objects cost several times as much, and lose that order.
"""

from __future__ import annotations

import math
import unicodedata
from collections import Counter
from dataclasses import dataclass
from typing import Any

from pdfminer.pdfdevice import PDFDevice
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter
from pdfminer.utils import apply_matrix_pt, mult_matrix

Stroke = tuple[float, float, float, float]  # left, bottom, right, top

BAR = "|"  # a listing draws its walls with it
TOUCHING = 0.03  # of the type size
_INVISIBLE = 3  # the rendering mode of the text that OCR lays over a scan
_THIN = 2.5  # points; a rectangle thinner than this is a line


@dataclass
class Piece:
    """Glyphs drawn one after another with no space, measured along their own direction."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    space: float  # the width of a space in its font
    turns: int  # quarter turns from horizontal; -1 for slanted text, such as a watermark
    order: int


class Interpreter(PDFPageInterpreter):
    def do_Do(self, xobjid_arg: Any) -> None:  # noqa: N802
        super().do_Do(xobjid_arg)
        self.device.set_ctm(self.ctm)  # older pdfminer keeps the embedded form's matrix


class Recorder(PDFDevice):
    def __init__(self, resources: Any) -> None:
        super().__init__(resources)
        self.pieces: list[Piece] = []
        self.segments: list[tuple[tuple[float, float], tuple[float, float]]] = []
        self.pictures = 0
        self._open = False  # whether the last piece may still grow
        self._glyphs: dict[Any, dict[int, tuple[str, float]]] = {}

    def render_image(self, *_: Any) -> None:
        self.pictures += 1

    def paint_path(self, state: Any, stroke: bool, fill: bool, evenodd: bool, path: Any) -> None:
        shapes: list[list[tuple[float, float]]] = []
        for operator, *numbers in path:
            if operator == "m":
                shapes.append([])
            if shapes and operator == "h":
                shapes[-1].append(shapes[-1][0])
            elif shapes:
                shapes[-1].append(apply_matrix_pt(self.ctm, numbers[-2:]))  # type: ignore
        for points in shapes:
            xs, ys = zip(*points)
            if min(max(xs) - min(xs), max(ys) - min(ys)) < _THIN:
                self.segments.append(((min(xs), min(ys)), (max(xs), max(ys))))
            elif stroke:
                self.segments += zip(points, points[1:])

    def render_string(self, state: Any, sequence: Any, *_: Any) -> None:
        font = state.font
        a, b, c, d, e, f = mult_matrix(state.matrix, self.ctm)  # type: ignore
        scale = math.hypot(a, b)
        if font is None or not scale:
            return
        angle = math.atan2(b, a) / (math.pi / 2)
        turns = round(angle) % 4 if abs(angle - round(angle)) < 0.05 else -1
        x, y = state.linematrix
        raised = y + state.rise
        start, baseline = _turn((c * raised + e, d * raised + f), turns)
        size = abs(state.fontsize * (a * d - b * c) / scale)
        stretch = state.scaling / 100
        em = state.fontsize * stretch
        word_space = 0 if font.is_multibyte() else state.wordspace
        for part in sequence:
            if not isinstance(part, bytes):
                x -= part * em / 1000
                continue
            for code in font.decode(part):
                text, width = self._glyph(font, code)
                if text.isspace():
                    self._open = False
                elif state.render != _INVISIBLE:
                    left = start + x * scale
                    self._add(text, left, left + width * em * scale, baseline, size, turns, font)
                x += width * em + (state.charspace + (word_space if code == 32 else 0)) * stretch
        state.linematrix = (x, y)

    def _glyph(self, font: Any, code: int) -> tuple[str, float]:
        known = self._glyphs.setdefault(font, {})
        if code not in known:
            try:
                text = font.to_unichr(code)
            except PDFUnicodeNotDefined:
                text = "\ufffd"
            if "\ufb00" <= text <= "\ufb06":  # ligatures
                text = unicodedata.normalize("NFKC", text)
            known[code] = text.replace("−", "-"), font.char_width(code)
        return known[code]

    def _add(
        self, text: str, left: float, right: float, y: float, size: float, turns: int, font: Any
    ) -> None:
        last = self.pieces[-1] if self._open and text != BAR else None
        if last and abs(left - last.right) < TOUCHING * size and abs(y - last.baseline) < size / 20:
            last.text, last.right = last.text + text, right
        else:
            space = size * _space_width(font)
            self.pieces.append(Piece(text, left, right, y, size, space, turns, len(self.pieces)))
        self._open = text != BAR

    def upright(self) -> tuple[list[Piece], list[Stroke], str]:
        """The pieces and lines as seen when most text reads from left to right, and other text."""
        letters: Counter[int] = Counter()
        for piece in self.pieces:
            letters[piece.turns] += len(piece.text) * (piece.turns >= 0)
        turns = max(0, max(letters, key=letters.__getitem__, default=0))
        strokes = []
        for ends in self.segments:
            (x0, y0), (x1, y1) = (_turn(end, turns) for end in ends)
            if min(abs(x1 - x0), abs(y1 - y0)) < _THIN:
                strokes.append((min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)))
        others = " ".join(piece.text for piece in self.pieces if piece.turns != turns)
        return [p for p in self.pieces if p.turns == turns and p.size > 0], strokes, others


def _turn(point: tuple[float, float], turns: int) -> tuple[float, float]:
    x, y = point
    return ((x, y), (y, -x), (-x, -y), (-y, x))[turns]


def _space_width(font: Any) -> float:
    """In ems. A font that is embedded in part may lack the space, so all its widths are used."""
    if not hasattr(font, "space_width"):
        widths = {round(width * font.hscale, 2) for width in font.widths.values() if width}
        fixed = len(widths) == 1 and len(font.widths) > 12
        font.space_width = max(0.3, widths.pop()) if fixed else 0.3
    return float(font.space_width)
