"""Rows that a method leaves out or counts by default, and the cautions that name them."""

from __future__ import annotations

from typing import Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import Tree, columns_in, mask, vector
from pyimpl.frames.columns import as_text, take_rows
from pyimpl.frames.grouping import refuse_duplicates
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Needed

_WHOLE = "the analysis"
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=", "in", "not_in", "contains", "starts_with")


def whose(data: Selection, rows: pd.DataFrame, among: np.ndarray) -> str:
    """The subjects of some rows, for a message."""
    if data.subject not in rows:
        return f"{among.sum()} of the rows"
    return first_few(sorted(set(as_text(rows[data.subject])[among])))


def complete_rows(data: Selection, outcomes: Sequence[str], others: Sequence[str]) -> pd.DataFrame:
    """The rows that have every value, of which there must be one."""
    caution_incomplete(data, outcomes, others)
    names = list(dict.fromkeys([*outcomes, *others]))
    rows = take_rows(data.rows, data.rows[names].notna().all(axis=1).to_numpy())
    if rows.empty:
        raise Refusal(
            "no-rows",
            f"No row has a value in each of {first_few(names, 12)}. Check the selection of rows.",
        )
    return rows


def caution_incomplete(
    data: Selection, outcomes: Sequence[str], others: Sequence[str], of: str = _WHOLE
) -> None:
    """Raise a caution if a row has its `outcomes` and is lost for want of one of the `others`."""
    if of == _WHOLE:
        data.note(Needed(data.rows, [*outcomes, *others]))
    observed = data.rows[list(outcomes)].notna().all(axis=1).to_numpy()
    lacking = {name: observed & data.rows[name].isna().to_numpy() for name in others}
    names = [name for name, rows in lacking.items() if rows.any()]
    if names:
        lost = np.any([lacking[name] for name in names], axis=0)
        data.caution(
            "incomplete-rows",
            f"{of.capitalize()} leaves out {lost.sum()} of {observed.sum()} rows because "
            f"{' or '.join(names)} is missing ({whose(data, data.rows, lost)}). Fill in the "
            f"values, or state the exclusion in `where` with `not missing({names[0]})`.",
        )


def one_row_a_subject(data: Selection, rows: pd.DataFrame, *within: str) -> None:
    """Refuse two rows for a subject that agree in the `within` columns too."""
    if data.subject in rows:
        unit = " and ".join(["subject", *within])
        refuse_duplicates(rows, [data.subject, *within], f"Narrow `where` to one row per {unit}.")


def undecided(condition: Tree, rows: pd.DataFrame) -> np.ndarray:
    """The rows on which a condition rests on a missing value.

    A text that has only one other value is a flag, such as DTHFL, whose blank means no.
    """
    op, arguments = condition["op"], condition.get("args", [])
    if op in ("and", "or"):
        unknown = np.array([undecided(part, rows) for part in arguments])
        decisive = np.array([mask(part, rows) == (op == "or") for part in arguments]) & ~unknown
        return unknown.any(axis=0) & ~decisive.any(axis=0)
    if op == "not":
        return undecided(arguments[0], rows)
    found = np.zeros(len(rows), dtype=bool)
    for operand in arguments if op in _COMPARISONS else ():
        value = vector(operand, rows)
        is_flag = value.kind == "text" and len(set(value.data[~value.missing])) < 2
        if columns_in(operand) and not is_flag:
            found |= value.missing
    return found


def missing_columns(condition: Tree, rows: pd.DataFrame, among: np.ndarray) -> list[str]:
    """The condition's columns that are missing in some of these rows, or else all its columns."""
    names = list(dict.fromkeys(columns_in(condition)))
    return [name for name in names if rows[name][among].isna().any()] or names
