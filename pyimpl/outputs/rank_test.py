"""The `rank_test` method. See docs/methods/simple-tests.md."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any, Mapping

import numpy as np

from pyimpl.outputs.options import Samples
from pyimpl.outputs.records import CONTRAST, arm_table, contrast_pairs, record_table
from pyimpl.outputs.samples import Values, read_values
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.wilcoxon import RankRules, kruskal_wallis, mid_ranks, rank_sum, signed_rank


class Options(Samples):
    distribution: str
    continuity: bool


def run(data: Selection, options: Options) -> list[Table]:
    values, paired = read_values(data, options), options["paired"]
    rules = RankRules(
        options["distribution"], options["continuity"], options["confidence"], values.noise
    )
    samples = {arm: values.of(arm) for arm in values.by_arm}
    tables = [_ranks(samples, values.noise, together=data.treatment is not None and not paired)]
    if values.has_one_sample_test:
        null = options["null_value"] or 0.0
        tests = {arm: signed_rank(own, null, rules) for arm, own in samples.items()}
        tables.append(arm_table("signed_ranks", tests))
    if pairs := contrast_pairs(data, options["contrasts"]):
        found = {label: _difference(values, pair, paired, rules) for label, pair in pairs.items()}
        tables.append(record_table("differences", CONTRAST, found))
    if pairs and not paired:
        overall = kruskal_wallis(list(samples.values()), values.noise)
        tables.append(record_table("tests", "test", {"kruskal-wallis": overall}))
    return tables


def _ranks(samples: Mapping[str | None, np.ndarray], noise: float, together: bool) -> Table:
    ranks = mid_ranks(np.concatenate(list(samples.values())), noise)
    ends = np.cumsum([len(sample) for sample in samples.values()])
    rows = {}
    for (arm, sample), own in zip(samples.items(), np.split(ranks, ends)):
        row = {"n": len(sample), "median": np.median(sample) if len(sample) else math.nan}
        total = own.sum() if len(own) else math.nan
        rows[arm] = (
            {**row, "rank_sum": total, "mean_rank": total / max(len(own), 1)} if together else row
        )
    return arm_table("ranks", rows)


def _difference(
    values: Values, pair: tuple[str, str], paired: bool, rules: RankRules
) -> Mapping[str, Any]:
    if not paired:
        return asdict(rank_sum(values.of(pair[0]), values.of(pair[1]), rules))
    within = values.within_subjects(*pair)
    return {"n": len(within), **asdict(signed_rank(within, 0.0, rules))}
