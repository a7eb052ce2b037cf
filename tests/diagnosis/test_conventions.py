"""Another choice of an option, or of two, is named, and nothing is named that is not the cause."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from comparisons.syntax.conventions import CONVENTIONS
from tests.diagnosis.stand_ins import causes, with_values
from tests.models.trials import mmrm_output

SUMMARY = {"method": "summary", "variables": ["CHG", "BASE"]}
ANCOVA = {"method": "ancova", "model": "CHG ~ ARM + SITE + BASE"}
SURVIVAL = {"method": "kaplan_meier", "time": "TIME", "event": "CNSR == 0"}
PROPORTION = {"method": "proportion", "response": 'RESP == "Y"'}
NOTHING = "found nothing that explains the difference from"


@pytest.mark.parametrize(
    "output, option, theirs, planned",
    [
        (SUMMARY, "quantiles", "r", "sas"),
        (ANCOVA, "weights", "observed-margins", "equal"),
        (ANCOVA, "confidence", "0.9", "0.95"),
        (ANCOVA, "adjust", "bonferroni", "none"),
        (SURVIVAL, "transform", "log", "log-log"),
        ({**SURVIVAL, "event": "TIME > 0"}, "flat_quantile", "first", "midpoint"),
        ({**PROPORTION, "difference": "proportion-test"}, "continuity", "true", "false"),
        (PROPORTION, "interval", "wilson", "wald"),
        (PROPORTION, "difference", "newcombe", "wald"),
    ],
)
def test_one_option(against_r, subjects, output, option, theirs, planned):
    outcome = against_r(output, subjects, {option: theirs})
    assert causes(outcome) == [f"R matches with `{option}: {theirs}`; the plan says `{planned}`"]
    assert "first difference is in the final cells" in outcome.findings[0].detail


@pytest.mark.parametrize(
    "option, theirs, planned, stage",
    [
        ("df", "kenward-roger", "satterthwaite", "the final cells"),
        ("covariance", "csh", "[us, toep]", "the fitted model"),
        ("estimation", "ml", "reml", "the fitted model"),
    ],
)
def test_one_option_of_a_model(against_production, visits, option, theirs, planned, stage):
    output = mmrm_output(df="satterthwaite", covariance=["us", "toep"])
    (finding,) = against_production(output, visits, {option: theirs}).findings
    assert (
        finding.cause == f"production matches with `{option}: {theirs}`; the plan says `{planned}`"
    )
    assert f"first difference is in {stage}" in finding.detail


def test_a_pair(against_production, subjects):
    theirs = {"weights": "observed-margins", "confidence": 0.9}
    assert causes(against_production(ANCOVA, subjects, theirs)) == [
        "production matches with `weights: observed-margins` and `confidence: 0.9`; "
        "the plan says `equal` and `0.95`"
    ]


def test_a_pair_of_which_one_is_no_valid_plan_alone(against_r, visits):
    outcome = against_r(mmrm_output(), visits, {"estimation": "ml", "df": "satterthwaite"})
    assert causes(outcome) == [
        "R matches with `df: satterthwaite` and `estimation: ml`; "
        "the plan says `kenward-roger-linear` and `reml`"
    ]


def test_a_continuity_correction_that_the_planned_difference_lacks(against_r, subjects):
    outcome = against_r(PROPORTION, subjects, {"difference": "proportion-test", "continuity": True})
    assert causes(outcome) == [
        "R matches with `difference: proportion-test` and `continuity: true`; "
        "the plan says `wald` and `false`"
    ]


def test_halves_rounded_to_even(against_production):
    frame = pd.DataFrame({"USUBJID": list("abcd"), "X": [6, 6, 6, 7]})
    output = {"method": "summary", "variables": ["X"], "statistics": ["mean", "sd"]}
    outcome = against_production(output, frame, decimals=1, rounding=round)
    (finding,) = outcome.findings
    assert (
        finding.cause == "production matches with `rounding: half-even`; the plan says `half-away`"
    )
    assert "can match by chance" in finding.detail


def test_every_change_that_the_cells_allow_is_named(against_production, visits):
    def without_errors(result):
        table = result.table("differences")
        for name in set(table.statistics) - {"df"}:
            del table.statistics[name]
        return result

    outcome = against_production(
        mmrm_output(df="empirical"),
        visits,
        {"df": "satterthwaite"},
        edit=without_errors,
        tables=["differences"],
    )
    named = [re.search("`df: (.*?)`", cause)[1] for cause in causes(outcome)]
    assert named == ["satterthwaite", "kenward-roger-linear", "kenward-roger"]
    assert "match equally well with `df: kenward-roger-linear`" in outcome.findings[0].detail
    assert "The same numbers come from `df: kenward-roger-sas`." in outcome.findings[1].detail


def test_a_change_that_removes_only_part(against_r, subjects):
    def one_wrong_mean(result):
        return with_values(result, "summary", "mean", lambda means: [means[0] + 1, *means[1:]])

    outcome = against_r(SUMMARY, subjects, {"quantiles": "r"}, edit=one_wrong_mean)
    (finding,) = outcome.findings
    assert finding.cause == "R matches only in part with `quantiles: r`; the plan says `sas`"
    assert finding.detail.endswith("It leaves 1 (`mean`).")


def test_a_change_that_makes_agreeing_cells_differ_is_no_cause(against_r, worker, subjects):
    theirs = worker({**SUMMARY, "quantiles": "r"}, subjects).side.compute("tested")
    q1 = theirs.table("summary").statistics["q1"]
    outcome = against_r(
        SUMMARY, subjects, edit=lambda r: with_values(r, "summary", "q1", lambda _: q1)
    )
    (finding,) = outcome.findings
    assert finding.cause == f"{NOTHING} R"
    assert "select the same rows" in finding.detail
    assert "only in the final cells (`q1`)" in finding.detail


@pytest.mark.parametrize("output", [SUMMARY, ANCOVA, PROPORTION], ids=lambda o: o["method"])
def test_other_data_are_never_put_down_to_a_convention(against_production, subjects, output):
    random = np.random.default_rng(1)
    for decimals in (1, 2, 3):
        theirs = subjects.drop(index=random.choice(len(subjects), 2, replace=False))
        outcome = against_production(output, subjects, their_frame=theirs, decimals=decimals)
        assert causes(outcome) == [
            "Python and production first differ in the number of rows analysed",
            f"{NOTHING} production",
        ]


def test_the_page_of_conventions_is_the_table():
    page = Path(__file__).parents[2] / "docs" / "conventions.md"
    table = page.read_text(encoding="utf-8").split("\n## ")[0]
    rows = [line.split("|")[1:-1] for line in table.splitlines() if line[:3] == "| `"]
    written = {
        row[0].strip(" `"): [re.findall("`(.*?)`", cell) for cell in row[2:]] for row in rows
    }
    assert written == {
        name: [list(convention.choices), [convention.sas], [convention.r]]
        for name, convention in CONVENTIONS.items()
    }
