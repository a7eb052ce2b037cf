"""SAS's numbers are from PSIAIMS/CAMIS (PROC GENMOD) and petelaud/ratesci-sas (%SCORECI)."""

import numpy as np
import pandas as pd
import pytest

from pyimpl.stats.rates import Poisson, rate_difference, rate_ratio
from tests.inference.helpers import assert_printed, subjects
from tests.support import refused

# Giardiello et al. (1993): polyps after a year of sulindac or placebo.
POLYPS = subjects(
    N=[63, 2, 28, 17, 61, 1, 7, 15, 44, 25, 3, 28, 10, 40, 33, 46, 50, 3, 1, 4],
    ARM=list("PAPAPAPPPAAPPPAPPAAA"),
    AGE=[20, 16, 18, 22, 13, 23, 34, 50, 19, 17, 23, 22, 30, 27, 23, 22, 34, 23, 22, 42],
)
ARMS = {"variable": "ARM", "levels": ["P", "A"]}
COUNTS = {"method": "count_regression", "model": "N ~ ARM + AGE"}
NEGATIVE_BINOMIAL = {**COUNTS, "family": "negative-binomial"}
WALD = "estimate se lower upper"


def test_poisson_regression_equals_sas(engine):
    result = engine.output(COUNTS, POLYPS, treatment=ARMS)
    assert_printed(result, WALD, "-1.3591 0.1176 -1.5897 -1.1285", term="ARM=A")
    assert_printed(result, "log_estimate log_se", "3.5583 0.05168", arm="P")
    assert result.value("estimate", contrast="A - P") == pytest.approx(np.exp(-1.3591), rel=1e-4)


def test_the_negative_binomial_equals_sas(engine):
    result = engine.output(NEGATIVE_BINOMIAL, POLYPS, treatment=ARMS)
    assert_printed(result, f"{WALD} p_value", "-1.3681 0.3701 -2.0936 -0.6427 0.0002", term="ARM=A")
    assert_printed(result, "log_estimate log_se", "2.1940 0.2799", arm="A")
    dispersion = "dispersion dispersion_se dispersion_lower dispersion_upper"
    assert_printed(result, dispersion, "0.5816 0.2052 0.2913 1.1612")


def test_r_conventions_give_the_expected_information_of_glm_nb(parity):
    result = parity(NEGATIVE_BINOMIAL, POLYPS, treatment=ARMS, conventions="r")
    assert_printed(result, "se", "0.36903", term="ARM=A")


def test_a_model_of_the_arm_alone_gives_events_over_exposure(engine):
    frame = subjects(ARM=list("PPAA"), N=[3, 5, 0, 2], YEARS=[1, 3, 2, 6])
    options = {"model": "N ~ ARM", "exposure": "YEARS", "per": 100, "crude": True}
    result = engine.output({**COUNTS, **options}, frame, treatment=ARMS)
    assert result.table("rates")["estimate"].tolist() == pytest.approx([200, 25])
    assert result.table("crude_rates")["estimate"].tolist() == pytest.approx([200, 25])
    assert result.value("estimate", contrast="A - P") == pytest.approx(1 / 8)
    assert result.value("estimate", measure="rate-difference") == pytest.approx(-175)


@pytest.mark.parametrize(
    "compare, counts, confidence, limits",
    [
        (rate_difference, (146, 202, 72, 117), 0.95, (-0.084649708, 0.287547)),
        (rate_difference, (23, 159, 124, 238), 0.99, (-0.526549769, -0.23258)),
        (rate_ratio, (129, 190, 11, 50), 0.99, (1.4027353816, 6.789708)),
        (rate_ratio, (23, 154, 17, 139), 0.9, (0.7258494214, 2.054468)),
    ],
)
def test_score_limits_equal_sas(compare, counts, confidence, limits):
    found = compare(Poisson(*counts[:2]), Poisson(*counts[2:]), confidence)
    assert found.lower == pytest.approx(limits[0], abs=1e-8)
    assert found.upper == pytest.approx(limits[1], abs=5e-6)


@pytest.mark.parametrize(
    "code, columns, options",
    [
        ("bad-count", {"N": POLYPS["N"] / 2}, {}),
        ("bad-exposure", {"YEARS": np.log(POLYPS["N"])}, {"exposure": "YEARS"}),
        ("no-events", {"N": POLYPS["N"] * (POLYPS["ARM"] == "P")}, {}),
        ("monotone-likelihood", {"N": [0] * 3 + [2] * 17, "AGE": [1] * 3 + [0] * 17}, {}),
        ("no-overdispersion", {"N": [4, 5] * 10}, {}),
    ],
)
def test_a_model_without_an_answer_is_refused(engine, code, columns, options):
    with refused(code):
        engine.output({**NEGATIVE_BINOMIAL, **options}, POLYPS.assign(**columns), treatment=ARMS)


def adverse_events(engine, years=(1, 2, 3, 4), **exposure):
    adsl = subjects(ARM=list("PPAA"), YEARS=years)
    events = {"USUBJID": ["S0000", "S0000", "S0002"], "TERM": list("aab"), "AT": [0.5, 0.25, 9]}
    output = {"method": "incidence", "terms": ["TERM"], "population": "all"}
    return engine.output(
        {**output, "exposure": {"variable": "YEARS", **exposure}},
        pd.DataFrame(events),
        datasets={"adsl": adsl},
        populations={"all": {"dataset": "adsl"}},
        treatment=ARMS,
    )


@pytest.mark.parametrize(
    "options, years, events",
    [({}, 3, 1), ({"count": "events"}, 3, 2), ({"onset": "AT"}, 2.25, 1)],
)
def test_incidence_is_adjusted_for_everyones_exposure(engine, options, years, events):
    result = adverse_events(engine, **options)
    assert result.value("exposure", TERM="a", arm="P") == years
    assert result.value("estimate", TERM="a", arm="P") == pytest.approx(100 * events / years)
    assert result.value("exposure", TERM="b", arm="A") == 7
    assert_printed(result, "estimate lower", "0.000 0.000", TERM="a", measure="rate-ratio")
    assert_printed(result, "estimate upper", "NE NE", TERM="b", measure="rate-ratio")


def test_a_subject_without_exposure_is_refused_even_without_events(engine):
    with refused("bad-exposure"):
        adverse_events(engine, years=(1, 2, 3, np.nan))
