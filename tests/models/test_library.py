"""`pyimpl.mmrm` and `pyimpl.ancova` as a statistician calls them."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats
from statsmodels.formula.api import ols

from pyimpl import ancova, mmrm
from pyimpl.errors import Refusal
from pyimpl.stats.linear.result import ModelWarning
from pyimpl.stats.mmrm.inference import DF_METHODS
from pyimpl.stats.mmrm.structures import STRUCTURES
from tests.models.trials import COLUMNS, MODEL, simulate

TRIAL = simulate(11, subjects=75, arms=3)
FIRST = TRIAL[TRIAL["AVISITN"] == 2]


def fit(trial=TRIAL, model=MODEL, **options):
    return mmrm(model, trial, **{**COLUMNS, **options})


@pytest.mark.parametrize("df", DF_METHODS)
@pytest.mark.parametrize("name", STRUCTURES)
def test_row_order_unit_and_origin_change_nothing(name, df):
    def contrasts(trial, unit=1.0):
        table = fit(trial, covariance=name, df=df).contrast(better="lower")
        return table.assign(
            **{key: table[key] / unit for key in ("estimate", "se", "lower", "upper")}
        )

    expected, response = contrasts(TRIAL), TRIAL["CHG"]
    for table in [
        contrasts(TRIAL.sample(frac=1, random_state=0)),
        contrasts(TRIAL.assign(CHG=response * 1e6), 1e6),
        contrasts(TRIAL.assign(CHG=response / 1e6), 1e-6),
        contrasts(TRIAL.assign(CHG=response + 1e6)),
        contrasts(TRIAL.assign(BASE=TRIAL["BASE"] * 1e6 + 1e9)),
    ]:
        assert_frame_equal(table, expected, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("reference", [None, "last"])
def test_the_origin_of_the_response_changes_no_type_three_test(reference):
    near, far = (
        ancova("CHG ~ ARM * SITE + BASE", FIRST.assign(CHG=FIRST["CHG"].round() + origin))
        for origin in (0, 1e9)
    )
    assert_frame_equal(far.anova(reference), near.anova(reference), rtol=1e-11, atol=0)


def test_a_covariate_far_from_zero_changes_no_type_three_test():
    near, far = (
        ancova("CHG ~ ARM + SITE + BASE", FIRST.assign(BASE=FIRST["BASE"].round() + origin))
        for origin in (0, 1e5)
    )
    assert_frame_equal(far.anova(), near.anova(), rtol=1e-10, atol=0)


def test_nullable_and_categorical_columns_and_any_index_are_accepted():
    order = list(dict.fromkeys(TRIAL.sort_values("AVISITN")["AVISIT"]))
    typed = TRIAL.convert_dtypes().assign(AVISIT=pd.Categorical(TRIAL["AVISIT"], order))
    typed.index = [7] * len(typed)
    result = fit(typed, order_by=None)
    assert_frame_equal(result.lsmeans(), fit().lsmeans())
    assert list(result.residuals().index) == [7] * len(typed)


def test_rows_with_a_missing_or_blank_value_are_left_out():
    holes = TRIAL.assign(SITE=TRIAL["SITE"].mask(TRIAL.index == 0, " "))
    holes = holes.assign(CHG=holes["CHG"].mask(holes.index == 1))
    assert_frame_equal(fit(holes).contrast(), fit(TRIAL.iloc[2:]).contrast())


def test_with_complete_data_each_visit_is_a_t_test():
    trial = simulate(1, dropout=0, gaps=0)
    last = trial[trial["AVISIT"] == "Week 14"]
    a, b = (last.loc[last["ARM"] == arm, "CHG"] for arm in "AB")
    for by_arm in (False, True):
        row = fit(trial, "CHG ~ ARM * AVISIT", covariance_by_arm=by_arm).contrast(better="lower")
        row = row.set_index("visit").loc["Week 14"]
        expected = stats.ttest_ind(b, a, equal_var=not by_arm).pvalue
        assert row["p_value"] == pytest.approx(expected, rel=1e-7)
        pooled = ((a.var() + b.var()) / 2) ** 0.5
        assert row["effect_size"] == pytest.approx((a.mean() - b.mean()) / pooled)


def test_one_variance_is_least_squares():
    ordinary = ancova(MODEL, TRIAL, treatment="ARM")
    assert_frame_equal(fit(covariance="vc").anova(), ordinary.anova(), rtol=1e-7)


def test_one_variance_for_each_arm_is_welchs_test():
    two = FIRST[FIRST["ARM"] != "C"]
    row = fit(two, "CHG ~ ARM", covariance="vc", covariance_by_arm=True).contrast().iloc[0]
    welch = stats.ttest_ind(*(arm["CHG"] for _, arm in two.groupby("ARM")), equal_var=False)
    assert row["p_value"] == pytest.approx(welch.pvalue, rel=1e-7)


def test_one_variance_with_the_sandwich_is_least_squares_clustered_by_subject():
    clusters = {"groups": pd.factorize(TRIAL["USUBJID"])[0], "use_correction": False}
    plain = TRIAL.astype({"ARM": object})  # patsy cannot take the strings that pandas infers.
    expected = ols("CHG ~ ARM + BASE", plain).fit(cov_type="cluster", cov_kwds=clusters)
    result = fit(model="CHG ~ ARM + BASE", covariance="vc", df="empirical")
    np.testing.assert_allclose(result.coefficients()["se"], expected.bse, rtol=1e-8)


def test_own_contrasts_and_functions_of_coefficients():
    result = fit()
    pooled = result.contrast({"active": {"B": 0.5, "C": 0.5, "A": -1}})
    each = result.contrast()["estimate"].to_numpy().reshape(-1, 2)
    np.testing.assert_allclose(pooled["estimate"], each.mean(axis=1))
    function = result.estimate({"B at Week 6": {"ARM[B]": 1, "ARM[B]:AVISIT[Week 6]": 1}})
    np.testing.assert_allclose(
        function.iloc[0, 1:].tolist(), result.contrast().iloc[2, 2:].tolist()
    )
    sites = {"1": {"SITE[east]": 1}, "2": {"SITE[north]": 1}, "again": {"SITE[east]": 2}}
    expected = result.anova().set_index("term").loc["SITE"].to_dict()
    assert result.joint_test(sites) == pytest.approx(expected)


def test_the_reference_level_changes_coefficients_and_no_kenward_roger_test():
    result = fit()
    last = result.coefficients("last").set_index("coefficient")["estimate"]
    at_last_visit = result.contrast().set_index(["visit", "contrast"])["estimate"]
    assert last["ARM[A]"] == pytest.approx(-at_last_visit["Week 14", "C - A"])
    assert_frame_equal(result.anova("last"), result.anova())


def test_type_three_tests_with_an_empty_cell_are_offered_only_in_the_form_of_sas():
    rows = FIRST[~((FIRST["ARM"] == "C") & (FIRST["SITE"] == "east"))]
    result = ancova("CHG ~ ARM * SITE", rows, treatment="ARM")
    assert result.anova()["f_value"].isna().all()
    tests = result.anova("last").set_index("term")
    assert tests["num_df"].tolist() == [2, 2, 3]
    full, additive = (
        (ancova(model, rows).residuals()["residual"] ** 2).sum()
        for model in ("CHG ~ ARM * SITE", "CHG ~ ARM + SITE")
    )
    expected = (additive - full) / 3 / (full / (len(rows) - 8))
    assert tests.loc["ARM:SITE", "f_value"] == pytest.approx(expected)


def test_terms_without_their_margins_span_every_cell():
    nested = fit(model="CHG ~ BASE:AVISIT + AVISIT:ARM")
    crossed = fit(model="CHG ~ BASE * AVISIT + ARM * AVISIT")
    assert_frame_equal(nested.lsmeans(), crossed.lsmeans())
    assert nested.neg2_log_likelihood == pytest.approx(crossed.neg2_log_likelihood)


def test_a_structure_that_is_passed_over_warns_at_the_callers_line():
    odd = TRIAL["USUBJID"].str[-1].astype(int) % 2 == 1
    never_together = TRIAL[TRIAL["AVISITN"] != np.where(odd, 2, 14)]
    with pytest.warns(ModelWarning, match="us did not converge: no subject has") as caught:
        result = fit(never_together, covariance=["us", "ar1"])
    assert (result.structure, caught[0].filename) == ("ar1", __file__)


def test_the_summary_shows_the_fit_and_its_tables():
    text = repr(fit(covariance="csh", covariance_by_arm=True).summary())
    for part in ("structure: csh", "subjects_used: 75", "Var(4)", "ARM[C]", "Type III tests"):
        assert part in text


@pytest.mark.parametrize(
    "code, message, change",
    [
        ("unknown-column", "no column AGE", {"model": "CHG ~ AGE"}),
        ("not-numeric", "SITE must be numeric", {"model": "SITE ~ ARM"}),
        ("not-finite", "BASE has infinite", {"trial": TRIAL.assign(BASE=np.inf)}),
        ("no-rows", "BASE: always missing", {"trial": TRIAL.assign(BASE=np.nan)}),
        ("no-rows", "No row has", {"trial": TRIAL.iloc[:0]}),
        ("visit-order", "Week 10 before Week 2", {"order_by": None}),
        ("visit-order", "Week 14", {"visits": ["Week 2", "Week 6", "Week 10"]}),
        ("unknown-level", "Placebo, is not an arm", {"control": "Placebo"}),
        ("no-variation", "not constant", {"trial": TRIAL.assign(CHG=0.1)}),
        ("no-residual-df", "3 rows cannot", {"trial": TRIAL.iloc[:3]}),
        (
            "several-arms",
            "S000",
            {"trial": TRIAL.assign(ARM=["B", *TRIAL["ARM"][1:]]), "covariance_by_arm": True},
        ),
    ],
)
def test_data_that_cannot_be_fitted_are_refused_with_the_cause(code, message, change):
    with pytest.raises(Refusal, match=message) as caught:
        fit(**change)
    assert caught.value.code == code


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: fit(covariance="UN"), "Choose from us, toeph"),
        (lambda: fit(estimation="ml"), "needs REML"),
        (lambda: fit().lsmeans(confidence=95), "between 0 and 1"),
        (lambda: fit().contrast({"x": {"Z": 1}}), "cannot be 'Z'"),
        (lambda: fit(covariance_by_arm=True).covariance(), "Name one of"),
        (lambda: fit().likelihood_at(np.eye(3)), "4 by 4"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_imports_wait_until_they_are_needed():
    script = (
        "import sys, pyimpl.stats.linear.formula; assert 'pandas' not in sys.modules;"
        "pyimpl.mmrm, pyimpl.multiple_imputation, pyimpl.ancova;"
        "assert not {'statsmodels', 'scipy.stats'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
