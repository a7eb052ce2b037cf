"""A report for sharing names no subject and gives none of their values."""

import pytest

from comparisons.agreement.outcome import Finding
from tests.command_line import cells
from tests.report.runs import everything_said, make_run, written

SECRET = 987.654
OUTPUTS = """\
- id: listed
  method: listing
  keys: [USUBJID]
  columns: [AGE, SECRET]
  production: {path: sas.csv, partial: true}
  figures: [{type: profiles, x: AGE, y: SECRET, panels: [USUBJID]}]
  accept: [{reason: PT-003 was re-entered, by: QC, within: 2, keys: {USUBJID: PT-003}}]
- {id: by-subject, method: summary, variables: [SECRET], by: [USUBJID]}
- {id: as-levels, method: frequency, variables: [USUBJID]}
- {id: only-PT-007, method: summary, variables: [SECRET], where: USUBJID == "PT-007"}
- {id: all-but-two, method: frequency, variables: [SEX], where: 'USUBJID not in ("PT-001", "PT-X")'}
- {id: refused, method: listing, dataset: visits, keys: [USUBJID], columns: [AVAL]}
- {id: survival, method: kaplan_meier, time: WEIGHT, event: DIED == "Y"}
- id: model
  method: mmrm
  dataset: visits
  model: AVAL ~ ARM * VISITNUM
  visit: {variable: VISITNUM}
  residuals: true
  figures: [{type: qq}, {type: lsmeans}]
"""


def change(name, tables):
    if name == "listed":
        tables["listing"].statistics["SECRET"][3:5] = [SECRET + 1, SECRET + 9]
    if name == "model":
        tables["residuals"].statistics["fitted"][0] = SECRET


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    place = tmp_path_factory.mktemp("shared")
    (place / "sas.csv").write_text(f"keys,statistic,value\nUSUBJID=PT-777,SECRET,{SECRET}\n")
    made = make_run(place, OUTPUTS, change, SECRET=SECRET)
    made.outcomes[0].findings.append(
        Finding("the results first differ at step 2", f"PT-004 has {SECRET}")
    )
    made.outcomes[-1].python.warnings.append("Left out for lack of BASE: PT-555.")
    made.notes.append(f"adsl.csv: row 3 holds {SECRET}")
    return made


@pytest.mark.parametrize("report", ["page", "workbook", "summary"])
def test_no_subject_or_value_is_left(run, report):
    whole, shared = (everything_said(written(run, rows))[report] for rows in (True, False))
    assert "PT-0" in whole and "987" in whole
    assert "PT-" not in shared and "987.6" not in shared and "996.6" not in shared


def test_differences_and_groups_are_still_reported(run):
    out = written(run, subject_rows=False)
    page = everything_said(out)["page"]
    assert "PT-" not in (out / "report.html").read_text(encoding="utf-8")
    for words in (
        "Subject-level rows are left out",
        "2 cells differ, 1 accepted difference",
        "listing is left out: 40 rows, with differences among them",
        "the results first differ at step 2",
        "Python stopped (duplicate-rows)",
        "Not drawn: it shows single subjects.",
        "LS mean (SE)",
        "5/20 (25.0%)",
        "curve is left out",
    ):
        assert words in page
    assert "USUBJID=PT-039" in {cell["keys"] for cell in cells(out)}
