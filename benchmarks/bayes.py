"""`draws: bayes` against rbmi's method_bayes, which needs rstan, on antidepressant_data.

    python -m benchmarks.bayes

The job is that of benchmarks.imputation. Compiling R's Stan model is not timed.
"""

from __future__ import annotations

from functools import partial

from benchmarks.beside_r import (
    print_table,
    r_dataset,
    r_version,
    time_python,
    time_r,
    use_one_thread,
)
from benchmarks.imputation import IMPUTATIONS, R_SETUP, SEED, pooled

TARGET = 10
# Four Monte Carlo errors of the difference between two runs of 100 imputations.
APART = 0.25


def main() -> None:
    ours = time_python(partial(pooled, r_dataset("rbmi", "antidepressant_data"), "bayes"), 5)
    setup = f"{R_SETUP}\npooled(method_bayes(n_samples = 2), 1)"
    theirs = time_r(setup, f"pooled(method_bayes(n_samples = {IMPUTATIONS}), {SEED})", repeats=1)
    if abs(ours.estimate - theirs.estimate) > APART:
        raise SystemExit(f"Python estimates {ours.estimate} and R {theirs.estimate}.")
    row = {
        "case": f"bayes, {IMPUTATIONS} imputations",
        "Python, s": f"{ours.seconds:.2f}",
        "R, s": f"{theirs.seconds:.1f}",
        "ratio": f"{theirs.seconds / ours.seconds:.0f}",
        "target": TARGET,
        "Python's estimate": f"{ours.estimate:.3f}",
        "R's estimate": f"{theirs.estimate:.3f}",
    }
    print_table(f"CPU time on one thread, beside {r_version('rbmi')}:", [row])


if __name__ == "__main__":
    use_one_thread()
    main()
