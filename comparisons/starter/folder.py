"""Reads the datasets of a folder, and accounts for every file that is not used."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Sequence

from comparisons.common.errors import InputError
from comparisons.data import is_readable, kind_of, read_dataset
from comparisons.data.define_xml import DatasetDefinition
from comparisons.data.formats import TYPED, UNTYPED, extension
from comparisons.starter.sources import Source

SUBJECTS = ("USUBJID", "SUBJID", "SUBJECT", "PATIENT")
ADSL = "adsl"
_PROGRAMS_AND_DOCUMENTS = (".sas", ".r", ".py", ".log", ".lst", ".pdf", ".rtf", ".docx", ".html")
_LONG_READ_BYTES = 1_000_000
Progress = Callable[[int, int, str], None]


class Folder:
    """`sources` has each dataset once, in the format that keeps most of its types.

    `used` are files and folders that serve as something else, such as the delivered tables.
    """

    def __init__(self, path: Path, used: Sequence[Path] = ()) -> None:
        self.path, self._used = path, {own.resolve() for own in used}
        self.sources: list[Source] = []
        self.left_out: list[str] = []
        self._entries = self._visible(path)
        if not any(map(_is_data, self._entries)):
            inner = (self._visible(own) if own.is_dir() else [own] for own in self._entries)
            self._entries = [entry for own in inner for entry in own]
        self._files = sorted(filter(_is_data, self._entries), key=_preference)

    @property
    def data_folders(self) -> list[Path]:
        return list(dict.fromkeys([self.path, *(file.parent for file in self._files)]))

    def read(
        self, defined: Mapping[str, DatasetDefinition], reading: dict[str, Any], progress: Progress
    ) -> str:
        """Reads every dataset, and returns the column that identifies a subject."""
        faults = {path: _why_unused(path) for path in self._entries if path not in self._files}
        is_long = sum(path.stat().st_size for path in self._files) > _LONG_READ_BYTES
        for done, path in enumerate(self._files):
            if is_long:
                progress(done, len(self._files), f"reading {path.name}")
            try:
                self._add(path, defined.get(_name(path).upper()), reading)
            except InputError as error:
                faults[path] = " ".join(own.removeprefix(f"{path}: ") for own in error.faults)
        if is_long:
            progress(len(self._files), len(self._files), "read")
        subject = next((s for s in SUBJECTS if any(s in o.frame for o in self.sources)), "")
        for source in [source for source in self.sources if subject not in source.frame]:
            faults[self.path / source.path] = f"it has no column {subject or SUBJECTS[0]}."
        self.sources = [source for source in self.sources if subject in source.frame]
        self.sources.sort(key=lambda source: (source.name != ADSL, source.name))
        self.left_out = list(self._account(faults))
        self._refuse_without_data(faults)
        self._give_subjects_one_type(subject)
        return subject

    def _visible(self, folder: Path) -> list[Path]:
        entries = (path for path in sorted(folder.iterdir()) if path.name[0] not in ".~")
        return [path for path in entries if path.resolve() not in self._used]

    def _add(self, path: Path, defined: DatasetDefinition | None, reading: dict[str, Any]) -> None:
        for other in [source for source in self.sources if source.name == _name(path)]:
            raise InputError(f"{other.path} has the same name.")
        read = read_dataset(path, reading)
        frame = read.frame.rename(columns=str.upper)
        if not frame.columns.is_unique or frame.empty:
            raise InputError("it has no rows, or names that differ only in case.")
        labels = {name.upper(): label for name, label in read.labels.items() if label}
        relative = path.relative_to(self.path).as_posix()
        keys = [key.upper() for key in read.keys]
        source = Source(_name(path), frame, relative, dict(reading), labels, keys)
        if defined:
            self._describe(source, defined)
        self.sources.append(source)

    def _describe(self, source: Source, defined: DatasetDefinition) -> None:
        variables = {name: own for name, own in defined.variables.items() if name in source.frame}
        source.keys = [key.upper() for key in defined.keys] or source.keys
        source.labels = {**{n: own.label for n, own in variables.items()}, **source.labels}
        source.codes = {n: own.code_list.decodes for n, own in variables.items() if own.code_list}
        texts = [name for name, own in variables.items() if own.data_type == "text"]
        if extension(Path(source.path)) in UNTYPED:
            self._read_as_text(source, source.having(texts, "number"))

    def _read_as_text(self, source: Source, columns: Sequence[str]) -> None:
        if columns:
            types = {**source.reading.get("types", {}), **dict.fromkeys(columns, "text")}
            source.reading["types"] = types
            frame = read_dataset(self.path / source.path, source.reading).frame
            source.frame = frame.rename(columns=str.upper)

    def _give_subjects_one_type(self, subject: str) -> None:
        if any(source.having([subject], "text") for source in self.sources):
            for source in self.sources:
                self._read_as_text(source, [subject] * (kind_of(source.frame[subject]) != "text"))

    def _account(self, faults: Mapping[Path, str]) -> Iterator[str]:
        for path, fault in sorted(faults.items()):
            if fault:
                yield f"Left out: {path.relative_to(self.path).as_posix()}: {fault}"

    def _refuse_without_data(self, faults: Mapping[Path, str]) -> None:
        advice = "Correct the file, or give a reading option such as `--read missing=NA`."
        unread = [path for path in faults if _is_adsl(path)]
        if not self.sources:
            wanted = f"{self.path}: found no readable dataset with a {SUBJECTS[0]} column."
            more = [*self.left_out, *[advice] * bool(unread)]
            raise InputError(wanted + " Name the folder that holds the ADaM files.", *more)
        if unread and not any(_is_adsl(self.path / own.path) for own in self.sources):
            raise InputError(
                *(f"{path}: {faults[path]}" for path in unread),
                f"No plan was written, because the populations and arms come from ADSL. {advice}",
            )


def _is_data(path: Path) -> bool:
    return path.is_file() and is_readable(path)


def _is_adsl(path: Path) -> bool:
    """A file such as adsl.xpt or study_adsl.zip, but not the program adsl.sas."""
    is_data = path.is_file() and path.suffix.lower() not in _PROGRAMS_AND_DOCUMENTS
    return is_data and ADSL in _name(path).split("_")


def _preference(path: Path) -> tuple[bool, int]:
    return _name(path) != ADSL, [*TYPED, *UNTYPED].index(extension(path))


def _name(path: Path) -> str:
    name = re.sub(r"[^a-z0-9_]+", "_", path.name.partition(".")[0].lower())
    return name if name[:1].isalpha() else f"data_{name}"


def _why_unused(path: Path) -> str:
    if path.name.lower() == "define.xml":
        return ""
    return "it is a folder." if path.is_dir() else "it is not in a format for datasets."
