"""Tables that have positions but no cells. Each is read as a text file and as a PDF."""

import pytest

from comparisons.delivered import read_tables
from tests.delivered.writers import only_table, pdf, save, typed, values


@pytest.fixture(params=["text", "pdf"])
def read(request, tmp_path):
    def tables(text):
        if request.param == "text":
            return read_tables(save(tmp_path, "t.lst", text)).tables
        return read_tables(save(tmp_path, "t.pdf", pdf(*map(typed, text.split("\f"))))).tables

    return tables


DEMOGRAPHICS = """\
Protocol: ABC-1                                              Page 1 of 1
                            Table 14.1.2
                            Demographics

                                            Drug
                         Placebo        High Dose        p-value
                         (N=86)          (N=84)            [1]
------------------------------------------------------------------------
Age (y)    n              86              84              0.5934
           Mean (SD)      75.2 ( 8.59)    74.4 ( 7.89)
           Min - Max      52 - 89         56 - 88

           <65            14 ( 16%)       11 ( 13%)       <.0001
           65-80          42 ( 49%)        0

Sex        Male           33 ( 38%)       44 ( 52%)
------------------------------------------------------------------------
[1] Exact test.
Source: demog.sas                            21:02 Monday, June 26, 2006
"""


def test_titles_stacked_headings_and_two_label_columns(read):
    (table,) = read(DEMOGRAPHICS)
    assert table.number == "14.1.2"
    assert table.titles == ("Protocol: ABC-1", "Table 14.1.2", "Demographics")
    assert table.footnotes == ("[1] Exact test.", "Source: demog.sas")
    found = values(table)
    assert len(found) == 14
    assert found["Age (y) | Min - Max", "Placebo (N=86)"] == "52 - 89"
    assert found["Age (y) | <65", "p-value [1]"] == "<.0001"
    assert found["Age (y) | 65-80", "Drug High Dose (N=84)"] == "0"
    assert found["Sex | Male", "Placebo (N=86)"] == "33 ( 38%)"


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("Placebo", "\x1b[1mPlacebo\x1b[22m").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("--", "ƒƒ").encode("cp1252"),
        lambda text: text.replace("--", "——").encode(),
        lambda text: text.replace("\n" + " " * 8, "\n\t").encode(),
    ],
)
def test_the_encoding_and_line_ends_do_not_matter(tmp_path, saved):
    expected = values(only_table(tmp_path, "a.txt", DEMOGRAPHICS))
    assert values(only_table(tmp_path, "b.txt", saved(DEMOGRAPHICS))) == expected


@pytest.mark.parametrize(
    "spanners",
    [
        "             Placebo (N=86)         Drug (N=84)\n"
        "            _________________   _________________",
        "            -----Placebo-----   ------ Drug -----",
        "                 Placebo              Drug",
        "            Placebo             Drug",
    ],
)
def test_spanning_headings_over_cells_one_space_apart(read, spanners):
    (table,) = read(
        f"{spanners}\n"
        "              Low     Normal      Low     Normal\n"
        "ALBUMIN     16( 19%) 65( 77%)   15( 18%) 66( 80%)\n"
        "CALCIUM      0       84(100%)             3(  4%)\n"
    )
    found = {
        (c.row_path[0], c.column_path[0][:4], c.column_path[1]): c.text
        for c in table.cells("value")
    }
    assert len(found) == 7
    assert found["ALBUMIN", "Plac", "Normal"] == "65( 77%)"
    assert found["ALBUMIN", "Drug", "Low"] == "15( 18%)"
    assert found["CALCIUM", "Drug", "Normal"] == "3( 4%)"


HEAD = """\
                      Table 3
                   Adverse Events

System Organ Class         Placebo     Drug
  Preferred Term           (N=10)     (N=12)
---------------------------------------------
"""


@pytest.mark.parametrize("page_break", ["\f", ""])
def test_wrapped_terms_and_a_class_that_goes_on_after_a_page_break(read, page_break):
    (table,) = read(
        HEAD + "General disorders and      5 (50%)    6 (50%)\n"
        "administration site\n"
        "  Application site pain    2 (20%)    1 ( 8%)\n"
        "  Application site skin    1 (10%)    0\n"
        "    Irritation\n" + page_break + HEAD + "  Fatigue                  3 (30%)    4 (33%)\n"
        "\n"
        "Eye disorders              1 (10%)    0\n"
    )
    general = "General disorders and administration site"
    assert [row.path for row in table.blocks[0].body] == [
        (general,),
        (general, "Application site pain"),
        (general, "Application site skin Irritation"),
        (general, "Fatigue"),
        ("Eye disorders",),
    ]
    assert len(table.blocks) == 1


def test_pages_that_split_the_columns_are_blocks_of_one_table(read):
    page = "Table 4\n\n          {0}   {1}\nSex\n  Male    {2}      {3}\n  Female  7      8\n"
    (table,) = read(page.format("ArmA", "ArmB", 1, 2) + "\f" + page.format("ArmC", "ArmD", 3, 4))
    assert [values(table)["Sex | Male", f"Arm{arm}"] for arm in "ABCD"] == list("1234")
    assert [cell.page for cell in table.cells("value")] == [1] * 4 + [2] * 4


