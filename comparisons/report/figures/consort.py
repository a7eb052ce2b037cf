"""The CONSORT diagram: a column of boxes for each arm, with those who left beside the arrows."""

from __future__ import annotations

import textwrap
from typing import Iterator

from comparisons.common.errors import suggestion
from comparisons.report.figures.chart import Chart
from comparisons.report.figures.records import SIDE, Record, grouped
from comparisons.report.figures.shapes import CannotDraw, Drawing, Text
from comparisons.report.values import brief, keys_phrase

_WIDTH, _BOX, _LINE, _PADDING, _ARROW = 248, 184, 15, 8, 18
_SPINE, _ASIDE = 40, 62


def consort(chart: Chart) -> Iterator[Drawing]:
    criteria = [criterion["label"] for criterion in chart.output.options["criteria"]]
    chart.source.column("criterion")
    flow = chart.spec["flow"]
    for label in [label for label in flow if label not in criteria]:
        raise CannotDraw(f"`flow` names no criterion `{label}`. {suggestion(label, criteria)}")
    # The criteria beside the arrow into each box. Those after the last box hang beneath it.
    asides: dict[str | None, list[str]] = {}
    for place, label in enumerate(criteria):
        if label not in flow:
            asides.setdefault(next((c for c in criteria[place:] if c in flow), None), []).append(
                label
            )
    names = [name for name in chart.source.keys if name != "criterion"]
    chart.note = "Each count is Python's. Where R's differs, it follows in red."
    for values, records in grouped(chart.source.records, names).items():
        column = _Column(keys_phrase(names, values), records)
        for place, label in enumerate(flow):
            if place or label in asides:
                column.arrow(asides.get(label, []))
            column.box(8, _BOX, [label], "stage")
        if None in asides:
            column.arrow(asides[None], head=False)
        column.drawing.height = column.y + 4
        yield column.drawing


class _Column:
    def __init__(self, title: str, records: list[Record]) -> None:
        self.counts: dict[str, dict[str, str]] = {}
        for record in records:
            self.counts.setdefault(record["criterion"], {})[record[SIDE]] = brief(record.get("n"))
        self.sides = {record[SIDE] for record in records}
        self.drawing = Drawing(title, _WIDTH, 0)
        self.y = 4
        for line in textwrap.wrap(title, 28):
            self.drawing.texts.append(Text(8 + _BOX // 2, self.y + 11, line, "title"))
            self.y += _LINE + 3

    def box(self, left: int, width: int, labels: list[str], style: str) -> None:
        top, right = self.y, left + width - _PADDING
        self.y += _PADDING // 2
        for label in labels:
            counts = self.counts.get(label, {})
            python, r = counts.get("Python", "0"), counts.get("R", "0")
            self.drawing.texts.append(Text(right, self.y + 12, python, "count"))
            for line in textwrap.wrap(label, 21) or [""]:
                self.drawing.texts.append(Text(left + _PADDING, self.y + 12, line, "start"))
                self.y += _LINE
            if "R" in self.sides and r != python:
                self.drawing.texts.append(Text(right, self.y + 12, f"R: {r}", "count differs"))
                self.y += _LINE
        self.y += _PADDING // 2 + 1
        self.drawing.paths.append((style, f"M{left} {top}h{width}V{self.y}H{left}z"))

    def arrow(self, aside: list[str], head: bool = True) -> None:
        top, end = self.y, self.y + _ARROW
        path = ""
        if aside:
            self.y += _ARROW // 2
            self.box(_ASIDE, _WIDTH - _ASIDE - 4, aside, "aside")
            middle = (top + _ARROW // 2 + self.y) // 2
            path, end = f"M{_SPINE} {middle}H{_ASIDE}", self.y + _ARROW if head else middle
        path += f"M{_SPINE} {top}V{end}" + "m-4-6l4 6 4-6" * head
        self.y = max(self.y, end)
        self.drawing.paths.append(("axes", path))
