"""The only module that imports rpy2. Import it on the main thread of a process of its own.

R/bridge.R is its other end. It uses rpy2's low-level interface alone, so no conversion rule of
rpy2's, which differ by version, ever applies.
"""

from __future__ import annotations

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any, Iterable, Mapping, NamedTuple

import numpy as np
from rpy2 import rinterface

from r_reference.library import libraries_folder

if TYPE_CHECKING:
    import pandas as pd

SOURCES = Path(__file__).parent / "R"


class Column(NamedTuple):
    """`kind` is number, text, date, datetime or time. The last three come in their text form.

    A missing value is None.
    """

    kind: str
    values: list[Any]


Frame = dict[str, Column]


class Table(NamedTuple):
    """`source` names the R functions that computed the table's numbers."""

    name: str
    keys: list[str]
    frame: Frame
    source: str


class RFailure(Exception):
    """An R error that the engine did not raise on purpose."""


class RRefusal(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


@functools.lru_cache(maxsize=None)
def _engine() -> Any:
    rinterface.initr()
    base = rinterface.baseenv
    # Above the attached packages but not the workspace, whose names could hide theirs.
    engine = base["new.env"](parent=base["parent.env"](rinterface.globalenv))
    for path in sorted(SOURCES.rglob("*.R")):
        base["source"](str(path), local=engine, encoding="UTF-8")
    engine["bridge_use_library"](str(libraries_folder()))
    return engine


def _call(function: str, *arguments: Any) -> Any:
    return _engine()[function](*map(_to_r, arguments))


def _to_r(value: Any) -> Any:
    if value is None:
        return rinterface.NULL
    if isinstance(value, rinterface.Sexp):
        return value
    if isinstance(value, np.ndarray):
        doubles = np.array(value, dtype=np.float64)
        return rinterface.FloatSexpVector.from_memoryview(memoryview(doubles))  # type: ignore
    if isinstance(value, Mapping):
        named = rinterface.ListSexpVector([_to_r(item) for item in value.values()])
        named.names = rinterface.StrSexpVector(list(value))
        return named
    items = value if isinstance(value, (list, tuple)) else [value]
    kinds = set(map(type, items))
    if kinds == {str}:
        return rinterface.StrSexpVector(items)
    if kinds == {bool}:
        return rinterface.BoolSexpVector(items)
    if kinds and kinds <= {int, float}:
        return rinterface.FloatSexpVector([float(item) for item in items])
    return rinterface.ListSexpVector([_to_r(item) for item in items])


def _ticks(times: np.ndarray) -> np.ndarray:
    return np.where(np.isnat(times), np.nan, times.astype(np.int64))


def _pack(column: pd.Series) -> dict[str, Any]:
    if getattr(column.dtype, "tz", None) is not None:
        instants = column.dt.tz_localize(None).to_numpy().astype("datetime64[us]")
        return {"kind": "datetime", "values": _ticks(instants) / 1e6}
    if column.dtype.kind == "m":
        return {"kind": "time", "values": _ticks(column.to_numpy().astype("timedelta64[us]")) / 1e6}
    if column.dtype.kind == "M":
        return {"kind": "date", "values": _ticks(column.to_numpy().astype("datetime64[D]"))}
    if column.dtype.kind in "fiu":
        return {"kind": "number", "values": column.to_numpy(dtype=np.float64)}
    codes, texts = column.factorize()
    values = np.where(codes < 0, np.nan, codes + 1)
    return {"kind": "text", "values": values, "texts": [str(text) for text in texts]}


def _unpack_column(packed: Any) -> Column:
    kind, doubles, texts = packed[0][0], packed[1], packed[2]
    values = np.array(doubles.memoryview(), dtype=np.float64) if len(doubles) else np.empty(0)
    if kind == "number":
        numbers = np.where(np.isfinite(values), values.astype(object), np.array(None))
        return Column(kind, numbers.tolist())
    choices = np.array([None, *texts], dtype=object)
    return Column(kind, choices[np.where(np.isnan(values), 0, values).astype(int)].tolist())


def _unpack_frame(packed: Any) -> Frame:
    names = list(packed[0])
    if len(set(names)) < len(names):
        raise RFailure(f"A table has two columns of one name, among {', '.join(names)}.")
    return dict(zip(names, map(_unpack_column, packed[1])))


def _unpack_table(packed: Any) -> Table:
    name, keys, frame, source = packed
    return Table(name[0], list(keys), _unpack_frame(frame), source[0])


def _guarded(function: str, *arguments: Any) -> tuple[Any, list[str]]:
    status, message, warnings, value = _call(function, *arguments)
    if status[0] == "failed":
        raise RFailure(message[0])
    if status[0] != "done":
        raise RRefusal(status[0], message[0])
    return value, list(warnings)


def versions(packages: Iterable[str]) -> dict[str, str]:
    """Of R, its BLAS, and those of `packages` that are installed."""
    found = _call("bridge_versions", list(packages))
    return {name: version[0] for name, version in zip(found.names, found)}


def installed_files(packages: Iterable[str]) -> list[str]:
    """Files and folders of which one changes when R, its settings or a package does."""
    return list(_call("bridge_installed_files", list(packages)))


def call(function: str, *texts: str | list[str] | None) -> None:
    """Runs a function of the R engine for its effect, such as a file that it writes."""
    _guarded("bridge_call", function, dict(zip(map(str, range(len(texts))), texts)))


class Session:
    """One study in R. Inputs and outputs cross when they are added, so only those needed do."""

    def __init__(self, subject: str, datasets: Mapping[str, Any]) -> None:
        self._bridge = _call("bridge_open", {"subject": subject, "datasets": datasets})

    def add_input(self, name: str, frame: pd.DataFrame) -> None:
        columns = {str(label): _pack(column) for label, column in frame.items()}
        _call("bridge_add_input", self._bridge, name, columns)

    def add_output(self, definition: Mapping[str, Any]) -> None:
        _call("bridge_add_output", self._bridge, definition)

    def compute(self, output_id: str) -> tuple[list[Table], list[str]]:
        """The output's tables and warnings."""
        tables, warnings = _guarded("bridge_compute", self._bridge, output_id)
        return [_unpack_table(table) for table in tables], warnings

    def dataset(self, name: str, steps: int | None = None) -> Frame:
        return _unpack_frame(_guarded("bridge_dataset", self._bridge, name, steps)[0])

    def selected_rows(self, output_id: str) -> Frame:
        return _unpack_frame(_guarded("bridge_selected", self._bridge, output_id)[0])
