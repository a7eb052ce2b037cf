"""The rows and subjects that an output analyses. See docs/engines.md."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Callable, Iterator, Mapping, NoReturn, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import RaiseCaution, Refusal, ignore_caution
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import only, stack, take_rows, with_columns
from pyimpl.frames.grouping import Groups, shared_codes
from pyimpl.outputs.population import (
    Candidates,
    ReadDataset,
    refuse_mismatches,
    refuse_missing_subjects,
    with_known_arms,
)
from pyimpl.outputs.tables import Needed, Table, Tally


@dataclass(frozen=True)
class Treatment:
    """The column that holds the arm, and the plan's arms in order."""

    variable: str
    levels: Sequence[str]
    control: str

    def pairs(self, contrasts: str = "control") -> list[tuple[str, str]]:
        """(active, other): each arm with control, then for `all` each later with each earlier."""
        active = [level for level in self.levels if level != self.control]
        pairs = [(level, self.control) for level in active]
        if contrasts == "all":
            pairs += [(later, earlier) for earlier, later in combinations(active, 2)]
        return pairs


def _outside_a_study(name: str) -> NoReturn:
    raise LookupError(f"{name} cannot be found: this selection belongs to no study.")


@dataclass(frozen=True, eq=False)
class Selection:
    """What a method works on. In `rows` and `subjects` the arm is text, one of the levels."""

    rows: pd.DataFrame
    subjects: pd.DataFrame | None = None
    subject: str = "USUBJID"
    treatment: Treatment | None = None
    by: Sequence[str] = ()
    alpha: float = 0.05
    dataset: ReadDataset = _outside_a_study
    output: Callable[[str], list[Table]] = _outside_a_study
    warn: Callable[[str], None] = warnings.warn
    has_population: bool = False
    caution: RaiseCaution = ignore_caution
    shows_empty_groups: bool = False
    note: Callable[[Tally | Needed], None] = lambda noted: None

    @property
    def population_columns(self) -> list[str]:
        """The `by` columns that narrow `subjects`."""
        return [] if self.subjects is None else [c for c in self.by if c in self.subjects]

    def groups(self) -> Groups:
        """The combinations of `by` that the output reports."""
        if self.shows_empty_groups:
            return self.groups_of_population()
        return Groups.of(self.rows, self.by)

    def groups_of_population(self) -> Groups:
        """The groups of the rows, and those without rows that have subjects."""
        shared = self.population_columns
        if self.subjects is None or not shared:
            return Groups.of(self.rows, self.by)
        ours = Groups.of(self.rows, [name for name in self.by if name not in shared]).keys
        theirs = Groups.of(self.subjects, shared).keys
        left, right = np.divmod(np.arange(len(ours) * len(theirs)), max(len(theirs), 1))
        crossed = with_columns(take_rows(ours, left), dict(take_rows(theirs, right).items()))
        every = Groups.of(stack([only(self.rows, self.by), crossed]), self.by)
        return Groups(every.codes[: len(self.rows)], every.keys)

    def split(self) -> Iterator[tuple[pd.DataFrame, Selection]]:
        """Each combination of `by` as a one-row frame, with the selection narrowed to it."""
        groups = self.groups()
        subjects, shared = self.subjects, self.population_columns
        if subjects is not None:
            of_group, of_subject = shared_codes(groups.keys, subjects, shared)
        for index, positions in enumerate(groups.positions()):
            own = None if subjects is None else take_rows(subjects, of_subject == of_group[index])
            rows = take_rows(self.rows, positions)
            keys = groups.keys.iloc[[index]]
            yield keys, replace(self, rows=rows, subjects=own, by=(), note=self._noting(keys))

    def _noting(self, group: pd.DataFrame) -> Callable[[Tally | Needed], None]:
        return lambda noted: self.note(replace(noted, group=group))


def select(output: Mapping[str, Any], subject: str, found: Candidates | None) -> Selection:
    """Apply an output's `where` and treatment to its candidate rows, if it reads a dataset."""
    arms = output["treatment"]
    treatment = Treatment(arms["variable"], list(arms["levels"]), arms["control"]) if arms else None
    return Selection(
        rows=_selected_rows(output, subject, found) if found else pd.DataFrame(),
        subjects=found.subjects if found else None,
        subject=subject,
        treatment=treatment,
        by=list(output["by"]),
        alpha=output["alpha"],
        has_population=output["population"] is not None,
        shows_empty_groups=output["options"].get("empty_groups") == "show",
    )


def _selected_rows(output: Mapping[str, Any], subject: str, found: Candidates) -> pd.DataFrame:
    rows = take_rows(found.rows, found.in_population & mask(output["where"], found.rows))
    if subject in rows:
        refuse_missing_subjects(rows, subject, output["dataset"])
    if output["treatment"]:
        rows = with_known_arms(rows, output["treatment"], subject)
    refuse_mismatches(output, rows, found, subject)
    if rows.empty and not output["allow_empty"]:
        raise Refusal(
            "no-rows",
            f"No row of {output['dataset']} is selected. Check `where` and the population, "
            "or set `allow_empty: true` if none is expected.",
        )
    return rows
