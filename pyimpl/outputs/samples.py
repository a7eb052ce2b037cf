"""The values that `t_test` and `rank_test` analyse. See docs/methods/simple-tests.md."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.outputs.incomplete import complete_rows, one_row_a_subject, whose
from pyimpl.outputs.options import Samples
from pyimpl.outputs.selection import Selection
from pyimpl.stats.linear.variables import read_number


@dataclass(frozen=True)
class Values:
    """Each arm's values by subject. Differences of at most `noise` are rounding error."""

    by_arm: dict[str | None, pd.Series]
    noise: float
    has_one_sample_test: bool

    def of(self, arm: str | None) -> np.ndarray:
        return self.by_arm[arm].to_numpy()

    def within_subjects(self, active: str, other: str) -> np.ndarray:
        """The differences of the subjects who have a value in both arms."""
        return (self.by_arm[active] - self.by_arm[other]).dropna().to_numpy()


def read_values(data: Selection, options: Samples, log: bool = False) -> Values:
    names = [name for name in (options["variable"], options["paired_with"]) if name]
    rows, arms = complete_rows(data, names[:1], names[1:]), data.treatment
    one_row_a_subject(data, rows, *([arms.variable] if arms and options["paired"] else []))
    columns = np.array([read_number(rows, name) for name in names])
    if log:
        if (faulty := (columns <= 0).any(axis=0)).any():
            raise Refusal(
                "not-positive",
                f"{' or '.join(names)} is 0 or negative for {whose(data, rows, faulty)}, so it has "
                "no log. Leave those rows out with `where`, or remove `log`.",
            )
        columns = np.log(columns)
    values = pd.Series(columns[0] - columns[1:].sum(axis=0), index=rows[data.subject])
    by_arm: dict[str | None, pd.Series] = {None: values}
    if arms:
        by_arm = {arm: values[(rows[arms.variable] == arm).to_numpy()] for arm in arms.levels}
    tested = arms is None or len(names) > 1 or options["null_value"] is not None
    return Values(by_arm, 1e-10 * float(np.abs(columns).max()), tested)
