"""SAS's numbers are PROC PHREG's, from the PSIAIMS/CAMIS comparisons."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.duration.hazard_regression import PHReg

from pyimpl.stats.cox import fit_cox
from tests.inference.helpers import assert_printed, subjects
from tests.support import refused

TIMES = {"time": "DAYS", "event": "CNSR == 0"}
COX, CURVE = {"method": "cox", **TIMES}, {"method": "kaplan_meier", **TIMES}
ARMS = {"variable": "ARM", "levels": ["P", "A"]}
TWO_SITES = subjects(
    ARM=list("PPPAAA" * 2),
    SITE=["early"] * 6 + ["late"] * 6,
    DAYS=[2, 3, 5, 4, 6, 8, 10, 12, 15, 14, 18, 20],
    CNSR=[0, 0, 0, 0, 0, 1] * 2,
)


def test_strata_sharpen_the_log_rank_test_and_the_hazard_ratio(engine):
    tests = engine.output({**CURVE, "strata": ["SITE"]}, TWO_SITES, treatment=ARMS)
    assert_printed(tests, "chi_square p_value", "5.113307 0.023743", test="log-rank")
    model = engine.output({**COX, "strata": ["SITE"]}, TWO_SITES, treatment=ARMS)
    assert_printed(model, "estimate", "0.184917", contrast="A - P")
    assert_printed(model, "chi_square", "5.113307", test="score")


def test_times_that_differ_only_by_rounding_are_tied(engine):
    days = [0.4 - 0.1, 0.7 - 0.4, 0.5, 0.9]
    result = engine.output({**CURVE, "times": [0.3]}, subjects(DAYS=days, CNSR=[0, 1, 0, 0]))
    assert_printed(result, "at_risk events censored estimate", "4 1 1 0.75", time=0.3)
    assert_printed(result, "at_risk estimate", "4 0.75", landmark=0.3)


@pytest.mark.parametrize(
    "data, options, treatment, size",
    [
        ("bladder2", {"entry": "start"}, "-0.45979 0.25801 0.0747", "-0.04256 0.07555"),
        (
            "bladder2",
            {"entry": "start", "strata": "enum"},
            "-0.33430 0.19706 0.0898",
            "-0.00805 0.06012",
        ),
        ("bladder", {"strata": "enum"}, "-0.57984 0.30344 0.0560", "-0.05093 0.09304"),
    ],
)
def test_recurrent_events_equal_sas(parity, r_data, data, options, treatment, size):
    frame = r_data(data, "survival").rename(columns={"id": "USUBJID", "rx": "ARM"})
    model = {"time": "stop", "event": "event == 1", "covariates": ["size", "number"], **options}
    result = parity({"method": "cox", "robust": True, **model}, frame)
    # SAS stops up to 4e-5 short of the maximum.
    for term, printed in (("ARM=2", treatment), ("size", size)):
        for statistic, value in zip(("estimate", "se", "p_value"), printed.split()):
            assert result.value(statistic, term=term) == pytest.approx(float(value), abs=6e-5)


def test_a_restricted_mean_is_the_area_under_the_curve(engine):
    result = engine.output(
        {**CURVE, "rmst": [5, 7]}, subjects(DAYS=[1, 2, 3, 6], CNSR=[0, 1, 0, 1])
    )
    # 1 + 2 (3/4) + 2 (3/8), with variance 2.25² / (4 × 3) + 0.75² / (2 × 1).
    assert result.value("estimate", horizon=5) == pytest.approx(3.25)
    assert result.value("estimate", horizon=7) is None
    assert result.value("se", horizon=5) == pytest.approx(np.sqrt(2.25**2 / 12 + 0.75**2 / 2))


@pytest.mark.parametrize(
    "test, weights",
    [
        ("tarone-ware", np.sqrt([4, 3, 2])),
        ("peto", [4 / 5, 3 / 5, 2 / 5]),
        ("modified-peto", [16 / 25, 9 / 20, 4 / 15]),
        ("fleming-harrington(1,1)", [0, 3 / 16, 1 / 4]),
    ],
)
def test_each_weighted_test_of_four_subjects(engine, test, weights):
    options = {
        "weighted_tests": ["tarone-ware", "peto", "modified-peto"],
        "fleming_harrington": [{"rho": 1, "gamma": 1}],
    }
    frame = subjects(ARM=list("APAP"), DAYS=[1, 2, 3, 4], CNSR=[0] * 4)
    score = np.dot(weights, [1 / 2, -1 / 3, 1 / 2])
    variance = np.dot(np.square(weights), [1 / 4, 2 / 9, 1 / 4])
    found = engine.output({**CURVE, **options}, frame).value("chi_square", test=test)
    assert found == pytest.approx(score**2 / variance)


@pytest.mark.parametrize("ties", ["breslow", "efron"])
def test_the_fit_equals_statsmodels(ties):
    random = np.random.RandomState(3)
    design = pd.DataFrame({"AGE": 60 + 9 * random.randn(150), "ARM": random.randint(2, size=150)})
    time, event = random.geometric(0.1 + 0.1 * design["ARM"]), random.rand(150) < 0.7
    site = random.randint(3, size=150)
    ours = fit_cox(design, time, event, strata=site, ties=ties)
    theirs = PHReg(time, design, event, strata=site, ties=ties).fit()
    np.testing.assert_allclose(ours.coefficients, theirs.params, rtol=1e-7)
    np.testing.assert_allclose(ours.covariance, theirs.cov_params(), rtol=1e-7)


@pytest.mark.parametrize(
    "code, columns, options",
    [
        ("no-events", {"CNSR": [0, 0, 0, 1, 1, 1] * 2}, {}),
        ("monotone-likelihood", {"DAYS": [1, 2, 3, 7, 8, 9] * 2}, {}),
        ("monotone-likelihood", {"AGE": TWO_SITES["DAYS"]}, {"covariates": ["AGE"]}),
        ("aliased", {}, {"covariates": ["SITE"], "strata": ["SITE"]}),
        ("no-variation", {"DAYS": 5, "CNSR": 0}, {"robust": True}),
        ("bad-time", {"START": 3}, {"entry": "START"}),
        ("duplicate-rows", {"USUBJID": list("abcdefghijkk")}, {}),
    ],
)
def test_a_model_without_an_answer_is_refused(engine, code, columns, options):
    with refused(code):
        engine.output({**COX, **options}, TWO_SITES.assign(**columns), treatment=ARMS)


def test_a_likelihood_without_a_maximum_is_named_despite_late_entry(engine):
    control, active = ARMS["levels"][:2]
    frame = pd.DataFrame(
        {
            "USUBJID": list("abcd"),
            "ARM": [active, active, control, control],
            "START": [23.4, -1, 12.1, -0.4],
            "DAYS": [49.7, 3.4, 27.2, 2.2],
            "CNSR": 0,
        }
    )
    with refused("monotone-likelihood"):
        engine.output({**COX, "entry": "START"}, frame, treatment=ARMS)
