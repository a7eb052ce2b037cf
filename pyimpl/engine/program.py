"""Runs a user's own function in place of a method."""

from __future__ import annotations

import runpy
import traceback
from typing import Any, Mapping, Sequence

import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import take_rows, with_columns
from pyimpl.frames.grouping import Groups, refuse_duplicates
from pyimpl.outputs.tables import Table

_FAILED = "program-failed"


def run_program(program: Mapping[str, Any], rows: pd.DataFrame) -> Table:
    """Call `{file, function, keys}` on a copy of the rows, which other outputs may share."""
    file, name, keys = str(program["file"]), program["function"], list(program["keys"])
    try:
        function = runpy.run_path(file).get(name)
        result = function(rows.copy()) if callable(function) else None
    except (Exception, SystemExit) as error:
        raise Refusal(_FAILED, _explain(error, file)) from None
    if not callable(function):
        raise Refusal(_FAILED, f"{file} defines no function {name}. Check `function`.")
    frame = _checked(result, keys, f"{file}: {name}")
    if {"statistic", "value"} <= set(frame.columns) - set(keys):
        frame = _widened(frame, keys)
    return Table("program", keys, frame)


def _explain(error: BaseException, file: str) -> str:
    lines = [at.lineno for at in traceback.extract_tb(error.__traceback__) if at.filename == file]
    if isinstance(error, SyntaxError) and error.filename == file:
        return f"{file}:{error.lineno}: SyntaxError: {error.msg}"
    place = f"{file}:{lines[-1]}" if lines else file
    return f"{place}: {type(error).__name__}: {error}"


def _checked(result: object, keys: Sequence[str], source: str) -> pd.DataFrame:
    if not isinstance(result, pd.DataFrame):
        raise Refusal(_FAILED, f"{source} returned {type(result).__name__}. Return a DataFrame.")
    # groupby leaves its keys in the index.
    in_index = [name for name in result.index.names if name in keys and name not in result]
    frame = (result.reset_index(in_index) if in_index else result).reset_index(drop=True)
    frame = frame.rename(columns=str)
    if frame.columns.has_duplicates:
        twice = first_few(frame.columns[frame.columns.duplicated()])
        raise Refusal(_FAILED, f"{source} returned two columns named {twice}. Rename one.")
    lacking = [key for key in keys if key not in frame]
    if lacking:
        raise Refusal(
            _FAILED,
            f"{source} returned no column {first_few(lacking)}. Its columns are "
            f"{first_few(frame.columns, 20)}: check `keys`.",
        )
    return with_columns(frame, {name: _plain(frame[name]) for name in frame.columns})


def _plain(column: pd.Series) -> pd.Series:
    """Categories as their values, and integers and booleans as numbers."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = pd.Series(column.tolist(), dtype=None if len(column) else object)
    column = column.infer_objects()
    return column.astype(float) if pd.api.types.is_numeric_dtype(column.dtype) else column


def _widened(frame: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """One column a statistic. A combination that the program left out is not estimable."""
    refuse_duplicates(
        frame, [*keys, "statistic"], "Add the column that tells them apart to `keys`."
    )
    if frame["statistic"].isna().any():
        raise Refusal(_FAILED, "The program returned a row whose `statistic` is missing.")
    groups = Groups.of(frame, keys)
    first_seen = pd.unique(groups.codes)
    columns = {}
    for statistic in frame["statistic"].unique():
        own = (frame["statistic"] == statistic).to_numpy()
        values = frame["value"][own].set_axis(groups.codes[own]).reindex(first_seen)
        columns[str(statistic)] = _plain(values.reset_index(drop=True))
    return with_columns(take_rows(groups.keys, first_seen), columns)
