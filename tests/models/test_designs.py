"""Crossover trials, visits without variance, and degrees of freedom that are counted."""

import numpy as np
import pandas as pd
import pytest

from tests.inference.helpers import assert_printed
from tests.support import refused

# Simulated: four subjects take R and then T, and three the reverse.
CROSSOVER = pd.DataFrame(
    {
        "USUBJID": np.repeat(list("abcdefg"), 2).tolist(),
        "SEQ": ["RT"] * 8 + ["TR"] * 6,
        "PERIOD": [1, 2] * 7,
        "ARM": list("RT" * 4 + "TR" * 3),
        "Y": [3.0, 3.3, 3.6, 3.5, 2.8, 3.2, 3.1, 3.3, 3.9, 3.6, 3.2, 3.2, 3.4, 3.1],
    }
)
CELLS = CROSSOVER.groupby(["ARM", "SEQ"])["Y"].mean().groupby("ARM").mean()
CHANGES = CROSSOVER.pivot(index=["SEQ", "USUBJID"], columns="ARM", values="Y").eval("T - R")
SE = np.sqrt(((CHANGES - CHANGES.groupby("SEQ").transform("mean")) ** 2).sum() / 5 * 7 / 48)


def test_a_crossover_anova_gives_the_ratio_of_geometric_means(engine):
    model = {"model": "Y ~ ARM + PERIOD + SEQ + USUBJID", "factors": ["PERIOD"]}
    options = {"back_transform": True, "confidence": 0.9, "margin": {"lower": 0.8, "upper": 1.25}}
    result = engine.output({"method": "ancova", **model, **options}, CROSSOVER)
    assert result.table("lsmeans")["estimate"].tolist() == pytest.approx(CELLS.tolist())
    assert result.value("se", contrast="T - R") == pytest.approx(SE)
    ratio = result.table("ratios").iloc[0]
    assert ratio["upper"] == pytest.approx(np.exp(CELLS["T"] - CELLS["R"] + 2.015048 * SE))
    assert result.table("margin_tests")["decision"].tolist() == ["shown", "not shown", "not shown"]
    assert result.table("tests")["term"].tolist() == ["ARM", "PERIOD"]


def test_a_crossover_still_refuses_a_repeated_record(engine):
    model = {"method": "ancova", "model": "Y ~ ARM + PERIOD + USUBJID", "factors": ["PERIOD"]}
    with refused("duplicate-rows"):
        engine.output(model, pd.concat([CROSSOVER, CROSSOVER[:1]]))


def test_a_treatment_that_is_the_repeated_factor_has_only_its_average(engine):
    model = {"model": "Y ~ ARM + PERIOD + SEQ", "factors": ["PERIOD"], "covariance": "cs"}
    visit = {"variable": "ARM", "levels": ["R", "T"]}
    result = engine.output({"method": "mmrm", **model, "visit": visit}, CROSSOVER)
    assert result.table("lsmeans")["visit"].tolist() == ["Average"] * 2
    assert result.table("lsmeans")["estimate"].tolist() == pytest.approx(CELLS.tolist())
    assert result.table("differences")["se"].tolist() == pytest.approx([SE])


def three_visits():
    random = np.random.RandomState(4)
    each = pd.DataFrame({"USUBJID": range(20), "ARM": list("AP" * 10), "BASE": random.randn(20)})
    frame = each.merge(pd.DataFrame({"WEEK": [0, 4, 8]}), how="cross")
    return frame.assign(Y=frame["BASE"] + random.randn(60))


REPEATED = {"model": "Y ~ ARM * WEEK + BASE", "visit": {"variable": "WEEK"}}
IMPUTED = {"method": "multiple_imputation", "analysis": "Y ~ ARM", "seed": 1}


@pytest.mark.parametrize(
    "method", [{"method": "mmrm"}, {"method": "mmrm", "covariance": "cs"}, IMPUTED]
)
@pytest.mark.parametrize("slope", [0, 1], ids=["change", "value"])
def test_a_baseline_visit_left_in_is_named(engine, method, slope):
    frame = three_visits()
    frame["Y"] = frame["Y"].where(frame["WEEK"] != 4, slope * frame["BASE"])
    with refused("constant-visit") as refusal:
        engine.output({**REPEATED, **method}, frame)
    assert " 4" in refusal.value.message


@pytest.mark.parametrize(
    "df, covariance, arm, crossed, difference",
    [
        ("residual", "us", 53, 53, 53),
        ("between-within", "us", 17, 36, 17),
        ("between-within-sas", "us", 17, 17, 17),
        ("between-within-sas", "cs", 17, 36, 36),
    ],
)
def test_counted_degrees_of_freedom(engine, df, covariance, arm, crossed, difference):
    # 60 rows, 20 subjects, an intercept, 2 columns between subjects and 4 within them.
    output = {"method": "mmrm", **REPEATED, "df": df, "covariance": covariance}
    result = engine.output(output, three_visits())
    assert [result.value("df", term=term) for term in ("ARM", "ARM:WEEK")] == [arm, crossed]
    assert_printed(result, "df", str(difference), visit=8, contrast="P - A")
    assert_printed(result, "df", str(arm), visit="Average", contrast="P - A")


@pytest.mark.parametrize(
    "terms, origin, unit, expected",
    [
        ("ARM * WEEK + WEEK * BASE", 0.1, 1e-6, [17, 34, 17, 34, 34]),
        ("ARM * WEEK + WEEK * BASE", 1e14, 1e8, [17, 34, 17, 34, 34]),
        ("ARM + BASE:WEEK", 5e4, 1, [18, 37]),
    ],
    ids=["small", "large", "cannot be centred"],
)
def test_counted_df_are_the_same_for_a_covariate_far_from_zero(
    engine, terms, origin, unit, expected
):
    frame = three_visits()
    frame["BASE"] = origin + unit * frame["BASE"]
    options = {"model": f"Y ~ {terms}", "df": "between-within", "covariance": "cs"}
    result = engine.output({"method": "mmrm", **REPEATED, **options}, frame)
    assert result.table("tests")["df"].tolist() == expected
