"""Columns of a DataFrame as the numbers and factors that a model uses."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Collection, Iterable, Mapping, Sequence, Union

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few


@dataclass(frozen=True)
class Factor:
    """Each row's position in `levels`, or -1 where the value is missing."""

    levels: tuple[Any, ...]
    codes: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> Factor:
        return Factor(self.levels, self.codes[rows])

    def seen(self) -> Factor:
        """The same rows, which must be complete, without the levels that none of them has."""
        used = np.bincount(self.codes, minlength=len(self.levels)) > 0
        levels = tuple(level for level, keep in zip(self.levels, used) if keep)
        return Factor(levels, (np.cumsum(used) - 1)[self.codes])

    def values(self) -> list[Any]:
        return [self.levels[code] for code in self.codes]


Variable = Union[Factor, np.ndarray]


def label(level: Any) -> str:
    """A level as text, with 4.0 written 4."""
    return str(int(level)) if isinstance(level, float) and level.is_integer() else str(level)


def column(data: pd.DataFrame, name: str) -> pd.Series:
    if name not in data.columns:
        raise Refusal(
            "unknown-column",
            f"The data have no column {name}. They have {first_few(data.columns, 20)}.",
        )
    values = data[name]
    if isinstance(values, pd.DataFrame):
        raise Refusal("duplicate-column", f"The data have two columns named {name}. Drop one.")
    return values


def is_number(values: pd.Series) -> bool:
    return values.dtype.kind in "iuf"


def read_number(data: pd.DataFrame, name: str) -> np.ndarray:
    values = column(data, name)
    if not is_number(values):
        if values.isna().all():
            return np.full(len(values), np.nan)
        raise Refusal("not-numeric", f"{name} must be numeric. Convert it, or use another column.")
    numbers = values.to_numpy(dtype=float, na_value=np.nan, copy=True)
    if np.isinf(numbers).any():
        raise Refusal("not-finite", f"{name} has infinite values. Correct or remove them.")
    return numbers


def read_factor(
    data: pd.DataFrame, name: str, levels: Sequence[Any] | None = None, code: str = "unknown-level"
) -> Factor:
    """Blank text is missing. Levels default to a Categorical's order, else to code point or value.

    A value outside `levels` is refused with `code`.
    """
    values = column(data, name)
    codes, uniques = pd.factorize(values)
    found = uniques.tolist()
    present = [value for value in found if not (isinstance(value, str) and not value.strip())]
    if levels is None and isinstance(values.dtype, pd.CategoricalDtype):
        used = set(present)
        levels = [level for level in values.cat.categories.tolist() if level in used]
    elif levels is None:
        levels = sorted(present, key=lambda value: (isinstance(value, str), value))
    position = {level: index for index, level in enumerate(levels)}
    if len(position) < len(levels):
        raise Refusal(code, f"A level of {name} is listed twice. List each once.")
    if unknown := [label(value) for value in present if value not in position]:
        raise Refusal(
            code,
            f"{name} has values outside its levels ({first_few(map(label, levels), 12)}): "
            f"{first_few(unknown)}. List them too, or leave their rows out.",
        )
    recode = np.array([position.get(value, -1) for value in found] + [-1])
    return Factor(tuple(levels), recode[codes])


def read_arms(
    data: pd.DataFrame, treatment: str, arms: Sequence[Any] | None, control: Any
) -> tuple[Factor, Any]:
    """The treatment and its control, which is the first arm unless it is named."""
    factor = read_factor(data, treatment, arms)
    if control is None:
        return factor, factor.levels[0] if factor.levels else None
    if control not in factor.levels:
        raise Refusal(
            "unknown-level",
            f"The control, {control}, is not an arm of {treatment}. "
            f"Choose from {first_few(factor.levels, 12)}.",
        )
    return factor, control


def read_variables(
    data: pd.DataFrame, names: Iterable[str], factors: Collection[str], known: Mapping[str, Factor]
) -> dict[str, Variable]:
    """Numeric columns are covariates unless `factors` lists them. `known` are already read."""
    variables: dict[str, Variable] = dict(known)
    for name in names:
        if name not in variables:
            numeric = is_number(column(data, name)) and name not in factors
            variables[name] = read_number(data, name) if numeric else read_factor(data, name)
    return variables


def is_missing(variable: Variable) -> np.ndarray:
    return variable.codes < 0 if isinstance(variable, Factor) else np.isnan(variable)


def complete_rows(variables: Mapping[str, Variable]) -> np.ndarray:
    """Positions of the rows that have every value."""
    missing = {name: is_missing(variable) for name, variable in variables.items()}
    rows = np.flatnonzero(~np.any(list(missing.values()), axis=0))
    if not len(rows):
        empty = [name for name, flags in missing.items() if len(flags) and flags.all()]
        cause = f" ({first_few(empty)}: always missing)" if empty else ""
        raise Refusal(
            "no-rows",
            f"No row has a value in each of {first_few(variables, 12)}{cause}. "
            "Check the selection of rows and the model's columns.",
        )
    return rows


def refuse_duplicates(subjects: Factor, visits: Factor | None = None) -> None:
    """A model takes one row per subject, or per subject and visit."""
    width = len(visits.levels) if visits else 1
    cells = subjects.codes * width + (visits.codes if visits else 0)
    repeated = np.flatnonzero(np.bincount(cells) > 1)
    if not len(repeated):
        return
    names = [
        label(subjects.levels[cell // width])
        + (f" at {label(visits.levels[cell % width])}" if visits else "")
        for cell in repeated
    ]
    unit = "subject and visit" if visits else "subject"
    raise Refusal(
        "duplicate-rows",
        f"There is more than one row for {first_few(names)}. "
        f'Narrow the rows to one per {unit}, for example with ANL01FL == "Y".',
    )


def choose(option: str, value: Any, choices: Collection[Any]) -> None:
    """Check an argument of a library call. A plan's options are checked when it is loaded."""
    if value not in list(choices):
        raise ValueError(f"{option} cannot be {value!r}. Choose from {first_few(choices, 12)}.")
