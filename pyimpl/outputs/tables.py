"""What a method returns, and what it tells of the records behind its cells."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Mapping, Sequence

import numpy as np
import pandas as pd

ARM = "arm"
TOTAL = "Total"


@dataclass(frozen=True, eq=False)
class Table:
    """A wide table in display order: the `keys` columns, and one column for each statistic."""

    name: str
    keys: Sequence[str]
    frame: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Tally:
    """Which rows of `frame` count in a statistic, for `trace`. A row counts under its own arm.

    `lines` gives each row's line, or -1. The lines are the rows of `keys`, each crossed with each
    list of `labels` in turn. They are numbered from 0, unless `numbers` gives their numbers.
    """

    table: str
    statistic: str
    frame: pd.DataFrame
    lines: np.ndarray
    keys: pd.DataFrame | None = None
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    numbers: np.ndarray | None = None
    counts_rows: bool = False  # Otherwise it counts distinct subjects.
    subtracts: bool = False  # These subjects are taken out of the statistic's other tallies.
    conditions: Sequence[Any] = ()  # The plan's conditions that a row must meet, where given.
    group: pd.DataFrame | None = None  # The keys of the `by` group that the method was run on.


@dataclass(frozen=True, eq=False)
class Needed:
    """The columns without which an analysis leaves out one of the rows of `frame`."""

    frame: pd.DataFrame
    columns: Sequence[str]
    group: pd.DataFrame | None = None
