"""The rules of each pimavanserin SAP alone are each reached by a simulated record."""

import pytest

from comparisons.studies.simulation.scales import item_names
from tests.studies.acp import assert_reached, collected, records, session, table

# A rule: the dataset, the records that call for it, and what must then hold of every one of them.
RULES = {
    "042 3.1 non-responder": (
        "adsl",
        "ARM == 'Placebo' and HAMD5 == 15 and HAMD5PCT > -50",
        "NONRESPFL == 'Y'",
    ),
    "042 3.1 a Week 5 total of 14": ("adsl", "HAMD5 == 14", "NONRESPFL == 'N'"),
    "042 3.1 a responder randomised again": (
        "adsl",
        "NONRESPFL == 'N' and RAND2DT.notna()",
        "ARM == 'Placebo'",
    ),
    "042 4 Stage 2 holds non-responders": ("adsl_stage2", "RAND2DT.notna()", "NONRESPFL == 'Y'"),
    "042 4 not dosed in Stage 2": ("adsl_stage2", "TRT2SDT.isna()", "SAFFL == 'N' == FASFL"),
    "042 4 not seen after Stage 1 baseline": (
        "adsl_stage1",
        "EXCLUDED == 'No HAMD-17 after baseline'",
        "SAFFL == 'Y' and FASFL == 'N'",
    ),
    "042 4 not seen after Stage 2 baseline": (
        "adsl_stage2",
        "EXCLUDED == 'No HAMD-17 after baseline'",
        "SAFFL == 'Y' and FASFL == 'N'",
    ),
    "042 4 the wrong kit": ("adsl_stage1", "ARM != ACTARM", "TRTP == ARM and TRTA == ACTARM"),
    "042 4 a deviation in Stage 2": ("adsl_stage2", "FASFL != PPSFL", "PPSFL == 'N'"),
    "042 4 no measurable concentration": ("adsl_stage1", "LASTTRT == 'Placebo'", "PKFL == 'N'"),
    "042 5.2.2 no work": ("scores", "NOWORK == 1 and SDSSOC + SDSFAM >= 0", "SDSTWOFL == 'Y'"),
    "042 5.2.2 work unanswered": ("scores", "NOWORK == 0 and SDSWORK.isna()", "SDS.isna()"),
    "042 5.2.7 women": ("scores", "SEX == 'F' and SFI.notna()", "SFI4.isna()"),
    "042 5.3 Stage 2 baseline": ("adsl_stage2", "HAMD5.notna()", "HAMDBL == HAMD5"),
    "042 5.3 a late second randomisation": (
        "qs_records",
        "VISDT == RAND2DT and ADY > 39",
        "AVISIT == 'Week 5' and ANL01FL == 'Y'",
    ),
    "042 5.3 the target day yields to it": (
        "qs_records",
        "PARAMCD == 'KSS' and ADY == 36 and VISDT < RAND2DT",
        "ANL01FL == 'N'",
    ),
    "042 6 screened again": ("screen_failures", "NEWRANDDT.notna()", "ENROLLED == 'Y'"),
    "042 7 deviation in Stage 2": ("staged_deviations", "DVDT >= STAGE2DT", "STAGE == 2"),
    "042 10.1 Stage 1 ends with its kit": ("adsl_stage1", "TRT2SDT.notna()", "DURATION <= 40"),
    "042 11 medication in both stages": (
        "staged_medications",
        "TRTSDT <= ASTDT <= STAGE2DT <= AENDT and ASTDT <= TRTEDT",
        "STAGE1FL == 'Y' == STAGE2FL",
    ),
    "042 11 medication in Stage 1": ("staged_medications", "AENDT < STAGE2DT", "STAGE2FL == 'N'"),
    "042 11 medication on both treatments": (
        "staged_medications",
        "ASTDT < TRTSDT < PIMSDT and AENDT.isna()",
        "PLACEBOFL == 'Y' == PIMFL",
    ),
    "042 13.3 baseline carried forward": (
        "week5_stage2",
        "DTYPE == 'LOCF' and ABLFL == 'Y'",
        "CHG == 0",
    ),
    "042 13.3 a later value carried forward": (
        "week5_stage1",
        "DTYPE == 'LOCF' and ABLFL == 'N'",
        "1 < ADY < 33",
    ),
    "042 13.3 CGI-I not assessed": ("scores", "CGIIRAW == 0", "CGII.isna()"),
    "042 14.1 event on the day": ("staged_events", "ASTDT == STAGE2DT", "STAGE == 2"),
    "042 14.6 two mild movements": (
        "scores",
        "AIMSWORST == 2 and AIMSMILD == 2 and AIMSBODY.notna()",
        "DYSKINESIA == 1",
    ),
    "042 14.6 one mild movement": (
        "scores",
        "AIMSWORST == 2 and AIMSMILD == 1 and AIMSBODY.notna()",
        "DYSKINESIA == 0",
    ),
    "042 14.6 akathisia": ("scores", "BARSGLOB == 2", "AKATHISIA == 1"),
    "042 14.6 Simpson-Angus of 3": ("scores", "SAS == 3", "PARKINSONISM == 0"),
    "042 14.6 Simpson-Angus of 4": ("scores", "SAS == 4", "PARKINSONISM == 1"),
    "042 15 below quantification": ("pc_records", "PCSTRESC == 'BLQ'", "AVAL == 0"),
    "046 4.2 the wrong kit": ("adsl", "ARM != ACTARM", "TRTP == ARM and TRTA == ACTARM"),
    "046 4.3 no baseline CGI-S": ("adsl", "SAFFL == 'Y' and CGISBL.isna()", "FASFL == 'N'"),
    "046 4.3 no later CGI": ("adsl", "EXCLUDED == 'No CGI after baseline'", "SAFFL == 'Y'"),
    "046 5.2.1 no severity": ("scores", "NPIA_FREQ > 0 and NPIA_SEV.isna()", "NPIA.isna()"),
    "046 5.2.7 no clinician rating": ("adgcas", "CLINICIAN.isna() and PARTNER >= 0", "AVAL.isna()"),
    "046 5.3 screening as baseline": ("adqs_all", "VISITNUM == 1 and ABLFL == 'Y'", "ADY < 0"),
    "046 5.4.1 still on study": ("adsl", "STATUS == 'ONGOING'", "TRTEDT == EXTRACTDT"),
    "046 12.5 an NPI score of 2": ("adsl", "NPIABL == 2 and NPIBBL < 2", "PSYCHOSIS == 'Y'"),
    "046 12.5 NPI scores of 1": ("adsl", "NPIABL == 1 and NPIBBL == 1", "PSYCHOSIS == 'N'"),
    "046 13.3 baseline carried forward": ("adeq", "DTYPE == 'LOCF' and ADY < 1", "CHG == 0"),
    "046 13.3 a later value carried forward": ("adeq", "DTYPE == 'LOCF' and ADY > 1", "ADY < 50"),
    "046 13.4.4.2 mixed": ("pareto", "BETTER == 'Y' == WORSE", "PCHC == 'Mixed'"),
    "046 14.1 event in the extension": ("adae", "ASTDT >= OLSTDT", "TRTEMFL == 'N'"),
    "046 14.1 event while waiting for it": (
        "adae",
        "ASTDT < OLSTDT and (ASTDT - TRTEDT).dt.days > 30",
        "TRTEMFL == 'Y'",
    ),
    "046 14.1.1 a late death": ("adae", "AEOUT == 'FATAL' and TRTEMFL == 'N'", "ASTDT > TRTEDT"),
    "046 14.3.1 local results": ("adlb_all", "SOURCE == 'Local'", "ANL02FL == 'N' == POSTFL"),
    "046 14.3.6 off-site signs": ("advs_all", "SOURCE != 'Site'", "ANL02FL == 'N' == POSTFL"),
    "046 14.3.7 Czech ECGs": ("eg_records", "AVISITN in (1, 4, 6)", "ANL02FL == 'N'"),
    "070 5.1.1 the earlier baseline": ("adqs_both", "ABLFL == 'Y'", "VISIT == 'DB Baseline'"),
    "070 5.1.1 its last visit as ours": (
        "adqs_open",
        "VISIT == 'DB Week 6'",
        "ABLFL == 'Y' and ADY == -1",
    ),
    "070 5.3.4 a mean of three tracings": (
        "eg_records",
        "AVAL % 1 > 0",
        "'QT' <= PARAMCD <= 'QTCF'",
    ),
    "070 5.4.1 still on study": ("adsl", "STATUS == 'ONGOING'", "TRTEDT == EXTRACTDT"),
    "070 5.4.1 the kit ran out first": (
        "adsl",
        "TRTEDTF == 'D' and TRTEDT == EXPECTDT < RETDT",
        "(TRTEDT - DISPDT).dt.days == DAYS",
    ),
    "070 5.4.1 the kit came back first": (
        "adsl",
        "TRTEDTF == 'D' and RETDT < EOSDT",
        "TRTEDT == RETDT",
    ),
    "070 8.1 the IRT's age differs": ("adsl", "AGEGR != IRTAGEGR", "AGE == 12"),
    "070 8.1 no IQ": ("adsl", "IQ.isna()", "IQGR.isna()"),
    "070 10.1.1 dose lowered again": ("adsl", "LASTDOSE < HIGHDOSE", "CHANGEDFL == 'Y'"),
    "070 10.1.1 one dose throughout": ("adsl", "LOWDOSE == HIGHDOSE", "CHANGEDFL == 'N'"),
    "070 10.1.2 placebo before": (
        "adsl",
        "COHORT == 'Placebo' and SAFFL == 'Y'",
        "BOTHDUR == DURATION",
    ),
    "070 10.1.2 pimavanserin before": (
        "adsl",
        "COHORT != 'Placebo' and SAFFL == 'Y'",
        "41 <= BOTHDUR - DURATION <= 42",
    ),
    "070 14.2 two local limits": (
        "lb_results",
        "PARAMCD == 'K' and LBSTRESC == '4.2' and SOURCE == 'Local'",
        "abs(AVAL - (3.5 + (4.2 - 3.4) * 1.6 / 1.9)) < 1e-9",
    ),
    "070 14.2 an upper limit only": (
        "lb_results",
        "PARAMCD == 'ALT' and LBSTRESC == '20' and SOURCE == 'Local'",
        "abs(AVAL - 20 * 43 / 48) < 1e-9",
    ),
    "070 14.2 a lower limit only": (
        "lb_results",
        "PARAMCD == 'ALB' and LBSTRESC == '42' and SOURCE == 'Local'",
        "abs(AVAL - 42 * 35 / 34) < 1e-9",
    ),
    "070 14.2.1.3 cholesterol after a meal": (
        "adlb_open",
        "PARAMCD == 'CHOL' and LBFAST == 'N' and AVAL >= 6.21",
        "PCIFL.isna()",
    ),
}


