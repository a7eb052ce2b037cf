"""Gives each worker the same frame for an input dataset, read from its file once a run."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Iterable

from comparisons.common.errors import InputError
from comparisons.common.files import digest_of, file_digest
from comparisons.plan.model import Plan
from comparisons.running.column_needs import ColumnNeeds

if TYPE_CHECKING:
    import pandas as pd

    from comparisons.data import Dataset


@dataclass(frozen=True)
class Job:
    """What a worker needs. `scratch` is a private folder of the run, if the worker can see it."""

    plan: Plan
    digests: dict[str, str]
    scratch: Path | None = None
    all_columns: bool = False  # Otherwise only those that the plan needs are read.


class Inputs:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.datasets: dict[str, Dataset] = {}

    def frame(self, name: str) -> pd.DataFrame:
        """With its columns in the case that the plan writes them in."""
        from comparisons.data.dataset import frame_of

        frame = self.dataset(name).frame
        named = self.job.plan.column_names
        spellings = {column.casefold(): column for column in sorted(named, reverse=True)}
        _refuse_twins(self.job.plan, name, list(frame.columns))
        renaming: dict[str, str] = {}
        for column in [column for column in frame.columns if column not in named]:
            spelling = spellings.get(column.casefold())
            if spelling and spelling not in frame.columns and spelling not in renaming.values():
                renaming[column] = spelling
        return frame_of({renaming.get(n, n): c for n, c in frame.items()}) if renaming else frame

    def dataset(self, name: str, columns: Iterable[str] | None = None) -> Dataset:
        """The columns that the plan needs, with the names, labels and formats of them all.

        With `columns`, it has those too. The file is read again if they are new.
        """
        if name not in self.datasets:
            self.datasets[name] = self._shared(name) if self.job.scratch else self._read(name)
        dataset = self.datasets[name]
        more = {column.casefold() for column in columns or ()}
        if any(column.casefold() in more for column in set(dataset.names) - set(dataset.frame)):
            return self._read(name, more)
        return dataset

    def unread_columns(self, name: str) -> list[str]:
        """Those of the files under a dataset, for a message that suggests a column's name."""
        plan = self.job.plan
        read = [self.dataset(n) for n in plan.datasets_under([name]) if n in plan.inputs]
        return [column for found in read for column in found.names if column not in found.frame]

    @cached_property
    def needs(self) -> ColumnNeeds:
        return ColumnNeeds(self.job.plan)

    def read_ahead(self, name: str) -> None:
        """Reads a file for the other workers, unless one of them has begun to."""
        if self.job.scratch and not self._stored(name).with_suffix(".lock").exists():
            self.dataset(name)

    def _stored(self, name: str) -> Path:
        return Path(str(self.job.scratch)) / digest_of(name)

    def _shared(self, name: str) -> Dataset:
        from comparisons.running import shared_datasets

        path = self._stored(name)
        with shared_datasets.one_at_a_time(path.with_suffix(".lock")):
            with contextlib.suppress(OSError):
                return shared_datasets.load(path)
            dataset = self._read(name)
            with contextlib.suppress(OSError):
                shared_datasets.store(dataset, path)
                return shared_datasets.load(path)
            return dataset

    def _read(self, name: str, more: Iterable[str] = ()) -> Dataset:
        from comparisons.data.formats import naming, read_as_written
        from comparisons.running.plan_times import typed_for_plan

        source, needed = self.job.plan.inputs[name], self.needs.columns(name)
        columns = None if needed is None or self.job.all_columns else {*needed, *more}
        written = read_as_written(source.path, source.options, columns)
        if name in self.job.digests and file_digest(source.path) != self.job.digests[name]:
            raise InputError(f"{source.path}: the file changed during the run. Run again.")
        with naming(source.path):
            return typed_for_plan(
                written, self.needs.roles[name], source.options.get("types") or {}
            )


def converted_columns(side: Any) -> list[list[str]]:
    """The columns that a worker has read as times, which one output can decide for all."""
    return sorted(
        [name, column]
        for name, dataset in side.inputs.datasets.items()
        for column, dtype in dataset.frame.dtypes.items()
        if dtype.kind in "Mm" and dataset.details[column].time_kind
    )


def _refuse_twins(plan: Plan, dataset: str, columns: list[str]) -> None:
    """A plan that writes a name in two cases means one column, so the file must have only one."""
    for name in plan.respelled:
        twins = [column for column in columns if column.casefold() == name.casefold()]
        if len(twins) > 1:
            raise InputError(
                f"{plan.inputs[dataset].path}: the columns {' and '.join(twins)} differ only in "
                "case, and a plan cannot use both. Rename one of them in the file."
            )
