"""Each rule of 02PDE2019's SAP is reached by a simulated record, and treats it as the SAP says."""

from functools import lru_cache

import pandas as pd
import pytest

from comparisons.data.formats import read_dataset
from comparisons.plan.loader import load_plan
from comparisons.studies.simulation import STUDIES
from pyimpl.engine.session import Session

PLAN = load_plan(STUDIES / "02pde2019" / "plan.yaml")
SESSION = Session(PLAN.engine_study(), lambda name: read_dataset(PLAN.inputs[name].path).frame)

PEAK = ["USUBJID", "CMAX", "TMAX"]

# A rule: the dataset, the records that call for it, and what must then hold of every one of them.
RULES = {
    "3.1 screen failures are in no set": ("adsl", "ARM.isna()", "FASFL == 'N' and SSFL == 'N'"),
    "3.1 randomised but never dosed": (
        "adsl",
        "ARM.notna() and TRTSDT.isna()",
        "FASFL == 'Y' and SSFL == 'N' and PPFL == 'N'",
    ),
    "3.1 the wrong kit": (
        "adsl",
        "ACTARM.notna() and ACTARM != ARM",
        "SSFL == 'Y' and PSFL == 'Y' and PPFL == 'N'",
    ),
    "3.1 dropouts": ("adsl", "EXPOSURE < 28", "FASFL == 'Y' and PPFL == 'N'"),
    "3.1 leaving after treatment": ("adsl", "EXPOSURE == 28 and DCSREAS.notna()", "EOSMONTH == 2"),
    "3.1 sparse sampling": ("adsl", "PSFL == 'Y' and PKGROUP == 'Sparse'", "PSPCFL == 'N'"),
    "3.1 nothing evaluable": ("adsl", "PSREAS == 'No evaluable parameter'", "ARM != 'Placebo'"),
    "3.1 a deviation that affects the PK": (
        "adsl",
        "PKGROUP == 'Extensive' and PSFL == 'Y' and PSPCFL == 'N'",
        "MAJORFL == 'Y'",
    ),
    "3.3 no baseline PANSS": ("adsl", "SSFL == 'Y' and BL_TOTAL.isna()", "PPFL == 'N'"),
    "4.1.1.1 no day 0": ("adlb", "VISIT == 'Baseline' and TRTSDT.notna()", "ADY == -2"),
    "4.1.1.2 underweight": ("body_size", "BMI < 18.5", "BMICAT == 'Underweight'"),
    "4.1.1.2 obese": ("body_size", "BMI >= 30", "BMICAT == 'Obese'"),
    "4.1.1.3 year of diagnosis only": (
        "adsl",
        "DIAGDTC.str.len() == 4",
        "DIAGDT.dt.dayofyear == 1 and DISYEARS > 2",
    ),
    "4.1.1.4 month of exacerbation only": ("adsl", "EXACDTC.str.len() == 7", "EXACDT.dt.day == 1"),
    "4.1.1.6 23 full doses": ("dosing", "EXPOSURE == 28 and FULLDOSES == 23", "COMPLFL == 'Y'"),
    "4.1.1.6 22 full doses": ("dosing", "EXPOSURE == 28 and FULLDOSES == 22", "COMPLFL == 'N'"),
    "4.1.1.6 adherence of a dropout": ("dosing", "10 < EXPOSURE < 20", "ADHERENCE > 80"),
    "4.1.1.7 an unrated item": ("adpanss", "P5.isna()", "POS.isna() and NEG.notna()"),
    "4.1.1.7 a total of 95": ("adpanss", "TOTAL == 95", "ACTIVITY == 'High'"),
    "4.1.1.7 exactly 30%": ("adpanss", "10 * CHG == -3 * (BASE - 30)", "RESPONSE == 'Y'"),
    "4.1.1.7 the offset decides": ("adpanss", "RESPONSE == 'Y' and CHG > -0.3 * BASE", "CHG < 0"),
    "4.1.1.9 very much improved": ("adcgi", "CGII == 1", "RESPONSE == 'Y'"),
    "4.1.1.9 minimally improved": ("adcgi", "CGII == 3", "RESPONSE == 'N'"),
    "4.1.1.12 below the limit": ("adlb", "LBSTRESC == '<3'", "AVAL == 1.5 and ANRIND == 'L'"),
    "4.1.1.12 above the limit": ("adlb", "LBSTRESC == '>100'", "AVAL == 100 and ANRIND == 'H'"),
    "4.1.1.13 prior": ("adcm", "AENDT < TRTSDT", "PERIOD == 'Prior'"),
    "4.1.1.13 continued": ("adcm", "ASTDT < TRTSDT < AENDT", "PERIOD == 'Concomitant'"),
    "4.1.1.13 after treatment": ("adcm", "ASTDT > TRTEDT", "PERIOD == 'After treatment'"),
    "4.1.1.13 ended on the morning of day 1": (
        "adcm",
        "AENDT == TRTSDT and PERIOD == 'Prior'",
        "CMENDTC.str.contains('T07')",
    ),
    "4.1.1.14 a poor terminal phase": ("adpp", "R2ADJ < 0.7", "KEL.isna() and CMAX.notna()"),
    "4.1.1.14 AUC extrapolated to 24 h": ("adpp", "TLAST < 13 and KEL > 0", "AUC24 > AUCLAST"),
    "4.1.5 a medication's partial end": ("adcm", "AENDTF == 'D'", "AENDT.dt.is_month_end"),
    "4.1.5 a medication's partial start": ("adcm", "ASTDTF == 'M'", "ASTDT.dt.dayofyear == 1"),
    "4.1.4 nines for a missing month and day": (
        "admh",
        "MHSTDTC.str.len() == 4",
        "START.str.endswith('-99-99') and ADTF == 'M' and ADT.dt.dayofyear == 1",
    ),
    "4.1.5 no start": ("adae", "ASTDTF == 'Y'", "ASTDY == 1 and TRTEMFL == 'Y'"),
    "4.1.5 a start moved up to day 1": (
        "adae",
        "ASTDTF == 'D' and ASTDT.dt.day > 1",
        "ASTDY == 1 and START.str.endswith('-99')",
    ),
    "4.1.5 an end that rules out day 1": (
        "adae",
        "AESTDTC.str.len() != 10 and AENDT < TRTSDT",
        "TRTEMFL == 'N'",
    ),
    "4.6 a lost sample": ("adpc", "PCORRES.isna()", "AVAL.isna()"),
    "4.6 a lost pre-dose sample": (
        "adpp",
        "DAY == 7 and CMAX > 0 and CTROUGH.isna()",
        "CMIN > 0",
    ),
    "4.6 rule 1": ("adpc", "PCORRES == 'BLQ' and HOURS > TLAST", "AVAL.isna()"),
    "4.6 rule 2, before absorption": (
        "adpc",
        "PCORRES == 'BLQ' and PCTPTNUM == 0.5 and TLAST > 1",
        "AVAL == 0",
    ),
    "4.6 rule 2, mid-profile": ("adpc", "PCORRES == 'BLQ' and 3 < HOURS < TLAST", "AVAL == 0"),
    "4.6 rule 3": ("adpc", "DAY == 1 and TLAST.isna()", "EXCLUDED == 'all below limit'"),
    "4.6 rule 4": ("adpc", "EXCLUDED == 'very low'", "CONC > 0 and AVAL.isna()"),
    "4.7.1 small sites": ("adsl", "SITEID in (104, 204, 304)", "SITE_fas_all == 'Pooled'"),
    "4.7.1 nominal visits only": (
        "adeff",
        "VISIT in ('Early termination', 'Unscheduled 9.1')",
        "ANLFL == 'N'",
    ),
    "4.8.1 unlikely is related": ("adae", "AEREL == 'UNLIKELY'", "RELFL == 'Y'"),
    "4.8.1 missing is related": ("adae", "AEREL.isna()", "RELFL == 'Y'"),
    "4.8.1 on day 1 before the dose": ("adae", "ASTDY == 1 and TRTEMFL == 'N'", "AENDY == 1"),
    "4.8.1 no end to emergence": ("adae", "ASTDT > TRTEDT", "TRTEMFL == 'Y'"),
    "4.8.1 left without withdrawal": (
        "adae",
        "AEDISCON == 'Y' and AEACN != 'DRUG WITHDRAWN'",
        None,
    ),
    "4.8.2 on a normal limit": ("adlb", "AVAL == LBSTNRHI", "ANRIND == 'N'"),
    "4.8.2 a dipstick": ("adlb", "LBSTRESC == 'TRACE'", "ANRIND == 'Abnormal'"),
    "4.8.2 other urinalysis": ("adlb", "LBPRESP == 'N'", "ANRIND.isna()"),
    "4.8.2 clinically significant": ("adlb", "LBCLSIG == 'CS'", "RESULT.str.endswith(' H CS')"),
    "4.8.3.1 one pressure high, one low": (
        "vital_sign_categories",
        "HIGH == 'Y' and LOW == 'Y'",
        "PARAMCD == 'BP' and ANRIND == 'H'",
    ),
    "4.8.3.2 an abnormality resolves": ("adeg", "BSTATE == 'Abnormal' and ANRIND == 'N'", None),
    "4.8.3.6 behaviour": ("adcssrs", "BEHAVIOUR == 'Y'", "STATE == 'Behaviour' and AFFECTED >= 5"),
}


