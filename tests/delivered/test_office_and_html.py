"""Word, Excel and HTML."""

from datetime import datetime

import pytest
from openpyxl import Workbook
from openpyxl.styles import Alignment

from comparisons.common.errors import InputError
from comparisons.delivered import read_tables
from comparisons.delivered.formats.number_formats import displayed
from tests.delivered.writers import docx, only_table, values, word_paragraph, word_table


def run(text, settings=""):
    return f"<w:r><w:rPr>{settings}</w:rPr><w:t>{text}</w:t></w:r>"


def test_word_spans_indents_and_a_title_in_the_page_header(tmp_path):
    body = word_table(
        [("Term", '<w:vMerge w:val="restart"/>'), ("Drug", '<w:gridSpan w:val="2"/>')],
        [("Term", "<w:vMerge/>"), "n", "%"],
        ["Cardiac", "3", "30.0"],
        [("Flutter", "", '<w:ind w:left="200"/>'), "1", "10.0"],
    )
    content = docx(body + word_table(["Note: a footnote."]), header=word_paragraph("Table 14.3"))
    table = only_table(tmp_path, "t.docx", content)
    assert (table.number, table.footnotes) == ("14.3", ("Note: a footnote.",))
    assert values(table)["Cardiac | Flutter", "Drug | %"] == "10.0"
    assert table.blocks[0].column_path(0) == ("Term",)


def test_word_text_is_read_as_shown(tmp_path):
    changed = f"<w:del><w:r><w:delText>7</w:delText></w:r></w:del><w:ins>{run(8)}</w:ins>"
    marked = run(12) + run(9, "<w:vanish/>") + run(1, '<w:vertAlign w:val="superscript"/>')
    content = docx(word_table(["", "A", "B"], ["n", changed, marked]))
    assert values(only_table(tmp_path, "t.docx", content)) == {("n", "A"): "8", ("n", "B"): "12"}


def test_word_tables_in_a_report_with_prose(tmp_path):
    def captioned(number, count):
        prose = word_paragraph("The groups were alike, as the next table shows.")
        return (
            prose
            + word_paragraph(f"Table {number}: Subjects")
            + word_table(["", "A"], ["n", count])
        )

    prose = word_paragraph("Table 1 shows that 5 subjects were treated.")
    path = tmp_path / "report.docx"
    path.write_bytes(docx(captioned(1, "5") + prose + captioned(2, "6")))
    tables = read_tables(path).tables
    assert [(t.number, values(t)["n", "A"]) for t in tables] == [("1", "5"), ("2", "6")]


def test_html_spans_styles_and_hidden_text(tmp_path):
    page = """<html><head><style>.sub { padding: 0 0 0 2em }</style></head><body>
    <table><tr><td>Table 14.2<br>Events</td></tr></table>
    <table><thead><tr><th rowspan=2>Term<th colspan=2>Drug<sup>a</sup>
    <tr><th>n<th>%</thead>
    <tfoot><tr><td colspan=3><sup>a</sup> All doses.</tfoot>
    <tbody><tr><td colspan=3>Cardiac
    <tr><td class="sub">Flutter<td>1<span style="display: none">9</span><td>&lt;0.1
    <tr><td>Eye<td>2<td>0.2
    <tr><td>&nbsp;&nbsp;Blurred
        vision<td>3<td>0.3
    <tr><td>  Dry eye<td>4<td>0.4</tbody></table><script>var x = 1</script>"""
    table = only_table(tmp_path, "t.html", page)
    assert (table.titles, table.footnotes) == (("Table 14.2", "Events"), ("[a] All doses.",))
    found = values(table)
    assert found["Cardiac | Flutter", "Drug | n"] == "1"
    assert found["Cardiac | Flutter", "Drug | %"] == "<0.1"
    assert found["Eye | Blurred vision", "Drug | n"] == "3"
    assert found["Eye | Dry eye", "Drug | n"] == "4"


def test_a_table_that_follows_another_with_its_title_in_its_first_row(tmp_path):
    table = "<table><tr><td colspan=2>By {0}<tr><td>{0}<td>{1}<tr><td>A<td>{2}</table>"
    path = tmp_path / "t.html"
    path.write_text(table.format("sex", "Count", 1) + table.format("race", "Percent", 2))
    found = [(t.titles, values(t)) for t in read_tables(path).tables]
    assert found == [(("By sex",), {("A", "Count"): "1"}), (("By race",), {("A", "Percent"): "2"})]


def test_a_listing_inside_html(tmp_path):
    page = "<h1>Table 2</h1><pre>\n    Placebo   Drug\nn      36      38\nMean    1.5     2.5</pre>"
    assert values(only_table(tmp_path, "t.htm", page))["Mean", "Drug"] == "2.5"


@pytest.fixture
def book():
    workbook = Workbook()
    sheet = workbook.active
    for row in [["Table 14.1"], [], [None, "Drug"], [None, "n", "%"], ["Sex"], ["F", 53, 0.61628]]:
        sheet.append(row)
    sheet.merge_cells("B3:C3")
    sheet["A6"].alignment = Alignment(indent=1)
    sheet["C6"].number_format = "0.0%"
    return workbook


def test_a_workbook_is_read_as_displayed(tmp_path, book):
    book.active.append(["M", 33, 0.4])
    book.active.row_dimensions[7].hidden = True
    book.create_sheet("Work").sheet_state = "hidden"
    book.save(tmp_path / "t.xlsx")
    delivery = read_tables(tmp_path / "t.xlsx")
    assert values(delivery.tables[0]) == {
        ("Sex | F", "Drug | n"): "53",
        ("Sex | F", "Drug | %"): "61.6%",
    }
    assert ["hidden" in omission.detail for omission in delivery.omissions] == [True, True]


def test_sheets_with_no_title_are_tables_named_by_their_tabs(tmp_path):
    workbook = Workbook()
    for sheet, name in ((workbook.active, "14-2.01"), (workbook.create_sheet(), "Table 14-3.01")):
        sheet.title = name
        sheet.append(["Statistic", "Drug"])
        sheet.append(["First dose", datetime(2014, 1, 3)])
    workbook.save(tmp_path / "t.xlsx")
    tables = read_tables(tmp_path / "t.xlsx").tables
    assert [table.number for table in tables] == ["14-2.01", "14-3.01"]
    assert values(tables[1]) == {("First dose", "Drug"): "2014-01-03"}


def test_a_formula_with_no_result_is_refused(tmp_path, book):
    book.active["B6"] = "=50+3"
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="no stored result in cell B6"):
        read_tables(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    "value, code, text",
    [
        (0.1 + 0.2, "General", "0.3"),
        (76, "0.0", "76.0"),
        (2.675, "0.00", "2.68"),
        (-6.25, "0.0", "-6.3"),
        (-0.04, "0.0", "0.0"),
        (1234.5, "#,##0", "1,235"),
        (0.5, "#.00", ".50"),
        (7.5, "###0.0#", "7.5"),
        (61.63, r"\(0.0\)", "(61.6)"),
        (61.63, '0.0"%"', "61.6%"),
        (-3, "0.0_);[Red](0.0)", "(3.0)"),
        (0, '0;-0;"-"', "-"),
        (0.00002, '[<0.0001]"<.0001";0.0000', "<.0001"),
        (0.0312, '[<0.0001]"<.0001";0.0000', "0.0312"),
        (0.000123, "0.00E+00", "1.23E-04"),
    ],
)
def test_number_formats(value, code, text):
    assert displayed(value, code) == text
