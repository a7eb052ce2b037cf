"""The Cox model against survival::coxph on 10,000 simulated subjects.

    python -m benchmarks.cox

Two arms, four covariates, six strata, and times in whole days, so that there are many ties.
"""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.beside_r import (
    compared,
    print_table,
    r_version,
    time_python,
    time_r,
    use_one_thread,
)
from pyimpl.stats.cox import fit_cox

SUBJECTS = 10_000
TERMS = ["ARM", "AGE", "SEX", "SCORE", "WEIGHT"]


def simulate() -> pd.DataFrame:
    random = np.random.RandomState(1)
    trial = pd.DataFrame(random.randn(SUBJECTS, len(TERMS)), columns=TERMS)
    trial = trial.assign(ARM=1 * (trial["ARM"] > 0), SEX=1 * (trial["SEX"] > 0))
    event = random.exponential(900 / np.exp(trial.to_numpy() @ [-0.3, 0.4, 0.2, 0.1, 0]))
    end = random.uniform(300, 1500, SUBJECTS)
    days, site = np.ceil(np.minimum(event, end)), random.randint(6, size=SUBJECTS)
    return trial.assign(DAYS=days, EVENT=1 * (event < end), SITE=site)


def log_hazard_ratio(trial: pd.DataFrame, ties: str) -> float:
    fit = fit_cox(trial[TERMS], trial["DAYS"], trial["EVENT"], strata=trial["SITE"], ties=ties)
    return float(fit.coefficients["ARM"])


def main() -> None:
    trial, rows = simulate(), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trial.csv")
        trial.to_csv(path, index=False)
        for ties in ("breslow", "efron"):
            model = f"Surv(DAYS, EVENT) ~ {' + '.join(TERMS)} + strata(SITE)"
            job = f'coef(coxph({model}, trial, ties = "{ties}"))[["ARM"]]'
            theirs = time_r(f'library(survival); trial <- read.csv("{path}"); {job}', job, 15)
            ours = time_python(partial(log_hazard_ratio, trial, ties))
            ratio = {"ratio": f"{theirs.seconds / ours.seconds:.1f}", "target": "0.5"}
            rows.append(compared(f"{SUBJECTS:,} subjects, {ties}", ours, theirs, 1) | ratio)
    print_table(f"CPU time on one thread, beside {r_version('survival')}:", rows)


if __name__ == "__main__":
    use_one_thread()
    main()
