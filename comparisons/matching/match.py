"""Matches each number of a delivered table with a result of the outputs that serve it."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import Iterator, Sequence

from comparisons.delivered.model import Table
from comparisons.labels.statistics import read_statistics
from comparisons.matching.meaning import UNKNOWN, Meaning
from comparisons.matching.printed import Entry, Path, Source, entries_of
from comparisons.matching.results import SIZES, OutputResults, Reading
from comparisons.matching.titles import Titles
from comparisons.matching.vocabulary import ARM, CONTRAST, TIME_WORDS

Found = tuple[OutputResults, Reading]


@dataclass
class Match:
    """A printed cell, its cheapest readings, and the one that is taken, if there is only one."""

    entry: Entry
    readings: list[Found]
    taken: Found | None = None
    # Another cell whose labels fit the same result as well or better.
    rival: Entry | None = None


def match_table(table: Table, outputs: Sequence[OutputResults]) -> list[Match]:
    """One for each printed cell that holds numbers, in reading order."""
    titles = Titles(table.titles, table.footnotes)
    entries = entries_of(table, lambda heading: _heads_labels(heading, outputs))
    matches = [_match(entry, outputs, titles) for entry in entries]
    _settle_by_line(matches)
    _settle_rivals(matches)
    return matches


def _heads_labels(heading: str, outputs: Sequence[OutputResults]) -> bool | None:
    """True of a heading such as `Week` or `Site`, and false of `N` or `Placebo`."""
    meanings = [meaning for output in outputs for meaning in output.phrases.of_label(heading)[:1]]
    if heading.casefold() in TIME_WORDS:
        return True
    if read_statistics(heading) or any(ARM in dict(meaning.keys) for meaning in meanings):
        return False
    by = {key for output in outputs for key in output.output.definition["by"]}
    return any(own.key_names & by and not own.keys for own in meanings) or None


def _match(entry: Entry, outputs: Sequence[OutputResults], titles: Titles) -> Match:
    pairs = [
        (row.cost + column.cost, output, row, column)
        for output in outputs
        for row, column in product(*map(output.phrases.of_path, (entry.row, entry.column)))
    ]
    best: list[Found] = []
    if any(number.unreadable for number in entry.numbers):
        return Match(entry, best)
    for cost, output, row, column in sorted(pairs, key=lambda pair: pair[0]):
        if best and cost > best[0][1].cost:
            break
        for reading in output.readings(entry, row, column, titles):
            if _ends_unknown(entry.row, row) or _ends_unknown(entry.column, column):
                reading.open_keys = reading.open_keys or ("",)
                reading.cost += UNKNOWN
            if not best or reading.cost < best[0][1].cost:
                best = []
            if not best or reading.cost == best[0][1].cost:
                best.append((output, reading))
    if entry.optional:  # `Cohort: 2` is no count of subjects unless its words say so.
        best = [own for own in best if own[1].meaning.statistics and not own[1].meaning.unknown]
    return Match(entry, best, _only(best))


def _only(readings: Sequence[Found]) -> Found | None:
    is_one = len(readings) == 1 or len({_result(reading) for _, reading in readings}) == 1
    return readings[0] if is_one and not any(own.open_keys for _, own in readings) else None


def _settle_by_line(matches: Sequence[Match]) -> None:
    """A test that two outputs have under one label is that of the output whose line it is on."""
    outputs: dict[int, set[OutputResults]] = {}
    for match in matches:
        if match.taken and not match.entry.statistics:
            outputs.setdefault(match.entry.line, set()).add(match.taken[0])
    for match in [match for match in matches if not match.taken]:
        on_line = outputs.get(match.entry.line, set())
        if len(on_line) == 1 and all(own.statistics == ("p_value",) for _, own in match.readings):
            match.taken = _only([found for found in match.readings if found[0] in on_line])


def _ends_unknown(path: Path, meaning: Meaning) -> bool:
    """A cell's nearest labels must be known, since they say the most about it."""
    return bool(path) and path[-1].source is Source.OWN and path[-1].text in meaning.unknown


def _result(reading: Reading) -> tuple[object, ...]:
    """What makes two readings the same. Outputs of one population share the sizes of its arms."""
    table, row = reading.table, reading.rows[0]
    if reading.statistics[0] in SIZES and len(reading.statistics) == 1:
        population = table.output.definition["population"]
        size = table.statistics[reading.statistics[0]][row]
        return str(population), reading.keys.get(ARM), size
    if table.declared.descriptive:  # A curve and a model of the same data count the same events.
        columns = [tuple(table.statistics.get(name, ())) for name in reading.statistics]
        return tuple(reading.keys.items()), reading.statistics, *columns
    # A curve and its landmarks give the same estimate for one time.
    values = [
        table.statistics[name][row] for name in reading.statistics if name in table.statistics
    ]
    return table.output.id, tuple(reading.keys.values()), reading.statistics, *values


def _settle_rivals(matches: Sequence[Match]) -> None:
    """Cells that differ in a label that was not understood exactly cannot both be one result."""
    claims: dict[tuple[object, ...], dict[frozenset[str], list[tuple[int, Match]]]] = {}
    for match in matches:
        for result, labels, cost in _claims(match):
            claims.setdefault(result, {}).setdefault(labels, []).append((cost, match))
    for groups in [list(groups.values()) for groups in claims.values() if len(groups) > 1]:
        groups.sort(key=lambda group: group[0][0])
        for place, group in enumerate(groups):
            if place or groups[0][0][0] == groups[1][0][0]:
                for _, match in group:
                    match.taken, match.rival = None, groups[0 if place else 1][0][1].entry


def _claims(match: Match) -> Iterator[tuple[tuple[object, ...], frozenset[str], int]]:
    if match.taken:
        _, reading = match.taken
        table, meaning = reading.table, reading.meaning
        own = table.keys.keys() - {ARM, CONTRAST}
        for name in reading.statistics:
            inexact = [text for text, key in meaning.inexact if not key or key in own]
            labels = frozenset([*meaning.unknown, *(inexact if name not in SIZES else ())])
            cost = len(labels) if name in SIZES else reading.cost
            if name != "population_size" or not match.entry.row:
                yield (table, reading.rows[0], name), labels, cost
