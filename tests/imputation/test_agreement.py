"""Against live rbmi, which gets nothing from Python but the plan's seed."""

import itertools

import pandas as pd
import pytest

from comparisons.agreement.outcome import AGREE, DIFFER, LIVE
from comparisons.agreement.verdict import judge
from pyimpl.stats.imputation.draws import DRAWS
from pyimpl.stats.imputation.strategies import JUMP, STRATEGIES
from pyimpl.stats.mmrm.structures import STRUCTURES
from tests.imputation.cases import ANTIDEPRESSANT, ANTIDEPRESSANT_PLAN, THREE_ARMS, output
from tests.models.trials import simulate
from tests.support import OUTPUT

TRIAL = simulate(32, subjects=75, visits=3, arms=3, dropout=0.2, gaps=0.15)
SUBJECTS = TRIAL.drop_duplicates("USUBJID")[["USUBJID", "ARM", "BASE", "SITE"]]
PAIRS = list(itertools.product(STRATEGIES, [draws for draws in DRAWS if draws != "bayes"]))
# A jackknife costs rbmi a fit for every subject, so the short run has one, on few subjects.
CASES = [(*pair, "small") for pair in PAIRS if pair[1] != "jackknife" or pair[0] == JUMP] + [
    pytest.param(*pair, "full", marks=pytest.mark.parity) for pair in PAIRS
]


@pytest.mark.parametrize("strategy, draws, size", CASES)
def test_antidepressant_data(parity, r_data, strategy, draws, size):
    trial = r_data("antidepressant_data", "rbmi")
    if (size, draws) == ("small", "jackknife"):
        trial = trial[trial["PATIENT"].isin(sorted(set(trial["PATIENT"]))[::6])]
    count = {"small": 3, "full": 25}[size]
    options = output(**ANTIDEPRESSANT, strategy=strategy, draws=draws, imputations=count)
    result = parity(options, trial, **ANTIDEPRESSANT_PLAN)
    assert result.value("n_imputed") == 4 * trial["PATIENT"].nunique() - len(trial) > 0
    # The control is the plan's, though DRUG is the first level.
    drug, placebo = (result.value("estimate", visit="7", arm=arm) for arm in ("DRUG", "PLACEBO"))
    difference = result.value("estimate", visit="7", contrast="DRUG - PLACEBO")
    assert difference == pytest.approx(drug - placebo)


@pytest.mark.parametrize("strategy, draws, size", CASES)
def test_three_arms(parity, strategy, draws, size):
    options = output(strategy=strategy, draws=draws, contrasts="all")
    if size == "full":
        options.update(imputations=15, covariance_by_arm=True)
    trial = THREE_ARMS if (size, draws) == ("small", "jackknife") else TRIAL
    result = parity(options, trial)
    assert result.value("se", visit="Week 10", contrast="C - B") > 0


@pytest.mark.stan
@pytest.mark.parametrize("strategy, by_arm", [("mar", False), (JUMP, True)])
def test_bayesian_draws_agree_within_monte_carlo_error(parity, strategy, by_arm):
    options = output(strategy=strategy, draws="bayes", imputations=50, covariance_by_arm=by_arm)
    result = parity(options, TRIAL)
    assert result.value("mc_error", visit="Week 10", contrast="B - A") > 0


def test_another_seed_on_one_side_differs_unless_the_plan_asks_for_monte_carlo_error(
    python_engine, r_engine
):
    def side(engine, seed):
        return engine.output(output(seed=seed, imputations=20), TRIAL).side

    def outcome(python, compare):
        plan, _ = python_engine.plan(output(imputations=20, compare=compare), TRIAL)
        return judge(plan, plan.outputs[OUTPUT], LIVE, python, theirs)

    theirs, same, other = side(r_engine, 7), side(python_engine, 7), side(python_engine, 8)
    assert outcome(same, "exact").verdict == AGREE
    exact, by_chance = outcome(other, "exact"), outcome(other, "monte-carlo")
    assert exact.verdict == DIFFER and "compare: monte-carlo" in " ".join(exact.notes)
    assert by_chance.verdict == AGREE and "Monte Carlo error" in " ".join(by_chance.notes)


