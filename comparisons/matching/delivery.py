"""Turns delivered tables into production cells, and takes the verdicts back to their numbers."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace
from typing import Iterator, Mapping, Sequence

from comparisons.agreement.outcome import ABSENT, DIFFER, Outcome
from comparisons.common.results import Caution, keys_label
from comparisons.delivered.model import Table
from comparisons.labels.keys import ANY_TERM
from comparisons.labels.statistics import ESTIMATE, LIMITS
from comparisons.matching import advice
from comparisons.matching.checked import (
    CheckedTable,
    Number,
    PassOver,
    apply_pass_over,
    entries_for,
)
from comparisons.matching.completeness import RANK, Gap, gaps_in, out_of_order
from comparisons.matching.listing import ListingMatcher
from comparisons.matching.match import Match, match_table
from comparisons.matching.printed import Entry, entries_of
from comparisons.matching.results import OutputResults, Reading, Results
from comparisons.production.cells import IN_TABLE, NOT_IN_TABLE, Production, ProductionCell
from comparisons.production.precision import with_dropped_zeros
from pyimpl.errors import first_few

_ON_THE_ESTIMATES_SCALE = (ESTIMATE, "se", *LIMITS)
_PERCENT = re.compile(r"(?<![\d ])\s*%|^%|percent(?!ile)", re.IGNORECASE)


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
        readings: dict[str, list[tuple[CheckedTable, Reading]]] = defaultdict(list)
        for table, names in tables:
            checked = CheckedTable(table, names)
            for reading in self._match(checked):
                readings[reading.table.output.id].append((checked, reading))
            apply_pass_over(table, checked.numbers, self.pass_over)
            self._add_cells(checked)
            self.tables.append(checked)
        for name, found in readings.items():
            checked, own = found[0][0], [reading for _, reading in found]
            beside = [
                reading for other in checked.outputs for _, reading in readings.get(other, ())
            ]
            for result in self.results[name].tables:
                self._add_gaps(checked, name, list(gaps_in(result, beside, self._doubtful[result])))
            self._add_order(checked, name, [reading.keys for reading in own])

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
            checked.numbers += [n for entry in entries for n in _unchecked(entry, why)]
            return []
        outputs = [self.results[name] for name in names]
        if len(outputs) == 1 and outputs[0].output.declaration.is_listing:
            self._match_listing(checked, outputs[0])
            return []
        matches = match_table(table, outputs)
        adviser = advice.Adviser(outputs, matches)
        as_percent = _printed_as_percent(matches)
        for match in matches:
            if match.taken:
                checked.numbers += _numbers(checked, match.entry, *match.taken, as_percent)
            elif not match.entry.optional:
                numbers = list(_unchecked(match.entry, adviser.why(match)))
                apply_pass_over(table, numbers, self.pass_over)
                checked.numbers += numbers
                for _, reading in match.readings if any(own.is_open for own in numbers) else ():
                    self._doubtful[reading.table].update(reading.rows)
        return [match.taken[1] for match in matches if match.taken]

    def _match_listing(self, checked: CheckedTable, results: OutputResults) -> None:
        records = next(table for table in results.tables if table.declared.users_columns)
        matcher = ListingMatcher(results, records)
        matcher.match(checked, _place(checked.table))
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
                place = _place(checked.table)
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
        for cell in out_of_order(self.results[name], lines, _place(checked.table)):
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


def _place(table: Table) -> str:
    is_numbered = table.number != table.file.stem
    return f"{table.file.name}{f', table {table.number}' if is_numbered else ''}"


def _unchecked(entry: Entry, why: str) -> Iterator[Number]:
    row, column = entry.labels(entry.row), entry.labels(entry.column)
    for printed in [] if entry.optional else entry.numbers:
        if printed.number is not None or printed.unreadable:
            yield Number(printed.text, entry.cells, row, column, why=why)


def _printed_as_percent(matches: Sequence[Match]) -> set[object]:
    """The tables of proportions that are printed times 100, as a label or a number over 1 shows."""
    found: set[object] = set()
    for entry, reading in [(match.entry, match.taken[1]) for match in matches if match.taken]:
        if reading.table.holds_proportions:
            labels = entry.labels((*entry.row[-1:], *entry.column[-1:]))
            for printed, name in zip(entry.numbers, reading.statistics):
                is_large = abs(printed.number or 0) > (1 if name == ESTIMATE else 2)
                says_so = printed.percent or any(map(_PERCENT.search, labels))
                if name in _ON_THE_ESTIMATES_SCALE and (is_large or says_so):
                    found.add(reading.table)
    return found


def _numbers(
    checked: CheckedTable,
    entry: Entry,
    results: OutputResults,
    reading: Reading,
    percent: set[object],
) -> Iterator[Number]:
    table, keys = reading.table, reading.keys
    _note_inexact(checked, reading)
    first = entry.cells[0] if entry.cells else None
    place = f"{_place(checked.table)}, "
    place += f"page {first.page}, line {entry.line}, column {first.column + 1}" if first else "text"
    row, column = entry.labels(entry.row), entry.labels(entry.column)
    values = {name: own[reading.rows[0]] for name, own in table.statistics.items()}
    for printed, name in zip(entry.numbers, reading.statistics):
        number = Number(printed.text, entry.cells, row, column, table.output.id)
        if printed.number is None and (name not in values or values.get("n") == 0):
            continue  # A dot or NA that stands for nobody, or for what we do not compute.
        if name not in values:
            number.why = f"Output {table.output.id} does not compute `{name}` in `{table.name}`."
        elif results.other_confidence(reading, name):
            number.why = f"The limits are not at the `confidence` of output {table.output.id}."
        elif name == "percent" and printed.number == 0 and values.get("denominator") == 0:
            none = replace(printed, number=None)  # Tables print 0 (0%) for 0 of 0.
            number.compared = ProductionCell(keys, name, printed.text, place, none, role=IN_TABLE)
        else:
            scale = 100.0 if table in percent and name in _ON_THE_ESTIMATES_SCALE else 1.0
            number.compared = ProductionCell(
                keys, name, printed.text, place, printed, scale=scale, role=IN_TABLE
            )
        yield number


def _note_inexact(checked: CheckedTable, reading: Reading) -> None:
    keys = reading.keys
    for text, key in reading.meaning.inexact:
        if key in keys:
            checked.taken_for(text, f"{key}={keys[key]}")
        elif not key:
            checked.taken_for(
                text, "the line for any term" if reading.meaning.every_term else "a note"
            )
    for text in reading.meaning.unknown:
        checked.taken_for(text, "a heading that names nothing of ours")
    for key, value in reading.assumed.items():
        if key not in reading.table.constant_keys and value != ANY_TERM:
            checked.taken_for("(no label)", f"{key}={value}")
