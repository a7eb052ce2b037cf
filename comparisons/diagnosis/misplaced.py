"""Right numbers in the wrong place: those of another row, or of another statistic."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Collection, Iterator, Mapping

from comparisons.common.results import ResultTable
from comparisons.diagnosis.case import Case
from comparisons.diagnosis.changes import Change
from comparisons.diagnosis.row_edits import by_row
from comparisons.methods import statistic
from comparisons.methods.declaration import Kind

_MOST_VALUES = 40
_ALIKE = {Kind.LOCATION: Kind.ESTIMATE}


def misplaced_numbers(case: Case) -> Iterator[Change]:
    """Tried only where all differences lie in one or two values of a key, or two statistics."""
    yield from _other_rows(case)
    yield from _other_statistics(case)


def _other_rows(case: Case) -> Iterator[Change]:
    for key in dict.fromkeys(key for table in case.tables for key in table.keys):
        tables = [table for table in case.tables if key in table.keys]
        names = [table.name for table in tables]
        values = list(dict.fromkeys(value for table in tables for value in table.keys[key]))
        differing = {row.keys.get(key) for row, _ in case.differing if row.table in names}
        wrong = [value for value in values if value in differing]
        if len(wrong) == 2 and key != "arm":  # Swapped arms are among the common mistakes.
            edit = partial(_copy_rows, key, dict(zip(wrong, reversed(wrong))), names)
            yield Change("rows", f"{key}={wrong[0]} and {key}={wrong[1]} swapped", edit=edit)
        elif len(wrong) == 1 and len(values) <= _MOST_VALUES:
            for other in [value for value in values if value not in wrong]:
                phrase = f"the results of {key}={other} in place of {key}={wrong[0]}"
                yield Change(
                    "rows", phrase, edit=partial(_copy_rows, key, {wrong[0]: other}, names)
                )


def _copy_rows(
    key: str, sources: Mapping[str, str], names: Collection[str], tables: list[ResultTable]
) -> list[ResultTable]:
    def copied(table: ResultTable) -> ResultTable:
        places = {keys: place for place, keys in enumerate(table.key_rows())}
        moved = replace(
            table, keys={**table.keys, key: [sources.get(v, v) for v in table.keys[key]]}
        )
        taken = [places.get(keys, place) for place, keys in enumerate(moved.key_rows())]
        columns = {name: [values[at] for at in taken] for name, values in table.statistics.items()}
        return replace(table, statistics=columns)

    return [copied(t) if t.name in names and key in t.keys else t for t in tables]


def _other_statistics(case: Case) -> Iterator[Change]:
    for table in case.tables:
        differing = {cell.statistic for row, cell in case.differing if row.table == table.name}
        wrong = [name for name in table.statistics if name in differing]
        if len(wrong) == 2 and _kind(wrong[0]) is _kind(wrong[1]):
            phrase = f"`{wrong[0]}` and `{wrong[1]}` swapped"
            yield _taking(table, dict(zip(wrong, reversed(wrong))), phrase)
        elif len(wrong) == 1:
            for name in table.statistics:
                if name not in wrong and _kind(name) is _kind(wrong[0]):
                    yield _taking(table, {wrong[0]: name}, f"`{name}` in place of `{wrong[0]}`")


def _taking(table: ResultTable, sources: Mapping[str, str], phrase: str) -> Change:
    edit = by_row(lambda row: {name: row.get(own) for name, own in sources.items()}, [table.name])
    return Change("statistics", phrase, edit=edit)


def _kind(name: str) -> Kind:
    kind = statistic(name).kind
    return _ALIKE.get(kind, kind)
