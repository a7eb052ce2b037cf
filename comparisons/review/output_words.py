"""One output as a paragraph: who, which records, what analysis, and which conventions."""

from __future__ import annotations

from typing import Any, Iterator, Mapping

from comparisons.plan.model import Output
from comparisons.review.option_words import CHOICES, ONLY_WITH, SENTENCES, TERMS
from comparisons.review.plan_text import PlanText, is_given, listed, names_in
from comparisons.syntax.conventions import CONVENTIONS


def selection_in_words(output: Output, text: PlanText) -> list[str]:
    """The sentences that say which subjects and records are analysed."""
    dataset, population, where = (output.definition[k] for k in ("dataset", "population", "where"))
    which = f" with {text.value(where)}" if where else ""
    if not population:
        return [f"The records are those in {dataset}{which}, with no population."] * bool(dataset)
    who = f" with {text.value(population['where'])}" if population["where"] else ""
    return [
        f"The subjects are the {population['name']} population: those in "
        f"{population['dataset']}{who}.",
        f"The records are theirs in {dataset}{which}.",
    ]


def analysis_in_words(output: Output, text: PlanText) -> tuple[list[str], list[str]]:
    """The rest of the paragraph's sentences, and a line for each option that they leave out."""
    template = output.declaration.analysis
    options = {name: _term(name, value) for name, value in output.options.items()}
    sentences = [*_grouping(output.definition), _analysis(output, options, text)]
    lines = []
    for name, value in output.options.items():
        if name in names_in(template) or not is_given(value) or _is_idle(output, name):
            continue
        if sentence := _sentence(output, name, text):
            sentences.append(sentence)
        elif value is not False or name in output.stated:
            lines += text.lines(name, value)
    sentences += output.declaration.footnotes(output.options)
    for side, program in output.programs.items():
        function = f"{program['function']} in {text.file(program['file'])}"
        sentences.append(f"On the {side.title()} side, your function {function} computes it.")
    return sentences, lines


def _analysis(output: Output, options: Mapping[str, Any], text: PlanText) -> str:
    """The method's sentence, without a later clause about something that is switched off."""
    first, *later = output.declaration.analysis.removesuffix(".").split(", ")
    kept = [c for c in later if not any(options[name] in ("none", []) for name in names_in(c))]
    return text.filled(", ".join([first, *kept]) + ".", options)


def _term(name: str, value: Any) -> Any:
    terms = TERMS.get(name)
    if terms and isinstance(value, list):
        first, *others = [terms.get(each, each) for each in value]
        return f"{first} (or, if that fails, {', then '.join(others)})" if others else first
    if isinstance(value, list) and any(isinstance(v, dict) and "output" in v for v in value):
        return [f"output {v['output']} {_beside_output(v)}".strip() for v in value]
    return terms.get(value, value) if terms and isinstance(value, str) else value


def _beside_output(source: dict[str, Any]) -> str:
    given = {**(source["keys"] or {}), **source, "output": None, "keys": None}
    said = [f"{name} {value}" for name, value in given.items() if is_given(value)]
    return f"({', '.join(said)})" if said else ""


def _grouping(output: dict[str, Any]) -> Iterator[str]:
    if arms := output["treatment"]:
        levels = [arm + " (the control)" * (arm == arms["control"]) for arm in arms["levels"]]
        yield f"The arms, by {arms['variable']}, are {listed(levels)}."
    if output["by"]:
        yield f"Results are given for each {listed(output['by'])}."


def _is_idle(output: Output, name: str) -> bool:
    """Whether an option has no effect, because the output has nothing that it bears on."""
    options = output.options
    if name in ("total", "contrasts"):
        return not output.definition["treatment"] or _compares_nothing(options, name)
    if name in output.stated:
        return False
    if name == "continuity" and "difference" in options:
        is_paired = options["paired"] or options["paired_with"]
        return not is_paired and options["difference"] != "proportion-test"
    if name in ONLY_WITH:
        return not is_given(options.get(ONLY_WITH[name], True))
    return name == "confidence" and not {"lower", "upper"} & {*options.get("statistics", ["lower"])}


def _compares_nothing(options: Mapping[str, Any], name: str) -> bool:
    return name == "contrasts" and options.get("difference") == "none" and not options["ratio"]


def _sentence(output: Output, name: str, text: PlanText) -> str | None:
    value = output.options[name]
    if name == "confidence":
        return f"Confidence limits are at {100 * value:.10g}%."
    if name == "visit":
        order = value["levels"] or value["order_by"]
        ordered = f", in the order of {text.value(order)}" if order else ""
        return f"The visit is {value['variable']}{ordered}."
    if isinstance(value, (str, bool)) and (name, value) in CHOICES:
        return CHOICES[name, value]
    if output.declaration.options.options[name].inherit in CONVENTIONS:
        source = "stated for this output" if name in output.stated else "the plan's convention"
        return f"The choice of {name} is `{text.plain(value)}`, which is {source}."
    sentence = output.declaration.sentences.get(name) or SENTENCES.get(name)
    return sentence.format(text.value(_term(name, value))) if sentence else None
