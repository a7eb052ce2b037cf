import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

from comparisons.cli import main
from comparisons.diff.frames import compare_frames


@pytest.fixture
def diff(tmp_path, monkeypatch, capsys):
    """Writes the files, and returns the exit status and what was printed."""
    monkeypatch.chdir(tmp_path)

    def diff(arguments, files=None):
        for name, text in (files or {}).items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(text, encoding="utf-8")
        status = main(["diff", *arguments.split()])
        return status, " ".join("".join(capsys.readouterr()).split())

    return diff


def typed(rows, label="", **columns):
    described = [{"name": name, "dataType": "string", **more} for name, more in columns.items()]
    return json.dumps({"label": label, "columns": described, "rows": rows})


ADLB = "USUBJID,PARAMCD,AVISITN,AVAL\na,ALT,1,{}\na,ALT,2,7\n"
DELIVERY = {
    "prod/adsl.json": typed([["701", "F"]], USUBJID={}, SEX={}),
    "qc/ADSL.csv": "usubjid,sex\n701,F\n",
    "prod/adlb.csv": ADLB.format(5),
    "qc/adlb.tsv": ADLB.format(5).replace(",", "\t"),
    "prod/README.txt": "Simulated data",
}


def test_two_folders_that_agree(diff):
    status, said = diff("prod qc", DELIVERY)
    assert status == 0 and "PASSED: 2 datasets (2 agree)" in said
    assert "USUBJID, PARAMCD, AVISITN (the usual ADaM and SDTM keys)" in said
    assert "Not compared:" in said and "lengths; formats" in said and "README.txt" in said


def test_one_summary_and_evidence_for_a_delivery(diff):
    more = {"qc/adlb.tsv": ADLB.format("<b>"), "prod/adae.csv": "USUBJID\na\n"}
    status, said = diff("prod qc --out out", DELIVERY | more)
    assert status == 1 and "FAILED: 3 datasets (1 agree, 2 differ)" in said
    results = json.loads(Path("out/results.json").read_text())
    verdicts = {entry["id"]: entry["verdict"] for entry in results["datasets"]}
    assert verdicts == {"ADAE": "differ", "ADLB": "differ", "ADSL": "agree"}
    assert [len(entry["sha256"]) for entry in results["provenance"]["inputs"]] == [64] * 5
    assert ElementTree.parse("out/junit.xml").find("testsuite").get("failures") == "2"
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;" in page and "<b>" not in page
    with open("out/sap-parity-diff.csv", encoding="utf-8") as file:
        kinds = [row[:2] for row in csv.reader(file)][1:]
    assert kinds == [["ADAE", "dataset only left"], ["ADLB", "type"], ["ADLB", "cell"]]


def test_an_unreadable_dataset_is_an_error_and_the_others_are_compared(diff):
    status, said = diff("prod qc", DELIVERY | {"prod/adsl.json": "{"})
    assert status == 2 and "(1 agree, 1 error)" in said and "not JSON" in said


def test_each_format_of_a_dataset_is_compared(diff):
    status, said = diff("prod qc", DELIVERY | {"qc/adlb.csv": ADLB.format(6)})
    assert status == 1 and "ADLB (adlb.csv, adlb.csv) differ" in said and "3 datasets" in said


def test_keys_come_from_the_option_and_then_from_define_xml(diff):
    define = """<ODM><Study><MetaDataVersion><ItemGroupDef Name="ADLB" DomainKeys="USUBJID, AVAL"/>
    <ItemGroupDef Name="ADSL" DomainKeys="SUBJID"/></MetaDataVersion></Study></ODM>"""
    said = diff("prod qc", DELIVERY | {"prod/define.xml": define})[1]
    assert "USUBJID, AVAL (from prod/define.xml)" in said and "SUBJID is not on both sides" in said
    assert "AVISITN (from --keys)" in diff("prod qc --keys adlb=AVISITN")[1]


def test_the_results_of_a_run_are_not_overwritten(diff):
    said = diff("prod qc --out out", DELIVERY | {"out/results.json": '{"study": "S"}'})[1]
    assert "holds other results" in said and not Path("out/report.html").exists()


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("prod qc/adlb.tsv", "Give two folders or two files"),
        ("prod empty", "holds no readable dataset"),
        ("prod qc --out qc", "one of the two folders"),
        ("prod qc --keys ADLBC=A", "Did you mean `ADLB`"),
        ("prod qc --compare length", "Did you mean `lengths`"),
        ("prod qc --keys A --by-position", "either"),
    ],
)
def test_bad_usage(diff, arguments, cause):
    status, said = diff(arguments, DELIVERY | {"empty/notes.pdf": ""})
    assert status == 2 and cause in said


