"""The diagnosis neither fails nor hangs the run, and says when its time ran out."""

from dataclasses import replace

import pytest

from comparisons.agreement.outcome import DIFFER, LIVE
from comparisons.agreement.verdict import judge
from comparisons.diagnosis import diagnose
from comparisons.diagnosis.budget import Budget
from comparisons.plan.loader import load_plan
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from comparisons.running.worker import Worker
from tests.command_line import write_study
from tests.diagnosis.stand_ins import causes, diagnosed, with_values
from tests.models.trials import mmrm_output
from tests.support import OUTPUT

SUMMARY = {"method": "summary", "variables": ["CHG"]}
ANCOVA = {"method": "ancova", "model": "CHG ~ ARM + BASE"}
QUANTILES = "R matches with `quantiles: r`; the plan says `sas`"
STOPPED = "the diagnosis was stopped by its time limit of"


def test_a_stage_that_fails_is_a_finding_and_the_others_go_on(worker, subjects):
    r = worker({**SUMMARY, "quantiles": "r"}, subjects)
    r.side.selected_rows = lambda _: 1 / 0
    failed, found = diagnosed(worker(SUMMARY, subjects), r)[OUTPUT].findings
    assert failed.cause == "a part of the diagnosis failed"
    assert "ZeroDivisionError" in failed.detail
    assert found.cause == QUANTILES


def test_with_the_budget_spent_no_engine_is_asked(worker, subjects):
    python, r = worker(SUMMARY, subjects), worker({**SUMMARY, "quantiles": "r"}, subjects)
    outcome = diagnosed(python, r, budget=Budget(0, 0))[OUTPUT]
    assert causes(outcome) == [f"{STOPPED} 0 s a run and 0 s an output"]
    assert not python.asked and not r.asked


def test_a_slow_output_is_not_rerun_but_gets_the_changes_that_need_no_rerun(worker, subjects):
    python, r = worker(SUMMARY, subjects), worker({**SUMMARY, "quantiles": "r"}, subjects)
    slow = replace(python.side.compute(OUTPUT), seconds=7200.0)
    python.side.compute = lambda *_: slow
    stopped, nothing = diagnosed(python, r)[OUTPUT].findings
    assert stopped.cause.startswith(STOPPED)
    assert "tried 4 of 9 changes." in nothing.detail
    assert not python.asked["apply"]


def test_a_worker_that_hangs_is_stopped(tmp_path):
    (tmp_path / "slow.py").write_text("import time\ndef table(rows):\n    time.sleep(3600)\n")
    outputs = (
        "- {id: age, method: summary, variables: [AGE], python: {file: slow.py, function: table}}"
    )
    plan = load_plan(write_study(tmp_path, outputs))
    output = plan.outputs["age"]
    side = PythonSide(Job(plan, {}))
    ours = side.compute("age", {**output.definition, "program": None})
    theirs = with_values(ours, "selection", "rows_selected", lambda _: [1.0])

    class Hanging(Worker):
        """Whatever it is asked, it runs the program that never ends."""

        def call(self, request, *arguments):
            return super().call("compute", "age")

    outcome, python = judge(plan, output, LIVE, ours, theirs), Hanging("python", Job(plan, {}))
    diagnose(plan, [outcome], {}, python, python, Budget(2, 2))
    assert outcome.verdict == DIFFER
    assert causes(outcome)[0] == f"{STOPPED} 2 s a run and 2 s an output"


def test_an_accepted_difference_that_is_gone(against_r, subjects):
    accept = [{"reason": "quartiles", "by": "QC", "within": 1, "statistics": ["q1"]}]
    outcome = against_r({**SUMMARY, "accept": accept}, subjects)
    assert causes(outcome) == [
        "no cell differs: the plan accepts a difference that is no longer there"
    ]


@pytest.mark.parametrize("within, expected", [(10, []), (1e-6, [QUANTILES])])
def test_an_accepted_difference_is_diagnosed_once_it_outgrows_its_bound(
    against_r, subjects, within, expected
):
    accept = [{"reason": "quartiles", "by": "QC", "within": within}]
    assert (
        causes(against_r({**SUMMARY, "accept": accept}, subjects, {"quantiles": "r"})) == expected
    )


def test_an_output_that_combines_others_points_to_them(worker, subjects):
    stages = [{"output": name, "weight": 0.5} for name in ("first", "second")]

    def study(model):
        others = [{**ANCOVA, "id": "first", "model": model}, {**ANCOVA, "id": "second"}]
        return worker({"method": "two_stage", "stages": stages}, subjects, others=others)

    (finding,) = diagnosed(study(ANCOVA["model"]), study("CHG ~ ARM"))[OUTPUT].findings
    assert finding.cause == "it combines outputs that differ from R themselves"
    assert finding.detail == "See `first`."


def test_no_change_is_tried_within_monte_carlo_error(against_r, visits):
    options = {"analysis": "CHG ~ ARM", "imputations": 3, "seed": 1, "compare": "monte-carlo"}
    output = mmrm_output(method="multiple_imputation", covariance="cs", **options)
    outcome = against_r(
        output,
        visits,
        edit=lambda r: with_values(r, "lsmeans", "estimate", lambda v: [99.0] * len(v)),
    )
    (finding,) = outcome.findings
    assert finding.detail.endswith("No change is tried within Monte Carlo error.")
