import subprocess
from pathlib import Path

import pytest

from comparisons.data import kind_of, read_dataset
from comparisons.data.times import as_text


@pytest.fixture
def read(tmp_path):
    def read(content, name="data.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_dataset(path, options)

    return read


@pytest.fixture
def plain():
    """A dataset as lists, with None for missing and dates marked, so that types are compared."""

    def cells(column):
        kind = kind_of(column)
        values = column.dt.strftime("date %Y-%m-%d") if kind == "date" else column
        if kind in ("datetime", "time"):
            values = [f"{kind} {text}" for text in as_text(column)]
        return [None if missing else value for value, missing in zip(values, column.isna())]

    return lambda dataset: {name: cells(column) for name, column in dataset.frame.items()}


@pytest.fixture(scope="session")
def written_by_r(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written_by_r")
    subprocess.run(["Rscript", Path(__file__).with_name("write_files.R")], cwd=folder, check=True)
    return folder
