"""Other selections, formulas and denominators are named where they reproduce the other side."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats

from comparisons import diagnosis
from comparisons.agreement.outcome import AGREE, DIFFER, NO_REFERENCE
from comparisons.agreement.verdict import judge
from comparisons.pipeline.run import read_productions
from comparisons.production.cells import IN_TABLE
from tests.diagnosis.stand_ins import InProcess, causes, diagnosed, print_results, with_values
from tests.models.trials import mmrm_output
from tests.support import OUTPUT

SUMMARY = {"method": "summary", "variables": ["CHG", "BASE"]}
ANCOVA = {"method": "ancova", "model": "CHG ~ ARM + BASE"}
COX = {"method": "cox", "time": "TIME", "event": "CNSR == 0", "covariates": ["BASE"]}
T_TEST = {"method": "t_test", "variable": "CHG"}
RANK_TEST = {"method": "rank_test", "variable": "CHG"}
COUNTS = {"method": "count_regression", "model": "EVENTS ~ ARM + BASE"}
INCIDENCE = {"method": "incidence", "dataset": "events", "terms": ["TERM"]}
POPULATIONS = {
    "all": {"dataset": "data"},
    "treated": {"dataset": "data", "where": 'SAFFL == "Y" and BASE > -99'},
}


@pytest.fixture(scope="module")
def trial(subjects):
    number = np.arange(len(subjects))
    return subjects.assign(
        SAFFL=np.where(number % 11 == 0, "N", "Y"),
        COMPFL=np.where(number % 4 == 0, "N", "Y"),
        ACTUAL=np.where(number < 6, subjects["ARM"].shift(-1), subjects["ARM"]),
        EVENTS=(number * 7) % 5,
        WEEK=4 + 4 * (number // 3 % 3),
    )


@pytest.fixture(scope="module")
def events(trial):
    random = np.random.default_rng(3)
    rows = trial.iloc[random.integers(0, 55, 130)][["USUBJID", "ARM"]]
    terms = random.choice(["Cough", "Fever", "Nausea", "Rash"], 130, p=[0.5, 0.35, 0.1, 0.05])
    return rows.assign(TERM=terms).reset_index(drop=True)


@pytest.fixture
def diagnose(worker, trial, events, tmp_path):
    """The causes found for a production file from the keys `theirs` and the data `frame`."""

    def run(output, theirs=(), frame=trial, edit=lambda result: result, tables=None, **derived):
        rest = {"populations": POPULATIONS, "datasets": {"events": events, **derived}}
        output = {"population": "all", **output}
        result = edit(worker({**output, **dict(theirs)}, frame, **rest).side.compute(OUTPUT))
        production = print_results(tmp_path / "production.csv", result, tables=tables)
        checked = {**output, "engines": ["python"], "production": production}
        found = causes(diagnosed(worker(checked, trial, **rest))[OUTPUT])
        return [cause.removeprefix("production matches with ") for cause in found]

    return run


@pytest.mark.parametrize("output", [COX, T_TEST, RANK_TEST, COUNTS], ids=lambda o: o["method"])
def test_another_population(diagnose, output):
    (cause,) = diagnose(output, {"population": "treated"})
    assert cause.startswith("population `treated`")


def test_a_flag_that_the_plan_does_not_mention(diagnose):
    assert diagnose(SUMMARY, {"subgroup": 'COMPFL == "Y"'}) == [
        'the subjects with `COMPFL == "Y"`; the plan says `all`'
    ]


@pytest.mark.parametrize(
    "theirs, cause",
    [
        ("WEEK == 8", "the condition `TIME > 10` left out"),
        ("WEEK == 12 and TIME > 10", "`WEEK == 12` in place of `WEEK == 8`"),
    ],
)
def test_another_condition(diagnose, theirs, cause):
    assert diagnose({**SUMMARY, "where": "WEEK == 8 and TIME > 10"}, {"where": theirs}) == [cause]


def test_a_filter_of_a_derived_dataset_left_out(diagnose):
    late = {"from": "data", "steps": [{"filter": "WEEK > 4"}]}
    assert diagnose({**SUMMARY, "dataset": "late"}, {"dataset": "data"}, late=late) == [
        "the condition `WEEK > 4` left out of dataset `late`"
    ]


def test_the_actual_arm_for_the_planned_one(diagnose, trial):
    assert diagnose(ANCOVA, frame=trial.assign(ARM=trial["ACTUAL"])) == [
        "the arms taken from `ACTUAL`; the plan says `ARM`"
    ]


def test_another_population_and_a_convention(diagnose):
    (cause,) = diagnose(SUMMARY, {"population": "treated", "quantiles": "r"})
    assert cause.startswith("`quantiles: r` and population `treated`")


@pytest.mark.parametrize(
    "output, theirs, cause",
    [
        (COX, {"event": "CNSR == 1"}, "the opposite of `event: CNSR == 0`"),
        ({**COX, "strata": ["SITE"]}, {"strata": []}, "`SITE` left out of `strata`"),
        (ANCOVA, {"model": "CHG ~ ARM"}, "`BASE` left out of `model`"),
        (COX, {"robust": True}, "`robust: true`; the plan says `false`"),
    ],
)
def test_another_model(diagnose, output, theirs, cause):
    assert diagnose(output, theirs, tables=["hazard_ratios", "differences"]) == [cause]


def test_an_option_of_a_gee(against_production, visits):
    frame = visits.dropna(subset=["CHG"]).pipe(
        lambda f: f.assign(R=np.where(f["CHG"] > 1, "Y", "N"))
    )
    output = {"method": "gee", "model": "R ~ ARM + AVISIT", "visit": mmrm_output()["visit"]}
    outcome = against_production(output, frame, {"correlation": "ar1"}, tables=["odds_ratios"])
    assert causes(outcome) == [
        "production matches with `correlation: ar1`; the plan says `independence`"
    ]


def with_columns(result, table, **rules):
    """Each rule takes the table's statistics as a data frame."""
    frame = pd.DataFrame(result.table(table).statistics)
    for name, rule in rules.items():
        result = with_values(result, table, name, lambda _: list(map(float, rule(frame))))
    return result


