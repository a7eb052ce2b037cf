"""The compared form of an output, which every report is written from."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Iterator

from comparisons.common.results import Caution, SideResult, Value, keys_label
from comparisons.plan.model import Output

AGREE, EXPLAINED, DIFFER, ERROR = VERDICTS = ("agree", "explained", "differ", "error")
LIVE, RECORDED, NO_REFERENCE = "live", "recorded", "none"


class _Absent:
    """The value of a cell that one side did not give at all."""

    def __repr__(self) -> str:
        return "absent"

    def __reduce__(self) -> str:
        return "ABSENT"


ABSENT = _Absent()


@dataclass(slots=True)
class Cell:
    """`difference` is Python minus the other side, and None unless both are numbers.

    `scale` is the magnitude that the difference is judged against.
    """

    statistic: str
    python: Value | _Absent
    other: Value | _Absent
    difference: float | None = None
    tolerance: float = 0.0
    scale: float = 0.0
    verdict: str = AGREE
    place: str = ""  # Of a production cell: its file and row.

    @property
    def relative_difference(self) -> float:
        return abs(self.difference) / self.scale if self.difference and self.scale else 0.0


@dataclass(slots=True)
class Row:
    table: str
    key_names: tuple[str, ...]
    key_values: tuple[str, ...]
    cells: list[Cell]

    @property
    def keys(self) -> dict[str, str]:
        return dict(zip(self.key_names, self.key_values))

    @property
    def label(self) -> str:
        return keys_label(self.key_names, self.key_values)


@dataclass(frozen=True)
class Finding:
    """What the diagnosis found. Outputs with the same `cause` are shown together."""

    cause: str
    detail: str = ""


@dataclass
class Outcome:
    """`rows` hold Python against R; `production_rows` hold Python against production."""

    output: Output
    reference: str
    python: SideResult
    r: SideResult | None
    rows: list[Row] = field(default_factory=list)
    production_rows: list[Row] = field(default_factory=list)
    verdict: str = ERROR
    # Why the verdict is `error`, or `differ` for a reason that is not a cell.
    messages: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    bad_data: bool = False
    findings: list[Finding] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    # The plan's reason for each caution that it acknowledges.
    acknowledged: dict[Caution, str] = field(default_factory=dict)

    @property
    def open_cautions(self) -> list[Caution]:
        return [caution for caution in self.cautions if caution not in self.acknowledged]

    @property
    def passed(self) -> bool:
        return self.verdict in (AGREE, EXPLAINED)

    @property
    def cached(self) -> bool:
        return self.python.cached or bool(self.r and self.r.cached)

    @cached_property
    def cell_count(self) -> int:
        return sum(len(row.cells) for row in self.rows or self.production_rows)

    @cached_property
    def largest_difference(self) -> float:
        """Between the engines, relative to each cell's scale."""
        cells = (cell for row in self.rows for cell in row.cells if cell.difference)
        return max((cell.relative_difference for cell in cells), default=0.0)

    @property
    def warnings(self) -> list[str]:
        sides = (("Python", self.python), ("R", self.r))
        return [f"{name}: {text}" for name, side in sides if side for text in side.warnings]

    def cells_with(self, verdict: str) -> Iterator[tuple[str, Row, Cell]]:
        """Each such cell, after the name of the side that Python was compared with."""
        for side, rows in (("R", self.rows), ("production", self.production_rows)):
            for row in rows:
                yield from ((side, row, cell) for cell in row.cells if cell.verdict == verdict)
