"""What each table of an output is called, and how its numbers are printed."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Callable

from comparisons.agreement.outcome import Outcome, Row
from comparisons.agreement.production_join import UNMATCHED
from comparisons.methods.declaration import Scale
from comparisons.plan.model import Output, Plan
from comparisons.report.numbers import Format, Printer, decimals_in
from comparisons.report.tables.fields import CellWriter, Field, fields_of, plain_fields
from comparisons.report.tables.parts import Keys, Part
from comparisons.report.values import NOT_ESTIMABLE

_TIME_KEY = re.compile("VIS|TPT|DAY|WEEK|TIME", re.IGNORECASE)


def estimate_format(plan: Plan, output: Output, table: str, printer: Printer) -> Format | None:
    """For a table whose estimates are not on the data's scale."""
    combined = [o for o in plan.with_sources([output]) if not o.sources] if output.sources else []
    tables = [o.declaration.table(table) for o in combined or [output]]
    scales = {declared.scale for declared in tables}
    formats = {
        Scale.PROPORTION: printer.share,
        Scale.OWN: printer.significant,
        Scale.RECORDED: printer.datum,
    }
    return formats.get(scales.pop()) if len(scales) == 1 else None


def confidence_level(output: Output) -> str:
    level = output.options.get("confidence")
    return f"{100 * level:g}% " if level else ""


class _Formats(dict[str, Format]):
    def __init__(self, find: Callable[[str], Format]) -> None:
        self.find = find

    def __missing__(self, statistic: str) -> Format:
        return self.setdefault(statistic, self.find(statistic))


class Style:
    def __init__(self, plan: Plan, outcome: Outcome, part: Part) -> None:
        output, self.part = outcome.output, part
        self.printer = printer = Printer(output.display)
        self.of_data = part.declared.users_columns
        self.title = part.declared.title or part.table.capitalize().replace("_", " ")
        if part.table == UNMATCHED:
            self.title = "In production only"
        self.is_computed = not output.declaration.is_listing
        self.words = {"estimate": part.declared.estimate, "level": confidence_level(output)}
        missing = (output.display["missing"] or "") if self.of_data else NOT_ESTIMABLE
        self.writer = CellWriter(missing, output.display["zero_percent"])
        self.scaled = estimate_format(plan, output, part.table, printer)
        # One measurement keeps its decimals over arms and visits.
        self.measure_of = part.pick(tuple(n for n in part.down if not _TIME_KEY.search(n)))
        self.extremes: dict[Keys, set[float]] = defaultdict(set)
        for table in outcome.python.tables:
            if (table.name, tuple(table.keys)) == (part.table, part.key_names) and not self.of_data:
                ends = [table.statistics[n] for n in ("min", "max") if n in table.statistics]
                for keys, *values in zip(table.key_rows(), *ends) if ends else ():
                    numbers = (value for value in values if isinstance(value, float))
                    self.extremes[self.measure_of(keys)].update(numbers)
        self.by_measure: dict[Keys, _Formats] = {}

    def fields(self, statistics: list[str], silent: tuple[str, ...] = ()) -> list[Field]:
        if self.of_data:
            return plain_fields(statistics)
        return fields_of(statistics, self.words, silent)

    def formats(self, row: Row) -> _Formats:
        measure = self.measure_of(row.key_values) if self.extremes else ()
        if measure not in self.by_measure:
            raw = self.printer.raw_decimals(self.extremes.get(measure, ()))
            self.by_measure[measure] = _Formats(lambda name: self._format(name, raw))
        return self.by_measure[measure]

    def _format(self, name: str, raw: int) -> Format:
        if not self.of_data:
            return self.printer.format_of(name, raw, self.scaled)
        if self.is_computed:  # An area may end after a few decimals by chance.
            cells = (cell for row in self.part.rows for cell in row.cells if cell.statistic == name)
            values = (cell.python for cell in cells if isinstance(cell.python, float))
            if any(decimals_in(value, self.printer.max_decimals) is None for value in values):
                return self.printer.significant
        return self.printer.datum
