"""The `nca` step: one row of parameters a profile. See docs/methods/pharmacokinetics.md."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypedDict

import numpy as np
import pandas as pd

from pyimpl.derive.context import Context
from pyimpl.errors import Refusal, first_few
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import numbers, take_rows, with_columns
from pyimpl.frames.grouping import Groups, describe_rows
from pyimpl.frames.numeric import below, nearly_equal, ratio
from pyimpl.options import Tree
from pyimpl.stats.nca import PARAMETERS, Rules, analyse_profile


@dataclass(frozen=True)
class _Samples:
    time: np.ndarray
    value: np.ndarray
    dose: np.ndarray
    steady: np.ndarray
    at_tau: np.ndarray

    def analyse(self, own: np.ndarray, rules: Rules) -> dict[str, float]:
        if len(pd.unique(self.dose[own])) > 1:
            raise Refusal("bad-profile", "There is more than one dose.")
        ends = self.time[own][self.at_tau[own]]
        if len(ends) > 1:
            raise Refusal("bad-profile", f"More than one sample has nominal time {rules.tau:g}.")
        dose, steady = self.dose[own[0]], bool(self.steady[own].any())
        end = max(ends[0], 0.0) if len(ends) else None
        return analyse_profile(self.time[own], self.value[own], dose, rules, steady, end)


class NcaOptions(TypedDict):
    time: str
    concentration: str
    dose: str
    within: list[str]
    below_limit: Tree | None
    below_limit_between: Literal["zero", "omit"] | None
    below_limit_after: Literal["omit", "zero"] | None
    trapezoid: Literal["linear", "log-down"]
    tau: float
    steady_state: Tree | None
    nominal_time: str | None
    min_r_squared: float
    half_life_constant: float
    low_profile: float | None
    reference: Tree | None


def nca(frame: pd.DataFrame, options: NcaOptions, context: Context) -> pd.DataFrame:
    measured = frame[options["concentration"]].notna().to_numpy()
    usable = measured | _marked(options["below_limit"], frame)
    timed = frame[options["time"]].notna().to_numpy()
    if (untimed := measured & ~timed).any():
        context.caution(
            "missing-excluded",
            f"A concentration is left out in {context.records(frame, untimed)} only because "
            f"{options['time']} is missing. Fill in the nominal time with `coalesce`, or leave "
            f"them out with `not missing({options['time']})`.",
        )
    rows = take_rows(frame, usable & timed)
    profiles, samples = context.groups(rows, options["within"]), _samples(rows, options)
    found = _parameters(samples, profiles, options)
    _caution_of_values_below_limit(samples, profiles, options, context)
    dose = samples.dose[[own[0] for own in profiles.positions()]]
    table = with_columns(profiles.keys, {options["dose"]: dose})
    excluded = np.full(len(table), None, dtype=object)
    excluded[found["CLAST"].isna()] = "all below limit"
    if options["low_profile"] is not None:
        peers = Groups.of(table, [options["dose"], *(options["within"] or ())])
        very_low = _very_low(found["AUC24"].to_numpy(), peers, options["low_profile"])
        excluded[very_low] = "very low"
        found.loc[very_low, :] = np.nan
    is_reference = profiles.count(_marked(options["reference"], rows)) > 0
    reference = _reference_of_each(Groups.of(table, [context.subject]), is_reference)
    for name, source in {"RACMAX": "CMAX", "RAAUC": "AUC24"}.items():
        found[name] = ratio(found[source].to_numpy(), np.append(found[source], np.nan)[reference])
    return with_columns(table, {"EXCLUDED": excluded, **found})


def _marked(condition: Tree | None, rows: pd.DataFrame) -> np.ndarray:
    return np.zeros(len(rows), dtype=bool) if condition is None else mask(condition, rows)


def _samples(rows: pd.DataFrame, options: NcaOptions) -> _Samples:
    value, nominal = numbers(rows[options["concentration"]]), options["nominal_time"]
    planned = numbers(rows[nominal]) if nominal else np.full(len(rows), np.nan)
    return _Samples(
        time=numbers(rows[options["time"]]),
        value=np.where(_marked(options["below_limit"], rows), 0.0, value),
        dose=numbers(rows[options["dose"]]),
        steady=_marked(options["steady_state"], rows),
        at_tau=nearly_equal(planned, options["tau"]),
    )


def _parameters(samples: _Samples, profiles: Groups, options: NcaOptions) -> pd.DataFrame:
    rules = Rules(
        trapezoid=options["trapezoid"],
        tau=options["tau"],
        min_r_squared=options["min_r_squared"],
        half_life_constant=options["half_life_constant"],
        below_limit_between=options["below_limit_between"] or "zero",
        below_limit_after=options["below_limit_after"] or "omit",
    )
    found = []
    for index, own in enumerate(profiles.positions()):
        try:
            found.append(samples.analyse(own, rules))
        except Refusal as refusal:
            name = describe_rows(profiles.keys.iloc[[index]])[0]
            advice = "Correct the data, or add to `within` the column that tells profiles apart."
            raise Refusal(refusal.code, f"Profile {name}: {refusal.message} {advice}") from None
    return pd.DataFrame(found, columns=list(PARAMETERS), dtype=float)


def _caution_of_values_below_limit(
    samples: _Samples, profiles: Groups, options: NcaOptions, context: Context
) -> None:
    def of_profile(times: np.ndarray, statistic: str) -> np.ndarray:
        return pd.Series(times).groupby(profiles.codes).transform(statistic).to_numpy()

    def names(rows: np.ndarray) -> str:
        return first_few(describe_rows(take_rows(profiles.keys, profiles.count(rows) > 0)))

    time, is_low = samples.time, samples.value == 0
    measurable = np.where(is_low, np.nan, time)
    first, last = of_profile(measurable, "min"), of_profile(measurable, "max")
    between = is_low & (first < time) & (time < last)
    if between.any() and options["below_limit_between"] is None:
        context.caution(
            "below-limit",
            f"A value below the limit between two measurable ones counts as 0 for "
            f"{names(between)}. Add `below_limit_between: zero`, or `omit` to leave it out.",
        )
    steady = (profiles.count(samples.steady) > 0)[profiles.codes]
    after = steady & is_low & (last < time) & (last < options["tau"])
    if after.any() and options["below_limit_after"] is None:
        context.caution(
            "below-limit",
            f"AUCTAU is extrapolated past a value below the limit for {names(after)}. Add "
            "`below_limit_after: omit`, or `zero` to let the curve fall to 0 there.",
        )


def _very_low(area: np.ndarray, peers: Groups, share: float) -> np.ndarray:
    """Whether each area is under that share of the geometric mean of its positive peers'."""
    positive = area > 0
    logs = np.log(np.where(positive, area, 1.0))
    others = peers.count(positive)[peers.codes] - positive
    mean_log = ratio(np.bincount(peers.codes, logs)[peers.codes] - logs, others)
    return below(area, share * np.exp(mean_log))


def _reference_of_each(subjects: Groups, is_reference: np.ndarray) -> np.ndarray:
    """The place of each profile's reference, or -1 if it has none or is one."""
    several = subjects.count(is_reference) > 1
    if several.any():
        names = first_few(describe_rows(take_rows(subjects.keys, several)))
        raise Refusal(
            "bad-profile", f"{names} has more than one reference profile. Narrow `reference`."
        )
    place = np.full(len(subjects), -1)
    place[subjects.codes[is_reference]] = np.flatnonzero(is_reference)
    return np.where(is_reference, -1, place[subjects.codes])
