"""`pyimpl.multiple_imputation`, against results that can be worked out without it."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from pyimpl import ancova, mmrm
from pyimpl.errors import Refusal
from pyimpl.stats.imputation.draws import DRAWS
from pyimpl.stats.linear.result import ModelWarning
from tests.imputation.cases import ANALYSIS, impute
from tests.models.trials import COLUMNS, simulate

TRIAL = simulate(41, subjects=60, arms=3, dropout=0.15, gaps=0.1)
SATURATED = "CHG ~ ARM * AVISIT + BASE * AVISIT"


def conditional_means(strategy, trial=TRIAL, **options):
    result = impute(trial, SATURATED, strategy=strategy, draws="bootstrap", **options)
    return result.completed().set_index(["USUBJID", "AVISIT"])


def test_conditional_means_at_random_give_the_mmrms_differences():
    ours = impute(TRIAL, SATURATED, draws="jackknife").contrast()
    direct = mmrm(SATURATED, TRIAL, **COLUMNS).contrast()
    np.testing.assert_allclose(ours["estimate"], direct["estimate"][:-2], atol=1e-8)


def test_rubins_rules_pool_the_ancovas_of_the_completed_data():
    result = impute(TRIAL, strategy="copy-increments", analysis=f"{ANALYSIS} + SITE")
    fits = pd.DataFrame(
        ancova(
            f"{ANALYSIS} + SITE",
            result.completed(draw).query("AVISIT == 'Week 14'"),
            treatment="ARM",
        )
        .contrast()
        .iloc[-1]
        for draw in range(5)
    )
    pooled = result.contrast().iloc[-1]
    assert pooled["estimate"] == pytest.approx(fits["estimate"].mean())
    assert pooled["se"] ** 2 == pytest.approx(
        (fits["se"] ** 2).mean() + 1.2 * fits["estimate"].var()
    )


def test_each_strategy_moves_a_dropouts_mean_as_it_is_defined():
    last = TRIAL.groupby("USUBJID").agg(ARM=("ARM", "first"), week=("AVISITN", "max"))
    subject = last.query("ARM == 'C' and week == 2").index[0]
    fit = mmrm(SATURATED, TRIAL, **COLUMNS)
    effect = fit.contrast().query("contrast == 'C - A'")["estimate"].to_numpy()[:4]
    slope = fit.covariance().iloc[0].to_numpy() / fit.covariance().iloc[0, 0]
    at_random = conditional_means("mar").loc[subject, "CHG"].to_numpy()
    for strategy, shift in {
        "jump-to-reference": -effect,
        "copy-increments": effect[0] - effect,
        "copy-reference": slope * effect[0] - effect,
    }.items():
        imputed = conditional_means(strategy).loc[subject, "CHG"].to_numpy()
        np.testing.assert_allclose((imputed - at_random)[1:], shift[1:], atol=1e-7)
    first = fit.residuals().query("subject == @subject").iloc[0]
    carried = conditional_means("last-mean-carried-forward").loc[subject, "CHG"].to_numpy()
    np.testing.assert_allclose(carried, first["fitted"] + slope * first["residual"], atol=1e-7)


def test_a_gap_before_the_last_visit_stays_at_random_and_gets_no_delta():
    at_random = conditional_means("mar")
    shifted = conditional_means("copy-reference", delta={"B": 5, "C": 5})
    finishers = TRIAL.loc[TRIAL["AVISITN"] == 14, "USUBJID"]
    assert at_random.loc[finishers].query("ARM != 'A'")["imputed"].sum() > 0
    assert_frame_equal(shifted.loc[finishers], at_random.loc[finishers])


@pytest.mark.parametrize("draws", DRAWS)
def test_row_order_rows_for_missed_visits_unit_and_origin_change_nothing(draws):
    def contrasts(trial, **options):
        return impute(trial, draws=draws, strategy="jump-to-reference", **options).contrast()

    expected = contrasts(TRIAL)
    grid = impute(TRIAL).completed()
    padded = grid.assign(
        CHG=grid["CHG"].mask(grid["imputed"]), BASE=grid["BASE"].mask(grid["imputed"])
    )
    assert_frame_equal(contrasts(padded, visits=list(grid["AVISIT"][:4])), expected)
    assert_frame_equal(contrasts(TRIAL.sample(frac=1, random_state=0)), expected)
    moved = contrasts(TRIAL.assign(CHG=TRIAL["CHG"] * 1e3 + 1e9))
    np.testing.assert_allclose(moved[["estimate", "se"]] / 1e3, expected[["estimate", "se"]], 1e-7)


def test_bounds_clamp_only_imputed_values_and_delta_comes_after():
    trial = TRIAL.assign(FLOOR=TRIAL["BASE"] / 10 - 4)
    values = impute(trial, lower="FLOOR", upper=0, delta={"A": 100}).completed()
    imputed = values[values["imputed"] & (values["ARM"] != "A")]
    assert imputed["CHG"].between(imputed["FLOOR"], 0).all()
    assert (imputed["CHG"] == imputed["FLOOR"]).any() and values["CHG"].max() > 95
    assert values.loc[~values["imputed"], "CHG"].tolist() == TRIAL["CHG"].tolist()


@pytest.mark.parametrize("draws", DRAWS)
def test_a_point_of_the_tipping_grid_is_that_delta(draws):
    grid = impute(TRIAL, draws=draws, delta={"B": 1}).tipping_point({"A": [0, -1], "B": [0, 2.5]})
    point = grid[grid["delta"] == "A: -1, B: 2.5"].iloc[:, 2:]
    direct = impute(TRIAL, draws=draws, delta={"A": -1, "B": 3.5}).contrast().iloc[-2:, 2:]
    np.testing.assert_allclose(point, direct)


def test_values_after_an_event_are_analysed_but_not_fitted():
    subject = TRIAL.query("AVISITN == 14 and ARM == 'B'")["USUBJID"].iloc[0]
    events = pd.DataFrame({"USUBJID": [subject, "stranger"], "AVISIT": ["Week 14", "never"]})
    after = (TRIAL["USUBJID"] == subject) & (TRIAL["AVISITN"] == 14)
    plain, wild = (
        conditional_means("jump-to-reference", trial, events=events)
        for trial in (TRIAL, TRIAL.assign(CHG=TRIAL["CHG"].mask(after, 99.0)))
    )
    assert wild.loc[(subject, "Week 14"), "CHG"] == 99
    assert_frame_equal(wild.drop(index=subject), plain.drop(index=subject))


def test_the_population_adds_subjects_and_their_covariates():
    population = pd.DataFrame({"USUBJID": ["new", "blank"], "ARM": "B", "BASE": [25, np.nan]})
    with pytest.warns(ModelWarning, match="lack of BASE: blank"):
        result = impute(TRIAL, population=population)
    added = result.completed().query("USUBJID == 'new'")
    assert added["imputed"].all() and added["BASE"].tolist() == [25] * 4
    assert "subjects_used: 61" in result.summary()


def test_failed_resamples_are_counted_and_bounded():
    rare = TRIAL.assign(SITE=TRIAL["SITE"].mask(TRIAL["USUBJID"] == "S000", "alone"))
    options = {"model": "CHG ~ ARM * AVISIT + SITE", "imputations": 20}
    with pytest.warns(ModelWarning, match="failed on"):
        counts = impute(rare, max_failures=1, **options).fit_statistics()
    assert counts["resamples"] == 20 and 0 < counts["failures"] <= 20
    assert impute(rare, strata=["SITE"], **options).fit_statistics()["failures"] == 0
    for draws, message in [("bootstrap", "1 may fail"), ("jackknife", "without S000")]:
        with pytest.raises(Refusal, match=message) as caught:
            impute(rare, draws=draws, **options)
        assert caught.value.code == "too-many-failures"


def events(*visits, **columns):
    return pd.DataFrame({"USUBJID": "S001", "AVISIT": list(visits), **columns})


@pytest.mark.parametrize(
    "code, trial, options",
    [
        ("no-rows", TRIAL.iloc[:0], {}),
        ("duplicate-rows", TRIAL.iloc[[0, *range(len(TRIAL))]], {}),
        ("several-arms", TRIAL.assign(ARM=["B", *TRIAL["ARM"][1:]]), {}),
        ("empty-arm", TRIAL, {"arms": list("ABCD")}),
        ("empty-visit", TRIAL.assign(CHG=TRIAL["CHG"].mask(TRIAL["AVISITN"] == 6)), {}),
        ("missing-covariate", TRIAL.assign(BASE=TRIAL["BASE"] + TRIAL["AVISITN"]), {}),
        ("not-converged", TRIAL.query("not (ARM == 'C' and AVISITN == 14)"), {}),
        ("bad-events", TRIAL, {"events": events("Week 6", "Week 10")}),
        ("bad-events", TRIAL, {"events": events("Week 7")}),
        ("bad-events", TRIAL, {"events": events(None)}),
        ("bad-events", TRIAL, {"events": events("Week 6", strategy="J2R")}),
        ("bad-bounds", TRIAL, {"lower": 1, "upper": 0}),
        (
            "no-last-mean",
            TRIAL.assign(CHG=TRIAL["CHG"].mask(TRIAL["USUBJID"] == "S001")),
            {"strategy": "last-mean-carried-forward"},
        ),
    ],
)
def test_data_that_cannot_be_imputed_are_refused_by_name(code, trial, options):
    with pytest.raises(Refusal) as caught:
        impute(trial, **options)
    assert caught.value.code == code


@pytest.mark.parametrize(
    "options, message",
    [
        ({"seed": None}, "needs a `seed`"),
        ({"imputations": 1}, "at least 2"),
        ({"strategy": "JR"}, "jump-to-reference"),
        ({"analysis": "BASE ~ ARM"}, "imputed response"),
        ({"delta": {"Z": 1}}, "cannot be 'Z'"),
    ],
)
def test_a_wrong_argument_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        impute(TRIAL, **options)


@pytest.mark.parametrize("by_arm", [False, True])
def test_bayesian_draws_centre_on_the_reml_fit_and_spread_as_its_standard_errors(by_arm):
    trial = simulate(5, subjects=150, visits=3, arms=2, dropout=0.25, gaps=0.1)
    model = "CHG ~ ARM * AVISIT + BASE * AVISIT"
    drawn = impute(trial, model, draws="bayes", imputations=100, covariance_by_arm=by_arm)
    pooled = drawn.contrast().iloc[-1]
    fitted = mmrm(model, trial, **COLUMNS, covariance_by_arm=by_arm).contrast().iloc[-2]
    assert pooled["estimate"] == pytest.approx(fitted["estimate"], abs=3 * pooled["mc_error"])
    assert pooled["se"] == pytest.approx(fitted["se"], rel=0.05)
