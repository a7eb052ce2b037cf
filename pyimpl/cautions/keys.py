"""Rows that find no partner in another dataset."""

from __future__ import annotations

from typing import Sequence

import numpy as np
import pandas as pd

from pyimpl.cautions.spelling import words
from pyimpl.errors import first_few
from pyimpl.frames.columns import as_text, only, take_rows
from pyimpl.frames.grouping import Groups, describe_rows, level_codes


def unknown_subjects(subjects: pd.Series, known: Sequence[str]) -> np.ndarray:
    """Which rows have a subject that is missing or not among the known ones."""
    return level_codes(subjects, known) < 0


def name_subjects(subjects: pd.Series) -> str:
    return first_few(sorted({text or "(missing)" for text in as_text(subjects)}))


def nearly_matching(left: pd.DataFrame, right: pd.DataFrame, by: Sequence[str]) -> list[str]:
    """Describes the keys of `left` that are those of `right` but for case or punctuation.

    Pass only rows that do not match exactly.
    """
    ours, theirs = (Groups.of(frame, by).keys for frame in (left, right))
    offered = set(_loose(theirs))
    near = np.array([key in offered for key in _loose(ours)], dtype=bool)
    return describe_rows(take_rows(only(ours, by), near)) if near.any() else []


def _loose(keys: pd.DataFrame) -> list[tuple[tuple[str, ...], ...]]:
    columns = []
    for name in keys:
        codes, texts = pd.factorize(as_text(keys[name]))
        is_text = not pd.api.types.is_numeric_dtype(keys[name].dtype)
        loose = [words(text) if is_text else (text,) for text in texts] + [()]
        columns.append([loose[code] for code in codes])
    return list(zip(*columns))
