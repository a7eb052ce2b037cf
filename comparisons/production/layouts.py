"""Where each layout of a production file keeps its keys, statistics and values."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Callable, Iterator, Mapping

from comparisons.labels.standard import TREATMENT_COLUMN
from comparisons.labels.statistics import CAPITAL_N, read_statistics
from comparisons.methods import STATISTICS
from comparisons.production.cells import BLANK, IN_FILE, IN_HEADING

Row = Callable[[str], str]  # a row's cell, by the name of its column
Spec = Mapping[str, Any]

KEY_SEPARATOR = re.compile(r";\s*(?=[^;=]+=)")
NAME = re.compile(r"[\w.]+%?|%")
CARDS_NAMES = {"p25": "q1", "p75": "q3", "N_miss": "missing"}
CARDS_COUNTS = {"n": "n", "N": "denominator", "p": "percent"}
SKIPPED = "_"


@dataclass
class Entry:
    """A cell of the file, which may hold several statistics."""

    keys: dict[str, str]
    statistics: list[str]
    text: str
    scale: float = 1.0
    role: str = IN_FILE


def as_list(names: Any) -> list[str]:
    return [] if names is None else [names] if isinstance(names, str) else list(names)


def statistics_named(heading: str, spec: Spec) -> list[str]:
    """The plan's names for a heading; else its own words, so `Mean (SD)` is `mean` and `sd`."""
    given = {name.casefold(): names for name, names in (spec.get("statistics") or {}).items()}
    given |= spec.get("statistics") or {}  # N and n may both be listed
    for spelling in (heading, heading.casefold()):
        if spelling in given:
            return as_list(given[spelling])
    words = NAME.findall(heading) or [heading]
    if all(word.rstrip("%") in STATISTICS or word == SKIPPED for word in words):
        return words
    own_columns = {name.casefold(): name for name in spec.get("own_columns", ())}
    if heading.casefold() in own_columns:
        return [own_columns[heading.casefold()]]
    if named := read_statistics(heading):
        _check_confidence(heading, named.confidence, spec.get("confidence"))
        return ["n" if name == CAPITAL_N else name for name in named.statistics]
    if spec.get("statistics_computed") is not None:
        return [heading]
    return [own.statistics[0] if (own := read_statistics(word)) else word for word in words]


def _check_confidence(heading: str, printed: float | None, own: float | None) -> None:
    if printed and own and abs(printed - own) > 5e-4:
        raise ValueError(
            f"`{heading}` is not the output's {own:.4g} confidence. Set its `confidence`, or "
            "leave the row out with `statistics`."
        )


def _mapped_keys(row: Row, spec: Spec) -> dict[str, str]:
    """A blank cell gives no key, so that one file can hold both arms and contrasts."""
    keys = {key: row(column) for key, column in (spec.get("keys") or {}).items()}
    return {key: text for key, text in keys.items() if text}


def own_entries(row: Row, spec: Spec) -> Iterator[Entry]:
    """Our own layout, whose keys are `name=value; name=value`."""
    pairs = [pair.partition("=") for pair in KEY_SEPARATOR.split(row("keys")) if pair]
    if not all(equals for _, equals, _ in pairs):
        raise ValueError(f"write the keys `{row('keys')}` as name=value; name=value.")
    keys = {name.strip(): text.strip() for name, _, text in pairs}
    heading, text = row(spec.get("statistic") or "statistic"), row(spec.get("value") or "value")
    # A name that stands alone is ours already, and may be a listing's column, such as N.
    is_own = heading.isidentifier() and spec.get("statistics_computed") is None
    is_own &= heading.casefold() not in map(str.casefold, spec.get("statistics") or ())
    yield Entry(keys, [heading] if is_own else statistics_named(heading, spec), text)


def long_entries(row: Row, spec: Spec) -> Iterator[Entry]:
    heading, text = row(spec.get("statistic") or "statistic"), row(spec.get("value") or "value")
    if heading or text:
        yield Entry(_mapped_keys(row, spec), statistics_named(heading, spec), text)


def wide_entries(row: Row, spec: Spec) -> Iterator[Entry]:
    """Each listed column holds statistics, or is an arm (say) whose rows name the statistic."""
    for column, meaning in spec["columns"].items():
        if not isinstance(meaning, Mapping):
            meaning = {"statistics": meaning}
        keys = _mapped_keys(row, spec) | dict(meaning.get("keys") or {})
        statistics = as_list(meaning.get("statistics"))
        if not statistics:
            heading = row(spec["statistic"]) if spec.get("statistic") else column
            statistics = statistics_named(heading, spec)
        yield Entry(keys, statistics, row(column), role=IN_FILE if row(column) else BLANK)


@dataclass(frozen=True)
class Cards:
    """What the whole of a cards file says about each of its rows."""

    groups: list[str]  # Its columns group1, group2 and so on.
    terms: list[str]
    categorical: set[str]  # The variables that have levels.
    by_arm: bool


def cards_entries(row: Row, spec: Spec, cards: Cards) -> Iterator[Entry]:
    """A row of the cards package's analysis results data."""
    groups, terms = cards.groups, cards.terms
    context, name, variable = row("context"), row("stat_name"), row("variable")
    if context in ("attributes", "total_n") or (context == "missing" and name != "N_miss"):
        return
    if context == "missing" and variable in cards.categorical:  # No method counts these.
        return
    keys = {cards_key(row(g), spec): row(f"{g}_level") for g in groups if is_given(row(g))}
    level = row("variable_level") if is_given(row("variable_level")) else ""
    if level and cards_key(variable, spec) == "arm" and not keys:  # the table's column totals
        if name == "n":
            yield Entry({"arm": level}, ["population_size"], row("stat"), role=IN_HEADING)
        return
    if cards.by_arm:
        keys = {"arm": "Total"} | keys
    if context.startswith("hierarchical"):
        keys = (
            dict.fromkeys(terms, "(any)") | keys | ({variable: level} if variable in terms else {})
        )
    else:
        keys |= {"variable": variable} | ({"level": level} if level else {})
    known = CARDS_COUNTS if level else CARDS_NAMES
    known = {"n": "events"} if context == "hierarchical_count" else known
    if name in known and name not in (spec.get("statistics") or {}):
        yield Entry(keys, [known[name]], row("stat"), 0.01 if name == "p" else 1.0)
    else:
        yield Entry(keys, statistics_named(name, spec), row("stat"))


def is_given(text: str) -> bool:
    return text not in ("", "NA", "NULL")  # as R writes an empty entry to a CSV


def cards_key(column: str, spec: Spec) -> str:
    named = {theirs.casefold(): key for key, theirs in (spec.get("keys") or {}).items()}
    guess = "arm" if TREATMENT_COLUMN.fullmatch(column) and "arm" not in named.values() else column
    return named.get(column.casefold(), guess)
