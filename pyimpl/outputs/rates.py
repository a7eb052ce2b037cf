"""Crude event rates, for `count_regression` and `incidence`. See docs/methods/counts.md."""

from __future__ import annotations

from dataclasses import asdict
from functools import lru_cache
from typing import Mapping, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.frames.columns import numbers, with_columns
from pyimpl.frames.grouping import level_codes, shared_codes
from pyimpl.outputs.counting import Layout, cross
from pyimpl.outputs.incomplete import whose
from pyimpl.outputs.options import Confidence
from pyimpl.outputs.records import CONTRAST, contrast_pairs
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats.rates import Poisson, rate, rate_difference, rate_ratio

# Most lines of a table of adverse events repeat another's counts.
_MEASURES = {
    "rate-difference": lru_cache(1024)(rate_difference),
    "rate-ratio": lru_cache(1024)(rate_ratio),
}
_NO_EXPOSURE = Poisson(0, 0.0)


class Exposure(Confidence):
    variable: str
    per: float
    count: str
    onset: str | None
    interval: str


def rate_comparisons(
    keys: pd.DataFrame,
    lines: Sequence[Mapping[str | None, Poisson]],
    pairs: Mapping[str, tuple[str, str]],
    confidence: float,
) -> list[Table]:
    """Table `rate_comparisons`, if there are pairs, from the events on each line of `keys`."""
    if not (pairs and lines):
        return []
    found = [
        asdict(compare(*(arms.get(arm, _NO_EXPOSURE) for arm in pair), confidence))
        for arms in lines
        for compare in _MEASURES.values()
        for pair in pairs.values()
    ]
    labels = cross(cross(keys, {"measure": list(_MEASURES)}), {CONTRAST: list(pairs)})
    frame = with_columns(labels, dict(pd.DataFrame(found).items()))
    return [Table("rate_comparisons", list(labels.columns), frame)]


def incidence_rates(
    layout: Layout,
    keys: pd.DataFrame,
    group: np.ndarray,
    of_row: list[np.ndarray],
    options: Exposure,
) -> list[Table]:
    """The rates on the lines of an incidence table, and their comparisons with control.

    `group` is each line's `by` group. Each array in `of_row` gives a line for each row, or -1.
    """
    count = layout.count_rows if options["count"] == "events" else layout.count_subjects
    events = np.sum([count(line, len(keys)) for line in of_row], axis=0)
    exposure = _time_at_risk(layout, group, of_row, options)
    lines: list[dict[str | None, Poisson]] = [
        {arm: Poisson(int(x), t / options["per"]) for arm, x, t in zip(layout.columns, *line)}
        for line in zip(events, exposure)
    ]
    confidence = options["confidence"]
    rates = [rate(arm, options["interval"], confidence) for line in lines for arm in line.values()]
    limits = {n: np.array([getattr(r, n) for r in rates]) for n in ("estimate", "lower", "upper")}
    return [
        layout.by_arm("rates", keys, {"exposure": exposure, **limits}),
        *rate_comparisons(keys, lines, contrast_pairs(layout.data, "control"), confidence),
    ]


def _time_at_risk(
    layout: Layout, group: np.ndarray, of_row: list[np.ndarray], options: Exposure
) -> np.ndarray:
    """By line and arm: the population's exposure, less that after each subject's first onset."""
    data, subjects = layout.data, layout.data.subjects
    assert subjects is not None  # `incidence` needs a population.
    whole = _times(data, subjects, options["variable"])
    shared = [name for name in layout.groups.keys if name in subjects]
    of_group, of_subject = shared_codes(layout.groups.keys, subjects, shared)
    size = len(of_group) + len(of_subject)
    total = _sums(layout, of_subject, _arms(data, subjects), whole, size)[of_group][group]
    if options["onset"] is None:
        return total
    unit = [data.subject, *([data.treatment.variable] if data.treatment else [])]
    known, wanted = shared_codes(subjects, data.rows, unit)
    member = pd.Index(known).get_indexer(wanted)
    after = np.maximum(whole[member] - _times(data, data.rows, options["onset"]), 0)
    left = total.copy()
    for line in of_row:
        rows = pd.DataFrame({"line": line, "member": member, "after": after})[line >= 0]
        first = rows.groupby(["line", "member"], as_index=False).max()
        arm = _arms(data, subjects)[first["member"]]
        left -= _sums(layout, first["line"].to_numpy(), arm, first["after"].to_numpy(), len(total))
    return np.where(left > 1e-12 * total, left, 0.0)


def _arms(data: Selection, frame: pd.DataFrame) -> np.ndarray:
    arms = data.treatment
    return level_codes(frame[arms.variable], arms.levels) if arms else np.zeros(len(frame), int)


def _sums(
    layout: Layout, line: np.ndarray, arm: np.ndarray, values: np.ndarray, size: int
) -> np.ndarray:
    sums = np.zeros((size, len(layout.arms)))
    np.add.at(sums, (line, arm), values)
    return np.column_stack([sums, sums.sum(axis=1)]) if layout.has_total else sums


def _times(data: Selection, frame: pd.DataFrame, name: str) -> np.ndarray:
    if name not in frame:
        raise Refusal(
            "bad-exposure",
            f"The population's dataset has no column {name}. Subjects without events have an "
            "exposure too, so derive it there.",
        )
    values = numbers(frame[name])
    if (faulty := ~(values >= 0)).any():
        raise Refusal(
            "bad-exposure",
            f"{name} is missing or negative for {whose(data, frame, faulty)}. Derive a time of 0 "
            "or more for each, or leave them out.",
        )
    return values
