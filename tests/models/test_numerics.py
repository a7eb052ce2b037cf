"""The fast formulas against finite differences and against dense textbook algebra."""

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, special

from pyimpl import ancova, mmrm
from pyimpl.errors import Refusal
from pyimpl.stats.linear.inference import t_quantile
from pyimpl.stats.mmrm.likelihood import GeneralisedLeastSquares, differentiate
from pyimpl.stats.mmrm.optimise import optimise
from pyimpl.stats.mmrm.panel import make_panel
from pyimpl.stats.mmrm.structures import STRUCTURES, make_structure
from tests.models.trials import COLUMNS, MODEL, simulate


def random_rows(groups):
    rng = np.random.default_rng(1)
    subject, visit = np.nonzero(rng.random((40, 4)) < 0.8)
    x = np.column_stack([np.ones(len(visit)), rng.normal(size=(len(visit), 2))])
    y = rng.normal(size=len(visit)) + rng.normal(size=40)[subject]
    return x, y, subject, visit, subject % groups


@pytest.mark.parametrize("reml", [True, False])
@pytest.mark.parametrize("groups", [1, 2])
@pytest.mark.parametrize("name", STRUCTURES)
def test_gradient_and_hessian_are_the_likelihoods(name, groups, reml):
    panel, structure = make_panel(*random_rows(groups), 4), make_structure(name, 4)
    theta = np.random.default_rng(2).uniform(-0.3, 0.3, (groups, structure.size))

    def at(point):
        fit = GeneralisedLeastSquares(panel, np.array([structure.matrix(t) for t in point]), reml)
        return np.append(fit.deviance, differentiate(fit, structure, point).gradient), fit

    steps = 1e-5 * np.eye(theta.size).reshape(-1, *theta.shape)
    slopes = np.array([at(theta + step)[0] - at(theta - step)[0] for step in steps]) / 2e-5
    exact = differentiate(at(theta)[1], structure, theta)
    np.testing.assert_allclose(exact.gradient, slopes[:, 0], atol=1e-6)
    np.testing.assert_allclose(exact.hessian, slopes[:, 1:], atol=1e-5)


@pytest.mark.parametrize("estimation", ["reml", "ml"])
def test_likelihood_coefficients_and_residuals_are_those_of_dense_algebra(estimation):
    trial = simulate(3)
    result = mmrm("CHG ~ ARM + BASE", trial, estimation=estimation, df="satterthwaite", **COLUMNS)
    matrix = result.covariance()
    v = linalg.block_diag(*(matrix.loc[s, s] for _, s in trial.groupby("USUBJID")["AVISIT"]))
    x = np.column_stack([np.ones(len(trial)), trial["ARM"] == "B", trial["BASE"]])
    information = x.T @ np.linalg.solve(v, x)
    beta = np.linalg.solve(information, x.T @ np.linalg.solve(v, trial["CHG"]))
    raw = trial["CHG"].to_numpy() - x @ beta
    whitened = np.linalg.solve(np.linalg.cholesky(v), raw)
    deviance = np.linalg.slogdet(2 * np.pi * v)[1] + whitened @ whitened
    if estimation == "reml":
        deviance += np.linalg.slogdet(information / (2 * np.pi))[1]
    assert result.neg2_log_likelihood == pytest.approx(deviance, rel=1e-12)
    assert result.aic - deviance == pytest.approx(20 if estimation == "reml" else 26)
    table, residuals = result.coefficients(), result.residuals()
    np.testing.assert_allclose(table["estimate"], beta, rtol=1e-9)
    np.testing.assert_allclose(table["se"] ** 2, np.diag(np.linalg.inv(information)), rtol=1e-9)
    np.testing.assert_allclose(residuals["fitted"], x @ beta, atol=1e-9)
    np.testing.assert_allclose(residuals["pearson"], raw / np.sqrt(np.diag(v)), atol=1e-9)
    np.testing.assert_allclose(residuals["normalized"], whitened, atol=1e-9)


def test_weights_on_subjects_are_copies_of_subjects():
    x, y, subject, visit, group = random_rows(2)
    counts = np.random.default_rng(4).integers(0, 4, 40)
    rows = np.repeat(np.arange(len(y)), counts[subject])
    copy = np.concatenate([np.arange(count) for count in counts[subject]])
    copied = make_panel(x[rows], y[rows], subject[rows] + 40 * copy, visit[rows], group[rows], 4)
    weighted = make_panel(x, y, subject, visit, group, 4).reweighted(counts)
    one, other = (optimise(panel, make_structure("ar1h", 4), True) for panel in (copied, weighted))
    np.testing.assert_allclose(one.fit.covariance, other.fit.covariance, rtol=1e-8)
    np.testing.assert_allclose(one.fit.coefficients, other.fit.coefficients, rtol=1e-8)


@pytest.mark.parametrize("rho", [-0.9, -0.3, 0.0, 0.95, 0.9999])
@pytest.mark.parametrize("name", STRUCTURES)
def test_strong_and_negative_correlations_converge(name, rho):
    trial = simulate(5, subjects=80, rho=rho)
    result = mmrm(MODEL, trial, covariance=name, **COLUMNS)
    assert result.neg2_log_likelihood <= result.likelihood_at(result.covariance() * 1.001)
    assert result.neg2_log_likelihood >= mmrm(MODEL, trial, **COLUMNS).neg2_log_likelihood - 1e-8


@pytest.mark.parametrize("seed", range(20))
def test_a_tiny_trial_is_fitted_or_refused_by_name(seed):
    trial = simulate(seed, subjects=6 + seed % 8, dropout=0.25, gaps=0.15)
    name = STRUCTURES[seed % 10]
    try:
        result = mmrm("CHG ~ ARM * AVISIT", trial, covariance=name, warn=len, **COLUMNS)
    except Refusal as refusal:
        assert refusal.code == "not-converged"
        assert f"Covariance {name} did not converge: " in refusal.message
    else:
        assert np.isfinite(result.contrast()["se"].iloc[0])
        assert np.linalg.eigvalsh(result.covariance()).min() > 0


def test_t_quantiles_are_good_to_rounding_error():
    df = np.array([1.0, 2.5, 9, 160.7, 1e5])
    np.testing.assert_allclose(special.stdtr(df, -t_quantile(0.025, df)), 0.025, rtol=1e-11)
    assert t_quantile(0.025, df)[0] == pytest.approx(1 / np.tan(0.025 * np.pi), rel=1e-14)


@pytest.mark.parametrize("size", [701, 770, 1499])
def test_a_covariate_far_from_zero_costs_observed_margins_no_digits(size):
    random = np.random.RandomState(size)
    base = 2.0**17 + random.randint(-(2**20), 2**20, size) / 2**20
    frame = pd.DataFrame({"ARM": random.choice(["A", "B"], size), "BASE": base})
    frame["Y"] = base - 2.0**17 + random.randn(size)
    fit = ancova("Y ~ ARM + BASE", frame, treatment="ARM")
    equal, observed = (fit.lsmeans(weights=w)["estimate"] for w in ("equal", "observed-margins"))
    assert observed.tolist() == pytest.approx(equal.tolist(), abs=1e-12)