def test_by_lines_of_a_listing_with_sas_page_numbers(read):
    page = """\
                  Vital signs            10:15 Monday, June 26, 2006   {0}

-------------------- Parameter=Pulse {1} --------------------

     Visit         N        Mean     Std Dev
     ---------------------------------------
     Week 2       10     {0}1.5000      2.1000
     Week 12       9     70.2500       .
     ---------------------------------------
"""
    (table,) = read(page.format(6, "lying") + "\f" + page.format(7, "standing"))
    assert table.titles == ("Vital signs",)
    assert values(table)["Parameter=Pulse standing | Week 2", "Mean"] == "71.5000"
    assert values(table)["Parameter=Pulse lying | Week 12", "Std Dev"] == "."


def test_stacked_tables_and_a_stated_result(read):
    (table,) = read(
        """\
Table 5
-----------------------------------------------------
Treatment          N     Mean (SD)   LS Mean (95% CI)
-----------------------------------------------------
Drug              84    5.4 (1.34)  0.16 (-0.31, 0.63)
Placebo           86    5.6 (2.14)  0.09 (-0.23, 0.42)
-----------------------------------------------------
Comparison             Difference (95% CI)    p-Value
-----------------------------------------------------
Drug vs. Placebo       0.07 (-0.50, 0.63)       0.822
-----------------------------------------------------
Root Mean Squared Error = 1.30
CI = Confidence Interval
"""
    )
    found = values(table)
    assert found["Placebo", "LS Mean (95% CI)"] == "0.09 (-0.23, 0.42)"
    assert found["Drug vs. Placebo", "p-Value"] == "0.822"
    assert found["Root Mean Squared Error", ""] == "1.30"
    assert table.footnotes == ("CI = Confidence Interval",)


def test_a_value_for_two_columns_and_a_long_label_do_not_merge_columns(read):
    (table,) = read(
        """\
                 Placebo      Drug        Total
n                  86           84          170
Mean               75.2         74.4         74.8
SD                  8.59         7.89         8.25
Median             76.0         76.0         76.0
Min                52           56           52
Difference from placebo         -0.8
95% CI               (-3.3001, 1.7001)
"""
    )
    found = values(table)
    assert found["SD", "Placebo"] == "8.59" and found["SD", "Drug"] == "7.89"
    assert found["Difference from placebo", "Drug"] == "-0.8"
    assert len(found) == 17


def test_a_tall_heading_over_a_label_column_is_not_a_title(read):
    (table,) = read(
        """\
Table 7

            Planned
           Relative
Arm          Time            n    Mean
--------------------------------------
Drug       Baseline         84    74.0
           End of Trt.      81    71.8
"""
    )
    assert table.titles == ("Table 7",)
    assert table.blocks[0].column_path(1) == ("Planned Relative Time",)


def test_numbers_as_headings_and_as_labels(read):
    (table,) = read(
        """\
                  Worst grade
              -----------------
Week          0       1       2
-------------------------------
   2         10       3       1
   4          9       4       0
  12          8       2       2
"""
    )
    assert values(table)["4", "Worst grade | 1"] == "4"
    assert len(values(table)) == 9


def test_a_listing_keeps_its_text_columns_and_wrapped_cells(read):
    (table,) = read(
        """\
Listing 16.2.7
Subject      Term                Start date  Day  Severity  Outcome
---------------------------------------------------------------------
701-1015     Application site    03JAN2014     2  Mild      Not
             erythema                                       recovered
             Diarrhoea           09JAN2014     8  Moderate  Recovered
701-1023     Erythema                             Severe    Recovered
702-1001     Rash                07AUG2012    13  Mild      Recovered
"""
    )
    rows = [{cell.column_path[0]: cell.text for cell in row.cells} for row in table.blocks[0].body]
    assert len(rows) == 4
    assert (rows[0]["Term"], rows[0]["Outcome"]) == ("Application site erythema", "Not recovered")
    assert (rows[2]["Subject"], rows[2]["Severity"]) == ("701-1023", "Severe")
    assert table.blocks[0].body[1].path[:2] == ("701-1015", "Diarrhoea")


def test_a_listing_of_text_alone(read):
    (table,) = read(
        """\
Listing 1
Subject    Arm        Reason
------------------------------------
A-1        Placebo    Adverse event
A-2        Drug       Lost to follow-up
"""
    )
    assert values(table)["A-2", "Reason"] == "Lost to follow-up"


def test_proc_tabulate_with_its_box(read):
    (table,) = read(
        """\
-----------------------------------------
|               |       Treatment       |
|               |-----------------------|
|               |  Placebo  |   Drug    |
|               |-----------+-----------|
|               |  N  |  %  |  N  |  %  |
|---------------+-----+-----+-----+-----|
|Sex            |     |     |     |     |
|---------------|     |     |     |     |
|Female         |   53| 61.6|   40| 47.6|
|---------------+-----+-----+-----+-----|
|Male           |   33| 38.4|   44| 52.4|
-----------------------------------------
"""
    )
    found = values(table)
    assert len(found) == 8
    assert found["Sex | Male", "Treatment | Drug | %"] == "52.4"
    assert found["Sex | Female", "Treatment | Placebo | N"] == "53"


