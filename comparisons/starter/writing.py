"""`sap-parity init`: look at a folder of ADaM datasets and write a plan that runs as it is."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from comparisons.common.errors import InputError
from comparisons.data import is_readable, kind_of, read_dataset
from comparisons.data.formats import TYPED, UNTYPED, extension
from comparisons.starter.outputs import Cohort, Source, as_texts, one_of, outputs_for, yaml_value

SUBJECTS = ("USUBJID", "SUBJID", "SUBJECT", "PATIENT")
PLANNED_ARMS = ("TRT01P", "ARM", "TRTP", "TRT01A", "ACTARM", "TRTA", "TREATMENT", "TRT")
ACTUAL_ARMS = ("TRT01A", "ACTARM", "TRTA")
FLAGS = {
    "itt": "ITTFL",
    "fas": "FASFL",
    "randomised": "RANDFL",
    "efficacy": "EFFFL",
    "per-protocol": "PPROTFL",
    "safety": "SAFFL",
}
CONTROL = re.compile(r"placebo|^pbo|control|vehicle|sham", re.IGNORECASE)
NO_ARM = re.compile(r"screen.*fail|scrnfail|not (assigned|treated|randomi)|^total$", re.IGNORECASE)
HEADING = """\
# A starter plan, written from the names and values in the datasets. It runs as it is, but it
# is not your SAP: check each line against that. Run it with `sap-parity run plan.yaml`."""


@dataclass
class _Population:
    cohort: Cohort
    where: str


def write_starter(folder: Path) -> Path:
    """Write `plan.yaml` into the folder, never over an existing one."""
    target = Path(folder) / "plan.yaml"
    if not target.parent.is_dir():
        raise InputError(f"{folder}: there is no such folder. Name the one that holds the data.")
    if target.exists():
        raise InputError(f"{target} already exists. Rename or delete it to start again.")
    text = "\n".join(_plan_lines(target.parent)) + "\n"
    try:
        with target.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}.") from None
    return target


def _plan_lines(folder: Path) -> list[str]:
    sources, paths, left_out = _read_folder(folder)
    subject = next((s for s in SUBJECTS if any(s in source.frame for source in sources)), None)
    if subject is None:
        wanted = f"{folder}: found no readable dataset with a {SUBJECTS[0]} column."
        raise InputError(wanted + " Name the folder that holds the ADaM files.", *left_out)
    left_out += [
        f"{paths[s.name]}: it has no {subject}." for s in sources if subject not in s.frame
    ]
    sources = [source for source in sources if subject in source.frame]
    entries = {s.name: _entry(s, folder, paths[s.name], sources, subject) for s in sources}
    adsl = _subject_level(sources, subject)
    base = adsl or max(sources, key=lambda source: bool(source.first(PLANNED_ARMS)))
    arm = base.first(PLANNED_ARMS)
    levels = _arms(base.frame, arm) if arm else []
    arm = arm if levels else None
    populations = _populations(adsl, subject, arm, levels) if adsl else []
    cohorts = [p.cohort for p in populations] or [Cohort(None, None, subject, arm, levels)]
    outputs = [line for source in sources for line in outputs_for(source, cohorts, source is adsl)]
    if not outputs:
        raise InputError(f"{folder}: the datasets hold nothing to summarise.", *left_out)
    studies = as_texts(base.frame["STUDYID"]).dropna() if "STUDYID" in base.frame else []
    return [
        HEADING,
        "format: 1",
        f"study: {yaml_value(next(iter(studies), folder.resolve().name))}",
        f"subject: {subject}",
        "conventions: sas  # or r: which defaults to follow where SAS and R differ",
        "",
        "datasets:",
        *(f"  {s.name}: {entries[s.name]}  # {len(s.frame):,} rows" for s in sources),
        *(f"  # Left out: {ascii(fault)[1:-1]}" for fault in left_out),
        *(["", "treatment:", *_treatment(arm, levels, "  ")] if arm else []),
        *(["", "populations:", *_population_lines(populations, adsl, arm)] if adsl else []),
        "",
        "outputs:",
        *outputs[:-1],
    ]


