"""What all charts share: their rows, series, panels and axes."""

from __future__ import annotations

from typing import Any, Callable, Iterator, Sequence

from comparisons.common.results import key_text
from comparisons.plan.model import Output, Plan
from comparisons.report.figures.records import SIDE, Record, Source, grouped, levels_of, number
from comparisons.report.figures.shapes import Axis, Panel, Trace
from comparisons.report.values import keys_phrase, worth_reading

COLOURS = 8
Position = Callable[[Record], Any]


class Chart:
    def __init__(self, plan: Plan, output: Output, spec: dict[str, Any], source: Source) -> None:
        self.plan, self.output, self.spec, self.source = plan, output, spec, source
        self.treatment = self.output.definition["treatment"] or {}
        self.table = output.declaration.table(source.table)
        self.is_listing = output.declaration.is_listing and self.table.headline
        self.series_name: str | None = None
        self.series: list[str] = [""]
        self.note = ""

    def option(self, key: str, *defaults: str) -> str | None:
        """The column that the figure names, or else the first default that the table has."""
        if self.spec.get(key):
            return self.source.column(self.spec[key])
        return next((self.source.column(n) for n in defaults if n and self.source.has(n)), None)

    def levels(self, name: str | None, records: Sequence[Record] = ()) -> list[str]:
        is_arm = name in ("arm", self.treatment.get("variable"))
        arms = self.treatment.get("levels", ()) if is_arm else ()
        records = records or self.source.records
        # In a listing the first subject may have missed a visit, so VISITNUM orders VISIT.
        ordering = [
            key for key in self.source.keys if name and key != name and key.startswith(name)
        ]
        if ordering and self.is_listing:
            firsts = [rows[0] for rows in grouped(records, ordering[:1]).values()]
            records = [*sorted(firsts, key=lambda row: number(row, ordering[0]) or 0.0), *records]
        return levels_of(records, name, arms)

    def use_series(self, *defaults: str) -> None:
        self.series_name = self.option("series", *defaults)
        self.series = self.levels(self.series_name)

    @property
    def legend(self) -> list[str]:
        if not self.series_name or len(self.series) > COLOURS:
            return []
        return [keys_phrase([self.series_name], [level]) for level in self.series]

    def panels(self, *used: str | None) -> Iterator[tuple[str, list[Record]]]:
        names = [self.source.column(name) for name in self.spec["panels"]]
        taken = [name for name in (*used, self.series_name) if name]
        if self.is_listing:
            names = names or [name for name in self.output.definition["by"] if name not in taken]
        else:
            names += self.source.other_keys([*taken, *names])
        groups = grouped(self.source.records, names)
        order = [{level: i for i, level in enumerate(self.levels(name))} for name in names]
        read = worth_reading(names, groups)
        for values in sorted(groups, key=lambda keys: [o[k] for o, k in zip(order, keys)]):
            yield keys_phrase([names[i] for i in read], [values[i] for i in read]), groups[values]

    def traces(self, records: list[Record]) -> Iterator[tuple[Trace, float, list[Record]]]:
        """An empty trace for each side and series, with its offset from the middle, and rows."""
        places = {level: place for place, level in enumerate(self.series)}
        names = [SIDE, *filter(None, [self.series_name])]
        for (side, *level), rows in grouped(records, names).items():
            place = places[level[0]] if level else 0
            colour: int | str = place if len(places) <= COLOURS else "many"
            yield Trace(side, colour), place - (len(places) - 1) / 2, rows

    def axis(self, which: str, label: str | None, **more: Any) -> Axis:
        """`scale` applies to the axis of the values, which is y but in a forest plot."""
        is_of_values = which == ("x" if self.spec["type"] == "forest" else "y")
        log = is_of_values and self.spec["scale"] == "log"
        return Axis(self.spec[f"{which}_label"] or label or "", log=log, **more)

    def along(self, name: str | None, rows: list[Record], spaced: bool) -> tuple[Axis, Position]:
        """The x axis, and where a row stands on it. Numbers are `spaced` by their value."""
        column = name or ""
        if spaced and name and any(number(row, name) is not None for row in rows):
            if all(number(row, name) is not None or not row.get(name) for row in rows):
                return self.axis("x", name), lambda row: number(row, column)
        levels = self.levels(name, rows)
        places = {level: float(place) for place, level in enumerate(levels)}
        axis = self.axis("x", None if name == "visit" else name, categories=levels)
        return axis, lambda row: places[key_text(row.get(name)) if name else ""]


Draw = Callable[[Chart], Iterator[Panel]]
