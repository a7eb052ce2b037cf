"""`sap-parity init`. pandas is imported only once the command runs."""

from __future__ import annotations

import argparse
import shlex
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder of the datasets and any define.xml")
    add(
        "--tables",
        type=Path,
        action="append",
        default=[],
        metavar="PATH",
        help="draft outputs from the titles and labels of these delivered tables",
    )
    add(
        "--ars",
        type=Path,
        metavar="FILE",
        help="draft outputs from a JSON file in CDISC's Analysis Results Standard",
    )
    add(
        "--read",
        action="append",
        default=[],
        metavar="OPTION=VALUE",
        help="a reading option for all datasets, such as date_order=dmy or missing=NA",
    )


def run(args: argparse.Namespace) -> int:
    from comparisons.diff.files import reading_options
    from comparisons.report.terminal import say, show_progress
    from comparisons.starter.writing import PLAN, start_plan

    reading = reading_options(args.read, "")
    draft = start_plan(args.folder, args.tables, args.ars, reading, show_progress)
    path = args.folder / PLAN
    for item in draft.todo:
        say(item)
    say(f"Wrote {path}. Outputs: {len(draft.live)}. To-do items at its top: {len(draft.todo)}.")
    if guesses := sum(len(output.keys["guessed"]) for output in draft.live):
        say(f"Guesses: {guesses}. Check each line under `guessed`, and then delete it.")
    say(f"Read the plan, then compare with:\n    sap-parity run {shlex.quote(str(path))}")
    return 0