def _read_folder(folder: Path) -> tuple[list[Source], dict[str, str], list[str]]:
    """Each dataset once, in the format that keeps most of its types."""
    files = _data_files(folder, "*") or _data_files(folder, "*/*")
    sources, left_out = [], []
    paths: dict[str, str] = {}
    for path in sorted(files, key=lambda file: [*TYPED, *UNTYPED].index(extension(file))):
        name = re.sub(r"[^a-z0-9_]+", "_", path.name.partition(".")[0].lower())
        name = name if name[:1].isalpha() else f"data_{name}"
        if name in paths:
            left_out.append(f"{path.name}: {paths[name]} has the same name.")
            continue
        try:
            frame = read_dataset(path).frame.rename(columns=str.upper)
        except InputError as error:
            left_out += error.faults
            continue
        if frame.columns.is_unique and len(frame):
            sources.append(Source(name, frame))
            paths[name] = path.relative_to(folder).as_posix()
        else:
            left_out.append(f"{path.name}: it has no rows, or names that differ only in case.")
    return sorted(sources, key=lambda s: (s.name != "adsl", s.name)), paths, left_out


def _data_files(folder: Path, pattern: str) -> list[Path]:
    visible = (path for path in sorted(folder.glob(pattern)) if path.name[0] not in ".~")
    return [path for path in visible if path.is_file() and is_readable(path)]


def _entry(source: Source, folder: Path, path: str, sources: list[Source], subject: str) -> str:
    """A dataset's line. Subjects must have one type in all files, so text wins and is re-read."""
    if kind_of(source.frame[subject]) == "text" or not any(
        other.having([subject], "text") for other in sources
    ):
        return yaml_value(path)
    options = {"types": {subject: "text"}}
    source.frame = read_dataset(folder / path, options).frame.rename(columns=str.upper)
    return yaml_value({"path": path, **options})


def _subject_level(sources: list[Source], subject: str) -> Source | None:
    """ADSL, or else a dataset like it."""
    for source in sources:
        column = source.frame[subject]
        plain = not source.first(("PARAMCD", "AEDECOD", "AETERM"))
        if plain and column.is_unique and column.notna().all():
            if source.name == "adsl" or source.first(PLANNED_ARMS):
                return source
    return None


def _arms(frame: pd.DataFrame, arm: str) -> list[str]:
    """In the order of the numeric twin (TRT01PN) if there is one, with a placebo first."""
    numbered = f"{arm}N" in frame and kind_of(frame[f"{arm}N"]) == "number"
    ordered = as_texts(frame.sort_values([f"{arm}N", arm] if numbered else arm)[arm])
    arms = [name for name in ordered.dropna().unique() if not NO_ARM.search(name)]
    return sorted(arms, key=lambda name: not CONTROL.search(name))


def _treatment(arm: str, levels: list[str], indent: str) -> list[str]:
    return [
        f"{indent}variable: {arm}",
        f"{indent}levels: {yaml_value(levels)}",
        f"{indent}control: {yaml_value(levels[0])}  # each contrast is an arm minus this one",
    ]


def _populations(
    adsl: Source, subject: str, planned: str | None, levels: list[str]
) -> list[_Population]:
    frame = adsl.frame
    populations: list[_Population] = []
    flagged = {name: flag for name, flag in FLAGS.items() if adsl.ever(flag, "Y")}
    for name, flag in {**flagged, "all": ""}.items():
        members = frame[frame[flag] == "Y"] if flag else frame
        conditions = [f'{flag} == "Y"'] if flag else []
        actual = adsl.first(ACTUAL_ARMS) if name == "safety" and planned else None
        arm = actual if actual and _arms(frame, actual) else planned
        arms = _arms(frame, arm) if arm and arm != planned else levels
        if arm and not as_texts(members[arm]).isin(arms).all():
            conditions.append(one_of(frame[arm], arms))
            members = members[as_texts(members[arm]).isin(arms)]
        if len(members) and (flag or not populations):
            cohort = Cohort(name, members, subject, arm, arms)
            populations.append(_Population(cohort, " and ".join(conditions)))
    return populations


def _population_lines(populations: list[_Population], adsl: Source, arm: str | None) -> list[str]:
    lines = []
    for population in populations:
        cohort = population.cohort
        lines += [f"  {cohort.name}:", f"    dataset: {adsl.name}"]
        lines += [f"    where: {yaml_value(population.where)}"] * bool(population.where)
        if cohort.arm and cohort.arm != arm:
            lines += [
                "    treatment:  # as received",
                *_treatment(cohort.arm, cohort.arms, " " * 6),
            ]
    return lines
