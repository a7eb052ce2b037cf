"""Swapped arms, flipped signs, rounding, and faults in users' own programs."""

from dataclasses import replace

import pytest

from pyimpl.frames.numeric import round_half_away
from tests.diagnosis.stand_ins import InProcess, causes, diagnosed, with_values
from tests.support import OUTPUT

SUMMARY = {"method": "summary", "variables": ["CHG", "BASE"]}
ANCOVA = {"method": "ancova", "model": "CHG ~ ARM + SITE + BASE"}
LOGISTIC = {"method": "logistic", "model": "RESP ~ ARM + BASE"}
REVERSED = "matches with each contrast taken the other way round, which flips its sign"


@pytest.mark.parametrize("output", [SUMMARY, ANCOVA, LOGISTIC], ids=lambda o: o["method"])
@pytest.mark.parametrize("one, other", ["AC", "BC"])
def test_swapped_arms(against_production, subjects, output, one, other):
    theirs = subjects.assign(ARM=subjects["ARM"].replace({one: other, other: one}))
    outcome = against_production(output, subjects, their_frame=theirs)
    assert causes(outcome) == [f"production matches with the arms {one} and {other} swapped"]


def test_swapped_arms_and_a_convention(against_production, subjects):
    theirs = subjects.assign(ARM=subjects["ARM"].replace({"A": "B", "B": "A"}))
    assert causes(against_production(SUMMARY, subjects, {"quantiles": "r"}, theirs)) == [
        "production matches with `quantiles: r` and the arms A and B swapped; the plan says `sas`"
    ]


@pytest.mark.parametrize("output, table", [(ANCOVA, "differences"), (LOGISTIC, "odds_ratios")])
@pytest.mark.parametrize("label", ["B - A", "A - B"])
def test_control_minus_active(against_production, subjects, output, table, label):
    def labelled(result):
        return replace(result, tables=[replace(result.table(table), keys={"contrast": [label]})])

    two_arms = subjects[subjects["ARM"] != "C"]
    outcome = against_production(output, two_arms, {"treatment": {"control": "B"}}, edit=labelled)
    assert f"production {REVERSED}" in causes(outcome)


def test_baseline_minus_value(against_production, subjects):
    outcome = against_production(
        SUMMARY, subjects, their_frame=subjects.assign(CHG=-subjects["CHG"])
    )
    assert causes(outcome) == ["production matches with the sign flipped"]


def test_a_flipped_column_of_a_listing(against_production, subjects):
    listing = {"method": "listing", "keys": ["USUBJID"], "columns": ["CHG", "BASE"]}
    outcome = against_production(
        listing, subjects, their_frame=subjects.assign(CHG=-subjects["CHG"])
    )
    assert causes(outcome) == ["production matches with the sign flipped"]


def twice(value, decimals):
    return round_half_away(round_half_away(value, decimals + 1), decimals)


def test_rounding_twice(against_production, subjects):
    listing = {"method": "listing", "keys": ["USUBJID"], "columns": ["CHG"]}
    outcome = against_production(listing, subjects, decimals=2, rounding=twice)
    assert causes(outcome) == ["production matches with rounding twice, first to one more decimal"]


def test_rounding_twice_is_refuted_by_a_cell_that_was_rounded_once(against_production, subjects):
    output = {"method": "summary", "variables": ["CHG"], "statistics": ["mean"]}
    outcome = against_production(
        output,
        subjects.assign(CHG=0.1446),
        edit=lambda result: with_values(result, "summary", "mean", lambda m: [0.15, *m[1:]]),
        decimals=2,
    )
    assert causes(outcome) == ["found nothing that explains the difference from production"]


def program(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return {"file": str(tmp_path / name), "function": "table", "keys": ["variable", "arm"]}


def test_a_python_program_is_set_against_the_method_that_it_replaces(against_r, subjects, tmp_path):
    text = (
        "def table(rows):\n"
        "    q1 = rows.groupby('ARM')['CHG'].quantile(0.25).rename_axis('arm')\n"
        "    return q1.rename('q1').reset_index().assign(variable='CHG')\n"
    )
    output = {**SUMMARY, "variables": ["CHG"], "python": program(tmp_path, "t.py", text)}
    assert causes(against_r(output, subjects, {"python": None})) == [
        "the Python program matches with `quantiles: r`; the plan says `sas`"
    ]


@pytest.fixture
def with_r_program(python_engine, r_engine, subjects, tmp_path):
    def run(output, text, keys):
        function = {**program(tmp_path, "t.R", f"table <- function(rows) {{{text}}}"), "keys": keys}
        plan, frames = python_engine.plan({**output, "r": function}, subjects)
        sides = (InProcess(engine.side(plan, frames)) for engine in (python_engine, r_engine))
        return causes(diagnosed(*sides)[OUTPUT])

    return run


@pytest.mark.parametrize(
    "statistic, cause",
    [
        ("quantile(x, 0.25)", "`quantiles: r`; the plan says `sas`"),
        (
            "round(quantile(x, 0.25, type = 2), 2)",
            "Python's numbers rounded, halves away from zero",
        ),
    ],
)
def test_an_r_program(with_r_program, statistic, cause):
    text = f"""
        q1 <- tapply(rows$CHG, rows$ARM, function(x) {statistic})
        data.frame(variable = "CHG", arm = names(q1), q1 = as.vector(q1))"""
    output = {**SUMMARY, "variables": ["CHG"]}
    assert with_r_program(output, text, ["variable", "arm"]) == [f"R matches with {cause}"]


def test_the_adjustment_that_emmeans_makes_by_default(with_r_program):
    text = """
        means <- emmeans::emmeans(lm(CHG ~ ARM + SITE + BASE, rows), "ARM")
        found <- summary(pairs(means, reverse = TRUE), infer = TRUE)
        with(found, data.frame(contrast, estimate, lower = lower.CL, p_value = p.value))"""
    assert with_r_program({**ANCOVA, "contrasts": "all"}, text, ["contrast"]) == [
        "R matches with Tukey's adjustment; the plan says `adjust: none`"
    ]
