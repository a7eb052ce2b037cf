"""Gives each worker the same frame for an input dataset, read from its file once a run."""

from __future__ import annotations

import contextlib
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from comparisons.common.errors import InputError
from comparisons.common.files import digest_of, file_digest, replacing
from comparisons.plan.model import Plan

if TYPE_CHECKING:
    import pandas as pd

    from comparisons.data import Dataset


@dataclass(frozen=True)
class Job:
    """What a worker needs. `scratch` is a private folder of the run, if the worker can see it."""

    plan: Plan
    digests: dict[str, str]
    scratch: Path | None = None


class Inputs:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.datasets: dict[str, Dataset] = {}

    def frame(self, name: str) -> pd.DataFrame:
        """With its columns in the case that the plan writes them in."""
        frame = self.dataset(name).frame
        named = self.job.plan.column_names
        spellings = {column.casefold(): column for column in sorted(named, reverse=True)}
        _refuse_twins(self.job.plan, name, list(frame.columns))
        renaming: dict[str, str] = {}
        for column in [column for column in frame.columns if column not in named]:
            spelling = spellings.get(column.casefold())
            if spelling and spelling not in frame.columns and spelling not in renaming.values():
                renaming[column] = spelling
        return frame.rename(columns=renaming) if renaming else frame

    def dataset(self, name: str) -> Dataset:
        if name not in self.datasets:
            self.datasets[name] = self._shared(name) if self.job.scratch else self._read(name)
        return self.datasets[name]

    def _shared(self, name: str) -> Dataset:
        path = Path(str(self.job.scratch)) / digest_of(name)
        with contextlib.suppress(OSError):
            return pickle.loads(path.read_bytes())
        dataset = self._read(name)
        with contextlib.suppress(OSError), replacing(path) as partial:
            partial.write_bytes(pickle.dumps(dataset))
        return dataset

    def _read(self, name: str) -> Dataset:
        from comparisons.data import read_dataset

        source = self.job.plan.inputs[name]
        dataset = read_dataset(source.path, source.options)
        if name in self.job.digests and file_digest(source.path) != self.job.digests[name]:
            raise InputError(f"{source.path}: the file changed during the run. Run again.")
        return dataset


def _refuse_twins(plan: Plan, dataset: str, columns: list[str]) -> None:
    """A plan that writes a name in two cases means one column, so the file must have only one."""
    for name in plan.respelled:
        twins = [column for column in columns if column.casefold() == name.casefold()]
        if len(twins) > 1:
            raise InputError(
                f"{plan.inputs[dataset].path}: the columns {' and '.join(twins)} differ only in "
                "case, and a plan cannot use both. Rename one of them in the file."
            )
