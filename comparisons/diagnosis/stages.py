"""Takes each output that differs through the stages of the diagnosis. See docs/diagnosis.md."""

from __future__ import annotations

import contextlib
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Mapping, Sequence

from comparisons.agreement.outcome import DIFFER, LIVE, RECORDED, Finding, Outcome
from comparisons.agreement.tolerance import Tolerances
from comparisons.diagnosis.budget import Budget, Engine, OutOfTime, held_to
from comparisons.diagnosis.case import PRODUCTION, Case, cases_of
from comparisons.diagnosis.derivation import Derivations
from comparisons.diagnosis.findings import early_stop_finding, match_findings, partial_finding
from comparisons.diagnosis.first_difference import early_difference, final_cells
from comparisons.diagnosis.likelihood import LikelihoodCheck, compare_likelihoods
from comparisons.diagnosis.rows import RowComparison
from comparisons.diagnosis.search import Search, own_method
from comparisons.diagnosis.words import as_code, sentences
from comparisons.plan.model import Plan
from comparisons.production.cells import ProductionCell
from comparisons.running.worker import Worker

_NEEDS_LIVE_R = Finding(
    "recorded results hold no rows, so the derivations and the rows analysed were not compared",
    "Run with `--reference live` to find the step and the subjects.",
)


@dataclass
class _Inquiry:
    outcome: Outcome
    case: Case
    sources: Sequence[str] = ()  # The outputs that it combines and that differ too.
    same_rows: bool = False
    other_rows: Finding | None = None
    closed: bool = False

    def add(self, *findings: Finding) -> None:
        self.outcome.findings += [f for f in findings if f not in self.outcome.findings]


def diagnose(
    plan: Plan,
    outcomes: Sequence[Outcome],
    productions: Mapping[str, Sequence[ProductionCell]],
    python: Worker,
    r: Worker | None,
    budget: Budget = Budget(),
) -> None:
    """Fills the `findings` of each outcome that differs, and changes nothing else in it.

    A worker that outlasts the budget is stopped, so the run must have no more need of either.
    """
    inquiries = []
    for outcome in [outcome for outcome in outcomes if outcome.verdict == DIFFER]:
        with _guarded(outcome, budget):
            cases = list(cases_of(plan, outcome, productions.get(outcome.output.id, ())))
            inquiries += [_Inquiry(outcome, case) for case in cases]
            if not cases:
                cause = "no cell differs: the plan accepts a difference that is no longer there"
                outcome.findings.append(Finding(cause, "Remove that entry of `accept`."))
    differing = {(inquiry.case.output.id, inquiry.case.side) for inquiry in inquiries}
    for inquiry in inquiries:
        case = inquiry.case
        inquiry.sources = [name for name in case.output.sources if (name, case.side) in differing]
    # Quick outputs first, so that one slow model does not cost the others their diagnosis.
    inquiries.sort(key=lambda inquiry: inquiry.case.python.seconds)
    with held_to(budget.total, python) as engine:
        live = [i for i in inquiries if i.case.side != PRODUCTION and i.outcome.reference == LIVE]
        if r and live:
            _trace_rows(plan, live, engine, r, budget)
        for inquiry in [inquiry for inquiry in inquiries if not inquiry.closed]:
            with _guarded(inquiry.outcome, budget):
                _explain(inquiry, engine.within(budget.each), budget)


@contextlib.contextmanager
def _guarded(outcome: Outcome, budget: Budget) -> Iterator[None]:
    """Whatever goes wrong here, the run keeps its verdicts and gets its reports."""
    try:
        yield
        return
    except OutOfTime:
        finding = Finding(
            f"the diagnosis was stopped by its time limit of {budget}",
            "If many outputs differ, run a few of them with `--only`.",
        )
    except Exception as error:
        finding = Finding("a part of the diagnosis failed", f"{type(error).__name__}: {error}")
    if finding not in outcome.findings:
        outcome.findings.append(finding)


