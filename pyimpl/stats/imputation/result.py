"""Imputed datasets, analysed and pooled on request."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import Any, Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.stats.imputation import pool
from pyimpl.stats.imputation.analyse import Analysis, Contrasts
from pyimpl.stats.imputation.draws import Draws
from pyimpl.stats.imputation.trial import Events, Trial
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.inference import Columns
from pyimpl.stats.linear.lsmeans import arm_contrasts
from pyimpl.stats.linear.result import Summary, keyed_table
from pyimpl.stats.linear.variables import choose, label

# Resamples are analysed in blocks of about this many values, since a jackknife's grow as n^2.
_BLOCK_CELLS = 500_000


def delta_shifts(trial: Trial, events: Events, delta: Mapping[Any, float]) -> np.ndarray:
    """By subject and visit, the arm's amount where a value is imputed after an event."""
    for arm in delta:
        choose("an arm of a delta", arm, trial.arms.levels)
    amounts = np.array([delta.get(arm, 0.0) for arm in trial.arms.levels], dtype=float)
    return amounts[trial.arms.codes, None] * (trial.missing & events.affected)


@dataclass(frozen=True, repr=False)
class ImputationResult:
    """Every table is a DataFrame, with NaN for what is not estimable."""

    model: Formula
    method: str
    limits: str
    trial: Trial
    events: Events
    draws: Draws
    values: np.ndarray  # by draw and missing cell
    analyses: Sequence[Analysis]

    @property
    def _is_random(self) -> bool:
        return self.method in ("approximate-bayes", "bayes")

    def fit_statistics(self) -> dict[str, int]:
        return {
            "subjects_used": len(self.trial.subjects),
            "n_imputed": self.values.shape[1],
            "resamples": len(self.values) - (not self._is_random),
            "failures": self.draws.failures,
        }

    def completed(self, draw: int = 0) -> pd.DataFrame:
        """Every subject at every visit, with one draw's values and a column `imputed`.

        For conditional means, draw 0 is the one from the fit to all subjects.
        """
        values = self._completed([draw]).ravel()
        return self.trial.grid.assign(
            **{self.model.response: values, "imputed": self.trial.missing.ravel()}
        )

    def lsmeans(self, weights: str = "equal", confidence: float = 0.95) -> pd.DataFrame:
        """The LS mean of each arm at each visit."""
        arms = self.trial.arms.levels
        means = {str(index): {arm: 1.0} for index, arm in enumerate(arms)}
        return self._by_visit({"arm": arms}, means, weights, confidence)

    def contrast(
        self,
        contrasts: str | Contrasts = "control",
        weights: str = "equal",
        confidence: float = 0.95,
    ) -> pd.DataFrame:
        """Differences of LS means: from `control`, of `all` pairs, or `{label: {arm: weight}}`."""
        contrasts = self._contrasts(contrasts)
        return self._by_visit({"contrast": list(contrasts)}, contrasts, weights, confidence)

    def tipping_point(
        self,
        deltas: Mapping[Any, Sequence[float]],
        contrasts: str | Contrasts = "control",
        weights: str = "equal",
        confidence: float = 0.95,
    ) -> pd.DataFrame:
        """The contrasts at the last visit, for every combination of the arms' further deltas."""
        contrasts = self._contrasts(contrasts)
        grid = [dict(zip(deltas, amounts)) for amounts in product(*deltas.values())]
        shifts = np.array([delta_shifts(self.trial, self.events, delta)[:, -1] for delta in grid])
        last = [len(self.trial.visits) - 1] * len(grid)
        columns = self._pooled(self.analyses[-1], last, shifts, contrasts, weights, confidence)
        names = [
            ", ".join(f"{label(arm)}: {amount + 0.0:.15g}" for arm, amount in delta.items())
            for delta in grid
        ]
        return keyed_table({"delta": names, "contrast": list(contrasts)}, columns)

    def summary(self) -> Summary:
        """The method, its counts and the main tables, as text."""
        counts = [f"{name}: {count}" for name, count in self.fit_statistics().items()]
        heading = "\n".join([str(self.model), f"draws: {self.method}", *counts])
        return Summary.of(heading, {"LS means": self.lsmeans(), "Differences": self.contrast()})

    def _contrasts(self, contrasts: str | Contrasts) -> Contrasts:
        if isinstance(contrasts, str):
            return arm_contrasts(self.trial.arms.levels, self.trial.control, contrasts)
        return contrasts

    def _completed(self, draws: slice | list[int]) -> np.ndarray:
        """Responses by draw, subject and visit."""
        values = self.values[draws]
        responses = np.repeat(self.trial.response[None], len(values), axis=0)
        responses[:, self.trial.missing] = values
        return responses

    def _by_visit(
        self, keys: dict[str, Any], contrasts: Contrasts, weights: str, confidence: float
    ) -> pd.DataFrame:
        parts = [
            self._pooled(
                own, own.visits, np.zeros((len(own.visits), 1)), contrasts, weights, confidence
            )
            for own in self.analyses
        ]
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return keyed_table({"visit": self.trial.visits, **keys}, columns)

    def _pooled(
        self,
        analysis: Analysis,
        visits: Sequence[int],
        shifts: np.ndarray,
        contrasts: Contrasts,
        weights: str,
        confidence: float,
    ) -> Columns:
        """Results by entry of `visits`, whose values get that row of `shifts`, and by contrast."""
        if self._is_random:
            completed = self._completed(slice(None))
            fits = [
                analysis.of_everyone(completed[:, :, visit] + shift, weights, contrasts)
                for visit, shift in zip(visits, shifts)
            ]
            estimates, variances = map(np.hstack, zip(*fits))
            return pool.rubin(estimates, variances, analysis.df, confidence)
        blocks = []
        size = 1 + _BLOCK_CELLS // (len(self.trial.subjects) * len(visits))
        for start in range(0, len(self.values), size):
            draws = slice(start, start + size)
            responses = self._completed(draws).transpose(0, 2, 1)[:, visits] + shifts
            counts = self.draws.counts[draws]
            blocks.append(analysis.of_resamples(responses, counts, weights, contrasts))
        estimates = np.concatenate(blocks).reshape(len(self.values), -1)
        if self.method == "jackknife":
            return pool.jackknife(estimates, confidence)
        return pool.bootstrap(estimates, confidence, self.limits)