def test_proc_means_has_no_label_column(read):
    (table,) = read(
        """\
                 The MEANS Procedure

              Analysis Variable : AGE

  N            Mean         Std Dev         Minimum
---------------------------------------------------
254      75.0866142       8.2462339      51.0000000
---------------------------------------------------
"""
    )
    assert [(cell.column_path, cell.text) for cell in table.cells("value")][:2] == [
        (("N",), "254"),
        (("Mean",), "75.0866142"),
    ]


def test_two_tables_in_one_file_and_a_page_of_prose(tmp_path):
    text = "Report of study 12, in 2 parts.\f" + DEMOGRAPHICS + DEMOGRAPHICS.replace("1.2", "1.3")
    delivery = read_tables(save(tmp_path, "all.txt", text))
    assert [table.number for table in delivery.tables] == ["14.1.2", "14.1.3"]
    assert values(delivery.tables[0]) == values(delivery.tables[1])
    assert delivery.tables[0].titles[0] == delivery.tables[1].titles[0] == "Protocol: ABC-1"
    assert [(o.kind, o.page) for o in delivery.omissions] == [("text", 1)]


def test_the_rules_and_page_breaks_of_rtables(tmp_path):
    page = "Table 6\n{0}\n       Drug\n{0}\n{1}     −1.5\n{0}\n"
    text = page.format("−" * 12, "Min") + "\\s\\n" + page.format("—" * 12, "Max")
    cells = only_table(tmp_path, "t.txt", text).cells("value")
    assert [(cell.page, cell.row_path, cell.column_path, cell.text) for cell in cells] == [
        (1, ("Min",), ("Drug",), "-1.5"),
        (2, ("Max",), ("Drug",), "-1.5"),
    ]


def test_cells_parted_by_tabs(tmp_path):
    text = "Table 2\n\tPlacebo\tDrug\nA long label of a row\t1 (5%)\t2\nn\t\t20\n"
    found = values(only_table(tmp_path, "t.txt", text))
    assert found["n", "Drug"] == "20" and len(found) == 3


MARGINS = [
    "Program: t_demog.sas                             Run: 12MAR2024 10:15",
    "/study/t_demog.sas        SAS 9.4                  12MAR2024:10:15:22",
    "Confidential                                              12-Mar-2024",
    "(1) Two subjects had no age.                         2024-03-12T10:15",
    "Sponsor                    Confidential                                        12",
]


@pytest.mark.parametrize("line", MARGINS)
def test_a_dated_or_numbered_header_or_footer_is_not_a_row(read, line):
    (expected,) = read(DEMOGRAPHICS)
    _, *middle, _ = DEMOGRAPHICS.splitlines()
    (table,) = read("\n".join([line, *middle, line, ""]))
    assert values(table) == values(expected)


@pytest.mark.parametrize("count", [1, 3])
def test_a_narrow_listing_keeps_its_dates(read, count):
    rows = [f"S-{n}          Sepsis        1{n}MAR2024" for n in range(count)]
    heading = ["Listing 16.2", "", "Subject      Term          Date", "-" * 40]
    (table,) = read("\n".join([*heading, *rows, ""]))
    dates = [cell.text for cell in table.cells("value") if "MAR" in cell.text]
    assert dates == [f"1{n}MAR2024" for n in range(count)]


def test_a_group_size_beside_the_second_row_belongs_to_the_arm(read):
    (table,) = read(
        "Treatment     Week 8      Low     High\n"
        "--------------------------------------\n"
        "Low Dose      Low          1        2\n"
        "(N=84)        High         3        4\n"
    )
    assert values(table)["Low Dose (N=84) | High", "Low"] == "3"
    assert values(table)["Low Dose (N=84) | Low", "High"] == "2"


def test_the_number_of_subjects_among_the_headings_is_a_row(read):
    (table,) = read(
        "=========================================\n"
        "                       Placebo      Drug\n"
        "Number of subjects        86         84\n"
        "=========================================\n"
        "Age\n"
        "   Mean                   75.2       75.7\n"
        "   SD                      8.59       8.29\n"
    )
    assert values(table)["Number of subjects", "Drug"] == "84"
    assert values(table)["Age | Mean", "Placebo"] == "75.2"


def test_the_rule_of_a_markdown_table_is_no_part_of_its_headings(tmp_path):
    text = (
        "|       | Placebo | Total |\n"
        "|:------|:-------:|------:|\n"
        "|Age    |         |       |\n"
        "|  Mean |  75.2   |  75.1 |\n"
        "|  SD   |  8.59   |  8.25 |\n"
    )
    (table,) = read_tables(save(tmp_path, "t.txt", text)).tables
    assert values(table)["Age | SD", "Total"] == "8.25"
