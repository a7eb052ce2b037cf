"""A plan while it is being drafted, and its text."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any, Iterator

from comparisons.starter.study import Cohort, Study
from comparisons.starter.yaml_text import comment_lines, key_lines, yaml_value

_HEADING = """\
# A starter plan, written by `sap-parity init`. It is not your SAP, so check each line against that.
# Each sentence under `guessed` stops a run from passing until you check it and delete it."""


class NotDrafted(Exception):
    """Why an output cannot be drafted, as a phrase that can follow its name."""


@dataclass
class Drafted:
    """An output. One that is `refused` is written as a comment, for the user to correct."""

    keys: dict[str, Any]
    comment: str = ""
    refused: bool = False

    def lines(self) -> Iterator[str]:
        first, *rest = key_lines(self.keys)
        own = [f"- {first}", *(f"  {line}" for line in rest)]
        yield from comment_lines(self.comment)
        yield from (f"# {line}" if self.refused else line for line in own)


@dataclass
class Draft:
    study: Study
    name: str
    todo: list[str] = field(default_factory=list)
    outputs: list[Drafted] = field(default_factory=list)
    derived: dict[str, dict[str, Any]] = field(default_factory=dict)
    populations: dict[str, dict[str, Any]] = field(default_factory=dict)  # Besides the study's.
    tables: list[str] = field(default_factory=list)
    labels: dict[str, list[str]] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)  # To write beside the plan, by name.

    @property
    def live(self) -> list[Drafted]:
        return [output for output in self.outputs if not output.refused]

    def add(self, name: str, keys: dict[str, Any], comment: str = "") -> str:
        """Adds an output, and returns its id: the name, made plain and unique."""
        stem = re.sub(r"[^\w.-]+", "-", name, flags=re.ASCII).strip("-._") or "output"
        taken = {output.keys["id"].lower() for output in self.outputs}
        ids = (stem if n == 1 else f"{stem}-{n}" for n in range(1, len(taken) + 2))
        own = next(own for own in ids if own.lower() not in taken)
        guesses = list(dict.fromkeys(keys.get("guessed", ())))
        keys = {key: value for key, value in keys.items() if key != "guessed"}
        table = None if keys.get("table") == own else keys.get("table")
        self.outputs.append(
            Drafted({"id": own, **keys, "table": table, "guessed": guesses}, comment)
        )
        return own

    def label(self, ours: str, printed: str) -> None:
        self.labels[ours] = list(dict.fromkeys([*self.labels.get(ours, ()), printed]))

    def text(self) -> str:
        study = self.study
        todo = [line for item in self.todo for line in comment_lines(f"TODO: {item}")]
        outputs = [line for output in self.outputs for line in ("", *output.lines())]
        sections = {
            "datasets": [*self._datasets(), *key_lines(self.derived)],
            "treatment": list(_treatment(study.arm, study.arms)) if study.arm else [],
            "populations": [*self._populations(), *key_lines(self.populations)],
            "tables": [f"- {yaml_value(path)}" for path in self.tables],
            "labels": list(key_lines(self.labels)),
            "outputs": outputs[1:],
        }
        lines = [
            _HEADING,
            *["#"] * bool(todo),
            *todo,
            "format: 1",
            f"study: {yaml_value(self.name)}",
            f"subject: {study.subject}",
            "strict: true  # A run fails while a caution is open.",
            "conventions: sas  # Or r: whose defaults to follow where SAS and R differ.",
        ]
        for key, own in sections.items():
            lines += ["", f"{key}:", *(f"  {line}".rstrip() for line in own)] if own else []
        return "\n".join(lines) + "\n"

    def _datasets(self) -> Iterator[str]:
        for source in self.study.sources:
            entry = {"path": source.path, **source.reading} if source.reading else source.path
            yield f"{source.name}: {yaml_value(entry)}  # {len(source.frame):,} rows"

    def _populations(self) -> Iterator[str]:
        for name, cohort in self.study.populations.items():
            yield f"{yaml_value(name)}:"
            yield from (f"  {line}" for line in self._population(cohort))

    def _population(self, cohort: Cohort) -> Iterator[str]:
        yield from key_lines({"dataset": self.study.base.name, "where": cohort.where})
        if cohort.arm and cohort.arm != self.study.arm:
            yield "treatment:  # as received"
            yield from (f"  {line}" for line in _treatment(cohort.arm, cohort.arms))


def _treatment(arm: str, levels: list[str]) -> Iterator[str]:
    yield from key_lines({"variable": arm, "levels": levels})
    yield f"control: {yaml_value(levels[0])}  # Each contrast is an arm minus this one."
