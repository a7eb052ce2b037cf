"""Read the file that an output's `production` names."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Callable, Iterator, Mapping

from comparisons.common.errors import InputError, suggestion
from comparisons.labels.words import GROUP_SIZE
from comparisons.methods import is_percentile
from comparisons.production import layouts
from comparisons.production.cells import BLANK, IN_HEADING, Production, ProductionCell
from comparisons.production.layouts import SKIPPED, Entry, Row, Spec, as_list
from comparisons.production.precision import with_precision
from comparisons.production.printed import split_cell
from comparisons.production.unread import column_key, unread_columns, unread_outputs

if TYPE_CHECKING:
    from comparisons.data.layout import Grid

READING_OPTIONS = ("encoding", "delimiter", "sheet", "header_row")
MOST_FAULTS = 20


def read_production(spec: Spec, base: Path) -> Production:
    """Every number that the file holds for an output.

    `spec` is a mapping of docs/production.md, to which specs.py may add what it knows of the plan.
    """
    from comparisons.data.formats import read_cells  # here, so that plans load without pandas

    options = {name: spec.get(name) for name in READING_OPTIONS}
    table = _Table(str(spec["path"]), read_cells(Path(base) / spec["path"], options))
    entries = _choose_layout(table, spec)
    cells: list[ProductionCell] = []
    faults = []
    rows = list(table.rows(spec))
    for place, row in rows:
        try:
            for entry in entries(row, spec):
                cells += _cells(entry, place, spec, table.decimal(entry.text, spec))
        except ValueError as error:
            faults.append(f"{place}: {error}")
    if faults:
        raise InputError(*faults[:MOST_FAULTS])
    if all(cell.role == BLANK for cell in cells) and (rows or not spec.get("allow_empty")):
        raise InputError(f"{table.name}: no cell is left to check. {table.why_empty(spec)}")
    is_cards = table.has("stat_name") and not spec.get("columns")
    precision = spec.get("precision") or "auto"
    is_unrounded = precision == "auto" and (is_cards or spec.get("is_dataset"))
    cells = with_precision(cells, "full" if is_unrounded else precision)
    if "columns_read" not in spec:  # Without a plan, there is nothing to hold a gap against.
        return Production(cell for cell in cells if cell.role != BLANK)
    columns = {name: [row(name) for _, row in rows] for name in table.texts if spec.get("columns")}
    outputs = table.column("output") if table.has("output") else []
    cautions = [*unread_columns(spec, columns), *unread_outputs(spec, outputs)]
    return Production([*cells, *_sizes_in_headings(spec, table.name)], cautions)


def _sizes_in_headings(spec: Spec, file: str) -> Iterator[ProductionCell]:
    """`Placebo (N=86)` over an arm's column says how many subjects the arm has."""
    for heading, meaning in (spec.get("columns") or {}).items():
        keys = dict(meaning.get("keys") or {}) if isinstance(meaning, Mapping) else {}
        if (found := GROUP_SIZE.search(heading)) and list(keys) == ["arm"]:
            entry = Entry(keys, ["population_size"], found[1], role=IN_HEADING)
            place = f"{file}: heading `{column_key(heading, fold=False)}`"
            yield from _cells(entry, place, {"recode": spec.get("recode")}, ".")


