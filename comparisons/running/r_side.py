"""The R engine as a worker serves it."""

from __future__ import annotations

import time
from functools import partial
from typing import TYPE_CHECKING, Iterable

from comparisons.common.results import Problem, ResultTable, SideResult, Value, failure
from comparisons.running.declared import as_declared
from comparisons.running.inputs import Inputs, Job
from r_reference import bridge

if TYPE_CHECKING:
    import pandas as pd


class RSide:
    def __init__(self, job: Job) -> None:
        self.plan = job.plan
        self.inputs = Inputs(job)
        self.session = bridge.Session(job.plan.subject, job.plan.engine_study()["datasets"])
        self.sent_inputs: set[str] = set()
        self.sent_outputs: set[str] = set()

    def compute(self, output_id: str) -> SideResult:
        self._send_output(output_id)
        start = time.perf_counter()
        try:
            tables, warnings = self.session.compute(output_id)
        except bridge.RRefusal as refusal:
            problem = Problem(refusal.code, str(refusal))
            return SideResult(problem=problem, seconds=time.perf_counter() - start)
        except bridge.RFailure as error:
            return failure(str(error), time.perf_counter() - start)
        results = [
            ResultTable.from_columns(t.name, t.keys, _plain(t.frame), t.source) for t in tables
        ]
        result = SideResult(results, warnings, seconds=time.perf_counter() - start)
        return as_declared(self.plan.outputs[output_id], result)

    def dataset(self, name: str, steps: int | None = None) -> dict[str, list[Value]]:
        self._send_inputs(self.plan.datasets_under([name]))
        return _plain(self.session.dataset(name, steps))

    def selected_rows(self, output_id: str) -> dict[str, list[Value]]:
        self._send_output(output_id)
        return _plain(self.session.selected_rows(output_id))

    def misreadings(self, name: str) -> dict[str, list[str]]:
        """`faults` says where haven reads a SAS file differently, and `notes` if it cannot."""
        from comparisons.data.crosscheck import second_reading

        source, export = self.plan.inputs[name], partial(bridge.call, "export_with_haven")
        try:
            faults = second_reading(source.path, source.options, self.inputs.dataset(name), export)
        except (bridge.RFailure, bridge.RRefusal) as error:
            note = f"{source.path} was read once only, as R's haven cannot read it: {error}"
            return {"faults": [], "notes": [note]}
        return {"faults": faults, "notes": []}

    def _send_output(self, output_id: str) -> None:
        outputs = self.plan.with_sources([self.plan.outputs[output_id]])
        self._send_inputs(self.plan.datasets_behind(outputs))
        for output in [output for output in outputs if output.id not in self.sent_outputs]:
            self.session.add_output(output.definition)
            self.sent_outputs.add(output.id)

    def _send_inputs(self, names: Iterable[str]) -> None:
        for name in [n for n in names if n in self.plan.inputs and n not in self.sent_inputs]:
            self.session.add_input(name, self.inputs.frame(name))
            self.sent_inputs.add(name)


def _plain(frame: bridge.Frame) -> dict[str, list[Value]]:
    return {name: column.values for name, column in frame.items()}


def as_frame(frame: bridge.Frame) -> pd.DataFrame:
    """R's columns with the types that the Python engine has."""
    import numpy as np
    import pandas as pd

    def series(column: bridge.Column) -> pd.Series:
        if column.kind == "time":
            return pd.to_timedelta(pd.Series(column.values, dtype=object))
        dtype = {"number": "float64", "text": "object"}.get(column.kind, "datetime64[ns]")
        values = pd.Series(np.array(column.values, dtype=dtype), dtype=dtype)
        return values.dt.tz_localize("UTC") if column.kind == "datetime" else values

    return pd.DataFrame({name: series(column) for name, column in frame.items()})