EVENTS = {"a.csv": "USUBJID,TERM,N\na,X,1\na,Y,2\n", "b.csv": "USUBJID,TERM,N\na,Y,2\na,X,1\n"}


@pytest.mark.parametrize(
    "options, status",
    [
        ("--keys USUBJID", 1),
        ("--keys USUBJID --match-duplicates", 0),
        ("", 0),
        ("--compare row-order", 1),
        ("--by-position", 1),
        ("--by-position --ignore-columns t*,N", 0),
    ],
)
def test_rows_whose_keys_repeat(diff, options, status):
    assert diff(f"a.csv b.csv {options}", EVENTS)[0] == status


def test_rows_with_the_same_keys_are_counted_and_paired_with_the_most_alike():
    left = pd.DataFrame({"K": 1, "T": ["a", "b", "b", "c"], "X": [1.0, 2, 2, 3]})
    right = pd.DataFrame({"K": 1, "T": ["c", "b", "a"], "X": [4, 2, 1 + 1e-12]})
    found = compare_frames(left, right, ["K"], relative=1e-9, match_duplicates=True)
    assert [rows["(row)"].tolist() for rows in found.only_rows] == [[3], []]
    assert [(cells.name, cells.difference.tolist()) for cells in found.cells] == [("X", [1])]


def test_what_is_not_compared_is_named_and_can_be_requested(diff):
    number = {"dataType": "float", "displayFormat": "8.1"}
    files = {
        "a.json": typed([["a", 1]], "One", USUBJID={"length": 20, "label": "Subject"}, X=number),
        "b.json": typed([[1, " a"]], "Two", X={"dataType": "float"}, USUBJID={"length": 200}),
    }
    status, said = diff("a.json b.json", files)
    assert status == 0 and "Not compared: column labels (a side has none); lengths; formats" in said
    status, said = diff("a.json b.json --compare all")
    expected = ["Label of USUBJID", "'20' and '200'", "'8.1' and ''", "'One' and 'Two'"]
    expected += ["'USUBJID X' and 'X USUBJID'", "USUBJID (leading blanks)"]
    assert status == 1 and [text for text in expected if text not in said] == []


def test_date_times_have_a_size_and_a_tolerance(diff):
    files = {
        "a.csv": "K,ADTM,ATM\n1,2014-01-03T10:00,9:30\n2,2014-01-03T10:00,9:30\n",
        "b.csv": "K,ADTM,ATM\n1,03JAN2014:10:00:00.001,34200\n2,2014-02-12 10:00:00Z,34200\n",
    }
    assert "ADTM 2 3456000 s K=2" in diff("a.csv b.csv --keys K", files)[1]
    assert "ADTM 1 3456000 s" in diff("a.csv b.csv --keys K --absolute 0.01")[1]
    assert diff("a.csv b.csv --keys K --seconds 3456000")[0] == 0


@pytest.mark.parametrize("other, status", [("09:00Z", 0), ("10:00Z", 1), ("10:00", 0)])
def test_two_date_times_with_zones_are_compared_as_instants(diff, other, status):
    files = {"a.csv": "K,T\n1,2014-01-03T10:00+01:00\n", "b.csv": f"K,T\n1,2014-01-03T{other}\n"}
    assert diff("a.csv b.csv --keys K", files)[0] == status


def test_part_of_a_day_is_a_difference(diff):
    date = {"dataType": "float", "displayFormat": "DATE9."}
    files = {f"{n}.json": typed([["a", days]], K={}, ADT=date) for n, days in enumerate([1, 1.5])}
    assert "ADT 1 0.5 days" in diff("0.json 1.json --keys K", files)[1]


def test_long_whole_numbers_stay_distinct(diff):
    whole = {"dataType": "integer"}
    files = {f"{n}.json": typed([["a", 2**53 + n]], K={}, N=whole) for n in (0, 1)}
    assert "Cells that differ: 1" in diff("0.json 1.json --keys K", files)[1]
