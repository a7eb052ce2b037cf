"""Every type of figure is drawn from the compared numbers, for both sides."""

import re

import pytest

from comparisons.common.errors import InputError
from comparisons.plan.display import FIGURE_TYPES
from comparisons.report.content import content_of
from comparisons.report.figures.drawing import figures_of
from comparisons.report.figures.scales import Scale
from comparisons.report.figures.shapes import Axis
from tests.report.runs import make_run

SUMMARY = "method: summary, dataset: visits, by: [VISITNUM, VISIT], variables: [AVAL]"
LISTING = "method: listing, dataset: visits, keys: [USUBJID, VISITNUM, VISIT], columns: [AVAL]"
MODEL = "method: mmrm, dataset: visits, model: AVAL ~ ARM * VISIT, residuals: true, "
MODEL += "visit: {variable: VISIT, order_by: VISITNUM}, covariance: [cs]"
FLOW = "method: criteria, criteria: [{label: Treated, when: AGE > 0}, "
FLOW += "{label: Died, when: DIED == 'Y'}, {label: Completed, when: DIED == 'N'}]"
EXAMPLES = {
    "lsmeans": (MODEL, ""),
    "forest": (MODEL, ""),
    "residuals": (MODEL, ""),
    "qq": (MODEL, ""),
    "kaplan-meier": ("method: kaplan_meier, time: AGE, event: SEX == 'F'", ""),
    "box": (SUMMARY, "x: VISIT"),
    "means": (SUMMARY, "x: VISITNUM, whiskers: sd, scale: log"),
    "profiles": (LISTING, "x: VISITNUM, y: AVAL, mean_by: VISITNUM"),
    "consort": (FLOW, "flow: [Treated, Completed]"),
}


def draw(place, output, figure, change=None):
    content = content_of(make_run(place, f"- {{id: a, {output}, figures: [{{{figure}}}]}}", change))
    return figures_of(content, content.entries[0])[0]


def texts(drawing):
    return [text.text for text in drawing.texts]


def shift_everything(_, tables):
    for column in (column for table in tables.values() for column in table.statistics.values()):
        column[:] = [value + 1 if isinstance(value, float) else value for value in column]


@pytest.mark.parametrize("kind", FIGURE_TYPES)
def test_sides_that_differ_are_drawn_apart(tmp_path, kind):
    output, options = EXAMPLES[kind]
    figure = draw(tmp_path, output, f"type: {kind}, {options}", shift_everything)
    drawing = figure.drawings[0]
    if kind == "consort":
        assert texts(drawing) == (
            ["Placebo", "20", "Treated", "R: 21", "1", "Died", "R: 2", "19", "Completed", "R: 20"]
        )
    else:
        assert len(figure.drawings) == 1 and not figure.coincide
        assert drawing.marks["R"] and drawing.marks["R"] != drawing.marks["Python"]


def test_a_mean_stands_at_its_height_on_the_axis(tmp_path):
    output = "method: summary, by: [SEX], variables: [AGE]"
    figure = draw(tmp_path, output, "type: means, x: SEX")
    [drawing] = figure.drawings
    ticks = {text.text: text.y - 4 for text in drawing.texts if text.style == "end"}
    heights = re.findall(r"M[\d.]+ ([\d.]+)h0", dict(drawing.marks["Python"])["dots c0"])
    read = [50 + 10 * (float(y) - ticks["50"]) / (ticks["60"] - ticks["50"]) for y in heights]
    assert read == pytest.approx([44, 64], abs=0.2)
    assert figure.coincide and figure.series == ["Placebo", "Active"]


def test_visits_keep_their_order_though_the_first_subject_missed_one(tmp_path):
    [drawing] = draw(tmp_path, LISTING, "type: box, x: VISIT, y: AVAL").drawings
    assert [text for text in texts(drawing) if "Week" in text] == ["Week 2", "Week 4", "Week 10"]


def test_keys_choose_rows_and_other_keys_make_panels(tmp_path):
    output = SUMMARY.replace("by: [", "by: [SEX, ")
    figure = draw(tmp_path, output, "type: means, x: VISIT, keys: {VISITNUM: [2, 10]}")
    assert [drawing.title for drawing in figure.drawings] == ["SEX F · AVAL", "SEX M · AVAL"]
    assert "Week 4" not in texts(figure.drawings[0])


@pytest.mark.parametrize(
    "output, figure, reason",
    [
        (SUMMARY, "type: means, x: VISITS", "Did you mean `VISIT`?"),
        (SUMMARY, "type: means, x: VISIT, whiskers: limits", "has no `lower`"),
        (SUMMARY, "type: box, x: VISIT, keys: {VISIT: Week 9}", "no row with those `keys`"),
        (SUMMARY, "type: box, table: sumary", "Did you mean `summary`?"),
        (LISTING, "type: profiles, x: VISITNUM, y: VISIT", "nothing in it is estimable"),
        (FLOW, "type: consort, flow: [Treted]", "Did you mean `Treated`?"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(tmp_path, output, figure, reason):
    drawn = draw(tmp_path, output, figure)
    assert not drawn.drawings and reason in drawn.note


def test_r_is_not_shown_where_it_gave_no_numbers(tmp_path):
    (tmp_path / "sas.csv").write_text("keys,statistic,value\nSEX=F; arm=Active,mean,45\n")
    output = "method: summary, by: [SEX], variables: [AGE], engines: [python], "
    figure = draw(tmp_path, output + "production: {path: sas.csv, partial: true}", "type: box")
    assert figure.sides == ["Python"] and "Only Python" in figure.note


def test_the_plan_refuses_a_figure_without_its_axis(tmp_path):
    with pytest.raises(InputError, match=r"plan.yaml:8: .*a `means` figure needs `x`"):
        draw(tmp_path, SUMMARY, "type: means")


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(
    "values", [[], [0.0], [5.0, 5.0], [1e-320, 2e-320], [-1.7e308, 1.7e308], [1e-300, 1e300]]
)
def test_any_values_get_an_axis(values, log):
    scale = Scale(Axis(log=log), values, 5)
    scale.place(0, 100)
    assert all(-1 <= scale(value) <= 101 for value, _ in scale.ticks)
    assert len(scale.ticks) < 20
