"""What becomes of a matched table: verdicts, gaps, order, the plan's keys, and listings."""

import pandas as pd
import pytest

from tests.matching.conftest import ARMS

HEADING = ["|Placebo|Low Dose|High Dose", "---"]


def line(label, cells):
    return "|".join([label, *map(str, cells)])


@pytest.fixture(scope="module")
def subjects(trial):
    return pd.read_csv(trial.folder / "adsl.csv")


@pytest.fixture(scope="module")
def sexes(subjects):
    counts = pd.crosstab(subjects["SEX"], subjects["TRT01P"])[ARMS]
    return [line("Female", counts.loc["F"]), line("Male", counts.loc["M"])]


@pytest.fixture(scope="module")
def events(trial, subjects):
    rows = pd.read_csv(trial.folder / "adae.csv").merge(subjects)

    def counts(own):
        return own.groupby("TRT01P")["USUBJID"].nunique().reindex(ARMS, fill_value=0)

    lines = []
    for system, own in rows.groupby("AEBODSYS"):
        lines += [line(system, counts(own))]
        lines += [line(f"  {term}", counts(rows)) for term, rows in own.groupby("AEDECOD")]
    return lines


def pass_over(**entry):
    unstated = dict.fromkeys(("row", "column", "lacks", "pages"))
    return [{"table": ["delivered"], **unstated, **entry}]


def test_the_percentage_beside_a_count_of_events_is_checked(trial, subjects):
    ended = (subjects["CNSR"] == 0).groupby(subjects["TRT01P"])
    cells = [f"{ended.sum()[arm]} ({100 * ended.mean()[arm]:.1f})" for arm in ARMS]
    checked, _ = trial.check("survival", [*HEADING, line("Events, n (%)", cells)])
    assert checked.counts == {"agree": 6, "explained": 0, "differ": 0, "unchecked": 0}
    cells[2] = f"{ended.sum()[ARMS[2]]} ({100 * ended.mean()[ARMS[2]] + 0.1:.1f})"
    checked, _ = trial.check("survival", [*HEADING, line("Events, n (%)", cells)])
    assert [number.status for number in checked.numbers] == ["agree"] * 5 + ["differ"]


def test_missing_values_need_a_row_only_where_there_are_some(trial, subjects):
    youngest = subjects.groupby("TRT01P")["AGE"].min()[ARMS]

    def check(*age, height):
        lines = [*HEADING, "Age|||", line("  Min", youngest), *age]
        lines += ["Height|||", "  Min|170|170|170", *height]
        checked, (outcome,) = trial.check("heights", lines)
        return checked.counts["differ"], checked.counts["unchecked"], outcome.verdict

    assert check(height=["  Missing|1 (3.1%)|1 (3.3%)|1 (3.6%)"]) == (0, 0, "agree")
    assert check(height=["  Missing|1 (3.2%)|1 (3.3%)|1 (3.6%)"]) == (1, 0, "differ")
    assert check("  Missing|0|0|0", height=[]) == (0, 0, "differ")


def test_rows_under_the_size_of_the_population_are_not_sizes(trial, subjects):
    met = {"Discontinued": subjects["CNSR"] == 0, "Adverse event": subjects["COUNT"] > 3}
    counts = {label: own.groupby(subjects["TRT01P"]).sum()[ARMS] for label, own in met.items()}
    lines = [line(f"  {label}", own) for label, own in counts.items()]
    checked, _ = trial.check("overview", [*HEADING, "Participants in population|32|30|28", *lines])
    assert checked.counts == {"agree": 9, "explained": 0, "differ": 0, "unchecked": 0}


def test_a_right_table_agrees(trial, events):
    checked, (outcome,) = trial.check("events", [*HEADING, *events])
    assert checked.counts == {"agree": 21, "explained": 0, "differ": 0, "unchecked": 0}
    assert (outcome.verdict, outcome.cautions) == ("agree", [])
    assert checked.inexact["Low Dose"] == {"arm=Drug Low Dose": None}


def test_our_number_under_another_label_is_not_found(trial, sexes):
    female, male = (own.partition("|")[2] for own in sexes)
    checked, _ = trial.check("sex-alone", [*HEADING, f"Male|{female}", f"Female|{male}"])
    assert checked.counts["differ"] >= 4


def test_the_n_in_a_heading_is_checked(trial, sexes):
    checked, _ = trial.check("sex-alone", ["|Placebo (N=32)|Low (N=31)|High (N=28)", "---", *sexes])
    assert [(n.text, n.ours) for n in checked.numbers if n.status == "differ"] == [("31", 30)]


def test_a_row_that_the_table_lacks_differs_unless_the_plan_says_why(trial, events):
    lines = [*HEADING, *events[:-1]]
    checked, (outcome,) = trial.check("events", lines)
    assert outcome.verdict == "differ" and len(checked.differences) == 3
    assert "AEDECOD=SKIN IRRITATION" in checked.differences[0]
    entry = pass_over(lacks={"AEDECOD": ["SKIN IRRITATION"]}, reason="In a footnote.")
    checked, (outcome,) = trial.check("events", lines, pass_over=entry)
    assert outcome.verdict == "agree" and checked.lacks_by_plan == {"In a footnote.": 3}


def test_an_output_of_which_nothing_is_printed_differs(trial, sexes):
    _, outcomes = trial.check("sex-alone age-alone", [*HEADING, *sexes])
    assert [outcome.verdict for outcome in outcomes] == ["agree", "differ"]


def test_a_column_that_the_table_lacks_differs(trial, sexes):
    lines = [own.rpartition("|")[0] if "|" in own else own for own in [*HEADING, *sexes]]
    checked, _ = trial.check("sex-alone", lines)
    assert len(checked.differences) == 2 and "High Dose" in checked.differences[0]


