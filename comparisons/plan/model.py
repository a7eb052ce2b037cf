"""A plan once read: every default resolved and every name known."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterable

from comparisons.common.results import Caution
from comparisons.methods import METHODS
from comparisons.methods.declaration import Method
from comparisons.syntax.nodes import Place
from comparisons.syntax.options import Use

PYTHON, R = "python", "r"


@dataclass(frozen=True)
class InputDataset:
    place: Place
    path: Path
    options: dict[str, Any]


@dataclass(frozen=True)
class Step:
    place: Place
    definition: dict[str, Any]
    uses: list[Use]

    @property
    def name(self) -> str:
        return str(self.definition["step"])


@dataclass(frozen=True)
class DerivedDataset:
    place: Place
    source: str
    steps: list[Step]
    sap: list[str]
    needs: list[str]  # Every dataset that it reads, its source first.
    acknowledge: dict[str, str] = field(default_factory=dict)
    readings: list[str] = field(default_factory=list)

    @property
    def definition(self) -> dict[str, Any]:
        return {"from": self.source, "steps": [step.definition for step in self.steps]}


@dataclass(frozen=True)
class Output:
    """`definition` is all that the engines see. The rest is for the comparison and the report."""

    place: Place
    definition: dict[str, Any]
    title: str
    sap: list[str]
    engines: list[str]
    tolerance: list[dict[str, Any]]
    accept: list[dict[str, Any]]
    production: dict[str, Any] | None
    figures: list[dict[str, Any]]
    display: dict[str, Any]
    uses: list[Use]
    datasets: list[str]
    sources: list[str]  # The outputs whose results it combines.
    table: str = ""  # The delivered table that it serves.
    acknowledge: dict[str, str] = field(default_factory=dict)
    readings: list[str] = field(default_factory=list)
    partial: bool | None = None  # Whether its program may lack some of the method's statistics.
    stated: frozenset[str] = frozenset()  # The keys that the plan wrote for it.
    cautions: tuple[Caution, ...] = ()  # Those of its own text.

    @property
    def id(self) -> str:
        return str(self.definition["id"])

    @property
    def method(self) -> str:
        return str(self.definition["method"])

    @property
    def declaration(self) -> Method:
        return METHODS[self.method]

    @property
    def options(self) -> dict[str, Any]:
        return self.definition["options"]

    @property
    def programs(self) -> dict[str, dict[str, Any]]:
        """The user's own function on each side that has one."""
        return {side: p for side, p in (self.definition["program"] or {}).items() if p}


@dataclass(frozen=True)
class Section:
    title: str
    not_computed: str | None


@dataclass(frozen=True)
class Plan:
    path: Path
    files: list[Path]
    study: str
    title: str
    simulated: bool
    subject: str
    alpha: float
    conventions: str
    inputs: dict[str, InputDataset]
    derived: dict[str, DerivedDataset]
    outputs: dict[str, Output]
    sections: dict[str, Section]
    column_names: frozenset[str]
    # Those that the plan also writes in another case.
    respelled: frozenset[str] = frozenset()
    strict: bool = False
    acknowledge: dict[str, str] = field(default_factory=dict)
    # How each unclear sentence of the SAP was taken, by name.
    readings: dict[str, str] = field(default_factory=dict)
    tables: list[Path] = field(default_factory=list)
    labels: dict[str, list[str]] = field(default_factory=dict)
    # Printed numbers that are left unchecked, each entry with its reason.
    pass_over: list[dict[str, Any]] = field(default_factory=list)
    # Those of the plan's own text, which bear on every output.
    cautions: list[Caution] = field(default_factory=list)
    # The `dataset` and `where` of each, whether or not an output uses it, for the diagnosis.
    populations: dict[str, dict[str, Any]] = field(default_factory=dict)

    def cautions_on(self, output: Output) -> list[Caution]:
        """Those that the plan's text raises, before any data are read."""
        return [*self.cautions, *output.cautions]

    def readings_behind(self, output: Output) -> dict[str, str]:
        """The readings of the output, of those that it combines, and of their datasets."""
        datasets = [self.derived[n] for n in self.datasets_behind([output]) if n in self.derived]
        parts: list[DerivedDataset | Output] = [*datasets, *self.with_sources([output])]
        return {name: self.readings[name] for part in parts for name in part.readings}

    def engine_study(self) -> dict[str, Any]:
        return {
            "subject": self.subject,
            "datasets": {name: dataset.definition for name, dataset in self.derived.items()},
            "outputs": {name: output.definition for name, output in self.outputs.items()},
        }

    def with_sources(self, outputs: Iterable[Output]) -> list[Output]:
        """The outputs, each after those that it combines."""
        found: dict[str, Output] = {}
        for output in outputs:
            for source in self.with_sources(self.outputs[name] for name in output.sources):
                found.setdefault(source.id, source)
            found.setdefault(output.id, output)
        return list(found.values())

    def datasets_behind(self, outputs: Iterable[Output]) -> list[str]:
        """Every dataset that the outputs rest on."""
        return self.datasets_under(n for o in self.with_sources(outputs) for n in o.datasets)

    def datasets_under(self, names: Iterable[str]) -> list[str]:
        """The datasets, each after those that it is derived from."""
        found: dict[str, None] = {}

        def visit(name: str) -> None:
            if name not in found:
                for needed in self.derived[name].needs if name in self.derived else ():
                    visit(needed)
                found[name] = None

        for name in names:
            visit(name)
        return list(found)
