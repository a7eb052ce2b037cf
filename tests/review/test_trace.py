"""`trace` gives the subjects whom the engine counted, and says why another is not counted."""

import csv

import pandas as pd
import pytest

from comparisons.methods import METHODS
from comparisons.plan.loader import load_plan
from comparisons.review.behind import Traced
from comparisons.review.cells import Cell
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from comparisons.studies import plan_path
from tests.review.study import EACH_METHOD, command, write_study

COUNTING = """\
- {id: grades, method: incidence, dataset: ae, terms: [SOC, TERM], total: true, by: [SEVERE],
   grade: {variable: GRADE, levels: ["1", "2", "3"]}, fisher: true}
- {id: rows, method: frequency, dataset: ae, variables: [TERM], count: rows, total: true}
- {id: absent, method: frequency, dataset: adqs, by: [WEEK], variables: [RESP], missing: None,
   missing_counts: subjects, denominator: population, total: true}
- {id: blank, method: frequency, dataset: adqs, by: [WEEK], variables: [RESP], missing: None,
   missing_counts: subjects, denominator: all}
- {id: unseen, method: summary, dataset: adqs, by: [WEEK], variables: [CHG],
   missing_counts: subjects}
- {id: imputed, method: proportion, dataset: adqs, by: [SEVERE], missing: non-responder,
   responds: all, response: {Better: CHG < 1, Worse: CHG > -3}}
- {id: from, method: shift, dataset: adqs, by: [WEEK], baseline: SEVERE, value: RESP,
   levels: ["N", "Y"], denominator: baseline, total: true}
- {id: ever, method: criteria, dataset: adqs, by: [SEX], denominator: population,
   criteria: [{label: Up, when: CHG > 3}, {label: Down, when: CHG < -3}]}
- {id: curves, method: kaplan_meier, by: [SEVERE], time: DAYS, event: CNSR == 0}
- {id: refused, method: t_test, dataset: adqs, variable: CHG}
"""
COUNTS = ("n", "denominator", "events", "censored", "missing", "population_size")


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("trace"), EACH_METHOD + COUNTING)


def each_traced(path, wanted=lambda output: True):
    plan = load_plan(path)
    outputs = [o for o in plan.outputs.values() if o.definition["dataset"] and wanted(o)]
    side = PythonSide(Job(plan, {}))
    side.check([output.id for output in outputs])
    return (Traced(side, output) for output in outputs)


def cells_of(table):
    for row, keys in enumerate(table.key_rows()):
        values = {name: column[row] for name, column in table.statistics.items()}
        yield Cell(table.name, dict(zip(table.keys, keys)), values)


def check_counts(traced):
    """Holds each count against the records behind it, and returns how many there were."""
    checked = 0
    for cell in (cell for table in traced.tables for cell in cells_of(table)):
        if not {*COUNTS, "n_used"} & set(cell.values):
            continue
        parts = {part.name: part.records for part in traced.parts(cell)}
        if "used" in parts and traced.output.declaration.precision != "imputation":
            parts.update({"n_used": parts["used"], "n": parts["used"]})
        assert "n" in parts or "n" not in cell.values, cell
        for name in set(parts) & set(cell.values):
            sizes = len(parts[name]), parts[name][traced.subject].nunique()
            assert cell.values[name] in sizes, (traced.output.id, cell, name)
            checked += 1
    return checked


def test_every_count_of_every_method_has_its_records(plan):
    checked = {traced.output.id: check_counts(traced) for traced in each_traced(plan)}
    # The arms' sizes give every output three counts.
    assert [name for name, count in checked.items() if count <= 3] == (
        "multiple_imputation association cmh listing dataset program refused".split()
    )


def adverse_events_of_pilot():
    data = plan_path("cdiscpilot01").parent / "data"
    events = pd.read_csv(data / "adae.csv.xz")
    return events[events["TRTEMFL"] == "Y"], pd.read_csv(data / "adsl.csv.xz")


def test_the_pilots_adverse_events_are_those_that_pandas_finds():
    events, subjects = adverse_events_of_pilot()
    [traced] = each_traced(plan_path("cdiscpilot01"), lambda output: output.id == "14-5.01")
    sample = list(cells_of(traced.tables[0]))[::7]
    for cell in sample:
        own = events[events["TRTA"] == cell.keys["arm"]]
        for name in [name for name in ("AEBODSYS", "AEDECOD") if cell.keys[name] != "(any)"]:
            own = own[own[name] == cell.keys[name]]
        parts = {part.name: list(part.records["USUBJID"]) for part in traced.parts(cell)}
        assert sorted(parts["n"]) == sorted(own["USUBJID"])
        assert parts["denominator"] == list(
            subjects["USUBJID"][subjects["TRT01A"] == cell.keys["arm"]]
        )
    assert len(sample) > 100


