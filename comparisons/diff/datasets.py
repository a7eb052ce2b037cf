"""Compare one pair of files, and keep what the reports say of it."""

from __future__ import annotations

import fnmatch
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Sequence

from comparisons.data import Dataset
from comparisons.data.dataset import some
from comparisons.data.define_xml import DatasetDefinition
from comparisons.diff import summary
from comparisons.diff.aspects import compare_aspects
from comparisons.diff.files import read_pair
from comparisons.diff.frames import Differences, compare_frames
from comparisons.diff.keys import Keys, find_keys
from comparisons.diff.pairing import FilePair, dataset_name
from comparisons.diff.settings import EVERY_DATASET, Settings

AGREE, DIFFER, ERROR = "agree", "differ", "error"
EXIT_STATUS = {AGREE: 0, DIFFER: 1, ERROR: 2}


@dataclass
class Result:
    """One dataset's entry in results.json. It holds no frames, so a delivery fits in memory."""

    id: str
    verdict: str
    files: list[str | None]
    messages: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    matching: str = ""
    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    cells: int = 0
    differing_cells: int = 0
    largest_differences: list[list[str]] = field(default_factory=list)
    not_compared: list[str] = field(default_factory=list)
    seconds: float = 0.0

    @classmethod
    def of(cls, files: FilePair, verdict: str, messages: list[str]) -> Result:
        paths = [str(path) if path else None for path in (files.left, files.right)]
        return cls(files.name, verdict, paths, messages)


def compare_files(
    files: FilePair, settings: Settings, definition: tuple[Path, DatasetDefinition] | None
) -> tuple[Result, Differences]:
    read = read_pair(files.paths, settings.read)
    notes = [f"{note} ({side})" for side, own in zip(summary.SIDES, read) for note in own.notes]
    given = given_keys(files, settings)
    ignored = _ignored(read, settings.ignore_columns, given)
    pair = [replace(s, frame=s.frame.drop(columns=ignored, errors="ignore")) for s in read]
    keys = Keys(given, "from --keys")
    if not (given or settings.by_position):
        keys = find_keys(pair, definition, notes)
    match_duplicates = settings.match_duplicates or not given
    found = compare_frames(
        pair[0].frame,
        pair[1].frame,
        keys.columns,
        settings.absolute,
        settings.relative,
        ({}, {}) if settings.ignore_labels else (pair[0].labels, pair[1].labels),
        seconds=settings.seconds,
        match_duplicates=match_duplicates,
        by_position=settings.by_position,
    )
    skipped = compare_aspects(found, pair, settings)
    result = replace(
        Result.of(files, AGREE if found.same else DIFFER, summary.structure(found)),
        notes=notes,
        keys=found.keys,
        matching=_matching(found, keys.source, settings.by_position, match_duplicates),
        rows=list(found.rows),
        columns=[side.frame.shape[1] for side in read],
        cells=found.rows_compared * found.columns_compared,
        differing_cells=sum(len(column.rows) for column in found.cells),
        largest_differences=summary.largest_differences(found),
        not_compared=[f"the columns {some(ignored, 20)}"] * bool(ignored) + skipped,
    )
    return result, found


def given_keys(files: FilePair, settings: Settings) -> list[str]:
    """What `--keys` says for this dataset, if anything."""
    names = [files.name, *map(dataset_name, files.paths), EVERY_DATASET]
    return next(filter(None, map(settings.keys.get, names)), [])


def _ignored(pair: Sequence[Dataset], patterns: list[str], keys: list[str]) -> list[str]:
    kept = {key.casefold() for key in keys}
    return [
        name
        for name in dict.fromkeys([*pair[0].frame, *pair[1].frame])
        if name.casefold() not in kept
        and any(fnmatch.fnmatchcase(name.casefold(), pattern.casefold()) for pattern in patterns)
    ]


def _matching(found: Differences, source: str, by_position: bool, duplicates: bool) -> str:
    if by_position:
        return "Rows were matched by position."
    alike = "the most alike were paired first, and the rest in their order"
    if not found.keys:
        return f"No keys were found. Of the rows, {alike}. Give --keys or --by-position."
    repeats = f" Among rows whose keys repeat, {alike}." if found.keys_repeat and duplicates else ""
    return f"Keys: {', '.join(found.keys)} ({source}).{repeats}"
