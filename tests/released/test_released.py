"""A plan, a recording and the names of release 0.1 (commit b17fe62) keep working."""

import importlib
import json
from pathlib import Path

import pytest

from comparisons import api

PLAN = Path(__file__).with_name("study") / "plan.yaml"
RESULTS = (
    "format study simulated exit_status verdicts outputs_in_plan seconds python_deriving_seconds "
    "notes provenance outputs"
)
OUTPUT = (
    "id title sap method verdict reference cached cells production_cells largest_difference "
    "python_seconds r_seconds messages notes warnings diagnosis"
)


@pytest.fixture(scope="module")
def run():
    return api.run_plan(PLAN, reference="recorded", jobs=1)


def test_its_plan_passes_against_its_recording(run):
    verdicts = api.verdicts(run)
    assert (run.exit_status, len(verdicts), verdicts["cells"].sum()) == (0, 10, 622)
    assert set(zip(verdicts["verdict"], verdicts["reference"])) == {("agree", "recorded")}


def test_a_default_does_not_reach_an_option_that_its_method_gained_later(run):
    assert run.plan.outputs["stratified"].options["strata"] == ["SEX"]
    assert not run.plan.outputs["survival"].options["strata"]
    raised = {(o.output.id, caution.code) for o in run.outcomes for caution in o.cautions}
    assert raised == {("survival", "default-not-applied")}


def test_results_keep_their_format(run, tmp_path):
    api.write_reports(run, tmp_path)
    results = json.loads((tmp_path / "results.json").read_text())
    assert results["format"] == 1 and results.keys() >= set(RESULTS.split())
    assert results["outputs"][0].keys() >= set(OUTPUT.split())
    header = (tmp_path / "results.csv").read_text().splitlines()[0]
    assert header == "output,keys,statistic,python,r,difference,tolerance,verdict"


@pytest.mark.parametrize(
    "module, name",
    [
        ("comparisons.cli", "main"),
        ("comparisons.diff.frames", "compare_frames"),
        ("pyimpl", "ancova"),
        ("pyimpl", "mmrm"),
        ("pyimpl", "multiple_imputation"),
        ("pyimpl.errors", "Refusal"),
        ("pyimpl.stats.cmh", "__name__"),
        ("pyimpl.stats.contingency", "fisher_exact"),
        ("pyimpl.stats.logistic", "__name__"),
        ("pyimpl.stats.nca", "analyse_profile"),
        ("pyimpl.stats.power", "__name__"),
        ("pyimpl.stats.proportions", "Binomial"),
        ("pyimpl.stats.proportions", "difference"),
        ("pyimpl.stats.stratified_difference", "__name__"),
        ("pyimpl.stats.survival", "kaplan_meier"),
        ("pyimpl.stats.survival", "log_rank"),
        ("pyimpl.stats.two_stage", "__name__"),
    ],
)
def test_what_its_docs_named_is_where_it_was(module, name):
    assert hasattr(importlib.import_module(module), name)
