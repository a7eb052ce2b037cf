"""The comparison itself, on set and random results."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from comparisons.agreement.outcome import DIFFER, LIVE
from comparisons.agreement.verdict import exit_status, judge
from comparisons.common.results import Problem, ResultTable, SideResult, failure
from tests.support import OUTPUT, Engine

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)
VISIT = "visit: {variable: V}"
METHODS = {
    "closed": "method: ancova, model: Y ~ ARM",
    "iterative": f"method: mmrm, model: Y ~ ARM * V, {VISIT}",
    "imputed": f"method: multiple_imputation, model: Y ~ ARM, analysis: Y ~ ARM, {VISIT}, seed: 1",
    "exact": "method: association, variable: V",
}
ROW = {"estimate": 2.0, "se": 0.5, "df": 30.0, "p_value": 0.2, "n": 40.0}


@pytest.fixture(scope="module")
def judged(plans):
    loaded = {}

    def judged(python, r, kind="closed", options=""):
        text = f"{{dataset: d, {METHODS[kind]}, {options}}}"
        if text not in loaded:
            settings = {"treatment": "{variable: ARM, levels: [A, B]}"}
            loaded[text], _ = Engine("python", plans).plan(
                text, datasets={"d": "d.csv"}, **settings
            )
        sides = [s if isinstance(s, SideResult) else side(s) for s in (python, r)]
        return judge(loaded[text], loaded[text].outputs[OUTPUT], LIVE, *sides)

    return judged


def side(rows):
    """From one row, or from (key, row) pairs."""
    rows = [("a", rows)] if isinstance(rows, dict) else rows
    names = rows[0][1] if rows else ()
    statistics = {name: [row[name] for _, row in rows] for name in names}
    return SideResult([ResultTable("lsmeans", {"arm": [key for key, _ in rows]}, statistics)])


def differing(outcome):
    return {(row.label, cell.statistic) for _, row, cell in outcome.cells_with(DIFFER)}


@pytest.mark.parametrize(
    "kind, statistic, within, beyond",
    [
        ("closed", "estimate", 1.9e-9, 2.1e-9),
        ("closed", "se", 4.9e-10, 5.1e-10),
        ("closed", "n", 0.0, 1e-13),
        ("iterative", "estimate", 1.9e-6, 2.1e-6),
        ("iterative", "p_value", 1.9e-7, 2.1e-7),
        ("imputed", "estimate", 4.9e-4, 5.1e-4),
        ("imputed", "se", 4.9e-5, 5.1e-5),
    ],
)
def test_the_default_tolerances(judged, kind, statistic, within, beyond):
    moved = [{**ROW, statistic: ROW[statistic] + step} for step in (within, beyond)]
    assert [judged(ROW, row, kind).verdict for row in moved] == ["agree", "differ"]


@pytest.mark.parametrize(
    "options, share",
    [("imputations: 5", 1e-3), ("imputations: 20", 5e-4), ("imputations: 1000", 1e-4)]
    + [("draws: bootstrap", 1e-3)],
)
def test_a_pooled_standard_error_is_held_closer_with_more_imputations(judged, options, share):
    moved = [{**ROW, "se": ROW["se"] * (1 + share * step)} for step in (0.98, 1.02)]
    assert [judged(ROW, row, "imputed", options).verdict for row in moved] == ["agree", "differ"]


@pytest.mark.parametrize("statistic", ["cv", "geocv"])
def test_the_cv_of_equal_values_may_be_rounding_error_and_no_more(judged, statistic):
    verdicts = [judged({statistic: 0.0}, {statistic: cv}).verdict for cv in (1e-13, 2e-11)]
    assert verdicts == ["agree", "differ"]


def test_a_covariance_near_zero_is_scaled_by_the_variances(judged):
    def matrix(covariance):
        return [(key, {"covariance": covariance if key > "a" else 1.0}) for key in "abc"]

    verdicts = [judged(matrix(1e-14), matrix(c), "iterative").verdict for c in (5e-12, 2e-10)]
    assert verdicts == ["agree", "differ"]


def test_near_zero_the_standard_error_is_the_scale(judged):
    zero = {**ROW, "estimate": 0.0}
    assert judged(zero, {**ROW, "estimate": 4e-10}).verdict == "agree"
    assert judged(zero, {**ROW, "estimate": 6e-10}).verdict == "differ"


def test_a_large_mean_does_not_hide_a_difference_beside_its_standard_error(judged):
    rows = [{**ROW, "estimate": 1e6 + step} for step in (0, 0.01)]
    assert judged(*rows, "iterative").verdict == "differ"


def test_a_limit_far_from_its_estimate_is_held_to_its_own_size(judged):
    rows = [{**ROW, "upper": 1e10 * (1 + step)} for step in (0, 1e-8, 2e-6)]
    assert [judged(rows[0], row, "iterative").verdict for row in rows[1:]] == ["agree", "differ"]


def test_p_values_must_be_on_one_side_of_alpha(judged):
    rows = [{**ROW, "p_value": 0.05 + step} for step in (-1e-9, 1e-9)]
    assert judged(*rows, "iterative").verdict == "differ"
    assert judged(*rows, "iterative", "alpha: 0.1").verdict == "agree"


@pytest.mark.parametrize(
    "other",
    [
        {**ROW, "se": None},
        {**ROW, "se": "0.5"},
        {**ROW, "lower": 1.0},
        [("a", ROW), ("b", ROW)],
        [("b", ROW)],
        [],
    ],
)
def test_nothing_passes_by_being_absent(judged, other):
    assert judged(ROW, other).verdict == judged(other, ROW).verdict == "differ"


@pytest.mark.parametrize("rows", [[], [("a", ROW), ("a", ROW)], {"estimate": None, "se": None}])
def test_agreement_on_nothing_or_on_duplicates_is_an_error(judged, rows):
    assert judged(rows, rows).verdict == "error"


def test_exit_statuses(judged):
    def refusal(code):
        return SideResult(problem=Problem(code, "why"))

    agree, differ = judged(ROW, ROW), judged(ROW, {**ROW, "n": 41.0})
    bad_data = judged(refusal("duplicate-rows"), refusal("duplicate-rows"))
    unfitted = judged(refusal("not-converged"), refusal("not-converged"))
    one_sided, crashed = judged(ROW, refusal("duplicate-rows")), judged(ROW, failure("crashed"))
    last = (agree, differ, bad_data, unfitted, one_sided, crashed)
    assert [exit_status([agree, outcome]) for outcome in last] == [0, 1, 2, 3, 3, 3]


def test_a_tolerance_of_the_plan_touches_only_its_statistics(judged):
    other = {**ROW, "se": 0.501, "df": 30.01, "n": 41.0}
    named = judged(ROW, other, options="tolerance: [{statistics: [se], relative: 0.01}]")
    assert differing(named) == {("arm=a", "df"), ("arm=a", "n")}
    assert differing(judged(ROW, other, options="tolerance: [{relative: 0.1}]")) == {("arm=a", "n")}


@pytest.mark.parametrize(
    "change, verdict, said",
    [
        ({"se": 0.505}, "explained", ""),
        ({"se": 0.52}, "differ", "outgrown its bound"),
        ({}, "differ", "no longer applies"),
        ({"se": 0.505, "df": 30.005}, "differ", ""),
        ({"se": None}, "differ", ""),
    ],
)
def test_an_accepted_difference(judged, change, verdict, said):
    accept = "accept: [{reason: known, by: QC, within: 0.01, statistics: [se]}]"
    outcome = judged(ROW, {**ROW, **change}, options=accept)
    assert outcome.verdict == verdict
    assert said in " ".join([*outcome.messages, *outcome.notes])


NUMBERS = st.floats(-1e9, 1e9, allow_subnormal=False)
ROWS = st.fixed_dictionaries(
    {
        "estimate": NUMBERS,
        "se": st.floats(1e-9, 1e6),
        "df": st.floats(1, 1e4) | st.none(),
        "p_value": st.floats(0, 1),
        "n": st.integers(0, 999).map(float),
    }
)
TABLES = st.dictionaries(st.sampled_from("abcde"), ROWS, min_size=1).map(lambda d: list(d.items()))
KINDS = st.sampled_from(["closed", "iterative", "imputed"])


def nudged(rows, share):
    return [(key, {n: v and v * (1 + share) for n, v in row.items()}) for key, row in rows]


@seeded
@given(TABLES, TABLES, KINDS, st.integers(-13, -1))
def test_the_comparison_is_symmetric(judged, rows, others, kind, power):
    for other in (others, nudged(rows, 10.0**power)):
        forward, backward = judged(rows, other, kind), judged(other, rows, kind)
        assert (forward.verdict, differing(forward)) == (backward.verdict, differing(backward))


@seeded
@given(TABLES, KINDS, st.integers(-13, -1), st.data())
def test_the_comparison_is_blind_to_row_order(judged, rows, kind, power, data):
    other = nudged(rows, 10.0**power)
    shuffled = [data.draw(st.permutations(table)) for table in (rows, other)]
    assert differing(judged(*shuffled, kind)) == differing(judged(rows, other, kind))
    assert judged(rows, shuffled[0], kind).verdict == "agree"


@seeded
@given(TABLES, KINDS, st.sampled_from(list(ROW)), st.sampled_from([-1.1, 1.1, 50]))
def test_any_change_past_the_tolerance_is_caught_in_its_cell(judged, rows, kind, name, factor):
    (key, row), *rest = rows
    [cell] = [c for c in judged(rows, rows, kind).rows[0].cells if c.statistic == name]
    value = (row[name] or 0.0) + factor * (cell.tolerance or 1.0)
    outcome = judged(rows, [(key, {**row, name: value}), *rest], kind)
    assert differing(outcome) == {(f"arm={key}", name)}


def test_the_shortcut_in_rs_fisher_test_is_named_and_not_passed(judged):
    outcomes = [judged({"p_value": 0.2}, {"p_value": p}, "exact") for p in (0.20000005, 0.21)]
    assert [outcome.verdict for outcome in outcomes] == ["differ", "differ"]
    assert ["fisher.test merges" in "".join(o.notes) for o in outcomes] == [True, False]


def test_rows_without_a_statistic_are_still_compared(judged):
    tables = [ResultTable.from_columns("lsmeans", ["arm"], {"arm": [arm]}) for arm in "ab"]
    assert len(differing(judged(*(SideResult([table]) for table in tables)))) == 2


def test_accepting_one_row_does_not_accept_its_twin(judged):
    rows = [[(arm, {"n": n}) for arm in "ab"] for n in (1.0, 2.0)]
    accept = "accept: [{reason: known, by: QC, within: 1, keys: {arm: a}}]"
    assert differing(judged(*rows, options=accept)) == {("arm=b", "n")}


@pytest.mark.parametrize("other, verdict", [(-2.437, "agree"), (-4.9, "differ")])
def test_a_test_statistic_without_an_se_has_monte_carlo_error_too(judged, other, verdict):
    sides = ({"test_statistic": value} for value in (-2.401, other))
    options = "compare: monte-carlo, imputations: 1000"
    assert judged(*sides, "imputed", options).verdict == verdict