def normal_limits(result):
    return with_columns(
        result,
        "differences",
        lower=lambda t: t["estimate"] - 1.96 * t["se"],
        upper=lambda t: t["estimate"] + 1.96 * t["se"],
    )


@pytest.mark.parametrize("output", [ANCOVA, T_TEST], ids=lambda o: o["method"])
def test_normal_limits(diagnose, output):
    (cause,) = diagnose(output, edit=normal_limits, tables=["differences"])
    assert cause.startswith("limits from the normal distribution (1.9")


def test_three_changes_at_once(diagnose):
    def edit(result):
        p_value = {"p_value": lambda t: 2 * stats.norm.sf(abs(t["estimate"] / t["se"]))}
        result = with_columns(normal_limits(result), "differences", **p_value)
        return with_columns(
            result, "fit", residual_sd=lambda t: t["residual_sd"] * (68 / 72) ** 0.5
        )

    (cause,) = diagnose(ANCOVA, edit=edit, tables=["differences", "fit"])
    assert all(words in cause for words in ("limits from", "p-values from", "in place of n - p"))


def test_the_standard_error_for_the_standard_deviation(diagnose):
    found = diagnose(SUMMARY, edit=lambda r: with_columns(r, "summary", sd=lambda t: t["se"]))
    assert found == ["`se` in place of `sd`"]


def test_the_results_of_another_visit(diagnose):
    def edit(result):
        return with_values(result, "summary", "mean", lambda means: [*means[:6], *means[3:6]])

    output = {**SUMMARY, "variables": ["CHG"], "by": ["WEEK"], "statistics": ["mean"]}
    assert diagnose(output, edit=edit) == ["the results of WEEK=8 in place of WEEK=12"]


def test_arms_swapped_in_one_variable(diagnose):
    def edit(result):
        table = result.table("summary")
        swap = {("BASE", "B"): "C", ("BASE", "C"): "B"}
        arms = [swap.get(keys, keys[1]) for keys in table.key_rows(["variable", "arm"])]
        return replace(result, tables=[replace(table, keys={**table.keys, "arm": arms})])

    assert diagnose(SUMMARY, edit=edit) == ["the arms B and C swapped, only for variable=BASE"]


def test_events_for_subjects(diagnose):
    def edit(result):
        percent = {"percent": lambda t: 100 * t["events"] / t["denominator"]}
        return with_columns(result, "incidence", n=lambda t: t["events"], **percent)

    assert diagnose(INCIDENCE, edit=edit) == ["events counted in place of subjects"]


