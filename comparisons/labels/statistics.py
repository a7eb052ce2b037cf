"""Reads the statistics that a label names, from the names that methods declare."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Iterable, NamedTuple

from comparisons.labels.words import Words, is_number, spelling, split_label, words_of
from comparisons.methods import METHODS, STATISTICS, is_percentile, statistic
from comparisons.methods.declaration import Kind, Table
from comparisons.methods.statistics import ESTIMATE_NAMES, INTERVAL_NAMES, PAIR_NAMES

ESTIMATE, LIMITS = "estimate", ("lower", "upper")
# A capital N. It is the statistic `n` unless a small n is printed beside it.
CAPITAL_N = "N"
# Words that may stand in a label without changing what it names.
FILLERS = frozenset(
    "of in at the for from and to by with on a an value test statistic statistics estimated "
    "estimate analysis result results summary model based exact two sided pairwise comparison "
    "comparisons treatment group groups arm category parameter visit time number subject limit "
    "limits bound score population set cont continued fisher s anova ancova mmrm cmh "
    "observed actual nominal descriptive between distribution regression "
    "subgroup analyte endpoint timepoint locf".split()
)
_QUARTILES = {"25": "q1", "50": "median", "75": "q3"}
_ACCOMPANYING = (Kind.LIMIT, Kind.P_VALUE, Kind.UNITLESS, Kind.DEGREES_OF_FREEDOM)


class Named(NamedTuple):
    statistics: tuple[str, ...]
    confidence: float | None = None


@lru_cache(maxsize=None)
def _phrases() -> dict[str, list[Named]]:
    phrases: dict[str, list[Named]] = {}
    named = {(name,): (name, own.label, *own.names) for name, own in STATISTICS.items()}
    for statistics, names in [*named.items(), *PAIR_NAMES.items(), (LIMITS, INTERVAL_NAMES)]:
        for text in dict.fromkeys(spelling(words_of(name)) for name in names if name):
            phrases.setdefault(text, []).append(Named(statistics))
    return phrases


def statistics_named(words: Words) -> list[Named]:
    """Each meaning of the words as one name, such as `sd`, `Range` or `95% CI`."""
    if len(words) >= 2 and is_number(words[0]):
        rest = _phrases().get(spelling(words[2:]), [])
        if words[1] == "%" and Named(LIMITS) in rest:
            return [Named(LIMITS, float(words[0]) / 100)]
        if spelling(words[1:]) in ("percentile", "%percentile", "pctl", "%ile", "%quantile"):
            return [Named((_QUARTILES.get(words[0], f"p{words[0]}"),))]
    if len(words) == 2 and words[0] == "p" and is_percentile(f"p{words[1]}"):
        return [Named((_QUARTILES.get(words[1], f"p{words[1]}"),))]
    return _phrases().get(spelling(words), [])


def estimate_names(table: Table) -> list[str]:
    """What tables call this result table's `estimate`, other than `Estimate`."""
    if ESTIMATE not in table.statistics:
        return []
    own = [name for name in (table.estimate, *table.estimate_names) if name != "Estimate"]
    return [*own, *(other for name in own for other in other_estimate_names(name))]


def other_estimate_names(name: str) -> list[str]:
    wanted = spelling(words_of(name))
    groups = (names for names in ESTIMATE_NAMES if wanted in map(spelling, map(words_of, names)))
    return [other for names in groups for other in names]


def accompanies(name: str) -> bool:
    """Whether a statistic belongs to an estimate that is named elsewhere, as an SE does."""
    return name == "se" or statistic(name).kind in _ACCOMPANYING


def tidied(statistics: Iterable[str]) -> tuple[str, ...]:
    """The statistics of one label's names together, as a cell would print them.

    `Difference in LS mean` is one estimate, `Lower 95% CI` is one limit, and in `n/N` the
    capital is the denominator.
    """
    names = list(statistics)
    if "n" in names:
        names = ["denominator" if name == CAPITAL_N else name for name in names]
    if {ESTIMATE, "n", "percent"} <= set(names):  # `Response rate, n (%)`
        names = [name for name in names if name != ESTIMATE]
    if ESTIMATE in names:
        names = [ESTIMATE if name in ("mean", "median", "percent") else name for name in names]
    if sorted(names.count(limit) for limit in LIMITS) == [1, 2]:
        names = [name for name in names if name not in LIMITS or names.count(name) == 2]
    if "p_value" in names and re.fullmatch(r"((chi_square|._value) )+p_value", " ".join(names)):
        return ("p_value",)  # The test's name, as in `Chi-square p-value`.
    return tuple(dict.fromkeys(names))


@lru_cache(maxsize=None)
def _every_estimate() -> frozenset[str]:
    tables = (table for method in METHODS.values() for table in method.tables)
    return frozenset(spelling(words_of(name)) for t in tables for name in estimate_names(t))


@lru_cache(maxsize=None)
def read_statistics(label: str) -> Named | None:
    """The statistics of a label that names nothing else, such as `Diff of LS Means (SE)`."""
    words, confidence, start = words_of(label), None, 0
    found: list[str] = []
    while start < len(words):
        for end in range(len(words), start, -1):
            part = words[start:end]
            is_estimate = spelling(part) in _every_estimate()
            if meanings := statistics_named(part) or [Named((ESTIMATE,))] * is_estimate:
                capital = [word.printed for word in split_label(label)[start:end]] == [CAPITAL_N]
                found += [CAPITAL_N] if capital else meanings[0].statistics
                confidence = confidence or meanings[0].confidence
                break
        else:
            if words[start] not in FILLERS:
                return None
        start = end
    return Named(tidied(found), confidence) if found else None
