"""Samples of `python -m tests.random_trials`, and proof that it covers and can fail."""

import pytest

from comparisons.agreement.outcome import AGREE
from comparisons.methods import METHODS
from comparisons.methods.shared import STRUCTURES
from comparisons.syntax.steps import STEPS
from pyimpl.errors import Refusal
from pyimpl.outputs import power
from tests.random_trials.campaign import run_trials
from tests.random_trials.plans import random_plan
from tests.random_trials.simulation import SIZES, TRAITS, simulate

QUICK, LONGER = range(25), range(25, 75)


@pytest.mark.needs_r
@pytest.mark.parametrize(
    "seeds", [QUICK, pytest.param(LONGER, marks=pytest.mark.parity)], ids=["quick", "longer"]
)
def test_random_trials_raise_no_false_alarm(seeds, tmp_path):
    tally = run_trials(seeds, tmp_path)
    assert not tally.alarms, "\n".join(tally.alarms)
    agreed = sum(count for (_, ending), count in tally.endings.items() if ending == AGREE)
    assert agreed > 0.7 * tally.endings.total()


def test_the_trials_cover_every_trait_method_step_and_structure():
    trials = list(map(simulate, range(60)))
    plans = list(map(random_plan, trials))
    outputs = [output for plan in plans for output in plan["outputs"]]
    derived = [d for plan in plans for d in plan["datasets"].values() if isinstance(d, dict)]
    assert {trait for trial in trials for trait in trial.traits} == {*SIZES, *TRAITS}
    assert {output["method"] for output in outputs} == set(METHODS) - {"program"}
    assert {name for each in derived for step in each["steps"] for name in step} == set(STEPS)
    fitted = {name for o in outputs if o["method"] == "mmrm" for name in o["covariance"]}
    assert fitted == set(STRUCTURES)


def refuse(statement, alpha):
    raise Refusal("no-rows", "Planted.")


@pytest.mark.needs_r
@pytest.mark.parametrize(
    "fault",
    [refuse, lambda *_: 1 / 0, lambda *_: {"probability": 0.123}],
    ids=["one-sided refusal", "crash", "difference"],
)
def test_a_planted_fault_is_counted_as_an_alarm(fault, monkeypatch, tmp_path):
    monkeypatch.setitem(power._TESTS, "at-least-one", fault)
    tally = run_trials(range(6), tmp_path, only="power")
    assert len(tally.alarms) == tally.endings.total() > 0
