"""Differences as small as an optimizer leaves, and the line of plan that allows for them."""

from __future__ import annotations

import math
from typing import Iterator

from comparisons.agreement.outcome import DIFFER, Cell, Row
from comparisons.agreement.tolerance import COUNTS, P_VALUES
from comparisons.diagnosis.case import PRODUCTION, Case

# As a share of a cell's scale. mmrm's default optimizer leaves some 1e-4.
NEAR = 1e-3
# A small p-value moves by about z squared times as much as z does.
_P_VALUE_FACTOR = 10
# A rounded number shows only how far Python's is beyond its rounding, which is less.
_ROUNDED_FACTOR = 10


def distance(case: Case, rows: list[Row]) -> float:
    """The largest relative difference. It is infinite unless an optimizer could have caused all.

    The two engines' own fits are held to converge, so one side must be the user's.
    """
    method = case.output.declaration
    if method.precision != "iterative" or not (case.side == PRODUCTION or case.output.programs):
        return math.inf
    sizes = [
        math.inf if method.table(row.table).descriptive else _relative(case, cell)
        for row in rows
        for cell in row.cells
        if cell.verdict == DIFFER
    ]
    return max(sizes, default=math.inf)


def _relative(case: Case, cell: Cell) -> float:
    if not (cell.difference and cell.scale) or cell.statistic in COUNTS:
        return math.inf
    size = cell.relative_difference
    if case.side == PRODUCTION and cell.tolerance > NEAR / 100 * cell.scale:
        return _ROUNDED_FACTOR * abs(size - cell.tolerance / cell.scale)
    return size / _P_VALUE_FACTOR if cell.statistic in P_VALUES else size


def allowing_line(case: Case, rows: list[Row]) -> str:
    """The `tolerance`, or for production the `accept`, under which these rows pass."""
    cells = [cell for row in rows for cell in row.cells if cell.difference]
    statistics = dict.fromkeys(cell.statistic for cell in cells if cell.verdict == DIFFER)
    own = {name: [cell for cell in cells if cell.statistic == name] for name in statistics}
    entries = _accepted(own) if case.side == PRODUCTION else _tolerated(own)
    return f"{'accept' if case.side == PRODUCTION else 'tolerance'}: [{', '.join(entries)}]"


def _accepted(cells: dict[str, list[Cell]]) -> Iterator[str]:
    bounds = {
        name: "within: " + _bound([abs(c.difference or 0) for c in own if c.verdict == DIFFER])
        for name, own in cells.items()
    }
    return _entries(bounds, ", side: production, reason: The optimizer stops early., by: Your name")


def _tolerated(cells: dict[str, list[Cell]]) -> Iterator[str]:
    """One relative bound for all. A value near zero needs an absolute one as well."""

    def share(cell: Cell) -> float:
        size = max(abs(v) for v in (cell.python, cell.other) if isinstance(v, float))
        return abs(cell.difference or 0) / size

    relative = _bound([min(share(cell), NEAR / 2) for own in cells.values() for cell in own])
    bounds = {}
    for name, own in cells.items():
        beyond = [abs(cell.difference or 0) for cell in own if share(cell) > float(relative)]
        bounds[name] = f"relative: {relative}" + (f", absolute: {_bound(beyond)}" if beyond else "")
    return _entries(bounds, "")


def _entries(bounds: dict[str, str], rest: str) -> Iterator[str]:
    for bound in dict.fromkeys(bounds.values()):
        names = ", ".join(name for name, own in bounds.items() if own == bound)
        yield f"{{statistics: [{names}], {bound}{rest}}}"


def _bound(sizes: list[float]) -> str:
    """The largest, rounded up to 1, 2 or 5 times a power of ten, with a little to spare."""
    largest = 1.2 * max(sizes)
    power = math.floor(math.log10(largest))
    step = next(step for step in (1, 2, 5, 10) if step * 10.0**power >= largest)
    return f"{step * 10.0**power:.1e}"
