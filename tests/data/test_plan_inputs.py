"""What the engines are given of a file: which columns, and times in which form."""

import json

import pandas as pd
import pytest
import yaml

from comparisons.data import kind_of
from comparisons.plan.loader import load_plan
from comparisons.running.inputs import Inputs, Job

RECORDS = """USUBJID,SEQ,ATM,PADDED,ADTM,AVAL,UNUSED
a,1,9:30,09:30,2024-03-10T09:30,150,x
a,2,10:15,10:15,2024-03-10T10:15,130,y
"""
LISTING = {"method": "listing", "keys": ["USUBJID"], "columns": ["ATM", "PADDED", "ADTM"]}


@pytest.fixture
def inputs(tmp_path):
    def inputs(
        step=None, output=LISTING, file="vs.csv", content=RECORDS, scratch=None, more=(), **options
    ):
        (tmp_path / file).write_text(content)
        steps = [step or {"filter": "SEQ > 0"}]
        plan = {
            "format": 1,
            "study": "S",
            "datasets": {"vs": {"path": file, **options}, "advs": {"from": "vs", "steps": steps}},
            "outputs": [{"id": "out", "dataset": "advs", **output}],
        }
        plan["datasets"].update(more)
        (tmp_path / "plan.yaml").write_text(yaml.safe_dump(plan))
        return Inputs(Job(load_plan(tmp_path / "plan.yaml"), {}, scratch))

    return inputs


def test_only_the_columns_that_the_plan_names_are_read(inputs):
    given = inputs()
    assert list(given.frame("vs")) == ["USUBJID", "SEQ", "ATM", "PADDED", "ADTM", "AVAL"]
    assert given.unread_columns("advs") == ["UNUSED"]
    assert given.dataset("vs", ["unused"]).frame["UNUSED"].tolist() == ["x", "y"]


def test_a_file_is_not_read_for_the_names_that_concern_another(inputs):
    output = {**LISTING, "dataset": "other"}
    given = inputs(output=output, more={"other": "vs.csv"})
    assert list(given.frame("vs")) == ["USUBJID", "SEQ", "AVAL"]
    assert list(given.frame("other")) == ["USUBJID", "ATM", "PADDED", "ADTM"]


def test_an_output_of_the_whole_dataset_takes_every_column(inputs):
    assert inputs(output={"method": "dataset", "keys": ["SEQ"]}).unread_columns("advs") == []


def pick(*order):
    return {"pick": {"order": list(order), "take": "last", "flag": "LAST"}}


@pytest.mark.parametrize(
    "step, converted",
    [
        (None, {}),
        ({"compute": {"X": "concat(ATM, substring(ADTM, 12))", "H": "hours(ADTM, ADTM)"}}, {}),
        (pick("ADTM", "PADDED"), {}),
        ({"filter": 'ADTM >= "2024-03-10T09:30:00" and ADTM == ADTM'}, {}),
        (pick("-ATM"), {"ATM": "time"}),
        ({"filter": 'PADDED < "9:45"'}, {"PADDED": "time"}),
        ({"compute": {"X": "ADTM - adtm"}}, {"ADTM": "datetime"}),
        ({"rename": {"START": "ADTM"}}, {"ADTM": "datetime"}),
    ],
)
def test_a_time_keeps_its_spelling_unless_the_plan_needs_its_type(inputs, step, converted):
    frame = inputs(step).frame("vs")
    kinds = {name.upper(): kind_of(column) for name, column in frame.items()}
    assert {n: kind for n, kind in kinds.items() if kind in ("datetime", "time")} == converted
    assert "ATM" in converted or frame["ATM"].tolist() == ["9:30", "10:15"]


def test_types_asks_for_either_form(inputs):
    frame = inputs(pick("ATM"), types={"ATM": "text", "ADTM": "datetime"}).frame("vs")
    assert (kind_of(frame["ATM"]), kind_of(frame["ADTM"])) == ("text", "datetime")


@pytest.mark.parametrize(
    "expression, kinds",
    [
        ("concat(XXDTC, ATM)", ["text", "text"]),
        ("if(ATM > ATM, XXDTC + 1, null)", ["date", "time"]),
    ],
)
def test_a_typed_file_s_text_is_converted_when_the_plan_computes_with_it(inputs, expression, kinds):
    columns = [{"name": "XXDTC", "dataType": "date"}, {"name": "ATM", "dataType": "string"}]
    content = json.dumps({"columns": columns, "rows": [["2014-01-03", "9:30"]]})
    frame = inputs({"compute": {"X": expression}}, file="vs.json", content=content).frame("vs")
    assert [kind_of(column) for _, column in frame.items()] == kinds


@pytest.mark.parametrize("condition, kind", [("ATM > 3600", "number"), ('ATM > "1:00"', "time")])
def test_a_time_stored_as_seconds_stays_a_number_where_that_serves(inputs, condition, kind):
    columns = [{"name": "ATM", "dataType": "integer", "displayFormat": "TIME8."}]
    content = json.dumps({"columns": columns, "rows": [[34200]]})
    frame = inputs({"filter": condition}, file="vs.json", content=content).frame("vs")
    assert kind_of(frame["ATM"]) == kind


def test_a_worker_reads_ahead_only_what_no_other_has_begun(inputs, tmp_path):
    first, second = (inputs(scratch=tmp_path) for _ in "12")
    first.read_ahead("vs")
    second.read_ahead("vs")
    assert (list(first.datasets), list(second.datasets)) == (["vs"], [])


def test_a_second_worker_gets_the_same_frame_without_the_file(inputs, tmp_path):
    step = {"filter": "ADTM - ADTM > 0 and ATM > ATM and AVAL > 0"}
    first, second = (inputs(step, content=RECORDS + ",3,,,,,z\n", scratch=tmp_path) for _ in "12")
    expected = Inputs(Job(first.job.plan, {})).frame("vs")
    first.frame("vs")
    (tmp_path / "vs.csv").unlink()
    pd.testing.assert_frame_equal(second.frame("vs"), expected)
    assert second.frame("vs")["USUBJID"][2] is None
