"""Which changes are worth trying together, given what each does alone."""

from __future__ import annotations

from itertools import combinations
from typing import Mapping

from comparisons.diagnosis.case import Case, Effect, statistics_of
from comparisons.diagnosis.changes import Change, is_valid

# What each change does alone. None if no plan may have it, or Python refused it.
Singles = Mapping[Change, Effect | None]
Together = tuple[Change, ...]


def promising_pairs(case: Case, singles: Singles) -> list[Together]:
    """Nearest first. Each of a pair must alter every statistic that the other leaves wrong."""

    def can_complete(change: Change, other: Change) -> bool:
        own, left = singles[change], singles[other]
        if own is None:  # It may need another option, as ML does under Kenward-Roger.
            return not is_valid(case, (change,))
        return change.only_prints or not left or statistics_of(left.wrong) <= own.touched

    def wrong(pair: Together) -> list[int]:
        effects = [singles[change] for change in pair]
        return sorted(len(effect.wrong if effect else case.differing) for effect in effects)

    useful = [c for c, effect in singles.items() if not effect or effect.touched or c.only_prints]
    pairs: list[Together] = [
        (one, other)
        for one, other in combinations(useful, 2)
        if not one.excludes(other) and can_complete(one, other) and can_complete(other, one)
    ]
    return sorted((pair for pair in pairs if is_valid(case, pair)), key=wrong)


def around_the_nearest(case: Case, singles: Singles) -> list[Together]:
    """The change that comes nearest, with one or two further ones that need no rerun."""
    effects = {change: effect for change, effect in singles.items() if effect}
    first = min(effects, key=lambda change: len(effects[change].wrong), default=None)
    if first is None or len(effects[first].wrong) >= len(case.differing):
        return []
    left = statistics_of(effects[first].wrong)
    edits = {
        change: effect.touched
        for change, effect in effects.items()
        if effect.touched & left and not (change.reruns or change.excludes(first))
    }
    # These pairs cannot match in full, so they were not tried before.
    in_part: list[Together] = [(first, edit) for edit in edits if not left <= edits[edit]]
    return in_part + [
        (first, one, other)
        for one, other in combinations(edits, 2)
        if not one.excludes(other) and left <= edits[one] | edits[other]
    ]
