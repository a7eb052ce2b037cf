"""`sap-parity diff` from its two paths to its exit status."""

from __future__ import annotations

import contextlib
import csv
import itertools
import time
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator, Sequence

from tabulate import tabulate

from comparisons.common.errors import InputError, suggestion
from comparisons.common.files import replacing
from comparisons.common.text import inert
from comparisons.data.define_xml import DatasetDefinition, find_define, read_define
from comparisons.diff import evidence, summary
from comparisons.diff.datasets import AGREE, DIFFER, ERROR, Result, compare_files, given_keys
from comparisons.diff.files import reading_options
from comparisons.diff.frames import check_tolerances
from comparisons.diff.pairing import FilePair, dataset_name, pair_folders
from comparisons.diff.settings import DEFAULT_FILE, DEFAULT_FOLDER, EVERY_DATASET, Settings

WriteRows = Callable[[Iterable[Sequence[str]]], None]


def run_diff(left: Path, right: Path, out: Path | None, settings: Settings) -> int:
    check_tolerances(settings.absolute, settings.relative, settings.seconds)
    reading_options(settings.read, "left")
    folders = _are_folders(left, right)
    out = out or Path(DEFAULT_FOLDER if folders else DEFAULT_FILE)
    folder = out if out.is_dir() or not out.suffix else None
    listing = out / DEFAULT_FILE if folder else out
    if {left.resolve(), right.resolve()} & {out.resolve(), listing.resolve()}:
        kind = "folders" if folders else "datasets"
        raise InputError(f"{out} is one of the two {kind}. Give --out another name.")
    run = _Run(left, right, settings, folders)
    pairs = run.pairs(out)
    if folder and not evidence.clear(folder):
        print(f"{folder} holds other results, so only the list of differences is written there.")
        folder = None
    with _listing(listing, ["dataset"] * folders + summary.HEADER) as write_rows:
        run.report.results += [run.compare(pair, write_rows) for pair in pairs]
    if folders:
        print(_overview(run.report))
    if folder:
        evidence.write(run.report, folder)
        print(f"Report: {folder / 'report.html'}")
    if any(result.verdict == DIFFER for result in run.report.results):
        print(f"Every difference is in {listing}.")
    return run.report.exit_status


def _are_folders(left: Path, right: Path) -> bool:
    if left.is_dir() != right.is_dir():
        folder, other = (left, right) if left.is_dir() else (right, left)
        raise InputError(
            f"{folder} is a folder, but {other} is not. Give two folders or two files."
        )
    return left.is_dir()


class _Run:
    def __init__(self, left: Path, right: Path, settings: Settings, folders: bool) -> None:
        self.settings, self.folders = settings, folders
        self.report = evidence.Report(left, right, settings)
        self.defines: dict[Path, dict[str, DatasetDefinition]] = {}

    def pairs(self, out: Path) -> list[FilePair]:
        left, right = self.report.left, self.report.right
        pairs = [FilePair(dataset_name(left), left, right)]
        if self.folders:
            pairs, self.report.other_files = pair_folders(left, right, out)
        names = {name for pair in pairs for name in (pair.name, *map(dataset_name, pair.paths))}
        for name in sorted(set(self.settings.keys) - names - {EVERY_DATASET}):
            raise InputError(f"--keys names no dataset `{name}`. {suggestion(name, sorted(names))}")
        if self.settings.define:
            self.defines[self.settings.define] = read_define(self.settings.define)
        return pairs

    def definition(self, pair: FilePair) -> tuple[Path, DatasetDefinition] | None:
        if given_keys(pair, self.settings) or self.settings.by_position:
            return None
        beside = [find_define([path.parent]) for path in pair.paths]
        for path in [self.settings.define] if self.settings.define else filter(None, beside):
            if path not in self.defines:
                self.defines[path] = self.read_found_define(path)
            for name in filter(self.defines[path].get, map(dataset_name, pair.paths)):
                self.report.add_file("define", path)
                return path, self.defines[path][name]
        return None

    def read_found_define(self, path: Path) -> dict[str, DatasetDefinition]:
        try:
            return read_define(path)
        except InputError as error:
            self.report.notes.append(f"No keys were taken from {error}")
            print(self.report.notes[-1])
            return {}

    def compare(self, pair: FilePair, write_rows: WriteRows) -> Result:
        start, name = time.perf_counter(), [pair.name] * self.folders
        for side, path in zip(summary.SIDES, (pair.left, pair.right)):
            self.report.add_file(side, path)
        if len(pair.paths) == 1:
            side = "left" if pair.left else "right"
            write_rows([[*name, f"dataset only {side}", "", "", "", "", ""]])
            return Result.of(pair, DIFFER, [f"It is only on the {side}: {pair.paths[0]}"])
        try:
            result, found = compare_files(pair, self.settings, self.definition(pair))
        except InputError as error:
            if not self.folders:
                raise
            return Result.of(pair, ERROR, error.faults)
        write_rows([*name, *row] for row in summary.every_difference(found))
        result.seconds = round(time.perf_counter() - start, 3)
        if not self.folders:
            print(*_sides(result), result.matching, summary.summarise(found), sep="\n")
            print(evidence.not_compared([result]))
        return result


def _sides(result: Result) -> list[str]:
    sides = zip(("left: ", "right:"), result.files, result.rows, result.columns)
    lines = [f"{side} {file}, {rows:,} rows, {count} columns" for side, file, rows, count in sides]
    return lines + [f"Note: {note}" for note in result.notes]


def _overview(report: evidence.Report) -> str:
    headers = ["dataset", "verdict", "rows", "cells that differ", "keys"]
    table = [
        [
            result.id,
            result.verdict,
            " and ".join(f"{rows:,}" for rows in dict.fromkeys(result.rows)),
            f"{result.differing_cells:,}" if result.rows else "",
            result.matching.removeprefix("Keys: ").split(". ")[0].rstrip("."),
        ]
        for result in report.results
    ]
    blocks = [tabulate(table, headers, disable_numparse=True)]
    for result in [result for result in report.results if result.verdict != AGREE or result.notes]:
        blocks.append("\n  ".join([f"{result.id}: {result.verdict}", *evidence.lines_of(result)]))
    return "\n\n".join([*blocks, f"{report.verdict}: {report.headline}\n{report.not_compared}"])


@contextlib.contextmanager
def _listing(path: Path, header: list[str]) -> Iterator[WriteRows]:
    """The CSV of every difference. If there is none, it is written only to replace an old one."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with contextlib.ExitStack() as held:
            writers: list[Any] = []

            def write_rows(rows: Iterable[Sequence[str]]) -> None:
                remaining = iter(rows)
                first = list(itertools.islice(remaining, 1))
                if not writers and (first or path.exists()):
                    partial = held.enter_context(replacing(path))
                    file = held.enter_context(partial.open("w", encoding="utf-8", newline=""))
                    writers.append(csv.writer(file))
                    writers[0].writerow(header)
                for writer in writers:
                    writer.writerows(map(inert, row) for row in itertools.chain(first, remaining))

            write_rows([])
            yield write_rows
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}. Change --out.") from None
