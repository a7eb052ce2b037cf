"""Cautions in a run: the exit status, each report, the pytest plugin and the Python calls."""

import json
import zipfile

import pytest

from comparisons import api
from comparisons.cli import main
from tests.command_line import write_study

OUTPUT = """\
- {id: age, method: summary, variables: [AGE], statistics: [n, max], engines: [python],
   production: {path: printed.csv, partial: true}%s}
"""
UNUSED = "variables: {related: SEX == 'F'}\n"
REASON = "acknowledge: {unused-variable: It is kept for the next analysis.}"


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def study(top="", own=""):
        plan = write_study(tmp_path, OUTPUT % (own and f", {own}") + UNUSED + top)
        rows = [line.split(",") for line in (tmp_path / "adsl.csv").read_text().splitlines()]
        oldest = max(row[3] for row in rows if row[1] == "Active")
        (tmp_path / "printed.csv").write_text(f"keys,statistic,value\narm=Active,max,{oldest}\n")
        return plan

    return study


@pytest.mark.parametrize(
    "top, own, flags, status",
    [
        ("", "", [], 0),
        ("", "", ["--strict"], 2),
        ("strict: true", "", [], 2),
        ("strict: true", REASON, [], 0),
        (REASON, "", ["--strict"], 0),
        ("acknowledge: {unused-variables: A misspelt code.}", "", ["--strict"], 2),
    ],
)
@pytest.mark.parametrize("command", ["run", "check"])
def test_the_exit_status(study, capsys, command, top, own, flags, status):
    assert main([command, str(study(top, own)), *flags]) == status
    assert "Caution `unused-variable` in age" in capsys.readouterr().out


@pytest.mark.parametrize("own", ["", REASON])
def test_every_report_shows_it(study, tmp_path, own):
    run = api.run_plan(study(own=own), strict=True, jobs=1)
    api.write_reports(run, "out")
    out = tmp_path / "out"
    [caution] = json.loads((out / "results.json").read_text())["outputs"][0]["cautions"]
    assert (caution["code"], caution["acknowledged"]) == ("unused-variable", bool(own))
    with zipfile.ZipFile(out / "report.xlsx") as workbook:
        texts = ["".join(workbook.read(name).decode() for name in workbook.namelist())]
    texts += [(out / name).read_text() for name in ("summary.md", "junit.xml")]
    texts.append((out / "report.html").read_text().partition("</header>")[0])
    assert all("nothing uses the variable" in text for text in texts)
    assert all(("kept for the next analysis" in text) == bool(own) for text in texts)
    assert ('type="caution"' in texts[2]) != bool(own)
    assert api.verdicts(run)["open_cautions"].tolist() == [0 if own else 1]


def test_an_acknowledgement_that_nothing_needs_is_noted(study):
    run = api.run_plan(study("acknowledge: {missing-excluded: It once applied.}"), jobs=1)
    assert any("acknowledges `missing-excluded`" in note for note in run.notes)
    assert api.cells(run)[["side", "statistic", "verdict"]].values.tolist() == [
        ["production", "max", "agree"]
    ]


@pytest.mark.parametrize("flags, failed", [([], 0), (["--sap-strict"], 1)])
def test_the_pytest_plugin(study, pytester, flags, failed):
    result = pytester.runpytest_subprocess(study(), *flags)
    result.assert_outcomes(passed=1 - failed, failed=failed)
    result.stdout.fnmatch_lines(["*Caution `unused-variable`*"])


@pytest.mark.needs_r
def test_a_recording_never_stands_in_for_a_program(tmp_path):
    (tmp_path / "own.R").write_text("f <- function(d) data.frame(oldest = max(d$AGE))\n")
    (tmp_path / "own.py").write_text("def f(d): return d[['AGE']].max().to_frame('oldest')\n")
    own = "r: {file: own.R, function: f}, python: {file: own.py, function: f}"
    plan = write_study(tmp_path, f"- {{id: own, method: program, {own}}}\n")
    run = api.run_plan(plan, record=True, jobs=1)
    assert run.exit_status == 0 and any("not recorded" in note for note in run.notes)
    with pytest.raises(api.InputError, match="cannot stand in for the R program of own"):
        api.run_plan(plan, reference="recorded", jobs=1)


def test_identifiers_leave_the_reports_wherever_they_stand(tmp_path):
    (tmp_path / "of-S-05.csv").write_text(
        "keys,statistic,value\narm=Active; criterion=Not S-04,n,12\n"
    )
    outputs = """\
    - {id: but-S-03, sap: "1", method: criteria, criteria: [{label: Not S-04, when: AGE > 0}],
       engines: [python], production: {path: of-S-05.csv, partial: true}}
    title: Without S-01
    sections: {"1": Narrative of s-02, "2": {title: PK, not_computed: S-06 withdrew}}
    """
    run = api.run_plan(write_study(tmp_path, outputs), subject_rows=False, jobs=1)
    api.write_reports(run, tmp_path / "out")
    with zipfile.ZipFile(tmp_path / "out" / "report.xlsx") as workbook:
        texts = [workbook.read(name).decode() for name in workbook.namelist()]
    texts += [(tmp_path / "out" / name).read_text() for name in ("report.html", "summary.md")]
    assert run.exit_status == 0 and "Not (withheld)" in texts[-2]
    assert [n for n in range(1, 7) if any(f"s-0{n}" in text.lower() for text in texts)] == []
