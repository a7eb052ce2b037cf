"""Keeps a default that a released plan wrote for one method from reaching another's new option."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterator

from comparisons.common.results import Caution
from comparisons.methods import METHODS
from comparisons.methods.released import RELEASED_OPTIONS
from comparisons.plan.expansion import OutputEntry
from comparisons.syntax.nodes import Pairs, Place


def without_doubtful_defaults(entries: list[OutputEntry]) -> list[OutputEntry]:
    """Say `strata` stands in `defaults` over a `cmh` and a `kaplan_meier` output.

    In release 0.1 only the first took it. It still does, and the second raises a caution.
    """
    taken = {
        (defaults.place_of(key), key)
        for entry in entries
        for defaults in entry.defaults
        for key in RELEASED_OPTIONS.get(_method(entry), frozenset()) & defaults.pairs.keys()
    }
    return [_kept_as_released(entry, taken) for entry in entries]


def _kept_as_released(entry: OutputEntry, taken: set[tuple[Place, str]]) -> OutputEntry:
    method = _method(entry)
    if method not in RELEASED_OPTIONS:
        return entry
    later = METHODS[method].options.options.keys() - RELEASED_OPTIONS[method]

    def doubtful(defaults: Pairs) -> Iterator[str]:
        return (k for k in defaults.pairs if k in later and (defaults.place_of(k), k) in taken)

    cautions = [
        Caution(
            "default-not-applied",
            f"{defaults.place_of(key)}: `{key}` in `defaults` is not applied to `{method}`, which "
            f"did not have it in release 0.1. Give the output its own `{key}`, or `{key}: null`.",
        )
        for defaults in entry.defaults
        for key in doubtful(defaults)
        if key not in entry.own.pairs
    ]
    kept = tuple(defaults.without(*doubtful(defaults)) for defaults in entry.defaults)
    return replace(entry, defaults=kept, cautions=tuple(cautions))


def _method(entry: OutputEntry) -> str:
    given = [p.pairs["method"] for p in (*entry.defaults, entry.own) if "method" in p.pairs]
    return getattr(given[-1], "text", "").strip() if given else ""
