import gzip
import io
import json
import sys
import zlib
from datetime import date, datetime, time
from decimal import Decimal

import pandas as pd
import pytest
from openpyxl import Workbook

from comparisons.common.errors import InputError
from comparisons.data.formats import read_cells, read_dataset
from comparisons.data.times import marked_times, with_times
from comparisons.data.typed import normalise

EXPECTED = {
    "SITE": ["006", "701"],
    "AVAL": [1.234, None],
    "ADT": ["date 2014-01-03", None],
    "ADTM": ["datetime 2014-01-03T10:00:00", None],
    "FLAG": ["Y", "N"],
}


@pytest.fixture
def book():
    book = Workbook()
    book.active.append(list(EXPECTED))
    book.active.append(["006", 1.234, date(2014, 1, 3), datetime(2014, 1, 3, 10), True])
    book.active.append([701, None, None, None, False])
    return book


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_a_sheet_with_a_title_and_a_cover_page(book, read, plain):
    book.active.insert_rows(1, 2)
    book.active["A1"] = "Study X"
    book.create_sheet("Read me", 0)["A1"] = "Simulated data"
    assert plain(read(saved(book), "a.xlsx")) == EXPECTED


def test_cells_as_the_sheet_shows_them(book, read, plain):
    book.active["A2"], book.active["B3"], book.active["C2"] = 6, "2,5", "03JAN2014"
    book.active["A2"].number_format = "000"
    book.active.merge_cells("E2:E3")
    changed = {"AVAL": [1.234, 2.5], "FLAG": ["Y", "Y"]}
    assert plain(read(saved(book), "a.xlsx")) == EXPECTED | changed


@pytest.mark.parametrize(
    "value, number_format, shown",
    [(0.14, "0.0%", "14.0%"), (0.139535, "0%", "13.9535%"), (3, "0.00_);(0.00)", "3.00")],
)
def test_a_production_file_s_cells_show_their_format(book, tmp_path, value, number_format, shown):
    book.active["B2"], book.active["B2"].number_format = value, number_format
    book.save(tmp_path / "a.xlsx")
    assert read_cells(tmp_path / "a.xlsx").columns["AVAL"].cell(0) == shown
    assert read_dataset(tmp_path / "a.xlsx").frame["AVAL"][0] == value


def test_a_production_dataset_s_cells_show_their_sas_format(tmp_path):
    (tmp_path / "a.json").write_text(
        one_column([76, 75.209], dataType="float", displayFormat="8.1")
    )
    assert read_cells(tmp_path / "a.json").columns["X"].texts == ["76.0", "75.209"]


def test_a_header_alone_gives_no_rows(book, tmp_path):
    book.active.delete_rows(2, 2)
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "a.csv").write_text("A,B")
    assert [len(read_cells(tmp_path / name).row_numbers) for name in ("a.xlsx", "a.csv")] == [0, 0]


def test_two_tables_need_a_choice(book, read, plain):
    book.copy_worksheet(book.active)["B2"] = 5
    with pytest.raises(InputError, match="several sheets"):
        read(saved(book), "a.xlsx")
    assert plain(read(saved(book), "a.xlsx", sheet="sheet copy"))["AVAL"] == [5, None]


def test_a_formula_without_a_result_is_not_a_missing_value(book, read):
    book.active["B3"] = "=B2*2"
    with pytest.raises(InputError, match="cell B3 has a formula"):
        read(saved(book), "a.xlsx")


def version_1_1():
    kinds = ["string", "decimal", "date", "datetime", "boolean"]
    return {
        "records": 2,
        "columns": [
            {"name": n, "label": n.title(), "dataType": k} for n, k in zip(EXPECTED, kinds)
        ],
        "rows": [["006", "1.234", "2014-01-03", "2014-01-03T10:00:00", True]]
        + [["701", None, "", None, False]],
    }


def version_1_0():
    items = [
        {"name": "ITEMGROUPDATASEQ", "type": "integer"},
        {"name": "SITE", "label": "Site", "type": "string"},
        {"name": "AVAL", "type": "float"},
        {"name": "ADT", "type": "integer", "displayFormat": "DATE9."},
        {"name": "ADTM", "type": "integer", "displayFormat": "E8601DT19."},
        {"name": "FLAG", "type": "boolean"},
    ]
    rows = [[1, "006", 1.234, 19726, 19726 * 86400 + 36000, True]]
    rows += [[2, "701", None, None, None, False]]
    return {"clinicalData": {"itemGroupData": {"IG.X": {"items": items, "itemData": rows}}}}


