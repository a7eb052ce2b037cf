"""The other choices that a programmer could have made for an output's options."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Callable, Iterator, Mapping, Sequence

from comparisons.common.results import ResultTable
from comparisons.diagnosis.case import PRODUCTION, Case
from comparisons.production.cells import ProductionCell
from comparisons.syntax.column_options import CONDITION, Model
from comparisons.syntax.conventions import CONVENTIONS
from comparisons.syntax.expressions import unparse
from comparisons.syntax.options import Choice, Flag, Kind, ListOf

Edit = Callable[[list[ResultTable]], list[ResultTable]]
_ADJUSTMENTS = ("covariates", "strata")


@dataclass(frozen=True, eq=False)
class Change:
    """`phrase` follows "matches with". Two changes of one `family` exclude each other."""

    family: str
    phrase: str
    planned: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    # Other keys of the output's definition, and other steps for its derived dataset.
    definition: Mapping[str, Any] = field(default_factory=dict)
    steps: Sequence[Mapping[str, Any]] | None = None
    display: Mapping[str, Any] = field(default_factory=dict)
    edit: Edit | None = None
    reprint: Callable[[ProductionCell], ProductionCell] | None = None

    @property
    def reruns(self) -> bool:
        return bool(self.options or self.definition) or self.steps is not None

    def excludes(self, other: Change) -> bool:
        """Whether the two change the same thing, and so cannot be tried as a pair."""
        shared = self.definition.keys() & other.definition or self.options.keys() & other.options
        return self.family == other.family or bool(shared)

    @property
    def only_prints(self) -> bool:
        """It changes how Python's numbers are read against printed ones, and not the numbers."""
        return bool(self.display or self.reprint)


def option_changes(case: Case) -> Iterator[Change]:
    """Each other rounding rule, and each alternative that the method declares."""
    if case.side == PRODUCTION:
        own = case.output.display["rounding"]
        for rounding in [name for name in CONVENTIONS["rounding"].choices if name != own]:
            phrase = f"`rounding: {rounding}`"
            yield Change("rounding", phrase, f"`{own}`", display={"rounding": rounding})
    if not case.takes_options:
        return
    method, planned = case.output.declaration, case.output.options
    for name, values, applies, also, if_absent in method.alternatives:
        if (planned[name] is None and not if_absent) or not applies(planned):
            continue
        needed = {key: value for key, value in also.items() if planned[key] != value}
        for choice in values or _choices(method.options.options[name].kind):
            if choice != planned[name]:
                yield _change({**needed, name: choice}, planned)


def model_changes(case: Case) -> Iterator[Change]:
    """Each term, covariate or stratum left out, and each condition among the options reversed."""
    treatment = case.output.definition["treatment"]
    arm = [treatment["variable"]] if treatment else []
    for name, option in case.output.declaration.options.options.items():
        own = case.output.options.get(name)
        if own and isinstance(option.kind, Model):
            for term in [term for term in own["terms"] if term != arm]:
                terms = [other for other in own["terms"] if not set(term) <= set(other)]
                if len(terms) == len(own["terms"]) - 1:  # No interaction contains it.
                    yield _without(case, name, ":".join(term), {**own, "terms": terms})
        elif own and name in _ADJUSTMENTS:
            for column in own:
                yield _without(case, name, column, [other for other in own if other != column])
            if len(own) > 1:
                yield Change(name, f"no `{name}`", options={name: []})
        elif own and option.kind is CONDITION:
            phrase = f"the opposite of `{name}: {unparse(own)}`"
            yield Change(name, phrase, options={name: {"op": "not", "args": [own]}})


def _without(case: Case, option: str, term: str, value: Any) -> Change:
    options = {option: value}
    if term in (factors := case.output.options.get("factors") or ()):
        options["factors"] = [name for name in factors if name != term]
    return Change(option, f"`{term}` left out of `{option}`", options=options)


def options_with(case: Case, changes: Sequence[Change]) -> dict[str, Any]:
    """The output's options once the changes are made."""
    changed = {name: value for change in changes for name, value in change.options.items()}
    return {**case.output.options, **changed}


def is_valid(case: Case, changes: Sequence[Change]) -> bool:
    """Whether a plan could have the options that these changes give."""
    rule = case.output.declaration.options.rule
    return not (rule and list(rule(options_with(case, changes))))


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
