"""Which file in one folder goes with which in the other."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from comparisons.common.errors import InputError
from comparisons.data.formats import COMPRESSED, extension, is_readable

_DOCUMENT = re.compile(r"(read_?me|licen[cs]e|changelog|define)([-_.].*)?", re.IGNORECASE)


class FilePair(NamedTuple):
    """A side is None if the dataset is not in its folder."""

    name: str
    left: Path | None
    right: Path | None

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.left, self.right) if path]


def dataset_name(path: Path) -> str:
    """ADSL for adsl.csv.gz."""
    return (path.with_suffix("") if path.suffix.lower() in COMPRESSED else path).stem.upper()


def pair_folders(left: Path, right: Path, out: Path) -> tuple[list[FilePair], list[Path]]:
    """The datasets by name and subfolder, whatever their formats, and the other files."""
    others: list[Path] = []
    ours = _datasets(left, [out, right], others)
    theirs = _datasets(right, [out, left], others)
    if not ours or not theirs:
        raise InputError(f"{right if ours else left}: the folder holds no readable dataset.")
    names = sorted({*ours, *theirs})
    return [pair for n in names for pair in _pairs(n, ours.get(n), theirs.get(n))], others


def _datasets(folder: Path, excluded: list[Path], others: list[Path]) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    waiting, seen = [folder], {path.resolve() for path in (folder, *excluded)}
    while waiting:
        for path in sorted(waiting.pop().iterdir()):
            if path.name.startswith((".", "~$")) or path.resolve() in seen:
                continue
            if path.is_dir():
                seen.add(path.resolve())
                waiting.append(path)
            elif is_readable(path) and not _DOCUMENT.fullmatch(path.name):
                parts = [*path.relative_to(folder).parent.parts, dataset_name(path)]
                found.setdefault("/".join(parts).upper(), []).append(path)
            else:
                others.append(path)
    return found


def _pairs(name: str, ours: list[Path] | None, theirs: list[Path] | None) -> list[FilePair]:
    """Where a folder holds a dataset in several formats, every one of the files is compared."""
    if not ours or not theirs:
        return [FilePair(name, ours[0] if ours else None, theirs[0] if theirs else None)]

    def partner(path: Path, candidates: list[Path]) -> Path:
        return next((p for p in candidates if extension(p) == extension(path)), candidates[0])

    paths = [(path, partner(path, theirs)) for path in ours]
    paths += [(partner(path, ours), path) for path in theirs if path not in dict(paths).values()]
    if len(paths) == 1:
        return [FilePair(name, *paths[0])]
    return [FilePair(f"{name} ({a.name}, {b.name})", a, b) for a, b in paths]
