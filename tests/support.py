"""Runs one output or derivation in an engine, from options written as in a plan."""

import contextlib
import itertools
import json
from dataclasses import dataclass

import pandas as pd
import pytest
import yaml

from comparisons.agreement.outcome import AGREE, LIVE
from comparisons.agreement.verdict import judge
from comparisons.common.results import FAILED, key_text
from comparisons.data import Dataset
from comparisons.plan.loader import load_plan
from comparisons.report.json_and_junit import explain_failure
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from pyimpl.errors import Refusal

OUTPUT = "tested"
_PLAN_NUMBERS = itertools.count()


@contextlib.contextmanager
def refused(code):
    with pytest.raises(Refusal) as caught:
        yield caught
    assert caught.value.code == code, caught.value.message


def typed(frame):
    """The frame as a reader would give it."""

    def column(values):
        if values.dtype.kind in "Mm":
            return values
        if values.dtype.kind in "fiu":
            return values.astype(float)
        kind = pd.api.types.infer_dtype(values, skipna=True)
        if kind in ("integer", "floating", "mixed-integer-float", "empty"):
            return pd.to_numeric(values).astype(float)
        if kind in ("date", "datetime"):
            return pd.to_datetime(values)
        texts = [None if pd.isna(v) else str(v).strip() or None for v in values]
        return pd.Series(texts, dtype=object)

    return pd.DataFrame({n: column(v) for n, v in frame.reset_index(drop=True).items()})


@dataclass
class Result:
    side: object

    @property
    def warnings(self):
        return self.side.warnings

    @property
    def cautions(self):
        """The codes of the cautions, which only the Python engine raises."""
        return sorted({caution.code for caution in self.side.cautions})

    def table(self, name):
        table = self.side.table(name)
        assert table is not None, f"no table {name} among {[t.name for t in self.side.tables]}"
        return pd.DataFrame({**table.keys, **table.statistics})

    def value(self, statistic, /, **keys):
        """The one cell with these keys; a table with exactly these keys is preferred."""
        wanted = tuple(key_text(value) for value in keys.values())
        found = [
            (len(table.keys), value)
            for table in self.side.tables
            if statistic in table.statistics and keys.keys() <= table.keys.keys()
            for row, value in zip(table.key_rows(keys), table.statistics[statistic])
            if row == wanted
        ]
        found = [pair for pair in found if pair[0] == len(keys)] or found
        assert len(found) == 1, f"{len(found)} cells of {statistic} have {keys}"
        return found[0][1]


def _parsed(value):
    # Every scalar stays text, as it does in a plan.
    return yaml.load(value, Loader=yaml.BaseLoader) if isinstance(value, str) else value


def _as_yaml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_as_yaml(str(k))}: {_as_yaml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(_as_yaml, value)) + "]"
    return "null" if value is None else json.dumps(str(value), ensure_ascii=False)


class Engine:
    def __init__(self, name, folder):
        self.name = name
        self.folder = folder

    def plan(self, output, frame=None, datasets=None, others=(), derived=None, **settings):
        """The plan and its input frames. In `datasets`, a mapping is a derived dataset."""
        given = {**({} if frame is None else {"data": frame}), **(datasets or {})}
        frames = {n: typed(f) for n, f in given.items() if isinstance(f, pd.DataFrame)}
        sources = {n: f"{n}.csv" if n in frames else _parsed(f) for n, f in given.items()}
        document = {"format": 1, "datasets": {**sources, **(derived or {})}}
        if frame is not None:
            document["defaults"] = {"dataset": "data"}
        if frame is not None and "ARM" in frame and frame["ARM"].notna().any():
            levels = sorted(key_text(arm) for arm in frames["data"]["ARM"].dropna().unique())
            document["treatment"] = {"variable": "ARM", "levels": levels}
        document.update({key: _parsed(value) for key, value in settings.items()})
        document["outputs"] = [*map(_parsed, others), {**_parsed(output), "id": OUTPUT}]
        path = self.folder / f"plan{next(_PLAN_NUMBERS)}.yaml"
        path.write_text(_as_yaml(document), encoding="utf-8")
        return load_plan(path), frames

    def side(self, plan, frames=None):
        """This engine opened on a plan, with `frames` in place of its files."""
        if self.name == "python":
            side = PythonSide(Job(plan, {}))
        else:
            from comparisons.running.r_side import RSide

            side = RSide(Job(plan, {}))
        side.inputs.datasets.update(
            {name: Dataset(typed(frame), {}, []) for name, frame in (frames or {}).items()}
        )
        return side

    def output(self, output, frame=None, **rest):
        return _checked(self.side(*self.plan(output, frame, **rest)).compute(OUTPUT))

    def derive(self, steps, frame, **rest):
        derived = {"derived": {"from": "data", "steps": _parsed(steps)}}
        output = {"method": "dataset", "dataset": "derived", "keys": ["X"], "treatment": "none"}
        plan, frames = self.plan(output, frame, derived=derived, **rest)
        return self.dataset(plan, "derived", frames)

    def dataset(self, plan, name, frames=None):
        """A derived dataset of any plan, as a DataFrame."""
        side = self.side(plan, frames)
        if self.name == "python":
            return side.session.dataset(name)
        from comparisons.running.r_side import as_frame
        from r_reference.bridge import RRefusal

        try:
            side.dataset(name)
            return as_frame(side.session.dataset(name))
        except RRefusal as refusal:
            raise Refusal(refusal.code, str(refusal)) from None


def _checked(result):
    if result.problem:
        assert result.problem.code != FAILED, result.problem.message
        raise Refusal(result.problem.code, result.problem.message)
    return Result(result)


def compare(folder, output, frame=None, **rest):
    """The outcome of one output in both engines."""
    python, r = Engine("python", folder), Engine("r", folder)
    plan, frames = python.plan(output, frame, **rest)
    sides = [engine.side(plan, frames).compute(OUTPUT) for engine in (python, r)]
    return judge(plan, plan.outputs[OUTPUT], LIVE, *sides)


def assert_parity(folder, output, frame=None, **rest):
    """Python's result if the engines agree. Raises their refusal if both give the same."""
    outcome = compare(folder, output, frame, **rest)
    codes = {side.problem and side.problem.code for side in (outcome.python, outcome.r)}
    same_refusal = len(codes) == 1 and codes != {None}
    assert outcome.verdict == AGREE or same_refusal, "\n".join(explain_failure(outcome, 20))
    return _checked(outcome.python)
