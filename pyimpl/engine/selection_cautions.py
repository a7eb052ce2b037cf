"""The cautions of an output's selection, whatever its method."""

from __future__ import annotations

import re
from typing import Any, Iterator, Mapping

import numpy as np
import pandas as pd

from pyimpl.cautions.expressions import Review
from pyimpl.cautions.keys import name_subjects, nearly_matching, unknown_subjects
from pyimpl.cautions.spelling import caution_of_variants, distinct_texts
from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.conversions import DECIMAL
from pyimpl.expressions.evaluation import columns_in, mask
from pyimpl.frames.columns import Vector, take_rows
from pyimpl.frames.grouping import describe_rows, name_records
from pyimpl.options import Tree
from pyimpl.outputs.population import Candidates, outside_population
from pyimpl.outputs.selection import Selection

Output = Mapping[str, Any]

# Sites are numbered, and a pool of them is named, so such a column is a factor on purpose.
_CODE_COLUMN = re.compile(r"SITE|CENT(ER|RE)|POOL|STRAT|ID$", re.IGNORECASE)
_FEW_LEVELS = 5


def review_selection(
    output: Output, candidates: Candidates, data: Selection, known: list[str] | None
) -> None:
    """Raise the cautions through `data`. `known` are all subjects of the population's dataset."""
    analysed = [*data.by, *_columns_named(output["options"], data.rows)]
    Review(candidates.rows, data.subject, data.caution, candidates.in_population).selection(
        output["where"], analysed=analysed
    )
    Review(data.rows, data.subject, data.caution).options(output["options"], data.dataset)
    for name in data.by:
        caution_of_variants(data.rows[name], data.caution)
    _numbers_as_text(output["options"], data)
    population = output["population"]
    if population is None or known is None or data.subjects is None:
        return
    Review(data.dataset(population["dataset"]), data.subject, data.caution).selection(
        population["where"]
    )
    _unknown_subjects(output, candidates, data, known)
    _arms(data, data.subjects, candidates.is_crossover)
    if candidates.gives_denominator:
        _vanishing_groups(output, data)
        _narrowed_numerator(output, candidates, data, data.subjects)


def _columns_named(value: Any, rows: pd.DataFrame) -> Iterator[str]:
    if isinstance(value, str) and value in rows:
        yield value
    elif isinstance(value, (Mapping, list)):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _columns_named(item, rows)


def _numbers_as_text(options: Mapping[str, Any], data: Selection) -> None:
    """One stray word makes a covariate text, and so a factor with a level for each value."""
    models = [each for each in options.values() if isinstance(each, Mapping) and "terms" in each]
    names = [name for model in models for term in model["terms"] for name in term]
    factors = [*(options.get("factors") or ()), *_columns_named(options.get("visit"), data.rows)]
    factors += [data.subject, data.treatment.variable] if data.treatment else [data.subject]
    for name in dict.fromkeys([*names, *(options.get("covariates") or ())]):
        if name in factors or name not in data.rows or _CODE_COLUMN.search(name):
            continue
        column = Vector.of(data.rows[name])
        values = distinct_texts(column)
        stray = [value for value in values if not DECIMAL.fullmatch(value)]
        mostly = 2 * data.rows[name].isin(stray).sum() < np.count_nonzero(~column.missing)
        if mostly and len(values) - len(stray) > (1 if stray else _FEW_LEVELS):
            cause = f" because it holds {first_few(stray)}" if stray else ""
            data.caution(
                "numbers-as-text",
                f"{name} is mostly numbers but is text{cause}, so it is fitted as a factor with "
                f"{len(values)} levels. Read it as a number, with `missing` or `types` on its "
                "dataset, or list it in `factors`.",
            )


def _unknown_subjects(
    output: Output, candidates: Candidates, data: Selection, known: list[str]
) -> None:
    population, rows = output["population"], candidates.rows
    rule = population.get("unknown_subjects")
    if rule == "exclude" or candidates.in_population.all():
        return
    rows = take_rows(rows, unknown_subjects(rows[data.subject], known))
    listed = pd.DataFrame({data.subject: np.array(known, dtype=object)})
    if rows.empty:
        return
    if rule is None and not mask(output["where"], rows).any():
        if not nearly_matching(rows, listed, [data.subject]):
            return
    finding = (
        f"{output['dataset']} has records of {name_subjects(rows[data.subject])}, but "
        f"{population['dataset']} has no such subject."
    )
    if rule == "refuse":
        raise Refusal("unknown-subject", f"{finding} Correct {data.subject} in one of them.")
    data.caution(
        "subject-not-in-population",
        f"{finding} They are left out. Correct {data.subject}, or give population "
        f"{population['name']} `unknown_subjects: exclude`.",
    )


def _arms(data: Selection, subjects: pd.DataFrame, is_crossover: bool) -> None:
    if data.treatment is None:
        return
    arm = data.treatment.variable
    strays = outside_population(data.rows, subjects, [data.subject, arm])
    if strays.any():
        data.caution(
            "arm-differs",
            f"{arm} is not the subject's arm in the population in "
            f"{name_records(data.rows, strays, data.subject)}, so the arms' sizes do not describe "
            "these records. Correct the data or `population_variable`. For a crossover trial, use "
            "a population with one row for each subject and treatment.",
        )
    twice = subjects[data.subject][subjects[data.subject].duplicated()]
    if is_crossover and 2 * twice.nunique() < subjects[data.subject].nunique():
        data.caution(
            "subject-in-two-arms",
            f"The population has {name_subjects(twice)} in more than one arm, but most subjects in "
            "one. Narrow its `where`, or acknowledge this caution if they had both treatments.",
        )


def _vanishing_groups(output: Output, data: Selection) -> None:
    if not data.by or output["options"].get("empty_groups", "not offered") is not None:
        return
    if set(columns_in(output["where"])) & set(data.by) & set(data.population_columns):
        return  # The plan chooses the groups itself.
    groups = data.groups_of_population()
    if (empty := groups.count() == 0).any():
        data.caution(
            "empty-group",
            f"The population has subjects, but no row is selected, for "
            f"{first_few(describe_rows(take_rows(groups.keys, empty)))}, so the table leaves that "
            "group out. Add `empty_groups: show` for zero counts, or `empty_groups: omit`.",
        )


def _narrowed_numerator(
    output: Output, candidates: Candidates, data: Selection, subjects: pd.DataFrame
) -> None:
    """`where: SEX == "F"` counts women's events over all subjects, unlike `subgroup`."""
    if output["dataset"] == output["population"]["dataset"]:
        return
    arm = [data.treatment.variable] if data.treatment else []
    for condition in _conjuncts(output["where"]):
        names = set(columns_in(condition))
        if not names or not names <= set(subjects.columns) - {*data.by, *arm}:
            continue
        if mask(condition, subjects).all():
            continue
        # A record's own column may merely share its name with one of the subject's.
        keys = [data.subject, *sorted(names - {data.subject})]
        rows = take_rows(candidates.rows, candidates.in_population)
        if not outside_population(rows, subjects, keys).any():
            data.caution(
                "denominator-not-narrowed",
                f"`where` chooses subjects by {first_few(sorted(names))}, but the denominator is "
                "still the whole population. Move that condition to `subgroup`, or acknowledge "
                "this caution.",
            )


def _conjuncts(condition: Tree | None) -> Iterator[Tree]:
    if condition is not None and condition["op"] == "and":
        for part in condition["args"]:
            yield from _conjuncts(part)
    elif condition is not None:
        yield condition
