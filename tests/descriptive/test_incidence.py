"""Adverse event tables as ACP-103-042 section 14.1 asks for them."""

import pandas as pd
import pytest
from pytest import approx

from tests.frames import frame, records
from tests.support import refused

ADSL = pd.DataFrame(
    [(f"{arm}{number}", arm) for arm, size in (("A", 20), ("B", 21)) for number in range(size)],
    columns=["USUBJID", "ARM"],
)
EVENTS = frame(
    """
    USUBJID, ARM, SOC, PT, SEV
    A1, A, Skin, Rash, MILD
    A1, A, Skin, Rash, MODERATE
    A1, A, Skin, Itch, SEVERE
    B1, B, Skin, Rash, MILD
    B2, B, Skin, Rash, MILD
    B3, B, Eye, Dry eye, MILD
    B4, B, , , MILD
    """
)
GRADE = {"variable": "SEV", "levels": ["MILD", "MODERATE", "SEVERE"]}
ANY = "(any)"


def incidence(engine, events=EVENTS, **options):
    output = {"method": "incidence", "population": "all", "terms": ["SOC", "PT"], **options}
    plan = {"datasets": {"adsl": ADSL}, "populations": {"all": {"dataset": "adsl"}}}
    return engine.output(output, events, **plan)


def innermost(result):
    """The lines in order, each by its innermost term."""
    lines = records(result.table("order").sort_values("rank"), "SOC PT")
    return [soc if term == ANY else term for soc, term in lines]


def test_a_subject_counts_once_on_each_line(engine):
    table = incidence(engine, total=True).table("incidence")
    assert records(table[table["arm"] == "A"], "SOC PT n percent events") == [
        (ANY, ANY, 1, 5, 3),
        ("Eye", ANY, 0, 0, 0),
        ("Eye", "Dry eye", 0, 0, 0),
        ("Skin", ANY, 1, 5, 3),
        ("Skin", "Itch", 1, 5, 1),
        ("Skin", "Rash", 1, 5, 2),
        ("Uncoded", ANY, 0, 0, 0),
        ("Uncoded", "Uncoded", 0, 0, 0),
    ]
    assert records(table[table["arm"] == "Total"], "n denominator events")[0] == (5, 41, 7)


def test_the_highest_grade_is_taken_line_by_line(engine):
    table = incidence(engine, grade=GRADE).table("incidence")
    skin = table[(table["arm"] == "A") & (table["SOC"] == "Skin")]
    assert records(skin[skin["PT"] == "Rash"], "n events") == [(0, 1), (1, 1), (0, 0)]
    assert records(skin[skin["PT"] == ANY], "n events") == [(0, 1), (0, 1), (1, 1)]
    with refused("unknown-level"):
        incidence(engine, grade={**GRADE, "levels": ["MILD", "SEVERE"]})


def test_a_term_on_the_threshold_is_kept(engine):
    # 1 of 20 is 5%, and 1 of 21 is not.
    result = incidence(engine, threshold=5)
    assert innermost(result) == [ANY, "Skin", "Itch", "Rash"]
    assert result.value("n", SOC=ANY, PT=ANY, arm="B") == 2
    assert innermost(incidence(engine, threshold=5, threshold_in="total")) == [ANY, "Skin", "Rash"]
    assert innermost(incidence(engine, threshold=50)) == [ANY]


@pytest.mark.parametrize(
    "hides, threshold, lines, first, skin",
    [
        ("records", 7, [ANY, "Skin", "Rash"], 3, 4),
        ("terms", 7, [ANY, "Skin", "Rash"], 7, 7),
        ("terms", 8, [ANY], 7, None),
        ("lines", 8, [ANY, "Skin"], 7, 7),
    ],
)
def test_outer_lines_can_count_the_terms_that_are_hidden(
    engine, hides, threshold, lines, first, skin
):
    # Of 41 subjects, 3 have a rash (7.3%) and 5 have a skin event.
    more = frame("USUBJID, ARM, SOC, PT, SEV\nB5, B, Skin, Acne, MILD\nB6, B, Skin, Sore, MILD")
    options = {"threshold": threshold, "threshold_in": "total", "threshold_hides": hides}
    result = incidence(engine, pd.concat([EVENTS, more]), total=True, **options)
    assert innermost(result) == lines
    assert result.value("n", SOC=ANY, PT=ANY, arm="Total") == first
    if skin:
        assert result.value("events", SOC="Skin", PT=ANY, arm="Total") == skin


@pytest.mark.parametrize(
    "options, expected",
    [
        ({"sort": "frequency"}, ["Skin", "Rash", "Itch", "Eye", "Dry eye"]),
        ({"sort": ["alphabetical", "frequency"]}, ["Eye", "Dry eye", "Skin", "Rash", "Itch"]),
        ({"sort": "frequency", "sort_arms": ["A"]}, ["Skin", "Itch", "Rash", "Eye", "Dry eye"]),
    ],
)
def test_sort_order(engine, options, expected):
    assert innermost(incidence(engine, **options)) == [ANY, *expected, "Uncoded", "Uncoded"]


def test_fisher_compares_subjects_with_control(engine):
    # The one subject with an itch falls in the smaller arm with probability 20/41.
    result = incidence(engine, fisher=True)
    assert result.value("p_value", PT="Itch", contrast="B - A") == approx(20 / 41)


def test_no_events_are_zeros_over_the_population(engine):
    result = incidence(engine, where='SEV == "FATAL"', allow_empty=True, fisher=True)
    assert records(result.table("incidence"), "PT n denominator") == [(ANY, 0, 20), (ANY, 0, 21)]
    assert result.value("p_value") is None
