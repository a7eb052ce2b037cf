"""Which statistics share a printed cell, such as `mean (SD)`, and what that cell says."""

from __future__ import annotations

from typing import Any, Mapping, NamedTuple, Sequence

from comparisons.agreement.outcome import AGREE, DIFFER, EXPLAINED, Cell
from comparisons.methods import statistic
from comparisons.report.numbers import Format
from comparisons.report.tables.grid import Marked, Printed
from comparisons.report.values import exact, told_apart


class Field(NamedTuple):
    """`pieces` are statistics, each with the text before and after it.

    `silent` ones are not printed, since the heading has them, but mark the cell if they differ.
    """

    label: str
    pieces: Sequence[tuple[str, str, str]]
    silent: Sequence[str] = ()
    is_count: bool = False


_BRACKETED, _PAIR, _INTERVAL = ("", " (", ")"), ("", ", ", ""), ("(", ", ", ")")
_PAIRS = (
    ("mean", "sd", _BRACKETED, "Mean (SD)"),
    ("estimate", "se", _BRACKETED, "{estimate} (SE)"),
    ("geomean", "geocv", _BRACKETED, "Geometric mean (CV)"),
    ("q1", "q3", _PAIR, "Q1, Q3"),
    ("min", "max", _PAIR, "Min, max"),
    ("whisker_low", "whisker_high", _PAIR, "Whiskers"),
    ("lower", "upper", _INTERVAL, "{level}CI"),
    ("num_df", "df", _PAIR, "df"),
)


def plain_fields(columns: Sequence[str]) -> list[Field]:
    return [Field(name, [(name, "", "")]) for name in columns]


def fields_of(
    statistics: Sequence[str], words: Mapping[str, str], silent: Sequence[str] = ()
) -> list[Field]:
    """Every statistic, in the method's order. `words` gives `estimate` and `level` for labels."""
    joined: dict[str, Field] = {}
    for first, second, (start, middle, end), label in _PAIRS:
        if first in statistics and second in statistics:
            field = Field(label.format(**words), [(first, start, ""), (second, middle, end)])
            joined[first] = joined[second] = field
    if "n" in statistics and {"percent", "denominator"} & set(statistics):
        count = _count_field(statistics, silent)
        joined.update(dict.fromkeys([*(piece[0] for piece in count.pieces), *count.silent], count))
    fields: list[Field] = []
    for name in statistics:
        label = words.get(name) or statistic(name).label or _sentence(name)
        field = joined.get(name) or Field(label, [(name, "", "")])
        fields += [] if field in fields else [field]
    return sorted(fields, key=lambda field: field.pieces[0][0] == "p_value")


def _sentence(name: str) -> str:
    return name[:1].upper() + name[1:].replace("_", " ")


def _count_field(statistics: Sequence[str], silent: Sequence[str]) -> Field:
    pieces = [
        ("n", "", ""),
        ("denominator", "/", ""),
        ("percent", " (", ")"),
        ("events", " [", "]"),
    ]
    shown = [piece for piece in pieces if piece[0] in statistics and piece[0] not in silent]
    symbols = {"denominator": "N", "percent": "%"}
    label = "".join(before + symbols.get(name, name) + after for name, before, after in shown)
    return Field(label, shown, [name for name in silent if name in statistics], is_count=True)


class CellWriter(NamedTuple):
    missing: str
    zero_percent: bool

    def write(self, field: Field, cells: Mapping[str, Cell], formats: Mapping[str, Format]) -> str:
        pieces, text = field.pieces, ""
        if field.is_count and not self.zero_percent and "n" in cells and cells["n"].python == 0:
            pieces = [piece for piece in pieces if piece[0] in ("n", "denominator")]
        for name, before, after in pieces:
            if name in cells:
                value: Any = cells[name].python
                if type(value) is float:
                    text += before + formats[name](value) + after
                else:
                    text += before + (self.missing if value is None else exact(value)) + after
        return text


def marked(
    text: str, field: Field, cells: Mapping[str, Cell], production: Mapping[str, Cell]
) -> Printed:
    """With what production printed, and both values of each statistic that does not agree."""
    names = [*(piece[0] for piece in field.pieces), *field.silent]
    notes, verdicts = [], set()
    for name in names:
        third = production.get(name)
        # Without R, the cell in the table is the one compared with production.
        engines = cells.get(name) if cells.get(name) is not third else None
        for side, cell in (("R", engines), ("production", third)):
            if cell and cell.verdict != AGREE:
                python, other = told_apart(cell)
                which = f"{name}: " if len(names) > 1 else ""
                notes.append(f"{which}Python {python}, {side} {other}")
                verdicts.add(cell.verdict)
    printed = _as_production_prints(field, production)
    verdict = DIFFER if DIFFER in verdicts else EXPLAINED if verdicts else AGREE
    return Marked(text, verdict, printed, notes) if notes or printed else text


def _as_production_prints(field: Field, production: Mapping[str, Cell]) -> str:
    given = {
        name: cell.other
        for name, cell in production.items()
        if isinstance(cell.other, str) and any(name == piece[0] for piece in field.pieces)
    }
    pieces = [piece for piece in field.pieces if piece[0] in given or not field.is_count]
    text = "".join(before + given.get(name, "·") + after for name, before, after in pieces)
    return text.strip() if given else ""