def records(dataset, condition):
    return SESSION.dataset(dataset).query(condition, engine="python")


@lru_cache(maxsize=None)
def table(output, name):
    return next(found.frame for found in SESSION.compute(output).tables if found.name == name)


@pytest.mark.parametrize("rule", RULES)
def test_rule_is_reached(rule):
    dataset, cause, effect = RULES[rule]
    reached = records(dataset, cause)
    assert len(reached) > 0
    if effect:
        assert len(reached.query(effect, engine="python")) == len(reached)


def test_the_trial_has_its_planned_size_and_is_called_simulated():
    randomised = records("adsl", "FASFL == 'Y'")
    assert len(randomised) == 165
    assert randomised.query("PKGROUP == 'Extensive'")["ARM"].value_counts().tolist() == [17] * 3
    assert PLAN.simulated


def test_every_section_has_an_output_and_every_output_a_section():
    assert {name for output in PLAN.outputs.values() for name in output.sap} == set(PLAN.sections)
    assert all(output.sap for output in PLAN.outputs.values())


def test_the_consort_diagram_accounts_for_every_patient():
    flow = table("consort", "criteria").query("arm == 'Total'").set_index("criterion")["n"]
    boxes = PLAN.outputs["consort"].figures[0]["flow"]
    for box, following in zip(boxes, boxes[1:]):
        left = flow[box:following].iloc[1:-1]
        assert left.min() > 0
        assert flow[box] - left.sum() == flow[following]


