"""Numbers as a study report prints them, by the plan's `display`. See docs/reports.md."""

from __future__ import annotations

import math
from typing import Any, Callable, Iterable, Mapping

from comparisons.methods import STATISTICS
from comparisons.methods import statistic as declared
from comparisons.methods.declaration import Kind

Format = Callable[[float], str]

EXTRA_DECIMALS = {
    name: statistic.extra_decimals
    for name, statistic in STATISTICS.items()
    if statistic.extra_decimals is not None
}
MODEL_DECIMALS = 1


def fixed(value: float, decimals: int, rounding: str = "half-away") -> str:
    """Never -0. The allowance makes 36.94 - 36.89 a tie at one decimal, as it is on paper."""
    scaled = abs(value) * 10.0**decimals
    if scaled >= 1e13:  # No digit is left to round.
        return f"{value:.{decimals}f}" if abs(value) < 1e16 else f"{value:.6g}"
    allowance = 1e-9 if scaled < 1e6 else 1e-15 * scaled
    units = int(scaled + 0.5 + allowance)
    if rounding == "half-even" and units % 2 and units - scaled >= 0.5 - allowance:
        units -= 1
    return f"{(-units if value < 0 else units) / 10**decimals:.{decimals}f}"


def decimals_in(value: float, at_most: int) -> int | None:
    """The decimals that a recorded value was written with, or none if it has more."""
    for decimals in range(at_most + 1):
        if abs(round(value, decimals) - value) <= 1e-12 * max(1.0, abs(value)):
            return decimals
    return None


class Printer:
    def __init__(self, display: Mapping[str, Any]) -> None:
        self.display = display
        self.rounding = display["rounding"]
        self.max_decimals = display["max_decimals"]
        self.extra = {**EXTRA_DECIMALS, **(display["extra_decimals"] or {})}

    def with_decimals(self, decimals: int) -> Format:
        decimals, rounding = min(decimals, self.max_decimals), self.rounding
        return lambda value: fixed(value, decimals, rounding)

    def significant(self, value: float) -> str:
        """Digits before the point are all kept."""
        decimals = self._significant_decimals(value)
        if decimals > self.max_decimals:
            return f"{value:.{self.display['significant_digits'] - 1}e}"
        text = fixed(value, decimals, self.rounding)
        shorter = self._significant_decimals(float(text))  # 9.996 became 10.00.
        return fixed(value, shorter, self.rounding) if shorter < decimals else text

    def _significant_decimals(self, value: float) -> int:
        if not value:
            return 0
        return max(0, self.display["significant_digits"] - 1 - math.floor(math.log10(abs(value))))

    def p_value(self, value: float) -> str:
        decimals = self.display["p_value_decimals"]
        if value < 10.0**-decimals * (1 - 1e-12):
            return f"<{10.0**-decimals:.{decimals}f}"
        return fixed(value, decimals, self.rounding)

    def percent(self, value: float) -> str:
        return fixed(value, self.display["percent_decimals"], self.rounding) + "%"

    def share(self, value: float) -> str:
        return self.percent(100 * value)

    def datum(self, value: float) -> str:
        """A recorded value as it was written, and a computed one to significant digits."""
        if value % 1 == 0:
            return fixed(value, 0)
        decimals = decimals_in(value, self.max_decimals)
        return self.significant(value) if decimals is None else fixed(value, decimals)

    def degrees_of_freedom(self, value: float) -> str:
        return fixed(value, 0 if abs(value - round(value)) < 1e-6 else 1, self.rounding)

    def raw_decimals(self, extremes: Iterable[float]) -> int:
        """The decimals of the data, as stated or else as their minima and maxima show."""
        if self.display["decimals"] is not None:
            return int(self.display["decimals"])
        values = set(extremes)
        found = {decimals_in(value, self.max_decimals) for value in values}
        if None in found:
            return self._significant_decimals(max(abs(value) for value in values))
        return max(filter(None, found), default=0) if values else MODEL_DECIMALS

    def format_of(self, statistic: str, raw: int, scaled: Format | None = None) -> Format:
        """`scaled` prints an estimate, its SE and its limits that are not on the data's scale."""
        known = declared(statistic)
        by_kind = {
            Kind.COUNT: self.datum,
            Kind.P_VALUE: self.p_value,
            Kind.PROBABILITY: self.p_value,
            Kind.PERCENT: self.percent,
            Kind.RELATIVE_SPREAD: self.percent,
            Kind.DEGREES_OF_FREEDOM: self.degrees_of_freedom,
        }
        if known.kind in by_kind:
            return by_kind[known.kind]
        if known.decimals is not None:
            return self.with_decimals(known.decimals)
        if scaled and statistic in ("estimate", "se", "lower", "upper"):
            return scaled
        extra = self.extra.get(statistic, self.extra.get(known.printed_like or ""))
        return self.significant if extra is None else self.with_decimals(raw + extra)
