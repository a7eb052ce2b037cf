"""Matches an output's rows with the subjects of its population. See docs/engines.md."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import columns_in, mask
from pyimpl.frames.columns import Vector, as_text, only, take_rows, with_columns
from pyimpl.frames.grouping import (
    Groups,
    describe_rows,
    level_codes,
    refuse_duplicates,
    shared_codes,
)

Output = Mapping[str, Any]
ReadDataset = Callable[[str], pd.DataFrame]


@dataclass(frozen=True, eq=False)
class Candidates:
    """Every row of the dataset before `where`, with the population's columns that it needs."""

    rows: pd.DataFrame
    in_population: np.ndarray
    subjects: pd.DataFrame | None
    gives_denominator: bool = False
    is_crossover: bool = False


def find_candidates(
    output: Output, subject: str, dataset: ReadDataset, gives_denominator: bool
) -> Candidates:
    """The first stage of a selection. `gives_denominator` holds the population to more checks."""
    frame, arms = dataset(output["dataset"]), output["treatment"]
    wanted = [subject, *output["by"], *output["columns"], *columns_in(output["where"])]
    wanted += [arms["variable"]] if arms else []
    rows = only(frame, [name for name in wanted if name in frame])
    if output["population"] is None:
        seen = _subjects_seen(rows, subject, arms) if subject in rows else None
        return Candidates(rows, np.ones(len(rows), dtype=bool), seen)

    listed = _with_arm_column(dataset(output["population"]["dataset"]), arms)
    has_arm = bool(arms) and arms["variable"] in listed
    keys = [subject, arms["variable"]] if has_arm else [subject]
    subjects = _members(listed, output["population"], keys)
    is_crossover = bool(subjects[subject].duplicated().any())
    if is_crossover:
        place, in_population = _crossover_places(output, rows, subjects, listed, keys)
    else:
        place = _places(rows, subjects, [subject])
        in_population = place >= 0
    lacking = [name for name in wanted if name not in rows and name in subjects]
    rows = with_columns(rows, {c: Vector.of(subjects[c]).take(place).stored() for c in lacking})
    if arms and not has_arm:
        subjects = _with_arms_of_rows(output, subjects, rows, subject, gives_denominator)
    if arms:
        subjects = with_known_arms(subjects, arms, subject)
    return Candidates(rows, in_population, subjects, gives_denominator, is_crossover)


def _subjects_seen(rows: pd.DataFrame, subject: str, arms: Output | None) -> pd.DataFrame:
    seen = Groups.of(rows, [subject, arms["variable"]] if arms else [subject]).keys
    keep = seen[subject].notna().to_numpy()
    if arms:
        seen = with_columns(seen, {arms["variable"]: as_text(seen[arms["variable"]])})
        keep = keep & (level_codes(seen[arms["variable"]], arms["levels"]) >= 0)
    return take_rows(seen, keep)


def _with_arm_column(frame: pd.DataFrame, arms: Output | None) -> pd.DataFrame:
    if arms is None or arms["variable"] in frame or arms["population_variable"] not in frame:
        return frame
    return with_columns(frame, {arms["variable"]: frame[arms["population_variable"]]})


def _members(frame: pd.DataFrame, population: Output, keys: Sequence[str]) -> pd.DataFrame:
    members = take_rows(frame, mask(population["where"], frame))
    refuse_missing_subjects(members, keys[0], population["dataset"])
    advice = (
        f"Narrow the `where` of population {population['name']} to one row for each subject, or "
        "in a crossover trial for each subject and treatment."
    )
    refuse_duplicates(members, keys, advice)
    return members


