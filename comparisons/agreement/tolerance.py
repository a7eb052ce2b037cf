"""How far apart two numbers may be. Every rule is symmetric in the sides. See docs/agreement.md."""

from __future__ import annotations

import math
import statistics
from dataclasses import dataclass
from typing import Any, Collection, Mapping, Sequence

from comparisons.methods import STATISTICS
from comparisons.methods import statistic as declared
from comparisons.methods.declaration import POPULATION, PRECISIONS, SELECTION, Kind
from comparisons.plan.model import Output, Plan

RELATIVE = {"closed-form": 1e-9, "iterative": 1e-6, "imputation": 1e-3}
MONTE_CARLO_ERRORS = 4.0


def _of_kind(*kinds: Kind) -> tuple[str, ...]:
    return tuple(name for name, statistic in STATISTICS.items() if statistic.kind in kinds)


COUNTS = frozenset(_of_kind(Kind.COUNT))
P_VALUES = frozenset(_of_kind(Kind.P_VALUE, Kind.PROBABILITY))
_SMALLEST_P_SCALE = 1e-3
_UNITLESS = frozenset(_of_kind(Kind.UNITLESS, Kind.DEGREES_OF_FREEDOM))
_SPREADS = sorted(_of_kind(Kind.SPREAD), key=lambda name: name != "se")
_CENTRES = _of_kind(Kind.ESTIMATE)
# The statistics of a row that the tolerances of its other cells rest on.
ROW_CONTEXT = (*_SPREADS, *_CENTRES, "mc_error")
_LOCATIONS = frozenset(_of_kind(Kind.ESTIMATE, Kind.LOCATION, Kind.LIMIT))
# Subtracting two numbers leaves noise of about 1e-13 of them, which is 1e-9 of this share.
_CANCELLATION = 1e-4
# What rounding leaves of a zero, when numbers of up to some thousands are subtracted.
_ZERO = 1e-11

_ALIKE = frozenset(("arm", "contrast"))

# The larger magnitude on the two sides, of a cell and of its row's context.
Magnitudes = Mapping[str, float]


@dataclass(frozen=True)
class Tolerances:
    precision: str = "closed-form"
    overrides: Sequence[Mapping[str, Any]] = ()
    # The number of resamples, where the plan asks to compare within Monte Carlo error.
    monte_carlo: int | None = None
    # In a listing the names are the user's columns, and say nothing of what they hold.
    named_statistics: bool = True
    # The fewest imputations behind the output that Rubin's rules pool.
    imputations: int = 1
    # Tables that describe the data, whatever the method's precision.
    descriptive: Collection[str] = (SELECTION.name, POPULATION.name)
    # The keys along which rows measure the same thing, and so may lend each other a scale.
    alike: Collection[str] = _ALIKE

    @classmethod
    def of(cls, output: Output, plan: Plan) -> Tolerances:
        behind = plan.with_sources([output])
        drawn = [o.declaration.resampling(o.options) for o in behind]
        tables = (SELECTION, POPULATION, *output.declaration.tables)
        return cls(
            max((o.declaration.precision_with(o.options) for o in behind), key=PRECISIONS.index),
            output.tolerance,
            min((draws.by_chance for draws in drawn if draws.by_chance), default=None),
            not output.declaration.is_listing,
            min((draws.pooled for draws in drawn if draws.pooled), default=1),
            [table.name for table in tables if table.descriptive],
            _ALIKE.union(*(table.keys for table in tables)) - {"variable"},
        )

    def allow(
        self, table: str, statistic: str, row: Magnitudes, typical: float
    ) -> tuple[float, float]:
        """The tolerance of a cell and its scale. `typical` is the size of its neighbours."""
        size = row[statistic]
        for override in reversed(self.overrides):
            if statistic in override["statistics"] or not (
                override["statistics"] or statistic in COUNTS
            ):
                return max(override["relative"] * size, override["absolute"]), size
        if not self.named_statistics:
            return _for_data(size, typical)
        if statistic in COUNTS:
            by_chance = statistic == "failures" and self.monte_carlo
            return (size if by_chance else 0.0), size
        precision = "closed-form" if table in self.descriptive else self.precision
        if precision == "imputation":
            return self._for_imputation(statistic, row)
        scale = max(size, _floor(statistic, row, typical))
        tolerance = RELATIVE[precision] * scale
        if statistic in _LOCATIONS and row.get("se") and precision == "iterative":
            # A large mean must not hide a difference that matters beside its SE.
            # A limit's distance from its estimate is no such mean: it is huge when df is tiny.
            width = RELATIVE[precision] * abs(size - row.get("estimate", size))
            tolerance = min(tolerance, max(1e-3 * row["se"], 1e-11 * size, width))
        return tolerance, scale

    def _for_imputation(self, statistic: str, row: Magnitudes) -> tuple[float, float]:
        size, se, share = row[statistic], row.get("se", 0.0), RELATIVE["imputation"]
        if self.monte_carlo and statistic in ("df", "mc_error"):
            # Both follow the between-imputation variance B, whose CV is sqrt(2 / (m - 1)).
            variation = 2 * math.sqrt(2 / (self.monte_carlo - 1))
            return min(1.0, MONTE_CARLO_ERRORS * variation) * size, size
        if self.monte_carlo:
            # Where a row has none, the bound for sqrt(B / m), since B is less than the variance.
            bound = 1 / math.sqrt(self.monte_carlo)
            follows_z = statistic in P_VALUES or statistic in _UNITLESS
            in_ses = (
                row["mc_error"] / se if se and "mc_error" in row else bound * bool(se or follows_z)
            )
            limits = 4 if declared(statistic).kind is Kind.LIMIT else 1
            share += MONTE_CARLO_ERRORS * math.sqrt(2) * limits * in_ses
        elif statistic == "se":
            # Leaving 1 + 1/m out of Rubin's rule moves the SE by as little as 0.03 / m.
            share = min(share, max(0.01 / self.imputations, 1e-4))
        if statistic in P_VALUES:
            # With estimate and SE each off by `share` of the SE, z is off by share × (1 + z).
            normal = statistics.NormalDist()
            z = -normal.inv_cdf(min(max(size, 1e-12), 1.0) / 2)
            return 2 * normal.pdf(z) * share * (1 + z), max(size, _SMALLEST_P_SCALE)
        scale = max(size, 1.0) if statistic in _UNITLESS else se or size
        return share * scale, scale


