"""Gives each delivered table to the first kind of table that knows its labels."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, Sequence

from comparisons.delivered.model import Delivery, Table
from comparisons.starter.draft import Draft, NotDrafted
from comparisons.starter.tables.events import event_outputs
from comparisons.starter.tables.findings import finding_outputs
from comparisons.starter.tables.populations import subgroup_of
from comparisons.starter.tables.shell import Shell, says
from comparisons.starter.tables.subjects import subject_outputs

# ADSL has weight and height too, so these titles are not read as tables of parameters.
_ABOUT_SUBJECTS = r"demograph|characteristics|disposition"


def add_table_outputs(draft: Draft, deliveries: Sequence[Delivery]) -> dict[Table, str]:
    """Drafts what it can, and returns the other tables, each with the reason."""
    tables = [table for delivery in deliveries for table in delivery.tables]
    draft.todo += [f"Left out: {own}" for delivery in deliveries for own in delivery.omissions]
    not_drafted = {}
    for table in tables:
        shell = Shell.of(table)
        shares_number = any(own.number == table.number and own.file != table.file for own in tables)
        name = table.file.stem if shares_number else table.number
        try:
            outputs = _outputs(shell, draft)
        except NotDrafted as reason:
            not_drafted[table] = str(reason)
            continue
        subgroup = subgroup_of(shell, draft.study)
        for place, keys in enumerate(outputs):
            differs = "method" if keys["method"] != outputs[0]["method"] else "dataset"
            own = f"{name}-{keys[differs]}" if place else name
            draft.add(own, {"title": shell.title, "table": name, **keys, "subgroup": subgroup})
    return not_drafted


def relative_path(path: Path, folder: Path) -> str:
    """The path as the plan in the folder names it."""
    relative = Path(os.path.relpath(path.resolve(), folder.resolve()))
    is_far = path.is_absolute() and relative.parts[:2] == ("..", "..")
    return (path if is_far else relative).as_posix()


def _outputs(shell: Shell, draft: Draft) -> list[dict[str, Any]]:
    if says(r"^listing", *shell.titles):
        raise NotDrafted("it is a listing")
    kinds = [event_outputs, finding_outputs, subject_outputs]
    for kind in kinds[-1:] if says(_ABOUT_SUBJECTS, shell.title) else kinds:
        if outputs := list(kind(shell, draft)):
            return outputs
    raise NotDrafted("its labels name no term, parameter or column that is in the data")
