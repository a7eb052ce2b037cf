"""Date-times, times and SDTM's partial dates, in expressions and steps."""

import pytest

from tests.frames import column, frame, records
from tests.support import refused

ROW = frame(
    """SEQ, ADTM, TRTSDTM, ADT, ATM, XTM
    1, 2024-03-10T09:00:00, 2024-03-09T21:30:00, 2024-03-10, 9:30:00, 10:15:00"""
).assign(AESTDTC="2024-03-10T09:00", DAYDTC="2024-03-10")
VALUES = {
    "ADTM - TRTSDTM": 41_400,
    "hours(TRTSDTM, AESTDTC)": 11.5,
    "hours(ATM, XTM)": 0.75,
    "hours(TRTSDTM, DAYDTC, -1)": -1,
    "ADTM + 90": "2024-03-10T09:01:30",
    "datetime(ADT) + ATM": "2024-03-10T09:30:00",
    "datetime(DAYDTC)": "2024-03-10T00:00:00",
    "date(TRTSDTM)": "2024-03-09",
    "time(TRTSDTM)": "21:30:00",
    "day(TRTSDTM)": 9,
    "max(ATM, XTM)": "10:15:00",
    "min(ADTM, TRTSDTM)": "2024-03-09T21:30:00",
    "XTM - ATM": 2_700,
    "ATM / 3600": 9.5,
    "text(ADTM + 0.25)": "2024-03-10T09:00:00.25",
    "text(time(-900))": "-00:15:00",
    "substring(ADTM, 12, 5)": "09:00",
    "coalesce(AESTDTC, ADTM)": "2024-03-10T09:00",
    "ATM < XTM": "Y",
    'ATM == "9:30"': "Y",
    "ATM > 34000": "Y",
    "AESTDTC >= ADTM": "Y",
    'AESTDTC == "2024-03-10T09:00:00"': "Y",
    "ADTM <= ADT": "Y",
    "DAYDTC < ADTM": "Y",
    'ADTM >= "2024-03"': "Y",
}


def test_expressions(engine):
    names = {f"R{index}": expression for index, expression in enumerate(VALUES)}
    derived = engine.derive([{"compute": names}], ROW)
    assert {text: column(derived, name)[0] for name, text in names.items()} == VALUES


def test_baseline_is_the_last_by_time_of_day(engine):
    data = frame(
        """USUBJID, SEQ, ADY, ATM, AVAL
        S1, 1, 1, 9:30:00, 150
        S1, 2, 1, 10:15:00, 130
        S1, 3, 1, , 170
        S1, 4, 15, 11:00:00, 120"""
    )
    derived = engine.derive("[baseline: {where: ADY <= 1, order: [ADY, ATM]}]", data)
    assert column(derived, "CHG") == [None, None, None, -10]


def test_times_group_sort_and_reach_the_results_as_text(engine):
    data = frame(
        """USUBJID, ATM, ADTM
        S1, 10:15:00, 2024-03-10T10:15:00
        S2, 9:30:00, 2024-03-10T09:30:00
        S3, , """
    )
    listed = engine.output("{method: listing, keys: [ATM], columns: [ADTM]}", data)
    assert records(listed.table("listing"), "ATM ADTM") == [
        ("", None),
        ("09:30:00", "2024-03-10T09:30:00"),
        ("10:15:00", "2024-03-10T10:15:00"),
    ]
    assert engine.output("{method: summary, variables: [ATM]}", data).value("mean") == 35_550


def test_a_time_decides_emergence_only_where_both_sides_have_one(engine):
    expected = {
        "2024-03-10T09:00": "Y",
        "2024-03-10T08:59": "N",
        "2024-03-10T09": "Y",
        "2024-03-10T08": "N",
        "2024-03-10": "Y",
        "2024-03-10T-:15": "Y",
        "2024-03": "Y",
        "2024-02": "N",
        "2023---23": "N",
        "--01-01": "Y",
        "2024-03-21T23:59": "Y",
        "2024-03-22T00:00": "N",
    }
    rows = [f"{text}, 2024-03-10T09:00:30, 2024-03-20T08:00:00" for text in expected]
    step = "{start: AESTDTC, first_dose: TRTSDTM, last_dose: TRTEDTM, days_after: 1}"
    data = frame("\n".join(["AESTDTC, TRTSDTM, TRTEDTM", *rows]))
    derived = engine.derive(f"[treatment_emergent: {step}]", data)
    assert dict(records(derived, "AESTDTC TRTEMFL")) == expected


