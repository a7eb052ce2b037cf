"""Differences that the plan accepts, each with a reason, a name and a bound."""

from __future__ import annotations

import re
from typing import Any, Iterator, Mapping

from comparisons.agreement.outcome import AGREE, EXPLAINED, Cell, Outcome, Row
from comparisons.agreement.tolerance import COUNTS, on_either_side
from comparisons.common.results import Caution
from pyimpl.errors import first_few

Found = list[tuple[Row, Cell]]
_NUMBER = re.compile(r"\d*[.,]?\d+(?:[eE][-+]?\d+)?")


def apply_accepted(outcome: Outcome) -> None:
    """Explain the cells within a bound. An entry that explains nothing fails the output."""
    alpha = outcome.output.definition["alpha"]
    for entry in outcome.output.accept:
        name = f"The accepted difference \"{entry['reason']}\""
        rows = outcome.production_rows if entry["side"] == "production" else outcome.rows
        cells = [
            (row, cell)
            for row in rows
            if _covers(entry, row)
            for cell in row.cells
            if cell.verdict != AGREE and cell.statistic in (entry["statistics"] or [cell.statistic])
        ]
        if not cells and (rows or entry["side"] != "production"):  # Its table may not be given.
            outcome.messages.append(f"{name} no longer applies. Remove it.")
        sized = [(abs(c.difference), row, c) for row, c in cells if c.difference is not None]
        within = [(row, cell) for size, row, cell in sized if size <= entry["within"]]
        crossing = [(row, cell) for row, cell in within if _crosses(cell, alpha)]
        for _, cell in within:
            if entry["across_alpha"] is not False or not _crosses(cell, alpha):
                cell.verdict = EXPLAINED
        outcome.cautions += _cautions(entry, name, within, crossing)
        outgrown = [s for s, _, cell in sized if s > entry["within"] and cell.verdict != EXPLAINED]
        if outgrown:
            outcome.notes.append(
                f"{name} has outgrown its bound: {max(outgrown):.3g} against {entry['within']:.3g}."
            )


def _cautions(
    entry: Mapping[str, Any], name: str, within: Found, crossing: Found
) -> Iterator[Caution]:
    if crossing and entry["across_alpha"] is None:
        yield Caution(
            "accept-crosses-alpha",
            f"{name} covers p-values on either side of alpha, so the two sides reach different "
            f"conclusions: {_named(crossing)}. Give the entry `across_alpha: true` or `false`.",
        )
    counts = [(row, cell) for row, cell in within if cell.statistic in COUNTS]
    if counts and not entry["statistics"]:
        yield Caution(
            "accept-covers-counts",
            f"{name} also covers counts that differ: {_named(counts)}. List what it is meant to "
            "cover in the entry's `statistics`.",
        )


def _named(cells: Found) -> str:
    return first_few(f"{c.statistic} for {row.label or row.table}" for row, c in cells)


def _crosses(cell: Cell, alpha: float) -> bool:
    other = cell.other
    if isinstance(other, str) and (printed := _NUMBER.search(other)):
        other = float(printed[0].replace(",", "."))
    if not isinstance(cell.python, float) or not isinstance(other, float):
        return False
    return on_either_side(cell.statistic, cell.python, other, alpha)


def _covers(entry: Mapping[str, Any], row: Row) -> bool:
    keys = {name.casefold(): value for name, value in row.keys.items()} | row.keys
    wanted = (entry["keys"] or {}).items()
    return all(keys.get(name, keys.get(name.casefold())) in values for name, values in wanted)
