"""Against SAS's "five macros" on antidepressant_data. sas_five_macros.csv gives the sources.

SAS draws from the posterior with its own generator, so the two meet within Monte Carlo error.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special

from tests.imputation.cases import impute_antidepressant

PUBLISHED = pd.read_csv(Path(__file__).with_name("sas_five_macros.csv"))
STRATEGIES = {"MAR": "mar", "CR": "copy-reference", "J2R": "jump-to-reference"}
IMPUTATIONS = 500
ERRORS = 3
ROUNDING = 5e-4
# Approximate Bayes is not the posterior: at 10,000 imputations its SEs are up to this much lower.
APPROXIMATION = 0.005


def assert_within_monte_carlo_error(ours, sas, imputations, approximation):
    """With B the variance between m imputations and T the total, the estimate's error is
    sqrt(B / m), and that of B, B sqrt(2 / m), moves the SE by half its share of T."""
    both = np.sqrt(1 + IMPUTATIONS / imputations)
    error = ERRORS * both * ours["mc_error"]
    missing_share = IMPUTATIONS * ours["mc_error"] ** 2 / ours["se"] ** 2
    se_error = ERRORS * both * missing_share * ours["se"] / np.sqrt(2 * IMPUTATIONS)
    se_error += approximation * ours["se"] * (missing_share > 0)
    z = (ours["estimate"] / ours["se"]).abs()
    slack = (error + z * se_error) / ours["se"]
    allowed = {
        "estimate": ("estimate", error),
        "se": ("se", se_error),
        "lcl": ("lower", error + 2 * se_error),
        "ucl": ("upper", error + 2 * se_error),
        "p": ("p_value", 2 * (special.ndtr(slack - z) - special.ndtr(-z))),
    }
    for statistic, (name, allowance) in allowed.items():
        beyond = (ours[name] - sas[statistic]).abs() > allowance + ROUNDING
        assert not beyond.any(), (statistic, ours[beyond])


@pytest.mark.parametrize("covariate, cases", [("", "fivemacros"), (" + GENDER", "camis")])
@pytest.mark.parametrize("name", STRATEGIES)
@pytest.mark.parametrize(
    "draws", ["approximate-bayes", pytest.param("bayes", marks=pytest.mark.parity)]
)
def test_results_lie_within_monte_carlo_error_of_sas(r_data, draws, name, covariate, cases):
    trial = r_data("antidepressant_data", "rbmi")
    options = {"strategy": STRATEGIES[name], "imputations": IMPUTATIONS, "seed": 1, "draws": draws}
    result = impute_antidepressant(trial, covariate, **options)
    table = pd.concat([result.lsmeans().rename(columns={"arm": "contrast"}), result.contrast()])
    table = table.set_index(table["contrast"] + " visit " + table["visit"].astype(str))
    published = PUBLISHED[PUBLISHED["case"].str.fullmatch(f"{cases}.*_{name}")]
    assert len(published) == {"fivemacros": 52, "camis": 15}[cases]
    for case, rows in published.groupby("case"):
        sas = rows.pivot(index="group", columns="statistic", values="value")
        ours, imputations = table.loc[sas.index], int(case.split("_")[-2])
        assert ours.notna().all(axis=None)
        assert_within_monte_carlo_error(ours, sas, imputations, APPROXIMATION * (draws != "bayes"))
        if cases == "fivemacros":
            rescaled = ours["mc_error"] * np.sqrt(IMPUTATIONS / imputations)
            np.testing.assert_allclose(rescaled, sas["mcse"], rtol=ERRORS / np.sqrt(IMPUTATIONS))
            # Where nothing is missing SAS has 169, and Barnard and Rubin's formula 167.03.
            np.testing.assert_allclose(ours["df"][sas["df"].notna()], sas["df"].dropna(), atol=4)
