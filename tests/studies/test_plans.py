"""What a reviewer relies on in the bundled plans: their coverage, readings and printed decimals."""

from dataclasses import replace

import pytest

from comparisons.plan.coverage import coverage
from comparisons.studies import STUDIES
from tests.studies.bundled import plan

SUBGROUPS_046 = ("-drp-", "-ad-", "-adp-", "-other-psychosis-")


@pytest.mark.parametrize(
    "study, deleted, gaps",
    [
        ("acp-103-046", SUBGROUPS_046, ["12.5"]),
        ("acp-103-046", ("no-ukraine",), ["3.7"]),
        ("acp-103-042", ("-men-", "-women-", "-white-", "-40-", "-24-"), ["12.5"]),
        ("acp-103-042", ("placebo-imputation",), ["13.1.2 (2)"]),
        ("acp-103-070", ("abci-by-",), ["12.5"]),
        ("02pde2019", ("-male", "-female", "-low", "-high"), ["3.2", "4.7.3"]),
        ("cdiscpilot01", ("liver-concern",), ["8.4.1"]),
    ],
)
def test_deleting_an_analysis_leaves_its_section_uncovered(study, deleted, gaps):
    outputs = plan(study).outputs
    kept = {name: o for name, o in outputs.items() if not any(part in name for part in deleted)}
    sections = coverage(replace(plan(study), outputs=kept))
    assert [section.number for section in sections if section.is_gap] == gaps


@pytest.mark.parametrize("study", STUDIES)
def test_every_reading_stands_beside_some_output(study):
    outputs = plan(study).outputs.values()
    shown = {name for output in outputs for name in plan(study).readings_behind(output)}
    assert shown and shown == set(plan(study).readings)


@pytest.mark.parametrize(
    "study, output, decimals",
    [
        ("02pde2019", "mmrm-POS-fas-all", 0),
        ("02pde2019", "imputed-POS-all", 0),
        ("acp-103-042", "mmrm-hamd-weighted", 0),
        ("acp-103-042", "mmrm-sds-weighted", 2),
        ("acp-103-046", "mmrm-cgis-overall-all", 0),
    ],
)
def test_models_state_the_decimals_of_their_raw_data(study, output, decimals):
    assert plan(study).outputs[output].display["decimals"] == decimals
