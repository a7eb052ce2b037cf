"""What an engine gave for one output, as plain data that can be sent, cached and recorded."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Iterable, Mapping, Sequence, Union

# A number, a text (dates too), or None: not estimable.
Value = Union[float, str, None]


@dataclass(frozen=True)
class ResultTable:
    """Columns of equal length: `keys` name each row, and `statistics` hold its cells.

    `source` names the R functions behind it. Python's tables and older recordings have none.
    """

    name: str
    keys: dict[str, list[str]]
    statistics: dict[str, list[Value]]
    source: str | None = None

    @classmethod
    def from_columns(
        cls,
        name: str,
        keys: Sequence[str],
        columns: Mapping[str, list[Value]],
        source: str | None = None,
    ) -> ResultTable:
        statistics = {label: values for label, values in columns.items() if label not in keys}
        if keys and not statistics:  # Rows are compared by their cells, so each needs one.
            statistics = {"present": ["Y"] * len(columns[keys[0]])}
        texts = {key: list(map(key_text, columns[key])) for key in keys}
        return cls(name, texts, statistics, source)

    def __len__(self) -> int:
        columns: list[Sequence[Value]] = [*self.keys.values(), *self.statistics.values()]
        return len(columns[0]) if columns else 0

    def key_rows(self, names: Iterable[str] | None = None) -> list[tuple[str, ...]]:
        columns = [self.keys[name] for name in (self.keys if names is None else names)]
        return list(zip(*columns)) if columns else [()] * len(self)


@dataclass(frozen=True)
class Problem:
    """Why there are no tables. `code` is the engine's name for a refusal, or `failed`."""

    code: str
    message: str


FAILED = "failed"


@dataclass(frozen=True)
class Caution:
    """A default or a gap that changes a number, and that the engines' agreement cannot show.

    `dataset` names the derived dataset in whose steps it arose. See docs/cautions.md.
    """

    code: str
    message: str
    dataset: str | None = None


@dataclass(frozen=True)
class SideResult:
    tables: list[ResultTable] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problem: Problem | None = None
    seconds: float = 0.0
    cached: bool = False
    cautions: list[Caution] = field(default_factory=list)

    def table(self, name: str) -> ResultTable | None:
        return next((table for table in self.tables if table.name == name), None)

    def to_json(self) -> dict[str, Any]:
        return {
            "tables": [vars(table) for table in self.tables],
            "warnings": self.warnings,
            "problem": vars(self.problem) if self.problem else None,
            "seconds": round(self.seconds, 4),
            "cautions": [vars(caution) for caution in self.cautions],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], cached: bool = False) -> SideResult:
        return cls(
            [ResultTable(**table) for table in stored["tables"]],
            list(stored["warnings"]),
            Problem(**stored["problem"]) if stored["problem"] else None,
            float(stored["seconds"]),
            cached,
            [Caution(**caution) for caution in stored.get("cautions", ())],
        )


def failure(message: str, seconds: float = 0.0) -> SideResult:
    return SideResult(problem=Problem(FAILED, message), seconds=seconds)


def key_text(value: Value) -> str:
    """Twelve digits, so that a computed key such as a time is not split by its last bit."""
    if value is None or isinstance(value, str):
        return value or ""
    return str(int(value)) if value % 1 == 0 and abs(value) < 1e16 else f"{value:.12g}"


def keys_label(names: Iterable[str], values: Iterable[str]) -> str:
    return "; ".join(f"{name}={value}" for name, value in zip(names, values))
