"""The `t_test` method. See docs/methods/simple-tests.md."""

from __future__ import annotations

import math
from dataclasses import asdict, replace
from typing import Any, Mapping

import numpy as np

from pyimpl.outputs.margins import margin_tables
from pyimpl.outputs.options import Margin, Samples
from pyimpl.outputs.records import (
    CONTRAST,
    arm_table,
    contrast_pairs,
    exponentiated,
    record_table,
    stack_under,
)
from pyimpl.outputs.samples import Values, read_values
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.t_test import Sample, folded_f, one_sample, two_sample

_UNCHANGED_BY_LOGS = ("n", "geocv", "df", "t_value", "p_value")


class Options(Samples):
    variance: str
    log: bool
    margin: Margin | None


def run(data: Selection, options: Options) -> list[Table]:
    log = options["log"]
    values, pairs = read_values(data, options, log), contrast_pairs(data, options["contrasts"])
    samples = {arm: Sample.of(values.of(arm), values.noise) for arm in values.by_arm}
    means = _means(samples, values.has_one_sample_test, options)
    found = {label: _difference(values, samples, pair, options) for label, pair in pairs.items()}
    differences = record_table("differences", CONTRAST, found)
    tables = [_geometric_means(means) if log else means]
    if pairs:
        tables.append(
            exponentiated("ratios", differences, *_UNCHANGED_BY_LOGS) if log else differences
        )
    tables += margin_tables(differences if data.treatment else means, options["margin"], log)
    if pairs and not options["paired"]:
        tests = {label: folded_f(samples[a], samples[b]) for label, (a, b) in pairs.items()}
        tables.append(stack_under("test", {"folded-f": record_table("tests", CONTRAST, tests)}))
    return tables


def _means(samples: Mapping[str | None, Sample], tested: bool, options: Options) -> Table:
    null = options["null_value"] or 0.0
    if null and options["log"]:
        null = math.log(null)
    rows = {
        arm: {"n": own.n, "sd": own.sd, **asdict(one_sample(own, null, options["confidence"]))}
        for arm, own in samples.items()
    }
    table = arm_table("means", rows)
    return (
        table if tested else replace(table, frame=table.frame.drop(columns=["t_value", "p_value"]))
    )


def _geometric_means(logs: Table) -> Table:
    frame = logs.frame.assign(geocv=100 * np.sqrt(np.expm1(logs.frame["sd"] ** 2)))
    return exponentiated("geometric_means", replace(logs, frame=frame), *_UNCHANGED_BY_LOGS)


def _difference(
    values: Values, samples: Mapping[str | None, Sample], pair: tuple[str, str], options: Options
) -> Mapping[str, Any]:
    confidence = options["confidence"]
    if options["paired"]:
        within = Sample.of(values.within_subjects(*pair), values.noise)
        return {"n": within.n, **asdict(one_sample(within, 0.0, confidence))}
    return asdict(two_sample(samples[pair[0]], samples[pair[1]], options["variance"], confidence))
