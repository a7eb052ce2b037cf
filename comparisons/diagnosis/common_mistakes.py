"""Mistakes that no option names: swapped arms, a flipped sign, and rounding early or twice."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, permutations
from typing import Callable, Collection, Iterator, Mapping

from comparisons.agreement.outcome import ABSENT
from comparisons.agreement.production_join import UNMATCHED
from comparisons.common.results import ResultTable, Value
from comparisons.diagnosis.case import PRODUCTION, Case
from comparisons.diagnosis.changes import Change
from comparisons.methods.declaration import Method
from comparisons.methods.shared import INTERVAL
from comparisons.production.cells import ProductionCell
from pyimpl.frames.numeric import round_half_away

_BETWEEN_ARMS = frozenset(("contrast", "term", "measure"))
_CENTRES = ("estimate", "mean", "median")
# Each signed statistic, with the one whose negative it becomes.
_MIRRORS = {name: name for name in (*_CENTRES, "sum", "cv", "z_value", "t_value", "effect_size")}
for _low, _high in (("lower", "upper"), ("min", "max"), ("q1", "q3")):
    _MIRRORS.update({_low: _high, _high: _low})
_MOST_DECIMALS = 8
_ROUNDINGS: dict[str, Callable[[float, int], float]] = {
    "halves away from zero": lambda value, decimals: float(round_half_away(value, decimals)),
    "halves to even": round,
}


def common_mistakes(case: Case) -> Iterator[Change]:
    """Those that could have made the cells that differ."""
    yield from _swapped_arms(case)
    yield from _flipped_signs(case)
    yield from _rounded_twice(case) if case.side == PRODUCTION else _rounded(case)


def _swapped_arms(case: Case) -> Iterator[Change]:
    treatment = case.output.definition["treatment"]
    keys = {name for row, _ in case.differing for name in row.key_names}
    if not treatment or keys.isdisjoint({"arm", treatment["variable"], *_BETWEEN_ARMS}):
        return
    tables = {row.table for row, _ in case.differing}
    if UNMATCHED in tables:
        tables = {table.name for table in case.python.tables}
    rerun = case.takes_options and not keys.isdisjoint(_BETWEEN_ARMS)
    for one, other in combinations(treatment["levels"], 2):
        swap = {**{arm: arm for arm in treatment["levels"]}, one: other, other: one}
        # Swapping the plan's arms and then the results' labels is swapping the subjects' arms.
        swapped = {"levels": list(swap.values()), "control": swap[treatment["control"]]}
        labels = _swapped_labels(swap, treatment["variable"])
        yield Change(
            "arms",
            f"the arms {one} and {other} swapped",
            definition={"treatment": {**treatment, **swapped}} if rerun else {},
            edit=partial(_relabel, labels, tables, rerun),
        )


def _swapped_labels(swap: Mapping[str, str], variable: str) -> dict[str, Mapping[str, str]]:
    return {
        "arm": swap,
        variable: swap,
        "contrast": {f"{a} - {b}": f"{swap[a]} - {swap[b]}" for a, b in permutations(swap, 2)},
        "term": {f"{variable}={arm}": f"{variable}={other}" for arm, other in swap.items()},
    }


def _relabel(
    labels: Mapping[str, Mapping[str, str]],
    differing: Collection[str],
    rerun: bool,
    tables: list[ResultTable],
) -> list[ResultTable]:
    """A table that agrees is left alone: the column headings may be right over swapped cells."""
    return [
        _renamed(table, labels)
        if table.name in differing or (rerun and "arm" not in table.keys)
        else table
        for table in tables
    ]


def _renamed(table: ResultTable, labels: Mapping[str, Mapping[str, str]]) -> ResultTable:
    keys = {
        name: [labels.get(name, {}).get(value, value) for value in values]
        for name, values in table.keys.items()
    }
    return replace(table, keys=keys)


def _flipped_signs(case: Case) -> Iterator[Change]:
    contrasts = [cell for row, cell in case.differing if "contrast" in row.key_names]
    method, treatment = case.output.declaration, case.output.definition["treatment"]
    if contrasts:
        # The other side may have turned the labels round with the numbers.
        arms = treatment["levels"] if treatment else []
        turned = {f"{a} - {b}": f"{b} - {a}" for a, b in permutations(arms, 2)}
        labels = {"contrast": turned} if any(c.python is ABSENT for c in contrasts) else {}
        phrase = "each contrast taken the other way round, which flips its sign"
        yield Change("sign", phrase, edit=partial(_reverse_contrasts, method, labels))
    rows = {
        frozenset(row.keys.items()) for row, cell in case.differing if cell.statistic in _CENTRES
    }
    if rows:
        yield Change("sign", "the sign flipped", edit=partial(_flip_rows, method, rows))
    elif not contrasts and _MIRRORS.keys().isdisjoint(case.statistics):
        edit = partial(_map_values, dict.fromkeys(case.statistics, float.__neg__))
        yield Change("sign", "the sign flipped", edit=edit)


def _reverse_contrasts(
    method: Method, labels: Mapping[str, Mapping[str, str]], tables: list[ResultTable]
) -> list[ResultTable]:
    return [
        _renamed(_mirrored(method, table, [True] * len(table)), labels)
        if "contrast" in table.keys
        else table
        for table in tables
    ]


def _flip_rows(
    method: Method, rows: Collection[frozenset[tuple[str, str]]], tables: list[ResultTable]
) -> list[ResultTable]:
    return [
        _mirrored(method, table, [frozenset(zip(table.keys, k)) in rows for k in table.key_rows()])
        for table in tables
    ]


def _mirrored(method: Method, table: ResultTable, chosen: list[bool]) -> ResultTable:
    """The chosen rows negated, or inverted if they are ratios, with their limits exchanged."""

    is_ratio = method.table(table.name).no_effect == 1 or table.name.endswith("ratios")

    def mirror(name: str, value: Value) -> Value:
        if not isinstance(value, float):
            return value
        return (1 / value if value else None) if is_ratio and name in INTERVAL else -value

    columns = dict(table.statistics)
    for name, source in _MIRRORS.items():
        if name in columns and source in columns:
            cells = zip(chosen, table.statistics[name], table.statistics[source])
            columns[name] = [mirror(name, other) if flip else own for flip, own, other in cells]
    return replace(table, statistics=columns)


@dataclass(frozen=True)
class _RoundedTwice(ProductionCell):
    """A printed cell that was first rounded to `extra` more decimals."""

    extra: int = 1

    def check(
        self, value: float | str | None, rounding: str, relative: float
    ) -> tuple[bool, float, float]:
        printed = self.parsed
        if isinstance(value, float) and printed and not (printed.bound or printed.is_long):
            first = round_half_away(value * self.scale, printed.decimals + self.extra)
            value = float(first) / self.scale
        return super().check(value, rounding, relative)


def _rounded_twice(case: Case) -> Iterator[Change]:
    """Every cell of the statistics that differ, so that those which agree can refute it."""
    statistics = set(case.statistics)

    def reprint(extra: int, cell: ProductionCell) -> ProductionCell:
        twice = cell.rounded and cell.statistic in statistics
        return _RoundedTwice(**vars(cell), extra=extra) if twice else cell

    for extra, words in ((1, "one more decimal"), (2, "two more decimals")):
        yield Change("twice", f"rounding twice, first to {words}", reprint=partial(reprint, extra))


def _rounded(case: Case) -> Iterator[Change]:
    """A program that returns its numbers rounded, where it should give every digit."""
    seen: dict[str, list[float]] = {name: [] for name in case.statistics}
    for cell in case.cells.values():
        if cell.statistic in seen and isinstance(cell.other, float):
            seen[cell.statistic].append(cell.other)
    places = {name: _decimals(values) for name, values in seen.items() if values}
    short = {name: decimals for name, decimals in places.items() if decimals is not None}
    for words, rounding in _ROUNDINGS.items() if short else ():
        rounders = {name: partial(_round, rounding, decimals) for name, decimals in short.items()}
        phrase = f"Python's numbers rounded, {words}"
        yield Change("rounded", phrase, edit=partial(_map_values, rounders))


def _round(rounding: Callable[[float, int], float], decimals: int, value: float) -> float:
    return rounding(value, decimals)


def _decimals(values: list[float]) -> int | None:
    for decimals in range(_MOST_DECIMALS + 1):
        if all(abs(round(value, decimals) - value) <= 1e-14 * abs(value) for value in values):
            return decimals
    return None


def _map_values(
    functions: Mapping[str, Callable[[float], float]], tables: list[ResultTable]
) -> list[ResultTable]:
    def mapped(name: str, values: list[Value]) -> list[Value]:
        if name not in functions:
            return values
        return [functions[name](v) if isinstance(v, float) else v for v in values]

    return [
        replace(table, statistics={n: mapped(n, values) for n, values in table.statistics.items()})
        for table in tables
    ]
