"""`sap-parity explain` and `sap-parity trace`. pandas is imported only once a command runs."""

from __future__ import annotations

import argparse
from pathlib import Path

from comparisons.studies import STUDIES, plan_path


def _add_plan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", type=Path, metavar="PLAN", help="a file, or a bundled study's name")


def plan_file(given: Path) -> Path:
    """The file that PLAN names. A file wins over a bundled study of the same name."""
    return plan_path(str(given)) if str(given) in STUDIES and not given.is_file() else given


def add_explain_arguments(parser: argparse.ArgumentParser) -> None:
    _add_plan(parser)
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="GLOB",
        help="only the outputs whose id matches; may be repeated",
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="also write DIR/review.html")


def add_trace_arguments(parser: argparse.ArgumentParser) -> None:
    _add_plan(parser)
    parser.add_argument("output", metavar="OUTPUT", help="the output's id")
    parser.add_argument(
        "keys",
        nargs="*",
        metavar="KEY=VALUE",
        help="the cell's keys, such as arm=Placebo; add USUBJID=... to follow one subject",
    )
    parser.add_argument("--out", type=Path, metavar="CSV", help="write every record to this file")


def explain(args: argparse.Namespace) -> int:
    from comparisons.review.explain import run_explain

    return run_explain(plan_file(args.plan), tuple(args.only), args.out)


def trace(args: argparse.Namespace) -> int:
    from comparisons.review.trace import run_trace

    return run_trace(plan_file(args.plan), args.output, args.keys, args.out)
