"""Reruns Python with each change, then with pairs, to find those that remove a difference."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from comparisons.agreement.join import join
from comparisons.agreement.outcome import AGREE
from comparisons.agreement.tolerance import Tolerances
from comparisons.common.files import digest_of
from comparisons.common.results import SideResult
from comparisons.diagnosis.budget import Engine
from comparisons.diagnosis.case import PRODUCTION, Case, CellId, Effect
from comparisons.diagnosis.changes import Change, is_valid, option_changes
from comparisons.diagnosis.common_mistakes import slips
from comparisons.diagnosis.tukey import tukey_changes
from comparisons.diagnosis.words import counted
from comparisons.plan.model import PYTHON


class Trial(NamedTuple):
    changes: tuple[Change, ...]
    effect: Effect
    twins: tuple[Trial, ...] = ()  # Other choices that give the very same numbers.

    @property
    def phrase(self) -> str:
        return " and ".join(change.phrase for change in self.changes)


class Search:
    def __init__(self, case: Case, python: Engine) -> None:
        self.case, self.python = case, python
        # Those that need no rerun come first, so that a slow output still gets them.
        changes = [*option_changes(case), *tukey_changes(case), *slips(case)]
        self.changes = sorted(changes, key=lambda change: bool(change.options or change.treatment))
        self.order = {change: number for number, change in enumerate(changes)}
        self.trials: list[Trial] = []
        self.tried: Counter[int] = Counter()
        self._reruns: dict[str, SideResult] = {}

    def run(self) -> None:
        """Raises `OutOfTime` if it is cut short, and keeps what it has found by then."""
        singles = {change: self._try(change) for change in self.changes}
        if not self.matches():
            for pair in self._promising_pairs(singles):
                self._try(*pair)

    def matches(self) -> list[Trial]:
        return self._distinct([trial for trial in self.trials if trial.effect.matches])

    def partial_matches(self) -> list[Trial]:
        """Those that break no cell and remove too much for chance, if no other removes more."""
        found = [t for t in self.trials if not t.effect.broken and _is_substantial(t.effect)]
        return self._distinct(
            [
                trial
                for trial in found
                if not any(trial.effect.removed < other.effect.removed for other in found)
                and not any(_is_simpler(other, trial) for other in found)
            ]
        )

    @property
    def account(self) -> str:
        pairs = f" and {counted(self.tried[2], 'pair')}" if self.tried[2] else ""
        singles = counted(len(self.changes), "change")
        if self.tried[1] < len(self.changes):
            singles = f"{self.tried[1]} of {singles}"
        return f"Tried {singles}{pairs}."

    def _distinct(self, trials: list[Trial]) -> list[Trial]:
        """Trials that do the same to the same numbers are one explanation."""
        kept: list[Trial] = []
        for trial in trials:
            at = next((n for n, other in enumerate(kept) if self._alike(trial, other)), None)
            if at is None:
                kept.append(trial)
            elif any(c.options and c not in kept[at].changes for c in trial.changes):
                kept[at] = kept[at]._replace(twins=(*kept[at].twins, trial))
        return kept

    def _alike(self, one: Trial, other: Trial) -> bool:
        # Each swap of arms is an explanation of its own. Two ways to flip a sign are not.
        kinds = [
            [c if c.family == "arms" else c.family for c in trial.changes] for trial in (one, other)
        ]
        if kinds[0] != kinds[1] or one.effect.removed != other.effect.removed:
            return False
        tables = [self._result(trial.changes).tables for trial in (one, other)]
        rows = join(tables[0], tables[1], Tolerances(), self.case.output.definition["alpha"])
        return all(cell.verdict == AGREE for row in rows for cell in row.cells)

    def _promising_pairs(self, singles: dict[Change, Effect | None]) -> list[tuple[Change, Change]]:
        """Each must alter every statistic that the other leaves wrong, or they cannot match."""

        def can_mend(change: Change, other: Change) -> bool:
            own, left = singles[change], singles[other]
            if own is None:  # No plan may have it alone, as with ML under Kenward-Roger.
                return not self._is_valid((change,))
            return change.only_prints or not left or _statistics(left.wrong) <= own.touched

        def wrong(pair: tuple[Change, Change]) -> int:
            return sum(len(effect.wrong) for effect in map(singles.get, pair) if effect)

        useful = [c for c, e in singles.items() if e is None or e.touched or c.only_prints]
        pairs = [
            (one, other)
            for one, other in combinations(sorted(useful, key=self.order.__getitem__), 2)
            if one.family != other.family and can_mend(one, other) and can_mend(other, one)
        ]
        return sorted(filter(self._is_valid, pairs), key=wrong)

    def _options(self, changes: tuple[Change, ...]) -> dict[str, Any]:
        changed = {name: value for change in changes for name, value in change.options.items()}
        return {**self.case.output.options, **changed}

    def _is_valid(self, changes: tuple[Change, ...]) -> bool:
        return is_valid(self.case.output.method, self._options(changes))

    def _try(self, *changes: Change) -> Effect | None:
        self.python.deadline.check()
        effect = self._effect(changes) if self._is_valid(changes) else None
        self.tried[len(changes)] += 1
        if effect:
            self.trials.append(Trial(changes, effect))
        return effect

    def _effect(self, changes: tuple[Change, ...]) -> Effect | None:
        case, result = self.case, self._result(changes)
        for change in changes:
            if change.edit:
                result = replace(result, tables=change.edit(result.tables))
            if change.reprint:
                case = replace(case, production=list(map(change.reprint, case.production)))
            if change.display:
                display = {**case.output.display, **change.display}
                case = replace(case, output=replace(case.output, display=display))
        return self.case.effect(case.judged(result))

    def _result(self, changes: tuple[Change, ...]) -> SideResult:
        own = self.case.output.definition
        treatment = next((c.treatment for c in changes if c.treatment), own["treatment"])
        definition = {**own, "options": self._options(changes), "treatment": treatment}
        if definition == own:
            return self.case.python
        key = digest_of([definition["options"], treatment])
        if key not in self._reruns:
            # The latest rerun is the best guide: the first run may have included deriving.
            latest = [self.case.python, *self._reruns.values()][-1]
            self._reruns[key] = self.python.compute({**definition, "program": None}, latest.seconds)
        return self._reruns[key]


def own_method(case: Case, python: Engine) -> Case:
    """Where a Python program stands in for a method, the method is what can be varied."""
    output = case.output
    if case.side == PRODUCTION or list(output.programs) != [PYTHON] or not output.options:
        return case
    engine = python.compute({**output.definition, "program": None}, 0.0)
    turned = case.against_program(engine)
    return turned if turned.differing else case


def _statistics(cells: frozenset[CellId]) -> set[str]:
    return {statistic for _, statistic in cells}


def _is_substantial(effect: Effect) -> bool:
    """It removes half of the differences, or several that are all those of one statistic."""
    left = _statistics(effect.remaining)
    cleared = [statistic for _, statistic in effect.removed if statistic not in left]
    return len(effect.removed) >= max(1, len(effect.remaining)) or len(cleared) > 1


def _is_simpler(one: Trial, other: Trial) -> bool:
    return one.effect.removed == other.effect.removed and len(one.changes) < len(other.changes)
