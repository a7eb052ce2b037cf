"""Which statistic each number of a cell is, from its labels and its punctuation."""

from __future__ import annotations

import re
from typing import Collection, Iterator

from comparisons.labels.statistics import CAPITAL_N, ESTIMATE, LIMITS, accompanies
from comparisons.matching.printed import SIZE, Entry

Statistics = tuple[str, ...]

_SHARES = frozenset(("n", CAPITAL_N, "denominator", "percent"))
# What a printed name may be, where a table of results lacks the first or cannot place it.
_ALTERNATIVES = {
    "n": ("n", "denominator", "subjects_used", "n_used"),
    CAPITAL_N: ("n", "denominator", "population_size", "subjects_used", "n_used"),
    SIZE: ("population_size", "denominator"),
    "population_size": ("population_size", "denominator"),
}
# What cells print where no label says, by their punctuation. `#` is a number.
_COUNT_SHAPES = {
    r"#": ("n",),
    r"\(?#%\)?|\(#\)": ("percent",),
    r"#/#": ("n", "denominator"),
    r"#\(#%?\)|##%": ("n", "percent"),
    r"#\[#\]": ("n", "events"),
    r"#/#\(#%?\)": ("n", "denominator", "percent"),
    r"#%?\(#/#\)": ("percent", "n", "denominator"),
    r"#\(#%?\),?(\[#\]|#)": ("n", "percent", "events"),
    r"#/#\(#%?\)\[#\]": ("n", "denominator", "percent", "events"),
}
_WITH_LIMITS = r"#%?[(\[]#%?([,;-]|to)#%?[)\]]"


def alternatives(name: str, entry: Entry) -> Statistics:
    if name == CAPITAL_N and entry.beside_small_n:
        return "denominator", "population_size"
    return _ALTERNATIVES.get(name, (name,))


def named_statistics(row: Statistics, column: Statistics) -> Iterator[tuple[Statistics, bool]]:
    """The lists that a cell may hold, likeliest first, each with whether its row named it.

    A row `Mean` overrules a column `n (%)`, and a column `p-value` overrules any row.
    """
    if not (row and column):
        yield row or column, bool(row)
    elif _SHARES.issuperset(column):
        if column != ("percent",) or not _SHARES.issuperset(row):
            yield row, True
        if _SHARES.issuperset(row):
            yield column, False
    elif _SHARES.issuperset(row) or row == column or _qualifies(column):
        yield column, False
    elif _qualifies(row):
        yield row, True


def _qualifies(statistics: Statistics) -> bool:
    return all(name == ESTIMATE or accompanies(name) for name in statistics)


def fitted(
    named: Statistics, entry: Entry, available: Collection[str], implies_estimate: bool
) -> Statistics | None:
    """One statistic for each number of the cell, or None if the labels do not account for them."""
    count, shape = len(entry.numbers), shape_of(entry)
    if len(named) == count:
        return named
    is_lone = count == 1 and (entry.text == "0" or entry.numbers[0].number is None)
    if named and is_lone and shape == "#":
        return named[:1]
    if named and len(named) + 1 == count and accompanies(named[0]):
        return ("mean" if "mean" in available else ESTIMATE, *named)
    if named == ("events",) and count == 2:
        return "events", "percent"
    if named[1:] == ("n", "percent") and count == 2:  # `Events, n (%)`
        return named[0], "percent"
    if named[1:] == ("n",) and count == 1:
        return named[:1]
    if named in ((), (ESTIMATE,)) and ESTIMATE in available:
        if re.fullmatch(_WITH_LIMITS, shape):
            return ESTIMATE, *LIMITS
        if count == 1 and implies_estimate:
            return (ESTIMATE,)
    if "percent" in named and shape == "#" and entry.numbers[0].decimals in (1, 2):
        return ("percent",)
    if _SHARES.issuperset(named) and "denominator" in available:
        return next((own for form, own in _COUNT_SHAPES.items() if re.fullmatch(form, shape)), None)
    return None


def shape_of(entry: Entry) -> str:
    shape = entry.text
    for number in entry.numbers:
        shape = shape.replace(number.text, "#", 1)
    return re.sub(r"[\s*†‡]", "", shape)
