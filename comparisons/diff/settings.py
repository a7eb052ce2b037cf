"""What the command line asks `sap-parity diff` to compare, and how."""

from __future__ import annotations

import argparse
from dataclasses import dataclass
from pathlib import Path

from comparisons.common.errors import InputError, suggestion

DEFAULT_FILE, DEFAULT_FOLDER = "sap-parity-diff.csv", "parity-diff"
# What `--compare` takes, and its name in a sentence.
ASPECTS = {
    "labels": "column labels",
    "lengths": "lengths",
    "formats": "formats",
    "dataset-label": "dataset labels",
    "column-order": "column order",
    "row-order": "row order",
    "special-missing": "special missing values",
    "leading-blanks": "leading blanks",
}
EVERY_DATASET = ""


@dataclass(frozen=True)
class Settings:
    keys: dict[str, list[str]]  # Under a dataset's name in upper case, or EVERY_DATASET.
    define: Path | None
    by_position: bool
    match_duplicates: bool
    absolute: float
    relative: float
    seconds: float
    compare: list[str]
    ignore_labels: bool
    ignore_columns: list[str]
    read: list[str]

    @classmethod
    def of(cls, args: argparse.Namespace) -> Settings:
        named = [given.rpartition("=") for given in args.keys]
        keys = {name.strip().upper(): _listed([columns]) for name, _, columns in named}
        if not all(keys.values()):
            raise InputError("--keys needs the columns that identify a row, such as USUBJID,AESEQ.")
        if keys and args.by_position:
            raise InputError("Give either --keys or --by-position.")
        aspects = _listed(args.compare)
        for name in [name for name in aspects if name not in (*ASPECTS, "all")]:
            raise InputError(f"--compare does not know `{name}`. {suggestion(name, ASPECTS)}")
        return cls(
            keys,
            args.define,
            args.by_position,
            args.match_duplicates,
            args.absolute,
            args.relative,
            args.absolute if args.seconds is None else args.seconds,
            [name for name in ASPECTS if name in aspects or "all" in aspects],
            args.ignore_labels,
            _listed(args.ignore_columns),
            args.read,
        )

    @property
    def tolerances(self) -> str:
        if not (self.absolute or self.relative or self.seconds):
            return "none"
        return f"absolute {self.absolute:g}, relative {self.relative:g}, times {self.seconds:g} s"


def _listed(arguments: list[str]) -> list[str]:
    return [item.strip() for given in arguments for item in given.split(",") if item.strip()]
