"""Draws each figure that an output declares."""

from __future__ import annotations

from comparisons.agreement.outcome import Outcome
from comparisons.report.content import Content
from comparisons.report.entry import Entry
from comparisons.report.figures import distributions, estimates
from comparisons.report.figures.canvas import Canvas
from comparisons.report.figures.chart import Chart, Draw
from comparisons.report.figures.consort import consort
from comparisons.report.figures.records import Source
from comparisons.report.figures.shapes import CannotDraw, Figure, Panel
from comparisons.report.values import counted

MOST_PANELS = 250
# Marks that agree to this many digits are far less than a pixel apart.
_SAME_PLACE = 5

_CHARTS: dict[str, Draw] = {
    "lsmeans": estimates.lsmeans,
    "means": estimates.means,
    "forest": estimates.forest,
    "kaplan-meier": estimates.kaplan_meier,
    "box": distributions.boxes,
    "profiles": distributions.profiles,
    "residuals": distributions.residuals,
    "qq": distributions.normal_quantiles,
}


def figures_of(content: Content, entry: Entry) -> list[Figure]:
    """One that cannot be drawn says why, in its place. It never changes a verdict."""
    outcome, disclosure, figures = entry.outcome, content.disclosure, []
    for spec in outcome.output.figures:
        figure = Figure(disclosure.from_plan(spec["title"] or f"Figure ({spec['type']})"))
        try:
            if not disclosure.shows_figure(outcome.output, spec):
                raise CannotDraw("it shows single subjects.")
            if not entry.cells:
                raise CannotDraw("nothing was compared.")
            sides = {"Python": outcome.python, **({"R": outcome.r} if outcome.r else {})}
            # A program's table is not the one that the figure draws.
            is_twin = spec["type"] != "consort" and not outcome.output.programs
            figure.coincide = is_twin and (entry.digits or 0) >= _SAME_PLACE
            drawn = {"Python": outcome.python} if figure.coincide else sides
            table = spec["table"] or _table_of(outcome, spec["type"])
            is_ratio = (
                spec["type"] == "forest" and outcome.output.declaration.table(table).no_effect
            )
            spec = {**spec, "scale": spec["scale"] or ("log" if is_ratio else "linear")}
            source = Source(drawn, table, spec["keys"] or {})
            _draw(figure, Chart(content.run.plan, outcome.output, spec, source))
        except CannotDraw as reason:
            figure.note = f"Not drawn: {disclosure.from_plan(str(reason))}"
        figures.append(figure)
    return figures


def _table_of(outcome: Outcome, figure: str) -> str:
    """Where its options give a method ratios in place of differences, a forest plot has those."""
    method = outcome.output.declaration
    usual = method.figures[figure]
    effects = [t.name for t in outcome.python.tables if method.table(t.name).no_effect is not None]
    return effects[0] if figure == "forest" and effects and usual not in effects else usual


def _draw(figure: Figure, chart: Chart) -> None:
    if chart.spec["type"] == "consort":
        figure.drawings, figure.note = list(consort(chart)), chart.note
        return
    every = list(_CHARTS[chart.spec["type"]](chart))
    panels = [panel for panel in every if _values(panel)][:MOST_PANELS]
    if not panels:
        raise CannotDraw("nothing in it is estimable.")
    among = max(len(panels), min(2, len(chart.output.figures)))
    figure.drawings = [Canvas(panel, among).draw() for panel in panels]
    figure.series = chart.legend
    drawn = {side for drawing in figure.drawings for side in drawing.marks}
    figure.sides = ["Python", "R"] if figure.coincide else sorted(drawn)
    notes = [chart.note]
    if len(figure.sides) == 1:
        notes.append(
            f"Only {figure.sides[0]} gave these numbers, so not all may have been compared."
        )
    if chart.spec["scale"] == "log" and min(min(_values(panel)) for panel in panels) <= 0:
        notes.append("Values of zero or less have no place on a log scale.")
    if len(panels) < len(every):
        why = f"beyond the first {MOST_PANELS}" if len(panels) == MOST_PANELS else "with no values"
        notes.append(f"Not drawn: {counted(len(every) - len(panels), 'panel')} {why}.")
    figure.note = " ".join(filter(None, notes))


def _values(panel: Panel) -> list[float]:
    along = 0 if panel.y.categories else 1
    points = (point for trace in panel.traces for point in trace.points())
    return [value for point in points if (value := point[along]) is not None]
