"""RTF in the layouts of SAS ODS, r2rtf, pharmaRTF, tidytlg, reporter and Word."""

import pytest

from comparisons.delivered import read_tables
from tests.delivered.writers import only_table, rtf, rtf_row, save, values

ARMS = rtf_row("", r"Placebo\line (N=86)", r"Drug\line (N=84)")


def test_headings_and_titles_in_the_page_header(tmp_path):
    page = r"Protocol: X\tab Page {\field{\*\fldinst PAGE}{\fldrslt 1}} of 2"
    header = rf"{{\header {page}\par Table 14-2.01\par {ARMS}}}{{\footer [1] A note.\par}}"
    body = rtf_row("Age", "", "") + rtf_row("  Mean", "75.2", "74.4")
    table = only_table(tmp_path, "t.rtf", rtf(header, body))
    assert (table.number, table.footnotes) == ("14-2.01", ("[1] A note.",))
    assert table.titles == ("Protocol: X", "Table 14-2.01")
    assert values(table)["Age | Mean", "Drug (N=84)"] == "74.4"
    assert [cell.indent for cell in table.cells("label")] == [0, 1]


def test_spans_by_position_and_rounded_widths(tmp_path):
    top = rtf_row("", "Placebo", "Drug", edges=[2000, 4001, 6002])
    edges = [2000, 3000, 4000, 5000, 6000]
    rows = rtf_row("", *["n", "(%)"] * 2, edges=edges) + rtf_row("F", *"1234", edges=edges)
    table = only_table(tmp_path, "ae.rtf", rtf(top, rows, rtf_row("Source: ADAE", edges=[6000])))
    assert (table.number, table.footnotes) == ("ae", ("Source: ADAE",))
    assert values(table)["F", "Drug | n"] == "3"
    assert [(c.column, c.span) for c in table.blocks[0].headings[0].cells] == [(1, 2), (3, 2)]


def test_a_page_header_may_have_other_column_widths_than_the_body(tmp_path):
    narrow = [2000, 2600, 3200, 3800, 4400]
    top = rtf_row("", "Men", "", "Women", "", edges=narrow, marks=["", *["", r"\clmrg"] * 2])
    header = rf"{{\header Weeks 0 to 12\par {top}{rtf_row('', *'ABAB', edges=narrow)}}}"
    delivery = read_tables(save(tmp_path, "t.rtf", rtf(header, rtf_row("n", *"1234"))))
    columns = ["Men | A", "Men | B", "Women | A", "Women | B"]
    assert values(delivery.tables[0]) == {("n", c): n for c, n in zip(columns, "1234")}
    assert (delivery.tables[0].titles, delivery.omissions) == (("Weeks 0 to 12",), ())


def test_text_that_is_not_shown_is_not_read(tmp_path):
    top = rtf_row("", "Drug", "stale 25", marks=["", r"\clmgf", r"\clmrg"])
    cells = r"1{\v 9}2{\*\bkmkstart 7}", r"{\deleted 5}6{\super 1}"
    table = only_table(tmp_path, "t.rtf", rtf(top, rtf_row("", "A", "B"), rtf_row("n", *cells)))
    assert values(table) == {("n", "Drug | A"): "12", ("n", "Drug | B"): "6"}
    assert [cell.marks for cell in table.cells("value")] == [(), ("1",)]


def test_proc_tabulate_stores_values_in_the_row_above_their_label(tmp_path):
    first = rtf_row("Sex", "53", "40", marks=["", r"\clvmgf", r"\clvmgf"])
    second = rtf_row("F", "", "", marks=["", r"\clvmrg", r"\clvmrg"])
    table = only_table(tmp_path, "t.rtf", rtf(ARMS, first, second, rtf_row("M", "33", "44")))
    assert values(table)["Sex | F", "Placebo (N=86)"] == "53"
    assert len(values(table)) == 4


@pytest.mark.parametrize("indent", [r"\li200 ", r"\fi200 ", r"\tab ", "{  }", r"\~\~"])
def test_a_class_goes_on_after_a_page_break(tmp_path, indent):
    top = r"\pard Table 1\par" + ARMS
    first = rtf_row("Cardiac", "3", "4") + rtf_row(indent + "Flutter", "1", "2")
    table = only_table(
        tmp_path, "t.rtf", rtf(top, first, r"\page", top, rtf_row(indent + "Block", "2", "2"))
    )
    assert [(row.page, row.path) for row in table.blocks[0].body][1:] == [
        (1, ("Cardiac", "Flutter")),
        (2, ("Cardiac", "Block")),
    ]


