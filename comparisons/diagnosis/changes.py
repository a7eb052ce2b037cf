"""The other choices that a programmer could have made for an output's options."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, Callable, Iterator, Mapping, Sequence

from comparisons.common.results import ResultTable
from comparisons.diagnosis.case import PRODUCTION, Case
from comparisons.plan.conventions import CONVENTIONS
from comparisons.plan.methods import METHODS
from comparisons.plan.options import Choice, Flag, Kind, ListOf
from comparisons.production.cells import ProductionCell

Edit = Callable[[list[ResultTable]], list[ResultTable]]

# Options whose every choice is tried, likeliest first.
TRIED = (
    *CONVENTIONS,
    *("weights", "confidence", "adjust", "estimation", "covariance", "covariance_by_arm"),
    *("contrasts", "better", "interval", "difference", "denominator", "missing", "count", "test"),
    *("trapezoid", "half_life_constant", "bootstrap_limits", "strategy"),
)
_NUMBERS = {"confidence": (0.95, 0.9, 0.975, 0.99, 0.8), "half_life_constant": (math.log(2), 0.693)}


@dataclass(frozen=True, eq=False)
class Change:
    """`phrase` follows "matches with". Two changes of one `family` exclude each other."""

    family: str
    phrase: str
    planned: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    treatment: Mapping[str, Any] | None = None
    display: Mapping[str, Any] = field(default_factory=dict)
    edit: Edit | None = None
    reprint: Callable[[ProductionCell], ProductionCell] | None = None

    @property
    def only_prints(self) -> bool:
        """It changes how Python's numbers are read against printed ones, and not the numbers."""
        return bool(self.display or self.reprint)


def option_changes(case: Case) -> Iterator[Change]:
    if case.side == PRODUCTION:
        own = case.output.display["rounding"]
        for rounding in [name for name in CONVENTIONS["rounding"].choices if name != own]:
            phrase = f"`rounding: {rounding}`"
            yield Change("rounding", phrase, f"`{own}`", display={"rounding": rounding})
    if not case.takes_options:
        return
    kinds, planned = METHODS[case.output.method].options.options, case.output.options
    for name in [name for name in TRIED if name in kinds and planned[name] is not None]:
        for choice in _NUMBERS.get(name) or _choices(kinds[name].kind):
            if choice != planned[name] and _applies(name, planned):
                yield _change({name: choice}, planned)
    if planned.get("difference") not in (None, "none", "proportion-test"):
        # `continuity` acts on this difference alone, so neither would show without the other.
        other = {"difference": "proportion-test", "continuity": not planned["continuity"]}
        yield _change(other, planned)


def is_valid(method: str, options: Mapping[str, Any]) -> bool:
    """Whether a plan could have these options together."""
    rule = METHODS[method].options.rule
    return not (rule and list(rule(dict(options))))


def _applies(name: str, planned: Mapping[str, Any]) -> bool:
    if name == "quantiles":
        return bool(planned.get("describe", True))
    return name != "continuity" or planned["difference"] == "proportion-test"


def _choices(kind: Kind) -> Sequence[Any]:
    if isinstance(kind, ListOf):
        return [[choice] for choice in _choices(kind.item)]
    if isinstance(kind, Flag):
        return False, True
    return kind.choices if isinstance(kind, Choice) else ()


def _change(options: Mapping[str, Any], planned: Mapping[str, Any]) -> Change:
    phrase = " and ".join(f"`{name}: {_as_typed(value)}`" for name, value in options.items())
    own = " and ".join(f"`{_as_typed(planned[name])}`" for name in options)
    return Change(next(iter(options)), phrase, own, options)


def _as_typed(value: Any) -> str:
    if isinstance(value, list):
        return value[0] if len(value) == 1 else f"[{', '.join(value)}]"
    return f"{value:g}" if isinstance(value, float) else str(value).lower()
