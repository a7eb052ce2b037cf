"""`sap-parity init`: looks at a folder of ADaM datasets and writes a plan that runs as it is."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Sequence

from comparisons.common.errors import InputError
from comparisons.data.define_xml import find_define, read_define
from comparisons.starter.draft import Draft
from comparisons.starter.folder import ADSL, Folder, Progress
from comparisons.starter.outputs import add_usual_outputs
from comparisons.starter.study import Study

PLAN = "plan.yaml"


def write_starter(folder: Path) -> Path:
    """Writes the plan for a folder of datasets, and returns its path."""
    return write_plan(draft_plan(Path(folder)), Path(folder))


def draft_plan(
    path: Path,
    tables: Sequence[Path] = (),
    ars: Path | None = None,
    reading: dict[str, Any] | None = None,
    progress: Progress = lambda done, total, name: None,
) -> Draft:
    """The plan for a folder, with all that is left to do. Nothing is written yet."""
    if not path.is_dir():
        raise InputError(f"{path}: there is no such folder. Name the one that holds the data.")
    if (path / PLAN).exists():
        raise InputError(f"{path / PLAN} already exists. Rename or delete it to start again.")
    folder = Folder(path, [*tables, *filter(None, [ars])])
    define = find_define(folder.data_folders)
    subject = folder.read(read_define(define) if define else {}, reading or {}, progress)
    study = Study(folder.sources, subject)
    _refuse_unusable_adsl(study, path)
    names = study.base.values("STUDYID") if "STUDYID" in study.base.frame else []
    draft = Draft(study, next(iter(names), path.resolve().name), folder.left_out)
    if study.adsl is None:
        draft.todo.append("There is no ADSL, so the plan has no populations. Add them.")
    if not draft.live:
        add_usual_outputs(draft)
    if not draft.live:
        raise InputError(f"{path}: the datasets hold nothing to summarise.", *draft.todo)
    return draft


def write_plan(draft: Draft, folder: Path) -> Path:
    """Writes the plan and the files that it names, never over others. Returns the plan's path."""
    files = {folder / name: text for name, text in {**draft.files, PLAN: draft.text()}.items()}
    for path, text in files.items():
        if path.exists() and path.read_bytes() != text.encode():
            raise InputError(f"{path} already exists. Rename or delete it to start again.")
    for path, text in files.items():
        try:
            path.write_bytes(text.encode())
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
    return folder / PLAN


def _refuse_unusable_adsl(study: Study, folder: Path) -> None:
    adsl = study.source(ADSL)
    if adsl is not None and adsl is not study.adsl:
        raise InputError(
            f"{folder / adsl.path}: ADSL must have one row for each subject, with {study.subject} "
            "filled in, and no parameters or events. Correct the file. No plan was written."
        )
