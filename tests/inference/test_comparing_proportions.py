"""Strata, ratios, pairs, margins and binary models.

SAS's numbers are from PSIAIMS/CAMIS, and those of %SCORECI from petelaud/ratesci-sas.
"""

import numpy as np
import pandas as pd
import pytest

from tests.inference.helpers import ACTIVE_AND_PLACEBO, assert_printed, from_counts, subjects
from tests.support import refused

RATES = {"method": "proportion", "response": 'AVALC == "Y"'}
RESPONDERS = from_counts([[36, 118], [12, 65]])
LIMITS = "estimate lower upper"


def compared(engine, frame, **options):
    return engine.output({**RATES, **options}, frame, treatment=ACTIVE_AND_PLACEBO)


def test_stratified_miettinen_nurminen_limits_equal_sas(engine):
    frame = from_counts([[0, 1], [0, 5]], [[0, 8], [5, 1]], [[4, 4], [2, 1]], [[2, 7], [3, 4]])
    options = {"difference": "miettinen-nurminen", "strata": ["SITE"], "margin": {"upper": -0.1}}
    result = compared(engine, frame, **options)
    assert_printed(result, "lower upper", "-0.61742493 -0.10096169", contrast="A - P")
    assert_printed(result, "p_value", "0.02463123", test="non-inferiority")
    assert result.value("decision") == "shown"


def test_farrington_and_mannings_test_equals_sas(engine):
    options = {"difference": "farrington-manning", "margin": {"lower": -0.036}, "confidence": 0.9}
    result = compared(engine, RESPONDERS, **options)
    assert_printed(result, f"{LIMITS} se", "0.0779 -0.0175 0.1734 0.0580", contrast="A - P")
    assert_printed(result, "test_statistic p_value", "1.9632 0.0248", test="non-inferiority")


def test_limits_without_a_test_still_decide_non_inferiority(engine):
    result = compared(engine, RESPONDERS, difference="newcombe", margin={"lower": -0.02})
    assert result.value("p_value", test="non-inferiority") is None
    assert result.value("decision") == "not shown"


def test_score_limits_of_a_ratio_equal_sas(engine):
    result = compared(engine, RESPONDERS, ratio="miettinen-nurminen")
    assert_printed(result, LIMITS, "1.5000 0.8482 2.7322", measure="relative-risk")


def test_a_ratio_over_an_arm_without_responders_has_only_a_lower_limit(engine):
    result = compared(engine, from_counts([[5, 15], [0, 20]]), ratio="koopman")
    assert_printed(result, "estimate upper", "NE NE", measure="relative-risk")
    assert result.value("lower", measure="relative-risk") > 1


@pytest.mark.parametrize(
    "difference, limits", [("wald", "0.0088 0.3825"), ("tango", "0.000419 0.377185")]
)
def test_paired_limits_equal_sas_in_either_layout(engine, difference, limits):
    first, second = np.repeat([list("YYNN"), list("YNYN")], [20, 15, 6, 5], axis=1).tolist()
    wide = subjects(AVALC=first, BEFORE=second)
    long = pd.concat([wide.assign(ARM="A"), wide.assign(ARM="P", AVALC=second)])
    for result, keys in [
        (
            engine.output(
                {**RATES, "difference": difference, "paired_with": 'BEFORE == "Y"'}, wide
            ),
            {"test": "mcnemar"},
        ),
        (compared(engine, long, difference=difference, paired=True), {"contrast": "A - P"}),
    ]:
        assert_printed(result, f"se {LIMITS}", f"0.0954 0.1957 {limits}", **keys)
        assert result.value("chi_square", **keys) == pytest.approx(9**2 / 21)


def test_the_binomial_test_equals_sas(engine):
    frame = subjects(AVALC=["Y"] * 520 + ["N"] * 480)
    result = engine.output({**RATES, "null_value": 0.5, "interval": "mid-p"}, frame)
    assert_printed(result, "lower upper", "0.4890 0.5509")
    assert_printed(result, "p_value", "0.2174", test="exact")
    assert_printed(result, "p_value", "0.2059", test="score")
    assert_printed(result, "p_right", "0.1031", test="mid-p")


@pytest.mark.parametrize("variance, lost_df", [("ge", 0), ("ye", 1)])
def test_standardised_risks_of_the_arm_alone_are_the_proportions(engine, variance, lost_df):
    model = {"method": "logistic", "model": "AVALC ~ ARM", "risk_difference": variance}
    result = engine.output(model, RESPONDERS, treatment=ACTIVE_AND_PLACEBO)
    se = np.sqrt(sum(x / n * (1 - x / n) / (n - lost_df) for x, n in [(36, 154), (12, 77)]))
    assert result.value("estimate", measure="risk-difference") == pytest.approx(6 / 77)
    assert result.value("se", measure="risk-difference") == pytest.approx(se)


def test_a_covariates_odds_ratio_is_against_its_first_level(engine):
    frame = from_counts([[10, 10], [10, 10]], [[15, 5], [15, 5]])
    model = {"model": "AVALC ~ ARM + SITE", "factors": ["SITE"], "covariate_ratios": True}
    result = engine.output({"method": "logistic", **model}, frame)
    assert result.value("estimate", covariate="SITE=2") == pytest.approx(3)


def respiratory(r_data):
    trial = r_data("respiratory", "geepack")
    return trial.assign(USUBJID=100 * trial["center"] + trial["id"], ARM=trial["treat"])


GEE = {
    "method": "gee",
    "model": "outcome ~ ARM * visit",
    "event": 1,
    "visit": {"variable": "visit"},
}


def test_estimating_equations_equal_sas(parity, r_data):
    result = parity(GEE, respiratory(r_data), treatment=ACTIVE_AND_PLACEBO)
    assert_printed(result, "estimate se p_value", "0.5165 0.4104 0.2082", term="ARM=A:visit=2")
    assert_printed(result, f"{LIMITS} se", "0.704 0.570 0.810 0.0621", visit=2, arm="A")
    assert_printed(
        result, f"{LIMITS} p_value", "2.011 0.944 4.288 0.0704", visit=4, contrast="A - P"
    )


@pytest.mark.parametrize("moments", ["corrected", "plain"])
@pytest.mark.parametrize("correlation", ["exchangeable", "ar1", "unstructured"])
def test_working_correlations_agree_with_gaps(parity, r_data, correlation, moments):
    frame = respiratory(r_data).sample(frac=0.8, random_state=1)
    result = parity({**GEE, "correlation": correlation, "moments": moments}, frame)
    assert 0.3 < result.value("correlation", row=2, column=1) < 0.7


def test_a_visit_at_which_an_arm_never_responds_is_refused(engine):
    frame = subjects(
        ARM=list("AAAPPP") * 2, visit=[1] * 6 + [2] * 6, outcome=[1, 0] * 4 + [1, 0, 0, 0]
    )
    with refused("separation"):
        engine.output(GEE, frame.assign(USUBJID=list("abcdef") * 2))
