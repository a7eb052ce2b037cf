"""The `power` method: a SAP's statements of power and sample size. See docs/methods/design.md."""

from __future__ import annotations

from typing import Sequence, TypedDict

import pandas as pd

from pyimpl.outputs.selection import Selection
from pyimpl.outputs.tables import Table
from pyimpl.stats import power


class Stage(TypedDict):
    weight: float
    n_active: int
    n_control: int
    difference: float
    sd: float


class Statement(TypedDict):
    """The options that its `test` does not need may be None."""

    label: str
    test: str
    alpha: float
    n: int
    difference: float
    sd: float
    power: float | None
    dropout: float
    stages: Sequence[Stage]
    incidence: float


class Options(TypedDict):
    statements: Sequence[Statement]


def run(data: Selection, options: Options) -> list[Table]:
    """A table for each statement, so that none gets the statistics of another kind of test."""
    tables = []
    for statement in options["statements"]:
        found = _TESTS[statement["test"]](statement, statement["alpha"] or data.alpha)
        frame = pd.DataFrame([found]).assign(statement=statement["label"])[["statement", *found]]
        tables.append(Table("power", ["statement"], frame))
    return tables


def _t_test(statement: Statement, alpha: float) -> dict[str, float]:
    effect = (statement["difference"], statement["sd"], alpha)
    found = {"power": power.t_test_power(statement["n"], *effect)}
    if statement["power"] is not None:
        found["n_required"] = power.t_test_size(statement["power"], *effect)
        found["n_enrolled"] = power.enrolment(found["n_required"], statement["dropout"])
    return found


def _two_stage(statement: Statement, alpha: float) -> dict[str, float]:
    stages = [power.PlannedStage(**stage) for stage in statement["stages"]]
    return {"power": power.two_stage_power(stages, alpha)}


def _at_least_one(statement: Statement, alpha: float) -> dict[str, float]:
    return {"probability": power.at_least_one(statement["n"], statement["incidence"])}


def _rule_of_three(statement: Statement, alpha: float) -> dict[str, float]:
    return {"upper": 3 / statement["n"], "exact_upper": power.no_event_bound(statement["n"], alpha)}


_TESTS = {
    "t-test": _t_test,
    "two-stage": _two_stage,
    "at-least-one": _at_least_one,
    "rule-of-three": _rule_of_three,
}
