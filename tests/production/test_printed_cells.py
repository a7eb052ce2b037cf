from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from comparisons.production import ProductionCell
from comparisons.production.printed import split_cell

SEEDED = settings(derandomize=True, max_examples=300, deadline=None, database=None)


def parts(cell, count, decimal="."):
    found = split_cell(cell, count, decimal)
    return found and [None if p.number is None else f"{p.bound}{p.number}" for p in found]


def agrees(printed, value, rounding="half-away", **options):
    (parsed,) = split_cell(printed, 1) or [None]
    cell = ProductionCell({}, "mean", printed, "t.csv:2", parsed, **options)
    return cell.check(value, rounding, 1e-9)[0]


@pytest.mark.parametrize(
    "cell, expected",
    [
        ("12 (14.0%)", ["12", "14.0"]),
        ("12/86 ( 14%)", ["12", "86", "14"]),
        ("1 (<1%) [3]", ["1", "<1", "3"]),
        ("1,234 (50.0)", ["1234", "50.0"]),
        ("(1,234)", ["1", "234"]),
        ("<.0001", ["<0.0001"]),
        ("p ≥ 0.99", [">=0.99"]),
        ("0.007*", ["0.007"]),
        ("(N=86)", ["86"]),
        ("(-2.1, 1.1)", ["-2.1", "1.1"]),
        ("(−2.1;−1.1)", ["-2.1", "-1.1"]),
        ("(- 2.1, - 1.1)", ["-2.1", "-1.1"]),
        ("-2.1--1.1", ["-2.1", "-1.1"]),
        ("52-89", ["52", "89"]),
        ("52 – 89", ["52", "89"]),
        ("-3 to -1", ["-3", "-1"]),
        ("75.2 ± 8.59", ["75.2", "8.59"]),
        ("1.5E-3", ["0.0015"]),
        ("36 (23, NE)", ["36", "23", None]),
        ("5.0 (-)", ["5.0", None]),
        ("(., 4)", [None, "4"]),
        ("NE", [None, None]),
        (".", [None]),
    ],
)
def test_a_cell_is_split_into_its_numbers(cell, expected):
    assert parts(cell, len(expected)) == expected


def test_a_lone_zero_has_no_percentage():
    assert parts("0", 2) == ["0"]


def test_decimal_commas():
    assert parts("1.234,5 (-2,1; 1,1)", 3, ",") == ["1234.5", "-2.1", "1.1"]


@pytest.mark.parametrize("cell, count", [("12", 2), ("1 (2)", 1), ("Week 8", 1), ("1.2.3", 2)])
def test_nothing_in_a_cell_is_passed_over(cell, count):
    assert split_cell(cell, count) is None


@pytest.mark.parametrize(
    "printed, good, bad",
    [
        ("14.0", 13.953, 14.06),
        ("14", 14.4, 14.6),
        ("6.3", 6.25, 6.35),
        ("-6.3", -6.25, 6.25),
        ("0.1", 36.94 - 36.89, 0.0499),
        ("-0.0", 0.04, -0.05),
        ("<0.0001", 0.00009, 0.0001),
        (">0.99", 1.0, 0.99),
        ("NE", None, 0.0),
        ("NE", float("inf"), 1.0),
        ("0", 0.0, None),
        ("us", "us", "cs"),
        ("006", "006", "6"),
        ("05MAR2024", "2024-03-05", "2024-05-03"),
        ("2024-03-05 09:30:00", "2024-03-05T09:30", "2024-03-05T09:31"),
        ("75.209302326", 6468 / 86, 75.209303),
    ],
)
def test_agreement_at_the_precision_printed(printed, good, bad):
    assert agrees(printed, good) and not agrees(printed, bad)


def test_half_even_ties():
    assert [agrees(text, 6.25, "half-even") for text in ("6.2", "6.3")] == [True, False]
    assert agrees("0.1", 0.15, "half-even")  # what R prints


def test_an_unrounded_number_is_held_to_the_relative_tolerance():
    assert agrees("76", 76 + 1e-8, rounded=False) and not agrees("76", 76.001, rounded=False)
    assert agrees("0", 1e-16, rounded=False) and not agrees("0", 1e-6, rounded=False)


@SEEDED
@given(st.integers(-(10**7), 10**7), st.integers(0, 4))
def test_only_the_rightly_rounded_text_agrees(units, decimals):
    exact, step = Decimal(units).scaleb(-4), Decimal(1).scaleb(-decimals)
    printed = exact.quantize(step, ROUND_HALF_UP)
    verdicts = [agrees(f"{printed + n * step:f}", float(exact)) for n in (-1, 0, 1)]
    assert verdicts == [False, True, False]


@SEEDED
@given(
    st.lists(st.decimals(-999, 999, places=2), min_size=3, max_size=3),
    st.sampled_from(["{} ({}, {})", "{}({};{})", "{} [{} to {}]", "{} ({} - {})", "{} ({}-{})"]),
)
def test_numbers_come_back_from_any_layout(numbers, layout):
    assert parts(layout.format(*numbers), 3) == [str(number) for number in numbers]


@settings(SEEDED, max_examples=1500)
@given(st.text("0123456789.,-+ eE()<>=%NA;٣\n", max_size=14), st.integers(1, 3), st.floats())
def test_fuzzed_cells_never_raise(cell, count, value):
    found = split_cell(cell, count, ".,"[count % 2]) or []
    assert len(found) <= count
    for part in found:
        verdict = ProductionCell({}, "n", cell, "", part).check(value, "half-away", 1e-9)
        assert verdict[0] in (True, False)
