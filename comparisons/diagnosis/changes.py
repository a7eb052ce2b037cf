"""The other choices that a programmer could have made for an output's options."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Callable, Iterator, Mapping, Sequence

from comparisons.common.results import ResultTable
from comparisons.diagnosis.case import PRODUCTION, Case
from comparisons.methods import METHODS
from comparisons.production.cells import ProductionCell
from comparisons.syntax.conventions import CONVENTIONS
from comparisons.syntax.options import Choice, Flag, Kind, ListOf

Edit = Callable[[list[ResultTable]], list[ResultTable]]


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
    method, planned = case.output.declaration, case.output.options
    for name, values, applies, also in method.alternatives:
        if planned[name] is None or not applies(planned):
            continue
        needed = {key: value for key, value in also.items() if planned[key] != value}
        for choice in values or _choices(method.options.options[name].kind):
            if choice != planned[name]:
                yield _change({**needed, name: choice}, planned)


def is_valid(method: str, options: Mapping[str, Any]) -> bool:
    """Whether a plan could have these options together."""
    rule = METHODS[method].options.rule
    return not (rule and list(rule(dict(options))))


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
