"""The Python session: what it remembers, how it splits by groups, and users' own programs."""

import sys
from types import SimpleNamespace

import pandas as pd
import pytest

from pyimpl.engine.session import Session
from pyimpl.errors import Refusal
from pyimpl.outputs.tables import Table
from tests.frames import frame, records

DATA = frame("USUBJID, SEX, X\n S1, F, 1\n S2, F, 3\n S3, M, 5\n S4, , 7")
KEEP_X = {"step": "keep", "columns": ["X"]}


def session(datasets=None, read=lambda name: DATA, **changes):
    output = {
        **dict.fromkeys(["where", "population", "treatment"]),
        **{"method": "program", "dataset": "data", "by": [], "columns": [], "options": {}},
        **{"allow_empty": False, "alpha": 0.05, **changes},
    }
    return Session(
        {"subject": "USUBJID", "datasets": datasets or {}, "outputs": {"t": output}}, read
    )


def test_a_dataset_is_read_once_and_can_be_seen_after_each_step():
    reads = []
    steps = [{"step": "rename", "columns": {"GENDER": "SEX"}}, KEEP_X]
    study = session(
        {"d": {"from": "data", "steps": steps}}, lambda name: reads.append(name) or DATA
    )
    assert study.dataset("d") is study.dataset("d")
    assert [list(study.dataset("d", n).columns) for n in range(3)] == [
        ["USUBJID", "SEX", "X"],
        ["USUBJID", "X", "GENDER"],
        ["X"],
    ]
    assert reads == ["data"]


def test_a_refusal_names_the_dataset_the_step_and_the_records():
    join = {"step": "join", "dataset": "data", "by": ["SEX"], "where": None, "many": False}
    study = session({"d": {"from": "data", "steps": [{**KEEP_X, "columns": ["SEX"]}, join]}})
    for _ in range(2):
        with pytest.raises(Refusal, match=r"^dataset d, step 2 \(join\): .* for SEX=F\. Narrow"):
            study.dataset("d")


def by_sex(monkeypatch, run):
    monkeypatch.setitem(sys.modules, "pyimpl.outputs.probe", SimpleNamespace(run=run))
    population = {"name": "all", "dataset": "data", "where": None}
    return session(method="probe", by=["SEX"], population=population).compute("t")


def test_a_method_that_is_not_grouped_runs_for_each_group(monkeypatch):
    def run(data, options):
        few = len(data.subjects) == 1
        if few:
            data.warn("alone")
        columns = {"n": [len(data.subjects)], "note": [None if few else "several"]}
        return [Table("sizes", [], pd.DataFrame(columns))]

    computed = by_sex(monkeypatch, run)
    assert computed.tables[0].keys == ["SEX"]
    expected = [(None, 1, None), ("F", 2, "several"), ("M", 1, None)]
    assert records(computed.tables[0].frame, "SEX n note") == expected
    assert computed.warnings == ["SEX=(missing): alone", "SEX=M: alone"]


def test_a_refusal_names_its_group(monkeypatch):
    def run(data, options):
        if len(data.rows) > 1:
            raise Refusal("no-variation", "Nothing varies.")
        return []

    with pytest.raises(Refusal, match="^SEX=F: Nothing varies"):
        by_sex(monkeypatch, run)


def run_program(tmp_path, source):
    file = tmp_path / "table.py"
    file.write_text(source)
    program = {"python": {"file": str(file), "function": "table", "keys": ["SEX"]}, "r": None}
    return session(program=program).compute("t").tables[0]


def test_a_program_gets_every_column_and_cannot_change_the_data(tmp_path):
    source = "def table(rows):\n rows['X'] *= 2\n return rows.groupby('SEX')[['X']].sum()"
    table = run_program(tmp_path, source)
    assert (table.name, records(table.frame, "SEX X")) == ("program", [("F", 8), ("M", 10)])
    assert list(DATA["X"]) == [1, 3, 5, 7]


def test_a_long_table_is_made_wide(tmp_path):
    source = """
import pandas as pd
def table(rows):
    cells = [("M", "n", 1), ("F", "n", 2), ("F", "note", "two")]
    return pd.DataFrame(cells, columns=["SEX", "statistic", "value"]).astype({"SEX": "category"})
"""
    wide = run_program(tmp_path, source).frame
    assert records(wide, "SEX n note") == [("M", 1, None), ("F", 2, "two")]
    assert wide["n"].dtype == float


@pytest.mark.parametrize(
    "source, message",
    [
        ("def table(rows):\n    return rows['AGE']", r"table.py:2: KeyError: 'AGE'"),
        ("\n\ndef table(rows:", r"table.py:3: SyntaxError"),
        ("raise SystemExit(0)", r"table.py:1: SystemExit"),
        ("def other(rows): pass", "defines no function table"),
        ("def table(rows): pass", "returned NoneType"),
        ("def table(rows): return rows[['X']]", "returned no column SEX"),
        ("def table(rows): return rows[['SEX', 'X', 'X']]", "two columns named X"),
    ],
)
def test_a_failing_program_is_a_refusal_that_says_where(tmp_path, source, message):
    with pytest.raises(Refusal, match=message) as raised:
        run_program(tmp_path, source)
    assert raised.value.code == "program-failed"