def test_some_patients_miss_a_visit_and_return():
    seen = records("adeff", "PARAMCD == 'POS' and ANLFL == 'Y'")
    visits = seen.groupby("USUBJID")["VISIT"].agg(set)
    assert any("Week 4" in names and "Week 2" not in names for names in visits)
    assert table("imputed-POS-all", "fit")["n_imputed"].item() > 0


def test_the_earlier_of_tied_peaks_is_tmax():
    samples = records("adpc", "DAY == 1 and AVAL > 0").merge(records("adpp", "DAY == 1")[PEAK])
    peaks = samples.query("AVAL == CMAX")
    tied = peaks[peaks.duplicated("USUBJID", keep=False)]
    assert len(tied) == 2
    assert set(tied["TMAX"]) == {tied["HOURS"].min()}
    assert (tied["KELFL"] == "N").all()


@pytest.mark.parametrize("analysis_set", ["fas", "pp"])
def test_every_pooled_site_has_five_patients_in_each_subgroup(analysis_set):
    groups = {
        "all": "FASFL == 'Y'",
        "male": "SEX == 'M'",
        "female": "SEX == 'F'",
        "low": "BL_TOTAL < 95",
        "high": "BL_TOTAL >= 95",
    }
    for name, condition in groups.items():
        patients = records("adsl", f"{analysis_set.upper()}FL == 'Y' and {condition}")
        assert patients["SITEID"].value_counts().min() < 5
        assert patients[f"SITE_{analysis_set}_{name}"].value_counts().min() >= 5


def test_every_category_of_the_event_overview_has_a_patient():
    counts = table("ae-overview", "proportions").groupby("response")["n"].sum()
    assert len(counts) == 15
    assert counts.min() > 0


def test_non_responder_imputation_changes_only_the_denominators():
    observed, imputed = (
        table(f"responders-panss-{kind}-all", "proportions").query("VISIT == 'Week 4'")
        for kind in ("fas", "nri")
    )
    pd.testing.assert_series_equal(observed["n"], imputed["n"])
    assert observed["denominator"].sum() < imputed["denominator"].sum() == 165
