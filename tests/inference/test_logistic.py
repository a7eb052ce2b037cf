import numpy as np
import pandas as pd
import pytest

from tests.inference.helpers import (
    ACTIVE_AND_PLACEBO,
    assert_printed,
    from_counts,
    messy_trial,
    printed,
    subjects,
)
from tests.support import refused

LOGISTIC = {"method": "logistic", "model": "AVALC ~ ARM"}
PLAN = {"treatment": ACTIVE_AND_PLACEBO}
# PROC LOGISTIC on survival::lung, from the PSIAIMS/CAMIS comparisons: estimate and SE.
SAS = {
    "Intercept": ("3.2631595081", "1.6488199243"),
    "AGE": ("-0.0101716902", "0.0208107162"),
    "SEX": ("-0.8717338166", "0.3714040458"),
    "ECOG": ("0.4179646099", "0.2588651829"),
    "MEAL": ("-0.0008869405", "0.0004467404"),
}


@pytest.fixture
def lung(r_eval):
    columns = {"AGE": "age", "SEX": "sex", "ECOG": "ph.ecog", "MEAL": "meal.cal", "LOSS": "wt.loss"}
    complete = f"na.omit(survival::lung[c{tuple(columns.values())}])"
    frame = subjects(**{k: r_eval(f"as.numeric({complete}${v})") for k, v in columns.items()})
    return frame.assign(LOST=np.where(frame["LOSS"] > 0, "Y", "N").tolist())


def test_equals_sas_up_to_its_early_stop(engine, lung):
    result = engine.output({**LOGISTIC, "model": "LOST ~ AGE + SEX + ECOG + MEAL"}, lung)
    for term, (estimate, se) in SAS.items():
        found = [result.value(name, term=term) for name in ("estimate", "se")]
        assert found == pytest.approx([float(estimate), float(se)], abs=1e-5 * float(se))


def test_sas_digits_are_those_of_scoring_stopped_by_its_gradient_rule(lung):
    design = np.column_stack([np.ones(len(lung)), lung[list(SAS)[1:]]])
    event = (lung["LOST"] == "Y").to_numpy()
    beta = np.array([np.log(event.mean() / (1 - event.mean())), 0, 0, 0, 0])
    for _ in range(25):
        fitted = 1 / (1 + np.exp(-design @ beta))
        gradient = design.T @ (event - fitted)
        covariance = np.linalg.inv((design.T * fitted * (1 - fitted)) @ design)
        log_likelihood = np.log(np.where(event, fitted, 1 - fitted)).sum()
        if gradient @ covariance @ gradient / (abs(log_likelihood) + 1e-6) < 1e-8:
            break
        beta = beta + covariance @ gradient
    found = list(zip(beta, np.sqrt(np.diag(covariance))))
    assert found == [tuple(map(printed, values)) for values in SAS.values()]


def test_the_arm_alone_gives_the_sample_odds_ratio(engine):
    result = engine.output(LOGISTIC, from_counts([[22, 39], [39, 113]]), **PLAN)
    assert_printed(result, "estimate lower upper", "1.6345 0.8645 3.0900", contrast="A - P")
    assert result.value("estimate", term="Intercept") == pytest.approx(np.log(39 / 113))
    assert_printed(result, "n_used events", "213 61")


def test_an_empty_arm_and_a_factor_of_one_level(engine):
    frame = from_counts([[6, 2], [0, 0], [2, 6]], arms="ABP")
    output = {**LOGISTIC, "model": "AVALC ~ ARM + SITE", "factors": ["SITE"], "contrasts": "all"}
    result = engine.output(output, frame, treatment={**ACTIVE_AND_PLACEBO, "levels": list("ABP")})
    assert result.value("estimate", contrast="A - P") == pytest.approx(9)
    assert result.value("estimate", contrast="B - P") is None
    assert result.value("p_value", contrast="B - A") is None


@pytest.mark.parametrize("counts", [[[5, 0], [0, 5]], [[0, 80], [1, 79]], [[0, 5], [0, 5]]])
def test_separation_by_arm_is_refused(engine, counts):
    with refused("separation"):
        engine.output(LOGISTIC, from_counts(counts), **PLAN)


@pytest.mark.parametrize("scale", [1e-4, 1, 1e6])
def test_a_covariate_is_separated_until_the_responses_overlap(engine, scale):
    output = {**LOGISTIC, "model": "AVALC ~ X"}
    with refused("separation"):
        engine.output(
            output, subjects(X=scale * np.array([1, 2, 3, 3, 4, 5]), AVALC=list("NNNYYY"))
        )
    overlapping = subjects(X=scale * np.array([1, 2, 3.01, 2.99, 4, 5]), AVALC=list("NNNYYY"))
    result = engine.output(output, overlapping)
    centre = -result.value("estimate", term="Intercept") / result.value("estimate", term="X")
    assert centre == pytest.approx(3 * scale)


def test_aliased_columns_and_repeated_subjects_are_refused(engine):
    frame = from_counts([[3, 2], [2, 4]], [[1, 2], [2, 2]])
    with refused("aliased"):
        output = {**LOGISTIC, "model": "AVALC ~ SITE + TWICE"}
        engine.output(output, frame.assign(TWICE=2 * frame["SITE"]))
    with refused("duplicate-rows"):
        engine.output(LOGISTIC, frame.assign(USUBJID="S1"))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("terms", ["ARM + SEX * AGE", "ARM * SEX + SCORE", "ARM + SEX:AGE", "1"])
def test_engines_agree(parity, seed, terms):
    frames = [messy_trial(10 * seed + part, "ABP").drop(columns="USUBJID") for part in range(5)]
    frame = subjects(**{name: [v for part in frames for v in part[name]] for name in frames[0]})
    output = {**LOGISTIC, "model": f"AVALC ~ {terms}", "contrasts": "all", "confidence": 0.9}
    parity(output, frame, treatment={**ACTIVE_AND_PLACEBO, "levels": list("ABP")})


def test_a_negative_estimate_of_a_variance_gives_no_se(engine):
    """Ye's is negative in an arm of two subjects whom the covariate tells apart."""
    ages = [84, 26, 34, 74, 87, 59, 35, 26, 62, 21, 81, 46, 60, 38, 65, 44, 63, 88, 49, 34, 68, 64]
    frame = pd.DataFrame({"AGE": ages, "ARM": ["a"] * 2 + ["b"] * 20, "Y": [*"NYNNN", *"Y" * 17]})
    frame["USUBJID"] = frame.index.astype(str)
    output = {"method": "logistic", "model": "Y ~ ARM + AGE", "risk_difference": "ye"}
    risks = engine.output(output, frame).table("risks")
    assert risks["se"].isna().tolist() == [True, False]
