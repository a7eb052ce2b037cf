"""Compares Python's tables with production's cells, from files and from delivered tables."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Iterator, Sequence

from comparisons.agreement.join import DuplicateKeys, index_cells
from comparisons.agreement.outcome import ABSENT, AGREE, DIFFER, Cell, Outcome, Row
from comparisons.agreement.production_rows import Finder, RowId, SideRow
from comparisons.agreement.tolerance import COUNTS, ROW_CONTEXT, Tolerances, on_either_side
from comparisons.common.results import Caution, Value
from comparisons.labels.keys import summary_keys
from comparisons.labels.names import PlanLabels
from comparisons.methods import statistic
from comparisons.methods.declaration import POPULATION, Kind, Scale
from comparisons.plan.production_options import production_files
from comparisons.production.cells import (
    BLANK,
    IN_FILE,
    IN_HEADING,
    IN_TABLE,
    NOT_IN_TABLE,
    Production,
    ProductionCell,
)
from pyimpl.errors import first_few

UNMATCHED = "production"


def compare_production(
    outcome: Outcome, cells: Sequence[ProductionCell], tolerances: Tolerances, labels: PlanLabels
) -> None:
    """Gives the outcome its `production_rows`: each cell beside Python's, and what is lacking."""
    index_cells(outcome.python.tables, "Python")  # Refuses a cell that is given twice.
    comparison = _Comparison(outcome, cells, tolerances, labels)
    for cell in cells:
        comparison.add(cell)
    comparison.add_lacking()
    outcome.production_rows = list(comparison.rows.values())
    for row in outcome.production_rows:  # Of two cells for one result, reports show the last.
        if len({cell.statistic for cell in row.cells}) < len(row.cells):
            row.cells.sort(key=lambda cell: cell.verdict != AGREE)
    outcome.cautions += cells.cautions if isinstance(cells, Production) else []
    outcome.cautions += comparison.cautions()
    if respelled := comparison.finder.respelled:
        outcome.notes.append(f"Production's keys were read as ours: {first_few(respelled)}.")


def is_nothing(values: dict[str, Value], name: str) -> bool:
    """Whether a table may leave the cell out: it is not estimable, or counts nobody."""
    return values[name] is None or values.get("n") == 0 or (name, values[name]) == ("missing", 0)