def test_a_blank_cell_is_a_caution(trial, sexes):
    blanked = sexes[1].rpartition("|")[0] + "|"
    _, (outcome,) = trial.check("sex-alone", [*HEADING, sexes[0], blanked])
    (caution,) = outcome.cautions
    assert caution.code == "blank-cell" and "level=M; arm=Drug High Dose" in caution.message


@pytest.mark.parametrize("output, differences", [("events", 1), ("tested", 0)])
def test_an_order_is_checked_if_the_plan_states_it(trial, events, output, differences):
    lines = [*events[:4], events[6], *events[4:6]]
    checked, _ = trial.check(output, [*HEADING, *lines])
    assert len(checked.differences) == differences
    assert all("SKIN IRRITATION is printed in place 6" in own for own in checked.differences)


def test_an_unknown_label_comes_with_the_line_that_settles_it(trial, sexes):
    lines = ["|PBO|Low Dose|High Dose", "---", *sexes]
    checked, _ = trial.check("sex-alone", lines)
    (why,) = checked.open_reasons
    assert "`labels: {Placebo: [PBO]}`" in why and not checked.differences
    checked, _ = trial.check("sex-alone", lines, labels={"Placebo": ["PBO"]})
    assert checked.counts["agree"] == 6


def test_two_sections_cannot_both_be_one_result(trial, sexes):
    indented = [f"  {own}" for own in sexes]
    checked, _ = trial.check("sex-alone", [*HEADING, "Europe|||", *indented, "Asia|||", *indented])
    assert checked.counts["unchecked"] == 12


def test_pass_over_gives_a_reason_but_hides_no_difference(trial, sexes):
    lines = [*HEADING, sexes[0], "Male|1|1|1", "Not asked|0|0|0"]
    checked, _ = trial.check("sex-alone", lines, pass_over=pass_over(reason="Not collected."))
    assert checked.counts == {"agree": 3, "explained": 0, "differ": 3, "unchecked": 3}
    assert checked.passed_over == {"Not collected.": 3} and not checked.open_reasons
    elsewhere = pass_over(row=["Unknown"], reason="Not collected.")
    assert trial.check("sex-alone", lines, pass_over=elsewhere)[0].open_reasons


@pytest.mark.parametrize("title, visit", [("at Week 4", "Week 4"), ("over time", "Average")])
def test_a_title_may_name_a_key(trial, title, visit):
    checked, _ = trial.check("mmrm", [*HEADING, "LS mean|1|2|3"], f"Table 1 Change {title}")
    assert {number.compared.keys["visit"] for number in checked.numbers} == {visit}
    assert not checked.differences


def test_a_number_with_dropped_zeros_is_held_to_its_neighbours(trial, subjects):
    means = subjects.groupby("TRT01P")["AGE"].mean()[ARMS]
    cells = [f"{means.iloc[0]:.0f}", *(f"{mean:.2f}" for mean in means.iloc[1:])]
    checked, _ = trial.check("age-alone", [*HEADING, line("Mean", cells)])
    assert [number.status for number in checked.numbers] == ["differ", "agree", "agree"]


def test_a_number_among_words_is_unchecked(trial):
    checked, _ = trial.check("age-alone", [*HEADING, "Mean|about 66|67|68"])
    assert [number.text for number in checked.numbers if number.is_open] == ["66"]


def test_a_result_in_a_sentence_is_checked_and_a_heading_is_not(trial):
    lines = [*HEADING, "Cohort: 2 *4", "LS mean|1|2|3", "Root MSE = 1.30 *4", "Skewness = 0.2 *4"]
    checked, _ = trial.check("ancova", lines)
    assert [(n.text, n.status) for n in checked.numbers[3:]] == [
        ("1.30", "differ"),
        ("0.2", "unchecked"),
    ]


@pytest.fixture(scope="module")
def listing(trial, subjects):
    rows = pd.read_csv(trial.folder / "adae.csv").merge(subjects).query("USUBJID < 'S-003'")
    lines = ["Subject ID|Treatment|Age/Sex|Preferred Term|Start Date|Severity", "---"]
    for subject, own in rows.sort_values(["USUBJID", "AEDECOD"]).groupby("USUBJID"):
        for at, row in enumerate(own.itertuples()):
            first = "||" if at else f"{subject}|{row.TRT01P}|{row.AGE}/{row.SEX}"
            date = pd.Timestamp(row.ASTDT).strftime("%d%b%Y").upper()
            lines.append(f"{first}|{row.AEDECOD.capitalize()}|{date}|{row.AESEV.title()}")
    return lines


def test_a_listing_is_compared_by_key_and_cell(trial, listing):
    checked, (outcome,) = trial.check("records", listing)
    assert checked.counts["agree"] == len(checked.numbers) == 2 * (len(listing) - 2) + 6
    assert (outcome.verdict, outcome.cautions) == ("agree", [])


@pytest.mark.parametrize(
    "change",
    [
        lambda lines: [*lines[:2], lines[2].replace("05MAR", "06MAR"), *lines[3:]],
        lambda lines: [own.replace("S-002", "S-02") for own in lines],
        lambda lines: lines[:-1],
        lambda lines: [*lines, "|||Vertigo|05MAR2024|Mild"],
        lambda lines: [*lines[:-2], lines[-1], lines[-2]],
    ],
    ids=["a date", "a subject", "a line less", "a line more", "the order"],
)
def test_a_wrong_listing_differs(trial, listing, change):
    _, (outcome,) = trial.check("records", change(listing))
    assert outcome.verdict == "differ"