class _Table:
    """The file's cells as text, by column names in any case."""

    def __init__(self, name: str, grid: Grid) -> None:
        self.name, self.grid = name, grid
        self.texts = {n: [c.texts[code] for code in c.codes] for n, c in grid.columns.items()}
        self.spelling = {column_key(n): n for n in self.texts} | {n: n for n in self.texts}

    def has(self, column: str) -> bool:
        return column in self.spelling or column_key(column) in self.spelling

    def column(self, column: str) -> list[str]:
        if not self.has(column):
            names = [column_key(name, fold=False) for name in self.texts]
            raise InputError(
                f"{self.name}: there is no column `{column}`. {suggestion(column, names)} "
                "`production` maps the file's columns with `keys`, `statistic`, `value`, `columns`."
            )
        return self.texts[self.spelling.get(column) or self.spelling[column_key(column)]]

    def allow_absent(self, *columns: str) -> None:
        for column in columns:
            if not self.has(column):
                self.spelling[column] = column
                self.texts[column] = [""] * len(self.grid.row_numbers)

    def decimal(self, text: str, spec: Spec) -> str:
        return "." if text in self.grid.stored_numbers else spec.get("decimal") or "."

    def _filters(self, spec: Spec) -> dict[str, list[str]]:
        filters = {column: as_list(kept) for column, kept in (spec.get("filter") or {}).items()}
        named = any(column.casefold() == "output" for column in filters)
        if self.has("output") and spec.get("output") and not named:
            filters["output"] = [spec["output"]]
        return filters

    def rows(self, spec: Spec) -> Iterator[tuple[str, Row]]:
        for column in as_list(spec.get("fill_down")):
            cells = self.column(column)
            for at in range(1, len(cells)):
                cells[at] = cells[at] or cells[at - 1]
        filters = [(self.column(column), kept) for column, kept in self._filters(spec).items()]
        for at, number in enumerate(self.grid.row_numbers):
            if all(cells[at] in kept for cells, kept in filters):
                yield f"{self.name}:{number}", partial(self._cell, at)

    def _cell(self, at: int, column: str) -> str:
        return self.column(column)[at]

    def why_empty(self, spec: Spec) -> str:
        for column, kept in self._filters(spec).items():
            if kept and not set(kept) & set(self.column(column)):
                hint = suggestion(kept[0], self.column(column))
                return f"No row has `{kept[0]}` in column {column}. {hint}"
        return "Check `filter`, `columns` and `statistics`."


def _choose_layout(table: _Table, spec: Spec) -> Callable[[Row, Spec], Iterator[Entry]]:
    if spec.get("columns"):
        return layouts.wide_entries
    if table.has("stat_name"):
        table.allow_absent("context", "variable_level")
        groups = [name for name in table.texts if re.fullmatch(r"group\d+", name)]
        pairs = zip(table.column("context"), table.column("variable"))
        terms = [v for c, v in pairs if c.startswith("hierarchical") and not v.startswith("..")]
        levels = zip(table.column("variable"), table.column("variable_level"))
        categorical = {variable for variable, level in levels if layouts.is_given(level)}
        columns = {column for group in groups for column in table.column(group)}
        by_arm = any(layouts.cards_key(column, spec) == "arm" for column in columns)
        cards = layouts.Cards(groups, list(dict.fromkeys(terms)), categorical, by_arm)
        return partial(layouts.cards_entries, cards=cards)
    own = table.has("keys") and not spec.get("keys")
    return layouts.own_entries if own else layouts.long_entries


def _cells(entry: Entry, place: str, spec: Spec, decimal: str) -> list[ProductionCell]:
    if not entry.statistics:
        return []
    recode = spec.get("recode") or {}
    keys = {key: recode.get(key, {}).get(text, text) for key, text in entry.keys.items()}
    keys = {key: text for key, text in (dict(spec.get("fixed") or {}) | keys).items() if text}
    cell = partial(ProductionCell, keys, place=place, role=entry.role, partial=spec.get("partial"))
    if entry.role == BLANK:
        return [cell(name.rstrip("%"), "") for name in entry.statistics if name != SKIPPED]
    _check_names(entry.statistics, spec.get("statistics_computed"))
    parts = split_cell(entry.text, len(entry.statistics), decimal)
    if parts is None and len(entry.statistics) == 1 and not _is_several(entry.text, decimal):
        return [] if entry.statistics == [SKIPPED] else [cell(entry.statistics[0], entry.text)]
    if parts is None:
        raise ValueError(
            f"`{entry.text}` does not hold one number for each of: "
            f"{', '.join(entry.statistics)}. List the cell's statistics in order, under "
            f"`statistics` or `columns`, with `{SKIPPED}` for a number to skip; or set `decimal`."
        )
    return [
        cell(
            statistic.rstrip("%"),
            entry.text if len(entry.statistics) == 1 else part.text,
            parsed=part,
            scale=100.0 if statistic.endswith("%") else entry.scale,
        )
        for statistic, part in zip(entry.statistics, parts)
        if statistic != SKIPPED
    ]


def _check_names(statistics: list[str], computed: list[str] | None) -> None:
    for name in [name.rstrip("%") for name in statistics if name != SKIPPED]:
        if computed is not None and name not in computed and not is_percentile(name):
            raise ValueError(
                f"the output's method has no statistic `{name}`. {suggestion(name, computed)} "
                "Give our name for it under `statistics`, or an empty list to leave it out."
            )


def _is_several(text: str, decimal: str) -> bool:
    """Whether a cell is plainly several numbers, and not a text such as 01-701-1015."""
    return bool(re.search("[(,;]", text)) and any(split_cell(text, n, decimal) for n in (2, 3, 4))
