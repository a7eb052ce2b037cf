"""The cautions of a plan's expressions, found apart from their evaluation."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any, Callable, Collection, Iterator, Mapping

import numpy as np
import pandas as pd

from pyimpl.cautions.missing_values import INEQUALITIES, UNEQUAL, tested_for_missing, undecided
from pyimpl.cautions.spelling import caution_of_near_misses, distinct_texts
from pyimpl.cautions.trees import (
    CHOICES,
    guards_of,
    is_call,
    is_text,
    label,
    negation,
    nodes,
    recoded_column,
)
from pyimpl.errors import RaiseCaution, first_few
from pyimpl.expressions.conversions import CONVERSIONS, instants, unreadable
from pyimpl.expressions.evaluation import columns_in, mask, vector
from pyimpl.frames.grouping import name_records
from pyimpl.options import Tree

_ISO_DATE = re.compile(r"\d{4}-\d\d", re.ASCII)


@dataclass(frozen=True, eq=False)
class Review:
    """Checks expressions on the rows of a frame. Only rows `among` that meet the `guards` matter.

    The guards are evaluated only once something is found, so a sound expression costs little.
    """

    frame: pd.DataFrame
    subject: str
    caution: RaiseCaution
    among: np.ndarray | None = None
    guards: tuple[Tree, ...] = ()

    def options(self, options: Mapping[str, Any], dataset: Callable[[str], pd.DataFrame]) -> None:
        """Every expression among the options of a step or method, however deep."""
        here, drops_rows = self, options.get("step") in ("filter", "analysis_set")
        if "where" in options and isinstance(options.get("dataset"), str):
            here = Review(dataset(options["dataset"]), self.subject, self.caution)
        for key, value in options.items():
            guard = {"when": "among", "columns": "where"}.get(key, "")
            review = here._guarded(options[guard]) if is_call(options.get(guard)) else here
            for item in value if isinstance(value, list) else [value]:
                if not is_call(item):
                    if isinstance(item, Mapping):
                        review.options(item, dataset)
                elif key in ("where", "among"):
                    review.selection(item, INEQUALITIES if drops_rows else UNEQUAL)
                else:
                    review.expression(item)

    def selection(
        self,
        condition: Tree | None,
        operators: Collection[str] = INEQUALITIES,
        analysed: Collection[str] = (),
    ) -> None:
        """A condition that drops rows. One that lacks an `analysed` value counted for nothing."""
        if condition is None:
            return
        self._parts(condition)
        rows, column = undecided(condition, self.frame, operators)
        if analysed and rows.any():
            complete = np.all([self.frame[name].notna() for name in analysed], axis=0)
            rows = rows & (complete | undecided(condition, self.frame, UNEQUAL).rows)
        if records := self._records(rows):
            self.caution(
                "missing-excluded",
                f"A condition leaves out {records} only because {column} is missing. Add `or "
                f"missing({column})` to keep them, or `and not missing({column})` to drop them.",
            )

    def expression(self, tree: Tree) -> None:
        """An expression that gives a value, or a condition that drops no row."""
        self._parts(tree)
        self._missing_as_false(tree, UNEQUAL, ())

    def _guarded(self, *conditions: Tree) -> Review:
        return replace(self, guards=(*self.guards, *conditions))

    def _relevant(self, rows: np.ndarray) -> np.ndarray:
        rows = rows if self.among is None else rows & self.among
        for guard in self.guards if rows.any() else ():
            rows = rows & mask(guard, self.frame)
        return rows

    def _records(self, rows: np.ndarray) -> str:
        """Names the relevant rows of a mask. Blank if there are none."""
        rows = self._relevant(rows)
        return name_records(self.frame, rows, self.subject) if rows.any() else ""

    def _parts(self, whole: Tree) -> None:
        named = {node["value"] for node in nodes(whole) if "value" in node}
        settled = set(tested_for_missing(whole))
        for review, tree in self._calls(whole):
            op, arguments = tree["op"], tree["args"]
            if op in ("==", "in", *UNEQUAL):
                review._near_misses(arguments, named)
            if op in ("==", "!=", "<", "<=", ">", ">="):
                review._unequal_precision(tree)
            if op in ("<", "<=", ">", ">="):
                review._ordered_as_text(tree)
            if op in ("contains", "starts_with"):
                review._other_case(tree)
            if op in CONVERSIONS and len(arguments) == CONVERSIONS[op][1]:
                review._unreadable(tree)
            if op in CHOICES:
                review._choice(tree, settled)

    def _calls(self, tree: Tree) -> Iterator[tuple[Review, Tree]]:
        """Each operator and function, with a review of the rows on which its value matters."""
        if "args" not in tree:
            return
        yield self, tree
        for position, argument in enumerate(tree["args"]):
            yield from self._guarded(*guards_of(tree, position))._calls(argument)

    def _near_misses(self, arguments: list[Tree], named: Collection[str]) -> None:
        constants = [each["value"].strip(" ") for each in arguments if is_text(each)]
        varying = [each for each in arguments if columns_in(each)]
        if constants and len(varying) == 1:
            held = distinct_texts(vector(varying[0], self.frame))
            caution_of_near_misses(label(varying[0]), constants, held, self.caution, named)

    def _other_case(self, search: Tree) -> None:
        text, part = search["args"]
        held = distinct_texts(vector(text, self.frame))

        def finds(value: str, wanted: str) -> bool:
            return value.startswith(wanted) if search["op"] == "starts_with" else wanted in value

        if not any(finds(value, part["value"]) for value in held):
            if alike := [v for v in held if finds(v.casefold(), part["value"].casefold())]:
                self.caution(
                    "near-miss",
                    f'`{search["op"]}` never finds "{part["value"]}" in {label(text)}, which '
                    f"holds {first_few(alike)}. Write the text in the case that the data use.",
                )

    def _unreadable(self, call: Tree) -> None:
        arguments = [vector(each, self.frame) for each in call["args"]]
        rows = self._relevant(unreadable(vector(call, self.frame), *arguments))
        if rows.any():
            if len(arguments) > 1:
                arguments = [each.where(instants(each).missing) for each in arguments]
            values = sorted({v for a in arguments for v in distinct_texts(a.where(rows).as_text())})
            written = f"{call['op']}({', '.join(map(label, call['args']))}"
            self.caution(
                "text-not-converted",
                f"`{written})` cannot read {first_few(values)}, and gives a missing value in "
                f"{self._records(rows)}. Write `{written}, null)` if that is meant. Otherwise "
                "recode the text first, or use `impute_date` for partial dates.",
            )

    def _unequal_precision(self, comparison: Tree) -> None:
        """As text, 2024-03-10 is less than 2024-03-10T09:00, although either may be earlier."""
        if not all(columns_in(side) for side in comparison["args"]):
            return
        left, right = (vector(side, self.frame) for side in comparison["args"])
        if {left.kind, right.kind} not in ({"text"}, {"text", "datetime"}):
            return
        dated = left.as_text().map(lambda text: bool(_ISO_DATE.match(text)), "condition").data
        dated = dated & ~right.missing & (instants(left).missing | instants(right).missing)
        pairs = zip(left.as_text().data[dated], right.as_text().data[dated])
        overlap = np.zeros(len(self.frame), dtype=bool)
        overlap[dated] = [a.startswith(b) or b.startswith(a) for a, b in pairs]
        if_equal = comparison["op"] in ("==", "<=", ">=")
        if records := self._records(overlap & (mask(comparison, self.frame) != if_equal)):
            names = " and ".join(map(label, comparison["args"]))
            self.caution(
                "unequal-precision",
                f"{names} agree as far as both are known in {records}, but the shorter counts as "
                "earlier. Compare `date(...)` of both, or use `treatment_emergent` or "
                "`medication_period`, which allow for this. Otherwise acknowledge this caution.",
            )

    def _ordered_as_text(self, comparison: Tree) -> None:
        if any(vector(side, self.frame).kind != "text" for side in comparison["args"]):
            return
        for function in ("time", "number"):
            sides = [{"op": function, "args": [side]} for side in comparison["args"]]
            left, right = (vector(side, self.frame) for side in sides)
            left = left.where(instants(vector(comparison["args"][0], self.frame)).missing)
            differs = mask(comparison, self.frame) != mask(
                {**comparison, "args": sides}, self.frame
            )
            if records := self._records(differs & ~left.missing & ~right.missing):
                self.caution(
                    "sorted-as-text",
                    f"{' and '.join(map(label, comparison['args']))} are compared as text, where "
                    f"10 is below 9. That changes {records}. Compare `{function}(...)` of both.",
                )

    def _choice(self, choice: Tree, settled: Collection[str]) -> None:
        tests = choice["args"][:-1:2]
        has_otherwise = len(choice["args"]) % 2 == 1
        unchosen = self._guarded(*map(negation, tests))
        if has_otherwise:
            labelled = unchosen._guarded(negation({"op": "missing", "args": [choice]}))
            labelled._missing_as_false({"op": "or", "args": tests}, INEQUALITIES, settled)
        elif len(tests) > 1 and (column := recoded_column(tests)):
            values = vector(column, self.frame)
            rows = unchosen._relevant(~values.missing)
            if rows.any():
                self.caution(
                    "unmatched",
                    f"`case` has no value for {column['name']} = "
                    f"{first_few(distinct_texts(values.where(rows).as_text()))}, in "
                    f"{self._records(rows)}. Add a branch, or a last `null` if missing is meant.",
                )

    def _missing_as_false(
        self, condition: Tree, operators: Collection[str], settled: Collection[str]
    ) -> None:
        rows, column = undecided(condition, self.frame, operators, settled)
        if records := self._records(rows):
            self.caution(
                "missing-as-false",
                f"A condition is false in {records} only because {column} is missing. Test "
                f"`missing({column})` in the expression, to say what such rows get.",
            )
