"""`sap-parity read`. The readers are imported only once the command runs."""

from __future__ import annotations

import argparse
import csv
import sys
from pathlib import Path
from typing import Iterator, TextIO

from comparisons.common.errors import InputError
from comparisons.common.files import replacing
from comparisons.common.text import inert
from comparisons.delivered import read_tables
from comparisons.delivered.model import Delivery

HEADER = ("table", "page", "row", "column", "text")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="RTF, Word, PDF, text, HTML or Excel; or a folder")
    add("--out", type=Path, metavar="CSV", help="write the cells here (default: print them)")


def run(args: argparse.Namespace) -> int:
    if args.out and args.out.resolve() == args.file.resolve():
        raise InputError(f"{args.out} is the file to be read. Give --out another name.")
    delivery = read_tables(args.file)
    if args.out:
        _save(delivery, args.out)
    else:
        _write(delivery, sys.stdout)
    report = sys.stdout if args.out else sys.stderr
    for omission in delivery.omissions:
        print(f"Not read: {omission}", file=report)
    tables, cells = len(delivery.tables), sum(1 for _ in _records(delivery))
    counts = f"{cells:,} cell{'s' * (cells != 1)} in {tables:,} table{'s' * (tables != 1)}"
    print(f"Read {counts}{f', and wrote them to {args.out}' if args.out else ''}.", file=report)
    return 0


def _records(delivery: Delivery) -> Iterator[tuple[str, ...]]:
    """One record for each value. Labels and headings are in the paths of their values."""
    for table in delivery.tables:
        for cell in table.cells("value"):
            paths = " | ".join(cell.row_path), " | ".join(cell.column_path)
            yield table.number, str(cell.page), *paths, cell.text


def _write(delivery: Delivery, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(HEADER)
    writer.writerows(map(inert, record) for record in _records(delivery))


def _save(delivery: Delivery, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
            _write(delivery, file)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}. Change --out.") from None
