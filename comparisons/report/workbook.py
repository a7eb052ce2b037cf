"""report.xlsx: what the page says, but for its figures, with a sheet for each output."""

from __future__ import annotations

import itertools
from pathlib import Path
from typing import Any, Iterable

from comparisons.report import xlsx
from comparisons.report.content import SIGNATURES, Content
from comparisons.report.entry import Entry
from comparisons.report.tables.grid import GAP, HEADING, INNER, OUTER, Grid, Printed
from comparisons.report.values import exact
from comparisons.report.xlsx import Sheet, Value

_STUB_LOOKS = {"": "text", INNER: "inner", HEADING: "bold", OUTER: "bold", GAP: "aside"}


def write_workbook(content: Content, path: Path) -> None:
    outputs = _table(
        "Outputs",
        {"Output": 30, "Title": 64, "Method": 19, "SAP": 20, "Verdict": 11, "Cells": 9},
        {"Differ": 9, "Explained": 12, "Digits agreeing with R": 24, "Marks": 30},
    )
    sheets = [_summary(content), outputs, _differences(content), _coverage(content)]
    sheets += [_accepted(content), _provenance(content)]
    taken = {sheet.name.casefold() for sheet in sheets}
    for entry in content.entries:
        sheets.append(_output(content, entry, xlsx.sheet_name(entry.id, taken)))
        output = entry.outcome.output
        outputs.add(
            (entry.id, "link"),
            *_cells([entry.title, output.method, ", ".join(output.sap)]),
            (entry.verdict, entry.verdict),
            *_cells([entry.cells, entry.differing, entry.explained]),
            (int(entry.digits_text) if entry.digits_text.isdigit() else entry.digits_text, "value"),
            (", ".join(entry.marks), "text"),
        )
        outputs.links[f"A{len(outputs.rows)}"] = sheets[-1].name
    masked = content.disclosure.anywhere
    for sheet in sheets if content.disclosure.withholds else ():
        sheet.rows = [
            [(masked(value) if isinstance(value, str) else value, look) for value, look in row]
            for row in sheet.rows
        ]
    xlsx.save(sheets, path)


def _cells(values: Iterable[Value], look: str = "wrapped") -> list[tuple[Value, str]]:
    return [(value, look) for value in values]


def _table(name: str, *columns: dict[str, int]) -> Sheet:
    widths = {heading: width for some in columns for heading, width in some.items()}
    sheet = Sheet(name, list(widths.values()), listing=True)
    sheet.add(*_cells(widths, "header"))
    return sheet


def _say(sheet: Sheet, texts: Iterable[str], look: str = "text") -> None:
    for line in (line for text in texts for line in text.splitlines()):
        sheet.add((line, look))


def _study(content: Content) -> str:
    return content.run.plan.study + " (simulated data)" * content.run.plan.simulated


def _summary(content: Content) -> Sheet:
    sheet = Sheet("Summary", [26, 30, 30, 26])
    sheet.add((_study(content), "title"))
    _say(sheet, [content.title], "aside")
    sheet.add()
    look = "differ" if content.run.exit_status else "agree"
    sheet.add((content.verdict, look), (content.headline, "bold"))
    _say(sheet, [content.caution_tally], "bold")
    _say(sheet, [content.extent, *content.conditions])
    sheet.add()
    sheet.add(*((verdict, verdict) for verdict in content.counts))
    sheet.add(*_cells(content.counts.values(), "value"))
    for caution in content.cautions:
        sheet.add((caution.where, "wrapped"), (f"Caution {caution.text}", "text"))
    for cause, entries in content.causes.items():
        sheet.add()
        sheet.add((f"Diagnosis: {cause}", "bold"))
        sheet.add((", ".join(entry.id for entry in entries), "text"))
    if content.failures:
        sheet.add()
        sheet.add(("What did not pass", "bold"))
    for entry in content.failures:
        sheet.add((entry.id, "wrapped"), (entry.trouble, "text"))
    sheet.add()
    sheet.add(*_cells(["Role", "Name", "Signature", "Date"], "header"))
    for role in SIGNATURES:
        sheet.add(*_cells([role, "", "", ""], "blank"), height=36)
    return sheet


def _differences(content: Content) -> Sheet:
    sheet = _table(
        "Differences",
        {"Output": 26, "Row": 80, "Statistic": 14, "Python": 20, "Other side": 20, "Side": 12},
        {"Difference": 14, "Tolerance": 14, "Verdict": 11, "Place in production": 30},
    )
    every = ((entry.id, *found) for entry in content.entries for found in entry.differences)
    for name, side, row, cell in itertools.islice(every, xlsx.MOST_ROWS - 2):
        measures = (None, None) if cell.difference is None else (cell.difference, cell.tolerance)
        values = (_value(cell.python), _value(cell.other), side, *measures)
        cells = _cells((name, row.label or row.table, cell.statistic, *values), "text")
        sheet.add(*cells, (cell.verdict, cell.verdict), (Path(cell.place).name, "text"))
    absent = sum(e.differing + e.explained for e in content.entries) - (len(sheet.rows) - 1)
    if absent:
        sheet.add((f"Not listed here: {absent:,}. See results.csv.", "bold"))
    return sheet


