"""`sap-parity diff`. pandas is imported only once the command runs."""

from __future__ import annotations

import argparse
from pathlib import Path

from comparisons.diff.settings import ASPECTS, DEFAULT_FILE, DEFAULT_FOLDER, Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("left", type=Path, metavar="A", help="a dataset in any readable format, or a folder")
    add("right", type=Path, metavar="B", help="the dataset or folder to compare it with")
    add(
        "--keys",
        action="append",
        default=[],
        metavar="K1,K2",
        help="the columns that identify a row; ADAE=K1,K2 is for one dataset, and may be repeated "
        "(default: those in define.xml, else the usual ADaM and SDTM keys)",
    )
    add("--define", type=Path, metavar="FILE", help="default: define.xml beside the datasets")
    add("--by-position", action="store_true", help="match rows by their position, not by keys")
    add("--match-duplicates", action="store_true", help="also compare rows whose --keys repeat")
    add("--absolute", type=float, default=0.0, metavar="X", help="tolerance (default: exact)")
    add("--relative", type=float, default=0.0, metavar="X", help="tolerance (default: exact)")
    add("--seconds", type=float, metavar="X", help="tolerance for times (default: --absolute)")
    add(
        "--compare",
        action="append",
        default=[],
        metavar="WHAT",
        help=f"also compare any of {', '.join(ASPECTS)}, or all",
    )
    add("--ignore-labels", action="store_true", help="do not compare column labels")
    add(
        "--ignore-columns",
        action="append",
        default=[],
        metavar="C1,C2",
        help="leave out these columns; * stands for any letters",
    )
    add(
        "--out",
        type=Path,
        metavar="PATH",
        help="a folder for report.html, results.json, junit.xml and the list of differences, or a "
        f"CSV file for the list alone (default: {DEFAULT_FOLDER}, or {DEFAULT_FILE} for two files)",
    )
    add(
        "--read",
        action="append",
        default=[],
        metavar="OPTION=VALUE",
        help="a reading option, such as date_order=dmy or types.SITEID=text; "
        "left.sheet=ADSL applies to one side",
    )


def run(args: argparse.Namespace) -> int:
    from comparisons.diff.running import run_diff

    return run_diff(args.left, args.right, args.out, Settings.of(args))
