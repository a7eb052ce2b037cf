"""What each of a run's files says, and that labels stay text in all of them."""

import json
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest

from comparisons.agreement.outcome import Finding
from comparisons.common.errors import InputError
from comparisons.common.files import file_digest
from comparisons.common.results import failure
from comparisons.report import folder
from comparisons.report.markdown import literal
from comparisons.report.xlsx import sheet_name
from comparisons.review.page import write_for_run
from tests.command_line import cells
from tests.report.runs import HEAD, Page, everything_said, make_run, sheets, written

OUTPUTS = """\
- {id: sex, method: frequency, variables: [SEX], sap: "9.1"}
- {id: age, title: Age in years, method: summary, variables: [AGE], sap: "9.1"}
- id: weight
  method: summary
  variables: [WEIGHT]
  accept: [{reason: The scales differ, by: QC, within: 1}]
"""
SECTIONS = 'simulated: true\nsections: {"9.1": Demographics, "9.2": Exposure}\n'
LABELS = ["<script>alert(1)</script>", "=1+1", "@SUM(A1)", 'a,"b"\n=2', "-2+3", "_x0041_ \x01"]
LABELS += ["<r>&</r>"]


def raise_the_means(name, tables):
    if name != "sex":
        tables["summary"].statistics["mean"][0] += 0.5


@pytest.fixture(scope="module")
def failed(tmp_path_factory):
    run = make_run(tmp_path_factory.mktemp("failed"), OUTPUTS, raise_the_means, HEAD + SECTIONS)
    run.outcomes[1].findings.append(Finding("R matches with other quantiles", "In 1 cell."))
    return written(run)


@pytest.mark.parametrize("report", ["page", "workbook", "summary"])
def test_each_report_gives_the_verdict_and_its_grounds(failed, report):
    said = everything_said(failed)[report]
    for words in (
        "FAILED",
        "1 of 3 outputs did not pass",
        "live R 4.2.2",
        "simulated",
        "R matches with other quantiles",
        "variable=AGE; arm=Placebo: mean: Python 59, R 59.5",
        "The scales differ",
        "SAP sections not covered: 9.2",
    ):
        assert words in said


@pytest.mark.parametrize("report", ["page", "workbook"])
def test_the_full_reports_can_be_signed(failed, report):
    said = everything_said(failed)[report]
    assert "SAP 9.1 Demographics" in said and "quantiles (convention) sas" in said
    assert file_digest(failed.parent / "adsl.csv") in said
    assert "Role Name Signature Date QC programmer" in said


def test_the_workbook_lists_failures_first_and_links_to_their_sheets(failed):
    book = sheets(failed)
    assert [row[0] for row in book["Outputs"]] == ["Output", "age", "weight", "sex"]
    assert book["Differences"][1][:6] == ["age", "variable=AGE; arm=Placebo", "mean", 59, 59.5, "R"]
    assert ["Mean (SD)", "59.0 (11.83)\nmean: Python 59, R 59.5", "60.0 (11.83)"] in book["age"]
    link = openpyxl.load_workbook(failed / "report.xlsx")["Outputs"]["A2"].hyperlink
    assert link.location == "'age'!A1"


