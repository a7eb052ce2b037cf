"""Each row that a default decides raises a caution, which the plan can settle."""

import numpy as np
import pandas as pd
import pytest

from tests.inference.helpers import subjects

RANDOM = np.random.RandomState(2)
TRIAL = subjects(
    ARM=list("AP" * 20),
    SITE=list("xxyy" * 10),
    AGE=RANDOM.randint(40, 80, 40),
    N=RANDOM.poisson(3, 40),
    DAYS=RANDOM.randint(1, 90, 40),
    CNSR=RANDOM.rand(40) < 0.3,
    AVALC=RANDOM.choice(["Y", "N"], 40).tolist(),
    VISIT=[1] * 40,
)
TIMES = {"time": "DAYS", "event": "CNSR == 0"}
RESPONSE = {"method": "proportion", "response": "AGE < 60"}
VISIT = {"visit": {"variable": "VISIT"}}


def without_first(column):
    return TRIAL.assign(**{column: TRIAL[column].where(TRIAL.index > 0)})


@pytest.mark.parametrize(
    "code, column, output",
    [
        ("incomplete-rows", "AGE", {"method": "ancova", "model": "DAYS ~ ARM + AGE"}),
        ("incomplete-rows", "AGE", {"method": "ancova", "model": "DAYS ~ ARM", "dose": "AGE"}),
        ("incomplete-rows", "VISIT", {"method": "mmrm", "model": "DAYS ~ ARM", **VISIT}),
        ("incomplete-rows", "AGE", {"method": "logistic", "model": "AVALC ~ ARM + AGE"}),
        ("incomplete-rows", "VISIT", {"method": "gee", "model": "AVALC ~ ARM", **VISIT}),
        ("incomplete-rows", "SITE", {"method": "cmh", "variable": "AVALC", "strata": "SITE"}),
        ("incomplete-rows", "DAYS", {"method": "kaplan_meier", **TIMES}),
        ("incomplete-rows", "SITE", {"method": "kaplan_meier", **TIMES, "strata": "SITE"}),
        ("incomplete-rows", "AGE", {"method": "cox", **TIMES, "covariates": "AGE"}),
        ("incomplete-rows", "AGE", {"method": "t_test", "variable": "DAYS", "paired_with": "AGE"}),
        (
            "incomplete-rows",
            "DAYS",
            {"method": "count_regression", "model": "N ~ ARM", "exposure": "DAYS"},
        ),
        ("missing-event", "CNSR", {"method": "kaplan_meier", **TIMES}),
        ("missing-event", "CNSR", {"method": "cox", **TIMES, "event": "not (CNSR > 0)"}),
        ("missing-response", "AGE", RESPONSE),
        ("missing-response", "AVALC", {**RESPONSE, "response": 'AVALC == "Y"'}),
    ],
)
def test_a_missing_value_that_changes_a_number_is_named(python_engine, code, column, output):
    assert python_engine.output(output, TRIAL).cautions == []
    result = python_engine.output(output, without_first(column))
    assert result.cautions == [code]
    assert all(word in result.side.cautions[0].message for word in ("S0000", column))
    stated = {**output, "where": f"not missing({column})"}
    assert python_engine.output(stated, without_first(column)).cautions == []


def test_a_subject_whom_the_imputation_leaves_out_is_named(python_engine):
    models = {"model": "DAYS ~ ARM + AGE", "analysis": "DAYS ~ ARM", "draws": "jackknife"}
    output = {"method": "multiple_imputation", **models, **VISIT}
    assert python_engine.output(output, without_first("AGE")).cautions == ["incomplete-rows"]


@pytest.mark.parametrize(
    "output",
    [
        {"method": "ancova", "model": "AGE ~ ARM"},
        {**RESPONSE, "response": "AGE < 60 and not missing(AGE)"},
        {**RESPONSE, "response": "AGE < 60 or DAYS > 0"},
        {**RESPONSE, "response": 'FLAG == "Y"'},
        {"method": "kaplan_meier", "time": "DAYS", "event": "not missing(AGE)"},
    ],
)
def test_a_missing_value_that_the_plan_provides_for_is_not(python_engine, output):
    frame = without_first("AGE").assign(FLAG=["Y", None, None, "Y"] * 10)
    assert python_engine.output(output, frame).cautions == []


def test_observed_cases_leave_a_missing_response_out_of_the_denominator(python_engine):
    frame = subjects(CHG=[-1, np.nan, -3, np.nan])
    output = {"method": "proportion", "response": "CHG <= -1", "observed": "not missing(CHG)"}
    result = python_engine.output(output, frame)
    assert (result.value("n"), result.value("denominator"), result.cautions) == (2, 2, [])


@pytest.mark.parametrize(
    "responds, n, cautions", [(None, 2, ["any-row-responds"]), ("any", 2, []), ("all", 1, [])]
)
def test_a_subject_whose_rows_disagree_is_named(python_engine, responds, n, cautions):
    frame = pd.DataFrame({"USUBJID": list("aabbc"), "AGE": [50, 70, 50, 50, 70]})
    result = python_engine.output({**RESPONSE, "responds": responds}, frame)
    assert (result.value("n"), result.cautions) == (n, cautions)


@pytest.mark.parametrize("paired, cautions", [(None, ["paired-subjects"]), (False, []), (True, [])])
def test_arms_that_share_subjects_are_named(python_engine, paired, cautions):
    frame = TRIAL.assign(USUBJID=np.arange(40) // 2)
    assert python_engine.output({**RESPONSE, "paired": paired}, frame).cautions == cautions


def test_a_third_value_of_a_binary_response_is_named(python_engine):
    frame = TRIAL.assign(AVALC=["UNKNOWN", *TRIAL["AVALC"][1:]])
    result = python_engine.output({"method": "logistic", "model": "AVALC ~ ARM"}, frame)
    assert result.cautions == ["several-non-events"]