@pytest.mark.parametrize("rule", RULES)
def test_rule_is_reached(rule):
    assert_reached(rule.split()[0], *RULES[rule])


@pytest.mark.parametrize(
    "study, score, items, most_missing",
    [
        ("042", "HAMD", item_names("HAMD", 17, 2), 3),
        ("042", "BIS", item_names("BIS", 30, 2), 6),
        ("042", "SIS", item_names("SIS", 7, 1), 1),
        ("042", "DAI", item_names("DAI", 10, 2), 0),
        ("042", "MADRS", item_names("MADRS", 10, 2), 0),
        ("042", "AIMS", item_names("AIMS", 12, 2), 0),
        ("042", "BARS", item_names("BARS", 3, 1), 0),
        ("042", "SAS", item_names("SAS", 10, 2), 0),
        ("046", "SDIFREQ", item_names("SDIF", 7, 1), 1),
        ("046", "SDISEV", item_names("SDIS", 7, 1), 1),
        ("046", "ESRS", item_names("ESRS", 24, 2), 4),
        ("046", "MMSE", item_names("MMSE", 30, 2), 6),
        ("070", "ABCSP", ["ABC09", "ABC22", "ABC33", "ABC46"], 0),
        ("070", "RBS", item_names("RBS", 43, 2), 0),
        ("070", "VABS", item_names("VABS", 112, 3), 0),
        ("070", "CGSQ", item_names("CGSQ", 21, 2), 0),
        ("070", "ESRS", item_names("ESRS", 24, 2), 0),
    ],
)
def test_forms_fall_on_both_sides_of_the_limit_on_missing_items(study, score, items, most_missing):
    forms = session(study).dataset("scores")
    missing = forms[items].isna().sum(axis=1)
    assert {most_missing, most_missing + 1} <= set(missing)
    assert (forms[score].notna() == (missing <= most_missing)).all()