class _Comparison:
    def __init__(
        self,
        outcome: Outcome,
        cells: Sequence[ProductionCell],
        tolerances: Tolerances,
        labels: PlanLabels,
    ) -> None:
        self.output = outcome.output
        # The plan's own tolerances, and Monte Carlo error, are for the engines alone.
        self.tolerances = replace(tolerances, overrides=(), monte_carlo=None)
        in_files = [cell for cell in cells if cell.role in (IN_FILE, IN_HEADING, BLANK)]
        self.finder = Finder(outcome.python.tables, in_files, self.output.definition, labels)
        self.rows: dict[tuple[str, RowId], Row] = {}
        self.in_files: dict[tuple[RowId, str], ProductionCell] = {}
        self.blank: dict[tuple[RowId, str], ProductionCell] = {}
        self.unchecked_sizes: list[str] = []

    def add(self, printed: ProductionCell) -> None:
        identity, name = self.finder.find(printed)
        if identity is None:
            return self._add_unmatched(printed)
        own = self.finder.rows[identity]
        if printed.role == BLANK:
            self.blank[identity, name] = printed
        elif printed.role == NOT_IN_TABLE:
            if not is_nothing(own.values, name):
                self._add_absent(identity, name, printed.place)
        else:
            row = self._row(identity, name)
            if printed.role == IN_FILE:
                if self.in_files.setdefault((identity, name), printed) is not printed:
                    raise DuplicateKeys(
                        f"{printed.place}: `{name}` is given twice for {row.label}."
                    )
            row.cells.append(self._judged(printed, own, name))

    def _row(self, identity: RowId, name: str) -> Row:
        own = self.finder.rows[identity]
        table = own.tables[name]
        return self.rows.setdefault(
            (table, identity), Row(table, own.key_names, own.key_values, [])
        )

    def _add_absent(self, identity: RowId, name: str, place: str = "") -> None:
        value = self.finder.rows[identity].values[name]
        self._row(identity, name).cells.append(
            Cell(name, value, ABSENT, verdict=DIFFER, place=place)
        )

    def _add_unmatched(self, printed: ProductionCell) -> None:
        if printed.role == IN_HEADING and not self.output.definition["population"]:
            self.unchecked_sizes.append(printed.place)
        elif printed.role in (IN_FILE, IN_HEADING, IN_TABLE):
            names, values = tuple(printed.keys), tuple(printed.keys.values())
            row = Row(UNMATCHED, names, values, [])
            self.rows.setdefault((UNMATCHED, (names, values)), row).cells.append(
                Cell(
                    printed.statistic, ABSENT, printed.printed, verdict=DIFFER, place=printed.place
                )
            )

    def _judged(self, printed: ProductionCell, own: SideRow, name: str) -> Cell:
        value: Any = own.values[name]
        is_number, table = isinstance(value, float), own.tables[name]
        if printed.parsed and printed.parsed.percent and printed.scale == 1:
            if self.output.declaration.table(table).scale is Scale.PROPORTION:
                printed = replace(printed, scale=100.0)
        rounding = self.output.display["rounding"]
        agrees, difference, tolerance = printed.check(value, rounding, 0.0)
        is_exact = name in COUNTS and self.tolerances.named_statistics
        if is_number and not is_exact and not (agrees and printed.rounded):
            sizes = {n: abs(v) for n in ROW_CONTEXT if isinstance(v := own.values.get(n), float)}
            slack, _ = self.tolerances.allow(table, name, {**sizes, name: abs(value)}, 0.0)
            agrees, difference, tolerance = replace(printed, slack=slack).check(
                value, rounding, 0.0
            )
        if agrees and is_number and _crosses(printed, value, self.output.definition["alpha"]):
            agrees = False
        return Cell(
            name,
            value,
            printed.printed,
            difference if is_number and abs(difference) < float("inf") else None,
            tolerance,
            abs(value) if is_number else 0.0,
            AGREE if agrees else DIFFER,
            printed.place,
        )

    def add_lacking(self) -> None:
        """What a file lacks of the statistics that it gives: whole rows, and single cells."""
        given: dict[tuple[str, str], ProductionCell] = {}
        present, sums = set(), {frozenset[str]()}
        for (identity, name), cell in self.in_files.items():
            own = self.finder.rows[identity]
            present.add((own.tables[name], identity))
            sums.add(summary_keys(own.keys))
            if not cell.partial:
                given.setdefault((own.tables[name], name), cell)
        for identity, own in self.finder.rows.items() if given else ():
            for name, table in own.tables.items():
                is_owed = (table, name) in given and own.values[name] is not None
                if not is_owed or (identity, name) in self.in_files:
                    continue
                if (table, identity) in present:
                    self.blank.setdefault((identity, name), replace(given[table, name], place=""))
                elif summary_keys(own.keys) in sums and not self._is_spare_total(table, own):
                    self._add_absent(identity, name)
                    self.blank.pop((identity, name), None)
        for (identity, name), cell in self._blanks():
            if cell.partial is False:
                self._add_absent(identity, name, cell.place)

    def _is_spare_total(self, table: str, own: SideRow) -> bool:
        is_total = table == POPULATION.name and own.keys.get("arm") == "Total"
        return is_total and not self.output.options.get("total")

    def _blanks(self) -> Iterator[tuple[tuple[RowId, str], ProductionCell]]:
        for (identity, name), cell in self.blank.items():
            is_given = (identity, name) in self.in_files
            if not (is_given or is_nothing(self.finder.rows[identity].values, name)):
                yield (identity, name), cell

    def cautions(self) -> Iterator[Caution]:
        blanks = [
            f"{name} for {self.finder.rows[identity].label or 'the output'}"
            for (identity, name), cell in self._blanks()
            if cell.partial is None
        ]
        if blanks:
            files = dict.fromkeys(own["path"] for own in production_files(self.output.production))
            yield Caution(
                "blank-cell",
                f"{', '.join(files)} has no value where we have one: {first_few(blanks)}. Give "
                "`production` either `partial: true` to allow that, or `partial: false` to fail.",
            )
        if self.unchecked_sizes:
            yield Caution(
                "production-unread",
                f"An N was not checked, as the output has no `population`: "
                f"{first_few(self.unchecked_sizes)}.",
            )


def _crosses(printed: ProductionCell, value: float, alpha: float) -> bool:
    """Whether rounding changes the conclusion. 0.050 shows that it is too near 0.05 to tell."""
    own = printed.parsed
    if statistic(printed.statistic).kind is not Kind.P_VALUE or not own or own.number is None:
        return False
    shows_nearness = float(own.number) == alpha and own.text.rstrip("*").endswith("0")
    is_exact = not (own.bound or shows_nearness)
    return is_exact and on_either_side(printed.statistic, value, float(own.number), alpha)
