"""Each rule of docs/expressions.md, in both engines."""

import pandas as pd
import pytest

from tests.frames import column, frame, plain

ROW = frame(
    """
    USUBJID, SEQ, X, T, ADT, NOX, NOT_T, NODT, EMPTY
    S1, 1, 2, Week 8, 2020-02-28, , , ,
    S2, 2, 1, a, 2020-01-01, 1, a, 2020-01-01,
    """
)

CASES = {
    "comparisons with a missing value are false": {
        "NOX == 1": "N",
        "NOX != 1": "N",
        "NOX < 1": "N",
        "NOX >= NOX": "N",
        "not NOX == 1": "Y",
        "NOX not in (1, 2)": "N",
        "NOT_T == NOT_T": "N",
        'NOT_T != "a"': "N",
        'NOT_T < "a"': "N",
        "T > NOT_T or T <= NOT_T or NOT_T >= T": "N",
        "NODT < ADT": "N",
        "X not in (1, NOX)": "Y",
        'contains(NOT_T, "a")': "N",
    },
    "a decimal on its limit is equal to it": {
        "36.94 - 36.89 == 0.05": "Y",
        "36.94 - 36.89 < 0.05": "N",
        "36.94 - 36.89 >= 0.05": "Y",
        "0.1 + 0.2 > 0.3": "N",
        "0.1 + 0.2 != 0.3": "N",
        "0.1 + 0.2 in (0.3, 1)": "Y",
        "1.000000001 > 1": "Y",
        "100000000000001 > 100000000000000": "Y",
        "1e-12 > 0": "Y",
        "1 <= X < 2": "N",
    },
    "text compares by code point": {'"Z" < "a"': "Y", '"z" < "é"': "Y", '"10" < "9"': "Y"},
    "arithmetic is missing unless finite": {
        "-X ^ 2": -4,
        "1 + X * 3 / 4": 2.5,
        "X / 0": None,
        "0 / 0": None,
        "NOX ^ 0": None,
        "1 ^ NOX": None,
        "log(0)": None,
        "sqrt(-1)": None,
        "exp(1000)": None,
        "(-8) ^ 0.5": None,
        "floor(-1.5) + ceiling(1.5) + abs(-3)": 3,
    },
    "halves round away from zero": {
        "round(6.25, 1)": 6.3,
        "round(2.5)": 3,
        "round(-2.5)": -3,
        "round(2.675, 2)": 2.68,
        "round(36.94 - 36.89, 1)": 0.1,
        "round(0.4999999)": 0,
        "text(round(-0.04, 1))": "0",
        "round(NOX)": None,
    },
    "dates": {
        "ADT + 1": "2020-02-29",
        "2 + ADT": "2020-03-01",
        "ADT + 1.9": "2020-02-29",
        "ADT - 1.5": "2020-02-27",
        'ADT - date("2019-02-28")': 365,
        "ADT - NODT": None,
        'date("2020-02-29T10:00")': "2020-02-29",
        'date("2021-02-29")': None,
        'date("2020-02")': None,
        'date("2020-2-3 xx")': None,
        'date("1969-12-31") + 0': "1969-12-31",
        "year(ADT) * 10000 + month(ADT) * 100 + day(ADT)": 20200228,
        "year(NODT)": None,
        "min(NODT, ADT, ADT + 1)": "2020-02-28",
        'hours("2020-03-28T23:30", "2020-03-29T03:00:36")': 3.51,
        'hours("2020-03-28", "2020-03-29T03:00")': None,
        'hours("2020-03-28T24:00", "2020-03-29T03:00")': None,
    },
    "choices": {
        'if(NOX > 0, "yes", "no")': "no",
        'case(X > 5, "a", X > 1, "b", X > 0, "c")': "b",
        'case(X > 5, "a")': None,
        "case(X > 5, 1, 9)": 9,
        "if(X > 1, null, ADT)": None,
        "coalesce(NOX, null, X)": 2,
        "max(NOX, X, 1)": 2,
        "min(NOX, NOX)": None,
        "count(X > 1, NOX > 1, missing(NOX))": 2,
    },
    "conversions": {
        'number("-1.5e2")': -150,
        'number(".5")': 0.5,
        'number("<5")': None,
        'number("1_000")': None,
        'number("0x10")': None,
        'number("Inf")': None,
        'number("1e999")': None,
        "text(X)": "2",
        "text(100000)": "100000",
        "text(0.1 + 0.2)": "0.3",
        "text(0.00001)": "1e-05",
        "text(ADT)": "2020-02-28",
    },
    "text": {
        'concat("Week ", X, NOX, " ")': "Week 2",
        "concat(NOX, NOT_T)": None,
        'upper("straße é")': "STRAßE é",
        'lower("ÀB")': "Àb",
        'length("né")': 2,
        "length(NOT_T)": None,
        "substring(T, 5)": "8",
        "substring(T, 5, 1)": None,
        "substring(T, 2, 3)": "eek",
        'replace("1.5.", ".", "")': "15",
        'replace(T, " ", "\\1")': "Week\\18",
        'contains(T, ".")': "N",
        'contains(T, "k ")': "Y",
        'starts_with(T, "eek")': "N",
        'T == " Week 8 "': "Y",
        '"NA"': "NA",
    },
    "a column without values is of any type": {
        'EMPTY == "Y"': "N",
        'EMPTY not in ("Y", "N")': "N",
        "coalesce(EMPTY, T)": "Week 8",
        "coalesce(EMPTY, ADT)": "2020-02-28",
        "max(EMPTY, ADT)": "2020-02-28",
        "ADT - EMPTY": None,
        "EMPTY - ADT": None,
        "missing(ADT - EMPTY + 1) and not ADT - EMPTY > 3": "Y",
        "upper(EMPTY)": None,
        "year(EMPTY)": None,
        "date(EMPTY)": None,
        'starts_with(EMPTY, "a")': "N",
    },
}


def computed(engine, expressions, data):
    names = {f"R{index}": expression for index, expression in enumerate(expressions)}
    return engine.derive([{"compute": names}], data), names


@pytest.mark.parametrize("rule", CASES)
def test_rule(engine, rule):
    derived, names = computed(engine, CASES[rule], ROW)
    assert {text: column(derived, name)[0] for name, text in names.items()} == CASES[rule]


def test_rounding_equals_sas(engine):
    # From the PSIAIMS/CAMIS comparisons.
    values = pd.DataFrame({"SEQ": range(5), "X": [2.2, 3.99, 1.2345, 7.876, 13.8739]})
    derived, names = computed(engine, [f"round(X, {places})" for places in (1, 2, 3)], values)
    assert [column(derived, name) for name in names] == [
        [2.2, 4.0, 1.2, 7.9, 13.9],
        [2.2, 3.99, 1.23, 7.88, 13.87],
        [2.2, 3.99, 1.235, 7.876, 13.874],
    ]


def test_every_expression_works_on_no_rows(engine):
    expressions = [text for cases in CASES.values() for text in cases]
    names = {f"R{index}": text for index, text in enumerate(expressions)}
    derived = engine.derive([{"filter": "X > 99"}, {"compute": names}], ROW)
    assert derived.shape == (0, len(ROW.columns) + len(names))


def test_text_that_looks_like_code_stays_text(engine):
    text = "`stop()`; __import__('os') {1} %s"
    derived, _ = computed(engine, [f'"{text}"'], ROW)
    assert [plain(value) for value in derived["R0"]] == [text, text]
