"""`--tables` from the command line to the reports."""

import json

import pandas as pd
import pytest

from comparisons.common.errors import InputError
from comparisons.plan.loader import load_plan
from comparisons.running.delivered import DeliveredTables
from tests.command_line import sap_parity
from tests.delivered.writers import PICTURE, pdf, save, typed
from tests.matching.conftest import ARMS

OUTPUTS = """\
- {id: sex, table: "14.1", method: frequency, variables: [SEX]}
- {id: age, table: "14.1", method: summary, variables: [AGE]}
- {id: "16.2", method: listing, keys: [USUBJID], columns: [AGE], where: USUBJID == "S-007"}
"""


@pytest.fixture
def study(trial, tmp_path):
    subjects = pd.read_csv(trial.folder / "adsl.csv")
    counts = pd.crosstab(subjects["SEX"], subjects["TRT01P"])[ARMS].astype(str)
    means = subjects.groupby("TRT01P")["AGE"].mean()[ARMS].map("{:.3f}".format)
    lines = ["|Placebo|Low Dose|High Dose", "---", "|".join(["Mean age", *means])]
    lines += ["|".join([sex, *counts.loc[sex]]) for sex in "FM"] + ["<i>Other</i>|0|0|0"]
    listing = ["Subject|Age", "---", f"S-007|{subjects['AGE'][6]}"]
    (tmp_path / "delivery").mkdir()
    for name, own in (("Table 14.1", lines), ("Listing 16.2", listing)):
        trial.write_table(own, name).rename(tmp_path / "delivery" / f"{name}.html")
    trial.write_plan(tmp_path / "plan.yaml", OUTPUTS)
    return tmp_path


def test_an_unchecked_number_stops_a_run_and_a_check(study):
    for command in (["check"], ["run", "--jobs", "1", "--only", "sex"]):
        done = sap_parity(*command, "plan.yaml", "--tables", "delivery", cwd=study)
        assert done.returncode == 2 and "The label `<i>Other</i>` is not known" in done.stdout
    assert "9 of 12 printed numbers checked" in done.stdout
    out = study / "parity-results"
    (table,) = json.loads((out / "results.json").read_text())["tables"]
    counts = {"table": "14.1", "numbers": 12, "agree": 9, "differ": 0, "unchecked": 3}
    assert table.items() >= counts.items()
    assert 'type="unchecked"' in (out / "junit.xml").read_text()


def test_only_may_choose_an_output_that_serves_no_table(study):
    with (study / "plan.yaml").open("a") as plan:
        plan.write("- {id: other, method: summary, variables: [AGE]}\ntables: [delivery]\n")
    plan = load_plan(study / "plan.yaml")
    checked = DeliveredTables(plan, [plan.outputs["other"]], ()).check([], {}, dict)
    assert not checked.tables and "not run: 2" in checked.left_out[-1]


def test_a_scanned_page_among_tables_is_refused_until_the_plan_passes_over_it(study):
    save(study / "delivery", "report.pdf", pdf(typed("Contents"), PICTURE))
    with (study / "plan.yaml").open("a") as plan:
        plan.write("tables: [delivery]\n")

    def left_out():
        plan = load_plan(study / "plan.yaml")
        return DeliveredTables(plan, [], ()).check([], {}, dict).left_out

    with pytest.raises(InputError, match=r'page 2: a picture.*table: "report", pages: \[2\]'):
        left_out()
    with (study / "plan.yaml").open("a") as plan:
        plan.write("pass_over: [{table: report, pages: [2], reason: It holds signatures.}]\n")
    assert "It holds signatures." in left_out()[1]


def test_a_plan_that_passes_over_it_passes_and_says_so(study):
    with (study / "plan.yaml").open("a") as plan:
        plan.write("tables: [delivery]\n")
        plan.write('pass_over: [{table: "14.1", row: "*other*", reason: Nobody was asked.}]\n')
    done = sap_parity("run", "plan.yaml", "--jobs", "1", "--no-subject-rows", cwd=study)
    assert done.returncode == 0, done.stdout
    page, summary = (
        (study / "parity-results" / name).read_text(encoding="utf-8")
        for name in ("report.html", "summary.md")
    )
    assert all("10 of 13 printed numbers checked" in text for text in (page, summary))
    assert page.count('<b class="agree" title=') == 9 and "Nobody was asked." in page
    assert "<i>Other" not in page and "S-007" not in page
