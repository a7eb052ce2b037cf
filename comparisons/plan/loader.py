"""Reads a plan file into a `Plan`, or reports every fault in it at once."""

from __future__ import annotations

import graphlib
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping, TypeVar

from comparisons.common.errors import InputError, suggestion
from comparisons.plan import output_reader
from comparisons.plan.display import DISPLAY
from comparisons.plan.expansion import SHARED_KEYS, Expansion, expand
from comparisons.plan.later_options import without_doubtful_defaults
from comparisons.plan.model import DerivedDataset, InputDataset, Output, Plan, Section, Step
from comparisons.plan.production_options import PASS_OVER
from comparisons.plan.unused import unused_variables
from comparisons.syntax.column_options import COLUMN_NAME, CONDITION
from comparisons.syntax.conventions import preset
from comparisons.syntax.nodes import Fault, Node, Pairs, Place, as_items, as_pairs
from comparisons.syntax.options import (
    COUNT,
    FLAG,
    PROBABILITY,
    TEXT,
    TEXTS,
    Choice,
    Converted,
    Either,
    MapOf,
    Option,
    Reading,
    Record,
    Reference,
    required,
    unknown_keys,
)
from comparisons.syntax.steps import STEPS

FORMAT = 1
MAX_CHAIN = 100
T = TypeVar("T")

SETTINGS = Record(
    {
        "format": required(COUNT),
        "study": Option(TEXT),
        "title": Option(TEXT),
        "simulated": Option(FLAG, "false"),
        "subject": Option(COLUMN_NAME, "USUBJID"),
        "alpha": Option(PROBABILITY, "0.05"),
        "conventions": Option(Choice("sas", "r"), "sas"),
        "treatment": Option(output_reader.TREATMENT),
        "display": Option(DISPLAY),
        "strict": Option(FLAG, "false"),
        "acknowledge": output_reader.ACKNOWLEDGE,
        "tables": Option(TEXTS, ()),
    }
)
INPUT = Either(
    Record(
        {
            "path": required(TEXT),
            "types": Option(MapOf(Choice("number", "text", "date", "datetime", "time"))),
            "encoding": Option(TEXT),
            "delimiter": Option(TEXT),
            "decimal": Option(Choice(".", ",")),
            "date_order": Option(Choice("dmy", "mdy")),
            "sheet": Option(TEXT),
            "header_row": Option(COUNT),
            "missing": Option(TEXTS),
        }
    ),
    Converted(TEXT, lambda path: {"path": path}),
)
DERIVED = Record(
    {
        "from": required(Reference("dataset")),
        "sap": Option(TEXTS, ()),
        "acknowledge": output_reader.ACKNOWLEDGE,
        "readings": output_reader.READINGS,
    }
)
POPULATION = Record(
    {
        "dataset": required(Reference("dataset")),
        "where": Option(CONDITION, on="dataset"),
        "treatment": Option(output_reader.TREATMENT_OR_NONE),
        "unknown_subjects": Option(Choice("exclude", "refuse")),
    }
)
SECTION = Either(
    Record({"title": required(TEXT), "not_computed": Option(TEXT)}),
    Converted(TEXT, lambda title: {"title": title, "not_computed": None}),
)


def load_plan(path: Path) -> Plan:
    try:
        return _Loader(path, expand(path)).plan()
    except Fault as fault:
        raise InputError(str(fault)) from None


