"""Each derivation step in words. docs/derivations.md gives the exact rules."""

from __future__ import annotations

from typing import Any, Iterable, Iterator, Mapping

from comparisons.review.plan_text import PlanText, is_expression, is_given, names_in

# What is in [brackets] is said only if its options are given. Any option that the sentence does
# not take is listed under it, so that nothing is hidden.
STEP_SENTENCES = {
    "compute": "Compute these columns, in order.",
    "filter": "Keep the rows with {where}.",
    "keep": "Keep only the columns {columns}.",
    "rename": "Rename these columns.",
    "join": "Add columns from {dataset}[, taking its rows with {where}][, matched by {by}].",
    "append": "Add the rows of {dataset}[ with {where}].",
    "pivot_longer": (
        "Make a row of each of {columns}, with its name in {names_to} and its value in {values_to}."
    ),
    "pivot_wider": (
        "Make one row for each {by}, with {values_from} in a column for each of these values of "
        "{names_from}: {names}."
    ),
    "aggregate": "Summarise the rows[ with {where}][ for each {by}].",
    "categorize": "Set {into} to the first category that holds {variable}.",
    "study_day": "Set {into} to the study day of {date}, where {reference} is day 1.",
    "window": (
        "Set {visit} and {visit_number} from the window that holds {day}. In each window, for each "
        "subject[ and {within}], set {flag} on the row[ with {where}] that is nearest to the "
        "target, and of two equally near, on the {ties} one[, then by {then_by}]."
    ),
    "pick": (
        "For each subject[ and {within}], choose the {take} row by {order}[ among those with "
        "{where}].[ Mark it in {flag}.]"
    ),
    "baseline": (
        "For each subject[ and {within}], set {into} to the last value of {value} by {order} among "
        "the rows with {where}, and mark that row in {flag}. Give the change in {change} and the "
        "percent change in {percent_change}[ on the rows with {post}]."
    ),
    "previous": (
        "For each subject[ and {within}], set {into} to the preceding value of {value} by {order}"
        "[ among the rows with {where}], and {change} to the change from it."
    ),
    "locf": (
        "For each subject[ and {within}], carry the last value of {value}[ among the rows with "
        "{where}] forward to each visit that has none, in a new row that is marked in {type}."
    ),
    "impute_date": (
        "Set {into} to the date in {text}. A partial date becomes its {bound} possible day[, or "
        "{anchor} if that is possible or the date is missing][, but is not put after {not_after}]."
    ),
    "treatment_emergent": (
        "Set {into} to Y for a subject who was dosed, unless {start} is before {first_dose}[ or "
        "more than {days_after} days after {last_dose}]. A missing start counts as emergent."
        "[ So does a row with {also}.][ A row with {unless} is never emergent.]"
        "[ An event whose {end} is before the first dose is never emergent.]"
    ),
    "medication_period": (
        "Set {prior} if {end} is before {first_dose} or there was no dose, else {post} if {start} "
        "is after {last_dose}, else {concomitant}."
    ),
    "score": (
        "Set {into} to the {statistic} of {items}[, with {reverse} reversed]. It is missing if "
        "more than {max_missing} of the items are."
    ),
    "range_flag": (
        "Set {into} to L, N or H by comparing {value} with {low} and {high}. A value at a limit is "
        "{at_limit}."
    ),
    "thresholds": "Set {into} to Y if a row meets a criterion, and name the first in {label}.",
    "hys_law": (
        "Make one row for each subject[ and {within}], and flag Hy's law: any of {transaminases} "
        "over {transaminase_multiple} times {high}, with {bilirubin} over {bilirubin_multiple} "
        "times {high}."
    ),
    "analysis_set": (
        "Set {into} to Y for the subjects[ with {where}][, if they have a row in each of "
        "{requires}][, unless they have a row in any of {excludes}]."
    ),
    "pool_sites": (
        "Set {into} to {site}, but pool as {label} the sites that have fewer than {minimum} "
        "subjects[ with {where}][ in any arm of {per_arm}]."
    ),
    "nca": (
        "Make one row of non-compartmental parameters for each subject[ and {within}], from "
        "{concentration} by {time} after {dose}."
    ),
}
# Choices that change which rows there are, and so are said in full.
_CHOICES: dict[tuple[str, Any], str] = {
    ("how", "left"): "A row without a match stays, with missing values.",
    ("how", "inner"): "A row without a match is dropped.",
    ("many", True): "A row is repeated for each match.",
    ("many", False): "",
    ("attach", True): "Every row stays, and gains its group's values.",
    ("attach", False): "One row is left for each group.",
    ("drop_missing", True): "A missing value gets no row.",
    ("carry_baseline", True): "Baseline is carried forward too.",
    ("carry_baseline", False): "Baseline is not carried forward.",
    ("inclusive", True): "A value exactly at the multiple counts too.",
}
_ASSIGNMENTS = ("columns", "copy", "carry")


def step_in_words(step: Mapping[str, Any], text: PlanText) -> tuple[str, list[str]]:
    """The step as a sentence, and a line for each option that the sentence leaves out."""
    options = {name: value for name, value in step.items() if _is_set(name, value)}
    if "days_after" in step and step["days_after"] is None:
        options.pop("last_dose", None)  # It has a default, but no effect.
    pieces = STEP_SENTENCES.get(options.pop("step"), "").replace("]", "[").split("[")
    said = "".join(piece for piece in pieces if set(names_in(piece)) <= set(options))
    sentences, lines = [text.filled(said, options)], list[str]()
    for name, value in options.items():
        if isinstance(value, (str, bool)) and (name, value) in _CHOICES:
            sentences.append(_CHOICES[name, value])
        elif name not in names_in(said):
            lines += _lines(name, value, text)
    return " ".join(filter(None, sentences)), lines


def _is_set(name: str, value: Any) -> bool:
    """`end: none` reads as false."""
    return is_given(value) and not (name == "end" and value is False)


def _lines(name: str, value: Any, text: PlanText) -> Iterable[str]:
    if name == "categories":
        return [f"{label}: {_interval(ends, text)}" for label, ends in value.items()]
    if name == "windows":
        return [_window({k: text.plain(v) for k, v in w.items() if is_given(v)}) for w in value]
    if name in _ASSIGNMENTS and isinstance(value, dict):
        return _assignments(name, value, text)
    return [f"{name}: none"] if name == "value" and value is False else text.lines(name, value)


def _interval(ends: Mapping[str, Any], text: PlanText) -> str:
    words = {"lower": ("over", "at least"), "upper": ("under", "at most")}
    given = [end for end in words if ends[end] is not None]
    said = [f"{words[end][ends[f'{end}_closed']]} {text.plain(ends[end])}" for end in given]
    return " and ".join(said) or "any value"


def _window(window: Mapping[str, str]) -> str:
    days = "".join(f" {end} day {window[end]}" for end in ("from", "to") if end in window)
    return f"{window['visit']} ({window['number']}):{days or ' any day'}, target {window['target']}"


def _assignments(name: str, value: Mapping[str, Any], text: PlanText) -> Iterator[str]:
    prefix = {"copy": "in an added copy of the row, ", "carry": "from the baseline row, "}
    copied = [column for column, source in value.items() if column == source]
    if copied:
        yield prefix.get(name, "") + ", ".join(copied)
    for column, source in value.items():
        if isinstance(source, dict) and not is_expression(source):
            argument = text.plain(source["argument"]) if source["argument"] else ""
            yield f"{column} = {source['function']}({argument})"
        elif column != source:
            yield f"{prefix.get(name, '')}{column} = {text.plain(source)}"
