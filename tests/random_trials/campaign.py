"""Runs random trials in both engines, and counts how their outputs end."""

import fnmatch
from collections import Counter
from dataclasses import dataclass, field

from comparisons.agreement.outcome import AGREE, DIFFER, LIVE
from comparisons.agreement.verdict import judge
from comparisons.common.results import FAILED
from comparisons.plan.loader import load_plan
from comparisons.report.json_and_junit import explain_failure
from tests.random_trials.plans import random_plan
from tests.random_trials.simulation import simulate
from tests.support import Engine, _as_yaml

FALSE_ALARM = "false alarm"
NOTHING_ESTIMABLE = "nothing estimable"


@dataclass
class Tally:
    trials: int = 0
    cells: int = 0
    traits: Counter = field(default_factory=Counter)
    # Outputs by method and ending.
    endings: Counter = field(default_factory=Counter)
    alarms: list = field(default_factory=list)


def ending(outcome):
    """`agree`, the refusal that both engines gave, `nothing estimable` or `false alarm`."""
    codes = {side.problem and side.problem.code for side in (outcome.python, outcome.r)}
    if len(codes) > 1 or codes == {FAILED} or outcome.verdict == DIFFER:
        return FALSE_ALARM
    if codes != {None}:
        return codes.pop()
    if outcome.verdict == AGREE:
        return AGREE
    return NOTHING_ESTIMABLE if outcome.rows else FALSE_ALARM


def write_plan(trial, folder):
    path = folder / "plan.yaml"
    path.write_text(_as_yaml(random_plan(trial)), encoding="utf-8")
    return path


def outcomes(trial, folder, only="*"):
    plan = load_plan(write_plan(trial, folder))
    sides = [Engine(name, folder).side(plan, trial.frames) for name in ("python", "r")]
    for name in fnmatch.filter(plan.outputs, only):
        yield judge(plan, plan.outputs[name], LIVE, *(side.compute(name) for side in sides))


def run_trials(seeds, folder, only="*", on_alarm=lambda text: None):
    tally = Tally()
    for trial in map(simulate, seeds):
        tally.trials += 1
        tally.traits.update(trial.traits)
        for outcome in outcomes(trial, folder, only):
            tally.cells += outcome.cell_count
            tally.endings[outcome.output.method, ending(outcome)] += 1
            if ending(outcome) == FALSE_ALARM:
                tally.alarms.append(_describe(trial, outcome))
                on_alarm(tally.alarms[-1])
    return tally


def _describe(trial, outcome):
    title = f"Seed {trial.seed} ({', '.join(sorted(trial.traits))}), output {outcome.output.id}:"
    return "\n    ".join([title, *explain_failure(outcome, 3)])
