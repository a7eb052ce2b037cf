"""Which statistic each number of a cell is, from its labels and its punctuation."""

from __future__ import annotations

import re
from typing import Collection, Iterator, Mapping

from comparisons.labels.statistics import CAPITAL_N, ESTIMATE, LIMITS, accompanies
from comparisons.matching.printed import SIZE, Entry
from comparisons.methods import statistic
from comparisons.methods.declaration import Kind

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
    r"#\(#%?\)|#,?#%|#\[#%\]": ("n", "percent"),
    r"#\[#\]": ("n", "events"),
    r"#/#\(#%?\)": ("n", "denominator", "percent"),
    r"#%?\(#/#\)": ("percent", "n", "denominator"),
    r"#\(#%?\)[,/]?(\[#\]|#)": ("n", "percent", "events"),
    r"#/#\(#%?\)\[#\]": ("n", "denominator", "percent", "events"),
}
_PART_SHAPES = {
    r"#": (),
    r"#\(#%?\)|##%": ("percent",),
    r"#/#": ("n",),
    r"#/#\(#%?\)": ("n", "percent"),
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


def count_and_share(
    named: Statistics, entry: Entry, shares: Mapping[str, Statistics]
) -> Statistics | None:
    """`Events, n (%)`, where n is the number of events and not the table's own `n`."""
    others = [name for name in named if name not in _SHARES]
    if len(others) != 1 or others[0] not in shares:
        return None
    is_of_n = shares[others[0]] == ("n",)
    shapes = [(form, own) for form, own in _PART_SHAPES.items() if is_of_n or "n" not in own]
    if entry.shape == "#" and named[-1:] == ("percent",) and entry.numbers[0].decimals:
        return None
    return next(((*others, *own) for form, own in shapes if re.fullmatch(form, entry.shape)), None)


def fitted(
    named: Statistics, entry: Entry, available: Collection[str], implies_estimate: bool
) -> Statistics | None:
    """One statistic for each number of the cell, or None if the labels do not account for them."""
    count = len(entry.numbers)
    if len(named) == count:
        return named
    if own := _fewer(named, entry) if len(named) > count else _more(named, count, available):
        return own
    if named in ((), (ESTIMATE,)) and ESTIMATE in available:
        if re.fullmatch(_WITH_LIMITS, entry.shape):
            return ESTIMATE, *LIMITS
        if count == 1 and implies_estimate:
            return (ESTIMATE,)
    if _SHARES.issuperset(named) and "denominator" in available:
        if entry.shape == "#[#]" and entry.numbers[1].decimals:
            return "n", "percent"
        shapes = _COUNT_SHAPES.items()
        return next((own for form, own in shapes if re.fullmatch(form, entry.shape)), None)
    return None


def _fewer(named: Statistics, entry: Entry) -> Statistics:
    """Where the labels name more statistics than the cell has numbers."""
    count, first = len(entry.numbers), named[0]
    beside = tuple(filter(accompanies, named))
    if len(beside) == count == len(named) - 1:
        if count > 1 or first in beside or "p_value" in beside:
            return beside  # `95% CI of the mean`
    if named[1:] == ("n", "percent") and count == 2:
        return first, "percent"  # `Events, n (%)`
    if entry.shape != "#":
        return ()
    if "percent" in named and entry.numbers[0].decimals in (1, 2):
        return ("percent",)
    if len(named) == 2 and first == "n" and statistic(named[1]).kind is Kind.COUNT:
        return named[1:]  # `Number censored`
    # A lone 0 has no percentage, and the mean of one value has no SD.
    return (first,) if entry.is_not_estimable or not accompanies(first) else ()


def _more(named: Statistics, count: int, available: Collection[str]) -> Statistics:
    """Where the labels leave the first number or a percentage unsaid, as `(95% CI)` does."""
    if named and len(named) + 1 == count and accompanies(named[0]):
        return ("mean" if "mean" in available else ESTIMATE, *named)
    return ("events", "percent") if (named, count) == (("events",), 2) else ()
