"""Each error of the catalogue, planted in one engine, makes a study differ."""

import shutil
from dataclasses import replace

import pytest

from comparisons.agreement.outcome import AGREE, DIFFER
from comparisons.methods import METHODS
from comparisons.report.json_and_junit import explain_failure
from comparisons.studies import STUDIES, plan_path
from tests.command_line import cells, results, sap_parity
from tests.faults.faults import FAULTS, ROOT, R
from tests.faults.studies import study

NAMED = {fault.name: fault for fault in FAULTS}


def cases(faults):
    needs_r = [pytest.mark.needs_r]
    return [
        pytest.param(f, id=f.name, marks=needs_r if f.engine == R or f.study not in STUDIES else [])
        for f in faults
    ]


def assert_verdicts(outcomes, *expected):
    explanation = [(o.output.id, explain_failure(o, 3)) for o in outcomes if not o.passed]
    assert tuple(outcome.verdict for outcome in outcomes) == expected, explanation


def assert_caught(fault):
    """A faulty engine that crashes gives `error`, which does not count."""
    trial, outputs = study(fault.study), [fault.fails, fault.spares]
    assert_verdicts(trial.without_fault(fault.engine, outputs), AGREE, AGREE)
    assert_verdicts(trial.with_fault(fault, outputs), DIFFER, AGREE)


@pytest.mark.parametrize("fault", cases(fault for fault in FAULTS if fault.quick))
def test_a_sample_of_the_faults_is_caught(fault):
    assert_caught(fault)


@pytest.mark.parity
@pytest.mark.parametrize("fault", cases(FAULTS))
def test_every_fault_is_caught(fault):
    assert_caught(fault)


def test_the_command_exits_with_1_and_names_the_cells(tmp_path):
    fault = NAMED["sd-over-n"]
    # `python -m` imports from the working folder first.
    for package in ("pyimpl", "r_reference", "comparisons"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns(*STUDIES))
    only = ["--only", fault.fails, "--only", fault.spares]
    arguments = ["run", plan_path(fault.study), *only, "--reference", "recorded", "--jobs", 1]
    assert sap_parity(*arguments, "--out", "sound", cwd=tmp_path).returncode == 0

    # With the sound run's results in the cache, which must not hide the change.
    (tmp_path / fault.file).write_text(fault.faulty_source(), encoding="utf-8")
    assert sap_parity(*arguments, "--out", "faulty", cwd=tmp_path).returncode == 1
    verdicts = {name: output["verdict"] for name, output in results(tmp_path / "faulty").items()}
    assert verdicts == {fault.fails: DIFFER, fault.spares: AGREE}
    differing = [cell for cell in cells(tmp_path / "faulty") if cell["verdict"] == DIFFER]
    assert {cell["statistic"] for cell in differing} == {"sd", "se"}


@pytest.mark.parametrize("fault", cases([NAMED["sd-over-n"], NAMED["r-default-quartiles"]]))
def test_planting_changes_nothing_else_and_leaves_nothing_behind(fault):
    trial, elsewhere = study(fault.study), "r-one-sided-p" if fault.engine == R else "one-sided-p"
    assert_verdicts(trial.with_fault(replace(fault, new=fault.old), [fault.fails]), AGREE)
    assert_verdicts(trial.with_fault(fault, [fault.fails]), DIFFER)
    assert_verdicts(trial.with_fault(NAMED[elsewhere], [fault.fails]), AGREE)


def test_every_method_and_every_step_that_a_study_uses_has_a_fault():
    used = {part for name in STUDIES for part in study(name).parts()}
    used |= {f"method {name}" for name, method in METHODS.items() if not method.is_users_own}
    assert used - {fault.part for fault in FAULTS} == set()


def test_each_fault_has_its_own_name_and_fits_the_engines_and_plans_as_they_are():
    assert len(NAMED) == len(FAULTS)
    for fault in FAULTS:
        assert fault.faulty_source() != fault.path.read_text(encoding="utf-8"), fault.name
        trial = study(fault.study)
        assert {fault.fails, fault.spares} <= trial.plan.outputs.keys(), fault.name
        assert fault.part in {"expressions", "selection", *trial.parts([fault.fails])}, fault.name


@pytest.mark.parametrize("old", ["text that the engine lacks", "return"])
def test_a_fault_without_exactly_one_place_is_refused(old):
    with pytest.raises(AssertionError, match="times, not once"):
        replace(NAMED["sd-over-n"], old=old).faulty_source()
