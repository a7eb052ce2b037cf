"""The keys of a dataset for which the user gave none."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Iterator, NamedTuple, Sequence

import pandas as pd

from comparisons.data import Dataset
from comparisons.data.define_xml import DatasetDefinition
from comparisons.diff.frames import match_columns

# From the ADaM and SDTM implementation guides. The first are always keys, where they exist.
ALWAYS = ("USUBJID", "PARAMCD", "QNAM", "TSPARMCD")
WITHIN_PARAMETER = "AVISITN AVISIT ATPTN ATPT APERIOD BASETYPE DTYPE ADT ADTM ATM".split()
OTHERS = (
    "SUBJID POOLID RDOMAIN IDVAR IDVARVAL RELID ARMCD TAETORD ETCD IETESTCD SETCD VISITNUM ASTDT "
    "STUDYID"
).split()
SEQUENCE = re.compile(r"(A|[A-Z]{2}|SRC)SEQ")


class Keys(NamedTuple):
    columns: list[str]
    source: str  # In words, such as `from define.xml`.


def find_keys(
    pair: Sequence[Dataset], definition: tuple[Path, DatasetDefinition] | None, notes: list[str]
) -> Keys:
    """Those of define.xml, else of a Dataset-JSON file, else the usual ones. There may be none."""
    frames = [dataset.frame for dataset in pair]
    for keys in _stated(pair, definition):
        absent = [k for k in keys.columns if not all(match_columns([k], list(f)) for f in frames)]
        if not absent:
            return keys
        notes.append(f"The keys {keys.source} were not used, as {absent[0]} is not on both sides.")
    return Keys(_usual(frames[0], frames[1]), "the usual ADaM and SDTM keys")


def _stated(
    pair: Sequence[Dataset], definition: tuple[Path, DatasetDefinition] | None
) -> Iterator[Keys]:
    if definition and definition[1].keys:
        yield Keys(definition[1].keys, f"from {definition[0]}")
    yield from (Keys(side.keys, "from the Dataset-JSON file") for side in pair if side.keys)


def _usual(left: pd.DataFrame, right: pd.DataFrame) -> list[str]:
    """A further column is taken only if it tells rows apart that the keys so far do not."""
    twins = match_columns(list(left), list(right))
    spelling = {name.upper(): name for name in twins}
    keys = [spelling[name] for name in ALWAYS if name in spelling]
    sequences = sorted(filter(SEQUENCE.fullmatch, spelling), key=lambda name: (len(name), name))
    groups = (
        (WITHIN_PARAMETER, sequences) if "PARAMCD" in spelling else (sequences, WITHIN_PARAMETER)
    )

    def repeats(names: list[str]) -> int:
        if not names:
            return len(left) + len(right)
        sides = left[names], right[[twins[name] for name in names]]
        return sum(int(side.duplicated().sum()) for side in sides)

    remaining = repeats(keys)
    for name in [spelling[name] for name in (*groups[0], *groups[1], *OTHERS) if name in spelling]:
        if remaining and (fewer := repeats([*keys, name])) < remaining:
            keys, remaining = [*keys, name], fewer
    return keys
