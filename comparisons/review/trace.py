"""`sap-parity trace`: the subjects and records behind a cell, or the path of one subject."""

from __future__ import annotations

from pathlib import Path
from typing import Iterator, Sequence

import pandas as pd
from tabulate import tabulate

from comparisons.common.errors import InputError, suggestion
from comparisons.common.results import keys_label
from comparisons.plan.loader import load_plan
from comparisons.report.terminal import say
from comparisons.report.values import brief, counted
from comparisons.review.behind import LEFT_OUT, ROW, SELECTED, USED, Part, Traced, texts
from comparisons.review.cells import Cell, find_cell, named, read_pairs
from comparisons.review.one_subject import OneSubject
from comparisons.review.plan_text import listed, wrapped
from comparisons.review.records_csv import refuse_overwriting, write_records
from comparisons.running.fingerprints import input_digests
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from comparisons.syntax.expressions import columns_of
from pyimpl.outputs.tables import ARM

RECORDS_PRINTED = 30
_VERBS = {SELECTED: "selected", USED: "used here", LEFT_OUT: "among those with a missing value"}


def run_trace(path: Path, output_id: str, pairs: Sequence[str], out: Path | None) -> int:
    plan = load_plan(path)
    if not (name := named(output_id, plan.outputs)):
        hint = suggestion(output_id, plan.outputs)
        raise InputError(f"{plan.path}: there is no output `{output_id}`. {hint}")
    output, given = plan.outputs[name], read_pairs(pairs)
    if out:
        refuse_overwriting(plan, out)
    side = PythonSide(Job(plan, input_digests(plan, [output]), all_columns=True))
    side.check([name])
    lines: list[str] = []
    found: list[tuple[Traced, Part]] = []
    if not output.definition["dataset"]:
        what = f"combines {listed(output.sources)}" if output.sources else "reads no data"
        lines.append(f"Output {name} {what}, and has no records of its own.\n")
        given = {key: given[key] for key in given if named(key, [plan.subject])}
    for each in [output] if output.definition["dataset"] else plan.with_sources([output]):
        if each.definition["dataset"]:
            traced = Traced(side, each)
            said, parts = trace(traced, given)
            lines += said
            found += [(traced, part) for part in parts]
    if out:
        written = write_records(found, plan.subject, out)
        lines.append(f"Wrote {counted(written, 'record')} to {out}.")
    say("\n".join(lines).rstrip())
    return 0


def trace(traced: Traced, given: dict[str, str]) -> tuple[list[str], list[Part]]:
    """What to print, and the parts, cut to one subject's records if `given` names a subject."""
    given = dict(given)
    key = named(traced.subject, given)
    subject = OneSubject(traced, given.pop(key)) if key else None
    usual = {ARM: subject.arms[0]} if subject and len(subject.arms) == 1 else {}
    usual.update({traced.subject: subject.name, "subject": subject.name} if subject else {})
    cell = find_cell(traced.output, traced.tables, {} if traced.refusal else given, usual)
    parts, lines = traced.parts(cell), list(_heading(traced, cell))
    if subject is None:
        return [*lines, *_parts(traced, parts)], parts
    own = [Part(part.name, subject.own(part.records), part.dataset) for part in parts]
    return [*lines, *_one_subject(subject, cell, parts)], own


def _heading(traced: Traced, cell: Cell) -> Iterator[str]:
    output = traced.output
    yield f"{output.id}  {output.title}".rstrip()
    if traced.refusal:
        yield f"The Python engine refuses these data, so there is no cell: {traced.refusal}"
    if cell.table:
        yield f"Table {cell.table}: {keys_label(cell.keys, cell.keys.values())}".rstrip(": ")
        values = [f"{name} {brief(value, 6)}" for name, value in cell.values.items()]
        yield from wrapped(", ".join(values), 2)
    elif main := [t for t in traced.tables if output.declaration.table(t.name).headline and t.keys]:
        yield f"This is the whole output. For one cell, give its {listed(main[0].keys)}."
    yield from (f"Note: {text}" for text in output.declaration.footnotes(output.options))
    if traced.needed and cell.table:
        used = traced.used_in_group(cell)
        yield f"The analysis as a whole uses {_extent(traced, used)}."
    yield ""


def _title(traced: Traced, part: Part) -> str:
    if part.name == LEFT_OUT:
        is_imputed = traced.output.declaration.precision == "imputation"
        fate = "Without a value, and so to be imputed" if is_imputed else "Left out"
        lacking = [name for name in traced.needed if part.records[name].isna().any()]
        return f"{fate} (missing {listed(lacking, 'or') if lacking else 'values'})"
    return part.name.title() if part.name in (USED, SELECTED) else f"Behind {part.name}"


def _extent(traced: Traced, records: pd.DataFrame) -> str:
    if traced.subject not in records:
        return counted(len(records), "record")
    subjects = records[traced.subject].nunique()
    return f"{counted(len(records), 'record')} of {counted(subjects, 'subject')}"


def _parts(traced: Traced, parts: list[Part]) -> Iterator[str]:
    printed: dict[tuple[object, ...], str] = {}
    for part in parts:
        source = f" in {part.dataset}" if part.dataset else ""
        yield f"{_title(traced, part)}: {_extent(traced, part.records)}{source}"
        key = tuple(sorted(part.records[ROW])) if ROW in part.records else (part.name,)
        if len(part.records) and printed.setdefault(key, part.name) != part.name:
            yield f"  They are the same records as for `{printed[key]}`."
        elif len(part.records):
            if traced.subject in part.records:
                yield from wrapped(", ".join(sorted(set(texts(part.records, traced.subject)))), 2)
            yield from _records(traced, part.records) if part.name != "denominator" else ()
        yield ""


def _one_subject(subject: OneSubject, cell: Cell, parts: list[Part]) -> Iterator[str]:
    traced, said = subject.traced, []
    for part in parts:
        records = subject.own(part.records)
        verb = _VERBS.get(part.name, f"counted in {part.name}")
        if len(records):
            yield f"{subject.name} is {verb}, with {counted(len(records), 'record')}."
        elif part.name != LEFT_OUT:
            yield f"{subject.name} is not {verb}."
            is_main = part is parts[0] or part.name in (USED, "denominator")
            reasons = [r for r in subject.reasons(cell, part) if r not in said] if is_main else []
            yield from (line for reason in reasons for line in wrapped(reason, 2, 4))
            said += reasons
    if len(selected := subject.own(traced.data.rows)):
        first = subject.own(parts[0].records)
        is_counted = len(first) and ROW in first and parts[0].dataset == traced.dataset
        yield f"\nTheir {'records in it' if is_counted else 'selected records'}:"
        yield from _records(traced, first if is_counted else selected)


def _records(traced: Traced, records: pd.DataFrame) -> Iterator[str]:
    """The columns that the output names, and those that identify a record."""
    definition, whole = traced.output.definition, traced.with_all_columns(records)
    names = [traced.subject, ROW, *(name for name in whole if name.upper().endswith("SEQ"))]
    names += [*definition["by"], *definition["columns"]]
    names += columns_of(definition["where"]) if definition["where"] else []
    first = whole[:RECORDS_PRINTED]
    columns = {name.strip("`"): texts(first, name) for name in names if name in whole}
    table = tabulate(columns, "keys", disable_numparse=True)
    yield from (f"  {line}".rstrip() for line in table.splitlines())
    if len(whole) > len(first):
        yield f"  ... and {len(whole) - len(first):,} more. `--out FILE` writes them all."
