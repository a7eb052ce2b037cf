"""Whether what was compared amounts to a check of the output."""

from __future__ import annotations

from comparisons.agreement.outcome import ABSENT, Cell, Outcome
from comparisons.agreement.tolerance import COUNTS
from comparisons.common.results import Caution, SideResult
from comparisons.methods.declaration import PROGRAM, Method, Table

NOT_ESTIMABLE = "Nothing in this output is estimable."
NOT_COMPARED = "None of this output's main results was compared"


def narrow_to_program(outcome: Outcome) -> None:
    """A program must give every row of the statistics that it returns, but may lack the others."""
    output = outcome.output
    if outcome.r is None or len(output.programs) != 1 or output.declaration.is_users_own:
        return
    side = outcome.r if "r" in output.programs else outcome.python
    tables = [t for t in side.tables if not output.declaration.table(t.name).bookkeeping]
    if output.partial is False or not any(map(len, tables)):
        return  # An empty result is a result, and differs from any row of ours.
    given = {(frozenset(table.keys), name) for table in tables for name in table.statistics}
    left_out: dict[str, dict[str, None]] = {}
    for row in [row for row in outcome.rows if row.table not in ("selection", "population")]:
        names = frozenset(row.key_names)
        for cell in [cell for cell in row.cells if (names, cell.statistic) not in given]:
            left_out.setdefault(row.table, {})[cell.statistic] = None
        row.cells = [cell for cell in row.cells if (names, cell.statistic) in given]
    outcome.rows = [row for row in outcome.rows if row.cells]
    lacking = {table: f"{', '.join(names)} of `{table}`" for table, names in left_out.items()}
    if lacking:
        outcome.notes.append(
            f"Not compared, as the program lacks them: {'; '.join(lacking.values())}."
        )
    method = output.declaration
    results = [text for name, text in lacking.items() if _holds_results(method.table(name))]
    if results and not output.partial:
        message = (
            f"The program does not return {'; '.join(results)}, so they were not compared. "
            "Return them too, or add `partial: true` to the output."
        )
        outcome.cautions.append(Caution("partial-program", message))


def lack_of_evidence(outcome: Outcome) -> str | None:
    """Why agreement here would show nothing, if so."""
    output, method = outcome.output, outcome.output.declaration
    is_rightly_empty = output.definition["allow_empty"] and not _has_results(outcome)
    if output.production and not outcome.production_rows:
        if is_rightly_empty:
            return None
        return "The production file has no row for this output. Check its filter and its `output`."
    if not _is_estimable(method, outcome.python):
        if output.definition["allow_empty"] and outcome.cell_count:
            return None
        return f"{NOT_ESTIMABLE} If that is expected, add `allow_empty: true`."
    if _main_result_compared(outcome):
        return None
    rows = [*outcome.rows, *outcome.production_rows]
    compared = dict.fromkeys(cell.statistic for row in rows for cell in row.cells)
    return (
        f"{NOT_COMPARED}{', only ' + ', '.join(compared) if compared else ''}. Have the other side "
        "give them, or compare with R's own method."
    )


def _has_results(outcome: Outcome) -> bool:
    method = outcome.output.declaration
    return any(len(t) for t in outcome.python.tables if method.table(t.name).headline)


def _is_estimable(method: Method, result: SideResult) -> bool:
    names = set()
    for table in [table for table in result.tables if method.table(table.name).headline]:
        for name, values in table.statistics.items() if len(table) else ():
            if any(values) if name == "n" else name not in COUNTS and set(values) != {None}:
                return True
            names.add(name)
    return bool(names) and names <= COUNTS - {"n"}  # Such as a listing of keys, which has ranks.


def _holds_results(table: Table) -> bool:
    """As against the sizes of the selection and the details of a fit."""
    return table.headline or not (table.bookkeeping or table.descriptive or table.name == "fit")


def _main_result_compared(outcome: Outcome) -> bool:
    method = outcome.output.declaration
    results = [t for t in outcome.python.tables if _holds_results(method.table(t.name))]
    only_counts = all(name in COUNTS for table in results for name in table.statistics)

    def is_main(table: Table, cell: Cell) -> bool:
        # The size of a sample is no result, but a count of subjects with an event is.
        counts_are_results = only_counts or "denominator" in table.statistics
        if cell.statistic in COUNTS and table is not PROGRAM:
            return counts_are_results and cell.statistic != "denominator"
        return cell.python is not ABSENT

    return any(
        is_main(table, cell)
        for rows in (outcome.rows, outcome.production_rows)
        for row in rows
        if _holds_results(table := method.table(row.table))
        for cell in row.cells
    )