def test_042_imputes_in_both_stages_and_stops_testing_at_the_first_failure():
    for stage in ("stage1", "stage2"):
        assert table("042", f"placebo-imputation-{stage}", "fit")["n_imputed"].item() > 0
    decisions = table("042", "testing-sequence", "sequence")["decision"].tolist()
    assert decisions == ["not rejected", "not tested"]


def test_042_ten_week_view_leaves_out_those_who_changed_to_pimavanserin():
    changed = records("042", "adsl", "ARM2 == 'Pimavanserin'")["USUBJID"]
    kept = session("042").dataset("adsl_10weeks")["USUBJID"]
    assert len(changed) > 0
    assert len(kept) == 188 - len(changed)
    assert not kept.isin(changed).any()


def test_046_rerun_loses_the_affected_ukraine_subjects_alone():
    affected = records("046", "adsl", "UKRFL == 'Y' and SAFFL == 'Y'")
    everyone, rerun = (
        table("046", f"teae-any-{run}", "population").set_index("arm")["population_size"]["Total"]
        for run in ("all", "no-ukraine")
    )
    assert everyone - rerun == len(affected) > 0


def test_046_covid_tables_split_the_events():
    every, related, unrelated, later = (
        table("046", f"teae-{split}-all", "incidence").query("arm == 'Total'").iloc[0]
        for split in ("any", "covid", "not-covid", "covid-after-ia1")
    )
    assert every["events"] == related["events"] + unrelated["events"]
    assert later["events"] == related["events"] > 0
    interim = records("046", "adsl", "IA1FL == 'Y' and SAFFL == 'Y'")
    assert related["denominator"] - later["denominator"] == len(interim)


