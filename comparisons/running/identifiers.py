"""Finds the subjects' identifiers in the data, so that a report can leave them out."""

from __future__ import annotations

from typing import Any

from comparisons.common.results import key_text


def identifier_columns(subject: str) -> set[str]:
    """The names, in lower case, of the columns that identify a subject."""
    return {subject.casefold(), "usubjid", "subjid", "subject"}


def subject_identifiers(side: Any, datasets: list[str]) -> list[str]:
    """Runs in the Python engine's worker, which has the input datasets."""
    wanted, found = identifier_columns(side.plan.subject), set[str]()
    for frame in [side.inputs.dataset(name, wanted).frame for name in datasets]:
        for column in [column for column in frame.columns if column.casefold() in wanted]:
            found.update(map(key_text, frame[column].dropna().unique().tolist()))
    return sorted(found)
