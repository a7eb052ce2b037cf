"""Turns delivered tables into production cells, and takes the verdicts back to their numbers."""

from __future__ import annotations

from collections import defaultdict
from typing import Mapping, Sequence

from comparisons.agreement.outcome import ABSENT, DIFFER, Outcome
from comparisons.common.results import Caution, keys_label
from comparisons.delivered.model import Table
from comparisons.matching import advice
from comparisons.matching.checked import CheckedTable, PassOver, apply_pass_over, entries_for
from comparisons.matching.completeness import RANK, Gap, gaps_in, main_results, out_of_order
from comparisons.matching.listing import ListingMatcher
from comparisons.matching.match import match_table
from comparisons.matching.numbers import (
    matched_numbers,
    place_of,
    printed_as_percent,
    unchecked_numbers,
)
from comparisons.matching.printed import entries_of
from comparisons.matching.results import OutputResults, Reading, Results
from comparisons.production.cells import NOT_IN_TABLE, Production, ProductionCell
from comparisons.production.precision import with_dropped_zeros
from pyimpl.errors import first_few


class Matching:
    """Every delivered table against the outputs that serve it."""

    def __init__(self, results: Mapping[str, OutputResults], pass_over: PassOver) -> None:
        self.results, self.pass_over = results, pass_over
        self.tables: list[CheckedTable] = []
        self.productions: dict[str, Production] = defaultdict(Production)
        self._doubtful: dict[Results, set[int]] = defaultdict(set)

    def add_file(self, tables: Sequence[tuple[Table, list[str]]]) -> None:
        """The tables of one file, each with its outputs. Together they must print every row."""
        self._doubtful.clear()
        readings: dict[str, list[Reading]] = defaultdict(list)
        first: dict[str, CheckedTable] = {}
        own_tables = [CheckedTable(table, names) for table, names in tables]
        for checked in own_tables:
            for reading in self._match(checked):
                readings[reading.table.output.id].append(reading)
                first.setdefault(reading.table.output.id, checked)
            apply_pass_over(checked.table, checked.numbers, self.pass_over)
            self._add_cells(checked)
        for name, checked in first.items():
            beside = [reading for other in checked.outputs for reading in readings[other]]
            for result in self.results[name].tables:
                self._add_gaps(checked, name, list(gaps_in(result, beside, self._doubtful[result])))
            self._add_order(checked, name, [reading.keys for reading in readings[name]])
        self._add_unprinted_outputs(own_tables, readings)
        self.tables += own_tables

    def _add_unprinted_outputs(
        self, tables: Sequence[CheckedTable], readings: Mapping[str, Sequence[Reading]]
    ) -> None:
        """Of the outputs of which nothing is printed, unless unknown labels may be why."""
        served = {name: checked for checked in tables for name in checked.outputs}
        for name, checked in served.items():
            is_printed = any(not own.is_only_size for own in readings.get(name, ()))
            is_doubtful = any(own.open_reasons for own in tables if name in own.outputs)
            # The plan may pass over all that the table prints.
            others = [reading for other in checked.outputs for reading in readings.get(other, ())]
            is_doubtful |= bool(checked.passed_over) and all(own.is_only_size for own in others)
            if name in self.results and not (is_printed or is_doubtful):
                if not self.results[name].output.declaration.is_listing:
                    self._add_gaps(checked, name, list(main_results(self.results[name])))

    def _match(self, checked: CheckedTable) -> list[Reading]:
        table, names = checked.table, checked.outputs
        failed = [name for name in names if name not in self.results]
        if failed or not names:
            why = (
                advice.NO_RESULTS.format(failed[0])
                if failed
                else advice.NO_OUTPUT.format(table.number)
            )
            entries = entries_of(table, lambda heading: None)
            checked.numbers += [n for entry in entries for n in unchecked_numbers(entry, why)]
            return []
        outputs = [self.results[name] for name in names]
        if len(outputs) == 1 and outputs[0].output.declaration.is_listing:
            self._match_listing(checked, outputs[0])
            return []
        matches = match_table(table, outputs)
        adviser = advice.Adviser(outputs, matches)
        as_percent = printed_as_percent(matches)
        for match in matches:
            if match.taken:
                checked.numbers += matched_numbers(checked, match.entry, *match.taken, as_percent)
            elif not match.entry.optional:
                numbers = list(unchecked_numbers(match.entry, adviser.why(match)))
                apply_pass_over(table, numbers, self.pass_over)
                checked.numbers += numbers
                for _, reading in match.readings if any(own.is_open for own in numbers) else ():
                    self._doubtful[reading.table].update(reading.rows)
        return [match.taken[1] for match in matches if match.taken]

    def _match_listing(self, checked: CheckedTable, results: OutputResults) -> None:
        records = next(table for table in results.tables if table.declared.users_columns)
        matcher = ListingMatcher(results, records)
        matcher.match(checked, place_of(checked.table))
        apply_pass_over(checked.table, checked.numbers, self.pass_over)
        if matcher.lines or not checked.open_reasons:
            self._add_gaps(checked, results.output.id, list(matcher.lacking()))
        self._add_order(checked, results.output.id, matcher.lines)

    def _add_cells(self, checked: CheckedTable) -> None:
        for name in checked.outputs:
            own = [(n, n.compared) for n in checked.numbers if n.compared and n.output == name]
            for (number, _), cell in zip(own, with_dropped_zeros([cell for _, cell in own])):
                number.compared = cell
                self.productions[name].append(cell)

    def _add_gaps(self, checked: CheckedTable, name: str, gaps: Sequence[Gap]) -> None:
        entries = [own for own in entries_for(checked.table, self.pass_over) if own["lacks"]]
        blanks = []
        for gap in gaps:
            known = {**gap.keys, "statistic": gap.statistic, "output": name}
            covering = (e for e in entries if all(known.get(k) in v for k, v in e["lacks"].items()))
            if entry := next(covering, None):
                checked.lacks_by_plan[entry["reason"]] += 1
            elif gap.is_blank:
                blanks.append(f"{gap.statistic} for {keys_label(gap.keys, gap.keys.values())}")
            else:
                place = place_of(checked.table)
                cell = ProductionCell(gap.keys, gap.statistic, "", place, role=NOT_IN_TABLE)
                checked.unprinted.append((name, cell))
                self.productions[name].append(cell)
        if blanks:
            message = (
                f"Table {checked.table.number} is blank where we have a value: "
                f"{first_few(blanks)}. If that is meant, add an entry with `lacks` to `pass_over`."
            )
            self.productions[name].cautions.append(Caution("blank-cell", message))

    def _add_order(self, checked: CheckedTable, name: str, lines: list[dict[str, str]]) -> None:
        for cell in out_of_order(self.results[name], lines, place_of(checked.table)):
            checked.unprinted.append((name, cell))
            self.productions[name].append(cell)

    def take_verdicts(self, outcomes: Sequence[Outcome]) -> None:
        """Once the outputs have been judged with `productions`."""
        judged = {
            (outcome.output.id, cell.place, cell.statistic, frozenset(row.keys.items())): cell
            for outcome in outcomes
            if outcome.output.id in self.productions
            for row in outcome.production_rows
            for cell in row.cells
        }
        for checked in self.tables:
            for number in checked.numbers:
                if number.compared and (
                    cell := judged.get(_identity(number.output, number.compared))
                ):
                    number.status = cell.verdict
                    number.ours = None if cell.python is ABSENT else cell.python  # type: ignore
                elif number.compared:
                    number.why = f"Output {number.output} could not be compared."
            for name, own in checked.unprinted:
                if (cell := judged.get(_identity(name, own))) and cell.verdict == DIFFER:
                    checked.differences.append(_difference(own, cell.python))


def _identity(
    output: str, cell: ProductionCell
) -> tuple[str, str, str, frozenset[tuple[str, str]]]:
    return output, cell.place, cell.statistic, frozenset(cell.keys.items())


def _difference(cell: ProductionCell, ours: object) -> str:
    row = keys_label(cell.keys, cell.keys.values())
    if cell.statistic == RANK and cell.printed:
        return (
            f"{row} is printed in place {cell.printed}, and the plan's order puts it in {ours:g}."
        )
    return f"The table lacks {cell.statistic} for {row}."
