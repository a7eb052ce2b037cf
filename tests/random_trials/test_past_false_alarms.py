"""Each kind of false alarm that random trials have raised, on small data that show it."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import hadamard
from scipy.optimize import brentq
from scipy.stats import norm

from tests.inference.helpers import from_counts, subjects
from tests.random_trials.campaign import ending, outcomes
from tests.random_trials.simulation import simulate
from tests.support import Result, refused

MMRM = {"method": "mmrm", "model": "Y ~ ARM * VISIT", "visit": {"variable": "VISIT"}}
IMPUTATION = {**MMRM, "method": "multiple_imputation", "analysis": "Y ~ ARM", "seed": 1}


def repeated(sizes, visits=2, seed=0):
    """Complete data on arms A, B, ... of these sizes, with independent standard normal values."""
    random = np.random.RandomState(seed)
    each = subjects(ARM=np.repeat(list("ABCD"[: len(sizes)]), sizes), AGE=random.randn(sum(sizes)))
    frame = each.merge(pd.DataFrame({"VISIT": np.arange(visits) + 1.0}), how="cross")
    return frame.assign(Y=random.randn(len(frame)))


@pytest.mark.parametrize("model", ["Y ~ ARM + BASE", "Y ~ ARM + SEX:BASE", "Y ~ ARM * BASE"])
def test_a_covariate_far_from_zero_costs_an_ancova_no_digits(parity, model):
    frame = repeated([15, 15], visits=1)
    frame = frame.assign(BASE=frame["AGE"] + 1e5, Y=frame["Y"] + frame["AGE"], SEX=["F", "M"] * 15)
    result = parity({"method": "ancova", "model": model}, frame)
    assert result.table("tests")["f_value"].notna().all()


def test_a_covariate_far_from_zero_does_not_make_a_mean_estimable(parity):
    # Arm B has one value of the covariate, so no slope takes it to the mean, 0.01 away.
    frame = repeated([20, 3], visits=1)
    frame["BASE"] = 1e4 + frame["AGE"].where(frame["ARM"] == "A", frame["AGE"][:20].mean() + 0.01)
    result = parity({"method": "ancova", "model": "Y ~ ARM * BASE"}, frame)
    assert result.value("estimate", arm="B") is None
    assert result.value("estimate", arm="A") is not None


def test_the_sandwich_of_an_arm_of_one_subject_is_not_estimable(parity):
    result = parity({**MMRM, "df": "empirical"}, repeated([12, 1]))
    assert result.value("estimate", visit=1, arm="B") is not None
    assert result.value("se", visit=1, arm="B") is None
    assert result.value("se", visit=1, arm="A") > 0


def test_empirical_df_survive_a_subject_with_nearly_all_the_leverage(parity):
    frame = repeated([120, 1])
    frame["AGE"] = frame["AGE"].where(frame["ARM"] == "A", frame["AGE"].mean() + 0.02)
    result = parity({**MMRM, "model": "Y ~ ARM * VISIT + AGE", "df": "empirical"}, frame)
    assert result.value("df", visit=1, arm="B") > 10


def test_a_singular_sandwich_has_no_type_3_test(parity):
    result = parity({**MMRM, "covariance": ["cs"], "df": "empirical"}, repeated([3, 2], visits=5))
    assert result.value("f_value", term="VISIT") is None
    assert result.value("f_value", term="ARM") is not None


def test_kenward_rogers_f_test_is_indeterminate_at_two_df(parity):
    result = parity({**MMRM, "covariance": ["cs"]}, repeated([1, 2, 2]))
    assert result.value("df", term="VISIT") == pytest.approx(2)
    assert result.value("f_value", term="ARM") is None


def test_df_that_hang_on_a_choice_of_eigenvectors_are_not_estimable(engine):
    # Orthogonal residuals fit a correlation of exactly 0, so the visits' contrasts tie in variance.
    frame = repeated([8], visits=4).assign(Y=hadamard(8)[:, 1:5].ravel() + np.tile([0, 1, 3, 7], 8))
    output = {**MMRM, "model": "Y ~ VISIT", "df": "satterthwaite"}
    result = engine.output({**output, "covariance": ["ar1"]}, frame)
    assert result.value("df", term="VISIT") is None
    exact = engine.output({**output, "covariance": ["cs"]}, frame)
    assert exact.value("df", term="VISIT") == pytest.approx(21)


@pytest.mark.parametrize("gap, structure", [(1e-1, "cs"), (2e-3, "vc")])
def test_a_correlation_next_to_one_is_not_a_fit(parity, gap, structure):
    frame = repeated([8, 8])
    frame["Y"] = frame["AGE"] + gap * frame["Y"]
    result = parity({**MMRM, "covariance": ["cs", "vc"]}, frame)
    assert result.value("structure") == structure


@pytest.mark.needs_r
def test_kenward_roger_that_cancels_the_variance_is_not_estimable(tmp_path):
    (outcome,) = outcomes(simulate(2778), tmp_path, "mmrm")
    assert ending(outcome) == "agree"
    cell = {"visit": "Week 1", "arm": "High (10 mg)"}
    assert Result(outcome.r).value("estimate", **cell) is not None
    assert Result(outcome.r).value("se", **cell) is None


@pytest.mark.needs_r
def test_a_variance_next_to_zero_is_a_flat_likelihood(tmp_path):
    (outcome,) = outcomes(simulate(1000), tmp_path, "mmrm")
    assert ending(outcome) == "not-converged"
    assert "flat" in outcome.python.problem.message and "flat" in outcome.r.problem.message


@pytest.mark.needs_r
def test_a_nearly_singular_hessian_is_passed_over_by_both(tmp_path):
    (outcome,) = outcomes(simulate(10388), tmp_path, "mmrm")
    assert ending(outcome) == "agree"
    assert Result(outcome.r).value("structure") == "vc"


@pytest.mark.needs_r
def test_a_negative_df_is_not_estimable_and_no_crash(tmp_path):
    (outcome,) = outcomes(simulate(162), tmp_path, "mmrm")
    assert ending(outcome) == "agree"
    assert Result(outcome.r).table("tests")["df"].isna().any()


@pytest.mark.needs_r
@pytest.mark.parametrize(
    "seed, structure, highest",
    [
        (739, "ad", 79.56885),
        (20807, "ar1", -453.54107),
        (21312, "toep", 17.53344),
        (400195, "csh", 69.98132),
    ],
)
def test_both_engines_take_the_highest_of_several_maxima(tmp_path, seed, structure, highest):
    # From its usual start, one engine ends at 82.89367, -452.98479, 17.95175 or 76.73149.
    (outcome,) = outcomes(simulate(seed), tmp_path, "mmrm")
    assert ending(outcome) == "agree"
    assert Result(outcome.r).value("structure") == structure
    assert Result(outcome.r).value("neg2_log_likelihood") == pytest.approx(highest, abs=1e-5)
    assert "more than one maximum" in " ".join(outcome.python.warnings)


@pytest.mark.needs_r
def test_a_maximum_beside_a_ridge_is_found_by_both(tmp_path):
    (outcome,) = outcomes(simulate(20616), tmp_path, "mmrm")
    assert ending(outcome) == "agree"
    assert Result(outcome.r).value("structure") == "toeph"


def test_a_correlation_whose_sign_is_open_is_not_a_fit(parity):
    # Visits two apart show only the square of ar1's correlation.
    frame = repeated([5, 5], visits=3).query("VISIT != 2")
    frame = frame.assign(Y=frame["Y"] + 2 * frame["AGE"])
    visit = {"variable": "VISIT", "levels": [1, 2, 3]}
    result = parity({**MMRM, "visit": visit, "covariance": ["ar1", "cs"]}, frame)
    assert result.value("structure") == "cs"
    assert "equally likely" in " ".join(result.warnings)


def test_an_arm_with_no_value_to_fit_is_refused_and_no_crash(parity):
    frame = repeated([2, 6])
    with refused("not-converged"):
        parity(IMPUTATION, frame.assign(Y=frame["Y"].where(frame["ARM"] == "B")))


@pytest.mark.needs_r
def test_a_square_is_the_same_text_in_both_engines(tmp_path):
    (outcome,) = outcomes(simulate(40395), tmp_path, "computed")
    assert ending(outcome) == "agree"


def test_too_few_rows_are_named_before_an_aliased_imputation_model(parity):
    frame = repeated([1, 1]).assign(Y=[1, 2, 4, np.nan])
    with refused("no-residual-df"):
        parity(IMPUTATION, frame)


def test_an_empty_visit_is_named_before_the_lack_of_a_mean_to_carry(parity):
    with refused("empty-visit"):
        parity(
            IMPUTATION | {"strategy": "last-mean-carried-forward"},
            repeated([3, 3]).assign(Y=np.nan),
        )


def test_both_engines_stop_fishers_test_at_the_same_size(parity):
    def test(size):
        frame = from_counts(np.full((2, 6), size) + np.eye(2, 6, dtype=int), levels="abcdef")
        return parity({"method": "association", "variable": "AVALC"}, frame)

    # Good's estimates are 10^9.7 and 10^10.1 tables.
    assert test(50).value("p_value", test="fisher") == pytest.approx(1)
    with refused("too-large"):
        test(60)


def with_events(frame, level):
    """Adds a covariate at this level, and a binary, a count and a time that depend on it."""
    random = np.random.RandomState(1)
    rate = np.exp(frame["AGE"] / 2 + frame["Y"] / 2)
    return frame.assign(
        BASE=frame["AGE"] + level,
        SEX=np.where(pd.factorize(frame["USUBJID"])[0] % 2, "F", "M"),
        RESP=np.where(rate > 1, "Y", "N"),
        COUNT=random.poisson(4 * rate),
        TIME=random.exponential(1 / rate),
    )


GEE = {"method": "gee", "visit": {"variable": "VISIT"}, "correlation": "exchangeable"}
COUNTS = {"method": "count_regression", "family": "negative-binomial", "per": 100}
RISKS = {"method": "logistic", "risk_difference": "ge"}
COX = {"method": "cox", "time": "TIME", "event": "COUNT > 1", "robust": "true"}


@pytest.mark.parametrize(
    "output, table",
    [
        ({**GEE, "model": "RESP ~ ARM * VISIT + BASE"}, "probabilities"),
        ({**GEE, "model": "RESP ~ ARM * BASE", "weights": "observed-margins"}, "odds_ratios"),
        ({**COUNTS, "model": "COUNT ~ ARM + BASE"}, "rates"),
        ({**COUNTS, "model": "COUNT ~ ARM * BASE + SEX", "family": "poisson"}, "rates"),
        ({**RISKS, "model": "RESP ~ ARM + BASE"}, "risks"),
        ({**RISKS, "model": "RESP ~ ARM * BASE"}, "risks"),
        ({**COX, "covariates": ["BASE"]}, "coefficients"),
    ],
)
def test_a_covariate_far_from_zero_costs_r_no_digits_of_a_ratio_model(r_engine, output, table):
    frame = repeated([30, 30], visits=3 if "visit" in output else 1)
    near, far = (r_engine.output(output, with_events(frame, level)) for level in (0, 1e6))
    pd.testing.assert_frame_equal(far.table(table), near.table(table), rtol=1e-7, atol=0)


@pytest.mark.parametrize("terms", ["ARM + BASE", "ARM + SEX:BASE"])
def test_both_engines_agree_on_a_gee_with_a_covariate_far_from_zero(parity, terms):
    result = parity({**GEE, "model": f"RESP ~ {terms}"}, with_events(repeated([30, 30]), 1e4))
    assert result.table("coefficients")["se"].notna().all()


@pytest.mark.parametrize("correlation", ["independence", "exchangeable"])
def test_a_gee_with_an_arm_of_one_subject_is_refused(parity, correlation):
    frame = with_events(repeated([20, 1]), 0)
    frame.loc[frame["ARM"] == "B", "RESP"] = ["Y", "N"]
    with refused("no-variation"):
        parity({**GEE, "model": "RESP ~ ARM", "correlation": correlation}, frame)


def test_a_tiny_extrapolated_area_keeps_its_digits(engine):
    # The concentration falls tenfold each hour.
    hours = np.arange(13.0)
    frame = pd.DataFrame({"USUBJID": "S1", "HOURS": hours, "CONC": 10**-hours, "DOSE": 1})
    output = {"method": "nca", "time": "HOURS", "concentration": "CONC", "dose": "DOSE"}
    beyond = 1e-12 / np.log(10)
    percent = 100 * beyond / (0.55 * (10 ** -hours[:-1]).sum() + beyond)
    found = engine.output(output, frame).value("AUCPEXT", USUBJID="S1")
    assert found == pytest.approx(percent, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    "strata, confidence",
    [([(1, 4, 3, 4)], 0.8), ([(1, 6, 1, 6), (1, 3, 2, 3), (1, 4, 2, 7)], 0.999)],
)
def test_score_limits_hold_where_equal_arms_respond_by_half(parity, strata, confidence):
    rows = [
        (arm, site, "Y" if i < responders else "N")
        for site, counts in enumerate(strata)
        for arm, (responders, size) in (("B", counts[:2]), ("A", counts[2:]))
        for i in range(size)
    ]
    frame = subjects(**dict(zip(["ARM", "SITE", "RESP"], map(list, zip(*rows)))))
    output = {"method": "proportion", "response": 'RESP == "Y"', "confidence": confidence}
    output |= {"difference": "miettinen-nurminen", "strata": ["SITE"] if strata[1:] else []}
    assert parity(output, frame).table("differences")[["lower", "upper"]].notna().all(axis=None)


@pytest.mark.needs_r
def test_the_limits_of_a_dispersion_next_to_zero_keep_their_digits(tmp_path):
    (outcome,) = outcomes(simulate(70004), tmp_path, "count_regression")
    assert ending(outcome) == "agree"


COX_BY_AGE = {"method": "cox", "time": "TIME", "event": "CNSR == 0", "covariates": ["AGE"]}


@pytest.mark.parametrize("options", [{}, {"entry": "ENTRY"}])
def test_a_cox_model_of_one_row_is_refused(parity, options):
    frame = subjects(ARM=["A"], TIME=[7], ENTRY=[2], CNSR=[0], AGE=[50])
    with refused("aliased"):
        parity({**COX_BY_AGE, **options}, frame)


def test_a_robust_cox_model_of_one_subject_is_refused(parity):
    frame = subjects(ARM=["A"] * 4, TIME=[1, 2, 3, 4], CNSR=[0] * 4, AGE=[51, 53, 50, 52])
    with refused("no-variation"):
        parity({**COX_BY_AGE, "robust": True}, frame.assign(USUBJID="S1"))


def stratified_score(strata, shift, slope):
    """The score of p1 = shift + slope p0, with each likelihood maximised on ever finer grids."""
    distance = variance = 0
    for (x1, y1), (x0, y0) in strata:
        n1, n0 = x1 + y1, x0 + y0
        low, high = max(0, -shift / slope), min(1, (1 - shift) / slope)
        for _ in range(6):
            r0 = np.linspace(low, high, 101)
            r1 = np.clip(shift + slope * r0, 0, 1)
            best = np.argmax(r1**x1 * (1 - r1) ** y1 * r0**x0 * (1 - r0) ** y0)
            low, high = r0[max(best - 1, 0)], r0[min(best + 1, 100)]
        r1, r0, weight = r1[best], r0[best], n1 * n0 / (n1 + n0)
        distance += weight * (x1 / n1 - shift - slope * x0 / n0)
        spread = r1 * (1 - r1) / n1 + slope**2 * r0 * (1 - r0) / n0
        variance += weight**2 * spread * (n1 + n0) / (n1 + n0 - 1)
    return distance / np.sqrt(variance)


@pytest.mark.parametrize("arms", [slice(None), slice(None, None, -1)], ids=["given", "swapped"])
@pytest.mark.parametrize(
    "table, strata, confidence",
    [
        ("ratios", [[(2, 0), (3, 0)], [(4, 0), (0, 1)]], 0.95),
        ("differences", [[(15, 0), (3, 0)], [(0, 15), (1, 0)]], 0.99),
    ],
)
def test_a_score_limit_is_the_outermost_crossing(parity, table, strata, confidence, arms):
    # Everyone in the first stratum responds, so the score has a spike where the arms are alike.
    strata = [stratum[arms] for stratum in strata]
    is_ratio = table == "ratios"

    def excess(value):
        line = (0, value) if is_ratio else (value, 1)
        return abs(stratified_score(strata, *line)) - norm.ppf((1 + confidence) / 2)

    grid = np.geomspace(0.02, 50, 800) if is_ratio else np.linspace(-0.99, 0.99, 800)
    changes = np.flatnonzero(np.diff([excess(value) > 0 for value in grid]))
    crossings = [brentq(excess, grid[i], grid[i + 1]) for i in changes]
    assert len(crossings) == 4

    output = {"method": "proportion", "response": 'AVALC == "Y"', "strata": ["SITE"]}
    output |= {"difference": "miettinen-nurminen", "ratio": "miettinen-nurminen"}
    result = parity({**output, "confidence": confidence}, from_counts(*strata, arms="BA"))
    limits = result.table(table)[["lower", "upper"]].to_numpy().ravel()
    assert limits == pytest.approx([crossings[0], crossings[-1]], rel=1e-6)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_slopes_of_equal_variance_have_the_f_of_least_squares(parity, seed):
    # The visits have the same subjects, so the covariance of their slopes has tied eigenvalues.
    frame = repeated([7, 4], visits=4, seed=seed)
    frame["BASE"] = 25 + frame["AGE"]
    output = {**MMRM, "model": "Y ~ ARM * VISIT + BASE:VISIT", "covariance": ["vc"]}
    result = parity({**output, "df": "satterthwaite"}, frame)

    means = frame.groupby(["ARM", "VISIT"])[["Y", "BASE"]].transform("mean")
    centred = frame[["Y", "BASE"]] - means
    slopes = pd.get_dummies(frame["VISIT"]).to_numpy(float) * centred[["BASE"]].to_numpy()
    residual = np.linalg.lstsq(slopes, centred["Y"], rcond=None)[1][0]
    expected = ((centred["Y"] ** 2).sum() - residual) / 4 / (residual / (len(frame) - 12))
    assert result.value("f_value", term="VISIT:BASE") == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("cells, within", [("ARM * VISIT", 8), ("ARM:VISIT", 10)])
def test_a_margin_that_the_model_lacks_is_not_a_between_column(parity, cells, within):
    # Three slopes are within. So are 7 columns for the 8 cells, less any 2 for the arms.
    frame = repeated([6, 6, 3], visits=3).query("ARM != 'C' or VISIT < 3")
    output = {**MMRM, "model": f"Y ~ {cells} + AGE:VISIT", "covariance": ["cs"]}
    result = parity({**output, "df": "between-within"}, frame)
    assert result.value("df", visit="1", arm="A") == 42 - 15 - within
