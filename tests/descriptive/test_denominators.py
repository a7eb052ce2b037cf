"""A count is always over a denominator that holds its subjects. See docs/engines.md."""

import pytest

from tests.frames import frame, records
from tests.support import refused

ADSL = frame(
    """USUBJID, SEX, TRT01A
    S1, F, Placebo
    S2, F, Placebo
    S3, M, Placebo
    S4, F, Drug
    S5, M, Drug"""
)
EVENTS = frame("USUBJID, TRTA, TERM\n S1, Placebo, Rash\n S4, Drug, Rash")
PERIODS = frame(
    """USUBJID, TRTA, FL
    S1, Placebo, Y
    S1, Drug, Y
    S2, Placebo, Y
    S2, Drug, Y
    S3, Placebo, Y
    S3, Drug, N"""
)
INCIDENCE = {"method": "incidence", "terms": ["TERM"]}
FREQUENCY = {"method": "frequency", "variables": ["TERM"], "denominator": "population"}
CRITERIA = {
    "method": "criteria",
    "criteria": [{"label": "rash", "when": 'TERM == "Rash"'}],
    "denominator": "population",
}
COUNTING = pytest.mark.parametrize(
    "output", [INCIDENCE, FREQUENCY, CRITERIA], ids=lambda output: output["method"]
)


def run(engine, output, data=EVENTS, adsl=ADSL, members=None, **options):
    return engine.output(
        {**output, "population": "safety", **options},
        data,
        datasets={"adsl": adsl},
        populations={"safety": {"dataset": "adsl", "where": members}},
        treatment={"variable": "TRTA", "levels": ["Placebo", "Drug"]},
    )


def first_table(result):
    return result.table(result.side.tables[0].name)


@COUNTING
def test_a_population_without_the_arm_is_refused(engine, output):
    adsl = ADSL.rename(columns={"TRT01A": "ACTARM"})
    with refused("unknown-arm") as caught:
        run(engine, output, adsl=adsl)
    assert "population_variable" in caught.value.message
    result = run(engine, output, adsl=adsl, treatment={"population_variable": "ACTARM"})
    assert set(records(first_table(result), "n denominator")) == {(1, 3), (1, 2)}


@COUNTING
def test_a_record_that_disagrees_with_its_subject_is_refused(engine, output):
    with refused("population-mismatch"):
        run(engine, output, EVENTS.assign(TRTA="Drug"))
    with refused("population-mismatch"):
        run(engine, output, EVENTS.assign(SEX="M"), by=["SEX"])


def test_a_crossover_population_has_a_row_for_each_subject_and_treatment(engine):
    events = frame("USUBJID, TRTA, TERM\n S1, Drug, A\n S1, Placebo, A\n S2, Drug, A\n S3, Drug, A")
    result = run(engine, FREQUENCY, events, PERIODS, 'FL == "Y"', total=True)
    counts = records(result.table("frequencies"), "arm n denominator")
    assert counts == [("Placebo", 1, 3), ("Drug", 2, 2), ("Total", 2, 3)]
    with refused("population-mismatch"):
        run(engine, FREQUENCY, events, PERIODS.head(5))
    with refused("unknown-arm"):
        run(engine, FREQUENCY, events.drop(columns="TRTA"), PERIODS)
    with refused("duplicate-rows"):
        run(engine, FREQUENCY, events, PERIODS.assign(TRTA="Drug"))


def test_no_count_exceeds_its_denominator(engine):
    with refused("count-exceeds-denominator"):
        run(engine, FREQUENCY, EVENTS.iloc[[1, 1, 1]], count="rows")


@COUNTING
def test_a_group_without_events_can_be_shown(engine, output):
    table = first_table(run(engine, output, by=["SEX"], empty_groups="show"))
    men = records(table[table["SEX"] == "M"], "arm n denominator")
    assert men == [("Placebo", 0, 1), ("Drug", 0, 1)]
    assert set(first_table(run(engine, output, by=["SEX"], empty_groups="omit"))["SEX"]) == {"F"}


@pytest.mark.parametrize("rule, missing", [("rows", [2, 0]), ("subjects", [2, 1])])
def test_missing_counts_rows_or_subjects(engine, rule, missing):
    data = frame("USUBJID, X\n S1, 1\n S1, \n S2, \n S4, 2")
    options = {"variables": ["X"], "missing_counts": rule}
    table = run(engine, FREQUENCY, data, missing="Missing", **options).table("frequencies")
    assert list(table["n"][table["level"] == "Missing"]) == missing
    summary = run(engine, {"method": "summary"}, data, **options).table("summary")
    assert list(summary["missing"]) == missing
    by_sex = run(engine, {"method": "summary"}, data, by=["SEX"], **options)
    assert "empty-group" not in by_sex.cautions  # A summary has no option that would settle it.


@pytest.mark.parametrize("method", ["summary", "frequency"])
def test_repeated_subjects_can_be_refused(engine, method):
    output = {"method": method, "variables": ["X"], "repeated_subjects": "refuse"}
    data = frame("USUBJID, X\n S1, 1\n S1, \n S4, 2\n S4, 3")
    assert first_table(run(engine, output, data.head(3)))["n"].sum() == 2
    with refused("duplicate-rows"):
        run(engine, output, data)