def _as_texts(frame: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    return with_columns(only(frame, keys), {name: as_text(frame[name]) for name in keys})


def _places(rows: pd.DataFrame, members: pd.DataFrame, keys: Sequence[str]) -> np.ndarray:
    """Each row's position among the `members`, which differ in their keys, or -1."""
    if len(keys) == 1:
        return level_codes(rows[keys[0]], as_text(members[keys[0]]).tolist())
    of_row, of_member = shared_codes(_as_texts(rows, keys), _as_texts(members, keys), keys)
    return pd.Index(of_member).get_indexer(pd.Index(of_row))


def outside_population(
    rows: pd.DataFrame, subjects: pd.DataFrame, keys: Sequence[str]
) -> np.ndarray:
    """Which rows have values of `keys` that no row of `subjects` has."""
    of_row, of_subject = shared_codes(_as_texts(rows, keys), _as_texts(subjects, keys), keys)
    return ~np.isin(of_row, of_subject)


def _crossover_places(
    output: Output,
    rows: pd.DataFrame,
    members: pd.DataFrame,
    listed: pd.DataFrame,
    keys: Sequence[str],
) -> tuple[np.ndarray, np.ndarray]:
    """A member's row in an arm that is not listed for them stays, so that it can be refused."""
    subject, arm = keys
    if arm not in rows:
        raise Refusal(
            "unknown-arm",
            f"Population {output['population']['name']} has subjects in more than one arm, so "
            f"{output['dataset']} needs the column {arm} to say which arm a record belongs to.",
        )
    place = _places(rows, members, keys)
    is_member = ~outside_population(rows, members, [subject])
    return place, (place >= 0) | (is_member & outside_population(rows, listed, keys))


def _with_arms_of_rows(
    output: Output, members: pd.DataFrame, rows: pd.DataFrame, subject: str, is_denominator: bool
) -> pd.DataFrame:
    """Rows can stand in for the population's arm only if that loses no subject."""
    arms, population = output["treatment"], output["population"]
    seen = Groups.of(rows, [subject, arms["variable"]]).keys
    if is_denominator or outside_population(members, seen, [subject]).any():
        names = " or ".join(dict.fromkeys([arms["variable"], arms["population_variable"]]))
        raise Refusal(
            "unknown-arm",
            f"{population['dataset']} has no column {names}, so the arms of population "
            f"{population['name']} cannot be counted. Name its arm column in the treatment, as in "
            "`population_variable: ACTARM`.",
        )
    place = _places(seen, members, [subject])
    arm = take_rows(seen, place >= 0)[arms["variable"]]
    return with_columns(take_rows(members, place[place >= 0]), {arms["variable"]: arm})


def refuse_mismatches(output: Output, rows: pd.DataFrame, found: Candidates, subject: str) -> None:
    """A record must not be counted over a denominator that leaves its subject out."""
    if found.subjects is None or not (found.gives_denominator or found.is_crossover):
        return
    keys = [output["treatment"]["variable"]] if output["treatment"] else []
    keys += [name for name in output["by"] if name in found.subjects and found.gives_denominator]
    keys = list(dict.fromkeys([subject, *keys]))
    strays = outside_population(rows, found.subjects, keys)
    if strays.any():
        raise Refusal(
            "population-mismatch",
            f"{output['dataset']} has records with "
            f"{first_few(describe_rows(take_rows(only(rows, keys), strays)))}, but population "
            f"{output['population']['name']} gives those subjects other values, so they are not "
            "in the denominator. Correct the data or `population_variable`. For a crossover "
            "trial, use a population with one row for each subject and treatment.",
        )


def with_known_arms(frame: pd.DataFrame, arms: Output, subject: str) -> pd.DataFrame:
    """The frame with its arm as text. An arm outside the plan's levels is refused."""
    variable = arms["variable"]
    texts = as_text(frame[variable])
    unknown = level_codes(texts, arms["levels"]) < 0
    if unknown.any():
        values = first_few(sorted({arm or "(missing)" for arm in texts[unknown]}))
        whose = as_text(frame[subject])[unknown].unique() if subject in frame else ["some rows"]
        raise Refusal(
            "unknown-arm",
            f"{variable} is {values} for {first_few(sorted(map(str, whose)))}, but the "
            f"plan's arms are {', '.join(arms['levels'])}. Add the arm to the treatment's "
            "`levels`, or leave those subjects out of the population.",
        )
    return with_columns(frame, {variable: texts})


def refuse_missing_subjects(frame: pd.DataFrame, subject: str, name: str) -> None:
    count = int(frame[subject].isna().sum())
    if count:
        raise Refusal(
            "missing-subject",
            f"{subject} is missing in {count} of the rows selected from {name}. "
            f"Correct the data, or add `not missing({subject})` to `where`.",
        )
