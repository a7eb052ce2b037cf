"""SAS's numbers are PROC TTEST's and PROC NPAR1WAY's, from the PSIAIMS/CAMIS comparisons."""

import numpy as np
import pytest
from scipy import stats

from tests.inference.helpers import assert_printed, subjects
from tests.support import refused

T_TEST, RANKS = {"method": "t_test", "variable": "Y"}, {"method": "rank_test", "variable": "Y"}
T = "estimate se lower upper df t_value p_value"
# The examples of a paired test and of equivalence in the manual of PROC TTEST.
PRESSURE = subjects(
    Y=[120, 124, 130, 118, 140, 128, 140, 135, 126, 130, 126, 127],
    AFTER=[128, 131, 131, 127, 132, 125, 141, 137, 118, 132, 129, 135],
)
TEST = [103.4, 59.92, 68.17, 94.54, 69.48, 72.17, 74.37, 84.44, 96.74, 94.26, 48.52, 95.68]
REFERENCE = [90.11, 77.71, 77.71, 97.51, 58.21, 101.3, 79.84, 96.06, 89.30, 97.22, 61.62, 85.80]
# Bland (2000): birth weights of the children of non-smokers and of heavy smokers.
WEIGHTS = subjects(
    ARM=["ns"] * 15 + ["s"] * 14,
    Y=[3.99, 3.89, 3.6, 3.73, 3.31, 3.7, 4.08, 3.61, 3.83, 3.41, 4.13, 3.36, 3.54, 3.51, 2.71]
    + [3.18, 2.74, 2.9, 3.27, 3.65, 3.42, 3.23, 2.86, 3.6, 3.65, 3.69, 3.53, 2.38, 2.34],
)


def test_a_paired_t_test_equals_sas(engine):
    result = engine.output({**T_TEST, "paired_with": "AFTER"}, PRESSURE)
    assert_printed(result, T, "-1.8333 1.6825 -5.5365 1.8698 11 -1.09 0.2992")


def test_equivalence_of_paired_logs_equals_sas(engine):
    frame = subjects(ARM=["test"] * 12 + ["ref"] * 12, Y=TEST + REFERENCE)
    frame["USUBJID"] = list("abcdefghijkl") * 2
    margin = {"lower": 0.8, "upper": 1.25}
    output = {**T_TEST, "paired": True, "log": True, "confidence": 0.9, "margin": margin}
    result = engine.output(output, frame)
    assert_printed(
        result, "estimate lower upper n", "0.9412 0.8634 1.0260 12", contrast="test - ref"
    )
    assert_printed(result, "test_statistic p_value", "3.38 0.0031", test="lower-margin")
    assert_printed(result, "test_statistic", "-5.90", test="upper-margin")
    assert_printed(result, "p_value", "0.0031", test="equivalence")
    assert result.value("decision", test="equivalence") == "shown"
    with refused("duplicate-rows"):
        engine.output({**output, "paired": False}, frame)


@pytest.mark.parametrize("conventions, pooled", [("sas", True), ("r", False)])
def test_the_convention_chooses_the_pooled_test_or_welchs(engine, conventions, pooled):
    result = engine.output(T_TEST, WEIGHTS, conventions=conventions)
    expected = stats.ttest_ind(WEIGHTS["Y"][15:], WEIGHTS["Y"][:15], equal_var=pooled)
    assert result.value("p_value", contrast="s - ns") == pytest.approx(expected.pvalue)
    ratio = WEIGHTS["Y"][15:].var() / WEIGHTS["Y"][:15].var()
    assert result.value("f_value", test="folded-f") == pytest.approx(ratio)


def test_differences_that_are_constant_but_for_rounding_have_no_t_test(engine):
    frame = subjects(Y=[0.4, 0.7, 1.3], BASE=[0.1, 0.4, 1.0])
    result = engine.output({**T_TEST, "paired_with": "BASE"}, frame)
    assert_printed(result, "estimate sd p_value", "0.300000 0.000000 NE")


def test_arms_of_one_constant_value_differ_by_exactly_zero(engine):
    frame = subjects(ARM=["a"] * 3 + ["b"] * 7, Y=[1e8 + 0.1] * 10)
    assert engine.output(T_TEST, frame).value("estimate", contrast="b - a") == 0


def test_a_value_without_a_log_is_refused(engine):
    with refused("not-positive"):
        engine.output({**T_TEST, "log": True}, subjects(Y=[1, 0, 2]))


@pytest.mark.parametrize(
    "options, expected",
    [
        ({}, "-2.5756 0.0100 -0.7700 -0.0900"),
        ({"continuity": False}, "-2.5974 0.0094 -0.7700 -0.0900"),
        ({"distribution": "exact"}, "-2.5756 0.0082 -0.7600 -0.1000"),
    ],
)
def test_the_rank_sum_test_equals_sas(engine, options, expected):
    result = engine.output({**RANKS, **options}, WEIGHTS)
    assert_printed(result, "z_value p_value lower upper", expected, contrast="s - ns")
    assert_printed(result, "estimate rank_sum", "-0.4250 150.5", contrast="s - ns")
    assert_printed(result, "chi_square p_value", "6.7467 0.0094", test="kruskal-wallis")


@pytest.mark.parametrize("size, distribution", [(15, "sas"), (40, "r")])
def test_an_exact_signed_rank_test_equals_scipy(engine, size, distribution):
    values = np.random.RandomState(size).randn(size) + 0.4
    result = engine.output({**RANKS, "distribution": distribution}, subjects(Y=values))
    assert result.value("p_value") == pytest.approx(stats.wilcoxon(values, method="exact").pvalue)


def test_sas_takes_the_t_test_of_the_signed_ranks_beyond_twenty_values(engine):
    values = np.random.RandomState(0).randn(21) + 0.4
    signed = np.sign(values) * stats.rankdata(np.abs(values))
    result = engine.output(RANKS, subjects(Y=values))
    assert result.value("p_value") == pytest.approx(stats.ttest_1samp(signed, 0).pvalue)


def test_changes_that_differ_only_by_rounding_are_tied(engine):
    frame = subjects(Y=[0.4, 0.4, 2, 0.1 + 0.2], BASE=[0.1, 0.7, 1, 0.3])
    result = engine.output({**RANKS, "paired_with": "BASE"}, frame)
    assert_printed(result, "n_nonzero signed_rank", "3 1.500")
