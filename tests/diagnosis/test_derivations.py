"""The step at which the engines part is found once, and blamed only for what it changes."""

import numpy as np
import pandas as pd
import pytest

from comparisons.agreement.outcome import AGREE, RECORDED
from comparisons.data import Dataset
from comparisons.diagnosis.rows import RowComparison
from comparisons.plan.loader import load_plan
from tests.diagnosis.stand_ins import InProcess, causes, diagnosed, with_values

PLAN = """\
format: 1
treatment: {variable: ARM, levels: [A, B]}
populations: {treated: {dataset: adsl, where: DOSES >= 1}}
datasets:
  dm: dm.csv
  qs: qs.csv
  adsl: {from: dm, steps: [compute: {DOSES: TABLETS / 2}]}
  windowed:
    from: qs
    steps:
      - join: {dataset: dm, columns: [ARM, TRTSDT]}
      - compute: {SPARE: AVAL + 1}
      - study_day: {date: ADT, reference: TRTSDT}
      - window: {windows: [{visit: Week 2, number: 2, from: 2, to: 21, target: 14}], ties: later}
      - compute: {SCORE: AVAL * 2, DAYS: ADT - TRTSDT}
  analysed: {from: windowed, steps: [filter: ANL01FL == "Y"]}
defaults: {method: summary, dataset: analysed}
outputs:
  - {id: score, variables: [SCORE]}
  - {id: days, variables: [DAYS]}
  - {id: all, dataset: windowed, variables: [AVAL], where: AVAL > 0}
  - {id: arms, method: frequency, dataset: qs, population: treated, variables: [KIND]}
"""
EARLIER = ("ties: later", "ties: earlier")


def frames():
    """S1 and S4 have records on days 13 and 15, either side of the target."""
    start = pd.Timestamp("2020-01-01")
    names = [f"S{number}" for number in range(6)]
    dm = pd.DataFrame({"USUBJID": names, "ARM": list("ABABAB"), "TRTSDT": start})
    days = [(name, day) for name in names for day in ((13, 15) if name in "S1 S4" else (10, 14))]
    qs = pd.DataFrame(
        {
            "USUBJID": [name for name, _ in days],
            "ADT": [start + pd.Timedelta(days=day - 1) for _, day in days],
            "AVAL": np.arange(1, 13) ** 1.5,
            "KIND": "scale",
        }
    )
    return {"dm": dm.assign(TABLETS=[1, 2, 3, 4, 5, 6]), "qs": qs}


@pytest.fixture
def workers(python_engine, tmp_path):
    """Python on the plan, and `engine` on the plan with some of its text replaced."""

    def start(*replacements, engine=python_engine):
        text = PLAN
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        for name, plan in (("plan.yaml", PLAN), ("faulty.yaml", text)):
            (tmp_path / name).write_text(plan)
        return (
            InProcess(python_engine.side(load_plan(tmp_path / "plan.yaml"), frames())),
            InProcess(engine.side(load_plan(tmp_path / "faulty.yaml"), frames())),
        )

    return start


def step(tmp_path, number, name, dataset, line):
    place = f"{tmp_path / 'plan.yaml'}:{line}"
    return f"Python and R first differ at step {number} (`{name}`) of dataset `{dataset}` ({place})"


def test_a_step_with_its_line_subjects_and_rows(workers, engine, tmp_path):
    python, r = workers(EARLIER, engine=engine)
    outcomes = diagnosed(python, r)
    (finding,) = outcomes["score"].findings
    assert finding.cause == step(tmp_path, 4, "window", "windowed", 14)
    summary, example, *_ = finding.detail.splitlines()
    assert summary == "4 rows with other `ANL01FL`, of 2 subjects: S1, S4."
    assert example == "USUBJID=S1; ADT=2020-01-13: Python ANL01FL=N, R ANL01FL=Y"
    assert outcomes["days"].findings == [finding]
    assert (outcomes["all"].verdict, outcomes["all"].findings) == (AGREE, [])
    assert {count for request, count in r.asked.items() if request[0] == "dataset"} == {1}


def test_each_output_gets_the_steps_that_reach_it(workers, tmp_path):
    outcomes = diagnosed(*workers(("AVAL + 1", "AVAL + 2"), EARLIER, ("AVAL * 2", "AVAL * 3")))
    window = step(tmp_path, 4, "window", "windowed", 14)
    assert causes(outcomes["days"]) == [window]
    assert causes(outcomes["score"]) == [window, step(tmp_path, 5, "compute", "windowed", 15)]


