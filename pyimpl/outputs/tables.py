"""What a method returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Sequence

import pandas as pd

ARM = "arm"
TOTAL = "Total"


@dataclass(frozen=True, eq=False)
class Table:
    """A wide table in display order: the `keys` columns, and one column for each statistic."""

    name: str
    keys: Sequence[str]
    frame: pd.DataFrame