def test_medication_periods_by_time(engine):
    data = frame(
        """SEQ, CMSTDTC, CMENDTC, TRTSDTM, TRTEDT
        1, 2024, 2024-03-10T08:00, 2024-03-10T09:00:00, 2024-03-20
        2, 2024, 2024-03-10, 2024-03-10T09:00:00, 2024-03-20
        3, 2024-03-20T23:00, , 2024-03-10T09:00:00, 2024-03-20
        4, 2024-04, , 2024-03-10T09:00:00, 2024-03-20"""
    )
    step = "[medication_period: {start: CMSTDTC, end: CMENDTC, first_dose: TRTSDTM}]"
    derived = engine.derive(step, data)
    assert column(derived, "PREFL") == ["Y", "N", "N", "N"]
    assert column(derived, "POSTFL") == ["N", "N", "N", "Y"]


PARTIAL = {
    "2021---23": ("2021-12-31T23:59:59", "M", "H"),
    "2021-02--T09:30": ("2021-02-28T23:59:59", "D", "H"),
    "2021-05-23T-:30": ("2021-05-23T23:59:59", None, "H"),
    "2021-05-23T09:-:15": ("2021-05-23T09:59:59", None, "M"),
    "2021-05-23T09:30": ("2021-05-23T09:30:59", None, "S"),
    "2021-05-23T09:30:05+01:00": ("2021-05-23T09:30:05", None, None),
    "2021-05-23/2021-06-02": ("2021-06-02T23:59:59", "M", "H"),
    "--05-23": (None, None, None),
    "-----T09:30": (None, None, None),
}
IMPUTE = {"text": "XDTC", "into": "XDT", "flag": "F", "into_datetime": "XDTM", "time_flag": "TF"}


def test_every_partial_form_of_sdtm(engine):
    data = frame("\n".join(["XDTC", *PARTIAL]))
    derived = engine.derive([{"impute_date": {**IMPUTE, "bound": "last"}}], data)
    assert {row[0]: row[1:] for row in records(derived, "XDTC XDTM F TF")} == PARTIAL
    assert all(day == (moment and moment[:10]) for day, moment in records(derived, "XDT XDTM"))


def test_a_date_time_anchors_the_time_too(engine):
    rows = ["1, 2021---23", "2, 2021-05-10", "3, 2021-05-10T08", "4, 2020-05", "5, "]
    data = frame("\n".join(["SEQ, XDTC, TRTSDTM", *(f"{r}, 2021-05-10T09:00:00" for r in rows)]))
    step = {"impute_date": {**IMPUTE, "bound": "first", "anchor": "TRTSDTM"}}
    dose = "2021-05-10T09:00:00"
    expected = [dose, dose, "2021-05-10T08:00:00", "2020-05-01T00:00:00", dose]
    assert column(engine.derive([step], data), "XDTM") == expected


@pytest.mark.parametrize("text", ["2021---45", "2021-02-30", "2021-06-02/2021-05-23", "May 2021"])
def test_an_impossible_date_is_refused(engine, text):
    with refused("bad-date"):
        engine.derive([{"impute_date": {**IMPUTE, "bound": "first"}}], frame(f"XDTC\n{text}"))


def test_the_last_fraction_of_a_second_belongs_to_its_day(engine):
    data = frame("SEQ, XDTC, TRTSDTM\n1, 2021-05-22, 2021-05-22T23:59:59.999")
    step = {"impute_date": {**IMPUTE, "bound": "first", "anchor": "TRTSDTM"}}
    assert column(engine.derive([step], data), "XDTM") == ["2021-05-22T23:59:59"]


def test_date_times_a_microsecond_apart_are_not_equal(engine):
    data = frame("SEQ, A, B\n1, 2021-05-22T23:59:59.999999, 2021-05-23T00:00:00")
    step = {"compute": {"EARLIER": "datetime(A) < datetime(B)"}}
    assert column(engine.derive([step], data), "EARLIER") == ["Y"]
