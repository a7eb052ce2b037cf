"""Reads one output: lays it over its defaults and resolves its population and treatment."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Iterator, Mapping

from comparisons.common.errors import suggestion
from comparisons.common.results import Caution
from comparisons.methods import METHODS
from comparisons.plan.display import DISPLAY, FIGURE
from comparisons.plan.expansion import OutputEntry
from comparisons.plan.model import PYTHON, Output, R
from comparisons.plan.production_options import PRODUCTION
from comparisons.syntax.column_options import COLUMN_NAME, COLUMNS, CONDITION
from comparisons.syntax.expressions import all_of, columns_of
from comparisons.syntax.nodes import Fault, Items, Node, Pairs, Scalar, as_items, as_pairs, is_null
from comparisons.syntax.options import (
    FLAG,
    POSITIVE,
    PROBABILITY,
    TEXT,
    TEXTS,
    Choice,
    Either,
    ListOf,
    MapOf,
    Number,
    Option,
    Reading,
    Record,
    Reference,
    Text,
    required,
    text_of,
    unknown_keys,
)

TOTAL = "Total"
_SUBJECT_LEVEL_ARMS = {"TRTP": "TRT01P", "TRTA": "TRT01A", "TRTPN": "TRT01PN", "TRTAN": "TRT01AN"}
_ADDITIVE = ("where", "subgroup", "readings", "guessed")
_MERGED = ("display", "acknowledge")
_ABOUT_ROWS = ("dataset", "population", "treatment", "by", "where", "subgroup")


class _Sentence(Text):
    def read(self, node: Node, reading: Reading) -> Any:
        if is_null(node) or not text_of(node):
            raise Fault(
                node.place, "the text is blank. Write a sentence that a reviewer can check."
            )
        return text_of(node)


SENTENCE = _Sentence()
ACKNOWLEDGE = Option(MapOf(SENTENCE))
READINGS = Option(ListOf(Reference("reading")), ())

TREATMENT = Record(
    {
        "variable": Option(COLUMN_NAME),
        "population_variable": Option(COLUMN_NAME),
        "levels": Option(ListOf(TEXT, at_least=1, distinct=True)),
        "control": Option(TEXT),
    }
)
TREATMENT_OR_NONE = Either(TREATMENT, Choice("none"))
_PROGRAM = Record({"file": required(TEXT), "function": required(TEXT), "keys": Option(TEXTS, ())})
_TOLERANCE = Record(
    {
        "statistics": Option(TEXTS, ()),
        "relative": Option(Number(0, 1), "0"),
        "absolute": Option(Number(0), "0"),
    }
)
_ACCEPTED = Record(
    {
        "reason": required(TEXT),
        "by": required(TEXT),
        "within": required(POSITIVE),
        "side": Option(Choice(R, "production"), R),
        "statistics": Option(TEXTS, ()),
        "keys": Option(MapOf(TEXTS)),
        "across_alpha": Option(FLAG),
    },
    lambda entry: [f"`{key}` is blank. Fill it in." for key in ("reason", "by") if not entry[key]],
)
COMMON = Record(
    {
        "id": required(TEXT),
        "method": required(TEXT),
        "title": Option(TEXT),
        "sap": Option(TEXTS, ()),
        "dataset": Option(Reference("dataset")),
        "where": Option(CONDITION),
        "population": Option(Reference("population")),
        "subgroup": Option(CONDITION),
        "treatment": Option(TREATMENT_OR_NONE),
        "by": Option(COLUMNS, ()),
        "allow_empty": Option(FLAG, "false"),
        "alpha": Option(PROBABILITY, inherit="alpha"),
        "engines": Option(ListOf(Choice(PYTHON, R), 1, distinct=True), (PYTHON, R)),
        PYTHON: Option(_PROGRAM),
        R: Option(_PROGRAM),
        "tolerance": Option(ListOf(_TOLERANCE), ()),
        "accept": Option(ListOf(_ACCEPTED), ()),
        "production": Option(PRODUCTION),
        "figures": Option(ListOf(FIGURE), ()),
        "display": Option(DISPLAY),
        "table": Option(TEXT),
        "acknowledge": ACKNOWLEDGE,
        "readings": READINGS,
        "partial": Option(FLAG),
        "guessed": Option(ListOf(SENTENCE), ()),
    }
)
ALL_KEYS = {*COMMON.options, *(key for m in METHODS.values() for key in m.options.options)}


@dataclass(frozen=True)
class Population:
    values: dict[str, Any]
    reading: Reading


@dataclass(frozen=True)
class Surroundings:
    """What an output takes from the rest of the plan."""

    folder: Path
    treatment: dict[str, Any] | None
    display: Pairs
    populations: Mapping[str, Population]


def read_output(entry: OutputEntry, plan: Surroundings, reading: Reading) -> Output | None:
    """The output, or none if `reading` has gained faults."""
    method = _method_of(entry)
    options_kind = METHODS[method].options
    reading.faults += unknown_keys(entry.own, [*COMMON.options, *options_kind.options])
    merged = _laid_over_defaults(entry, method, plan.display)
    common = COMMON.read(merged.only(COMMON.options).without("subgroup"), reading)
    alpha = common["alpha"] or reading.inherited["alpha"]
    reading.inherited = {**reading.inherited, "alpha": alpha, "confidence": round(1 - alpha, 12)}
    options = options_kind.read(merged.only(options_kind.options), reading)
    if reading.faults or common["population"] not in (None, *plan.populations):
        return None
    population = _population(common["population"], merged, plan, reading)
    treatment = _treatment(common, plan, merged, reading) if common["dataset"] else None
    programs = {side: _program(common[side], plan.folder, merged, side) for side in (PYTHON, R)}
    named = [name for use in reading.uses if use.dataset is None for name in columns_of(use.tree)]
    arm = [treatment["variable"]] if treatment else []
    definition = {
        "id": common["id"],
        "method": method,
        "dataset": common["dataset"],
        "where": common["where"],
        "by": common["by"],
        "population": population,
        "treatment": treatment,
        "columns": list(dict.fromkeys([reading.inherited["subject"], *arm, *named])),
        "allow_empty": common["allow_empty"],
        "alpha": alpha,
        "program": programs if any(programs.values()) else None,
        "options": options,
    }
    reading.faults += [Fault(merged.place, message) for message in _misfits(definition, common)]
    reading.faults += _unknown_arms(reading, treatment)
    references = {
        what: list(dict.fromkeys(name for kind, name, _ in reading.references if kind == what))
        for what in ("dataset", "output")
    }
    return Output(
        place=entry.own.place,
        definition=definition,
        title=common["title"] or "",
        uses=reading.uses,
        datasets=references["dataset"],
        sources=references["output"],
        table=common["table"] or common["id"],
        acknowledge=common["acknowledge"] or {},
        readings=common["readings"],
        partial=common["partial"],
        cautions=(*entry.cautions, *_guesses(common["guessed"], merged)),
        stated=frozenset(merged.pairs),
        **{
            key: common[key]
            for key in ("sap", "engines", "tolerance", "accept", "production", "figures", "display")
        },
    )


def _guesses(sentences: list[str], merged: Pairs) -> Iterator[Caution]:
    for sentence in sentences:
        advice = "Check it against the SAP, then delete it from `guessed`."
        yield Caution("unconfirmed-guess", f"{merged.place_of('guessed')}: {sentence} {advice}")


def _method_of(entry: OutputEntry) -> str:
    for pairs in (entry.own, *reversed(entry.defaults)):
        if "method" in pairs.pairs:
            method = text_of(pairs.pairs["method"])
            if method not in METHODS:
                hint = suggestion(method, METHODS)
                raise Fault(pairs.place_of("method"), f"unknown method `{method}`. {hint}")
            return method
    for fault in unknown_keys(entry.own, ALL_KEYS):
        raise fault
    raise Fault(entry.own.place, "`method` is missing. Add one, such as `method: summary`.")


def _laid_over_defaults(entry: OutputEntry, method: str, display: Pairs) -> Pairs:
    applicable = {*COMMON.options, *METHODS[method].options.options}
    if "dataset" not in METHODS[method].needs:
        applicable -= set(_ABOUT_ROWS)
    merged = Pairs(entry.own.place, {"display": display})
    for layer in (*(defaults.only(applicable) for defaults in entry.defaults), entry.own):
        for key, node in layer.pairs.items():
            merged.pairs[key] = _laid_over(key, merged.pairs.get(key), node)
            merged.key_places[key] = layer.place_of(key)
    return merged


def _laid_over(key: str, under: Node | None, over: Node) -> Node:
    if key in _ADDITIVE:
        return Items(over.place, as_items(under) + as_items(over))
    if key in _MERGED:
        pairs = as_pairs(over, f"`{key}`")
        below = under.pairs if isinstance(under, Pairs) else {}
        return Pairs(over.place, {**below, **pairs.pairs}, pairs.key_places)
    return over


def _population(
    name: str | None, merged: Pairs, plan: Surroundings, reading: Reading
) -> dict[str, Any] | None:
    subgroup = merged.pairs.get("subgroup")
    if name is None:
        if as_items(subgroup):
            raise Fault(merged.place_of("subgroup"), "`subgroup` needs a `population`. Add one.")
        return None
    population = plan.populations[name]
    dataset = population.values["dataset"]
    reading.references += population.reading.references
    reading.uses += population.reading.uses
    conditions = [population.values["where"]]
    if subgroup is not None:
        there = replace(reading, dataset=dataset)
        conditions.append(there.attempt(CONDITION, subgroup, "subgroup"))
    return {
        "name": name,
        "dataset": dataset,
        "where": all_of([c for c in conditions if c]),
        "unknown_subjects": population.values["unknown_subjects"],
    }


def _treatment(
    common: dict[str, Any], plan: Surroundings, merged: Pairs, reading: Reading
) -> dict[str, Any] | None:
    population = plan.populations.get(common["population"])
    layers = (plan.treatment, population and population.values["treatment"], common["treatment"])
    chosen: dict[str, Any] = {}
    for layer in [layer for layer in layers if layer]:
        if layer == "none":
            chosen = {}
            continue
        given = {key: value for key, value in dict(layer).items() if value is not None}
        if "variable" in given:
            chosen.pop("population_variable", None)
        if chosen.get("control") not in given.get("levels", [chosen.get("control")]):
            chosen.pop("control", None)
        chosen.update(given)
    if not chosen:
        return None
    place = merged.place_of("treatment")
    if "variable" not in chosen or "levels" not in chosen:
        raise Fault(place, "`treatment` needs both `variable` and `levels`. Add the missing one.")
    variable, levels = chosen["variable"], chosen["levels"]
    control = chosen.get("control", levels[0])
    if control not in levels:
        raise Fault(place, f"`control` is not among `levels`. {suggestion(control, levels)}")
    if TOTAL in levels:
        raise Fault(place, f"`{TOTAL}` names all arms together. Recode that arm with `compute`.")
    return {
        "variable": variable,
        "population_variable": chosen.get("population_variable")
        or reading.spelled(_SUBJECT_LEVEL_ARMS.get(variable.upper(), variable)),
        "levels": levels,
        "control": control,
    }


def _program(
    program: dict[str, Any] | None, folder: Path, merged: Pairs, side: str
) -> dict[str, Any] | None:
    if program is None:
        return None
    path = (folder / program["file"]).resolve()
    if not path.is_file():
        raise Fault(merged.place_of(side), f"there is no file {path}. Give a path from the plan.")
    return {**program, "file": str(path)}


def _misfits(definition: dict[str, Any], common: dict[str, Any]) -> Iterator[str]:
    """What is wrong with keys that are each valid alone."""
    method, options = definition["method"], definition["options"]
    declared = METHODS[method]
    needs = [need for need in (*declared.needs, *declared.also_needs(options)) if need != "subject"]
    for need in [need for need in needs if not definition[need]]:
        yield f"with these options `{method}` needs a `{need}`. Add one."
    if "dataset" not in needs and any(common[key] for key in _ABOUT_ROWS):
        yield f"`{method}` reads no data. Remove {', '.join(k for k in _ABOUT_ROWS if common[k])}."
    if not definition["id"]:
        yield "`id` is blank. Fill it in."
    if PYTHON not in common["engines"]:
        yield "`engines` must hold `python`."
    for side in [side for side in common["engines"] if declared.is_users_own and not common[side]]:
        yield f"`method: {method}` needs a function under `{side}`. Add it, or narrow `engines`."
    if common[R] and R not in common["engines"]:
        yield "`r` names a program that would never run. Add `r` to `engines`, or remove it."
    for kind in [figure["type"] for figure in common["figures"]]:
        if kind not in declared.figures:
            sources = [name for name, other in METHODS.items() if kind in other.figures]
            yield f"a `{kind}` figure needs {' or '.join(sources)}."
        elif (flag := declared.table_options.get(declared.figures[kind])) and not options[flag]:
            yield f"a `{kind}` figure needs `{flag}: true`. Add it."


def _unknown_arms(reading: Reading, treatment: dict[str, Any] | None) -> list[Fault]:
    levels = treatment["levels"] if treatment else []
    return [
        Fault(place, f"unknown arm `{name}`. {suggestion(name, levels)}")
        for what, name, place in reading.references
        if what == "arm" and name not in levels
    ]


def label_of(entry: OutputEntry) -> str:
    """How a message names the output, even one that cannot be read."""
    name = entry.own.pairs.get("id")
    return f"output {name.text}: " if isinstance(name, Scalar) and not is_null(name) else ""
