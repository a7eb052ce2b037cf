"""Tries each change, and then combinations, to find those that reproduce the other side."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Iterable, Iterator, NamedTuple

from comparisons.agreement.join import join
from comparisons.agreement.outcome import AGREE, Row
from comparisons.agreement.tolerance import Tolerances
from comparisons.common.files import digest_of
from comparisons.common.results import SideResult
from comparisons.diagnosis import data_tasks, early_stop
from comparisons.diagnosis.blocks import Blocks
from comparisons.diagnosis.budget import Engine
from comparisons.diagnosis.case import PRODUCTION, Case, Effect, statistics_of
from comparisons.diagnosis.changes import (
    Change,
    is_valid,
    model_changes,
    option_changes,
    options_with,
)
from comparisons.diagnosis.combining import around_the_nearest, promising_pairs
from comparisons.diagnosis.common_mistakes import common_mistakes
from comparisons.diagnosis.counting import count_changes, denominator_changes, needs_denominators
from comparisons.diagnosis.formulas import formula_changes
from comparisons.diagnosis.misplaced import misplaced_numbers
from comparisons.diagnosis.selections import selection_changes
from comparisons.diagnosis.tukey import tukey_changes
from comparisons.diagnosis.words import counted
from comparisons.plan.model import PYTHON

# A printed cell can be matched by chance, so fewer than this are weak evidence.
FEW_CELLS = 3
# A match on this many without a rerun needs no rival.
_MANY_CELLS = 20
# Pairs are too many to try them all. These bound the work, and not by the clock, so that two runs
# find the same.
_MOST_COMBINATIONS, _MOST_CELLS_JUDGED, _MOST_FURTHER_RERUNS = 200, 50_000, 15
# Changes of these families that remove the same differences need only one name.
_NAMED_ONCE = ("sign", "rounded", "twice", "limits")


class Trial(NamedTuple):
    changes: tuple[Change, ...]
    effect: Effect
    block: str = ""  # Where the changes are made, if not in the whole output.
    twins: tuple[Trial, ...] = ()  # Other choices that give the very same numbers.

    @property
    def phrase(self) -> str:
        phrase = " and ".join(change.phrase for change in self.changes)
        return f"{phrase}, only for {self.block}" if self.block else phrase

    @property
    def size(self) -> int:
        return len(self.changes) + bool(self.block)


class Near(NamedTuple):
    """The changes, if any, after which no more is left than an optimizer's early stop."""

    distance: float
    changes: tuple[Change, ...]
    rows: list[Row]


