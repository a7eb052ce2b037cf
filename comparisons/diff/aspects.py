"""What a dataset holds besides its values. It is compared on request, and otherwise named."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

import numpy as np

from comparisons.data import Dataset
from comparisons.diff.frames import Attribute, Differences, differing_cells, match_columns
from comparisons.diff.settings import ASPECTS, Settings
from comparisons.diff.values import Values

_IN_EVERY_FORMAT = ("column-order", "row-order")


def compare_aspects(found: Differences, pair: Sequence[Dataset], settings: Settings) -> list[str]:
    """Adds the requested differences to `found`, and returns what was not compared, in words."""
    left, right = pair
    twins = match_columns(list(left.frame), list(right.frame))
    stored = all(side.label is not None for side in pair)  # Not so in a CSV, sheet or Parquet file.
    skipped = []
    for aspect, words in ASPECTS.items():
        if aspect == "labels" and settings.ignore_labels:
            skipped.append(words)
        elif aspect == "labels" and left.labels and right.labels:
            continue  # compare_frames has compared them.
        elif aspect not in settings.compare:
            skipped.append(f"{words} (a side has none)" if aspect == "labels" else words)
        elif not (stored or aspect in _IN_EVERY_FORMAT):
            skipped.append(f"{words} (a side has none)")
        elif aspect in ("special-missing", "leading-blanks"):
            _compare_cells(found, pair, twins, aspect)
        else:
            stated = _attributes(aspect, found, left, right, twins)
            found.attributes += [item for item in stated if item.left != item.right]
            if aspect == "lengths" and len(stated) < len(twins):
                skipped.append("lengths (where a side states none)")
    return skipped


def _attributes(
    aspect: str, found: Differences, left: Dataset, right: Dataset, twins: dict[str, str]
) -> list[Attribute]:
    if aspect == "dataset-label":
        return [Attribute("dataset label", "", left.label or "", right.label or "")]
    if aspect == "column-order":
        named = {twin: name for name, twin in twins.items()}
        theirs = [named[twin] for twin in right.frame if twin in named]
        return [Attribute("column order", "", " ".join(twins), " ".join(theirs))]
    if aspect == "row-order":
        ours, others = found.paired_rows
        first = np.flatnonzero(others != np.sort(others))[:1]
        return [
            Attribute("row order", "", f"row {ours[at] + 1}", f"moved to row {others[at] + 1}")
            for at in first
        ]
    if aspect == "lengths":
        lengths = {n: (left.details[n].length, right.details[t].length) for n, t in twins.items()}
        return [Attribute("length", n, str(a), str(b)) for n, (a, b) in lengths.items() if a and b]
    a, b = (left.labels, right.labels) if aspect == "labels" else (left.formats, right.formats)
    return [Attribute(aspect[:-1], n, a.get(n, ""), b.get(twin, "")) for n, twin in twins.items()]


def _compare_cells(
    found: Differences, pair: Sequence[Dataset], twins: dict[str, str], aspect: str
) -> None:
    for names in twins.items():
        marks = [getattr(s.details[n], aspect.replace("-", "_")) for s, n in zip(pair, names)]
        if all(side is None for side in marks):
            continue
        a, b = (_as_values(aspect, side, len(own.frame)) for side, own in zip(marks, pair))
        rows = found.paired_rows
        # Where only one side is missing, the cells are reported as differing already.
        missing = [s.frame[n].isna().to_numpy()[at] for s, n, at in zip(pair, names, rows)]
        alike = missing[0] == missing[1]
        for cells in differing_cells(names[0], (a, b), (rows[0][alike], rows[1][alike])):
            found.cells.append(replace(cells, aspect=aspect.replace("-", " ")))


def _as_values(aspect: str, marks: np.ndarray | None, rows: int) -> Values:
    marks = np.zeros(rows, dtype=int) if marks is None else marks
    if aspect == "leading-blanks":
        return Values("number", marks.astype(float))
    texts = np.array([".", *(f".{chr(code)}" for code in range(1, 256))], dtype=object)
    return Values("text", texts[marks])
