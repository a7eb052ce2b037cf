"""Puts both sides' estimates into one likelihood, to say whose optimizer stopped early."""

from __future__ import annotations

import math
from typing import Any, Mapping, NamedTuple

from comparisons.agreement.outcome import AGREE, Cell, Finding, Row
from comparisons.common.results import keys_label
from comparisons.diagnosis.budget import Engine
from comparisons.diagnosis.case import PRODUCTION, Case
from comparisons.diagnosis.words import sentences
from comparisons.diagnosis.worker_tasks import likelihoods

_NOISE = 1e-13  # Relative: the rounding error of a -2 log-likelihood.
# An optimizer leaves less than this. A simpler covariance structure hardly ever does.
_NEARLY_THERE = 0.01


class LikelihoodCheck(NamedTuple):
    finding: Finding
    stopped_early: bool
    rules_out_early_stop: bool = False


def compare_likelihoods(case: Case, python: Engine) -> LikelihoodCheck | None:
    """Of the first `by` group whose estimates differ. None unless the other side gives them all."""
    if not case.output.declaration.parameters or not case.takes_options:
        return None
    table, statistic = case.output.declaration.parameters
    first = next(
        (r for r, c in case.differing if (r.table, c.statistic) == (table, statistic)), None
    )
    if first is None:
        return None
    group = {name: first.keys.get(name, "") for name in case.output.definition["by"]}
    rows = [row for row in case.rows if group.items() <= row.keys.items()]
    fit = {cell.statistic: cell for row in rows if row.table == "fit" for cell in row.cells}
    if any(fit[name].verdict != AGREE for name in ("structure", "n_used") if name in fit):
        return None
    estimates = [
        (row, cell)
        for row in rows
        for cell in row.cells
        if (row.table, cell.statistic) == (table, statistic)
    ]
    tables = [_table(estimates, side) for side in ("python", "other")]
    ours, theirs = python.call("apply", likelihoods, case.output.id, group, tables)
    if math.isnan(ours) or math.isnan(theirs):
        return None
    where = f"For {keys_label(group, group.values())}:" if group else ""
    return _conclusion(case, ours, theirs, fit, where)


def _table(estimates: list[tuple[Row, Cell]], side: str) -> list[dict[str, Any]]:
    return [{**row.keys, cell.statistic: _number(getattr(cell, side))} for row, cell in estimates]


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan


def _conclusion(
    case: Case, ours: float, theirs: float, fit: Mapping[str, Cell], where: str
) -> LikelihoodCheck:
    side, gap = case.side, abs(theirs - ours)
    figures = sentences(
        where,
        f"Python's -2 log-likelihood is {ours:.14g} at its own estimates and {theirs:.14g} at "
        f"{side}'s, {gap:.2g} apart.",
    )
    if gap <= _NOISE * max(abs(ours), 1.0):
        cause = f"the likelihood is too flat to choose between Python's and {side}'s estimates"
        return LikelihoodCheck(Finding(cause, figures), False)
    cell = fit.get("neg2_log_likelihood")
    reported = _number(cell.other) if cell else math.nan
    confirmed = cell is not None and abs(reported - theirs) <= cell.tolerance
    # Printed estimates are rounded, so the likelihood at them need not be the one reported.
    if not (confirmed or math.isnan(reported) or side == PRODUCTION):
        own = f"{side} reports {reported:.14g} there, so the model, its coding or its rows differ."
        cause = f"Python and {side} do not maximise the same likelihood"
        return LikelihoodCheck(Finding(cause, sentences(figures, own)), False, True)
    short = side if theirs > ours else "Python"
    has_structure = "structure" in case.output.declaration.table("fit").statistics
    same_structure = "structure" in fit or not has_structure or gap < _NEARLY_THERE
    if confirmed and same_structure:
        return LikelihoodCheck(
            Finding(f"{short}'s optimizer stopped before the maximum likelihood", figures), True
        )
    cause = (
        f"either {short}'s optimizer stopped before the maximum likelihood, "
        f"or {side} fitted another model"
    )
    wanted = "`neg2_log_likelihood`" + " and `structure`" * has_structure
    # A program returns one table, so it has no place for them.
    could_tell = side == PRODUCTION and not (cell and same_structure)
    hint = f"Production's {wanted} would tell which." if could_tell else ""
    return LikelihoodCheck(Finding(cause, sentences(figures, hint)), False)
