"""`explain`, review.html, and what the reports take from them."""

import re

import openpyxl
import pytest

from comparisons.methods import METHODS
from comparisons.plan.loader import load_plan
from comparisons.review.explain import examine
from comparisons.review.families import chapters_of
from comparisons.review.option_words import CHOICES, ONLY_WITH, SENTENCES, TERMS
from comparisons.review.plan_text import names_in
from comparisons.review.step_words import STEP_SENTENCES
from comparisons.running.inputs import Job
from comparisons.syntax.steps import STEPS
from tests.review.study import command, write_study

MARKUP = "<script>alert(1)</script>"
REPEATED = f"""\
- {{id: ages, title: "{MARKUP}", sap: ["8", "4"], method: summary, variables: [AGE]}}
- for_each: {{week: [1, 2, 3]}}
  id: week-$week
  sap: ["7"]
  method: summary
  dataset: adqs
  where: [WEEK == $week, USUBJID != "S-17"]
  variables: [CHG]
- {{id: common, method: incidence, dataset: ae, terms: [SOC, TERM], threshold: 20}}
"""


def reviewed(path):
    plan = load_plan(path)
    return examine(Job(plan, {}), list(plan.outputs.values()))


def test_each_method_in_words(tmp_path, capsys, file_regression):
    plan = write_study(tmp_path)
    assert {output.method for output in load_plan(plan).outputs.values()} == set(METHODS)
    file_regression.check(command(capsys, "explain", plan), encoding="utf-8")


def test_no_model_is_fitted_and_no_program_is_run(tmp_path, monkeypatch):
    from pyimpl.engine.session import Session

    computed, compute = [], Session.compute
    monkeypatch.setattr(
        Session, "compute", lambda s, name: computed.append(name) or compute(s, name)
    )
    reviewed(write_study(tmp_path))
    assert "summary" in computed
    assert not {"ancova", "mmrm", "multiple_imputation", "cox", "program"} & set(computed)


def test_the_words_name_only_steps_and_options_that_exist():
    assert set(STEP_SENTENCES) == set(STEPS)
    for name, sentence in STEP_SENTENCES.items():
        options = getattr(STEPS[name], "options", ["where", "columns"])
        assert set(names_in(sentence)) <= set(options), name
    options = {name for method in METHODS.values() for name in method.options.options}
    assert {*TERMS, *SENTENCES, *ONLY_WITH, *(name for name, _ in CHOICES)} <= options


def test_repeated_outputs_fold_into_a_family_under_their_section(tmp_path):
    chapters = chapters_of(reviewed(write_study(tmp_path, REPEATED)))
    assert [c.section and c.section.number for c in chapters] == ["4", "7", "8", "9", None]
    assert [member.id for member in chapters[0].elsewhere] == ["ages"]
    [weeks] = chapters[1].families
    assert [(member.id, facts, member.size) for member, facts in weeks.differences()] == [
        (f"week-{week}", [f"Records of adqs: keep `WEEK == {week}`."], [size, size])
        for week, size in ((1, 37), (2, 37), (3, 36))
    ]


def test_the_page_is_whole_and_shows_users_text_as_text(tmp_path, capsys):
    command(capsys, "explain", write_study(tmp_path, REPEATED), "--out", tmp_path / "out")
    page = (tmp_path / "out" / "review.html").read_text("utf-8")
    assert "<script" not in page and "&lt;script&gt;alert(1)" in page
    anchors = re.findall(r' id="([^"]+)"', page)
    assert len(anchors) == len(set(anchors))
    assert set(re.findall(r'href="([^"]+)"', page)) <= {"data:,", *(f"#{a}" for a in anchors)}
    assert page.count("Keep the rows with <code>DAY &lt;= 30</code>") == 1
    assert "No output covers this section." in page and "Signature" in page


def test_only_takes_a_bundled_study_and_refuses_an_unknown_id(capsys):
    printed = command(capsys, "explain", "cdiscpilot01", "--only", "14-5.01")
    assert "Selection: 1,126 rows of 218 subjects" in printed and "14-3.01" not in printed
    assert "matches no output" in command(
        capsys, "explain", "cdiscpilot01", "--only", "x", status=2
    )


@pytest.mark.needs_r
def test_a_run_links_each_output_to_its_steps(tmp_path, capsys):
    plan, out = write_study(tmp_path, REPEATED), tmp_path / "out"
    pages = []
    for flags in ([], ["--no-subject-rows"]):  # The second run takes its counts from the cache.
        command(capsys, "run", plan, "--out", out, "--jobs", "1", *flags)
        pages.append((out / "review.html").read_text("utf-8"))
    assert "S-17" in pages[0] and "S-17" not in pages[1]
    assert all(re.search(r"120 \(40\)\s*<td[^>]*>119 \(40\)", page) for page in pages)
    report = (out / "report.html").read_text("utf-8")
    links = re.findall(r'<article.*?<h2>(\S+) .*?href="review.html#([^"]+)"', report, re.DOTALL)
    assert len(links) == 5
    book = openpyxl.load_workbook(out / "report.xlsx")
    for name, anchor in links:
        assert re.search(rf'id="{anchor}">\s*(<h3>|<td><b>){name}\b', pages[1])
    for sheet, text in (("week-2", "A visit after day 30"), ("common", "in at least 20% of")):
        assert text in report
        assert any(text in str(value) for row in book[sheet].values for value in row)


def test_a_selection_without_rows_is_a_fault_with_its_place(tmp_path, capsys):
    outputs = """- {id: none, method: summary, variables: [AGE], where: SEX == "f"}\n"""
    printed = command(capsys, "explain", write_study(tmp_path, outputs), status=2)
    assert "plan.yaml:30: output none: No row of adsl is selected" in printed
