"""Installs whatever is missing, and says what. Standard library only: it runs before all else.

    python3 -m scripts.set_up [--tests] [--lint] [--conda DIR]

Where R or CRAN cannot be had it says so and goes on, unless CI=true.
"""

from __future__ import annotations

import argparse
import os
import shutil
import sys
from pathlib import Path
from typing import Callable

from r_reference.installing import r_version
from scripts import set_up_conda, set_up_python, set_up_r
from scripts.system import SetUpError, apt_install, can_use_apt, say

BROWSER = {"chromium": "chromium", "chromedriver": "chromium-driver"}


def main() -> int:
    parser = argparse.ArgumentParser(description="Install whatever sap-parity is missing.")
    parser.add_argument("--tests", action="store_true", help="also the tests' browser and data")
    parser.add_argument("--lint", action="store_true", help="also the linters")
    parser.add_argument("--conda", type=Path, metavar="DIR", help="make a conda environment there")
    args = parser.parse_args()
    try:
        if conda := args.conda or (set_up_python.VENV if _takes_conda() else None):
            set_up_conda.ensure_environment(conda.resolve(), args.tests, args.lint)
            r_trouble = None
        else:
            r_trouble = _trouble_in(set_up_r.ensure_r)
            set_up_python.ensure_environment(r_version(), args.lint)
            r_trouble = r_trouble or _trouble_in(set_up_python.ensure_bridge)
        r_trouble = r_trouble or _trouble_in(
            lambda: set_up_r.ensure_packages(args.tests, args.lint)
        )
        if args.tests:
            _ensure_browser()
    except SetUpError as error:
        say(f"failed: {error}")
        return 1
    if r_trouble:
        say(f"live R is not complete: {r_trouble}")
        if os.environ.get("CI") == "true":
            return 1
        say("going on without it. The demo will use R's RECORDED results where it must.")
    return 0


def _takes_conda() -> bool:
    """An environment that set-up has made stays of its kind."""
    if set_up_python.STAMP.exists():
        return set_up_conda.is_environment(set_up_python.VENV)
    return set_up_conda.tool() is not None and not can_use_apt()


def _trouble_in(step: Callable[[], None]) -> str | None:
    try:
        step()
    except SetUpError as error:
        return str(error)
    return None


def _ensure_browser() -> None:
    missing = [package for program, package in BROWSER.items() if not shutil.which(program)]
    if trouble := _trouble_in(lambda: apt_install(missing)):
        say(f"the report's tests need Chromium and its driver: {trouble}")


if __name__ == "__main__":
    sys.exit(main())
