"""The numbers of a printed cell, each as a production cell or with why it is unchecked."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Iterator, Sequence, cast

from comparisons.delivered.model import Table
from comparisons.labels.keys import ANY_TERM
from comparisons.labels.statistics import ESTIMATE, LIMITS
from comparisons.matching.checked import CheckedTable, Number
from comparisons.matching.match import Match
from comparisons.matching.printed import Entry
from comparisons.matching.results import OutputResults, Reading
from comparisons.production.cells import IN_TABLE, ProductionCell

_ON_THE_ESTIMATES_SCALE = (ESTIMATE, "se", *LIMITS)
_PERCENT = re.compile(r"(?<![\d ])\s*%|^%|percent(?!ile)", re.IGNORECASE)


def place_of(table: Table) -> str:
    is_numbered = table.number != table.file.stem
    return f"{table.file.name}{f', table {table.number}' if is_numbered else ''}"


def unchecked_numbers(entry: Entry, why: str) -> Iterator[Number]:
    row, column = entry.labels(entry.row), entry.labels(entry.column)
    for printed in [] if entry.optional else entry.numbers:
        if printed.number is not None or printed.unreadable:
            yield Number(printed.text, entry.cells, row, column, why=why)


def printed_as_percent(matches: Sequence[Match]) -> set[object]:
    """The tables of proportions that are printed times 100, as a label or a number over 1 shows."""
    found: set[object] = set()
    for entry, reading in [(match.entry, match.taken[1]) for match in matches if match.taken]:
        if reading.table.holds_proportions:
            labels = entry.labels((*entry.row[-1:], *entry.column[-1:]))
            for printed, name in zip(entry.numbers, reading.statistics):
                is_large = abs(float(printed.number or 0)) > (1 if name == ESTIMATE else 2)
                says_so = printed.percent or any(map(_PERCENT.search, labels))
                if name in _ON_THE_ESTIMATES_SCALE and (is_large or says_so):
                    found.add(reading.table)
    return found


def matched_numbers(
    checked: CheckedTable,
    entry: Entry,
    results: OutputResults,
    reading: Reading,
    percent: set[object],
) -> Iterator[Number]:
    table, keys = reading.table, reading.keys
    _note_inexact(checked, reading)
    first = entry.cells[0] if entry.cells else None
    place = f"{place_of(checked.table)}, "
    place += f"page {first.page}, line {entry.line}, column {first.column + 1}" if first else "text"
    row, column = entry.labels(entry.row), entry.labels(entry.column)
    values = {name: own[reading.rows[0]] for name, own in table.statistics.items()}
    count = reading.statistics[0]
    parts = table.shares.get(count, ())
    whole = sum(cast(float, values[part]) for part in parts)
    for printed, name in zip(entry.numbers, reading.statistics):
        number = Number(printed.text, entry.cells, row, column, table.output.id)
        if printed.number is None and (name not in values or values.get("n") == 0):
            continue  # A dot or NA that stands for nobody, or for what we do not compute.
        if name == "percent" and whole:
            where, scale = f"{place}, as a percentage of {' + '.join(parts)}", 100 / whole
            number.compared = ProductionCell(
                keys, count, printed.text, where, printed, scale=scale, role=IN_TABLE
            )
        elif name not in values:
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
