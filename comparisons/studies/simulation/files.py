"""Find a study's simulator, and write what it returns."""

from __future__ import annotations

import csv
import importlib
import io
import lzma
from pathlib import Path
from typing import Callable, Iterable, Mapping

import pandas as pd

from comparisons.common.errors import InputError, suggestion
from comparisons.studies.simulation.subjects import Row

STUDIES = Path(__file__).resolve().parent.parent
Simulator = Callable[..., dict[str, pd.DataFrame]]


def simulated_studies() -> list[str]:
    return sorted(path.parent.name for path in STUDIES.glob("*/simulate.py"))


def load_simulator(study_id: str) -> Simulator:
    """The study's `simulate(scale=1)`. No `import` statement can spell its folder's name."""
    if study_id not in simulated_studies():
        raise InputError(
            f"No simulated study is called `{study_id}`. "
            + suggestion(study_id, simulated_studies())
        )
    return importlib.import_module(f"comparisons.studies.{study_id}.simulate").simulate


def table(rows: Iterable[Row]) -> pd.DataFrame:
    """The rows as a frame, with the columns in order of first appearance."""
    return pd.DataFrame(list(rows))


def csv_text(frame: pd.DataFrame) -> str:
    """CSV that does not depend on how a version of pandas types or prints a column."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(frame.columns)
    writer.writerows(zip(*(map(_cell, frame[name].tolist()) for name in frame.columns)))
    return text.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    return f"{value + 0:.12g}" if isinstance(value, float) else str(value)


def write_tables(tables: Mapping[str, pd.DataFrame], folder: Path) -> list[Path]:
    """Write each table as `NAME.csv.xz`, and return the files that changed.

    A file that already holds the same text is left alone, since versions of xz pack differently.
    """
    folder.mkdir(parents=True, exist_ok=True)
    changed = []
    for name, frame in tables.items():
        path, content = folder / f"{name}.csv.xz", csv_text(frame).encode()
        if not path.exists() or lzma.decompress(path.read_bytes()) != content:
            path.write_bytes(lzma.compress(content))
            changed.append(path)
    return changed