def test_sections_with_titles_as_rows_of_the_page_header(tmp_path):
    def section(number, parameter, mean):
        titles = rtf_row("Sponsor", "Page 1 of 3") + rtf_row(f"Table {number}")
        heading = rtf_row(f"Parameter: {parameter}", edges=[4000], row=r"\trhdr")
        heading += rtf_row("Visit", "Mean", row=r"\trhdr")
        return rf"{{\header {titles}}}{heading}{rtf_row('Week 2', mean)}\pard\sect\sectd"

    content = rtf(section(1, "Pulse", "70"), section(1, "Weight", "80"), section(2, "Pulse", "1"))
    first, second = read_tables(save(tmp_path, "t.rtf", content)).tables
    assert values(first) == {
        ("Parameter: Pulse | Week 2", "Mean"): "70",
        ("Parameter: Weight | Week 2", "Mean"): "80",
    }
    assert second.number == "2"


def test_word_defines_a_row_again_after_its_cells(tmp_path):
    def row(*cells):
        definition = r"\trowd\cellx1000\cellx2000"
        texts = "".join(rf"{{\rtlch\fcs1 {cell}\cell }}" for cell in cells)
        return rf"{definition}\pard\plain\intbl {texts}\pard\intbl{{{definition}\row }}"

    content = rtf(row("", r"Drug\par (N=5)"), row("n", "5"), r"\pard Note: none.\par")
    assert values(only_table(tmp_path, "t.doc", content)) == {("n", "Drug (N=5)"): "5"}


@pytest.mark.parametrize(
    "label", [r"\u8805?65 \'b5g", r"\uc0\u8805 65 \u181 g", r"{\uc2\u8805\'3e\'3d}65 µg"]
)
def test_characters(tmp_path, label):
    table = only_table(tmp_path, "t.rtf", rtf(ARMS, rtf_row(label, "1", "2")))
    assert table.blocks[0].body[0].path == ("≥65 µg",)


def test_several_statistics_in_one_cell_are_rows(tmp_path):
    stacked = rtf_row(r"n\line Mean", r"86\line 75.2", r"84\line 74.4")
    wrapped = rtf_row(r"Any adverse\line event", r"5\line (5.8)", r"6\line (7.1)")
    found = values(only_table(tmp_path, "t.rtf", rtf(ARMS, stacked, wrapped)))
    assert found["Mean", "Drug (N=84)"] == "74.4"
    assert found["Any adverse event", "Drug (N=84)"] == "6 (7.1)"


def test_a_count_among_the_label_columns_has_the_labels_to_its_left(tmp_path):
    rows = [("Arm", "N", "Visit", "n", "Mean"), ("Drug", "84", "Baseline", "83", "1.5")]
    rows.append(("", "", "Week 2", "80", "2.5"))
    found = values(only_table(tmp_path, "t.rtf", rtf(*(rtf_row(*row) for row in rows))))
    assert (found["Drug", "N"], found["Drug | Week 2", "Mean"]) == ("84", "2.5")


def test_fixed_width_text_with_no_cells(tmp_path):
    lines = ["Table 7", "", "         Placebo   Drug", r"\u175" * 24, "n           36      38"]
    table = only_table(tmp_path, "t.rtf", rtf("\\line\n".join(lines)))
    assert values(table) == {("n", "Placebo"): "36", ("n", "Drug"): "38"}


def test_results_that_are_taken_for_a_footnote_are_reported(tmp_path):
    footer = r"{\footer Deaths 2 (2.3) 0\par Page 1 of 1\par}"
    delivery = read_tables(save(tmp_path, "t.rtf", rtf(footer, ARMS, rtf_row("n", "1", "2"))))
    assert [o.detail for o in delivery.omissions] == ["text that is in no table: Deaths 2 (2.3) 0"]


def test_a_table_with_no_data_is_still_a_table(tmp_path):
    content = rtf(r"Table 9\par Deaths\par", ARMS, rtf_row("No data to report", edges=[6000]))
    table = only_table(tmp_path, "t.rtf", content)
    assert (table.number, values(table)) == ("9", {})
    assert [cell.text for cell in table.cells("heading")] == ["Placebo (N=86)", "Drug (N=84)"]


@pytest.mark.parametrize("right", ["12MAR2024 10:15", "Run: 12MAR2024"])
def test_a_footer_that_is_set_in_cells_is_not_a_row(tmp_path, right):
    rows = [rtf_row("", "Placebo", "Drug"), rtf_row("Deaths", "2", "0")]
    footer = rtf_row("Program: t_ae.sas", right, edges=[3000, 6000])
    table = only_table(tmp_path, "t.rtf", rtf(*rows, footer))
    assert values(table) == {("Deaths", "Placebo"): "2", ("Deaths", "Drug"): "0"}
    assert "Program: t_ae.sas" in table.footnotes
