"""Diagnoses a plan in this process. The Python engine on an altered plan stands in for R."""

import copy
import csv
from collections import Counter
from dataclasses import replace

from comparisons.agreement.outcome import LIVE
from comparisons.agreement.verdict import judge
from comparisons.common.results import keys_label
from comparisons.diagnosis import diagnose
from comparisons.diagnosis.budget import Budget
from comparisons.pipeline.run import read_productions
from comparisons.running.worker import WorkerFailed
from pyimpl.frames.numeric import round_half_away

AMPLE = Budget(3600, 3600)


class InProcess:
    """Answers as a worker does, and counts what it is asked."""

    timeout = 3600.0

    def __init__(self, side):
        self.side = side
        self.asked = Counter()

    def call(self, request, *arguments):
        self.asked[(request, *arguments) if request == "dataset" else request] += 1
        try:
            if request == "apply":
                return arguments[0](self.side, *arguments[1:])
            return getattr(self.side, request)(*arguments)
        except Exception as error:
            raise WorkerFailed(f"{type(error).__name__}: {error}") from error

    def stop(self):
        pass


def diagnosed(python, r=None, reference=LIVE, edit=None, budget=AMPLE):
    """The outcomes by id, of two `InProcess` workers. `edit` alters each result of `r`."""
    plan = python.side.plan
    productions = read_productions(plan, list(plan.outputs.values()))
    outcomes = []
    for name, output in plan.outputs.items():
        theirs = r and r.side.compute(name)
        theirs = edit(theirs) if edit else theirs
        ours = python.side.compute(name)
        outcomes.append(judge(plan, output, reference, ours, theirs, productions.get(name, ())))
    before = copy.deepcopy(outcomes)
    diagnose(plan, outcomes, productions, python, r if reference == LIVE else None, budget)
    assert [replace(outcome, findings=[]) for outcome in outcomes] == before
    return {outcome.output.id: outcome for outcome in outcomes}


def causes(outcome):
    return [finding.cause for finding in outcome.findings]


def with_values(result, table, statistic, change):
    """The result with one column replaced by `change(column)`."""
    tables = [
        replace(t, statistics={**t.statistics, statistic: change(t.statistics[statistic])})
        if t.name == table
        else t
        for t in result.tables
    ]
    return replace(result, tables=tables)


def print_results(path, result, decimals=4, rounding=round_half_away, tables=None):
    """Writes a production file in the plain layout, and gives the plan's `production` for it."""
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["keys", "statistic", "value"])
        for table in [t for t in result.tables if tables is None or t.name in tables]:
            for name, values in table.statistics.items():
                for keys, value in zip(table.key_rows(), values):
                    if isinstance(value, float):
                        value = f"{float(rounding(value, decimals)):.{decimals}f}"
                    writer.writerow([keys_label(table.keys, keys), name, value or "NE"])
    return {"path": str(path), "precision": "printed"}