class Search:
    def __init__(self, case: Case, python: Engine) -> None:
        self.case, self.python = case, python
        self.trials: list[Trial] = []
        self.tried: Counter[int] = Counter()
        self.nearest: Near | None = None
        self._blocks = Blocks(case)
        self._singles: dict[Change, Effect | None] = {}
        self._reruns: dict[str, SideResult] = {}

    def run(self, same_rows: bool = False) -> None:
        """Raises `OutOfTime` if it is stopped, and keeps what it has found by then."""
        self._note_distance((), self.case.rows)
        self._try_each(self._usual_changes())
        if not self._is_settled():
            self._try_each(self._other_analyses(same_rows))
        if not (self._is_settled() or any(not trial.block for trial in self.matches())):
            self._try_together(promising_pairs(self.case, self._singles))
        if not (self._is_settled() or self.matches()):
            self._try_together(around_the_nearest(self.case, self._singles))

    def _usual_changes(self) -> Iterator[Change]:
        case = self.case
        tukey = list(tukey_changes(case))
        # Those allow for the accuracy of R's own functions, as the option does not.
        yield from (
            c for c in option_changes(case) if not tukey or "tukey" not in c.options.values()
        )
        yield from tukey
        for source in (formula_changes, count_changes, common_mistakes, misplaced_numbers):
            yield from source(case)

    def _other_analyses(self, same_rows: bool) -> Iterator[Change]:
        case, output = self.case, self.case.output
        if output.definition["dataset"] and needs_denominators(case):
            found = self.python.call("apply", data_tasks.denominators, output.id)
            yield from denominator_changes(case, found)
        if output.definition["dataset"] and case.takes_options and not same_rows:
            yield from selection_changes(
                case, self.python.call("apply", data_tasks.choices, output.id)
            )
        if case.takes_options:
            yield from model_changes(case)

    def _is_settled(self) -> bool:
        """Whether more reruns would be wasted. A near match of rounded cells can be chance."""
        is_exact = self.case.side != PRODUCTION
        if self.nearest and (is_exact or len(self.case.differing) >= FEW_CELLS):
            return True
        if any(
            not t.effect.remaining and _is_substantial(t.effect) and t.effect.broken
            for t in self.trials
        ):
            return True  # It explains every difference, and only a stray cell speaks against it.
        return any(is_exact or len(t.effect.removed) >= FEW_CELLS for t in self.matches())

    def _try_each(self, source: Iterable[Change]) -> None:
        changes = list(source)
        self._singles.update(dict.fromkeys(changes))
        # Those that need no rerun come first, so that a slow output still gets them.
        self._singles.update({change: self._try(change) for change in changes if not change.reruns})
        if not any(len(trial.effect.removed) >= _MANY_CELLS for trial in self.matches()):
            self._singles.update({change: self._try(change) for change in changes if change.reruns})

    def _try_together(self, candidates: list[tuple[Change, ...]]) -> None:
        most = min(_MOST_COMBINATIONS, max(10, _MOST_CELLS_JUDGED // len(self.case.cells)))
        limit = len(self._reruns) + _MOST_FURTHER_RERUNS
        for changes in candidates[:most]:
            if len(self._reruns) < limit or sum(change.reruns for change in changes) < 2:
                self._try(*changes)

    def matches(self) -> list[Trial]:
        """The simplest of those after which every cell agrees."""
        found = [trial for trial in self.trials if trial.effect.matches]
        least = min((trial.size for trial in found), default=0)
        return self._distinct([trial for trial in found if trial.size == least])

    def partial_matches(self) -> list[Trial]:
        """Those that remove too many differences for chance, if no other removes more."""
        found = [trial for trial in self.trials if _is_substantial(trial.effect)]
        found = [trial for trial in found if not trial.effect.broken] or found
        found = [t for t in found if not any(_adds_little(t, other) for other in found)]
        return self._distinct(
            [t for t in found if not any(t.effect.removed < own.effect.removed for own in found)]
        )

    @property
    def account(self) -> str:
        together = sum(self.tried.values()) - self.tried[1]
        singles = counted(len(self._singles), "change")
        if self.tried[1] < len(self._singles):
            singles = f"{self.tried[1]} of {singles}"
        more = f" and {counted(together, 'combination')}" if together else ""
        return f"The diagnosis tried {singles}{more}."

    def _distinct(self, trials: list[Trial]) -> list[Trial]:
        """Trials that do the same to the same numbers are one explanation."""
        kept: list[Trial] = []
        for trial in trials:
            at = next((n for n, other in enumerate(kept) if self._alike(trial, other)), None)
            if at is None:
                kept.append(trial)
            elif any(c.family not in _NAMED_ONCE for c in {*trial.changes} - {*kept[at].changes}):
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

    def _try(self, *changes: Change) -> Effect | None:
        self.python.deadline.check()
        rows = self._judged(changes) if is_valid(self.case, changes) else []
        self.tried[len(changes)] += 1
        if not (effect := self.case.effect(rows)):
            return None
        self.trials.append(Trial(changes, effect))
        if len(changes) == 1:
            self._note_distance(changes, rows)
            # A swap shows in two cells at the least, and is hardly chance even then.
            if narrow := self._blocks.narrowed(
                effect, 2 if changes[0].family == "arms" else FEW_CELLS
            ):
                self.trials.append(Trial(changes, narrow[1], narrow[0]))
        return effect

    def _note_distance(self, changes: tuple[Change, ...], rows: list[Row]) -> None:
        distance = early_stop.distance(self.case, rows)
        # A change is named beside the early stop only if it clearly comes nearer.
        if distance <= (self.nearest.distance / 3 if self.nearest else early_stop.NEAR):
            self.nearest = Near(distance, changes, rows)

    def _judged(self, changes: tuple[Change, ...]) -> list[Row]:
        case, result = self.case, self._result(changes)
        for change in changes:
            if change.edit:
                result = replace(result, tables=change.edit(result.tables))
            if change.reprint:
                case = replace(case, production=list(map(change.reprint, case.production)))
            if change.display:
                display = {**case.output.display, **change.display}
                case = replace(case, output=replace(case.output, display=display))
        return case.judged(result)

    def _result(self, changes: tuple[Change, ...]) -> SideResult:
        if not any(change.reruns for change in changes):
            return self.case.python
        changed = {key: value for change in changes for key, value in change.definition.items()}
        definition = {
            **self.case.output.definition,
            **changed,
            "options": options_with(self.case, changes),
        }
        steps = next((change.steps for change in changes if change.steps is not None), None)
        key = digest_of([definition, steps])
        if key not in self._reruns:
            # The latest rerun is the best guide: the first run may have included deriving.
            latest = [self.case.python, *self._reruns.values()][-1]
            self._reruns[key] = self.python.compute(latest.seconds, definition, steps)
        return self._reruns[key]


def own_method(case: Case, python: Engine) -> Case:
    """Where a Python program stands in for a method, the method is what can be varied."""
    output = case.output
    if case.side == PRODUCTION or list(output.programs) != [PYTHON] or not output.options:
        return case
    turned = case.against_program(python.compute(0.0, output.definition))
    return turned if turned.differing else case


def _is_substantial(effect: Effect) -> bool:
    """It removes half of the differences, or several that are all those of one statistic.

    If it makes other cells differ, it must remove four times as many as are then wrong.
    """
    if effect.broken:
        return len(effect.removed) >= 4 * len(effect.wrong)
    left = statistics_of(effect.remaining)
    cleared = [statistic for _, statistic in effect.removed if statistic not in left]
    return len(effect.removed) >= max(1, len(effect.remaining)) or len(cleared) > 1


def _adds_little(trial: Trial, other: Trial) -> bool:
    """Whether `other` is simpler, and removes the same differences or all but one."""
    return other.size < trial.size and len(trial.effect.removed - other.effect.removed) <= 1
