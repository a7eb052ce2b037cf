"""The first stage at which two results differ, as far as the results alone can show it."""

from __future__ import annotations

from comparisons.agreement.outcome import ABSENT, Cell, Finding, Row
from comparisons.common.results import key_text
from comparisons.diagnosis.case import Case
from comparisons.diagnosis.words import as_code, counted, listed, sentences
from comparisons.methods.declaration import Method

_SIZES = ("rows_selected", "subjects_selected", "population_size", "n_used", "subjects_used")


def stage(case: Case) -> str:
    """The words for the first stage at which a cell differs."""
    return _earliest(case)[0]


def early_difference(case: Case) -> Finding | None:
    """At the rows analysed or the fitted model. None if only the final cells differ."""
    where, cells = _earliest(case)
    cause = f"Python and {case.side} first differ in {where}"
    return Finding(cause, _both_values(cells)) if cells else None


def _earliest(case: Case) -> tuple[str, list[tuple[Row, Cell]]]:
    method = case.output.declaration
    both = [(r, c) for r, c in case.differing if ABSENT not in (c.python, c.other)]
    both.sort(key=lambda pair: pair[0].table != "fit")
    for where, shows in _STAGES.items():
        if cells := [pair for pair in both if shows(method, *pair)]:
            return where, cells
    return "the final cells", []


def final_cells(case: Case) -> str:
    """What is known to agree before the cells that do not."""
    method = case.output.declaration
    cells = [(row, cell) for row in case.rows for cell in row.cells]
    agreeing = " or ".join(
        w for w, shows in _STAGES.items() if any(shows(method, *p) for p in cells)
    )
    lacking = {
        "Python": sum(cell.python is ABSENT for _, cell in case.differing),
        case.side: sum(cell.other is ABSENT for _, cell in case.differing),
    }
    return sentences(
        f"There is no difference in {agreeing}, only in the final cells "
        f"({as_code(case.statistics)})."
        if agreeing
        else f"The final cells differ ({as_code(case.statistics)}).",
        *(f"{side} lacks {counted(count, 'cell')}." for side, count in lacking.items() if count),
    )


def _counts_rows(method: Method, row: Row, cell: Cell) -> bool:
    """In a summary `n` counts the rows analysed. Elsewhere it is a result."""
    if method.table(row.table).users_columns:
        return False
    described = cell.statistic == "n" and method.table(row.table).descriptive
    return described or cell.statistic in (*_SIZES, "denominator")


def _describes_model(method: Method, row: Row, cell: Cell) -> bool:
    of_fit = row.table == "fit" and cell.statistic not in ("aic", "bic")
    return of_fit or (row.table, cell.statistic) == method.parameters


_STAGES = {"the number of rows analysed": _counts_rows, "the fitted model": _describes_model}


def _both_values(cells: list[tuple[Row, Cell]]) -> str:
    def text(row: Row, cell: Cell) -> str:
        ours, theirs = (key_text(v) or "NE" for v in (cell.python, cell.other))  # type: ignore
        where = f" for {row.label}" if row.label else ""
        return f"`{cell.statistic}`{where} is {ours} against {theirs}"

    return f"Python's {listed((text(*pair) for pair in cells), 3)}."
