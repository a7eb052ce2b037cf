"""Cells of 02PDE2019 that are easily got wrong. They were computed without either engine."""

from functools import partial

import pytest

from tests.studies import bundled

result, by_arm, dataset = (
    partial(function, "02pde2019") for function in (bundled.result, bundled.by_arm, bundled.dataset)
)


def test_missing_counts_patients_without_a_record_too():
    cell = {"PARAMCD": "POS", "VISIT": "Week 4", "variable": "AVAL"}
    assert by_arm("scores-fas", "n", **cell) == [44, 47, 47]
    assert by_arm("scores-fas", "missing", **cell) == [12, 8, 7]


@pytest.mark.parametrize("response, odds_ratios", [("panss", [1.60, 4.49]), ("cgi", [2.54, 5.12])])
def test_the_logistic_regression_is_repeated_with_non_responders(response, odds_ratios):
    model = result(f"logistic-{response}-nri-all")
    assert model.value("n_used") == 164
    assert model.table("odds_ratios")["estimate"].tolist() == pytest.approx(odds_ratios, abs=0.005)


def test_the_listing_invents_no_assessment():
    flagged = dataset("adlb").query("ANRIND in ('L', 'H', 'Abnormal')")
    for assessment in ("NCS", "CS"):
        printed = flagged["RESULT"].str.endswith(f" {assessment}")
        assert printed.any() and printed.equals(flagged["LBCLSIG"].isin([assessment]))
    assert flagged["LBCLSIG"].isna().any()


def test_every_24_hour_sample_is_a_trough_once():
    measured = dataset("troughs").query("PCTPTNUM == 24 and CONC > 0")
    assert (measured["DAY"] == 7).sum() == 102
    assert measured.query("DAY == 1")["PKGROUP"].value_counts().to_dict() == {"Sparse": 74}


def test_the_two_doses_are_compared_in_the_event_overview():
    contrasts = set(result("ae-overview").table("differences")["contrast"])
    assert len(contrasts) == 3 and "CPL500036 40 mg - CPL500036 20 mg" in contrasts
