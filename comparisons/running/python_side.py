"""The Python engine as a worker serves it."""

from __future__ import annotations

import time
import traceback
from pathlib import Path
from typing import Any, Mapping

import numpy as np
import pandas as pd

from comparisons.common.errors import InputError
from comparisons.common.results import Caution, Problem, ResultTable, SideResult, Value, failure
from comparisons.running.declared import as_declared
from comparisons.running.inputs import Inputs, Job
from comparisons.running.preflight import Preflight
from comparisons.running.row_counts import Size
from pyimpl.engine.session import Session
from pyimpl.errors import Caution as EngineCaution
from pyimpl.errors import Refusal
from pyimpl.frames.columns import Vector


class PythonSide:
    def __init__(self, job: Job) -> None:
        self.plan = job.plan
        self.inputs = Inputs(job)
        self.session = Session(job.plan.engine_study(), self.inputs.frame)
        self.step_sizes: dict[str, list[Size]] = {}

    def check(self, output_ids: list[str]) -> tuple[list[str], float]:
        """The readers' notes, and the seconds that the engine spent deriving."""
        preflight = Preflight(self.plan, self.inputs, self.session)
        notes = preflight.check([self.plan.outputs[name] for name in output_ids])
        self.step_sizes.update(preflight.step_sizes)
        return notes, preflight.deriving_seconds

    def compute(self, output_id: str, changed: Mapping[str, Any] | None = None) -> SideResult:
        """`changed` is a definition to compute in place of the output's own."""
        start = time.perf_counter()
        try:
            session = self.session
            computed = (
                session.compute_definition(changed) if changed else session.compute(output_id)
            )
            tables = [
                ResultTable.from_columns(table.name, table.keys, plain_columns(table.frame))
                for table in computed.tables
            ]
        except Refusal as refusal:
            problem = Problem(refusal.code, refusal.message)
            return SideResult(problem=problem, seconds=time.perf_counter() - start)
        except InputError:
            raise
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(frame.filename).name}:{frame.lineno}"
            return failure(
                f"{type(error).__name__}: {error} ({place})", time.perf_counter() - start
            )
        cautions = [Caution(**vars(caution)) for caution in computed.cautions]
        seconds = time.perf_counter() - start
        result = SideResult(tables, computed.warnings, seconds=seconds, cautions=cautions)
        return as_declared(self.plan.outputs[output_id], result)

    def cautions(self, output_id: str) -> list[Caution]:
        """What `sap-parity check` can show after `check`, with no iterative fit or program run."""
        output = self.plan.outputs[output_id]
        quick = output.declaration.precision == "closed-form"
        if quick and not (output.programs or output.sources):
            result = self.compute(output_id)
            if result.problem is None:
                return result.cautions
        found: list[EngineCaution] = []
        self.session.select(output.definition, found)
        return [Caution(**vars(caution)) for caution in dict.fromkeys(found)]

    def dataset(self, name: str, steps: int | None = None) -> dict[str, list[Value]]:
        return plain_columns(self.session.dataset(name, steps))

    def selected_rows(self, output_id: str) -> dict[str, list[Value]]:
        return plain_columns(self.session.select(self.plan.outputs[output_id].definition).rows)


def plain_columns(frame: pd.DataFrame) -> dict[str, list[Value]]:
    if not frame.columns.is_unique:
        raise ValueError(f"A table has two columns of one name, among {', '.join(frame.columns)}.")
    return {str(name): _plain(column) for name, column in frame.items()}


def _plain(column: pd.Series) -> list[Value]:
    if column.dtype.kind in "fiu":
        numbers = column.to_numpy(dtype=np.float64, na_value=np.nan)
        values, given = numbers.astype(object), np.isfinite(numbers)
    elif column.dtype.kind in "Mm":
        return Vector.of(column).as_text().data.tolist()
    else:
        values = column.to_numpy(dtype=object, na_value=None)
        return [value if value is None or type(value) is str else _cell(value) for value in values]
    return np.where(given, values, np.array(None)).tolist()


def _cell(value: Any) -> Value:
    if isinstance(value, (bool, np.bool_)):
        return "Y" if value else "N"
    if isinstance(value, (int, float, np.number)):
        return float(value) if np.isfinite(value) else None
    return str(value)