def test_the_files_for_programs_agree_with_the_reports(failed):
    [differing] = [cell for cell in cells(failed) if cell["verdict"] == "differ"]
    assert list(differing.values())[:6] == (
        ["age", "variable=AGE; arm=Placebo", "mean", "59", "59.5", "-0.5"]
    )
    document = json.loads((failed / "results.json").read_text())
    assert sum(output["cells"] for output in document["outputs"]) == len(cells(failed))
    suite = ElementTree.parse(failed / "junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("3", "1")
    assert "Python 59, R 59.5" in suite.find("testcase[@name='age']/failure").text


def test_the_csv_shows_a_failure_that_is_in_no_cell_of_the_engines(tmp_path):
    (tmp_path / "sas.csv").write_text("keys,statistic,value\nvariable=BMI; arm=Active,n,3\n")
    outputs = OUTPUTS.replace("[AGE],", "[AGE], production: {path: sas.csv, partial: true},")
    out = written(make_run(tmp_path, outputs))
    failing = [(c["output"], c["keys"]) for c in cells(out) if c["verdict"] == "differ"]
    assert failing == [("age", "variable=BMI; arm=Active"), ("weight", "")]
    assert "sas.csv:2" in (out / "junit.xml").read_text()


def test_a_partial_recorded_or_cached_run_says_so(tmp_path):
    run = make_run(tmp_path, OUTPUTS)
    [outcome] = run.outcomes = run.outcomes[:1]
    outcome.reference, outcome.python = "recorded", replace(outcome.python, cached=True)
    run.provenance["versions"]["recorded"] = [{"recorded": "2026-01-02", "versions": {"R": "4.1"}}]
    for said in everything_said(written(run)).values():
        assert "PASSED" in said and "RECORDED results of R 4.1" in said and "live" not in said
        assert "Only 1 of the plan's 3 outputs" in said and "Cached results" in said


def test_an_engines_failure_and_warnings_are_shown(tmp_path):
    run = make_run(tmp_path, OUTPUTS)
    first = run.outcomes[0]
    first.python.warnings.append("A level is empty.")
    first.r, first.rows, first.verdict = failure("no memory"), [], "error"
    first.messages.append("R failed: no memory")
    said = everything_said(written(run))
    assert all("R failed: no memory" in text for text in said.values())
    assert "Python: A level is empty." in said["page"]


def test_a_programs_hash_stands_with_its_output(tmp_path):
    (tmp_path / "own.py").write_text("def oldest(rows):\n    return rows[['AGE']].tail(1)\n")
    own = "{file: own.py, function: oldest}"
    out = written(make_run(tmp_path, f"- {{id: a, method: program, python: {own}, r: {own}}}"))
    assert f"own.py, SHA-256 {file_digest(tmp_path / 'own.py')}" in Page(out).text


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    def change(_, tables):
        tables["listing"].statistics["NOTE"][:6] = ["=2+2", "a\r=2"] * 3

    outputs = """\
    - {id: "=1+1", title: "<script>alert(2)</script>", method: listing, keys: [USUBJID],
       columns: [NOTE]}
    """
    head = HEAD.replace("TINY", '"</style></title><script>"')
    place = tmp_path_factory.mktemp("labelled")
    return written(make_run(place, outputs, change, head, NOTE=(LABELS * 6)[:40]))


def test_labels_stay_text_in_the_page(labelled):
    page = Page(labelled)
    assert [tag for tag, _ in page.tags].count("script") == 1
    assert LABELS[0] in page.text and "\x01" not in page.text


def test_labels_stay_text_in_the_workbook(labelled):
    assert [row[3] for row in sheets(labelled)["Differences"][1:4]] == LABELS[:3]
    with zipfile.ZipFile(labelled / "report.xlsx") as archive:
        parts = [ElementTree.fromstring(archive.read(name)) for name in archive.namelist()]
    assert all(cell.get("r") for part in parts for cell in part.findall(".//{*}c"))
    assert not [element for part in parts for element in part.findall(".//{*}f")]


def test_labels_stay_text_in_the_csv_junit_and_summary(labelled):
    notes = [cell for cell in cells(labelled) if cell["statistic"] == "NOTE"]
    assert [cell["python"] for cell in notes[:5]] == (
        [LABELS[0], "'=1+1", "'@SUM(A1)", LABELS[3], "'-2+3"]
    )
    assert (notes[0]["output"], notes[0]["r"], notes[1]["r"]) == ("'=1+1", "'=2+2", "a\r=2")
    assert LABELS[0] in ElementTree.parse(labelled / "junit.xml").find(".//failure").text
    assert "<" not in (labelled / "summary.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "text, markdown",
    [
        ("[a](http://b) *c* | d", r"\[a\](http\://b) \*c\* \| d"),
        ("`df: kenward-roger` p_value _x_", r"`df: kenward-roger` p_value \_x\_"),
        ("`<b>`\n# title", r"\`&lt;b&gt;\` \# title"),
    ],
)
def test_markdown_is_escaped(text, markdown):
    assert literal(text) == markdown


def test_sheet_names_are_legal_and_distinct():
    taken = {"summary"}
    names = [sheet_name(n, taken) for n in ("SUMMARY", "a/b:'c'", "x" * 40, "x" * 41, "History")]
    assert names == ["SUMMARY~2", "a_b__c_", "x" * 31, "x" * 29 + "~2", "History~2"]


def test_a_full_disk_leaves_no_file_behind(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    run = make_run(tmp_path, OUTPUTS)
    out = written(run)
    (out / ".0123abcd.partial.html").touch()
    monkeypatch.setattr(type(out), "write_bytes", full)
    with pytest.raises(InputError, match="No space left on device"):
        folder.write(run, out, write_for_run)
    assert list(out.iterdir()) == []
