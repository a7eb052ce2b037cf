import argparse
import csv
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from comparisons.common.errors import InputError
from comparisons.diff import command
from comparisons.diff.frames import compare_frames


def differing(left, right, **tolerance):
    frames = [pd.DataFrame({"K": range(len(side)), "X": side}) for side in (left, right)]
    return [row for c in compare_frames(*frames, ["K"], **tolerance).cells for row in c.rows]


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_a_comparison_by_dictionary(seed):
    random = np.random.default_rng(seed)
    full = pd.DataFrame([(s, v) for s in ["a", "b", None] for v in range(9)], columns=["S", "V"])
    left, right = (
        full.assign(X=random.choice([1, 2, np.nan], 27)).sample(20, random_state=seed + side)
        for side in (0, 100)
    )
    a, b = ({(str(s), v): str(x) for s, v, x in side.to_numpy()} for side in (left, right))
    found = compare_frames(left, right, ["s", "v"])

    def keys(rows):
        return {(str(s), v) for s, v in rows.to_numpy()}

    assert [keys(rows) for rows in found.only_rows] == [a.keys() - b.keys(), b.keys() - a.keys()]
    changed = {key for key in a.keys() & b.keys() if a[key] != b[key]}
    assert keys(found.left_keys.iloc[found.cells[0].rows]) == changed
    assert compare_frames(left, left[::-1], ["S", "V"]).same


def test_tolerances_are_symmetric_and_never_hide_a_missing_or_infinite_value():
    a, b = [100, 0, 1, np.nan, np.inf, np.inf], [101, 0.001, np.nan, np.nan, np.inf, 1]
    for left, right in ((a, b), (b, a)):
        assert differing(left, right) == [0, 1, 2, 5]
        assert differing(left, right, absolute=0.01) == [0, 2, 5]
        assert differing(left, right, relative=0.00995) == [1, 2, 5]


def test_pandas_own_types():
    assert differing(pd.array([1, None], dtype="Int64"), [1.0, np.nan]) == []
    assert differing(pd.Categorical(["a", None]), pd.array(["b", None], dtype="string")) == [0]
    assert differing([2**60, 1], [2**60 + 1, 1]) == [0]
    dates = pd.to_datetime(["2014-01-03", None, None])
    assert differing(dates, pd.to_datetime(["2014-01-04", None, "2014-01-03"])) == [0, 2]


def test_duplicate_keys_never_pass():
    frame = pd.DataFrame({"K": [1, 1, 2], "X": 0})
    found = compare_frames(frame, frame, ["K"])
    assert not found.same and [len(rows) for rows in found.duplicate_keys] == [2, 2]


def test_columns_types_and_labels():
    left, right = pd.DataFrame({"K": [1], "A": 1, "B": 1}), pd.DataFrame(
        {"k": ["1"], "a": 1, "C": 1}
    )
    found = compare_frames(left, right, ["K"], labels=({"A": "Age"}, {"a": "Years"}))
    assert found.only_columns == (["B"], ["C"])
    assert (found.types, found.labels) == ({"K": ("number", "text")}, {"A": ("Age", "Years")})
    assert found.rows_compared == 1 and not found.cells


@pytest.fixture
def diff(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def diff(left, right, *options):
        names = ["a.csv", "b.json" if right.startswith("{") else "b.csv"]
        for name, text in zip(names, (left, right)):
            (tmp_path / name).write_text(text, encoding="utf-8")
        parser = argparse.ArgumentParser()
        command.add_arguments(parser)
        return command.run(parser.parse_args([*names, "--keys", "K", *options]))

    return diff


def listed():
    with open(command.DEFAULT_FILE, encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


def test_every_difference_is_on_file_and_the_largest_on_screen(diff, capsys):
    left = "K,X,T\n" + "".join(f"{k},0,a\n" for k in range(500))
    right = "K,X,T\n1,-900,=1+1\n" + "".join(f"{k},{k},a\n" for k in range(2, 501))
    assert diff(left, right) == 1
    rows = listed()
    assert [row[:2] for row in rows[:2]] == [["row only left", "K=0"], ["row only right", "K=500"]]
    assert len(rows) == 502 and rows[2] == ["cell", "K=1", "X", "0", "-900", "-900"]
    assert rows[-1] == ["cell", "K=1", "T", "a", "'=1+1", ""]
    assert "X 499 -900 K=1 0 -900" in " ".join(capsys.readouterr().out.split())
    assert diff(left, left) == 0 and listed() == []


def test_a_csv_takes_the_types_of_a_typed_file(diff):
    kinds = {"K": "string", "X": "float", "ADT": "date"}
    columns = [{"name": name, "dataType": kind} for name, kind in kinds.items()]
    typed = json.dumps({"columns": columns, "rows": [["701", None, "2014-02-01"]]})
    assert diff("k,x,adt\n701,,01/02/2014\n", typed, "--read", "left.date_order=dmy") == 0


def test_files_with_no_rows(diff):
    assert diff("K,X\n", "K,X\n1,2\n") == 1 and listed()[0][:2] == ["row only right", "K=1"]


@pytest.mark.parametrize(
    "options, cause",
    [
        (["--keys", "KK"], "no key column `KK`. Did you mean `K`"),
        (["--absolute", "nan"], "tolerance"),
        (["--out", "a.csv"], "one of the two datasets"),
        (["--out", "a.csv/list.csv"], "cannot be written"),
        (["--read", "header_row=x"], "header_row=3"),
    ],
)
def test_bad_usage(diff, options, cause):
    with pytest.raises(InputError, match=cause):
        diff("K,X\n1,1\n", "K,X\n1,2\n", *options)


def test_options_are_declared_without_pandas():
    imports = "import sys, comparisons.diff.command, comparisons.plan.production_options"
    found = subprocess.check_output([sys.executable, "-c", f"{imports}; print(*sys.modules)"])
    assert b"pandas" not in found.split()
