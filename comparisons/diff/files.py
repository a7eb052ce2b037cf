"""The files on either end of `sap-parity diff`."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any, Sequence

from comparisons.common.errors import InputError
from comparisons.common.files import replacing
from comparisons.data import Dataset, kind_of, read_dataset
from comparisons.data.formats import UNTYPED, extension
from comparisons.data.numbers import is_number
from comparisons.diff.frames import Differences, match_columns
from comparisons.diff.summary import HEADER, SIDES, every_difference


def read_pair(paths: Sequence[Path], settings: list[str]) -> list[Dataset]:
    """Both datasets. A CSV or a sheet has no types of its own, so it may take the other's."""
    options = [_reading_options(settings, side) for side in SIDES]
    pair = [read_dataset(path, given) for path, given in zip(paths, options)]
    untyped = [extension(path) in UNTYPED for path in paths]
    for own, other in ((0, 1), (1, 0)):
        types = _borrowed_types(pair[own], pair[other], untyped[other]) if untyped[own] else {}
        if types:
            types |= options[own].get("types", {})
            pair[own] = read_dataset(paths[own], options[own] | {"types": types})
    return pair


def _borrowed_types(own: Dataset, other: Dataset, other_is_untyped: bool) -> dict[str, str]:
    """Site 701 is text if the typed side says so, and an empty column may be anything."""
    types = {}
    for name, twin in match_columns(list(own.frame), list(other.frame)).items():
        column, wanted = own.frame[name], kind_of(other.frame[twin])
        if kind_of(column) == wanted:
            continue
        if column.isna().all() or (wanted == "text" and not other_is_untyped):
            types[name] = wanted
    return types


def _reading_options(settings: list[str], side: str) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for setting in settings:
        name, equals, value = setting.removeprefix(f"{side}.").partition("=")
        if name.startswith(tuple(f"{other}." for other in SIDES)):
            continue
        if not equals or name == "types" or (name == "header_row" and not value.isdecimal()):
            raise InputError(f"--read {setting}: write it as header_row=3 or types.SITEID=text.")
        if name.startswith("types."):
            options.setdefault("types", {})[name.removeprefix("types.")] = value
        elif name == "missing":
            options[name] = value.split(",")
        else:
            options[name] = int(value) if name == "header_row" else value
    return options


def output_path(out: Path, default_name: str, inputs: Sequence[Path]) -> Path:
    path = out / default_name if out.is_dir() or not out.suffix else out
    if any(path.resolve() == source.resolve() for source in inputs):
        raise InputError(f"{path} is one of the two datasets. Give --out another name.")
    return path


def write_differences(found: Differences, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(HEADER)
            writer.writerows(map(_inert, row) for row in every_difference(found))
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}. Change --out.") from None


def _inert(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe."""
    return f"'{text}" if text.startswith(tuple("=+-@")) and not is_number(text, ".") else text