@pytest.mark.parity
def test_every_count_of_the_pilot_has_its_subjects():
    def has_counts(output):
        return not output.declaration.is_listing

    checked = sum(map(check_counts, each_traced(plan_path("cdiscpilot01"), has_counts)))
    assert checked > 10_000


def test_a_count_that_the_records_do_not_give_is_an_error(plan):
    [traced] = each_traced(plan, lambda output: output.id == "frequency")
    cell = next(cells_of(traced.tables[0]))
    cell.values["n"] += 1
    with pytest.raises(RuntimeError, match="behind n"):
        traced.parts(cell)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_can_be_traced(plan, capsys, method):
    printed = command(capsys, "trace", plan, method)
    assert ("reads no data" if method == "power" else "S-07") in printed


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("summary variable=AGE USUBJID=s-00 arm=Placebo", "plan.yaml:17: step 1 (`filter`)"),
        ("summary USUBJID=S-01", '`SAFFL == "Y"` removes their one record, where SAFFL is N'),
        ("summary USUBJID=S-01", "plan.yaml:18: step 2 (`compute`) of dataset adsl sets SAFFL"),
        ("summary variable=AGE USUBJID=S-02", "none of them counts here: AGE is missing"),
        ("summary arm=Active USUBJID=S-02", "They are in the arm Placebo, not in Active."),
        ("ancova USUBJID=S-02", "are selected, but AGE is missing"),
        ("ancova table=lsmeans arm=Placebo", "Left out (missing CHG or AGE): 2 records"),
        ("mmrm week=3 USUBJID=S-03", "of dataset adqs leaves none of their 1 record"),
        ("multiple_imputation visit=3.0 arm=placebo", "to be imputed (missing CHG): 1 record"),
        ("proportion WEEK=3 USUBJID=S-04", "`not missing(CHG)` removes their one record"),
        ("incidence SOC=(any) USUBJID=S-05", '`EMERGENT == "Y"` removes all 2 records'),
        ("incidence SOC=Skin USUBJID=S-31", "S-31 is not counted in n"),
        ("incidence SOC=Skin USUBJID=S-35", "no record in ae with SOC Skin"),
        ("incidence SOC=Skin USUBJID=S-35", "S-35 is counted in denominator"),
        ("frequency sex=f arm=Active", "variable=SEX; level=F; arm=Active"),
        ("frequency table=tests", "Behind n: 37 records of 37 subjects"),
        ("listing USUBJID=S-07 AESEQ=2", "S-07 is selected, with 1 record"),
        ("program ARM=Active", "Selected: 19 records of 19 subjects"),
        ("refused arm=Active", "The Python engine refuses these data"),
    ],
)
def test_what_it_says(plan, capsys, arguments, expected):
    assert expected in " ".join(command(capsys, "trace", plan, *arguments.split()).split())


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("incidense", "Did you mean `incidence`?"),
        ("incidence TERM=Rash", "The choices for arm are `Placebo`, `Active`."),
        ("incidence TERM=Rush arm=Active", "Did you mean `Rash`?"),
        ("incidence PT=Rash", "incidence: SOC, TERM, arm"),
        ("incidence table=counts", "Choose from: incidence, order"),
        ("incidence Rash", "`Rash` is not KEY=VALUE"),
        ("incidence arm=Active ARM=Placebo", "given twice"),
        ("incidence USUBJID=S-99", "has USUBJID S-99"),
    ],
)
def test_bad_keys_get_the_choices(plan, capsys, arguments, expected):
    assert expected in command(capsys, "trace", plan, *arguments.split(), status=2)


def test_the_csv_has_every_record_and_column_and_no_formula(plan, capsys, tmp_path):
    out = tmp_path / "new" / "cell.csv"
    command(capsys, "trace", plan, "rows", "level==1+1", "arm=Active", "--out", out)
    rows = list(csv.DictReader(out.open(encoding="utf-8")))
    [counted] = [row for row in rows if row["part"] == "n"]
    assert (counted["USUBJID"], counted["row"], counted["GRADE"]) == ("S-31", "61", "1")
    assert counted["TERM"] == "'=1+1"
    assert sum(row["part"] == "denominator" for row in rows) == 2 * 14 + 1


def test_the_csv_never_replaces_the_data(plan, capsys):
    printed = command(capsys, "trace", plan, "rows", "--out", plan.parent / "ae.csv", status=2)
    assert "one of the plan's own files" in printed
