"""Finds the blocks of an output, such as one variable, in which a change reproduces every cell."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterator

from comparisons.diagnosis.case import Case, CellId, Effect

_MOST_BLOCKS = 3
_ACROSS = ("arm", "contrast")


class Blocks:
    """Each way to divide the cells: by table, by one key, or by the first few keys of a line."""

    def __init__(self, case: Case) -> None:
        self.case = case
        tables = {table.name: table for table in case.tables}
        self.groupings: list[tuple[str, ...]] = [()] * bool(tables)
        self.groupings += dict.fromkeys((key,) for table in tables.values() for key in table.keys)
        for table in tables.values():
            down = [key for key in table.keys if key not in _ACROSS]
            self.groupings += [tuple(down[:count]) for count in range(2, len(down) + 1)]
        self.rows = {
            (frozenset(row.keys.items()), cell.statistic): row
            for row in case.rows
            for cell in row.cells
        }

    def narrowed(self, effect: Effect, fewest: int) -> tuple[str, Effect] | None:
        """Where the change holds, in words, and its effect if it is made only there.

        It must remove `fewest` differences from each block, and leave none in it.
        """
        if not effect.broken or len(effect.removed) < fewest:
            return None
        found = [dict(self._cleared(keys, effect, fewest)) for keys in self.groupings]
        found = [blocks for blocks in found if 0 < len(blocks) <= _MOST_BLOCKS]
        if not found:
            return None
        best = max(found, key=lambda blocks: (sum(map(len, blocks.values())), -len(blocks)))
        removed = frozenset().union(*best.values())
        remaining = (effect.removed | effect.remaining) - removed
        narrow = replace(effect, removed=removed, remaining=remaining, broken=frozenset())
        return " and ".join(sorted(best)), narrow

    def _cleared(
        self, keys: tuple[str, ...], effect: Effect, fewest: int
    ) -> Iterator[tuple[str, set[CellId]]]:
        spoiled = {self._block(keys, cell) for cell in effect.wrong | effect.unread}
        removed: dict[str, set[CellId]] = {}
        for cell in effect.removed:
            removed.setdefault(self._block(keys, cell), set()).add(cell)
        for block, cells in removed.items():
            if block and block not in spoiled and len(cells) >= fewest:
                yield block, cells

    def _block(self, keys: tuple[str, ...], cell: CellId) -> str:
        if not keys:
            return f"table `{self.rows[cell].table}`" if cell in self.rows else ""
        own = dict(cell[0])
        return "; ".join(f"{key}={own[key]}" for key in keys) if own.keys() >= set(keys) else ""
