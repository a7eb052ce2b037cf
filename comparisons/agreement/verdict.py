"""Gives an output its verdict. Nothing passes by being absent."""

from __future__ import annotations

from typing import TYPE_CHECKING, Iterable, Sequence

from comparisons.agreement.accepted import apply_accepted
from comparisons.agreement.evidence import NOT_COMPARED, lack_of_evidence, narrow_to_program
from comparisons.agreement.join import DuplicateKeys, join
from comparisons.agreement.old_recordings import allow_for_corrections
from comparisons.agreement.outcome import AGREE, DIFFER, ERROR, EXPLAINED, Outcome
from comparisons.agreement.production_join import compare_production
from comparisons.agreement.program_names import excuse_summary_rows, name_program_results
from comparisons.agreement.tolerance import Tolerances
from comparisons.common.results import FAILED, SideResult
from comparisons.plan.model import Output, Plan

if TYPE_CHECKING:
    from comparisons.production.cells import ProductionCell

PASSED, DIFFERENCE, BAD_INPUT, ENGINE_FAILED = range(4)
_NOT_THE_DATA = (FAILED, "not-converged", "too-many-failures", "program-failed")


def judge(
    plan: Plan,
    output: Output,
    reference: str,
    python: SideResult,
    r: SideResult | None,
    production: Sequence[ProductionCell] = (),
) -> Outcome:
    outcome = Outcome(
        output, reference, python, r, cautions=[*plan.cautions_on(output), *python.cautions]
    )
    if _report_problems(outcome):
        return outcome
    tolerances = Tolerances.of(output, plan)
    name_program_results(outcome, plan.labels)
    try:
        if outcome.r is not None:
            sides = outcome.python.tables, outcome.r.tables
            outcome.rows = join(*sides, tolerances, output.definition["alpha"])
        if output.production or production:
            compare_production(outcome, production, tolerances, plan.labels)
    except DuplicateKeys as duplicate:
        outcome.messages.append(str(duplicate))
        return outcome
    narrow_to_program(outcome)
    excuse_summary_rows(outcome)
    apply_accepted(outcome)
    allow_for_corrections(outcome)
    rows = [*outcome.rows, *outcome.production_rows]
    verdicts = {cell.verdict for row in rows for cell in row.cells}
    if DIFFER in verdicts or outcome.messages:
        outcome.verdict = DIFFER
    elif lack := lack_of_evidence(outcome):
        outcome.messages.append(lack)
        outcome.bad_data = lack.startswith(NOT_COMPARED)
    else:
        outcome.verdict = EXPLAINED if EXPLAINED in verdicts else AGREE
    _note_imputation(outcome, tolerances)
    _note_fisher(outcome)
    return outcome


def exit_status(outcomes: Iterable[Outcome], strict: bool = False) -> int:
    def status(outcome: Outcome) -> int:
        if outcome.verdict == ERROR:
            return BAD_INPUT if outcome.bad_data else ENGINE_FAILED
        if strict and outcome.open_cautions:
            return BAD_INPUT
        return PASSED if outcome.passed else DIFFERENCE

    return max(map(status, outcomes), default=BAD_INPUT)


def _report_problems(outcome: Outcome) -> bool:
    sides = {"Python": outcome.python, **({"R": outcome.r} if outcome.r else {})}
    problems = {name: side.problem for name, side in sides.items() if side.problem}
    codes = {problem.code for problem in problems.values()}
    if len(problems) == len(sides) and len(codes) == 1 and codes != {FAILED}:
        who = "Both engines" if len(sides) > 1 else "Python"
        outcome.messages.append(f"{who} refused ({min(codes)}). {problems['Python'].message}")
        outcome.bad_data = codes.isdisjoint(_NOT_THE_DATA)
        return True
    for name, problem in problems.items():
        what = "failed" if problem.code == FAILED else f"refused ({problem.code})"
        outcome.messages.append(f"{name} {what}: {problem.message}")
    return bool(problems)


def _note_imputation(outcome: Outcome, tolerances: Tolerances) -> None:
    if tolerances.monte_carlo:
        outcome.notes.append(
            "Compared within Monte Carlo error, as the plan asks, which can hide a small fault."
        )
    elif outcome.verdict == DIFFER and outcome.output.options.get("seed") is not None:
        outcome.notes.append(
            "If a failed resample or another version of rbmi has put the random streams out of "
            "step, `compare: monte-carlo` compares within Monte Carlo error instead."
        )


def _note_fisher(outcome: Outcome) -> None:
    uses_fisher = outcome.output.declaration.uses_fisher(outcome.output.options)
    if outcome.verdict == DIFFER and uses_fisher:
        differing = list(outcome.cells_with(DIFFER))
        if differing and all(
            side == "R" and cell.statistic == "p_value" and 0 < cell.relative_difference < 1e-6
            for side, _, cell in differing
        ):
            outcome.notes.append(
                "Beyond 2 x 2, R's fisher.test merges tables of nearly equal probability, which "
                "can move its p-value by some 3e-7 of itself. If these are such p-values, give "
                "the output `tolerance: [{statistics: [p_value], relative: 1.0e-6}]`."
            )
