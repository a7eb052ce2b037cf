"""The pilot study: its pinned headline results, its stored data, and numbers from SAS."""

import pandas as pd
import pytest

from comparisons.data import read_dataset
from comparisons.plan.loader import load_plan
from comparisons.report.values import brief
from comparisons.studies import plan_path
from tests.support import Result

PLAN = load_plan(plan_path("cdiscpilot01"))
PLACEBO, LOW, HIGH = "Placebo", "Xanomeline Low Dose", "Xanomeline High Dose"
SDTM = ("ae", "cm", "dm", "ex")


@pytest.fixture(scope="module")
def output(python_engine):
    side = python_engine.side(PLAN)
    return lambda name: Result(side.compute(name))


@pytest.mark.parametrize("name", ["14-3.01", "14-3.02", "14-3.11", "14-3.12"])
def test_headline_results_do_not_drift(output, data_regression, name):
    """As text, so that a row or a statistic that goes missing fails too."""
    pinned = {
        f"{table.name} {' / '.join(keys)}": ", ".join(
            f"{statistic} {brief(values[row], 6)}" for statistic, values in table.statistics.items()
        )
        for table in output(name).side.tables
        for row, keys in enumerate(table.key_rows())
    }
    data_regression.check(pinned, basename=name.replace(".", "_"))


def test_week_24_of_the_repeated_measures_matches_a_later_sas_run(output):
    """As quoted in atorus-research/CDISC_pilot_replication, which takes placebo minus active."""
    result, at = output("14-3.11"), {"visit": "Week 24"}
    means = [result.value("estimate", arm=arm, **at) for arm in (PLACEBO, LOW, HIGH)]
    assert means == pytest.approx([2.3291, 1.7352, 1.5009], abs=5e-5)
    differences = [
        result.value(statistic, contrast=f"{arm} - {PLACEBO}", **at)
        for arm in (LOW, HIGH)
        for statistic in ("estimate", "p_value")
    ]
    assert differences == pytest.approx([-0.5939, 0.5600, -0.8282, 0.4403], abs=5e-5)


def test_the_share_with_a_dermatological_event_matches_the_report(output):
    result = output("F14-1")
    shares = [
        result.value("events", arm=a) / result.value("n", arm=a) for a in (PLACEBO, LOW, HIGH)
    ]
    assert [round(100 * share) for share in shares] == [34, 74, 73]


@pytest.mark.parametrize(
    "name, records, exceptions",
    [
        ("stored-adas", 799, {"Derived": 818}),
        ("stored-npix", 2360, {}),
        ("stored-cibic", 562, {}),
        ("stored-adas-locf", 1016, {}),
        ("stored-cibic-locf", 705, {}),
        ("stored-subjects", 254, {"Same BMI group": 253}),
        (
            "stored-events",
            1191,
            {"Same flag": 1190, "Same start date": 1180, "No stored start date": 11},
        ),
        ("stored-times", 254, {}),
        ("stored-liver", 1659, {}),
        (
            "stored-laboratory",
            52988,
            {
                "Stored flag is the normal range's": 50324,
                "On a normal limit": 494,
                "On a normal limit, and normal to the laboratory": 494,
            },
        ),
    ],
)
def test_derived_values_equal_the_stored_but_for_the_known_departures(
    output, name, records, exceptions
):
    table = output(name).table("criteria")
    counts = dict(zip(table["criterion"], table["events"]))
    assert {label: n for label, n in counts.items() if n != records} == exceptions
    assert records in counts.values()


@pytest.mark.parity
@pytest.mark.parametrize("name", PLAN.inputs)
def test_the_bundled_data_are_those_of_safetydata(r_data, name):
    path = PLAN.inputs[name].path
    stem = path.name.partition(".")[0]
    original = r_data(f"{'sdtm' if stem in SDTM else 'adam'}_{stem}", "safetyData")
    ours = read_dataset(path, {}).frame
    assert list(ours.columns) == list(original.columns)
    for column in ours:
        assert values(ours[column]) == values(original[column]), column


def values(column):
    """A column of digits or dates may be text on one side, and a padded `.` is missing."""

    def value(cell):
        text = "" if pd.isna(cell) else str(cell).strip().removesuffix(" 00:00:00")
        try:
            return float(text)
        except ValueError:
            return "" if text == "." else text

    return [value(cell) for cell in column]
