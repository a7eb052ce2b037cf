"""Runs to write reports from. The other side is a copy of Python's results, changed at will."""

import copy
import textwrap
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pandas as pd

from comparisons.agreement.outcome import LIVE, NO_REFERENCE
from comparisons.agreement.verdict import judge
from comparisons.pipeline.run import Run, read_productions
from comparisons.plan.loader import load_plan
from comparisons.report import folder
from comparisons.review.page import write_for_run
from comparisons.running import provenance
from comparisons.running.fingerprints import input_digests
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide

HEAD = """\
format: 1
study: TINY
datasets: {adsl: adsl.csv, visits: visits.csv}
treatment: {variable: ARM, levels: [Placebo, Active]}
populations: {all: {dataset: adsl}}
defaults: {dataset: adsl, population: all}
"""
SUBJECTS = [f"PT-{number:03}" for number in range(40)]


def write_data(place, **columns):
    random = np.random.RandomState(5)
    subjects = {
        "USUBJID": SUBJECTS,
        "ARM": ["Placebo", "Active"] * 20,
        "SEX": ["F"] * 10 + ["M"] * 30,
        "AGE": range(40, 80),
        "WEIGHT": 60.25 + np.arange(40),
        "DIED": ["Y", "N"] + ["N"] * 38,
        **columns,
    }
    visits = pd.DataFrame(
        [(name, week, f"Week {week}") for name in SUBJECTS for week in (2, 4, 10)],
        columns=["USUBJID", "VISITNUM", "VISIT"],
    )
    visits["AVAL"] = (20 + random.normal(size=120) + visits["VISITNUM"]).round(1)
    pd.DataFrame(subjects).to_csv(place / "adsl.csv", index=False)
    visits.drop(index=1).to_csv(place / "visits.csv", index=False)


def make_run(place, outputs, change=None, head=HEAD, **columns):
    """`change(output_id, tables)` alters the other side's tables, given by name."""
    write_data(place, **columns)
    (place / "plan.yaml").write_text(f"{head}outputs:\n{textwrap.dedent(outputs)}", "utf-8")
    plan = load_plan(place / "plan.yaml")
    chosen = list(plan.outputs.values())
    engine, production = PythonSide(Job(plan, {})), read_productions(plan, chosen)
    outcomes = []
    for output in chosen:
        python = engine.compute(output.id)
        other = copy.deepcopy(python) if "r" in output.engines else None
        if change and other:
            change(output.id, {table.name: table for table in other.tables})
        reference = LIVE if other else NO_REFERENCE
        given = production.get(output.id, ())
        outcomes.append(judge(plan, output, reference, python, other, given))
    return run_of(plan, outcomes)


def run_of(plan, outcomes):
    chosen = [outcome.output for outcome in outcomes]
    facts = provenance.describe(plan, chosen, input_digests(plan, chosen))
    facts["versions"] = {"python": {"Python": "3.11"}, "r": {"R": "4.2.2"}, "recorded": []}
    return Run(plan, outcomes, facts, [], 1.0)


def written(run, subject_rows=True):
    out = run.plan.path.parent / ("out" if subject_rows else "shared")
    folder.write(run, out, write_for_run, subject_rows)
    return out


def sheets(out):
    """Each sheet's rows, without their blank cells."""
    book = openpyxl.load_workbook(out / "report.xlsx")
    return {
        sheet.title: [[value for value in row if value is not None] for row in sheet.values]
        for sheet in book
    }


class Page(HTMLParser):
    def __init__(self, out):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed((out / "report.html").read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        if self.lasttag not in ("style", "script"):
            self.texts.append(text)


def everything_said(out):
    """The text of each of the three reports for people."""
    cells = (str(value) for rows in sheets(out).values() for row in rows for value in row)
    summary = (out / "summary.md").read_text(encoding="utf-8")
    return {"page": Page(out).text, "workbook": " ".join(cells), "summary": summary}
