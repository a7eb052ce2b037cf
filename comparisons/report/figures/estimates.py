"""Figures of estimates with whiskers: LS means, means, forest plots and Kaplan-Meier curves."""

from __future__ import annotations

from typing import Iterator

from comparisons.report.figures.chart import Chart
from comparisons.report.figures.records import SIDE, Record, grouped, number
from comparisons.report.figures.shapes import Panel, Point, Trace
from comparisons.report.numbers import Printer
from comparisons.report.tables.style import confidence_level, estimate_format
from comparisons.report.values import NOT_ESTIMABLE, keys_phrase, worth_reading

_WHISKERS_NEED: dict[str, tuple[str, ...]] = {
    "none": (),
    "limits": ("lower", "upper"),
    "sd": ("sd",),
    "se": ("se",),
}


def lsmeans(chart: Chart) -> Iterator[Panel]:
    if "visit" not in (chart.spec["keys"] or {}):
        chart.source.records = [r for r in chart.source.records if r.get("visit") != "Average"]
    x = chart.option("x", "visit", *chart.output.definition["by"][-1:])
    name = chart.table.estimate
    return _with_whiskers(chart, x, "estimate", name, chart.spec["whiskers"] or "limits")


def means(chart: Chart) -> Iterator[Panel]:
    y = chart.source.column(chart.spec["y"] or "mean")
    return _with_whiskers(chart, chart.option("x"), y, y.title(), chart.spec["whiskers"] or "none")


def _with_whiskers(chart: Chart, x: str | None, y: str, name: str, kind: str) -> Iterator[Panel]:
    chart.use_series("arm", "contrast")
    for needed in _WHISKERS_NEED[kind]:
        chart.source.column(needed)
    said = {"none": "", "limits": f" ({confidence_level(chart.output)}CI)"}
    label = name + said.get(kind, f" ± {kind.upper()}")
    bars, count = chart.spec["style"] == "bar", len(chart.series)
    zero = 0.0 if y == "estimate" and chart.spec["scale"] == "linear" else None
    for title, records in chart.panels(x):
        axis, position = chart.along(x, records, spaced=not bars)
        places = [place for place in map(position, records) if place is not None]
        step = 0.8 / count if bars else 0.3 / count
        if not axis.categories:
            step = 0.0 if kind == "none" else (max(places) - min(places)) / 100
        traces = []
        for trace, offset, rows in chart.traces(records):
            placed = [(position(row), row) for row in rows if position(row) is not None]
            centres: list[Point] = []
            for place, row in sorted(placed, key=lambda pair: pair[0]):
                centres.append((place + offset * step, number(row, y)))
                _whiskers(trace, centres[-1], _ends(row, y, kind))
                if bars:
                    trace.boxes.append(box(place + offset * step, 0.45 * step, 0.0, centres[-1][1]))
            trace.dots += centres
            trace.curves += [] if bars else [centres]
            traces.append(trace)
        zero_if_near = zero if bars or _straddles_zero(traces) else None
        yield Panel(title, axis, chart.axis("y", label, reference=zero_if_near), traces)


def _straddles_zero(traces: list[Trace]) -> bool:
    values = [y for trace in traces for _, y in trace.points() if y is not None]
    return bool(values) and min(values) <= 0 <= max(values)


def _ends(row: Record, y: str, kind: str) -> list[float | None]:
    if kind == "limits":
        return [number(row, "lower"), number(row, "upper")]
    centre, spread = number(row, y), number(row, kind)
    return [] if centre is None or spread is None else [centre - spread, centre + spread]


def _whiskers(trace: Trace, centre: Point, ends: list[float | None]) -> None:
    """Each is its own line, so that one which a log scale cannot show leaves the other."""
    trace.rules += [(centre, (centre[0], end)) for end in ends]
    trace.caps += [(centre[0], end) for end in ends]


def box(x: float, half: float, low: float | None, high: float | None) -> list[Point]:
    return [(x - half, low), (x - half, high), (x + half, high), (x + half, low)]


def forest(chart: Chart) -> Iterator[Panel]:
    source = chart.source
    source.column("estimate")
    chart.use_series("contrast", "arm")
    printer = Printer(chart.output.display)
    scaled = estimate_format(chart.plan, chart.output, source.table, printer)
    write = printer.format_of("estimate", printer.raw_decimals(()), scaled)
    factor = 100 if scaled == printer.share else 1
    panels = [source.column(name) for name in chart.spec["panels"]]
    names = [name for name in source.keys if name not in panels]
    names = [names[place] for place in worth_reading(names, grouped(source.records, names))]
    label = f"{chart.table.estimate}{', %' * (factor > 1)}"
    label += f" ({confidence_level(chart.output)}CI)"
    for values, records in grouped(source.records, panels).items():
        lines = grouped(records, names)
        places = {id(row): float(i) for i, rows in enumerate(lines.values()) for row in rows}
        traces = []
        for trace, _, rows in chart.traces(records):
            for row in rows:
                centre, *ends = [(v and v * factor, places[id(row)]) for v in _interval(row)]
                trace.dots.append(centre)
                trace.rules += [(centre, end) for end in ends]
                trace.ticks += ends
            traces.append(trace)
        remarks = [
            "{} ({}, {})".format(
                *(NOT_ESTIMABLE if v is None else write(v) for v in _interval(row))
            )
            * (row[SIDE] == "Python")
            for row, *_ in lines.values()
        ]
        x = chart.axis("x", label, reference=chart.table.no_effect)
        y = chart.axis("y", None, categories=[keys_phrase(names, keys) for keys in lines])
        yield Panel(keys_phrase(panels, values), x, y, traces, remarks)
    chart.series_name = None  # Each line has its name beside it, so no legend is needed.


def _interval(row: Record) -> list[float | None]:
    return [number(row, name) for name in ("estimate", "lower", "upper")]


def kaplan_meier(chart: Chart) -> Iterator[Panel]:
    chart.use_series("arm")
    chart.note = "Ticks mark censored subjects."
    for title, records in chart.panels("time", "arm"):
        traces = []
        for trace, _, rows in chart.traces(records):
            steps: list[Point] = [(0.0, 1.0)]
            for row in sorted(rows, key=lambda row: number(row, "time") or 0.0):
                time = number(row, "time")
                steps += [(time, steps[-1][1]), (time, number(row, "estimate"))]
                trace.ticks += steps[-1:] if row.get("censored") else []
            trace.curves.append(steps)
            traces.append(trace)
        x = chart.axis("x", chart.output.options["time"])
        y = chart.axis("y", "Probability of no event", reference=0.0)
        yield Panel(title, x, y, traces)
