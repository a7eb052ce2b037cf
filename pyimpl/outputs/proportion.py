"""The `proportion` method: responders and their differences. See docs/methods/categorical.md."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any, Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import as_text, take_rows, with_columns
from pyimpl.frames.grouping import Groups, describe_rows, level_codes, shared_codes
from pyimpl.outputs.records import confidence_of, contrast_pairs, record_table, stack_under
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import ARM, Table
from pyimpl.stats.large_sample import Estimate
from pyimpl.stats.proportions import Binomial, difference, proportion
from pyimpl.stats.stratified_difference import STRATIFIED, stratified_difference

Options = Mapping[str, Any]


@dataclass(frozen=True)
class _Counted:
    """The subjects in the denominators, and for each assessed row the place of its subject."""

    arm: np.ndarray
    strata: Groups
    assessed: pd.DataFrame
    place: np.ndarray

    def responders(self, condition: Options) -> np.ndarray:
        return np.isin(np.arange(len(self.arm)), self.place[mask(condition, self.assessed)])

    def by_stratum(self, responds: np.ndarray, arm: int) -> list[Binomial]:
        own = self.arm == arm
        counts = zip(self.strata.count(own & responds).tolist(), self.strata.count(own).tolist())
        return [Binomial(*count) for count in counts]


def run(data: Selection, options: Options) -> list[Table]:
    counted, response = _counted(data, options), options["response"]
    if isinstance(response.get("op"), str):
        return _tables(data, options, counted, response)
    results = [_tables(data, options, counted, condition) for condition in response.values()]
    return [stack_under("response", dict(zip(response, parts))) for parts in zip(*results)]


def _counted(data: Selection, options: Options) -> _Counted:
    if data.subjects is None:
        raise Refusal("no-subject", f"Proportions count subjects, but there is no {data.subject}.")
    assessed = take_rows(data.rows, mask(options["observed"], data.rows))
    keys = [data.subject, data.treatment.variable] if data.treatment else [data.subject]
    everyone = options["missing"] == "non-responder"
    subjects = data.subjects[keys] if everyone else Groups.of(assessed, keys).keys
    # The arm tells subjects apart only if one is in two arms. Otherwise the population's stands.
    match = keys if subjects[data.subject].duplicated().any() else keys[:1]
    of_subject, of_row = shared_codes(subjects, assessed, match)
    arm = np.zeros(len(subjects), dtype=int)
    if data.treatment:
        arm = level_codes(subjects[data.treatment.variable], data.treatment.levels)
    names = options["strata"] if options["difference"] in STRATIFIED else None
    strata = {name: _stratum(data, subjects[data.subject], name) for name in names or ()}
    groups = Groups.of(with_columns(subjects, strata), strata)
    return _Counted(arm, groups, assessed, pd.Index(of_subject).get_indexer(of_row))


def _stratum(data: Selection, subjects: pd.Series, name: str) -> pd.Series:
    """Each subject's one value, from the population if it has the column, else from their rows."""
    source = data.subjects if data.subjects is not None and name in data.subjects else data.rows
    seen = Groups.of(source, [data.subject, name]).keys
    single = seen[~seen[data.subject].duplicated(keep=False)]
    values = subjects.map(single.set_index(data.subject, drop=False)[name])
    if values.isna().any():
        raise Refusal(
            "missing-covariate",
            f"The stratum {name} is missing, or has two values, for "
            f"{first_few(as_text(subjects[values.isna()]))}. "
            "Give each subject one value, in the population's dataset.",
        )
    return values


def _tables(data: Selection, options: Options, counted: _Counted, response: Options) -> list[Table]:
    responds, confidence = counted.responders(response), confidence_of(data, options)
    levels = data.treatment.levels if data.treatment else [""]
    arms = {level: counted.by_stratum(responds, index) for index, level in enumerate(levels)}
    rows = [
        {ARM: level, "n": arm.responders, "denominator": arm.size}
        | asdict(proportion(arm, options["interval"], confidence))
        for level, arm in zip(arms, map(_pooled, arms.values()))
    ]
    if data.treatment is None:
        return [Table("proportions", [], pd.DataFrame(rows).drop(columns=ARM))]
    tables = [Table("proportions", [ARM], pd.DataFrame(rows))]
    pairs = contrast_pairs(data, options) if options["difference"] != "none" else {}
    differences = {}
    for label, (active, other) in pairs.items():
        _warn_of_lone_arms(data, label, counted.strata, arms[active], arms[other])
        differences[label] = _difference(arms[active], arms[other], options, confidence)
    return tables + [record_table("differences", "contrast", differences)] if pairs else tables


def _pooled(strata: Sequence[Binomial]) -> Binomial:
    return Binomial(sum(s.responders for s in strata), sum(s.size for s in strata))


def _difference(
    active: Sequence[Binomial], other: Sequence[Binomial], options: Options, confidence: float
) -> Estimate:
    method = options["difference"]
    if method in STRATIFIED:
        return stratified_difference(zip(active, other), method, confidence)
    return difference(_pooled(active), _pooled(other), method, confidence, options["continuity"])


def _warn_of_lone_arms(
    data: Selection, label: str, strata: Groups, active: list[Binomial], other: list[Binomial]
) -> None:
    lone = np.array([(a.size == 0) != (b.size == 0) for a, b in zip(active, other)], dtype=bool)
    if lone.any() and len(strata.keys.columns):
        names = first_few(describe_rows(take_rows(strata.keys, lone)))
        data.warn(f"{label}: a stratum that lacks one of the arms adds nothing: {names}.")
