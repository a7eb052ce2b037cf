"""Looks in the data for other selections, and computes them. Runs in Python's worker."""

from __future__ import annotations

import copy
import functools
from collections import Counter
from typing import Any, Iterator, Mapping, NamedTuple, Sequence

import pandas as pd

from comparisons.common.results import SideResult, Value, key_text
from comparisons.running.python_side import PythonSide, plain_columns
from comparisons.syntax.expressions import Tree, all_of, columns_of, unparse
from pyimpl.engine.session import Session
from pyimpl.expressions.evaluation import mask
from pyimpl.outputs.tables import ARM, TOTAL

_MOST_FLAGS = 16
_MOST_VALUES = 12
_FLAG_VALUES = {"Y", "N", ""}


class Subjects(NamedTuple):
    """A population that the other side might have used, and those with the same subjects."""

    names: list[str]
    population: dict[str, Any]


class Choices(NamedTuple):
    populations: list[Subjects]
    arm_columns: list[str]  # Other columns of the population's dataset that hold the arms.
    flags: list[str]  # Of the output's dataset, where they would leave out some selected row.
    values: dict[str, list[Value]]  # Of each column in `where` that has only a few.


class Denominator(NamedTuple):
    words: str
    keys: tuple[str, ...]
    sizes: dict[tuple[str, ...], float]


def conditions_of(tree: Tree | None) -> list[Tree]:
    """The parts that `and` joins."""
    if tree is None or tree["op"] != "and":
        return [tree] if tree else []
    return [part for argument in tree["args"] for part in conditions_of(argument)]


def equals(column: str, value: Value) -> Tree:
    literal = {"op": "text" if isinstance(value, str) else "number", "value": value}
    return {"op": "==", "args": [{"op": "column", "name": column}, literal]}


def compute_changed(
    side: PythonSide, definition: Mapping[str, Any], steps: Sequence[Any] | None = None
) -> SideResult:
    """The result of a changed definition, with other `steps` for its derived dataset if given."""
    name = definition["dataset"]
    if steps is not None:
        derived = {**side.plan.derived[name].definition, "steps": steps}
        side = _with_session(side, {name: derived}, {})
    elif definition["where"] != side.plan.outputs[definition["id"]].definition["where"]:
        side = _with_session(side, {}, {name: _with_flags(side, name)})
    return side.compute(definition["id"], definition)


def _with_session(
    side: PythonSide, derived: Mapping[str, Any], frames: Mapping[str, pd.DataFrame]
) -> PythonSide:
    changed = copy.copy(side)
    changed.session = Session(
        {**side.plan.engine_study(), "datasets": derived},
        lambda name: frames[name] if name in frames else side.session.dataset(name),
    )
    return changed


@functools.lru_cache(maxsize=2)
def _with_flags(side: PythonSide, name: str) -> pd.DataFrame:
    """The engine reads only the columns that the plan mentions, so ADaM's flags are added."""
    frame = side.session.dataset(name)
    unread = side.inputs.unread_columns(name) if name in side.plan.inputs else []
    if flags := [column for column in unread if column.upper().endswith("FL")][:_MOST_FLAGS]:
        wide = side.inputs.dataset(name, flags).frame
        return frame.assign(**{flag: wide[flag].to_numpy() for flag in flags})
    return frame


def choices(side: PythonSide, output_id: str) -> Choices:
    """What else the output could have selected, as far as these data can tell it apart."""
    output = side.plan.outputs[output_id].definition
    frame = _with_flags(side, output["dataset"])
    own = [part for part in conditions_of(output["where"]) if set(columns_of(part)) <= set(frame)]
    named = dict.fromkeys(column for part in own for column in columns_of(part))
    distinct = {n: plain_columns(frame[[n]].drop_duplicates().dropna())[n] for n in named}
    population = output["population"]
    of_subjects = list(side.session.dataset(population["dataset"])) if population else []
    flags = [flag for flag in _flags(frame) if flag not in of_subjects and flag not in named]
    selected = frame.loc[mask(all_of(own), frame), flags]
    return Choices(
        _populations(side, output),
        list(_arm_columns(side, output)),
        [flag for flag in flags if _values(selected[flag]) > {"Y"}],
        {name: values for name, values in distinct.items() if len(values) <= _MOST_VALUES},
    )


def _texts(column: pd.Series) -> list[str]:
    return list(map(key_text, plain_columns(column.to_frame("column"))["column"]))


def _values(column: pd.Series) -> set[str]:
    return set(_texts(column.drop_duplicates()))


