"""One production number, and whether a computed value agrees with it."""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Iterable

from comparisons.common.results import Caution
from comparisons.production.moments import moment_of
from comparisons.production.printed import Printed

BOUNDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
NEAR_ZERO = 1e-12  # what is left of an exact zero after arithmetic on numbers near one

# What a cell is. A file's keys may be partial or spelled otherwise, and a table's are ours.
IN_FILE, IN_HEADING, BLANK, IN_TABLE, NOT_IN_TABLE = (
    "in a file",
    "in a file's heading",
    "blank in a file",
    "in a delivered table",
    "lacking in a delivered table",
)


@dataclass(frozen=True)
class ProductionCell:
    keys: dict[str, str]
    statistic: str
    printed: str
    place: str  # file:row
    parsed: Printed | None = None  # None for a text
    rounded: bool = True
    scale: float = 1.0  # the printed number over ours: 100 for a proportion shown as a percentage
    decimals: int | None = None  # if it stands for more than it shows, as 76 does beside 75.2
    slack: float = 0.0  # what our own value may be off by
    role: str = IN_FILE
    partial: bool | None = None  # its file's option

    def to_json(self) -> dict[str, Any]:
        read = self.parsed
        number = read and read.number is not None and str(read.number)
        parsed = read and [read.text, number or None, read.bound, read.percent]
        return {**vars(self), "parsed": parsed}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> ProductionCell:
        if stored["parsed"]:
            text, number, *rest = stored["parsed"]
            stored = {**stored, "parsed": Printed(text, number and Decimal(number), *rest)}
        return cls(**stored)

    def check(
        self, value: float | str | None, rounding: str, relative: float
    ) -> tuple[bool, float, float]:
        """Whether `value` agrees, its distance from the cell, and the tolerance.

        The distance is NaN unless both are numbers. `rounding` is `half-away` or `half-even`.
        Beyond its rounding, the cell may be off by `relative` of the value, plus its `slack`.
        """
        if isinstance(value, str):
            same = value == self.printed or (moment_of(value) or value) == moment_of(self.printed)
            return same, math.nan, 0.0
        if self.parsed is None:
            return False, math.nan, 0.0
        if self.parsed.number is None or value is None or not math.isfinite(value):
            absent = value is None or not math.isfinite(value)
            return absent and self.parsed.number is None, math.nan, 0.0
        number, value = float(self.parsed.number), float(value) * self.scale
        distance = abs(value - number)
        if self.parsed.bound:
            agrees = BOUNDS[self.parsed.bound](value, number)
            if self.parsed.percent or self.statistic == "percent" or self.scale == 100:
                # `<1%` says that there was someone, and `>99%` that it was not everyone.
                agrees &= (self.parsed.bound, value) not in (("<", 0), (">", 100))
            return agrees, 0.0 if agrees else distance / self.scale, 0.0
        if not math.isfinite(distance):
            return False, distance, 0.0
        tolerance = relative * max(abs(value), abs(number)) + self.slack * self.scale
        decimals = self.parsed.decimals if self.decimals is None else self.decimals
        if self.rounded or self.parsed.is_long or self.decimals is not None:
            tolerance += 0.5 * 10.0 ** min(-decimals, 300)
        elif number == 0:
            tolerance = max(NEAR_ZERO, self.slack * self.scale)
        agrees = distance <= tolerance
        if self.rounded and not self.parsed.is_long:
            agrees = _settle_tie(value, number, decimals, rounding, agrees)
        return agrees, distance / self.scale, tolerance / self.scale


class Production(list[ProductionCell]):
    """An output's cells, and the cautions that reading them raised."""

    def __init__(self, cells: Iterable[ProductionCell] = (), cautions: Iterable[Caution] = ()):
        super().__init__(cells)
        self.cautions = list(dict.fromkeys(cautions))

    @classmethod
    def of(cls, *parts: Production) -> Production:
        cautions = (caution for part in parts for caution in part.cautions)
        return cls((cell for part in parts for cell in part), cautions)

    def to_json(self) -> dict[str, Any]:
        cautions = [vars(caution) for caution in self.cautions]
        return {"cells": [cell.to_json() for cell in self], "cautions": cautions}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Production:
        cautions = (Caution(**caution) for caution in stored["cautions"])
        return cls(map(ProductionCell.from_json, stored["cells"]), cautions)


def _settle_tie(value: float, number: float, decimals: int, rounding: str, otherwise: bool) -> bool:
    """Halfway between two printed numbers, only the one that the rounding rule gives agrees.

    The allowance makes 36.94 - 36.89 a tie at one decimal, although in binary it falls short.
    """
    if abs(decimals) > 15 or abs(value) > 1e12 / 10.0**decimals:
        return otherwise
    units = abs(value) * 10.0**decimals
    below = math.floor(units)
    if abs(units - below - 0.5) > max(1e-9, 1e-15 * units):
        return otherwise
    printed = round(number * 10.0**decimals) * (-1 if value < 0 else 1)
    if rounding == "half-away":
        return printed == below + 1
    # R and C round the binary value, so that 0.15, which is just under, gives 0.1.
    return printed == below + below % 2 or number == round(value, decimals)
