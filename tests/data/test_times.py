import io
from datetime import datetime, time, timedelta

import pytest
from openpyxl import Workbook

from comparisons.common.errors import InputError


def column(cells, name="X"):
    return f"KEY\t{name}\n" + "".join(f"k\t{cell}\n" for cell in cells)


@pytest.mark.parametrize(
    "text",
    [
        "2014-01-23T21:05",
        "2014-01-23T21:05:00",
        "2014-01-23T21:05:00.000",
        "2014-01-23T21:05:00Z",
        "2014-01-23 21:05:00 UTC",
        "2014-01-23 21:05:00+00:00",
        "2014-01-23T21:05-0500",
        "23JAN2014:21:05:00",
        "23.01.2014 21:05",
        "1/23/2014 9:05 PM",
        "1/23/2014, 9:05:00\u202fpm",
        "Jan 23, 2014 9:05 p.m.",
    ],
)
def test_every_spelling_of_a_date_time(read, plain, text):
    assert plain(read(column([text, "NA"])))["X"] == ["datetime 2014-01-23T21:05:00", None]


@pytest.mark.parametrize(
    "name, cells, expected",
    [
        ("X", ["9:30", "10:15:07.5"], ["time 09:30:00", "time 10:15:07.5"]),
        ("X", ["12:05 AM", "12:05 PM"], ["time 00:05:00", "time 12:05:00"]),
        ("X", ["36:00:00", "-0:15:00"], ["time 36:00:00", "time -00:15:00"]),
        ("TITRE", ["1:20", "1:40"], ["1:20", "1:40"]),
        ("ATM", ["1:20"], ["time 01:20:00"]),
        ("X", ["13:00 AM"], ["13:00 AM"]),
        ("AESTDTC", ["2014-01-03T10:00"], ["2014-01-03T10:00"]),
        ("X", ["2014-01-03T10:00", "2021---23"], ["2014-01-03T10:00", "2021---23"]),
        ("ADTM", ["9999-12-31T00:00:00"], ["9999-12-31T00:00:00"]),
    ],
)
def test_what_is_a_time_and_what_stays_text(read, plain, name, cells, expected):
    assert plain(read(column(cells, name)))[name] == expected


def test_a_missing_time_in_an_adam_date_time_is_midnight_with_a_note(read, plain):
    dataset = read(column(["2014-01-03 10:00:00", "2014-01-04"], "ADTM"))
    assert plain(dataset)["ADTM"][1] == "datetime 2014-01-04T00:00:00"
    assert "read as midnight" in dataset.notes[0]


def test_one_bad_time_is_named(read):
    assert (
        "row 4, column X: `9:3O` is not a time" in read(column(["9:30", "8:00", "9:3O"])).notes[0]
    )
    with pytest.raises(InputError, match="row 3, column X: `noon` is not a time"):
        read(column(["9:30", "noon"]), types={"X": "time"})


def test_zones(read, plain):
    one = read("A,B\n2024-03-30T00:30+01:00,2024-03-30T09:00+01:00\n")
    assert plain(one)["A"] == ["datetime 2024-03-30T00:30:00"] and "were kept" in one.notes[0]
    two = read("A,B\n2024-03-31T01:30+01:00,2024-03-31T03:30+02:00\n")
    assert two.frame["B"][0] - two.frame["A"][0] == timedelta(hours=1)
    assert "converted to UTC" in two.notes[0]
    with pytest.raises(InputError, match="`2024-03-31T03:30` has no time zone"):
        read(column(["2024-03-31T01:30+01:00", "2024-03-31T03:30"]))


@pytest.mark.parametrize(
    "name, cell, kind, expected",
    [
        ("EXDTC", "2014-01-03T10:00", "datetime", "datetime 2014-01-03T10:00:00"),
        ("ADTM", "2014-01-03T10:00", "text", "2014-01-03T10:00"),
        ("ATM", "10:00", "number", 36000),
    ],
)
def test_types_decides(read, plain, name, cell, kind, expected):
    assert plain(read(column([cell], name), types={name: kind}))[name] == [expected]


def test_the_time_cells_of_a_sheet(read, plain):
    book = Workbook()
    book.active.append(["START", "ATM", "SPAN"])
    book.active.append([datetime(2014, 1, 3, 9, 30), time(9, 30), timedelta(hours=36)])
    book.active.append([datetime(2014, 1, 4), time(0), timedelta(minutes=5)])
    book.active["A3"].number_format = "YYYY-MM-DD HH:MM"
    book.save(saved := io.BytesIO())
    assert plain(read(saved.getvalue(), "a.xlsx")) == {
        "START": ["datetime 2014-01-03T09:30:00", "datetime 2014-01-04T00:00:00"],
        "ATM": ["time 09:30:00", "time 00:00:00"],
        "SPAN": ["time 36:00:00", "time 00:05:00"],
    }


def test_a_spreadsheet_s_serial_numbers_and_wide_digits_are_noted(read):
    notes = read("ADTM,AVAL\n45361.4,１２\n45362.5,７\n").notes
    assert "not dates" in notes[0] and "`１２` is not a number" in notes[1]