class _Loader:
    def __init__(self, path: Path, expansion: Expansion) -> None:
        self.path = path
        self.expansion = expansion
        self.faults: dict[tuple[Place, str], str] = {}
        self.readings: list[tuple[str, Reading]] = []
        self.inherited: dict[str, Any] = dict(preset("sas"))
        self.spellings: dict[str, str] = {}
        self.report(expansion.faults)

    def report(self, faults: Iterable[Fault], label: str = "") -> None:
        """A fault that `for_each` repeats is shown once."""
        for fault in faults:
            text = f"{fault.place}: {label}{fault.message}"
            self.faults.setdefault((fault.place, fault.message), text)

    def stop_on_faults(self) -> None:
        if self.faults:
            raise InputError(*(self.faults[key] for key in sorted(self.faults)))

    def read(self, label: str, work: Callable[[Reading], T]) -> T | None:
        reading = Reading(self.inherited, spellings=self.spellings)
        self.readings.append((label, reading))
        try:
            value = work(reading)
        except Fault as fault:
            reading.faults.append(fault)
        self.report(reading.faults, label)
        return None if reading.faults else value

    def each(self, part: str, work: Callable[[Node, Reading], T]) -> dict[str, T]:
        read = {
            name: self.read(f"{part[:-1]} {name}: ", lambda reading: work(node, reading))
            for name, node in self.expansion.named[part].items()
        }
        return {name: value for name, value in read.items() if value is not None}

    def plan(self) -> Plan:
        settings = self.settings()
        datasets = self.each("datasets", self.dataset)
        populations = self.each(
            "populations",
            lambda node, reading: output_reader.Population(POPULATION.read(node, reading), reading),
        )
        sections = self.each("sections", lambda node, r: Section(**SECTION.read(node, r)))
        readings = self.each("readings", output_reader.SENTENCE.read)
        labels = self.each("labels", TEXTS.read)
        pass_over = [
            self.read("`pass_over`: ", lambda reading: PASS_OVER.read(node, reading))
            for node in self.expansion.pass_over
        ]
        outputs = self.outputs(settings, populations)
        self.check_references()
        self.stop_on_faults()
        derived = {name: d for name, d in datasets.items() if isinstance(d, DerivedDataset)}
        self.check_order("dataset", {name: (d.place, d.needs) for name, d in derived.items()})
        self.check_order("output", {name: (o.place, o.sources) for name, o in outputs.items()})
        self.check_sections(sections, [*derived.values(), *outputs.values()])
        self.stop_on_faults()
        return Plan(
            path=self.path,
            files=list(self.expansion.files),
            study=settings["study"] or self.path.stem,
            title=settings["title"] or "",
            inputs={name: d for name, d in datasets.items() if isinstance(d, InputDataset)},
            derived=derived,
            outputs=outputs,
            sections=sections,
            column_names=frozenset(self.spellings.values()),
            respelled=frozenset(name for _, r in self.readings for name in r.respelled),
            cautions=unused_variables(self.expansion.files.values(), self.expansion.definitions),
            strict=settings["strict"],
            acknowledge=settings["acknowledge"] or {},
            readings=readings,
            tables=[self.path.parent / name for name in settings["tables"]],
            labels=labels,
            populations={name: own.values for name, own in populations.items()},
            pass_over=[entry for entries in pass_over for entry in entries or ()],
            **{key: settings[key] for key in ("simulated", "subject", "alpha", "conventions")},
        )

    def settings(self) -> dict[str, Any]:
        node = self.expansion.settings
        self.report(unknown_keys(node, [*SETTINGS.options, *SHARED_KEYS]))
        settings = self.read("", lambda r: SETTINGS.read(node.only(SETTINGS.options), r))
        if settings is None:
            raise InputError(*self.faults.values())
        if settings["format"] != FORMAT:
            raise Fault(
                node.place_of("format"),
                f"this release reads format {FORMAT}. Write `format: {FORMAT}`, or upgrade.",
            )
        self.inherited = {**preset(settings["conventions"]), **settings}
        return settings

    def dataset(self, node: Node, reading: Reading) -> InputDataset | DerivedDataset | None:
        if isinstance(node, Pairs) and {"from", "steps"} & set(node.pairs):
            reading.faults += unknown_keys(node, [*DERIVED.options, "steps"])
            values = DERIVED.read(node.only(DERIVED.options), reading)
            steps = [self.step(step, reading) for step in as_items(node.pairs.get("steps"))]
            needs = list(dict.fromkeys(n for what, n, _ in reading.references if what == "dataset"))
            reasons, readings = values["acknowledge"] or {}, values["readings"]
            return DerivedDataset(
                node.place, values["from"], steps, values["sap"], needs, reasons, readings
            )
        options = {key: value for key, value in INPUT.read(node, reading).items() if value}
        return InputDataset(node.place, self.path.parent / options.pop("path", ""), options)

    @staticmethod
    def step(node: Node, reading: Reading) -> Step:
        pairs = as_pairs(node, "A step")
        if len(pairs.pairs) != 1:
            raise Fault(
                node.place,
                "a step is one name with its options indented under it. Start each with `- `.",
            )
        [(name, options)] = pairs.pairs.items()
        if name not in STEPS:
            raise Fault(node.place, f"unknown step `{name}`. {suggestion(name, STEPS)}")
        before = len(reading.uses)
        definition = {"step": name, **(reading.attempt(STEPS[name], options, name) or {})}
        return Step(node.place, definition, reading.uses[before:])

    def outputs(self, settings: dict[str, Any], populations: Any) -> dict[str, Output]:
        node = self.expansion.settings
        display = as_pairs(node.pairs.get("display", Pairs(node.place, {})), "`display`")
        around = output_reader.Surroundings(
            self.path.parent, settings["treatment"], display, populations
        )
        outputs: dict[str, Output] = {}
        for entry in without_doubtful_defaults(self.expansion.outputs):
            label = output_reader.label_of(entry)
            for defaults in entry.defaults:
                self.report(unknown_keys(defaults, output_reader.ALL_KEYS))
            output = self.read(label, lambda r: output_reader.read_output(entry, around, r))
            if output and outputs.setdefault(output.id, output) is not output:
                advice = "Give each its own, with every `for_each` variable in it."
                earlier = outputs[output.id].place
                self.report([Fault(output.place, f"{earlier} has this `id` too. {advice}")], label)
        if not self.expansion.outputs and not self.faults:
            raise Fault(node.place, "the plan has no `outputs`. Add one.")
        return outputs

    def check_references(self) -> None:
        ids = [entry.own.pairs.get("id") for entry in self.expansion.outputs]
        known: dict[str, Any] = {
            "dataset": self.expansion.named["datasets"],
            "population": self.expansion.named["populations"],
            "reading": self.expansion.named["readings"],
            "output": dict.fromkeys(getattr(node, "text", "") for node in ids),
        }
        for label, reading in self.readings:
            for what, name, place in reading.references:
                if what in known and name not in known[what]:
                    message = f"unknown {what} `{name}`. {suggestion(name, known[what])}"
                    self.report([Fault(place, message)], label)

    def check_order(self, what: str, needs: Mapping[str, tuple[Place, list[str]]]) -> None:
        graph = {name: needed for name, (_, needed) in needs.items()}
        try:
            ordered = list(graphlib.TopologicalSorter(graph).static_order())
        except graphlib.CycleError as error:
            cycle = error.args[1]
            message = f"{what}s need each other: {' -> '.join(cycle)}. Break the circle."
            raise Fault(needs[cycle[0]][0], message) from None
        depth: dict[str, int] = {}
        for name in ordered:
            depth[name] = 1 + max((depth[needed] for needed in graph.get(name, ())), default=0)
            if depth[name] > MAX_CHAIN:
                raise Fault(needs[name][0], f"over {MAX_CHAIN} {what}s in a chain. Merge some.")

    def check_sections(self, sections: dict[str, Section], parts: list[Any]) -> None:
        for part in parts if sections else ():
            self.report(
                Fault(part.place, f"`sap`: no section `{name}`. Add it to `sections`.")
                for name in part.sap
                if name not in sections
            )
