"""A run's delivered tables: reads them, has them matched, and judges their outputs with them."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable, Iterable, Mapping, Sequence

from comparisons.agreement.outcome import Outcome
from comparisons.agreement.verdict import judge
from comparisons.common.errors import InputError
from comparisons.common.results import Caution, SideResult
from comparisons.delivered import read_tables
from comparisons.delivered.model import Delivery, Omission, Table
from comparisons.matching.checked import CheckedTable, is_named, reason_for_page
from comparisons.plan.model import Output, Plan
from comparisons.production.cells import Production
from comparisons.running.data_labels import collect_labels

if TYPE_CHECKING:
    from comparisons.matching.delivery import Matching
    from comparisons.running.python_side import PythonSide

# Gives the fields of `DataLabels` for each of some outputs.
CollectLabels = Callable[[list[str]], Mapping[str, Mapping[str, Any]]]


@dataclass
class CheckedTables:
    """Every delivered table of a run. It is empty if none was given."""

    tables: list[CheckedTable] = field(default_factory=list)
    # What was delivered and not checked at all, such as a figure.
    left_out: list[str] = field(default_factory=list)

    @property
    def has_unchecked(self) -> bool:
        return any(table.open_reasons for table in self.tables)

    @property
    def files(self) -> list[Path]:
        return list(dict.fromkeys(checked.table.file for checked in self.tables))


def with_table_mates(plan: Plan, outputs: list[Output], given: Sequence[Path]) -> list[Output]:
    """A table can be checked only with all the outputs that serve it."""
    tables = {output.table for output in outputs if given or plan.tables}
    chosen = {output.id for output in outputs}
    return [own for own in plan.outputs.values() if own.id in chosen or own.table in tables]


class DeliveredTables:
    """Starts reading at once, since the engines' workers leave this process idle."""

    def __init__(self, plan: Plan, outputs: list[Output], given: Sequence[Path]) -> None:
        self.plan, self.outputs, self.paths = plan, outputs, list(given or plan.tables)
        self.are_the_plans = not given
        background = ThreadPoolExecutor(1)
        self._deliveries = background.submit(lambda: [read_tables(path) for path in self.paths])
        background.shutdown(wait=False)

    def check(
        self,
        outcomes: list[Outcome],
        productions: dict[str, Production],
        labels_of: CollectLabels,
    ) -> CheckedTables:
        """Adds the tables' cells to `productions`, and judges their outputs again with them."""
        if not self.paths:
            return CheckedTables()
        matching, left_out = self._match({o.output.id: o.python for o in outcomes}, labels_of)
        for at, outcome in enumerate(outcomes):
            output = outcome.output
            if (cells := matching.productions.get(output.id)) is not None:
                both = Production.of(productions.get(output.id, Production()), cells)
                productions[output.id] = both
                outcomes[at] = judge(
                    self.plan, output, outcome.reference, outcome.python, outcome.r, both
                )
            elif self._is_missed(output, matching.tables):
                message = f"No delivered table is `{output.table}`. Correct `table` or `tables`."
                outcome.cautions.append(Caution("table-not-delivered", message))
        matching.take_verdicts(outcomes)
        return CheckedTables(matching.tables, left_out)

    def preview(self, side: PythonSide) -> CheckedTables:
        """For `check`: which numbers would be left unchecked. It needs Python's keys."""
        if not self.paths:
            return CheckedTables()
        tables = [table for own in self._deliveries.result() for table in own.tables]
        served = [o.id for o in self.outputs if any(is_named(table, o.table) for table in tables)]
        python = {name: side.compute(name) for name in served}
        matching, left_out = self._match(python, lambda names: collect_labels(side, names))
        return CheckedTables(matching.tables, left_out)

    def _match(
        self, python: Mapping[str, SideResult], labels_of: CollectLabels
    ) -> tuple[Matching, list[str]]:
        """The tables matched by their labels, and what was left out. No value is compared yet."""
        from comparisons.matching.data_labels import DataLabels
        from comparisons.matching.delivery import Matching
        from comparisons.matching.results import OutputResults

        deliveries: list[Delivery] = self._deliveries.result()
        omitted = self._omitted([each for own in deliveries for each in own.omissions])
        served, left_out = self._served(table for own in deliveries for table in own.tables)
        names = [n for n in python if not python[n].problem and any(n in own for _, own in served)]
        labels = labels_of(names) if names else {}
        results = {
            name: OutputResults(
                self.plan.outputs[name],
                python[name].tables,
                DataLabels(**labels.get(name, {})),
                self.plan.labels,
            )
            for name in names
        }
        matching = Matching(results, self.plan.pass_over)
        for _, tables in groupby(served, key=lambda own: own[0].file):
            matching.add_file(list(tables))
        return matching, omitted + left_out

    def _omitted(self, omissions: Sequence[Omission]) -> list[str]:
        """Each in words. A page that may hold a table is refused unless the plan passes over it."""
        lines, faults = [], []
        for own in omissions:
            reason = reason_for_page(own, self.plan.pass_over)
            lines.append(f"{own}. The plan passes over it: {reason}" if reason else str(own))
            if own.kind == "illegible" and not reason:
                faults.append(
                    f"{own}. It may be a table, and it cannot be read. Give the file that it was "
                    f'made from, or add `{{table: "{own.file.stem}", pages: [{own.page}], '
                    "reason: ...}` to `pass_over`."
                )
        if faults:
            raise InputError(*faults)
        return lines

    def _served(self, tables: Iterable[Table]) -> tuple[list[tuple[Table, list[str]]], list[str]]:
        """Each table with its outputs. `--only` leaves out the tables of other outputs."""
        served = [(t, [o.id for o in self.outputs if is_named(t, o.table)]) for t in tables]
        is_whole = len(self.outputs) == len(self.plan.outputs)
        kept = [(table, names) for table, names in served if names or is_whole]
        if not kept and not self.are_the_plans:
            where = ", ".join(map(str, self.paths))
            raise InputError(f"{where}: there is no table for the outputs that were chosen.")
        others = len(served) - len(kept)
        return kept, [f"Tables of outputs that were not run: {others}."] * bool(others)

    def _is_missed(self, output: Output, tables: Sequence[CheckedTable]) -> bool:
        is_expected = self.are_the_plans and "table" in output.stated
        return is_expected and not any(output.id in table.outputs for table in tables)
