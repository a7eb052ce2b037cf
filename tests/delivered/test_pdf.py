"""What only a PDF has: proportional type, drawn rules, drawing order and pictures."""

import pytest

from comparisons.delivered import read_tables
from tests.delivered.writers import PICTURE, only_table, pdf, save, shown, stroke, values


def row(y, *texts, xs=(50, 220, 320)):
    return "".join(shown(x, y, text) for x, text in zip(xs, texts))


HEAD = shown(200, 560, "Table 14.3.1") + row(530, "", "Placebo", "Drug") + stroke(50, 525, 380, 525)
BODY = row(510, "Any event", "65 (75.6)", "77 (91.7)") + row(492, "Deaths", "2 (2.3)", "0")


@pytest.mark.parametrize("turn, rotate", [("", 0), ("0 1 -1 0 612 0 cm ", 90), ("", 270)])
def test_the_page_may_be_turned(tmp_path, turn, rotate):
    table = only_table(tmp_path, "t.pdf", pdf(turn + HEAD + BODY, rotate=rotate))
    assert table.number == "14.3.1"
    assert values(table)["Any event", "Drug"] == "77 (91.7)"


@pytest.mark.parametrize("values_at", [474, 468.5, 463])
def test_a_wrapped_label_has_its_values_at_the_top_middle_or_bottom(tmp_path, values_at):
    label = shown(50, 474, "Supraventricular") + shown(50, 463, "Extrasystoles")
    page = (
        HEAD + BODY + label + row(values_at, "", "1 (1.2)", "3 (3.6)") + row(445, "Falls", "4", "5")
    )
    found = values(only_table(tmp_path, "t.pdf", pdf(page)))
    assert found["Supraventricular Extrasystoles", "Drug"] == "3 (3.6)"
    assert found["Falls", "Drug"] == "5"


def test_a_label_centred_beside_its_rows_belongs_to_all_of_them(tmp_path):
    page = HEAD
    for top, group in ((510, "Age"), (450, "Weight")):
        page += shown(50, top - 18, group)
        for line, name in enumerate(("n", "Mean", "SD")):
            page += row(top - 18 * line, name, f"{top}.{line}", "0", xs=(120, 220, 320))
    found = values(only_table(tmp_path, "t.pdf", pdf(page)))
    assert (found["Age | n", "Placebo"], found["Weight | n", "Placebo"]) == ("510.0", "450.0")


def test_a_superscript_is_a_mark_and_not_a_digit(tmp_path):
    page = HEAD + BODY + row(474, "Falls", "12", "13") + shown(231.2, 478, "1", size=6)
    table = only_table(tmp_path, "t.pdf", pdf(page))
    assert [(c.text, c.marks) for c in table.cells("value")][-2:] == [("12", ("1",)), ("13", ())]


def test_drawn_walls_say_what_a_heading_spans(tmp_path):
    xs = (50, 155, 255, 355)
    page = shown(260, 550, "Drug") + row(530, "", "Low", "Medium", "High", xs=xs)
    page += row(510, "n", "10", "11", "12", xs=xs) + row(490, "Mean", "1.5", "2.5", "3.5", xs=xs)
    page += "".join(stroke(x, 485, x, 562) for x in (45, 150, 450))
    page += "".join(stroke(x, 485, x, 545) for x in (250, 350))
    assert values(only_table(tmp_path, "t.pdf", pdf(page)))["Mean", "Drug | High"] == "3.5"


def test_a_page_that_does_not_repeat_the_headings(tmp_path):
    second = row(560, "Falls", "4 (4.7)", "5 (6.0)") + shown(200, 40, "2")
    table = only_table(tmp_path, "t.pdf", pdf(HEAD + BODY + shown(200, 40, "1"), second))
    assert values(table)["Falls", "Drug"] == "5 (6.0)"
    assert len(values(table)) == 6


def test_figures_scans_and_watermarks_are_counted(tmp_path):
    mark = "BT /Helvetica 60 Tf .7 .7 -.7 .7 150 400 Tm (DRAFT) Tj ET\n"
    figure = shown(200, 560, "Figure 2") + BODY
    delivery = read_tables(save(tmp_path, "t.pdf", pdf(mark + HEAD + BODY, figure, PICTURE)))
    assert [len(values(table)) for table in delivery.tables] == [4]
    assert [(o.page, o.kind) for o in delivery.omissions] == [
        (1, "page"),
        (2, "figure"),
        (3, "illegible"),
    ]
    assert "DRAFT" in delivery.omissions[0].detail and "scanned" in delivery.omissions[2].detail


def test_a_table_that_was_pasted_as_a_picture_is_not_taken_for_a_figure(tmp_path):
    pasted = shown(200, 560, "Table 14.9") + PICTURE
    delivery = read_tables(save(tmp_path, "t.pdf", pdf(HEAD + BODY, pasted)))
    assert [(o.page, o.kind) for o in delivery.omissions] == [(2, "illegible")]