def test_a_step_that_the_output_does_not_use_hides_no_convention(workers):
    quantiles = ("[SCORE]}", "[SCORE], quantiles: r}")
    outcome = diagnosed(*workers(("AVAL + 1", "AVAL + 2"), quantiles))["score"]
    assert causes(outcome) == ["R matches with `quantiles: r`; the plan says `sas`"]


def test_a_step_that_is_not_the_whole_difference(workers, tmp_path):
    outcome = diagnosed(*workers(EARLIER, ("[SCORE]}", "[SCORE], quantiles: r}")))["score"]
    assert causes(outcome) == [
        step(tmp_path, 4, "window", "windowed", 14),
        "the derivations explain only part of the difference from R",
    ]


def test_a_step_behind_the_population(workers, tmp_path):
    outcome = diagnosed(*workers(("TABLETS / 2", "TABLETS")))["arms"]
    assert causes(outcome) == [step(tmp_path, 1, "compute", "adsl", 7)]


def test_rows_that_differ_before_the_first_step(workers):
    python, r = workers()
    qs = r.side.inputs.datasets["qs"].frame
    r.side.inputs.datasets["qs"] = Dataset(qs.iloc[1:], {}, [])
    (finding,) = diagnosed(python, r)["all"].findings
    assert "the rows that dataset `windowed` starts from" in finding.cause
    assert finding.detail.startswith("1 row in Python only, of 1 subject: S0.")


def test_the_rows_analysed(workers, engine):
    (finding,) = diagnosed(*workers(("AVAL > 0", "AVAL > 3"), engine=engine))["all"].findings
    assert finding.cause == "Python and R first differ in the rows analysed, from `windowed`"
    assert finding.detail.startswith("2 rows in Python only, of 1 subject: S0.")


@pytest.mark.parametrize(
    "shift, theirs, cause",
    [
        (-9.0, {"quantiles": "r"}, "R matches with `quantiles: r`; the plan says `sas`"),
        (9.0, {}, "Python and R first differ in the rows analysed, from `data`"),
    ],
)
def test_other_values_are_the_cause_only_if_they_matter(worker, shift, theirs, cause):
    frame = pd.DataFrame({"USUBJID": list("abcdefgh"), "X": np.arange(8.0) ** 2})
    output = {"method": "summary", "variables": ["X"], "statistics": ["q1"]}
    moved = frame.assign(X=[shift, *frame["X"][1:]])
    (outcome,) = diagnosed(worker(output, frame), worker({**output, **theirs}, moved)).values()
    assert causes(outcome) == [cause]


def test_a_recording_gives_counts_and_says_what_needs_live_r(workers):
    outcome = diagnosed(*workers(("AVAL > 0", "AVAL > 3")), reference=RECORDED)["all"]
    counts, nothing, needs_r = outcome.findings
    assert counts.cause == "Python and R first differ in the number of rows analysed"
    assert "`rows_selected` is 12 against 10" in counts.detail
    assert nothing.cause == "found nothing that explains the difference from R"
    assert "--reference live" in needs_r.detail


def test_engines_that_derive_alike_get_no_step_blamed(workers, engine):
    def shifted(result):
        if not result.table("summary"):
            return result
        return with_values(result, "summary", "max", lambda v: [x + 0.123 for x in v])

    outcome = diagnosed(*workers(engine=engine), edit=shifted)["days"]
    assert causes(outcome) == ["found nothing that explains the difference from R"]


def test_rows_match_in_any_order_and_within_tolerance():
    python = {"ID": ["a", "a", "b", None], "X": [0.1 + 0.2, 1e-17, None, 2.0], "E": [None] * 4}
    r = {"X": [2.0, None, 0.0, 0.3], "ID": [None, "b", "a", "a"], "E": [None] * 4}
    assert RowComparison(python, r).same
    assert RowComparison({"X": []}, {"X": []}).same


@pytest.mark.parametrize(
    "python, r, first_line",
    [
        ({"X": [1.0, 1.0, 2.0]}, {"X": [1.0, 2.0]}, "1 row in Python only."),
        ({"X": []}, {"X": [1.0]}, "1 row in R only."),
        ({"X": [1e12]}, {"X": [1e12 + 1]}, "1 row with other `X`."),
        ({"X": [1.0]}, {"X": ["1"]}, "1 row with other `X`."),
        ({"X": [1.0], "Y": [2.0]}, {"X": [1.0]}, "Only Python has `Y`."),
    ],
)
def test_rows_that_differ(python, r, first_line):
    comparison = RowComparison(python, r)
    assert not comparison.same
    assert comparison.describe("USUBJID").splitlines()[0] == first_line
