"""Finds the cell of an output that KEY=VALUE pairs name, or says what the choices are."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Iterable, Mapping, Sequence

from comparisons.common.errors import InputError, suggestion
from comparisons.common.results import ResultTable, Value, key_text
from comparisons.common.text import as_seen
from comparisons.plan.model import Output
from pyimpl.errors import first_few
from pyimpl.outputs.incidence import ANY
from pyimpl.outputs.tables import ARM

TABLE = "table"
_CHOICES_LISTED = 30


@dataclass(frozen=True)
class Cell:
    """One row of a result table. With no `table`, it is the output as a whole."""

    table: str | None
    keys: dict[str, str]
    values: dict[str, Value]


def read_pairs(pairs: Iterable[str]) -> dict[str, str]:
    given: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(
                f"`{pair}` is not KEY=VALUE. Put quotes round a pair that holds a space, as in "
                "'arm=High Dose'."
            )
        if named(name, given):
            raise InputError(f"`{name}` is given twice. Remove one.")
        given[name] = value
    return given


def named(name: str, names: Iterable[str]) -> str | None:
    """The one of `names` that is spelt so, or else that differs only in case."""
    found = [other for other in names if other.casefold() == name.casefold()]
    return None if not found else name if name in found else found[0]


def matching(value: str, choices: Iterable[str]) -> set[str]:
    """The choice that is spelt so, or else those that differ only in case or as numbers do."""
    distinct = set(choices)
    if value in distinct:
        return {value}
    spellings = {_folded(value)}
    try:
        spellings.add(key_text(float(value)))
    except (ValueError, OverflowError):
        pass
    return {choice for choice in distinct if _folded(choice) in spellings}


def _folded(text: str) -> str:
    return " ".join(as_seen(text).casefold().split())


def find_cell(
    output: Output,
    tables: Sequence[ResultTable],
    given: Mapping[str, str],
    usual: Mapping[str, str],
) -> Cell:
    """The one cell with the `given` keys. `usual` settles a key that they leave open.

    Without `table=NAME`, it is in the first table that has those keys, main results first.
    """
    given = dict(given)
    ordered = sorted(tables, key=lambda table: not output.declaration.table(table.name).headline)
    if not any(named(TABLE, table.keys) for table in tables) and (key := named(TABLE, given)):
        ordered = [_table(output, ordered, given.pop(key))]
    elif not given:
        return Cell(None, {}, {})
    spelt = [(table, _in_its_keys(output, table, given)) for table in ordered]
    fitting = [(table, keys) for table, keys in spelt if set(keys) <= set(table.keys)]
    if not fitting:
        raise InputError(_unknown_keys(output, spelt))
    faults = []
    for table, keys in fitting:
        try:
            rows = _rows_with(output, table, keys)
        except InputError as fault:
            faults.append(fault)
            continue
        return _only_cell(output, table, rows, keys, usual)
    raise faults[0]


def _table(output: Output, tables: Sequence[ResultTable], name: str) -> ResultTable:
    names = [table.name for table in tables]
    if found := named(name, names):
        return tables[names.index(found)]
    raise InputError(f"Output {output.id} has no table `{name}`. Choose from: {', '.join(names)}.")


def _in_its_keys(output: Output, table: ResultTable, given: Mapping[str, str]) -> dict[str, str]:
    """The pairs under the table's own names. A column may stand for the key that it supplies."""
    columns = columns_of_keys(output)
    keys: dict[str, str] = {}
    for name, value in given.items():
        column = named(name, columns.values())
        by_column = next((k for k in columns if columns[k] == column), name)
        key = named(name, table.keys) or by_column
        variable = named(name, table.keys.get("variable", ()))
        if key not in table.keys and variable and "level" in table.keys:
            pairs = {"variable": variable, "level": value}
        else:
            pairs = {key: value}
        for twice in set(pairs) & set(keys):
            raise InputError(f"Two of the pairs give the key `{twice}`. Remove one.")
        keys.update(pairs)
    return keys


def columns_of_keys(output: Output) -> dict[str, str]:
    """The column behind each key that has another name in the results."""
    sources = {ARM: output.definition["treatment"], "visit": output.options.get("visit")}
    return {key: source["variable"] for key, source in sources.items() if source}


def _unknown_keys(output: Output, spelt: list[tuple[ResultTable, dict[str, str]]]) -> str:
    table, keys = min(spelt, key=lambda pair: len(set(pair[1]) - set(pair[0].keys)))
    unknown = " and ".join(f"`{name}`" for name in keys if name not in table.keys)
    lines = [f"  {each.name}: {', '.join(each.keys) or 'no keys'}" for each, _ in spelt]
    heading = f"Output {output.id} has no cell with the key {unknown}. Its tables' keys are:"
    return "\n".join([heading, *lines])


def _rows_with(output: Output, table: ResultTable, keys: Mapping[str, str]) -> list[int]:
    rows, so_far = list(range(len(table))), ""
    for name in [name for name in table.keys if name in keys]:
        choices = list(dict.fromkeys(table.keys[name][row] for row in rows))
        wanted = matching(keys[name], choices)
        if not wanted:
            nearest = suggestion(keys[name], choices)
            raise InputError(
                f"Output {output.id} has no cell with {so_far}{name}={keys[name]}. "
                f"{nearest + ' ' if nearest.startswith('Did') else ''}{_choices(name, choices)}"
            )
        rows = [row for row in rows if table.keys[name][row] in wanted]
        so_far += f"{name}={keys[name]}, "
    return rows


def _choices(name: str, choices: Sequence[str]) -> str:
    quoted = [f"`{choice}`" if choice else "nothing (missing)" for choice in choices]
    return f"The choices for {name} are {first_few(quoted, _CHOICES_LISTED)}."


def _only_cell(
    output: Output,
    table: ResultTable,
    rows: list[int],
    keys: Mapping[str, str],
    usual: Mapping[str, str],
) -> Cell:
    """A term that is left out means the outer line, which counts any term."""
    for name, column in [pair for pair in table.keys.items() if pair[0] not in keys]:
        rows = [row for row in rows if column[row] == usual.get(name, ANY)] or rows
    seen = {n: list(dict.fromkeys(column[row] for row in rows)) for n, column in table.keys.items()}
    settled = {name: values[0] for name, values in seen.items() if len(values) == 1}
    if len(rows) == 1:
        return Cell(table.name, settled, {n: v[rows[0]] for n, v in table.statistics.items()})
    if not rows or output.declaration.table(table.name).users_columns:
        return Cell(table.name, settled, {})
    still_open = [name for name in seen if name not in settled]
    raise InputError(
        f"{len(rows):,} cells of table {table.name} in output {output.id} fit. Add "
        f"{' and '.join(f'{name}=VALUE' for name in still_open)}.",
        *(_choices(name, seen[name]) for name in still_open),
    )