def test_subjects_with_any_event_as_denominator_and_small_counts_as_zero(
    worker, trial, events, tmp_path
):
    counts = events.groupby(["TERM", "ARM"])["USUBJID"].nunique()
    counts = counts.where(counts > 3, 0)
    sizes = events.groupby("ARM")["USUBJID"].nunique()
    lines = [
        f'TERM={term}; arm={arm},"n, percent",{n} ({100 * n / sizes[arm]:.2f})'
        for (term, arm), n in counts.items()
    ]
    (tmp_path / "p.csv").write_text("\n".join(["keys,statistic,value", *lines]))
    production = {"path": str(tmp_path / "p.csv"), "partial": True}
    output = {**INCIDENCE, "population": "all", "engines": ["python"], "production": production}
    python = worker(output, trial, populations=POPULATIONS, datasets={"events": events})
    (cause,) = causes(diagnosed(python)[OUTPUT])
    assert re.fullmatch(
        "production matches with counts of [23] or fewer given as 0 "
        "and the subjects with any record as denominator",
        cause,
    )


@pytest.mark.parametrize("output", [SUMMARY, COX, INCIDENCE], ids=lambda o: o["method"])
def test_a_mistyped_number_has_no_cause(diagnose, output):
    def edit(result):
        table = next(t for t in result.tables if {"mean", "estimate", "percent"} & {*t.statistics})
        name = next(n for n in ("mean", "estimate", "percent") if n in table.statistics)
        return with_values(result, table.name, name, lambda v: [v[0] + 0.03, *v[1:]])

    assert diagnose(output, edit=edit) == [
        "found nothing that explains the difference from production"
    ]


def test_the_line_that_allows_for_an_early_stop(python_engine, r_engine, visits, tmp_path):
    """mmrm() and emmeans() with their defaults pass with that line, and another model does not."""
    (tmp_path / "fit.R").write_text(
        """table <- function(rows, model = CHG ~ ARM * AVISIT + BASE + us(AVISIT | USUBJID)) {
          rows[c("AVISIT", "USUBJID")] <- lapply(rows[c("AVISIT", "USUBJID")], factor)
          means <- emmeans::emmeans(mmrm::mmrm(model, rows), ~ ARM | AVISIT)
          with(summary(means), data.frame(visit = AVISIT, arm = ARM, estimate = emmean, df))
        }
        wrong <- function(rows) table(rows, CHG ~ ARM * AVISIT + BASE + csh(AVISIT | USUBJID))"""
    )

    def run(function, **more):
        program = {"file": str(tmp_path / "fit.R"), "function": function, "keys": ["visit", "arm"]}
        output = mmrm_output(
            model="CHG ~ ARM * AVISIT + BASE", df="satterthwaite", r=program, **more
        )
        plan, frames = python_engine.plan(output, visits)
        sides = (InProcess(engine.side(plan, frames)) for engine in (python_engine, r_engine))
        return diagnosed(*sides)[OUTPUT]

    (finding,) = run("table").findings
    assert finding.cause == "R's optimizer probably stopped early"
    line = yaml.safe_load(re.search("`(tolerance: .*?)`", finding.detail)[1])
    assert run("table", **line).verdict == AGREE
    wrong = run("wrong", **line)
    assert wrong.verdict == DIFFER
    assert causes(wrong) == ["R matches with `covariance: csh`; the plan says `us`"]


def test_a_wrong_table_beside_a_right_production_file(worker, trial, tmp_path):
    output = {**SUMMARY, "engines": ["python"]}
    results = [worker({**output, "quantiles": q}, trial).side.compute(OUTPUT) for q in ("sas", "r")]
    files = [print_results(tmp_path / f"{n}.csv", own) for n, own in enumerate(results)]
    workers = [worker({**output, "production": file}, trial) for file in files]
    plan = workers[0].side.plan
    right, wrong = (
        read_productions(w.side.plan, [w.side.plan.outputs[OUTPUT]])[OUTPUT] for w in workers
    )
    cells = [*right, *(replace(cell, role=IN_TABLE, place="t.rtf, page 1") for cell in wrong)]
    outcome = judge(plan, plan.outputs[OUTPUT], NO_REFERENCE, results[0], None, cells)
    diagnosis.diagnose(plan, [outcome], {OUTPUT: cells}, workers[0], None)
    assert causes(outcome) == ["production matches with `quantiles: r`; the plan says `sas`"]
