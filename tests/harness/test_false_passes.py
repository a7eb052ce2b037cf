"""Comparisons that must not pass, though nothing in them is beyond a careless tolerance."""

import pytest

from comparisons.agreement.outcome import LIVE, RECORDED
from comparisons.agreement.verdict import exit_status, judge
from comparisons.common.results import ResultTable, SideResult
from comparisons.running.declared import as_declared
from tests.support import OUTPUT

SUMMARY = "method: summary, variables: [AVAL], by: [PARAMCD]"
DATA = "method: dataset, keys: [USUBJID, PARAMCD], columns: [AVAL]"


@pytest.fixture
def judged(python_engine, plans):
    (plans / "own.R").touch()

    def judged(options, python, r):
        plan, _ = python_engine.plan(f"{{dataset: d, {options}}}", datasets={"d": "d.csv"})
        return judge(plan, plan.outputs[OUTPUT], LIVE, SideResult(python), SideResult(r))

    return judged


def table(name, keys, **statistics):
    return [ResultTable(name, keys, statistics)]


def differing(outcome):
    return [row.key_values for _, row, _ in outcome.cells_with("differ")]


PARAMETERS = {"PARAMCD": ["HCT", "PLAT", "RBC"], "variable": ["AVAL"] * 3}
RECORDS = {"USUBJID": ["1", "1", "1"], "PARAMCD": ["HCT", "PLAT", "RBC"]}


@pytest.mark.parametrize("small, wrong", [(0.38, 0.0), (2e-9, 2.1e-9), (40.0, 40.001)])
def test_a_floor_never_comes_from_another_parameter(judged, small, wrong):
    values = [[value, 2e11, 5e12] for value in (small, wrong)]
    summary = judged(SUMMARY, *(table("summary", PARAMETERS, min=side) for side in values))
    data = judged(DATA, *(table("dataset", RECORDS, AVAL=side) for side in values))
    assert (differing(summary), differing(data)) == ([("HCT", "AVAL")], [("1", "HCT")])


def test_what_rounding_leaves_of_a_zero_still_agrees(judged):
    values = [[value, 2.0, 3.0] for value in (4e-15, 0.0)]
    summary = judged(SUMMARY, *(table("summary", PARAMETERS, mean=side) for side in values))
    data = judged(DATA, *(table("dataset", RECORDS, AVAL=side) for side in values))
    assert (summary.verdict, data.verdict) == ("agree", "agree")


OWN = "r: {file: own.R, function: f, keys: [PARAMCD, variable]}"
FULL = table("summary", PARAMETERS, n=[4.0] * 3, mean=[1.0] * 3, sd=[2.0] * 3)


def test_an_empty_result_of_a_program_is_compared(judged):
    empty = table("program", {"PARAMCD": [], "variable": []})
    outcome = judged(f"{SUMMARY}, {OWN}, allow_empty: true", FULL, empty)
    assert outcome.verdict == "differ" and len(differing(outcome)) == 9


@pytest.mark.parametrize(
    "stated, verdict, codes",
    [
        ("", "agree", ["partial-program"]),
        ("partial: true", "agree", []),
        ("partial: false", "differ", []),
    ],
)
def test_a_program_that_returns_part_of_the_statistics(judged, stated, verdict, codes):
    outcome = judged(
        f"{SUMMARY}, {OWN}, {stated}", FULL, table("program", PARAMETERS, mean=[1.0] * 3)
    )
    assert (outcome.verdict, [caution.code for caution in outcome.cautions]) == (verdict, codes)


def test_the_size_of_the_sample_alone_is_no_check(judged):
    outcome = judged(
        f"{SUMMARY}, {OWN}, partial: true", FULL, table("program", PARAMETERS, n=[4.0] * 3)
    )
    assert exit_status([outcome]) == 2 and "main results" in outcome.messages[0]


ANCOVA = "method: ancova, model: Y ~ X"
ARM = {"arm": ["A"]}


@pytest.mark.parametrize(
    "stated, verdict, codes",
    [
        ("", "explained", ["accept-crosses-alpha"]),
        ("across_alpha: true", "explained", []),
        ("across_alpha: false", "differ", []),
    ],
)
def test_an_accepted_difference_across_alpha(judged, stated, verdict, codes):
    accept = f"accept: [{{reason: r, by: b, within: 0.01, {stated}}}]"
    outcome = judged(
        f"{ANCOVA}, {accept}", *(table("lsmeans", ARM, p_value=[p]) for p in (0.049, 0.051))
    )
    assert (outcome.verdict, [caution.code for caution in outcome.cautions]) == (verdict, codes)


@pytest.mark.parametrize("named, codes", [("", ["accept-covers-counts"]), ("statistics: n", [])])
def test_an_accepted_difference_that_covers_counts(judged, named, codes):
    accept = f"accept: [{{reason: r, by: b, within: 2.5, {named}}}]"
    sides = (table("lsmeans", ARM, n=[n], estimate=[1.0]) for n in (4.0, 6.0))
    assert [caution.code for caution in judged(f"{ANCOVA}, {accept}", *sides).cautions] == codes


@pytest.mark.parametrize(
    "given, named",
    [
        (table("lsmeans", ARM, dropouts=[1.0]), "the statistic `dropouts`"),
        (table("lsmeans", {"site": ["1"]}, estimate=[1.0]), "the key `site`"),
        (table("extras", ARM, estimate=[1.0]), "the table `extras`"),
    ],
)
def test_what_a_method_does_not_declare_is_a_failure(python_engine, given, named):
    plan, _ = python_engine.plan(f"{{dataset: d, {ANCOVA}}}", datasets={"d": "d.csv"})
    assert named in as_declared(plan.outputs[OUTPUT], SideResult(given)).problem.message


@pytest.mark.parametrize(
    "changed, source, verdict",
    [("MRT", None, "explained"), ("AUCTAU", None, "differ"), ("MRT", "PKNCA", "differ")],
)
def test_only_a_corrected_result_of_an_old_recording_is_excused(
    python_engine, changed, source, verdict
):
    nca = "{dataset: d, method: nca, time: T, concentration: C, dose: D, steady_state: D > 0}"
    plan, _ = python_engine.plan(nca, datasets={"d": "d.csv"})
    ours = {"MRT": [12.5], "AUCTAU": [80.0]}
    sides = [
        SideResult([ResultTable("parameters", {"USUBJID": ["1"]}, values, source)])
        for values in (ours, {**ours, changed: [12.1]})
    ]
    outcome = judge(plan, plan.outputs[OUTPUT], RECORDED, *sides)
    codes = [caution.code for caution in outcome.cautions]
    assert (outcome.verdict, codes) == (verdict, ["outdated-recording"] * (verdict == "explained"))
