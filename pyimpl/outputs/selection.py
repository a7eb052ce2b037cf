"""The rows and subjects that an output analyses. See docs/architecture.md."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Callable, Iterator, Mapping, NoReturn, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import RaiseCaution, Refusal, first_few, ignore_caution
from pyimpl.expressions.evaluation import columns_in, mask
from pyimpl.frames.columns import Vector, as_text, only, take_rows, with_columns
from pyimpl.frames.grouping import Groups, level_codes, refuse_duplicates, shared_codes
from pyimpl.outputs.tables import Table

ReadDataset = Callable[[str], pd.DataFrame]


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

    def split(self) -> Iterator[tuple[pd.DataFrame, Selection]]:
        """Each combination of `by` as a one-row frame, with the selection narrowed to it."""
        groups = Groups.of(self.rows, self.by)
        subjects = self.subjects
        if subjects is not None:
            shared = [name for name in groups.keys if name in subjects]
            of_group, of_subject = shared_codes(groups.keys, subjects, shared)
        for index, positions in enumerate(groups.positions()):
            own = None if subjects is None else take_rows(subjects, of_subject == of_group[index])
            rows = take_rows(self.rows, positions)
            yield groups.keys.iloc[[index]], replace(self, rows=rows, subjects=own, by=())


def select(
    output: Mapping[str, Any], subject: str, dataset: ReadDataset, caution: RaiseCaution
) -> Selection:
    """Apply an output's population, treatment and `where` to its dataset."""
    arms = output["treatment"]
    treatment = Treatment(arms["variable"], list(arms["levels"]), arms["control"]) if arms else None
    if output["dataset"] is None:
        rows, subjects = pd.DataFrame(), None
    else:
        frame = dataset(output["dataset"])
        wanted = [subject, *output["by"], *output["columns"], *columns_in(output["where"])]
        wanted += [treatment.variable] if treatment else []
        subjects, rows = _subjects_and_rows(output, frame, wanted, subject, dataset)
        if treatment:
            rows = _with_known_arms(rows, treatment, subject)
        if rows.empty and not output["allow_empty"]:
            raise Refusal(
                "no-rows",
                f"No row of {output['dataset']} is selected. Check `where` and the population, "
                "or set `allow_empty: true` if none is expected.",
            )
    by, has_population = list(output["by"]), output["population"] is not None
    return Selection(
        rows,
        subjects,
        subject,
        treatment,
        by,
        output["alpha"],
        dataset,
        has_population=has_population,
        caution=caution,
    )


def _subjects_and_rows(
    output: Mapping[str, Any],
    frame: pd.DataFrame,
    wanted: Sequence[str],
    subject: str,
    dataset: ReadDataset,
) -> tuple[pd.DataFrame | None, pd.DataFrame]:
    rows = only(frame, [name for name in wanted if name in frame])
    if output["population"] is None:
        subjects = _subjects_seen(rows, subject, output["treatment"]) if subject in rows else None
        keep = mask(output["where"], rows)
    else:
        members = _members(output["population"], subject, dataset)
        subjects = _with_arms(members, rows, subject, output["treatment"])
        # A subject is listed twice only if their arm came from `rows`, which then needs none.
        lookup = subjects.drop_duplicates(subject)
        place = _places(rows[subject], lookup[subject])
        lacking = [name for name in wanted if name not in rows and name in lookup]
        rows = with_columns(rows, {c: Vector.of(lookup[c]).take(place).stored() for c in lacking})
        keep = (place >= 0) & mask(output["where"], rows)
    rows = take_rows(rows, keep)
    if subject in rows:
        _refuse_missing_subjects(rows, subject, output["dataset"])
    return subjects, rows


def _places(subjects: pd.Series, members: pd.Series) -> np.ndarray:
    """Each subject's position among the distinct `members`, or -1."""
    return level_codes(subjects, as_text(members).tolist())


def _subjects_seen(
    rows: pd.DataFrame, subject: str, arms: Mapping[str, Any] | None
) -> pd.DataFrame:
    seen = Groups.of(rows, [subject, arms["variable"]] if arms else [subject]).keys
    keep = seen[subject].notna().to_numpy()
    if arms:
        seen = with_columns(seen, {arms["variable"]: as_text(seen[arms["variable"]])})
        keep = keep & (level_codes(seen[arms["variable"]], arms["levels"]) >= 0)
    return take_rows(seen, keep)


def _members(population: Mapping[str, Any], subject: str, dataset: ReadDataset) -> pd.DataFrame:
    frame = dataset(population["dataset"])
    members = take_rows(frame, mask(population["where"], frame))
    _refuse_missing_subjects(members, subject, population["dataset"])
    mend = f"Narrow the `where` of population {population['name']} to one row a subject."
    refuse_duplicates(members, [subject], mend)
    return members


def _with_arms(
    members: pd.DataFrame, rows: pd.DataFrame, subject: str, arms: Mapping[str, Any] | None
) -> pd.DataFrame:
    """The population's subjects with their arm under the treatment's `variable`."""
    if arms is None:
        return members
    variable = arms["variable"]
    source = variable if variable in members else arms["population_variable"]
    if source in members:
        subjects = with_columns(members, {variable: members[source]})
    else:
        seen = Groups.of(rows, [subject, variable]).keys
        place = _places(seen[subject], members[subject])
        arm = take_rows(seen, place >= 0)[variable]
        subjects = with_columns(take_rows(members, place[place >= 0]), {variable: arm})
    return _with_known_arms(subjects, Treatment(variable, arms["levels"], arms["control"]), subject)


def _with_known_arms(frame: pd.DataFrame, treatment: Treatment, subject: str) -> pd.DataFrame:
    arms = as_text(frame[treatment.variable])
    unknown = level_codes(arms, treatment.levels) < 0
    if unknown.any():
        values = first_few(sorted({arm or "(missing)" for arm in arms[unknown]}))
        whose = as_text(frame[subject])[unknown].unique() if subject in frame else ["some rows"]
        raise Refusal(
            "unknown-arm",
            f"{treatment.variable} is {values} for {first_few(sorted(map(str, whose)))}, but the "
            f"plan's arms are {', '.join(treatment.levels)}. Add the arm to the treatment's "
            "`levels`, or leave those subjects out of the population.",
        )
    return with_columns(frame, {treatment.variable: arms})


def _refuse_missing_subjects(frame: pd.DataFrame, subject: str, name: str) -> None:
    count = int(frame[subject].isna().sum())
    if count:
        raise Refusal(
            "missing-subject",
            f"{subject} is missing in {count} of the rows selected from {name}. "
            f"Mend the data, or add `not missing({subject})` to `where`.",
        )
