"""What a step is given besides its frame."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, Mapping

import pandas as pd

from pyimpl.errors import RaiseCaution, ignore_caution
from pyimpl.expressions.evaluation import mask
from pyimpl.frames.columns import take_rows
from pyimpl.frames.grouping import Groups

Options = Mapping[str, Any]


@dataclass(frozen=True)
class Context:
    """The study's subject column, and its other datasets by name."""

    subject: str
    dataset: Callable[[str], pd.DataFrame]
    caution: RaiseCaution = ignore_caution

    def groups(self, frame: pd.DataFrame, options: Options) -> Groups:
        """The rows of each subject and `within`."""
        return Groups.of(frame, [self.subject, *(options["within"] or ())])

    def rows(self, options: Options) -> pd.DataFrame:
        """The rows of `dataset` that meet `where`."""
        frame = self.dataset(options["dataset"])
        if options["where"] is None:
            return frame
        return take_rows(frame, mask(options["where"], frame))
