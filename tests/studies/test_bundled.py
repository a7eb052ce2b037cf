"""Every bundled study in full: Python against its recording, and both against live R."""

from dataclasses import replace

import pytest

from comparisons.agreement.outcome import AGREE, EXPLAINED, LIVE, RECORDED
from comparisons.agreement.verdict import judge
from comparisons.pipeline.run import Settings, run_plan
from comparisons.plan.coverage import coverage
from comparisons.plan.loader import load_plan
from comparisons.report.json_and_junit import explain_failure
from comparisons.running.recordings import Recording
from comparisons.studies import STUDIES, plan_path

ACCEPTED = {"cdiscpilot01": {"14-5.01": EXPLAINED, "14-7.03": EXPLAINED}}

pytestmark = pytest.mark.parametrize("study", STUDIES)


def not_agreeing(outcomes):
    return {o.output.id: o.verdict for o in outcomes if o.verdict != AGREE}


def explanation(outcomes):
    return [(o.output.id, explain_failure(o, 3)) for o in outcomes if not o.passed][:10]


def test_python_agrees_with_the_recording(study):
    plan = load_plan(plan_path(study))
    run = run_plan(plan, Settings(reference=RECORDED, cache=False, jobs=1))
    assert not_agreeing(run.outcomes) == ACCEPTED.get(study, {}), explanation(run.outcomes)


def test_no_section_is_uncovered_and_no_tolerance_is_widened(study):
    plan = load_plan(plan_path(study))
    assert [s.number for s in coverage(plan) if s.is_gap] == []
    assert [output.id for output in plan.outputs.values() if output.tolerance] == []
    assert all(output.engines == ["python", "r"] for output in plan.outputs.values())
    assert plan.simulated == (study != "cdiscpilot01")


@pytest.mark.parity
@pytest.mark.needs_r
def test_python_and_the_recording_agree_with_live_r(study):
    plan = load_plan(plan_path(study))
    run = run_plan(plan, Settings(reference=LIVE, cache=False, jobs=1))
    assert not_agreeing(run.outcomes) == ACCEPTED.get(study, {}), explanation(run.outcomes)
    recording = Recording.beside(plan.path)
    recorded = [
        judge(plan, without_production(o.output), LIVE, recording.result(o.output.id), o.r)
        for o in run.outcomes
    ]
    assert not_agreeing(recorded) == {}, explanation(recorded)


def without_production(output):
    return replace(output, production=None, accept=[])