def _trace_rows(
    plan: Plan, inquiries: list[_Inquiry], python: Engine, worker: Worker, budget: Budget
) -> None:
    """The stages that need live R, which get half of the budget at most."""
    with tempfile.TemporaryDirectory(prefix="sap-parity-") as folder:
        with held_to(budget.total / 2, worker) as r:
            python = python.within(budget.total / 2)
            derivations = Derivations(plan, python, r, Path(folder))
            for inquiry in inquiries:
                with _guarded(inquiry.outcome, budget):
                    findings = derivations.trace(inquiry.case)
                    inquiry.add(*findings)
                    inquiry.closed = bool(findings)
                with _guarded(inquiry.outcome, budget):
                    if not inquiry.closed and inquiry.case.output.definition["dataset"]:
                        _compare_selections(inquiry, python, r)


def _compare_selections(inquiry: _Inquiry, python: Engine, r: Engine) -> None:
    output = inquiry.case.output
    ours, theirs = (engine.call("selected_rows", output.id) for engine in (python, r))
    # A program is given more columns than a method is.
    ours = {name: values for name, values in ours.items() if name in theirs}
    comparison = RowComparison(ours, {name: theirs[name] for name in ours})
    inquiry.same_rows = comparison.same
    if not comparison.same:
        cause = (
            f"Python and R first differ in the rows analysed, from `{output.definition['dataset']}`"
        )
        inquiry.other_rows = Finding(cause, comparison.describe(inquiry.case.plan.subject))
        # With as many rows on each side, those that differ might leave the results alone.
        if "rows_selected" in inquiry.case.statistics:
            inquiry.add(inquiry.other_rows)
            inquiry.closed = True


def _explain(inquiry: _Inquiry, python: Engine, budget: Budget) -> None:
    """The stages that need only Python, and the other side's results."""
    case, likelihood, search = inquiry.case, None, None
    with _guarded(inquiry.outcome, budget):
        case = own_method(case, python)
        likelihood = compare_likelihoods(case, python)
    if not _by_chance(case):
        with _guarded(inquiry.outcome, budget):
            search = Search(case, python)
            search.run(same_rows=inquiry.same_rows and case is inquiry.case)
    if search and (matches := search.matches()):
        inquiry.add(*match_findings(case, matches))
    elif inquiry.other_rows:
        inquiry.add(inquiry.other_rows)
    else:
        inquiry.add(*_without_a_match(inquiry, case, likelihood, search))


def _by_chance(case: Case) -> bool:
    """Within Monte Carlo error, any change that moves the numbers a little might match."""
    return bool(Tolerances.of(case.output, case.plan).monte_carlo)


def _without_a_match(
    inquiry: _Inquiry, case: Case, likelihood: LikelihoodCheck | None, search: Search | None
) -> Iterator[Finding]:
    first = early_difference(case)
    yield from filter(None, (first, likelihood.finding if likelihood else None))
    near = search.nearest if search else None
    if near and not (likelihood and likelihood.rules_out_early_stop):
        yield early_stop_finding(case, near)
        return
    if likelihood and likelihood.stopped_early:
        return
    partial = search.partial_matches() if search else []
    yield from (partial_finding(case, trial) for trial in partial)
    if inquiry.sources:
        cause = f"it combines outputs that differ from {case.side} themselves"
        yield Finding(cause, f"See {as_code(inquiry.sources)}.")
    elif not (partial or likelihood) and (search is None or search.tried):
        yield _nothing_found(inquiry, case, search, first is not None)
    if inquiry.outcome.reference == RECORDED and case.side == "R":
        yield _NEEDS_LIVE_R


def _nothing_found(inquiry: _Inquiry, case: Case, search: Search | None, located: bool) -> Finding:
    outcome = inquiry.outcome
    engines_agree = outcome.rows and all(side != "R" for side, _, _ in outcome.cells_with(DIFFER))
    detail = sentences(
        "Python and R agree with each other." if engines_agree else "",
        "Both sides select the same rows, value for value." if inquiry.same_rows else "",
        "" if located else final_cells(case),
        search.account if search else "",
        "No change is tried within Monte Carlo error." if _by_chance(case) else "",
    )
    return Finding(f"found nothing that explains the difference from {case.side}", detail)
