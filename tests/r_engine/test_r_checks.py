"""Runs checks/ and ../r_models/checks/, which reach parts of the R engine that no plan shows."""

import os
import subprocess
from pathlib import Path

import pytest

from r_reference.library import libraries_folder

pytestmark = pytest.mark.needs_r

HERE = Path(__file__).parent
ENGINE = HERE.parents[1] / "r_reference" / "R"
CHECKS = {f"{p.parents[1].name}-{p.stem}": p for p in sorted(HERE.parent.glob("r_*/checks/*.R"))}


def run_checks(name, **environment):
    command = ["Rscript", "--vanilla", HERE / "run.R", ENGINE, libraries_folder(), CHECKS[name]]
    done = subprocess.run(
        command,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        errors="replace",
        timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "passed: " in done.stdout


@pytest.mark.parametrize("name", CHECKS)
def test_checks_pass(name):
    run_checks(name)


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_text_does_not_depend_on_the_locale(locale):
    run_checks("r_engine-text", LC_ALL=locale)
