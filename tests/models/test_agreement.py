"""ANCOVA and MMRM against live lm, mmrm and emmeans, at the default tolerances."""

import itertools

import pytest

from comparisons.syntax.conventions import CONVENTIONS
from pyimpl.stats.mmrm.structures import STRUCTURES
from tests.models.trials import mmrm_output, simulate

DF_METHODS = CONVENTIONS["df"].choices
PAIRS = list(itertools.product(STRUCTURES, DF_METHODS))
FEV = {
    "model": "FEV1 ~ RACE + SEX + ARMCD * AVISIT",
    "visit": {"variable": "AVISIT", "order_by": "VISITN"},
}
FEV_ARMS = {"variable": "ARMCD", "levels": ["PBO", "TRT"], "control": "PBO"}


def in_its_run(name, df):
    """mmrm's sandwich takes a second on 197 subjects, so the short run has it for one structure."""
    is_long = df == "empirical" and name != "us"
    return pytest.param(name, df, marks=[pytest.mark.parity] if is_long else [])


@pytest.mark.parametrize("name, df", [in_its_run(*pair) for pair in PAIRS])
def test_fev_data(parity, r_data, name, df):
    output = mmrm_output(**FEV, covariance=[name], df=df, better="higher")
    result = parity(output, r_data("fev_data", "mmrm"), treatment=FEV_ARMS)
    assert result.value("structure") == name


@pytest.mark.parametrize("name", ["us", "csh", "toep", "adh"])
@pytest.mark.parametrize("estimation, by_arm", [("ml", False), ("reml", True)])
def test_fev_data_without_the_treatment_in_the_mean(parity, r_data, name, estimation, by_arm):
    options = {"estimation": estimation, "covariance_by_arm": by_arm, "df": "satterthwaite"}
    output = mmrm_output(model="FEV1 ~ 1", visit=FEV["visit"], covariance=[name], **options)
    plan = {"treatment": FEV_ARMS} if by_arm else {}
    result = parity(output, r_data("fev_data", "mmrm"), **plan)
    assert result.value("estimate", visit="Average") == pytest.approx(42, abs=1.5)


def random_case(seed):
    """A trial and an output. The first seeds cover every structure with every df method."""
    name, df = PAIRS[seed % len(PAIRS)]
    trial = simulate(
        seed,
        subjects=60 + 10 * (seed % 5),
        visits=3 + seed % 3,
        arms=2 + seed % 2,
        rho=(0.7, 0.3, -0.2)[seed // 3 % 3],
    )
    output = mmrm_output(
        covariance=[name],
        df=df,
        estimation="ml" if seed % 3 == 0 and not df.startswith("kenward") else "reml",
        covariance_by_arm=seed % 7 in (1, 4),
        weights=("equal", "observed-margins")[seed // 2 % 2],
        contrasts="all",
        adjust=("none", "bonferroni")[seed // 4 % 2],
        confidence=0.9,
        better="lower",
        residuals=seed % 3 == 1,
    )
    return output, trial


MANY = [pytest.param(seed, marks=pytest.mark.parity) for seed in range(len(PAIRS), 3 * len(PAIRS))]


@pytest.mark.parametrize("seed", [*range(len(PAIRS)), *MANY])
def test_random_trials_with_dropout_and_gaps(parity, seed):
    output, trial = random_case(seed)
    assert parity(output, trial).value("n_used") == len(trial)


@pytest.mark.parametrize("df", DF_METHODS)
def test_a_variance_for_each_arm(parity, df):
    output = mmrm_output(covariance=["vc"], covariance_by_arm=True, df=df, better="lower")
    assert parity(output, simulate(9, arms=3)).value("structure") == "vc"


@pytest.mark.parametrize(
    "model",
    [
        "CHG ~ 1",
        "CHG ~ ARM",
        "CHG ~ AVISIT + BASE",
        "CHG ~ ARM + ARM:AVISIT",
        "CHG ~ ARM:AVISIT + BASE:AVISIT",
        "CHG ~ ARM * AVISIT * SITE",
        "CHG ~ ARM * AVISIT + BASE * AVISIT + SITE * BASE",
    ],
)
@pytest.mark.parametrize("weights", ["equal", "observed-margins"])
def test_mean_models(parity, model, weights):
    output = mmrm_output(model=model, weights=weights, df="satterthwaite", describe=["CHG"])
    assert parity(output, simulate(7, subjects=90)).value("structure") == "us"


@pytest.mark.parametrize("weights", ["equal", "observed-margins"])
@pytest.mark.parametrize("model", ["ARM", "ARM + BASE + SITE", "ARM * SITE + ARM * BASE"])
def test_ancova(parity, model, weights):
    trial = simulate(8, subjects=80, arms=3).query("AVISITN == 10")
    output = {
        "method": "ancova",
        "model": f"CHG ~ {model}",
        "weights": weights,
        "contrasts": "all",
        "adjust": "bonferroni",
        "better": "lower",
        "dose": "DOSE",
        "describe": ["CHG", "BASE"],
    }
    result = parity(output, trial.assign(DOSE=trial["ARM"].map({"A": 0.0, "B": 54.0, "C": 81.0})))
    assert result.value("n_used") == len(trial)
