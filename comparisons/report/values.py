"""A compared value as text, for every kind of report."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path
from typing import Any, Iterable, Sequence

from comparisons.agreement.outcome import ABSENT, RECORDED, VERDICTS, Cell, Outcome, Row

NOT_ESTIMABLE = "NE"
# What XML forbids, and a page would hide.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SAYS_LITTLE = re.compile(r"[-+\d.eE]*|.")


def exact(value: Any) -> str:
    """With every digit, so that it reads back as the same number."""
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    return NOT_ESTIMABLE if value is None else "(absent)" if value is ABSENT else str(value)


def brief(value: Any, digits: int = 12) -> str:
    return f"{value + 0.0:.{digits}g}" if isinstance(value, float) else exact(value)


def told_apart(cell: Cell) -> tuple[str, str]:
    """Both values, with enough digits to see where they differ."""
    for digits in range(5, 17):
        if brief(cell.python, digits) != brief(cell.other, digits):
            break
    return brief(cell.python, digits + 1), brief(cell.other, digits + 1)


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def keys_phrase(names: Iterable[str], values: Iterable[str]) -> str:
    """Keys as a heading. A number, a flag or a blank means little without its name."""
    return " · ".join(
        f"{name} {value or '(missing)'}" if _SAYS_LITTLE.fullmatch(value) else value
        for name, value in zip(names, values)
    )


def worth_reading(names: Sequence[str], rows: Iterable[Sequence[str]]) -> list[int]:
    """The places of the keys, but for one like VISITNUM that only orders the VISIT after it."""
    ordering = [i for i, (a, b) in enumerate(zip(names, names[1:])) if a.startswith(b)]
    kept = [place for place in range(len(names)) if place not in ordering]
    distinct = {tuple(row) for row in rows} if ordering else set()
    if len({tuple([row[place] for place in kept]) for row in distinct}) < len(distinct):
        return list(range(len(names)))
    return kept


def describe_cell(side: str, row: Row, cell: Cell) -> str:
    where = f"{row.label}: " if row.label else ""
    text = f"{where}{cell.statistic}: Python {brief(cell.python)}, {side} {brief(cell.other)}"
    text += f" at {Path(cell.place).name}" if cell.place else ""
    if cell.difference is None:
        return text
    if abs(cell.difference) <= cell.tolerance and side == "R":
        return f"{text} (on either side of alpha)"
    return f"{text} (difference {cell.difference:.3g}, tolerance {cell.tolerance:.2g})"


def verdict_counts(outcomes: Iterable[Outcome]) -> dict[str, int]:
    counts = Counter(outcome.verdict for outcome in outcomes)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def r_sources(outcome: Outcome) -> dict[str, str]:
    """What computed each of R's tables of results. Recordings of release 0.1 do not say."""
    method = outcome.output.declaration
    tables = [t for t in getattr(outcome.r, "tables", ()) if not method.table(t.name).bookkeeping]
    sources: dict[str, dict[str, None]] = {}
    for table in tables:
        sources.setdefault(table.name, {})[table.source or "not stated in the recording"] = None
    return {name: "; ".join(found) for name, found in sources.items()}


def marks_of(outcome: Outcome) -> list[str]:
    """What sets an output apart from a plain comparison with live R."""
    marks = {
        "recorded": outcome.reference == RECORDED,
        "production": bool(outcome.production_rows),
        "own program": bool(outcome.output.programs),
        "Monte Carlo": bool(
            outcome.output.declaration.resampling(outcome.output.options).by_chance
        ),
        "own tolerance": bool(outcome.output.tolerance),
        "cached": outcome.cached,
        "caution": bool(outcome.open_cautions),
        "warnings": bool(outcome.warnings),
    }
    return [mark for mark, applies in marks.items() if applies]
