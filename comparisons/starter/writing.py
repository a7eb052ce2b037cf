"""`sap-parity init`: looks at a folder of ADaM datasets and writes a plan that runs as it is."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Sequence

from comparisons.common.errors import InputError
from comparisons.data.define_xml import find_define, read_define
from comparisons.delivered import read_tables
from comparisons.delivered.model import Table
from comparisons.matching.checked import is_named
from comparisons.starter.ars.drafting import RESULTS, add_ars_outputs
from comparisons.starter.ars.event import Event
from comparisons.starter.define.displays import Display, read_displays
from comparisons.starter.define.drafting import add_display, display_id
from comparisons.starter.draft import Draft
from comparisons.starter.folder import ADSL, Folder, Progress
from comparisons.starter.outputs import add_usual_outputs
from comparisons.starter.study import Study
from comparisons.starter.tables.drafting import add_table_outputs, relative_path
from comparisons.starter.trial import try_plan

PLAN = "plan.yaml"


def write_starter(folder: Path) -> Path:
    """Writes the plan for a folder of datasets, and returns its path."""
    start_plan(Path(folder))
    return Path(folder) / PLAN


def start_plan(
    path: Path,
    tables: Sequence[Path] = (),
    ars: Path | None = None,
    reading: dict[str, Any] | None = None,
    progress: Progress = lambda done, total, name: None,
) -> Draft:
    """Writes the plan into the folder, never over another. Returns it, with its to-do list."""
    if not path.is_dir():
        raise InputError(f"{path}: there is no such folder. Name the one that holds the data.")
    if (path / PLAN).exists():
        raise _exists(path / PLAN)
    event = Event(ars) if ars else None
    deliveries = [read_tables(own) for own in tables]
    table_files = [table.file for delivery in deliveries for table in delivery.tables]
    folder = Folder(path, [*tables, *table_files, *filter(None, [ars]), path / RESULTS])
    define = find_define(folder.data_folders)
    subject = folder.read(read_define(define) if define else {}, reading or {}, progress)
    draft = _empty_draft(folder, Study(folder.sources, subject))
    draft.tables = [relative_path(own, path) for own in tables]
    not_drafted = add_table_outputs(draft, deliveries)
    if event:
        add_ars_outputs(draft, event)
    displays = read_displays(define) if define else []
    _add_displays(draft, displays, [t for own in deliveries for t in own.tables], not_drafted)
    _write_what_runs(draft, path, progress)
    return draft


def _empty_draft(folder: Folder, study: Study) -> Draft:
    _refuse_unusable_adsl(study, folder.path)
    names = study.base.values("STUDYID") if "STUDYID" in study.base.frame else []
    draft = Draft(study, next(iter(names), folder.path.resolve().name), folder.left_out)
    if study.adsl is None:
        draft.todo.append("There is no ADSL, so the plan has no populations. Add them.")
    return draft


def _add_displays(
    draft: Draft, displays: list[Display], tables: list[Table], not_drafted: dict[Table, str]
) -> None:
    """define.xml serves the displays that no table's own labels have drafted."""
    drafted = [table for table in tables if table not in not_drafted]
    for display in displays:
        if not any(is_named(table, display_id(display)) for table in drafted):
            add_display(draft, display)
    for table, reason in not_drafted.items():
        if not any(is_named(table, output.keys["id"]) for output in draft.outputs):
            draft.todo.append(
                f"Not drafted: table {table.number} of {table.file.name}, because {reason}."
            )


def _write_what_runs(draft: Draft, folder: Path, progress: Progress) -> None:
    """If nothing that was drafted can run, the plan gets the usual summaries."""
    new = [folder / name for name in (*draft.files, PLAN) if not (folder / name).exists()]
    try:
        for name, text in draft.files.items():
            if folder / name not in new and (folder / name).read_bytes() != text.encode():
                raise _exists(folder / name)
            _write(folder / name, text)
        while draft.live:
            _write(folder / PLAN, draft.text())
            if try_plan(draft, folder / PLAN, progress):
                break
        else:
            add_usual_outputs(draft)
        if not draft.live:
            raise InputError(f"{folder}: the datasets hold nothing to summarise.", *draft.todo)
        _write(folder / PLAN, draft.text())
    except BaseException:
        for path in new:
            path.unlink(missing_ok=True)
        raise


def _write(path: Path, text: str) -> None:
    try:
        path.write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def _exists(path: Path) -> InputError:
    return InputError(f"{path} already exists. Rename or delete it to start again.")


def _refuse_unusable_adsl(study: Study, folder: Path) -> None:
    adsl = study.source(ADSL)
    if adsl is not None and adsl is not study.adsl:
        raise InputError(
            f"{folder / adsl.path}: ADSL must have one row for each subject, with {study.subject} "
            "filled in, and no parameters or events. Correct the file. No plan was written."
        )
