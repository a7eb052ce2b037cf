"""The subjects that `proportion` counts, and which of them respond."""

from __future__ import annotations

from typing import Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import Tree, mask
from pyimpl.frames.columns import as_text, take_rows, with_columns
from pyimpl.frames.grouping import Groups, level_codes, shared_codes
from pyimpl.outputs.incomplete import missing_columns, undecided, whose
from pyimpl.outputs.options import Comparison
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Tally
from pyimpl.stats.paired_proportions import Pairs
from pyimpl.stats.proportions import Binomial


class Options(Comparison):
    response: Tree | Mapping[str, Tree]
    observed: Tree | None
    missing: str
    interval: str
    difference: str
    continuity: bool
    strata: Sequence[str]
    responds: str | None
    ratio: str | None
    paired: bool | None
    paired_with: Tree | None
    null_value: float | None
    empty_groups: str | None


class Counted:
    """The subjects in the denominators. One who is in two arms is counted in each."""

    def __init__(self, data: Selection, options: Options) -> None:
        if data.subjects is None:
            raise Refusal(
                "no-subject", f"Proportions count subjects, but there is no {data.subject}."
            )
        self._data, self._options = data, options
        self._assessed = assessed = take_rows(data.rows, mask(options["observed"], data.rows))
        keys = [data.subject, data.treatment.variable] if data.treatment else [data.subject]
        everyone = options["missing"] == "non-responder"
        self.subjects = subjects = (
            data.subjects[keys] if everyone else Groups.of(assessed, keys).keys
        )
        self.in_two_arms = subjects[data.subject].duplicated().to_numpy()
        # The arm tells subjects apart only if one is in two arms. Else the population's stands.
        match = keys if self.in_two_arms.any() else keys[:1]
        of_subject, of_row = shared_codes(subjects, assessed, match)
        self._place = pd.Index(of_subject).get_indexer(of_row)
        self.arms: dict[str | None, np.ndarray] = {None: np.ones(len(subjects), dtype=bool)}
        if data.treatment:
            codes = level_codes(subjects[data.treatment.variable], data.treatment.levels)
            self.arms = {arm: codes == code for code, arm in enumerate(data.treatment.levels)}
        strata = {name: _stratum(data, subjects[data.subject], name) for name in options["strata"]}
        self.strata = Groups.of(with_columns(subjects, strata), strata)

    def responders(self, condition: Tree) -> np.ndarray:
        """Whether each subject responds. Cautions name those for whom a default decides it."""
        meets, unknown = mask(condition, self._assessed), undecided(condition, self._assessed)
        some, not_all = self._having(meets), self._having(~meets)
        if self._options["responds"] == "all":
            self._caution_unknown(condition, unknown, ~self._having(~meets & ~unknown))
            return some & ~not_all
        self._caution_unknown(condition, unknown, ~self._having(~unknown))
        if self._options["responds"] is None:
            self._caution_mixed(some & self._having(~meets & ~unknown))
        return some

    def note(self, responds: np.ndarray, condition: Tree, label: str | None) -> None:
        """Tell `trace` the records behind the responders and behind the denominator."""
        data, assessed = self._data, self._assessed
        labels = {} if label is None else {"response": [label]}
        lines = np.where(responds[self._place] & mask(condition, assessed), 0, -1)
        rules = [self._options["observed"], condition]
        data.note(Tally("proportions", "n", assessed, lines, labels=labels, conditions=rules))
        everyone = data.subjects if self._options["missing"] == "non-responder" else None
        counted = assessed if everyone is None else everyone
        lines = np.zeros(len(counted), dtype=int)
        data.note(Tally("proportions", "denominator", counted, lines, conditions=rules[:1]))

    def by_stratum(self, responds: np.ndarray, arm: str | None) -> list[Binomial]:
        own = self.arms[arm]
        counts = zip(self.strata.count(own & responds).tolist(), self.strata.count(own).tolist())
        return [Binomial(*count) for count in counts]

    def pairs(self, responds: np.ndarray, active: str, other: str) -> Pairs:
        """The responses of the subjects who are counted in both arms."""
        codes = Groups.of(self.subjects, [self._data.subject]).codes
        first, second = self.arms[active], self.arms[other]
        _, one, two = np.intersect1d(codes[first], codes[second], return_indices=True)
        return Pairs.of(responds[first][one], responds[second][two])

    def _having(self, rows: np.ndarray) -> np.ndarray:
        return np.isin(np.arange(len(self.subjects)), self._place[rows])

    def _caution_unknown(self, condition: Tree, unknown: np.ndarray, decides: np.ndarray) -> None:
        subjects = self._having(unknown) & decides
        if (
            subjects.any()
            and self._options["missing"] == "exclude"
            and not self._options["observed"]
        ):
            name = missing_columns(condition, self._assessed, unknown)[0]
            self._data.caution(
                "missing-response",
                f"{name} is missing for {whose(self._data, self.subjects, subjects)}, who stay in "
                f"the denominator. For observed cases add `observed: not missing({name})`. To "
                "count them as non-responders, state `missing: non-responder`.",
            )

    def _caution_mixed(self, subjects: np.ndarray) -> None:
        if subjects.any():
            self._data.caution(
                "any-row-responds",
                "Some rows meet the condition and others do not for "
                f"{whose(self._data, self.subjects, subjects)}, who count as responders. Narrow "
                "`where` to one visit, or state `responds: any` or `responds: all`.",
            )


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
