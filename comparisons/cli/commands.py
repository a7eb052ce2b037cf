"""What each command does."""

from __future__ import annotations

import argparse
import gc
from pathlib import Path

from comparisons.agreement.cautions import acknowledge
from comparisons.agreement.outcome import NO_REFERENCE, Outcome
from comparisons.agreement.verdict import BAD_INPUT
from comparisons.common.errors import InputError
from comparisons.common.results import SideResult
from comparisons.pipeline.run import Settings, read_productions, refuse_lone_outputs, run_plan
from comparisons.plan.coverage import coverage
from comparisons.plan.loader import load_plan
from comparisons.report import folder, terminal
from comparisons.report.cautions import cautions_of, tally
from comparisons.report.delivered import match_tally, terminal_lines
from comparisons.report.terminal import say
from comparisons.review.command import plan_file
from comparisons.review.page import write_for_run
from comparisons.running.delivered import DeliveredTables
from comparisons.running.fingerprints import input_digests
from comparisons.running.inputs import Job
from comparisons.studies import STUDIES, plan_path
from r_reference.library import use_environments_r


def run(args: argparse.Namespace) -> int:
    folder.clear(args.out)
    return _compare(args.plan, args.out, args)


def demo(args: argparse.Namespace) -> int:
    folder.clear(args.out)
    if args.study != "all":
        return _compare(plan_path(args.study), args.out, args)
    for study in STUDIES:
        folder.clear(args.out / study)
    return max([_compare(plan_path(study), args.out / study, args) for study in STUDIES])


def _compare(path: Path, out: Path, args: argparse.Namespace) -> int:
    if args.record and args.reference == "recorded":
        raise InputError("`--record` needs live R. Leave out `--reference recorded`.")
    # Hundreds of thousands of cells, none in a cycle, would be scanned again and again.
    gc.set_threshold(200_000, 50, 50)
    given = {key: getattr(args, key) for key in ("jobs", "timeout") if getattr(args, key)}
    settings = Settings(
        only=tuple(args.only),
        reference=args.reference,
        cache=not args.no_cache,
        record=args.record,
        scheduler=args.scheduler,
        strict=args.strict,
        subject_rows=not args.no_subject_rows,
        tables=tuple(args.tables),
        **given,
    )
    result = run_plan(load_plan(path), settings, terminal.show_progress)
    folder.write(result, out, write_for_run, settings.subject_rows, args.export)
    terminal.show_run(result, out)
    return result.exit_status


def check(args: argparse.Namespace) -> int:
    from comparisons.running.python_side import PythonSide

    plan = load_plan(plan_file(args.plan))
    outputs = list(plan.outputs.values())
    refuse_lone_outputs(plan, outputs, args.tables)
    side = PythonSide(Job(plan, input_digests(plan, outputs)))
    notes, _ = side.check(list(plan.outputs))
    read_productions(plan, outputs)
    tables = DeliveredTables(plan, outputs, args.tables).preview(side)
    for section in coverage(plan):
        say(f"{section.number}  {section.title}".rstrip())
        say(f"    {section.summary}")
    for note in notes:
        say(f"Note: {note}")
    outcomes = [Outcome(output, NO_REFERENCE, SideResult(), None) for output in outputs]
    for outcome in outcomes:
        outcome.cautions += [*plan.cautions_on(outcome.output), *side.cautions(outcome.output.id)]
        acknowledge(plan, outcome)
    cautions, strict = cautions_of(outcomes), args.strict or plan.strict
    terminal.show_cautions(cautions)
    for line in terminal_lines(tables.tables, tables.left_out):
        say(line)
    if tables.tables:
        say(match_tally(tables.tables))
    if tables.has_unchecked:
        return BAD_INPUT
    datasets = len(plan.datasets_behind(outputs))
    say(f"{plan.path}: {len(outputs)} outputs on {datasets} datasets, and no fault found.")
    if cautions:
        say(tally(cautions, strict))
    return BAD_INPUT if strict and any(outcome.open_cautions for outcome in outcomes) else 0


def doctor(args: argparse.Namespace) -> int:
    from comparisons.cli.doctor import examine, install

    use_environments_r()
    if args.install is not None:
        install(args.install)
    return examine()
