"""The pilot's outputs that follow the SAP where the study report does not.

The expected values were computed from the bundled data without either engine.
"""

from functools import partial

import pytest

from tests.studies import bundled

PLAN = bundled.plan("cdiscpilot01")
result, by_arm, fractions, dataset = (
    partial(function, "cdiscpilot01")
    for function in (bundled.result, bundled.by_arm, bundled.fractions, bundled.dataset)
)
ANY_EVENT = {"AEBODSYS": "(any)", "AEDECOD": "(any)"}
ABNORMAL = {"criterion": "Low or high"}


def test_each_table_of_the_report_has_outputs_that_are_held_to_its_numbers():
    sizes = {1: 3, 2: 1, 3: 13, 4: 1, 5: 2, 6: 6, 7: 4}
    tables = {f"14-{part}.{n:02d}" for part, size in sizes.items() for n in range(1, size + 1)}
    serving = [output for output in PLAN.outputs.values() if (output.table or output.id) in tables]
    assert {output.table or output.id for output in serving} == tables
    assert [output.id for output in serving if output.production is None] == []


def test_analytes_without_a_lower_limit_are_assessed_for_change():
    assert fractions("sap-lab-change", PARAMCD="EOS", **ABNORMAL) == ["5/84", "13/82", "14/80"]
    assert by_arm("sap-lab-change", "n", PARAMCD="BASO", **ABNORMAL) == [2, 2, 1]
    p_value = result("sap-lab-change").value("p_value", PARAMCD="EOS", **ABNORMAL)
    assert p_value == pytest.approx(0.044, abs=5e-4)
    assert result("sap-lab-change").table("criteria")["PARAMCD"].nunique() == 30


@pytest.mark.parametrize(
    "output, sodium, chloride_p",
    [("sap-lab-normal-range", [12, 11, 19], 0.103), ("sap-lab-at-limits", [35, 24, 27], 0.011)],
)
def test_a_value_on_a_normal_limit_is_counted_both_ways(output, sodium, chloride_p):
    assert by_arm(output, "n", PARAMCD="SODIUM", **ABNORMAL) == sodium
    p_value = result(output).value("p_value", PARAMCD="CL", **ABNORMAL)
    assert p_value == pytest.approx(chloride_p, abs=5e-4)


def test_the_table_by_severity_counts_rare_events_too():
    assert by_arm("events-by-severity", "n", grade="SEVERE", **ANY_EVENT) == [5, 16, 8]
    assert by_arm("events-by-severity", "n", grade="MODERATE", **ANY_EVENT) == [24, 42, 46]


def test_an_event_that_worsens_after_the_first_dose_is_emergent():
    added = dataset("events").query("TRTEMFL != STORED_FLAG")
    assert added[["USUBJID", "AESEQ", "TRTEMFL"]].values.tolist() == [["01-711-1433", 2, "Y"]]
    hypertension = {"AEBODSYS": "VASCULAR DISORDERS", "AEDECOD": "HYPERTENSION"}
    assert by_arm("sap-adverse-events", "n", **hypertension)[-1] == 1
    assert by_arm("14-5.01", "n", **hypertension)[-1] == 0


def test_the_35_dermatological_terms_are_listed():
    terms = set(result("sap-dermatological-terms").table("incidence")["AEDECOD"])
    assert len(terms - {"(any)"}) == 35


def test_the_deaths_are_among_the_events_that_meet_a_criterion_of_seriousness():
    assert sum(by_arm("14-5.02", "events", **ANY_EVENT)) == 3
    assert sum(by_arm("sap-serious-events", "events", **ANY_EVENT)) == 3 + 36
    terms = set(result("sap-serious-events").table("incidence")["AEDECOD"])
    assert set(result("deaths").table("listing")["AEDECOD"]) <= terms


def test_an_elevated_alt_is_read_both_ways():
    with_others = "with GGT or ALP over 500"
    assert by_arm("liver-concern", "n", criterion=f"ALT over 120 {with_others}") == [0, 0, 0]
    assert by_arm("liver-concern", "n", criterion=f"ALT above normal {with_others}") == [1, 0, 0]


def test_the_mean_npix_of_all_totals_differs_from_the_reports():
    found = [result(o).value("p_value", term="dose response") for o in ("14-3.12", "sap-npix-mean")]
    assert found == pytest.approx([0.637, 0.666], abs=5e-4)
