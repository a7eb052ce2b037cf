"""The simulated patients of 02PDE2019 meet its entry criteria, and their records fit together."""

from functools import partial

import pandas as pd

from tests.studies import bundled

dataset = partial(bundled.dataset, "02pde2019")
BEFORE_DOSING = "VISIT in ('Screening', 'Baseline')"


def test_everyone_is_an_adult_who_has_been_ill_for_two_years():
    patients = dataset("adsl").query("FASFL == 'Y'")
    assert patients["AGE"].between(18, 66, inclusive="left").all()
    assert (patients["DISYEARS"].dropna() >= 2).all()


def test_everyone_is_ill_enough_at_screening_and_baseline():
    ratings = dataset("adpanss").query(BEFORE_DOSING)
    assert len(ratings) == 2 * 165
    assert ((ratings[["P1", "P2", "P3", "P6", "G9"]] >= 5).sum(axis=1) >= 3).all()
    assert ratings["TOTAL"].min() >= 80
    assert dataset("cgi").query(BEFORE_DOSING)["CGIS"].min() >= 4
    totals = ratings.pivot(index="USUBJID", columns="VISIT", values="TOTAL")
    assert ((totals["Screening"] - totals["Baseline"]) / (totals["Screening"] - 30)).max() < 0.2


def test_nobody_meets_an_exclusion_criterion_that_the_data_can_show():
    results = dataset("adlb").query("VISIT == 'Screening'")
    multiples = (results["AVAL"] / results["LBSTNRHI"]).groupby(results["PARAMCD"]).max()
    assert multiples[["CREAT", "BILI"]].max() <= 1.5 and multiples["ALT"] <= 2
    assert "CS" not in set(results["LBCLSIG"].dropna())
    assert dataset("eg").query(BEFORE_DOSING)["QTCF"].max() < 480
    answers = dataset("cssrs").query(BEFORE_DOSING)[["CSS04", "CSS05", "CSS09"]]
    assert (answers == "N").all(axis=None)
    assert not dataset("dv")["DVDECOD"].str.contains("Eligibility").any()


def test_antipsychotics_are_washed_out_and_resumed():
    taken = dataset("adcm").query("CMATC.str.startswith('N05A')", engine="python")
    patients = taken.groupby("PERIOD")["USUBJID"].nunique()
    assert set(patients.index) == {"Prior", "After treatment"}
    assert patients.min() > 120


def test_measurements_are_possible():
    pressures = dataset("vs")
    assert (pressures["SYSBP"] - pressures["DIABP"]).min() >= 20
    assert set(dataset("eg").query("QTCF >= 500")["EGCLSIG"]) == {"Y"}
    assert dataset("bacs_scores")["AVAL"].min() > 0


def test_a_suicide_attempt_is_a_serious_event():
    attempts = dataset("cssrs").query("CSS09 == 'Y'")["USUBJID"]
    events = dataset("ae").query("AEDECOD == 'Suicide attempt' and AESER == 'Y'")["USUBJID"]
    assert len(attempts) > 0 and sorted(attempts) == sorted(events)


def test_serious_events_are_of_a_serious_kind():
    terms = set(dataset("ae").query("AESER == 'Y'")["AEDECOD"])
    assert {"Schizophrenia"} < terms
    assert terms <= {"Schizophrenia", "Suicide attempt", "Cardiac arrest", "Fall", "Pneumonia"}


def test_an_interrupted_or_reduced_dose_shows_in_the_dosing_record():
    doses = dataset("ex").assign(ASTDT=lambda ex: pd.to_datetime(ex["EXDTC"].str[:10]))
    events = dataset("adae").query("AEACN in ('DRUG INTERRUPTED', 'DOSE REDUCED')")
    joined = events.merge(doses, on=["USUBJID", "ASTDT"], how="left")
    pairs = set(zip(joined["AEACN"], joined["EXCAPS"]))
    assert pairs == {("DRUG INTERRUPTED", 0), ("DOSE REDUCED", 2)}
