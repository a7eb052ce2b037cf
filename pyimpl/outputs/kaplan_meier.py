"""The `kaplan_meier` method. See docs/methods/survival.md."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Mapping, Sequence, TypedDict

import numpy as np
import pandas as pd

from pyimpl.frames.columns import number_text
from pyimpl.frames.grouping import Groups
from pyimpl.outputs.incomplete import caution_incomplete, complete_rows, one_row_a_subject
from pyimpl.outputs.options import Confidence, TimeToEvent
from pyimpl.outputs.records import CONTRAST, contrast_pairs, record_table, stack_under
from pyimpl.outputs.regression import Arm, arm_rows
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import ARM, Table
from pyimpl.outputs.time_to_event import event_counts, read_events, read_times
from pyimpl.stats import survival
from pyimpl.stats.large_sample import NO_ESTIMATE, Estimate, wald_estimate

QUARTILES = (25, 50, 75)


class Powers(TypedDict):
    rho: float
    gamma: float


class Options(TimeToEvent, Confidence):
    transform: str
    flat_quantile: str
    logrank: bool
    wilcoxon: bool
    times: Sequence[float]
    weighted_tests: Sequence[str] | None
    fleming_harrington: Sequence[Powers] | None
    strata: Sequence[str] | None
    rmst: Sequence[float] | None
    rmst_contrasts: str | None


def run(data: Selection, options: Options) -> list[Table]:
    rows = complete_rows(data, [], [options["time"]])
    recorded = read_times(data, rows, options["time"])
    time = survival.tie_times(recorded)
    one_row_a_subject(data, rows)
    event, arms = read_events(data, rows, options), arm_rows(data, rows)
    scale = (options["transform"], options["confidence"])
    curves = {
        arm: survival.kaplan_meier(time[own], event[own], *scale) for arm, own in arms.items()
    }
    tables = _by_arm({arm: _describe(curve, recorded, options) for arm, curve in curves.items()})
    if data.treatment and len(arms) > 1:
        tables += _tests(data, rows, time, event, data.treatment.variable, options)
    if options["rmst"]:
        horizons = dict(zip(options["rmst"], survival.snap_to_times(options["rmst"], recorded)))
        tables += _restricted_means(data, curves, horizons, options)
    return [event_counts(arms, event), *tables]


def _by_arm(each: Mapping[Arm, list[Table]]) -> list[Table]:
    if None in each:
        return each[None]
    return [stack_under(ARM, dict(zip(each, parts))) for parts in zip(*each.values())]


def _describe(curve: survival.SurvivalCurve, time: np.ndarray, options: Options) -> list[Table]:
    quartiles = {str(q): curve.quantile(q / 100, options["flat_quantile"]) for q in QUARTILES}
    tables = [
        Table("curve", ["time"], curve.steps),
        record_table("quartiles", "quartile", quartiles),
    ]
    if options["times"]:
        read = curve.at(survival.snap_to_times(options["times"], time))
        landmarks = read.assign(time=options["times"]).rename(columns={"time": "landmark"})
        tables.append(Table("landmarks", ["landmark"], landmarks))
    return tables


def _tests(
    data: Selection,
    rows: pd.DataFrame,
    time: np.ndarray,
    event: np.ndarray,
    arm: str,
    options: Options,
) -> list[Table]:
    weights = _weights(options)
    if not weights:
        return []
    names = list(options["strata"] or ())
    caution_incomplete(data, [options["time"]], names, "the stratified test")
    used = rows[names].notna().all(axis=1).to_numpy()
    columns = time[used], event[used], rows[arm].to_numpy(dtype=object)[used]
    strata = Groups.of(rows, names).codes[used]
    tests = {n: survival.log_rank(*columns, weights=w, strata=strata) for n, w in weights.items()}
    return [record_table("tests", "test", tests)]


def _weights(options: Options) -> dict[str, survival.Weights]:
    names = ["log-rank"] * options["logrank"] + ["wilcoxon"] * options["wilcoxon"]
    weights = {
        name: survival.WEIGHTS[name] for name in [*names, *(options["weighted_tests"] or ())]
    }
    for powers in options["fleming_harrington"] or ():
        label = f"fleming-harrington({number_text(powers['rho'])},{number_text(powers['gamma'])})"
        weights[label] = survival.fleming_harrington(**powers)
    return weights


def _restricted_means(
    data: Selection,
    curves: Mapping[Arm, survival.SurvivalCurve],
    horizons: Mapping[float, float],
    options: Options,
) -> list[Table]:
    """`horizons` gives the time at which each of the plan's is read."""
    confidence = options["confidence"]
    means = {
        arm: {label: curve.restricted_mean(time, confidence) for label, time in horizons.items()}
        for arm, curve in curves.items()
    }
    tables = _by_arm({arm: [_without_test(own)] for arm, own in means.items()})
    pairs = contrast_pairs(data, options["rmst_contrasts"] or "control")

    def difference(horizon: float, pair: tuple[str, str]) -> Estimate:
        one, other = (means[arm][horizon] if arm in means else NO_ESTIMATE for arm in pair)
        return wald_estimate(
            one.estimate - other.estimate, math.hypot(one.se, other.se), confidence
        )

    parts = {
        horizon: record_table(
            "rmst_differences",
            CONTRAST,
            {n: difference(horizon, pair) for n, pair in pairs.items()},
        )
        for horizon in horizons
    }
    return [*tables, stack_under("horizon", parts)] if pairs else tables


def _without_test(means: Mapping[float, Estimate]) -> Table:
    rows = [{"horizon": horizon, **asdict(mean)} for horizon, mean in means.items()]
    return Table("rmst", ["horizon"], pd.DataFrame(rows).drop(columns="p_value"))
