"""Multiple imputation against rbmi on antidepressant_data, from a data frame to pooled results.

    python -m benchmarks.imputation

Jump to reference from dropout, one unstructured matrix, an ANCOVA at each of the four visits.
"""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path
from typing import Callable

import pandas as pd

from benchmarks.beside_r import (
    compared,
    print_table,
    r_dataset,
    r_version,
    time_python,
    time_r,
    use_one_thread,
)
from comparisons.plan.loader import load_plan
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from pyimpl import multiple_imputation

SEED, IMPUTATIONS, TARGET = 500036, 100, 80
R_METHODS = {
    "jackknife": 'method_condmean(type = "jackknife")',
    "approximate-bayes": f"method_approxbayes(n_samples = {IMPUTATIONS})",
}
PLAN = """
format: 1
subject: PATIENT
datasets: {{rows: data.csv}}
treatment: {{variable: THERAPY, levels: [PLACEBO, DRUG]}}
outputs:
  - {{id: mi, method: multiple_imputation, dataset: rows, visit: {{variable: VISIT}},
     model: CHANGE ~ THERAPY * VISIT + BASVAL * VISIT, analysis: CHANGE ~ THERAPY + BASVAL,
     strategy: jump-to-reference, draws: {draws}, {random}}}
"""
# Building the grid and the events is left out of R's time, though it is part of Python's.
R_SETUP = """
library(rbmi)
rows <- antidepressant_data
rows$THERAPY <- relevel(rows$THERAPY, "PLACEBO")
grid <- expand_locf(rows, PATIENT = levels(rows$PATIENT), VISIT = levels(rows$VISIT),
                    vars = c("BASVAL", "THERAPY"), group = "PATIENT", order = c("PATIENT", "VISIT"))
last <- tapply(as.integer(rows$VISIT), rows$PATIENT, max)
last <- last[last < nlevels(rows$VISIT)]
events <- data.frame(PATIENT = names(last), VISIT = levels(rows$VISIT)[last + 1], strategy = "JR")
variables <- function(covariates) {
  set_vars("PATIENT", "VISIT", "CHANGE", "THERAPY", covariates = covariates)
}
pooled <- function(method, seed) {
  set.seed(seed)
  drawn <- draws(grid, events, variables(c("THERAPY*VISIT", "BASVAL*VISIT")), method, quiet = TRUE)
  imputed <- impute(drawn, references = c(DRUG = "PLACEBO", PLACEBO = "PLACEBO"))
  pool(analyse(imputed, vars = variables("BASVAL")))$pars$trt_7$est
}
pooled(method_approxbayes(n_samples = 2), 1)
"""


def pooled(data: pd.DataFrame, draws: str) -> float:
    result = multiple_imputation(
        "CHANGE ~ THERAPY * VISIT + BASVAL * VISIT",
        data,
        analysis="CHANGE ~ THERAPY + BASVAL",
        subject="PATIENT",
        visit="VISIT",
        treatment="THERAPY",
        control="PLACEBO",
        strategy="jump-to-reference",
        draws=draws,
        imputations=IMPUTATIONS,
        seed=SEED,
    )
    result.lsmeans()
    return float(result.contrast()["estimate"].iloc[-1])


def plan_side(data: pd.DataFrame, draws: str, folder: Path) -> Callable[[], float]:
    """The same job as a plan's output, from the data as read to the result rows."""
    data.to_csv(folder / "data.csv", index=False)
    random = "" if draws == "jackknife" else f"imputations: {IMPUTATIONS}, seed: {SEED}"
    (folder / "plan.yaml").write_text(PLAN.format(draws=draws, random=random), encoding="utf-8")
    plan = load_plan(folder / "plan.yaml")
    side = PythonSide(Job(plan, {}))

    def estimate() -> float:
        # Given as a definition, since the session would remember an output.
        tables = side.compute("mi", plan.outputs["mi"].definition).tables
        (differences,) = [table for table in tables if table.name == "differences"]
        return float(differences.statistics["estimate"][-1] or 0)

    return estimate


def main() -> None:
    data = r_dataset("rbmi", "antidepressant_data")
    rows = []
    for draws, method in R_METHODS.items():
        library = time_python(partial(pooled, data, draws))
        with tempfile.TemporaryDirectory() as folder:
            planned = time_python(plan_side(data, draws, Path(folder)))
        theirs = time_r(R_SETUP, f"pooled({method}, {SEED})", repeats=1)
        count = "" if draws == "jackknife" else f", {IMPUTATIONS} imputations"
        rows.append(compared(f"{draws}{count}, library", library, theirs, TARGET))
        rows.append(compared(f"{draws}{count}, plan", planned, theirs, TARGET))
    print_table(f"CPU time on one thread, beside {r_version('rbmi')}:", rows)


if __name__ == "__main__":
    use_one_thread()
    main()
