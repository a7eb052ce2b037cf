"""Which rows and subjects an output gets. See docs/engines.md."""

import pytest

from tests.frames import frame, records
from tests.support import refused

ADSL = frame(
    "USUBJID, TRT01P, FL, AGE\n S1, 0, Y, 60\n S2, 54, Y, 70\n S3, 54, Y, 80\n S4, , N, 90"
)
DATA = frame("USUBJID, X\n S1, 1\n S1, 2\n S2, 4\n S4, 8\n S9, 16\n , 32")


def summary(engine, data=DATA, adsl=ADSL, members='FL == "Y"', **options):
    output = {"method": "summary", "variables": ["X"], "statistics": ["sum"], "population": "set"}
    return engine.output(
        {key: value for key, value in {**output, **options}.items() if value is not None},
        data,
        datasets={"adsl": adsl},
        populations={"set": {"dataset": "adsl", "where": members}},
        treatment={
            "variable": "TRTP",
            "levels": ["0", "54", "81"],
            "population_variable": "TRT01P",
        },
    )


def test_the_population_gives_rows_their_arm_and_counts_subjects_without_rows(engine):
    result = summary(engine)
    assert records(result.table("summary"), "arm sum") == [("0", 3), ("54", 4)]
    assert records(result.table("selection"), "rows_selected subjects_selected") == [(3, 2)]
    sizes = records(result.table("population"), "arm population_size")
    assert sizes == [("0", 1), ("54", 2), ("81", 0), ("Total", 3)]


@pytest.mark.parametrize("option, size", [("where", 3), ("subgroup", 2)])
def test_only_a_subgroup_narrows_the_population(engine, option, size):
    result = summary(engine, **{option: "AGE >= 70"})
    assert records(result.table("summary"), "arm sum") == [("54", 4)]
    assert result.value("population_size", arm="Total") == size


def test_a_rows_own_arm_wins(engine):
    result = summary(engine, DATA.assign(TRTP=81.0))
    assert records(result.table("summary"), "arm sum") == [("81", 7)]
    assert result.value("population_size", arm="81") == 0


def test_a_population_without_arms_takes_them_from_the_rows_if_that_loses_nobody(engine):
    given = (DATA.assign(TRTP=[0.0, 54, 54, 0, 0, 0]), ADSL.drop(columns="TRT01P"))
    with refused("unknown-arm"):
        summary(engine, *given)
    result = summary(engine, *given, members="AGE <= 70")
    assert list(result.table("population")["population_size"]) == [1, 2, 0, 2]


@pytest.mark.parametrize(
    "code, options",
    [
        ("unknown-arm", {"members": "AGE > 0"}),
        ("unknown-arm", {"data": DATA.assign(TRTP=27.0)}),
        ("duplicate-rows", {"adsl": ADSL.assign(USUBJID="S1")}),
        ("no-rows", {"where": "X > 99"}),
        ("missing-subject", {"population": None, "treatment": "none"}),
    ],
)
def test_refusals(engine, code, options):
    with refused(code):
        summary(engine, **options)


def test_no_rows_may_be_allowed(engine):
    assert summary(engine, where="X > 99", allow_empty=True).value("rows_selected") == 0
