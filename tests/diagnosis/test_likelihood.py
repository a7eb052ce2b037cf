"""Whose optimizer stopped early, and when that cannot be said."""

import pandas as pd
import pytest

from tests.diagnosis.stand_ins import InProcess, causes, diagnosed, with_values
from tests.models.trials import mmrm_output
from tests.support import OUTPUT

LOGISTIC = {"method": "logistic", "model": "RESP ~ ARM + BASE"}
MMRM = mmrm_output(covariance="cs", df="satterthwaite", tests=False)
AT_THE_MODEL = "Python and R first differ in the fitted model"


def before_the_maximum(result):
    if result.table("covariance"):
        return with_values(result, "covariance", "covariance", lambda v: [x * 1.0002 for x in v])
    return with_values(result, "coefficients", "estimate", lambda v: [x + 1e-5 for x in v])


@pytest.mark.parametrize("output, data", [(MMRM, "visits"), (LOGISTIC, "subjects")])
def test_r_stopped_early(against_r, request, output, data):
    outcome = against_r(output, request.getfixturevalue(data), edit=before_the_maximum)
    assert causes(outcome) == [AT_THE_MODEL, "R's optimizer stopped before the maximum likelihood"]


def test_python_stopped_early_in_one_group(worker, subjects):
    frame = pd.concat([subjects.assign(WEEK=2.0), subjects.assign(WEEK=4.0, BASE=subjects["TIME"])])
    python, r = (worker({**LOGISTIC, "by": ["WEEK"]}, frame) for _ in range(2))
    result = with_values(
        python.side.compute(OUTPUT), "coefficients", "estimate", lambda v: [*v[:-1], v[-1] + 1e-5]
    )
    python.side.compute = lambda *_: result
    finding = diagnosed(python, r)[OUTPUT].findings[-1]
    assert finding.cause == "Python's optimizer stopped before the maximum likelihood"
    assert finding.detail.startswith("For WEEK=4: ")


def test_another_model_is_not_stopping_early(against_r, subjects, visits):
    outcome = against_r(MMRM, visits, {"model": "CHG ~ ARM * AVISIT + SITE * BASE"})
    assert causes(outcome) == [AT_THE_MODEL, "Python and R do not maximise the same likelihood"]
    outcome = against_r(LOGISTIC, subjects, {"model": "RESP ~ ARM + BASE + SITE"})
    assert causes(outcome) == [AT_THE_MODEL, "found nothing that explains the difference from R"]


def test_estimates_without_their_likelihood_leave_it_open(against_production, subjects):
    outcome = against_production(
        LOGISTIC, subjects, edit=before_the_maximum, decimals=7, tables=["coefficients"]
    )
    _, finding, allowance = outcome.findings
    assert finding.cause.startswith(
        "either production's optimizer stopped before the maximum likelihood, or"
    )
    assert finding.detail.endswith("`neg2_log_likelihood` would tell which.")
    assert (
        "`accept: [{statistics: [estimate], within: 2.0e-05, side: production," in allowance.detail
    )


def test_glm_with_a_loose_criterion(python_engine, r_engine, subjects, tmp_path):
    (tmp_path / "fit.R").write_text(
        """table <- function(rows) {
          fit <- glm(RESP == "Y" ~ ARM + BASE, binomial, rows, control = list(epsilon = 0.1))
          data.frame(term = c("Intercept", "ARM=B", "ARM=C", "BASE"), estimate = coef(fit))
        }"""
    )
    program = {"file": str(tmp_path / "fit.R"), "function": "table", "keys": ["term"]}
    plan, frames = python_engine.plan({**LOGISTIC, "r": program}, subjects)
    sides = (InProcess(engine.side(plan, frames)) for engine in (python_engine, r_engine))
    assert causes(diagnosed(*sides)[OUTPUT])[1].startswith("either R's optimizer stopped")
