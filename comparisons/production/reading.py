"""Read the file that an output's `production` names."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Callable, Iterator

from comparisons.common.errors import InputError, suggestion
from comparisons.production import layouts
from comparisons.production.cells import ProductionCell
from comparisons.production.layouts import Entry, Row, Spec, as_list
from comparisons.production.printed import split_cell

if TYPE_CHECKING:
    from comparisons.data.layout import Grid

READING_OPTIONS = ("encoding", "delimiter", "sheet", "header_row")
SKIPPED = "_"
# These are short numbers even when nothing was rounded.
OBSERVED_VALUES = {"min", "max", "median", "q1", "q3", "sum", "df", "whisker_low", "whisker_high"}
MOST_FAULTS = 20


def read_production(spec: Spec, base: Path) -> list[ProductionCell]:
    """Every number that the file holds for an output. docs/production.md describes `spec`."""
    from comparisons.data.formats import read_cells  # here, so that plans load without pandas

    options = {name: spec.get(name) for name in READING_OPTIONS}
    table = _Table(str(spec["path"]), read_cells(Path(base) / spec["path"], options))
    entries = _choose_layout(table, spec)
    cells: list[ProductionCell] = []
    faults = []
    for place, row in table.rows(spec):
        try:
            for entry in entries(row, spec):
                cells += _cells(entry, place, spec, table.decimal(entry.text, spec))
        except ValueError as error:
            faults.append(f"{place}: {error}")
    if faults:
        raise InputError(*faults[:MOST_FAULTS])
    if not cells:
        raise InputError(f"{table.name}: no cell is left to check. {table.why_empty(spec)}")
    is_cards = table.has("stat_name") and not spec.get("columns")
    precision = spec.get("precision") or "auto"
    return _with_precision(cells, "full" if is_cards and precision == "auto" else precision)


class _Table:
    """The file's cells as text, by column names in any case."""

    def __init__(self, name: str, grid: Grid) -> None:
        self.name, self.grid = name, grid
        self.texts = {n: [c.texts[code] for code in c.codes] for n, c in grid.columns.items()}
        self.spelling = {n.casefold(): n for n in self.texts} | {n: n for n in self.texts}

    def has(self, column: str) -> bool:
        return column.casefold() in self.spelling

    def column(self, column: str) -> list[str]:
        if not self.has(column):
            raise InputError(
                f"{self.name}: there is no column `{column}`. {suggestion(column, self.texts)} "
                "`production` maps the file's columns with `keys`, `statistic`, `value`, `columns`."
            )
        return self.texts[self.spelling.get(column) or self.spelling[column.casefold()]]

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
        return partial(layouts.cards_entries, groups=groups, terms=list(dict.fromkeys(terms)))
    own = table.has("keys") and not spec.get("keys")
    return layouts.own_entries if own else layouts.long_entries


def _cells(entry: Entry, place: str, spec: Spec, decimal: str) -> list[ProductionCell]:
    if not entry.statistics:
        return []
    recode = spec.get("recode") or {}
    keys = {key: recode.get(key, {}).get(text, text) for key, text in entry.keys.items()}
    keys = {key: text for key, text in (dict(spec.get("fixed") or {}) | keys).items() if text}
    parts = split_cell(entry.text, len(entry.statistics), decimal)
    if parts is None and len(entry.statistics) == 1 and not _is_several(entry.text, decimal):
        text_cell = ProductionCell(keys, entry.statistics[0], entry.text, place)
        return [] if entry.statistics == [SKIPPED] else [text_cell]
    if parts is None:
        raise ValueError(
            f"`{entry.text}` does not hold one number for each of: "
            f"{', '.join(entry.statistics)}. List the cell's statistics in order, under "
            f"`statistics` or `columns`, with `{SKIPPED}` for a number to skip; or set `decimal`."
        )
    return [
        ProductionCell(
            keys,
            statistic.rstrip("%"),
            entry.text if len(entry.statistics) == 1 else part.text,
            place,
            part,
            scale=100.0 if statistic.endswith("%") else entry.scale,
        )
        for statistic, part in zip(entry.statistics, parts)
        if statistic != SKIPPED
    ]


def _is_several(text: str, decimal: str) -> bool:
    """Whether a cell is plainly several numbers, and not a text such as 01-701-1015."""
    return bool(re.search("[(,;]", text)) and any(split_cell(text, n, decimal) for n in (2, 3, 4))


def _with_precision(cells: list[ProductionCell], precision: str) -> list[ProductionCell]:
    """Beside 75.209302326, a mean of 76 was not rounded: it is 76 and not 76.4."""
    if precision == "printed":
        return cells
    unrounded = {cell.statistic for cell in cells if cell.parsed and cell.parsed.is_long}
    unrounded |= OBSERVED_VALUES if unrounded else set()
    return [
        replace(cell, rounded=False) if precision == "full" or cell.statistic in unrounded else cell
        for cell in cells
    ]
