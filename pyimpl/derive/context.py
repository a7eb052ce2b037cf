"""What a step is given besides its frame."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Sequence

import numpy as np
import pandas as pd

from pyimpl.errors import RaiseCaution, ignore_caution
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import take_rows
from pyimpl.frames.grouping import Groups, name_records
from pyimpl.options import OtherRows


@dataclass(frozen=True)
class Context:
    """The study's subject column, and its other datasets by name.

    `known_subjects` gives every subject of a population's dataset, and None for other datasets.
    """

    subject: str
    dataset: Callable[[str], pd.DataFrame]
    caution: RaiseCaution = ignore_caution
    known_subjects: Callable[[str], list[str] | None] = lambda name: None

    def groups(self, frame: pd.DataFrame, within: Sequence[str]) -> Groups:
        """The rows of each subject and `within`."""
        return Groups.of(frame, [self.subject, *within])

    def rows(self, options: OtherRows) -> pd.DataFrame:
        """The rows of `dataset` that meet `where`."""
        frame = self.dataset(options["dataset"])
        if options["where"] is None:
            return frame
        return take_rows(frame, mask(options["where"], frame))

    def records(self, frame: pd.DataFrame, rows: np.ndarray) -> str:
        """How many rows a mask holds and whose they are, for a message."""
        return name_records(frame, rows, self.subject)