@pytest.mark.parametrize(
    "name",
    [*STRUCTURES[:3], *(pytest.param(name, marks=pytest.mark.parity) for name in STRUCTURES[3:-1])],
)
def test_every_structure_per_arm(parity, name):
    strategy = STRATEGIES[1 + STRUCTURES.index(name) % 4]
    options = output(covariance=name, covariance_by_arm=True, strategy=strategy, imputations=2)
    assert parity(options, TRIAL).value("failures") == 0


@pytest.mark.parametrize("draws", ["approximate-bayes", "bootstrap"])
def test_strata_bounds_delta_and_tipping_point(parity, draws):
    options = output(
        draws=draws,
        analysis="CHG ~ ARM + BASE + SITE",
        weights="observed-margins",
        estimation="ml",
        strata=["SITE"],
        bounds={"lower": "0 - BASE / 5", "upper": "2"},
        delta={"B": 1.5},
        tipping_point={"C": [0, 2.5], "A": [-1, 0]},
        bootstrap_limits="percentile",
        confidence=0.5,
        imputations=8,
    )
    result = parity(options, TRIAL)
    untipped = result.value("estimate", delta="C: 0, A: 0", contrast="C - A")
    assert untipped == pytest.approx(result.value("estimate", visit="Week 10", contrast="C - A"))


def test_events_with_their_own_strategies_and_values_after_them(parity):
    events = SUBJECTS.iloc[:40][["USUBJID"]].assign(
        FROM=["Week 6", "Week 10", "Week 6", "Week 10"] * 10, HOW=[*STRATEGIES] * 8
    )
    events = pd.concat(
        [events, SUBJECTS.iloc[40:46][["USUBJID"]].assign(FROM="Week 2", HOW="copy-increments")]
    )
    options = output(events={"dataset": "ice", "visit": "FROM", "strategy": "HOW"}, delta={"C": 2})
    assert parity(options, TRIAL, datasets={"ice": events}).value("subjects_used") == 75


def test_the_grid_has_the_whole_population_and_subjects_who_missed_the_first_visit(parity):
    rows = TRIAL[~TRIAL["USUBJID"].isin(["S001", "S002"]) & (TRIAL.index != 0)]
    plan = {"datasets": {"adsl": SUBJECTS}, "populations": {"all": {"dataset": "adsl"}}}
    result = parity(output(population="all", strategy="jump-to-reference"), rows, **plan)
    assert result.value("n_imputed") == 3 * 75 - len(rows)


def test_without_a_population_only_selected_subjects_are_imputed(parity):
    options = output(model="CHG ~ ARM * AVISIT", analysis="CHG ~ ARM", where='SITE != "east"')
    assert parity(options, TRIAL).value("subjects_used") == 50


@pytest.mark.parametrize("names", [lambda n: "aB_é"[n % 4] + str(n), float])
def test_subjects_are_in_the_same_order_whatever_their_names(parity, names):
    trial = TRIAL.assign(USUBJID=[names(int(name[1:])) for name in TRIAL["USUBJID"]])
    assert parity(output(), trial).value("subjects_used") == 75


def test_failed_resamples_leave_the_streams_in_step(parity):
    rare = TRIAL.assign(SITE=TRIAL["SITE"].mask(TRIAL["USUBJID"] == "S000", "alone"))
    options = output(model="CHG ~ ARM * AVISIT + SITE", imputations=8, max_failures=1)
    assert parity(options, rare).value("failures") > 0


def test_the_treatment_is_always_in_both_models(parity):
    result = parity(output(model="CHG ~ BASE", analysis="CHG ~ BASE", imputations=2), TRIAL)
    assert result.value("se", visit="Week 10", contrast="B - A") > 0