def on_either_side(statistic: str, a: float, b: float, alpha: float) -> bool:
    """Whether two p-values lead to different conclusions.

    An exact test can give alpha itself, which the last bit must not put on either side.
    """
    edge = alpha * (1 + 1e-12)
    return declared(statistic).kind is Kind.P_VALUE and (a <= edge) != (b <= edge)


def zero_allowance(column: float) -> float:
    """Below this, two values are both zero but for rounding. `column` is their column's size."""
    return min(_ZERO, RELATIVE["closed-form"] * column)


def floor_in_row(column: float, largest_in_row: float) -> float:
    """For data, whose column may hold many parameters: the record's own numbers bound its floor."""
    return min(column, _CANCELLATION * largest_in_row)


def typical_size(statistic: str, sizes: Sequence[float]) -> float:
    """The median. But where the correlations vanish, most covariances are rounding error."""
    if not sizes:
        return 0.0
    median = statistics.median_low(sizes)
    return (
        max(median, _CANCELLATION * max(sizes))
        if declared(statistic).kind is Kind.COVARIANCE
        else median
    )


def _for_data(size: float, typical: float) -> tuple[float, float]:
    """Capped, so that whole numbers such as identifiers are exact however large."""
    scale = max(size, typical)
    return min(RELATIVE["closed-form"] * scale, max(0.5, 1e-14 * size)), scale


def _floor(statistic: str, row: Magnitudes, typical: float) -> float:
    """The scale of a statistic whose value is near zero."""
    if statistic in P_VALUES:
        return _SMALLEST_P_SCALE
    if statistic in _UNITLESS:
        return 1.0
    if declared(statistic).kind is Kind.RELATIVE_SPREAD:
        return 100 * _CANCELLATION  # The SD's floor, as a percentage of the mean.
    spread = next((row[name] for name in _SPREADS if name in row), None)
    if statistic in _SPREADS:
        return _CANCELLATION * max(typical, *(row.get(name, 0.0) for name in _CENTRES))
    if statistic in _LOCATIONS and spread is not None:
        return max(spread, _CANCELLATION * typical)
    return max(typical, _CANCELLATION * (spread or 0.0))