def _flags(frame: pd.DataFrame) -> list[str]:
    texts = {str(name): _values(own) for name, own in frame.items() if own.dtype.kind == "O"}
    return [name for name, own in texts.items() if "Y" in own and own <= _FLAG_VALUES][:_MOST_FLAGS]


def _populations(side: PythonSide, output: Mapping[str, Any]) -> list[Subjects]:
    if not (own := output["population"]):
        return []
    found = {_members(side, own): Subjects([], own)}
    for name, population in _candidates(side, own):
        found.setdefault(_members(side, population), Subjects([], population)).names.append(name)
    return [subjects for members, subjects in list(found.items())[1:] if members]


def _candidates(side: PythonSide, own: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each keeps the output's `subgroup`, apart from the one that leaves it out."""
    frame, parts = side.session.dataset(own["dataset"]), conditions_of(own["where"])
    stated = conditions_of(side.plan.populations[own["name"]]["where"])
    subgroup = [part for part in parts if part not in stated]

    def having(*conditions: Tree) -> dict[str, Any]:
        return {**own, "where": all_of(list(conditions))}

    for name, other in side.plan.populations.items():
        theirs = conditions_of(other["where"])
        # The run has read and checked only the datasets of its own outputs.
        columns = {column for part in theirs for column in columns_of(part)}
        if other["dataset"] == own["dataset"] and columns <= set(frame):
            yield f"population `{name}`", having(*theirs, *subgroup)
    for part in parts:
        words = f"the population without its condition `{unparse(part)}`"
        yield words, having(*(other for other in parts if other is not part))
    for flag in _flags(frame):
        yield f'the subjects with `{flag} == "Y"`', having(equals(flag, "Y"), *subgroup)


def _member_rows(side: PythonSide, population: Mapping[str, Any]) -> pd.DataFrame:
    frame = side.session.dataset(population["dataset"])
    return frame.loc[mask(population["where"], frame)]


def _members(side: PythonSide, population: Mapping[str, Any]) -> frozenset[Any]:
    return frozenset(_member_rows(side, population).index)


def _arm_column(frame: pd.DataFrame, treatment: Mapping[str, Any]) -> str | None:
    names = (treatment["variable"], treatment["population_variable"])
    return next((name for name in names if name in frame), None)


def _arm_columns(side: PythonSide, output: Mapping[str, Any]) -> Iterator[str]:
    """Such as the actual arm for the planned one, if any subject has another value there."""
    if output["population"] and (treatment := output["treatment"]):
        frame = _member_rows(side, output["population"])
        own = _arm_column(frame, treatment)
        seen = [_texts(frame[own])] if own else []
        for name, column in frame.items() if own else ():
            if _values(column) == set(seen[0]) and (arms := _texts(column)) not in seen:
                seen.append(arms)
                yield str(name)


def denominators(side: PythonSide, output_id: str) -> list[Denominator]:
    """Other numbers by which a programmer could have divided, for each arm and the total."""
    output = side.plan.outputs[output_id].definition
    treatment, subject = output["treatment"], side.plan.subject
    arm = treatment["variable"] if treatment else None
    data = side.session.select(output)
    found = [_counted("the number of records", data.rows, arm, (), None)]
    if subject in data.rows:
        found.append(_counted("the subjects with any record", data.rows, arm, (), subject))
        if by := tuple(output["by"]):
            words = "the subjects with any record in each `by` group"
            found.append(_counted(words, data.rows, arm, by, subject))
    if data.subjects is not None:
        found.append(_counted("all subjects of the arm", data.subjects, arm, (), subject))
        found.append(_counted("the subjects of all arms", data.subjects, None, (), subject))
    for other in _populations(side, output):
        frame = _member_rows(side, other.population)
        column = _arm_column(frame, treatment) if treatment else None
        found.append(_counted(other.names[0], frame, column, (), subject))
    return found


def _counted(
    words: str, frame: pd.DataFrame, arm: str | None, by: tuple[str, ...], subject: str | None
) -> Denominator:
    units = _texts(frame[subject]) if subject else range(len(frame))
    columns = [_texts(frame[name]) for name in by]
    arms = [_texts(frame[arm]), [TOTAL] * len(frame)] if arm else []
    rows = {row for own in arms for row in zip(units, *columns, own)} or set(zip(units, *columns))
    sizes = {keys: float(size) for keys, size in Counter(row[1:] for row in rows).items()}
    return Denominator(words, (*by, ARM) if arm else by, sizes)
