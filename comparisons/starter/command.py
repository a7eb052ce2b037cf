"""`sap-parity init`. pandas is imported only once the command runs."""

from __future__ import annotations

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder of the datasets")


def run(args: argparse.Namespace) -> int:
    from comparisons.starter.writing import write_starter

    path = write_starter(args.folder)
    print(f"Wrote {path}. Read it, then compare with:\n    sap-parity run {path}")
    return 0
