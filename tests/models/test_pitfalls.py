"""Data on which model software goes wrong. Both engines must give the one right result."""

import numpy as np
import pytest

from pyimpl.outputs import mmrm as method
from pyimpl.outputs.selection import Selection, Treatment
from pyimpl.stats.linear.formula import parse_formula
from tests.models.trials import MODEL, VISIT, mmrm_output, simulate
from tests.support import refused

TRIAL = simulate(21, subjects=72, visits=5, arms=3)
WEEKS = ["Week 2", "Week 6", "Week 10", "Week 14", "Week 18"]
FIRST = TRIAL[TRIAL["AVISITN"] == 2]
NO_WEEK_10 = TRIAL.assign(CHG=TRIAL["CHG"].mask(TRIAL["AVISITN"] == 10))
LONE = TRIAL[TRIAL["ARM"] == "C"].groupby("USUBJID").size().idxmax()


def correlation(result, row, column):
    def entry(a, b):
        return result.value("covariance", row=a, column=b)

    return entry(row, column) / (entry(row, row) * entry(column, column)) ** 0.5


def ancova_output(model, **options):
    return {"method": "ancova", "model": model, **options}


@pytest.mark.parametrize("visit", [VISIT, {"variable": "AVISIT", "levels": WEEKS}])
def test_visits_follow_the_plan_and_not_the_alphabet(parity, visit):
    result = parity(mmrm_output(covariance=["ar1"], visit=visit), TRIAL)
    assert list(dict.fromkeys(result.table("lsmeans")["visit"])) == [*WEEKS, "Average"]
    rho = correlation(result, "Week 6", "Week 2")
    assert correlation(result, "Week 10", "Week 2") == pytest.approx(rho**2)


def test_a_numeric_visit_orders_itself(parity):
    output = mmrm_output(model="CHG ~ ARM * AVISITN", visit={"variable": "AVISITN"})
    result = parity(output, TRIAL)
    assert result.value("num_df", term="AVISITN") == 4
    assert result.value("estimate", visit="10", arm="A") < 0


@pytest.mark.parametrize(
    "visit, trial",
    [
        ({"variable": "AVISIT", "levels": WEEKS[:-1]}, TRIAL),
        (VISIT, TRIAL.assign(AVISITN=TRIAL["AVISITN"].clip(upper=14))),
        (VISIT, TRIAL.assign(AVISITN=TRIAL["AVISITN"].mask(TRIAL.index == 0, 3))),
    ],
)
def test_an_unclear_order_of_visits_is_refused(engine, visit, trial):
    with refused("visit-order"):
        engine.output(mmrm_output(visit=visit), trial)