def _value(value: Any) -> Value:
    return value if isinstance(value, float) else exact(value)


def _coverage(content: Content) -> Sheet:
    sheet = _table(
        "Coverage", {"Section": 11, "Title": 40, "Outputs": 70, "Derived": 30, "Remark": 40}
    )
    for section in content.coverage:
        run = content.entries_among(section.outputs)
        names = (e.id if e.outcome.passed else f"{e.id} ({e.verdict})" for e in run)
        remarks = {
            "NOT COVERED": section.is_gap,
            f"Not computed: {section.not_computed}": section.not_computed,
            f"Not run: {len(section.outputs) - len(run)}": len(run) < len(section.outputs),
        }
        texts = [names, section.datasets, [text for text, applies in remarks.items() if applies]]
        sheet.add(*_cells([section.number, section.title, *map(", ".join, texts)]))
    return sheet


def _accepted(content: Content) -> Sheet:
    sheet = _table(
        "Accepted", {"Output": 26, "Reason": 70, "By": 24, "Against": 12, "Within": 10, "For": 60}
    )
    for entry in content.entries:
        for accepted in entry.accepted:
            sheet.add(*_cells([entry.id, *accepted]))
    return sheet


def _provenance(content: Content) -> Sheet:
    sheet = Sheet("Provenance", [36, 70, 70])
    for name, value in [*content.provenance, *(("Note", note) for note in content.notes)]:
        sheet.add((name, "bold"), (value, "wrapped"))
    sheet.add()
    sheet.add(*_cells(["Role", "File", "SHA-256"], "header"))
    for file in content.files:
        sheet.add(*_cells(file))
    return sheet


def _output(content: Content, entry: Entry, name: str) -> Sheet:
    width = max((len(grid.stubs) + len(grid.headings) for grid in entry.grids), default=1)
    is_listing = all(grid.is_listing for grid in entry.grids)
    sheet = Sheet(name, [24, *[16] * width] if is_listing else [56, *[28] * width])
    sheet.add((f"{entry.id}  {entry.title}".strip(), "title"))
    sheet.add((entry.verdict, entry.verdict), ("All outputs", "link"))
    sheet.links["B2"] = "Outputs"
    sections = f"SAP {'; '.join(entry.sections)}" * bool(entry.sections)
    facts = [_study(content), sections, entry.extent, entry.place, *entry.marks]
    _say(sheet, [" · ".join(filter(None, facts))], "aside")
    _say(sheet, [entry.tally, *entry.messages], "bold")
    _say(sheet, (f"Caution {caution.text}" for caution in entry.cautions))
    for cause, details in entry.findings.items():
        _say(sheet, [f"Diagnosis: {cause}"], "bold")
        _say(sheet, details)
    _say(sheet, (f"Accepted by {accepted.by}: {accepted.reason}" for accepted in entry.accepted))
    _say(sheet, [*entry.notes, *(f"Warning: {text}" for text in entry.warnings), *entry.withheld])
    for grid in entry.grids:
        _add_grid(sheet, grid)
    _say(sheet, (f"Note: {text}" for text in entry.footnotes), "aside")
    _say(sheet, (f"Reading {name}: {text}" for name, text in entry.readings.items()), "aside")
    sheet.add()
    sheet.add(("Options", "bold"))
    for setting in entry.settings:
        label = setting.name + " (convention)" * setting.is_convention
        sheet.add((label, "aside"), (setting.value, "text"))
    for table, source in entry.r_sources.items():
        sheet.add((f"source of R's {table}", "aside"), (source, "text"))
    return sheet


def _add_grid(sheet: Sheet, grid: Grid) -> None:
    sheet.add()
    sheet.add((grid.title, "bold"))
    over = [group for group in grid.groups for _ in range(group.span)]
    headings = [
        "\n".join(filter(None, (text for one in pair if one for text in (one.text, one.below))))
        for pair in itertools.zip_longest(over, grid.headings)
    ]
    height = _height(sheet, headings)
    sheet.add(*_cells(grid.stubs, "header"), *_cells(headings, "column"), height=height)
    for stubs, cells, style in grid.lines:
        printed = [_printed(cell) for cell in cells]
        is_plain = all(isinstance(cell, str) for cell in cells)
        height = 0 if is_plain else _height(sheet, [text for text, _ in printed])
        sheet.add(*_cells(stubs, _STUB_LOOKS[style]), *printed, height=height)


def _height(sheet: Sheet, texts: list[str]) -> int:
    """In points, for texts that wrap. Not every spreadsheet program works it out."""
    letters = int(sheet.widths[-1]) - 2
    lines = (sum(1 + len(line) // letters for line in text.split("\n")) for text in texts)
    return min(409, 1 + 13 * max(lines, default=1))


def _printed(cell: Printed) -> tuple[str, str]:
    if isinstance(cell, str):
        return cell, "value"
    production = [f"production: {cell.production}"] if cell.production else []
    return "\n".join([cell.text, *production, *cell.notes]), cell.verdict if cell.notes else "value"
