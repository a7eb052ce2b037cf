import re

from comparisons.starter.writing import start_plan
from tests.starter.rtf import write_rtf
from tests.starter.small_study import drafted, run_without_r, write_data

ARMS = "|Placebo (N=4)|Active (N=4)"
SAFETY = "Safety Population"
TABLES = {
    "1": (
        ["Demographics", "Full Analysis Set"],
        [
            "|Placebo (N=3)|Active (N=4)|Total (N=7)",
            "Age (years)",
            "  Mean (SD)|60.0 (10.00)|55.0 (12.91)|57.1 (11.13)",
            "Duration of disease",
            "  Median|2.0|6.5|5.0",
            "Sex",
            "  Female|3 (100.0)|2 (50.0)|5 (71.4)",
            "  Male|0|2 (50.0)|2 (28.6)",
        ],
    ),
    "2": (
        ["Disposition", SAFETY],
        [
            ARMS,
            "Completed|2 (50.0)|4 (100.0)",
            "Discontinued|2 (50.0)|0",
            "  Adverse event|1 (25.0)|0",
            "  Lack of efficacy|1 (25.0)|0",
        ],
    ),
    "3": (
        ["Treatment-Emergent Adverse Events", SAFETY],
        [ARMS, "Skin|1 (25.0)|2 (50.0)", "  Itch|1 (25.0)|0", "  Rash|1 (25.0)|2 (50.0)"],
    ),
    "4": (
        ["Overview of Treatment-Emergent Adverse Events", SAFETY],
        [ARMS, "Any TEAE|1 (25.0)|2 (50.0)", "Any serious TEAE|0|1 (25.0)"],
    ),
    "5": (
        ["Glucose (mmol/L) by Visit", SAFETY],
        [ARMS, "Baseline", "  Mean|13.0|14.0", "Week 4", "  Mean|15.0|11.0"],
    ),
    "6": (
        ["Shifts in Glucose at Week 4", SAFETY],
        [
            ARMS,
            "From Normal",
            "  To Normal|3 (75.0)|4 (100.0)",
            "  To High|1 (25.0)|0",
        ],
    ),
}


def draft(folder, tables, footnotes=()):
    write_data(folder)
    for number, (titles, rows) in tables.items():
        write_rtf(folder / "tlf" / f"t{number}.rtf", [f"Table {number}", *titles], rows, footnotes)
    return start_plan(folder, [folder / "tlf"])


def test_each_kind_of_table_is_drafted_so_that_its_numbers_agree(tmp_path):
    assert draft(tmp_path, TABLES).todo == []
    status, results = run_without_r(tmp_path)
    assert [(t["table"], t["numbers"] - t["agree"]) for t in results["tables"]] == [
        (number, 0) for number in TABLES
    ]
    guessing = {output["id"] for output in results["outputs"] if output["cautions"]}
    assert status == 2 and guessing == {"1", "2", "4", "6"}


def test_the_numbers_of_a_table_do_not_change_its_plan(tmp_path):
    def spoiled(row):
        label, bar, cells = row.partition("|")
        return label + bar + re.sub(r"\d", "7", cells)

    wrong = {n: (titles, list(map(spoiled, rows))) for n, (titles, rows) in TABLES.items()}
    texts = []
    for name, tables in (("right", TABLES), ("wrong", wrong)):
        (tmp_path / name / "study").mkdir(parents=True)
        texts.append(draft(tmp_path / name / "study", tables).text())
    assert texts[0] == texts[1] and wrong != TABLES


def test_a_model_comes_from_the_footnote_as_a_guess(tmp_path):
    titles = ["Change from Baseline in Glucose at Week 4 in Female Subjects"]
    footnote = "The model has treatment and pooled site as factors, and baseline as a covariate."
    draft(tmp_path, {"1": (titles, [ARMS, "LS Mean (SE)|1.0 (0.1)|2.0 (0.1)"])}, [footnote])
    output = drafted(tmp_path)["1"]
    assert output["model"] == "CHG ~ TRT01P + SITEGR1 + BASE" and output["factors"] == ["SITEGR1"]
    assert (output["where"], output["subgroup"]) == ('AVISIT == "Week 4"', 'SEX == "F"')
    assert "no population" in output["guessed"][0] and output["model"] in output["guessed"][1]


def test_tables_and_rows_that_are_not_drafted_are_listed_and_stay_unchecked(tmp_path):
    titles, rows = TABLES["1"]
    tables = {
        "1": (titles, [*rows, "Shoe size", "  Mean|41.0|42.0|41.6"]),
        "2": (["Weather", SAFETY], [ARMS, "Rain|1|2"]),
    }
    todo = draft(tmp_path, tables).todo
    assert len(todo) == 2 and "table 2 of t2.rtf" in todo[0] and "Shoe size" in todo[1]
    status, results = run_without_r(tmp_path)
    assert status == 2 and [table["unchecked"] for table in results["tables"]] == [3, 4]
