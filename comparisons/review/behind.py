"""The records behind a cell, as the Python engine tells them while it computes the output."""

from __future__ import annotations

from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Iterable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from comparisons.common.results import ResultTable, key_text
from comparisons.methods.declaration import POPULATION, SELECTION
from comparisons.plan.model import PYTHON, Output
from comparisons.review.cells import Cell, columns_of_keys
from comparisons.running.python_side import PythonSide, plain_columns
from comparisons.syntax.expressions import Tree
from pyimpl.errors import Refusal
from pyimpl.frames.columns import only, stack, take_rows, with_columns
from pyimpl.outputs.counting import cross
from pyimpl.outputs.records import CONTRAST, contrast_pairs
from pyimpl.outputs.tables import ARM, TOTAL, Needed, Tally

ROW = "`row`"  # Each record's place in its dataset, under a name that no plan can give a column.
USED, LEFT_OUT, SELECTED = "used", "left out", "selected"


@dataclass(frozen=True, eq=False)
class Part:
    """The records behind one statistic, or those that an analysis uses or leaves out.

    `dataset` is where they come from, or none if the method made them. `taken_out` are the
    records that keep their subjects out of the statistic, and `conditions` those that the method
    itself asks of a record.
    """

    name: str
    records: pd.DataFrame
    dataset: str | None
    taken_out: pd.DataFrame = field(default_factory=pd.DataFrame)
    conditions: Sequence[Tree] = ()


def texts(frame: pd.DataFrame, name: str) -> np.ndarray:
    """A column as the keys of the results spell it."""
    values = plain_columns(only(frame, [name]))[name]
    return np.array([key_text(value) for value in values], dtype=object)


def having(rows: pd.DataFrame, wanted: Mapping[str, str]) -> pd.DataFrame:
    """The rows whose columns have those texts."""
    keep = np.ones(len(rows), dtype=bool)
    for name, value in wanted.items():
        keep &= texts(rows, name) == value
    return take_rows(rows, keep)


