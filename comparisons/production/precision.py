"""How many decimals a printed number stands for, judged from the statistic's other cells."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Sequence

from comparisons.methods import statistic
from comparisons.methods.declaration import Kind
from comparisons.production.cells import ProductionCell
from comparisons.production.printed import Printed

# These are short numbers even when nothing was rounded.
OBSERVED_VALUES = {"min", "max", "median", "q1", "q3", "sum", "df", "whisker_low", "whisker_high"}
# Cells that differ only in such keys are on one scale, and so are printed alike.
_SAME_SCALE = re.compile(r"arm|contrast|level|.*(visit|time|week|tpt|subj|seq).*", re.IGNORECASE)
_P_VALUE_DECIMALS = 2
_DIGITS_OF_AN_EXPORT = 6


def with_precision(cells: Sequence[ProductionCell], precision: str) -> list[ProductionCell]:
    """The cells under the option `precision`, which docs/production.md describes."""
    if precision == "full":
        return [replace(cell, rounded=False) for cell in cells]
    if precision == "printed":
        return [_at_least(cell, 0) for cell in cells]
    long: dict[str, int] = {}
    for cell in cells:
        if cell.parsed and cell.parsed.is_long:
            long[cell.statistic] = min(cell.parsed.decimals, long.get(cell.statistic, 300))
    unrounded = {*long, *(OBSERVED_VALUES if long else ())}
    return [
        _unrounded(cell, long.get(cell.statistic)) if cell.statistic in unrounded else cell
        for cell in with_dropped_zeros(cells)
    ]


def _unrounded(cell: ProductionCell, decimals: int | None) -> ProductionCell:
    """Beside 75.209302326, a mean of 76 is 76.000000000. 8.5901671 still ends where it does."""
    own = cell.parsed
    if own and own.decimals > 0 and own.digits >= _DIGITS_OF_AN_EXPORT:
        decimals = own.decimals
    elif own and decimals is not None:
        decimals = max(decimals, own.decimals)
    return replace(cell, rounded=False, decimals=decimals)


def with_dropped_zeros(cells: Sequence[ProductionCell]) -> list[ProductionCell]:
    """Beside 77.5, a median of 76 is 76.0, since programs drop trailing zeros."""
    groups: dict[tuple[object, ...], list[Printed]] = {}
    for cell in cells:
        if cell.parsed and cell.parsed.number is not None and not cell.parsed.bound:
            groups.setdefault(_group(cell), []).append(cell.parsed)
    decimals = {group: _decimals(numbers, group[0]) for group, numbers in groups.items()}
    return [_at_least(cell, decimals.get(_group(cell), 0)) for cell in cells]


def _group(cell: ProductionCell) -> tuple[object, ...]:
    if statistic(cell.statistic).kind is Kind.PERCENT:
        return (Kind.PERCENT,)
    keys = frozenset(pair for pair in cell.keys.items() if not _SAME_SCALE.fullmatch(pair[0]))
    # An arm's estimate and a contrast's are printed apart.
    return statistic(cell.statistic).kind, cell.statistic, keys, "contrast" in cell.keys


def _decimals(numbers: Sequence[Printed], kind: object) -> int:
    if kind in (Kind.P_VALUE, Kind.PROBABILITY):  # Journals print 0.36 beside 0.004.
        return 0
    digits = {number.digits for number in numbers if number.number}
    if kind is not Kind.PERCENT and len(digits) == 1 and min(digits) >= 3:
        return 0  # Significant digits, as in 105 beside 98.2.
    return max(number.decimals for number in numbers)


def _at_least(cell: ProductionCell, decimals: int) -> ProductionCell:
    if statistic(cell.statistic).kind is Kind.P_VALUE:
        decimals = max(decimals, _P_VALUE_DECIMALS)
    needs_more = cell.parsed and cell.parsed.number is not None and cell.parsed.decimals < decimals
    return replace(cell, decimals=decimals) if needs_more and decimals else cell