def test_an_empty_middle_visit_keeps_its_neighbours_apart(parity):
    result = parity(mmrm_output(covariance=["toeph", "ar1h", "ar1"]), NO_WEEK_10)
    assert result.value("structure") == "ar1"
    rho = correlation(result, "Week 6", "Week 2")
    assert correlation(result, "Week 14", "Week 6") == pytest.approx(rho**2)
    assert result.value("estimate", visit="Week 10", contrast="B - A") is None
    assert any("Week 10" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", ["us", "toep", "cs", "csh", "ad", "adh", "vc"])
def test_other_structures_fit_around_an_empty_middle_visit(parity, name):
    result = parity(mmrm_output(covariance=[name], df="kenward-roger"), NO_WEEK_10)
    each = [result.value("estimate", visit=w, arm="A") for w in WEEKS if w != "Week 10"]
    assert result.value("estimate", visit="Average", arm="A") == pytest.approx(np.mean(each))


def test_an_empty_cell_is_not_estimable_and_the_others_are(parity):
    trial = TRIAL[~((TRIAL["ARM"] == "C") & (TRIAL["AVISITN"] == 2))]
    result = parity(mmrm_output(), trial)
    for visit in ("Week 2", "Average"):
        assert result.value("se", visit=visit, arm="C") is None
        assert result.value("estimate", visit=visit, contrast="C - A") is None
        assert result.value("p_value", visit=visit, contrast="B - A") is not None
    assert result.value("p_value", visit="Week 6", contrast="C - A") is not None
    assert result.value("f_value", term="BASE") is None


def test_an_arm_without_rows_is_reported_as_not_estimable(parity):
    arms = {"variable": "ARM", "levels": ["A", "B", "C", "D"], "control": "A"}
    result = parity(mmrm_output(adjust="bonferroni"), TRIAL, treatment=arms)
    assert result.value("estimate", visit="Week 2", contrast="D - A") is None
    plain = parity(mmrm_output(), TRIAL).value("p_value", visit="Week 18", contrast="C - A")
    assert result.value("p_value", visit="Week 18", contrast="C - A") == pytest.approx(2 * plain)


def test_two_rows_for_a_subject_and_visit_are_refused_by_name(engine):
    twice = TRIAL.iloc[[*range(len(TRIAL)), 0]]
    with refused("duplicate-rows") as caught:
        engine.output(mmrm_output(), twice)
    assert "S000" in caught.value.message and "Week 2" in caught.value.message
    with refused("duplicate-rows"):
        engine.output(ancova_output("CHG ~ ARM"), twice[twice["AVISITN"] == 2])


def test_a_zero_one_covariate_is_held_at_its_mean_unless_it_is_a_factor(parity):
    rows = FIRST.assign(OLD=(FIRST["BASE"] > 24) * 1.0)
    x = np.column_stack([rows["ARM"] == "A", rows["ARM"] == "B", rows["ARM"] == "C", rows["OLD"]])
    arm_a, _, _, slope = np.linalg.lstsq(x, rows["CHG"], rcond=None)[0]
    for options, share in [
        ({}, rows["OLD"].mean()),
        ({"factors": ["OLD"]}, 0.5),
        ({"factors": ["OLD"], "weights": "observed-margins"}, rows["OLD"].mean()),
    ]:
        result = parity(ancova_output("CHG ~ ARM + OLD", **options), rows)
        assert result.value("estimate", arm="A") == pytest.approx(arm_a + share * slope)


def test_three_arms_are_not_adjusted_and_control_need_not_come_first(parity):
    arms = {"variable": "ARM", "levels": ["A", "B", "C"], "control": "B"}
    result = parity(ancova_output("CHG ~ ARM", contrasts="all"), FIRST, treatment=arms)
    assert list(result.table("differences")["contrast"]) == ["A - B", "C - B", "C - A"]
    means = FIRST.groupby("ARM")["CHG"].mean()
    assert result.value("estimate", contrast="A - B") == pytest.approx(means["A"] - means["B"])
    width = result.value("upper", contrast="A - B") - result.value("estimate", contrast="A - B")
    assert width / result.value("se", contrast="A - B") == pytest.approx(1.994945, abs=1e-6)


def test_a_factor_with_one_level_adds_nothing(parity):
    result = parity(mmrm_output(), TRIAL[TRIAL["SITE"] == "east"])
    assert "SITE" not in list(result.table("tests")["term"])
    assert any("SITE" in warning for warning in result.warnings)


def test_one_visit_fits_only_a_variance(parity):
    assert parity(mmrm_output(covariance=["cs", "toep", "us"]), FIRST).value("structure") == "us"


def test_the_first_structure_that_converges_is_taken(parity, engine):
    few = simulate(2, subjects=6, visits=6, dropout=0, gaps=0)
    output = mmrm_output(model="CHG ~ ARM * AVISIT")
    assert parity({**output, "covariance": ["us", "cs"]}, few).value("structure") == "cs"
    with refused("not-converged"):
        engine.output(output, few)


@pytest.mark.parametrize("by_arm", [False, True])
def test_the_likelihood_at_either_engines_matrix_is_the_fits(engine, by_arm):
    result = engine.output(mmrm_output(covariance=["ar1"], covariance_by_arm=by_arm), NO_WEEK_10)
    data = Selection(NO_WEEK_10, treatment=Treatment("ARM", ["A", "B", "C"], "A"))
    options = {
        "model": parse_formula(MODEL).to_tree(),
        "visit": VISIT,
        "factors": [],
        "covariance_by_arm": by_arm,
        "estimation": "reml",
    }
    table, best = result.table("covariance"), result.value("neg2_log_likelihood")
    assert method.likelihood_at(data, options, table) == pytest.approx(best, abs=1e-7)
    for factor in (1.01, -1):
        moved = table.assign(covariance=table["covariance"] * factor)
        assert method.likelihood_at(data, options, moved) > best + 1e-3
    assert np.isnan(method.likelihood_at(data, options, table.iloc[1:]))


def test_a_response_far_from_zero_loses_no_digits(parity):
    parity(ancova_output("CHG ~ ARM + BASE"), FIRST.assign(CHG=FIRST["CHG"] + 1e6))
    parity(mmrm_output(residuals=True), TRIAL.assign(CHG=TRIAL["CHG"] + 1e6))


def test_an_arm_of_one_subject_has_estimates_but_no_sandwich_variance(parity):
    trial = TRIAL[(TRIAL["ARM"] != "C") | (TRIAL["USUBJID"] == LONE)]
    result = parity(mmrm_output(model="CHG ~ ARM * AVISIT", df="empirical"), trial)
    own = trial.loc[trial["USUBJID"] == LONE, "CHG"].iloc[0]
    assert result.value("estimate", visit="Week 2", arm="C") == pytest.approx(own)
    assert result.value("se", visit="Week 2", arm="C") is None
    assert result.value("se", visit="Week 2", arm="B") > 0
