"""Text that sorts otherwise than the numbers in it, as 10:15 comes before 9:30."""

from __future__ import annotations

import re
from typing import Sequence

import numpy as np
import pandas as pd

from pyimpl.cautions.spelling import distinct_texts
from pyimpl.errors import RaiseCaution
from pyimpl.frames.columns import Vector
from pyimpl.frames.grouping import Groups, combine, level_codes, name_records, sort_keys
from pyimpl.options import SortKey

_NUMBER = re.compile(r"(\d+(?:\.\d+)?)", re.ASCII)


def caution_of_text_order(
    frame: pd.DataFrame,
    order: Sequence[SortKey],
    groups: Groups,
    eligible: np.ndarray,
    subject: str,
    caution: RaiseCaution,
) -> None:
    """Caution if a group's eligible rows would sort otherwise by the numbers in their texts."""
    natural = [_natural_ranks(frame[key["column"]]) for key in order]
    if all(ranks is None for ranks in natural):
        return
    as_text, rows = sort_keys(frame, order), np.flatnonzero(eligible)

    def places(keys: Sequence[np.ndarray]) -> np.ndarray:
        return combine((key[rows] for key in (groups.codes, *keys)), len(rows))

    for at, (key, ranks) in enumerate(zip(order, natural)):
        if ranks is None:
            continue
        moved = np.zeros(len(frame), dtype=bool)
        signed = -ranks if key["descending"] else ranks
        moved[rows] = places([*as_text[:at], signed]) != places(as_text[: at + 1])
        if moved.any():
            caution(
                "sorted-as-text",
                f"{key['column']} is text, so 10 sorts before 9 in it. That changes the order of "
                f"{name_records(frame, moved, subject)}. Sort by a number or time instead, such "
                f"as one computed with `time({key['column']})` or `number({key['column']})`.",
            )


def _natural_ranks(column: pd.Series) -> np.ndarray | None:
    """As `ranks`, with each run of digits taken as a number. None if that changes nothing."""
    texts = distinct_texts(Vector.of(column))
    natural = sorted(texts, key=_natural_key)
    return None if natural == texts else level_codes(column, natural) + 1


def _natural_key(text: str) -> list[str | float]:
    return [float(part) if at % 2 else part for at, part in enumerate(_NUMBER.split(text))]
