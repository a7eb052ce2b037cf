"""Parameters of the imputation model, refitted to resamples of the subjects."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Iterable, Iterator, Sequence

import numpy as np

from pyimpl.errors import Refusal
from pyimpl.stats.imputation.stream import RStream
from pyimpl.stats.imputation.trial import Events, Trial
from pyimpl.stats.linear.basis import Basis, least_squares
from pyimpl.stats.linear.design import Design
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.variables import Factor, label
from pyimpl.stats.mmrm.likelihood import GeneralisedLeastSquares as Fit
from pyimpl.stats.mmrm.optimise import NotConverged, optimise, refit
from pyimpl.stats.mmrm.panel import make_panel
from pyimpl.stats.mmrm.problem import refuse_constant_visits
from pyimpl.stats.mmrm.structures import make_structure

DRAWS = ("approximate-bayes", "bayes", "jackknife", "bootstrap")
# The least information that a resample may keep on any function of the coefficients, as a share.
_LOST = 1e-10


@dataclass(frozen=True)
class Draws:
    """Parameters by draw. `counts` says how often each subject is in the draw's resample."""

    coefficients: np.ndarray
    covariance: np.ndarray  # by draw and covariance group
    counts: np.ndarray
    failures: int


class ImputationModel:
    """The MMRM on the values observed before any event. Designs are by subject and visit."""

    def __init__(
        self, formula: Formula, trial: Trial, events: Events, name: str, by_arm: bool, reml: bool
    ) -> None:
        self.design = Design(formula.terms, trial.variables)
        self.groups = trial.arms.codes if by_arm else np.zeros_like(trial.arms.codes)
        control = trial.arms.levels.index(trial.control)
        self.reference_group = control if by_arm else 0
        self.used = used = ~trial.missing & ~events.informative
        own = self.design.matrix()
        basis = Basis(own[used.ravel()])
        self._start = least_squares(basis, trial.response[used])
        if basis.has_aliased:
            names = [name for _, name in self.design.columns()]
            aliased = ", ".join(np.delete(names, basis.kept)[:5])
            raise Refusal(
                "not-converged",
                f"The observed values cannot estimate {aliased} in the imputation model. "
                "Pool sparse levels, or take the term out.",
            )
        as_control = self.design.matrix({trial.treatment: np.full(len(own), control)})
        self.own = basis.functions(own).reshape(*used.shape, -1)
        self.reference = basis.functions(as_control).reshape(*used.shape, -1)
        subject, visit = np.nonzero(used)
        covariates = {name: x[used.ravel()] for name, x in self.design.covariates.items()}
        refuse_constant_visits(
            trial.response[used], covariates, Factor(trial.visits, visit), used.any(axis=1).sum()
        )
        scaled = self._start.residuals / self._start.variance**0.5
        self._panel = make_panel(
            basis.q, scaled, subject, visit, self.groups[subject], events.visits
        )
        try:
            if events.visits == 1 and name != "us":
                raise NotConverged("one visit has no correlation")
            self.full = optimise(self._panel, make_structure(name, events.visits), reml)
        except NotConverged as cause:
            raise Refusal(
                "not-converged",
                f"The imputation model with covariance {name} did not converge: {cause}. "
                "Choose a simpler structure, or leave out sparse visits.",
            ) from None

    def refit(self, counts: np.ndarray) -> Fit | None:
        """The fit to a resample, as weights on subjects and from the full fit. None if it fails."""
        if not counts[self._panel.subjects].any():
            return None
        panel = self._panel.reweighted(counts)
        design = panel.values.reshape(-1, panel.values.shape[2])[:, :-1]
        if np.linalg.eigvalsh(design.T @ design)[0] < _LOST:
            return None
        try:
            return refit(panel, self.full)
        except NotConverged:
            return None

    def parameters(self, fit: Fit) -> tuple[np.ndarray, np.ndarray]:
        """Coefficients and covariance matrices in the response's own unit."""
        variance = self._start.variance
        coefficients = self._start.coefficients + variance**0.5 * fit.coefficients
        return coefficients, variance * fit.covariance


def strata_of(trial: Trial, names: Sequence[str]) -> list[np.ndarray]:
    """The subjects of each stratum, the strata in the order in which the subjects show them."""
    columns = [trial.variables[name] for name in (trial.treatment, *names)]
    values = [(c.codes if isinstance(c, Factor) else c)[:: len(trial.visits)] for c in columns]
    members: dict[tuple[float, ...], list[int]] = {}
    for subject, stratum in enumerate(zip(*values)):
        members.setdefault(stratum, []).append(subject)
    return [np.array(subjects) for subjects in members.values()]


def bootstrap(
    model: ImputationModel,
    strata: Sequence[np.ndarray],
    samples: int,
    max_failures: float,
    stream: RStream,
) -> Draws:
    """Fits to `samples` stratified resamples.

    The spares that may replace failed fits are drawn first too, needed or not, as in rbmi. So the
    stream is in the same place afterwards however many fail.
    """
    allowed = math.ceil(max_failures * samples)
    resamples = [_resample(strata, stream) for _ in range(samples + allowed)]
    return _collect(model, _successes(model, resamples, samples, allowed))


def _resample(strata: Sequence[np.ndarray], stream: RStream) -> np.ndarray:
    chosen = np.concatenate([own[stream.integers(len(own), len(own))] for own in strata])
    return np.bincount(chosen, minlength=len(chosen)).astype(np.int16)


def _successes(
    model: ImputationModel, resamples: Iterable[np.ndarray], samples: int, allowed: int
) -> Iterator[tuple[Fit | None, np.ndarray]]:
    done = failures = 0
    for counts in resamples:
        fit = model.refit(counts)
        done, failures = done + (fit is not None), failures + (fit is None)
        if failures > allowed:
            raise Refusal(
                "too-many-failures",
                f"The imputation model failed on {failures} of the first {done + failures} "
                f"resamples, and {allowed} may fail. Choose a simpler model or covariance, "
                "add a rare factor to `strata`, or raise `max_failures`.",
            )
        yield fit, counts
        if done == samples:
            return


def jackknife(model: ImputationModel, trial: Trial) -> Draws:
    """Fits without each subject in turn, none of which may fail."""

    def without(subject: int) -> tuple[Fit, np.ndarray]:
        counts = np.ones(len(trial.subjects), dtype=np.int16)
        counts[subject] = 0
        fit = model.refit(counts)
        if fit is None:
            raise Refusal(
                "too-many-failures",
                f"The imputation model cannot be fitted without {label(trial.subjects[subject])}, "
                "so there is no jackknife. Choose a simpler model or covariance.",
            )
        return fit, counts

    return _collect(model, map(without, range(len(trial.subjects))))


def _collect(model: ImputationModel, fits: Iterable[tuple[Fit | None, np.ndarray]]) -> Draws:
    """Keep only the parameters of each fit, so that memory does not grow with their scores."""
    found = [None if fit is None else (*model.parameters(fit), counts) for fit, counts in fits]
    coefficients, covariance, counts = map(np.array, zip(*filter(None, found)))
    return Draws(coefficients, covariance, counts, len(found) - len(counts))


def after_full_fit(model: ImputationModel, draws: Draws) -> Draws:
    """The same draws behind the fit to all subjects, which gives conditional means' estimate."""
    coefficients, covariance = model.parameters(model.full.fit)
    return Draws(
        np.concatenate([[coefficients], draws.coefficients]),
        np.concatenate([[covariance], draws.covariance]),
        np.concatenate([np.ones_like(draws.counts[:1]), draws.counts]),
        draws.failures,
    )
