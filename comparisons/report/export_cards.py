"""results.cards.csv: the Python engine's results in the layout of R's cards package."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Iterator

from comparisons.agreement.outcome import Outcome
from comparisons.common.results import ResultTable
from comparisons.common.text import inert
from comparisons.methods import statistic
from comparisons.pipeline.run import Run
from comparisons.report.values import exact

Line = dict[str, str]
_ANY = "(any)"
_OF_A_MEASUREMENT = {"n": "N", "q1": "p25", "q3": "p75", "missing": "N_miss"}
_OF_A_LEVEL = {"denominator": "N", "percent": "p"}
_LAST = ("variable", "variable_level", "context", "stat_name", "stat_label", "stat", "verdict")


def write_cards(run: Run, path: Path) -> None:
    lines = [
        line
        for outcome in run.outcomes
        for table in outcome.python.tables
        if not outcome.output.declaration.table(table.name).bookkeeping
        for line in _lines(outcome, table)
    ]
    groups = dict.fromkeys(name for line in lines for name in line if name.startswith("group"))
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.DictWriter(file, ["output", *groups, *_LAST], restval="NA")
        writer.writeheader()
        writer.writerows(lines)


def _lines(outcome: Outcome, table: ResultTable) -> Iterator[Line]:
    for row, values in enumerate(table.key_rows()):
        place = _place(outcome, table.name, dict(zip(table.keys, values)))
        place = {"output": outcome.output.id, **place, "verdict": outcome.verdict}
        place = {name: inert(text) for name, text in place.items()}
        is_level = place["context"] in ("categorical", "hierarchical")
        names = (
            _OF_A_LEVEL
            if is_level
            else _OF_A_MEASUREMENT
            if place["context"] == "continuous"
            else {}
        )
        for name, column in table.statistics.items():
            value, own = column[row], names.get(name, name)
            value = value / 100 if own == "p" and isinstance(value, float) else value
            text = (
                "NA" if value is None else inert(value) if isinstance(value, str) else exact(value)
            )
            label = statistic(name).label or name
            yield {**place, "stat_name": inert(own), "stat_label": inert(label), "stat": text}


def _place(outcome: Outcome, table: str, keys: dict[str, str]) -> Line:
    """The groups, variable, level and context of a row. The arm is the first group."""
    definition = outcome.output.definition
    arm = {definition["treatment"]["variable"]: keys.pop("arm")} if "arm" in keys else {}
    terms = [name for name in definition["options"].get("terms", ()) if name in keys]
    if terms:
        named = [name for name in terms if keys[name] != _ANY]
        variable = named[-1] if named else "..ard_hierarchical_overall.."
        place = {"variable": variable, "variable_level": keys.pop(variable, "TRUE")}
        keys = {name: text for name, text in keys.items() if name not in terms or name in named}
        place["context"] = "hierarchical" if arm else table
    elif "level" in keys and "variable" in keys:
        place = {"variable": keys.pop("variable"), "variable_level": keys.pop("level")}
        place["context"] = "categorical"
    else:
        is_summary = outcome.output.declaration.table(table).descriptive and "variable" in keys
        place = {"variable": keys.pop("variable", table)}
        place["context"] = "continuous" if is_summary else table
    for number, (name, level) in enumerate({**arm, **keys}.items(), 1):
        place |= {f"group{number}": name, f"group{number}_level": level}
    return place
