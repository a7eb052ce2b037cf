"""Steps that sort subjects into analysis sets and site groups."""

from __future__ import annotations

from typing import TypedDict

import numpy as np
import pandas as pd

from pyimpl.cautions.keys import nearly_matching
from pyimpl.derive.context import Context
from pyimpl.errors import first_few
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import Vector, as_text, flag, only, take_rows, with_columns
from pyimpl.frames.grouping import count_distinct, level_codes, ranks
from pyimpl.options import OtherRows, Tree


class AnalysisSetOptions(TypedDict):
    into: str
    where: Tree | None
    requires: list[OtherRows]
    excludes: list[OtherRows]


def analysis_set(
    frame: pd.DataFrame, options: AnalysisSetOptions, context: Context
) -> pd.DataFrame:
    def has_row(rule: OtherRows) -> np.ndarray:
        key, other = [context.subject], context.rows(rule)
        subjects = as_text(other[context.subject]).dropna().unique()
        found = level_codes(frame[context.subject], list(subjects)) >= 0
        if near := nearly_matching(take_rows(only(frame, key), ~found), other, key):
            context.caution(
                "unmatched",
                f"{rule['dataset']} matches {first_few(near)} only apart from case or "
                "punctuation, so those records are not found. Correct the identifiers.",
            )
        return found

    member = mask(options["where"], frame)
    for rule in options["requires"] or ():
        member = member & has_row(rule)
    for rule in options["excludes"] or ():
        member = member & ~has_row(rule)
    return with_columns(frame, {options["into"]: flag(member)})


class PoolSitesOptions(TypedDict):
    site: str
    into: str
    minimum: int
    per_arm: str | None
    where: Tree | None
    label: str


def pool_sites(frame: pd.DataFrame, options: PoolSitesOptions, context: Context) -> pd.DataFrame:
    site, names = pd.factorize(Vector.of(frame[options["site"]]).as_text().data, sort=True)
    counted = mask(options["where"], frame)
    subject = ranks(frame[context.subject])
    arms = [counted]
    if options["per_arm"]:
        arm = ranks(frame[options["per_arm"]])
        arms += [counted & (arm == code) for code in np.unique(arm[counted & (arm > 0)])]

    def sizes(rows: np.ndarray) -> np.ndarray:
        rows = rows & (site >= 0)
        return count_distinct(site[rows], subject[rows], len(names))

    def pool_is_small() -> bool:
        in_pool = np.append(pooled, False)[site]
        return any(len(np.unique(subject[in_pool & rows])) < options["minimum"] for rows in arms)

    pooled = np.zeros(len(names), dtype=bool)
    for rows in arms:
        pooled |= sizes(rows) < options["minimum"]
    # The sort is stable and the names are in order, so equal sites go by name.
    for smallest in np.argsort(sizes(counted), kind="stable"):
        if not pooled.any() or not (pooled[smallest] or pool_is_small()):
            break
        pooled[smallest] = True
    labels = Vector("text", np.where(pooled, options["label"], names))
    return with_columns(frame, {options["into"]: labels.take(site).data})