def test_046_non_responder_imputation_changes_only_the_denominators():
    observed, imputed = (
        table("046", f"cgii-responders-{kind}-overall-all", "proportions").query("AVISITN == 8")
        for kind in ("exclude", "non-responder")
    )
    assert observed["n"].tolist() == imputed["n"].tolist()
    full = records("046", "adsl", "FASFL == 'Y'")
    assert observed["denominator"].sum() < imputed["denominator"].sum() == len(full)


def test_070_leaves_out_the_child_who_failed_to_roll_over():
    failed = collected("070", "dm").query("ROLLFAIL == 'Y'")["USUBJID"].item()
    assert failed not in set(session("070").dataset("adsl")["USUBJID"])


def same_day_pairs(dataset, parameter):
    """Each chosen record, beside any other of that day, whose columns end in `_other`."""
    rows = records("070", dataset, f"PARAMCD == '{parameter}'")
    chosen, others = rows.query("ANL01FL == 'Y'"), rows.query("ANL01FL == 'N'")
    return chosen.merge(others, on=["USUBJID", "ADY"], suffixes=("", "_other"))


def test_070_same_day_numbers_go_to_the_later_scheduled_visit():
    pairs = same_day_pairs("vs_records", "PULSE")
    repeated = pairs["VISIT_other"].str.startswith("Unscheduled")
    assert repeated.any() and not pairs["VISIT"][repeated].str.startswith("Unscheduled").any()
    assert set(pairs["VISIT"][~repeated]) == {"Baseline"}


def test_070_same_day_categories_go_by_severity():
    pairs = same_day_pairs("eg_records", "INTP").query("AVALC != AVALC_other")
    assert set(pairs.query("ADY <= 1")["AVALC"]) == {"NORMAL"}
    assert set(pairs.query("ADY > 1")["AVALC"]) == {"ABNORMAL"}