class Traced:
    """An output, computed once. It must have passed `side.check`, and must read a dataset."""

    def __init__(self, side: PythonSide, output: Output) -> None:
        self.side, self.output, self.subject = side, output, side.plan.subject
        self.dataset: str = output.definition["dataset"]
        frame = side.session.dataset(self.dataset)
        self.numbered = with_columns(frame, {ROW: np.arange(len(frame)) + 1.0})
        self.definition = {**output.definition, "columns": [*output.definition["columns"], ROW]}
        self.notes: list[Tally | Needed] = []
        self._lines: dict[Tally, dict[str, np.ndarray]] = {}
        self._values: dict[str, set[str]] = {}
        self.tables: list[ResultTable] = []
        self.refusal: Refusal | None = None
        with self._with_row_numbers():
            self.data = side.session.select(self.definition)
            if PYTHON not in output.programs:
                self._compute(self.definition)
        if PYTHON in output.programs:  # It takes every column, and must not get one more.
            self._compute(output.definition)

    def _compute(self, definition: Mapping[str, Any]) -> None:
        """A method that refuses its data gives no cells, but its records can still be shown."""
        try:
            tables = self.side.session.compute_definition(definition, self.notes.append).tables
        except Refusal as refusal:
            self.refusal = refusal
            return
        for table in tables:
            columns = plain_columns(table.frame)
            columns.pop(ROW, None)
            self.tables.append(ResultTable.from_columns(table.name, table.keys, columns))

    @contextmanager
    def _with_row_numbers(self) -> Iterator[None]:
        session = self.side.session
        frame = session.dataset(self.dataset)
        session.remember(self.dataset, self.numbered)
        try:
            yield
        finally:
            session.remember(self.dataset, frame)

    def parts(self, cell: Cell) -> list[Part]:
        """A count is held against the engine's own number, so that the two cannot drift apart."""
        if cell.table == POPULATION.name and self.data.subjects is not None:
            return [self._part("population_size", self._in_arms(self.data.subjects, cell))]
        if cell.table in (None, SELECTION.name):
            return [self._part(SELECTED, self.data.rows), *self._used(cell)]
        tallies = [note for note in self.notes if isinstance(note, Tally)]
        own = [tally for tally in tallies if tally.table == cell.table]
        if not own and not self.needed:
            # A test of counts rests on the records of the table that it stands beside.
            own = [t for t in tallies if self.output.declaration.table(t.table).headline]
            cell = Cell(cell.table, cell.keys, {})
        if not own:
            return self._used(cell) or [self._part(SELECTED, self._narrowed(self.data.rows, cell))]
        names = sorted({tally.statistic for tally in own}, key=lambda name: (name != "n", name))
        return [self._counted(n, [t for t in own if t.statistic == n], cell) for n in names]

    @cached_property
    def needed(self) -> list[str]:
        """The columns without which the analysis leaves a record out."""
        notes = [note for note in self.notes if isinstance(note, Needed)]
        return list(dict.fromkeys(name for note in notes for name in note.columns))

    def _used(self, cell: Cell) -> list[Part]:
        if not self.needed:
            return []
        rows = self._narrowed(self.data.rows, cell)
        complete = rows[self.needed].notna().all(axis=1).to_numpy()
        return [self._part(USED, rows[complete]), self._part(LEFT_OUT, rows[~complete])]

    def _counted(self, name: str, tallies: list[Tally], cell: Cell) -> Part:
        found = {tally: self._records(tally, cell) for tally in tallies}
        adding = [t for t in tallies if not t.subtracts and len(found[t])] or tallies[:1]
        # Where the population is counted, its rows stand for the subjects' other records.
        members = [t for t in adding if t.frame is self.data.subjects]
        records = _stacked(found[t] for t in members or adding)
        taken_out = _stacked([records[:0], *(found[t] for t in tallies if t.subtracts)])
        if len(taken_out):
            gone = set(texts(taken_out, self.subject))
            records = records[np.array([s not in gone for s in texts(records, self.subject)], bool)]
        count = len(records) if adding[0].counts_rows else records[self.subject].nunique()
        if cell.values.get(name, count) != count:
            raise RuntimeError(f"{count} were found behind {name} = {cell.values[name]}")
        rules = [rule for t in tallies if len(self._lines_on(t, cell)) for rule in t.conditions]
        conditions = [rule for rule in rules if rule]
        return replace(self._part(name, records), taken_out=taken_out, conditions=conditions)

    def _part(self, name: str, records: pd.DataFrame) -> Part:
        population, subjects = self.output.definition["population"], self.data.subjects
        dataset = self.dataset if ROW in records else None
        if population and subjects is not None and list(records) == list(subjects):
            dataset = population["dataset"]
        return Part(name, records, dataset)

    def _lines_on(self, tally: Tally, cell: Cell) -> np.ndarray:
        if tally not in self._lines:
            self._lines[tally] = _keys_of_lines(tally)
        keys = self._lines[tally]
        on_cell = np.ones(len(keys[""]), dtype=bool)
        for name in set(keys) & set(cell.keys):
            on_cell &= keys[name] == cell.keys[name]
        return keys[""][on_cell]

    def _records(self, tally: Tally, cell: Cell) -> pd.DataFrame:
        lines = self._lines_on(tally, cell)
        if not len(lines):
            return tally.frame[:0]
        rows = np.isin(tally.lines, lines) & self._arm_mask(tally.frame, cell)
        return take_rows(tally.frame, rows)

    def column_values(self, cell: Cell) -> dict[str, str]:
        """The values that the cell's keys ask of the records' columns, the arm aside."""
        columns = {"subject": self.subject, **columns_of_keys(self.output)}
        declared = self.output.declaration.table(cell.table or "").keys
        wanted = {}
        for key, value in cell.keys.items():
            name = columns.get(key) if key in declared else key
            if name and key != ARM and name in self.data.rows:
                if name not in self._values:
                    self._values[name] = set(texts(self.data.rows, name))
                # The visit `Average`, the term `(any)` or a program's own label is in no record.
                if value in self._values[name] or key in self.data.by:
                    wanted[name] = value
        return wanted

    def used_in_group(self, cell: Cell) -> pd.DataFrame:
        """The records of the whole analysis that gives the cell, in all arms and visits."""
        group = {name: value for name, value in cell.keys.items() if name in self.data.by}
        return self._used(Cell(cell.table, group, {}))[0].records

    def with_all_columns(self, records: pd.DataFrame) -> pd.DataFrame:
        """The records in the dataset's order, with the columns that the engine had no use for."""
        if ROW not in records:
            return records
        records = take_rows(records, np.argsort(records[ROW].to_numpy(), kind="stable"))
        whole = take_rows(self.numbered, records[ROW].to_numpy(dtype=int) - 1)
        return with_columns(
            whole, {n: records[n] for n in self.data.rows if n not in whole and n in records}
        )

    def _narrowed(self, rows: pd.DataFrame, cell: Cell) -> pd.DataFrame:
        return having(self._in_arms(rows, cell), self.column_values(cell))

    def _in_arms(self, frame: pd.DataFrame, cell: Cell) -> pd.DataFrame:
        return take_rows(frame, self._arm_mask(frame, cell))

    def _arm_mask(self, frame: pd.DataFrame, cell: Cell) -> np.ndarray:
        arms = self.arms_of(cell)
        if not arms or not self.data.treatment:
            return np.ones(len(frame), dtype=bool)
        return np.array(frame[self.data.treatment.variable].isin(arms), dtype=bool)

    def arms_of(self, cell: Cell) -> tuple[str, ...]:
        """The cell's arm, or the two of its contrast, or none if it is about all of them."""
        if cell.keys.get(ARM, TOTAL) != TOTAL:
            return (cell.keys[ARM],)
        return contrast_pairs(self.data, "all").get(cell.keys.get(CONTRAST, ""), ())


def _keys_of_lines(tally: Tally) -> dict[str, np.ndarray]:
    """Each key's text on each of a tally's lines, and under "" the lines' numbers."""
    keys = pd.DataFrame(index=range(1)) if tally.keys is None else tally.keys
    for name, labels in tally.labels.items():
        keys = cross(keys, {name: labels})
    found: dict[str, Any] = {str(name): texts(keys, name) for name in keys}
    if (group := tally.group) is not None:
        found.update({str(name): np.repeat(texts(group, name), len(keys)) for name in group})
    return {**found, "": np.arange(len(keys)) if tally.numbers is None else tally.numbers}


def _stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    first, *others = frames
    filled = [frame for frame in (first, *others) if len(frame)]
    return stack(filled) if len(filled) > 1 else next(iter(filled), first)
