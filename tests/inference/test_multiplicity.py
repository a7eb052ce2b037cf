"""Dunnett's and Tukey's adjustments, and procedures over outputs."""

import numpy as np
import pytest
from scipy import special

from pyimpl.stats.multiplicity import critical_value, dunnett, graph_p_values, tukey
from tests.inference.helpers import from_counts, subjects


@pytest.mark.parametrize("contrasts, df, tabled", [(2, 10, 2.57), (3, 20, 2.54), (5, 60, 2.58)])
def test_critical_values_equal_dunnetts_table_of_1964(contrasts, df, tabled):
    adjustment = dunnett((np.eye(contrasts) + 1) / 2)
    assert critical_value(adjustment, df, 0.95, contrasts) == pytest.approx(tabled, abs=0.005)


@pytest.mark.parametrize("df", [2, 7.5, 5000])
def test_the_integrals_reach_their_limiting_cases(df):
    assert tukey(2)(2.2, df) == pytest.approx(2 * special.stdtr(df, -2.2), abs=1e-9)
    nearly_independent = dunnett(np.array([[1, 1e-7], [1e-7, 1]]))
    assert nearly_independent(2.2, 1e9) == pytest.approx(1 - special.erf(2.2 / 2**0.5) ** 2)


def test_dunnett_equals_the_bivariate_t_of_mvtnorm(r_eval):
    call = "mvtnorm::pmvt(c(-2.2, -2.2), c(2.2, 2.2), df = 3, corr = matrix(c(1, .9, .9, 1), 2))"
    found = dunnett(np.array([[1, 0.9], [0.9, 1]]))(2.2, 3)
    assert found == pytest.approx(1 - r_eval(call)[0], abs=1e-12)


@pytest.mark.parametrize(
    "adjust, contrasts, critical", [("dunnett", "control", 2.57), ("tukey", "all", 3.88 / 2**0.5)]
)
def test_an_ancovas_limits_use_the_tabled_value(engine, adjust, contrasts, critical):
    # Thirteen subjects leave 10 df. The first arm's extra subject barely moves the correlation.
    frame = subjects(ARM=list("AABC" + "ABC" * 3), Y=np.random.RandomState(1).randn(13))
    output = {"method": "ancova", "model": "Y ~ ARM", "adjust": adjust, "contrasts": contrasts}
    rows = engine.output(output, frame).table("differences")
    assert ((rows["upper"] - rows["estimate"]) / rows["se"]).tolist() == pytest.approx(
        [critical] * len(rows), abs=0.015
    )


def test_a_graph_gives_the_adjusted_p_values_of_bretz_and_others():
    """Bretz, Maurer and Hommel (2011), the case study with three doses and two endpoints."""
    passes = np.zeros((6, 6))
    passes[0, [1, 3]] = passes[2, [1, 5]] = passes[4, [0, 2]] = 1 / 2
    passes[1, [0, 2, 4]], passes[[3, 5], 1] = 1 / 3, 1
    p_values = np.array([0.1, 0.008, 0.005, 0.15, 0.04, 0.006])
    found = graph_p_values(p_values, np.array([1, 1, 1, 0, 0, 0]) / 3, passes)
    assert found == pytest.approx([0.12, 0.016, 0.015, 0.15, 0.12, 0.0225])


# Both endpoints have chi-square 4 and p 0.0455.
RATES = [{"id": name, "method": "proportion", "response": 'AVALC == "Y"'} for name in "ab"]
TRIAL = from_counts([[20, 30], [30, 20]])


@pytest.mark.parametrize(
    "procedure, better, factors",
    [("holm", "higher", [2, 2]), ("hochberg", "higher", [1, 1]), ("hochberg", "lower", [2, None])],
)
def test_a_procedure_adjusts_the_p_values_of_other_outputs(engine, procedure, better, factors):
    hypotheses = [{"label": "a", "output": "a"}, {"label": "b", "output": "b", "better": better}]
    output = {"method": "testing_sequence", "procedure": procedure, "hypotheses": hypotheses}
    rows = engine.output(output, TRIAL, others=RATES).table("sequence")
    expected = [factor * special.erfc(2**0.5) if factor else 1 for factor in factors]
    assert rows["adjusted_p"].tolist() == pytest.approx(expected)
    assert (rows["decision"] == "rejected").tolist() == [factor == 1 for factor in factors]


def test_a_sequence_reads_ratios_against_one_and_doubles_a_one_sided_p_value(engine):
    model = {"id": "odds", "method": "logistic", "model": "AVALC ~ ARM", "event": "N"}
    hypotheses = [
        {"label": "not worse", "output": "odds", "table": "margin_tests"},
        {"label": "better", "output": "odds", "better": "lower"},
    ]
    output = {"method": "testing_sequence", "hypotheses": hypotheses}
    result = engine.output(output, TRIAL, others=[{**model, "margin": {"upper": 1}}])
    rows = result.table("sequence")
    assert rows["p_value"][0] == pytest.approx(rows["p_value"][1])
    assert rows["decision"].tolist() == ["rejected", "rejected"]
