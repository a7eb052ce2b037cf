"""Cells of the three pimavanserin studies in which their SAPs differ, or are easily misread.

The expected values were computed from the simulated data without either engine.
"""

import pytest

from tests.studies.bundled import by_arm, dataset, fractions, plan, result

S042, S046, S070 = STUDIES = ("acp-103-042", "acp-103-046", "acp-103-070")


def listed(study, output):
    return result(study, output).table("listing")


@pytest.mark.parametrize(
    "criterion, arm, expected",
    [
        ("Haemoglobin low", 1, "1/46"),
        ("Bilirubin high", 0, "3/136"),
        ("Urine blood high", 0, "6/137"),
    ],
)
def test_042_counts_a_late_week_5_visit_in_stage_1(criterion, arm, expected):
    found = fractions(S042, "lab-pci-overall-any-baseline-stage1", criterion=criterion)
    assert found[arm] == expected


def test_042_counts_it_in_the_ecg_and_cssrs_too_but_at_no_visit():
    assert fractions(S042, "qtcf-stage1", AVISIT="Maximum", criterion="Over 450")[1] == "6/47"
    assert by_arm(S042, "cssrs-stage1", "events", criterion="Any ideation")[0] == 53
    assert "Week 6" not in set(result(S042, "vitals-stage1").table("summary")["AVISIT"])


def test_042_gives_a_reason_for_everyone_who_left():
    counts = result(S042, "disposition-ras-stage1").table("frequencies").query("arm == 'Total'")
    reasons = counts.query("variable == 'DCREASON'").set_index("level")["n"]
    assert reasons.sum() == counts.query("level == 'DISCONTINUED'")["n"].item() == 33
    assert reasons[["LACK OF EFFICACY", "ADVERSE EVENT"]].tolist() == [7, 9]


def test_042_takes_a_measurable_concentration_of_either_stage_for_the_pk_set():
    assert (dataset(S042, "adsl_stage1")["PKFL"] == "Y").sum() == 86


def test_subjects_who_were_never_dosed_have_a_baseline():
    height = {"variable": "HEIGHTBL", "arm": "Total"}
    assert result(S042, "demographics-ras-stage1").value("n", **height) == 188
    randomised = result(S046, "demographics-randomised-all")
    assert randomised.value("n", **height) == 750
    assert randomised.value("mean", **height) == pytest.approx(169.67, abs=0.005)


def test_070_takes_the_least_severe_tracing_at_baseline():
    abnormal = by_arm(S070, "ecg-reading-open-label", "n", AVISITN=0, level="ABNORMAL")
    assert abnormal == [9, 12, 6]
    shift = {"AVISIT": "Maximum", "baseline": "NORMAL", "value": "ABNORMAL", "arm": "Total"}
    assert result(S070, "ecg-reading-shift-open-label").value("n", **shift) == 136


@pytest.mark.parametrize("study", STUDIES)
def test_event_listings_show_nothing_imputed(study):
    events = listed(study, "list-events-all")
    assert "TRTEDT" not in events and (events["RFXENDTC"].str.len() == 7).any()
    for date, day in (("AESTDTC", "AESTDY"), ("AEENDTC", "AEENDY")):
        incomplete = events[date].str.len() != 10
        assert incomplete.any() and events.loc[incomplete, day].isna().all()
        assert events.loc[~incomplete, day].notna().any()


def test_046_does_not_list_the_events_of_the_extension():
    assert len(dataset(S046, "adae")) == 945
    assert len(listed(S046, "list-events-all")) == 945 - len(
        dataset(S046, "adae").query("ASTDT >= OLSTDT")
    )
    assert len(listed(S046, "list-events-all")) <= 945 - 114


@pytest.mark.parametrize(
    "study, output, flags",
    [
        (S042, "list-events-serious", {"Y"}),
        (S042, "list-events-withdrawal", {"Y"}),
        (S070, "list-events-withdrawal", {"Y"}),
        (S046, "list-events-serious", {"Y", "N"}),
    ],
)
def test_only_the_saps_that_say_so_confine_a_listing_to_emergent_events(study, output, flags):
    assert set(listed(study, output)["TRTEMFL"]) == flags


@pytest.mark.parametrize(
    "criterion, expected",
    [("AST high", ["4/313", "5/317"]), ("Neutrophils low", ["4/314", "6/316"])],
)
def test_046_counts_every_value_of_a_window_as_important(criterion, expected):
    output = "lab-pci-by-visit-any-baseline-all"
    assert fractions(S046, output, AVISITN=4, criterion=criterion) == expected


def test_046_lists_every_visit_and_deviation():
    assert len(listed(S046, "list-visits")) == 3162
    kinds = ("major", "minor-covid", "minor-not-covid")
    assert sum(len(listed(S046, f"list-deviations-{k}")) for k in kinds) == len(dataset(S046, "dv"))


@pytest.mark.parametrize("study", [S042, S046])
def test_repeated_measures_use_the_kenward_roger_of_sas(study):
    models = [output for output in plan(study).outputs.values() if output.method == "mmrm"]
    assert {output.definition["options"]["df"] for output in models} == {"kenward-roger-sas"}
