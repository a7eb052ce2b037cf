"""Puts another side's keys into our words: `TRT01P` is `arm`, and `8.0` is `8`."""

from __future__ import annotations

from typing import Any, Collection, Iterable, Mapping

from comparisons.labels.names import Fit, PlanLabels, value_names
from comparisons.labels.standard import TREATMENT_COLUMN
from comparisons.labels.words import GROUP_SIZE
from comparisons.methods.statistics import VALUE_NAMES

ANY_TERM = "(any)"


def our_key(name: str, keys: Collection[str], definition: Mapping[str, Any]) -> str:
    """The key that a column is, by its name in any case or by the option that names it."""
    columns = {key.casefold(): key for key in sorted(keys)}
    for key in keys:
        option = definition["treatment"] if key == "arm" else definition["options"].get(key)
        column = option.get("variable") if isinstance(option, dict) else option
        if isinstance(column, str):
            columns.setdefault(column.casefold(), key)
    guess = "arm" if "arm" in keys and TREATMENT_COLUMN.fullmatch(name) else name
    return name if name in keys else columns.get(name.casefold(), guess)


def our_values(
    key: str, theirs: Iterable[str], ours: Collection[str], labels: PlanLabels
) -> dict[str, str]:
    """For each of their values that is not ours as it stands, the only one of ours that it fits.

    A value of ours goes to the closest of theirs, so `Rash` is not taken for `Rash pruritic`
    where they have both.
    """
    given = list(dict.fromkeys(theirs))
    others = [value for value in given if value not in ours]
    if not others:
        return {}
    names = value_names(key, ours, labels)
    for value, known in VALUE_NAMES.get(key, {}).items():
        names.add_all(value, known if value in ours else ())
    found = {value: own for value in others if (own := names.one(GROUP_SIZE.sub("", value)))}
    closest = {value: Fit.LITERAL for value in given if value in ours}
    for name, fit in found.values():
        closest[name] = min(fit, closest.get(name, fit))
    # The arms of `A - B` could be shortened into those of another contrast.
    loosest = Fit.OTHER_NAME if key == "contrast" else Fit.SHORTENED
    return {
        value: own
        for value, (own, fit) in found.items()
        if fit <= loosest and (fit < Fit.SHORTENED or closest[own] == fit)
    }


def summary_keys(keys: Mapping[str, str]) -> frozenset[str]:
    """The keys that a row sums over. Methods add such rows unasked, so others may lack them."""
    return frozenset(
        key
        for key, value in keys.items()
        if value == ANY_TERM or (key, value) == ("visit", "Average")
    )
