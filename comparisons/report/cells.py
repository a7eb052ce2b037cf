"""results.csv and production-cells.csv, which hold every cell.

Lines are joined here, since the csv module takes twice as long and leaves a lone \\r unquoted.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping

from comparisons.agreement.outcome import ABSENT, AGREE, ERROR, VERDICTS, Outcome, Row
from comparisons.common.text import inert
from comparisons.pipeline.run import Run
from comparisons.report.values import exact


def write_results_csv(run: Run, path: Path) -> None:
    _write(path, "r", (text for outcome in run.outcomes for text in _against_r(outcome)))


def write_production_csv(run: Run, path: Path) -> None:
    _write(path, "production", (_lines(o, o.production_rows) for o in run.outcomes))


def _write(path: Path, other: str, texts: Iterable[str]) -> None:
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        file.write(f"output,keys,statistic,python,{other},difference,tolerance,verdict\n")
        file.writelines(texts)


def _against_r(outcome: Outcome) -> Iterator[str]:
    """No reader of this file alone can miss that an output failed, whatever the reason."""
    third = {
        (row.label, cell.statistic): cell.verdict
        for row in outcome.production_rows
        for cell in row.cells
        if cell.verdict != AGREE
    }
    yield _lines(outcome, outcome.rows, third)
    if outcome.r is None or third:
        listed = {(row.label, cell.statistic) for row in outcome.rows for cell in row.cells}
        for row in outcome.production_rows:
            cells = [cell for cell in row.cells if (row.label, cell.statistic) not in listed]
            rest = Row(row.table, row.key_names, row.key_values, cells)
            yield _lines(outcome, [rest], with_other=False)
    if outcome.verdict == ERROR or outcome.messages:
        yield f"{_quoted(outcome.output.id)},,,,,,,{outcome.verdict}\n"


def _lines(
    outcome: Outcome,
    rows: list[Row],
    third: Mapping[tuple[str, str], str] | None = None,
    with_other: bool = True,
) -> str:
    """A cell's verdict is the worse of its own and that in `third`."""
    name, lines = _quoted(outcome.output.id), []
    fields, sizes = _Fields(), _Sizes()
    for row in rows:
        label = "; ".join(map("=".join, zip(row.key_names, row.key_values)))
        start = f"{name},{_quoted(label)}"
        for cell in row.cells:
            verdict, difference = cell.verdict, cell.difference
            if third:
                verdict = max(
                    verdict, third.get((label, cell.statistic), AGREE), key=VERDICTS.index
                )
            other = fields[cell.other] if with_other else ""
            size = "," if difference is None else f"{sizes[difference]},{sizes[cell.tolerance]}"
            lines.append(
                f"{start},{fields[cell.statistic]},{fields[cell.python]},{other},{size},{verdict}\n"
            )
    return "".join(lines)


def _quoted(text: str) -> str:
    text = inert(text)
    if "," in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


class _Fields(dict[Any, str]):
    """Most values come more than once."""

    def __missing__(self, value: Any) -> str:
        if type(value) is float:
            text = repr(value + 0.0).removesuffix(".0")
        elif isinstance(value, str):
            text = _quoted(value)
        else:
            text = "" if value is ABSENT else exact(value)
        self[value] = text
        return text


class _Sizes(dict[float, str]):
    def __missing__(self, value: float) -> str:
        text = self[value] = f"{value + 0.0:.3g}"
        return text