def ndjson():
    document = version_1_1()
    rows = document.pop("rows")
    return "\n".join(map(json.dumps, [document, *rows]))


@pytest.mark.parametrize("text", [json.dumps(version_1_0()), json.dumps(version_1_1()), ndjson()])
def test_dataset_json(read, plain, text):
    dataset = read(text, "a.json")
    assert (plain(dataset), dataset.labels["SITE"]) == (EXPECTED, "Site")


@pytest.mark.parametrize(
    "text, cause",
    [
        (ndjson().rpartition("\n")[0], "`records` is 2, but there are 1 rows"),
        (ndjson()[:-3], "line 3: not JSON"),
        (ndjson().replace('"1.234"', '"high"'), "row 1, column AVAL"),
        (ndjson().replace(", false", ""), "row 2 is not a list of 5"),
        ('[{"A": 1}]', "not Dataset-JSON"),
    ],
)
def test_broken_dataset_json(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "a.ndjson")


@pytest.mark.parametrize(
    "compress",
    [gzip.compress, zlib.compress, lambda text: b"\x1f\x8b\x08" + bytes(5) + zlib.compress(text)],
    ids=["gzip", "zlib", "header and zlib"],
)
def test_compressed_dataset_json(read, plain, compress):
    content = compress(ndjson().encode())
    assert plain(read(content, "a.dsjc")) == EXPECTED
    with pytest.raises(InputError, match="cut short"):
        read(content[:-9], "a.dsjc")


def one_column(cells, **column):
    return json.dumps({"columns": [{"name": "X", **column}], "rows": [[cell] for cell in cells]})


TARGET = {"targetDataType": "integer"}


@pytest.mark.parametrize(
    "kind, more, cells, expected",
    [
        ("date", {}, ["2014-01-03"], ["2014-01-03"]),
        ("date", TARGET, ["2014-01-03"], ["date 2014-01-03"]),
        ("datetime", {}, ["2014-01-03T10:00"], ["2014-01-03T10:00"]),
        ("datetime", TARGET, ["2014-01-03T10:00"], ["datetime 2014-01-03T10:00:00"]),
        ("time", TARGET, ["10:00", ""], ["time 10:00:00", None]),
        ("decimal", {}, ["1,234.5", "  NA", " 2"], [1234.5, None, 2]),
        ("integer", {}, [2**53 + 1, 1], ["9007199254740993", "1"]),
        ("decimal", {}, ["-9007199254740993"], ["-9007199254740993"]),
        ("double", {}, [1e20, 2**53], [1e20, 2**53]),
    ],
)
def test_the_types_of_dataset_json(read, plain, kind, more, cells, expected):
    assert plain(read(one_column(cells, dataType=kind, **more), "a.json")) == {"X": expected}


def test_text_in_a_numeric_json_column_is_noted_or_settled_by_an_option(read, plain):
    assert "`NA` in the numeric" in read(one_column([" NA"], dataType="decimal"), "a.json").notes[0]
    content = one_column(["ND", "1.50"], dataType="decimal")
    assert plain(read(content, "a.json", missing=["ND"])) == {"X": [None, 1.5]}
    assert plain(read(content, "a.json", types={"X": "text"})) == {"X": ["ND", "1.50"]}


def test_the_types_that_pyarrow_hands_over(plain):
    frame = pd.DataFrame(
        {
            "SITE": pd.Categorical(["006 ", "701"]),
            "AVAL": [Decimal("1.234"), None],
            "ADT": [date(2014, 1, 3), None],
            "ADTM": pd.to_datetime(["2014-01-03 10:00", None]).tz_localize("Europe/Paris"),
            "FLAG": [True, False],
            "N": pd.array([1, None], dtype="Int64"),
            "TERM": pd.array([None, " "], dtype="string"),
        }
    )
    frame["ATM"], frame["BIG"] = [time(9, 30), None], pd.array([2**53 + 1, None], dtype="Int64")
    written = normalise(frame)
    assert plain(with_times(written, marked_times(written))) == EXPECTED | {
        "N": [1, None],
        "TERM": [None, None],
        "ATM": ["time 09:30:00", None],
        "BIG": ["9007199254740993", None],
    }


def test_parquet_without_pyarrow_says_what_to_install(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        read(b"PAR1", "a.parquet")
