import gzip
import random
import struct

import numpy as np
import pytest

from comparisons.cli import main
from comparisons.common.errors import InputError
from comparisons.data import read_dataset
from comparisons.data.transport import ibm_to_double

pytestmark = pytest.mark.needs_r
RECORDS = {
    "SITE": ["006", "701", None],
    "NAME": ["Müller", "NA", None],
    "AVAL": [0, -1 / 3, None],
    "ADT": ["date 2014-01-03", None, "date 1959-12-31"],
    "ADTM": ["datetime 2014-01-03T10:00:00", "datetime 2014-01-04T00:00:00", None],
}
SAS_FILES = ["five.xpt", "eight.xpt", "native.sas7bdat"]


@pytest.mark.parametrize("name", [*SAS_FILES, "gzip.rds", "xz.rds", "bzip.rds"])
def test_every_format_gives_the_same_table(written_by_r, plain, name):
    dataset = read_dataset(written_by_r / name)
    assert plain(dataset) == RECORDS
    assert dataset.labels == {"AVAL": "Analysis Value"}


def test_write_csv_tells_the_text_na_from_a_missing_value(written_by_r, plain):
    found = plain(read_dataset(written_by_r / "quoted.csv"))
    assert found == RECORDS | {"AVAL": [0, -0.333333333333333, None]}


@pytest.mark.parametrize("method", ["_process_rowsize_subheader", "_process_columntext_subheader"])
def test_a_pandas_that_passes_over_our_corrections_is_refused(written_by_r, monkeypatch, method):
    monkeypatch.delattr(f"comparisons.data.sas7bdat._Reader.{method}")
    with pytest.raises(InputError, match="cannot be read safely"):
        read_dataset(written_by_r / "native.sas7bdat")


def test_version_8_has_long_names_and_labels(written_by_r, plain):
    dataset = read_dataset(written_by_r / "long.xpt")
    assert plain(dataset) == {"A_NAME_LONGER_THAN_EIGHT": [1e-70, None, 1e70], "B": [1, 2, 3]}
    assert dataset.labels == {"A_NAME_LONGER_THAN_EIGHT": ("A long label. " * 5).strip()}


def test_padding_is_not_a_row_and_a_short_last_row_is(written_by_r, plain):
    assert plain(read_dataset(written_by_r / "narrow.xpt")) == {"X": [1, None, 0]}
    assert plain(read_dataset(written_by_r / "none.xpt")) == dict.fromkeys(RECORDS, [])


def test_doubles_survive_the_transport_format_exactly(written_by_r, plain):
    transport, native = (read_dataset(written_by_r / f"doubles.{e}") for e in ("xpt", "rds"))
    assert plain(transport) == plain(native)


def test_ibm_numbers_cut_to_three_bytes():
    cells = np.frombuffer(bytes.fromhex("411000 c276a0 000000 2e0000 5a0000 5f0000"), np.uint8)
    expected = [1, -118.625, 0, np.nan, np.nan, np.nan]
    np.testing.assert_array_equal(ibm_to_double(cells.reshape(-1, 3)), expected)


def test_transport_text_in_windows_1252(written_by_r, read):
    content = (written_by_r / "five.xpt").read_bytes().replace("Müller".encode(), b"O\x92Neill")
    dataset = read(content, "a.xpt")
    assert dataset.frame["NAME"][0] == "O’Neill"
    assert "Windows-1252" in dataset.notes[0]


def test_utf8_cut_within_its_last_character(written_by_r, read):
    content = (written_by_r / "five.xpt").read_bytes()
    assert read(content.replace(b"ller", b"lle\xc3"), "a.xpt").frame["NAME"][0] == "Mülle"


def test_a_long_format_name_in_version_9(written_by_r, read, plain):
    content = (written_by_r / "long.xpt").read_bytes()
    start, end = (content.index(b"HEADER RECORD*******" + kind) for kind in (b"LABELV8", b"OBSV8"))
    header = b"HEADER RECORD*******LABELV9 HEADER RECORD!!!!!!!1".ljust(80)
    entry = (struct.pack(">5H", 2, 1, 3, 11, 0) + b"BDayNLDATEYMW9.").ljust(80)
    dataset = read(content[:start] + header + entry + content[end:], "a.xpt")
    assert (plain(dataset)["B"][0], dataset.labels["B"]) == ("date 1960-01-02", "Day")


def test_a_library_of_several_datasets_needs_a_name(written_by_r, read, plain):
    five, narrow = ((written_by_r / name).read_bytes() for name in ("five.xpt", "narrow.xpt"))
    with pytest.raises(InputError, match="holds FIVE, NARROW"):
        read(five + narrow[240:], "a.xpt")
    assert plain(read(five + narrow[240:], "a.xpt", sheet="five")) == RECORDS


def test_a_sas7bdat_file_that_counts_deleted_rows_is_refused(written_by_r, read):
    content = bytearray((written_by_r / "native.sas7bdat").read_bytes())
    content[content.index(b"\xf7" * 4) + 7 * 8] = 1
    with pytest.raises(InputError, match="deleted in place"):
        read(content, "a.sas7bdat")


def test_types_apply_to_typed_files(written_by_r, plain):
    options = {"types": {"site": "number", "AVAL": "text", "ADTM": "date"}, "missing": ["NA"]}
    assert plain(read_dataset(written_by_r / "five.xpt", options)) == RECORDS | {
        "SITE": [6, 701, None],
        "NAME": ["Müller", None, None],
        "AVAL": ["0", "-0.3333333333333333", None],
        "ADTM": ["date 2014-01-03", "date 2014-01-04", None],
    }


def test_each_kind_of_r_vector(written_by_r, plain):
    assert plain(read_dataset(written_by_r / "kinds.rds")) == {
        "sequence": [1, 2, 3],
        "deferred": ["1.5", "1e+05", None],
        "sorted": [1, 2, 3],
        "whole": [1, None, -5],
        "flag": ["Y", None, "N"],
        "arm": ["b", None, "a"],
        "latin": ["é"] * 3,
        "local": ["datetime 2014-07-01T10:00:00.25"] * 3,
    }


def test_list_columns_become_text_and_functions_are_passed_over(written_by_r, plain):
    assert plain(read_dataset(written_by_r / "lists.rds")) == {
        "fmt_fn": [None] * 3,
        "level": ["F", "x", None],
        "stat": ["0.3333333333333333", "2", "1, 2"],
    }


@pytest.mark.parametrize("name, cause", [("workspace", "saveRDS"), ("vector", "not hold a data")])
def test_other_r_objects_are_refused(written_by_r, name, cause):
    with pytest.raises(InputError, match=cause):
        read_dataset(written_by_r / f"{name}.rds")


def test_a_workspace_gives_its_only_data_frame_or_the_named_one(written_by_r, plain):
    assert plain(read_dataset(written_by_r / "one.rda")) == RECORDS
    assert plain(read_dataset(written_by_r / "two.RData", {"sheet": "OTHER"})) == {"X": [1]}
    with pytest.raises(InputError, match="holds other, records. Name one"):
        read_dataset(written_by_r / "two.RData")


@pytest.mark.parametrize(
    "name, expected",
    [
        ("scipen", ["100000", "0.0001", "100000000000000000000"]),
        ("period", ["time 10:30:15"]),
        ("long", ["9007199254740993", None]),
        ("short", [5, None]),
        ("infinite", ["date 1970-01-01", None]),
    ],
)
def test_special_r_columns(written_by_r, plain, name, expected):
    assert plain(read_dataset(written_by_r / f"{name}.rds")) == {"X": expected}


@pytest.mark.parametrize("name, cause", [("months", "months or years"), ("interval", "Interval")])
def test_an_s4_column_that_is_more_than_its_numbers_is_refused(written_by_r, name, cause):
    with pytest.raises(InputError, match=cause):
        read_dataset(written_by_r / f"{name}.rds")


def test_strings_scanned_in_bulk(written_by_r, plain):
    texts = [None, None, "a", None, "123456789", "12345678", "123456780", "é", "è"]
    texts += ["x" * 300 + "1", "x" * 300 + "2", "y" * 2304]
    found = plain(read_dataset(written_by_r / "strings.rds"))
    assert found["X"] == [texts[int(number) - 1] for number in found["N"]] == found["Y"][::-1]


@pytest.mark.parametrize("name", ["timed.xpt", "timed.sas7bdat"])
def test_what_sas_files_say_of_their_columns(written_by_r, plain, name):
    dataset = read_dataset(written_by_r / name)
    found = plain(dataset)
    assert found["ATM"] == ["time 09:30:00", None, "time 10:15:00.5"]
    assert found["ZONED"] == ["datetime 2014-01-03T10:00:00", "datetime 1960-01-01T00:00:00", None]
    assert (found["HHMM"][0], found["OPEN"][1]) == ("time 09:30:00", "9999-12-31")
    assert dataset.details["AVAL"].special_missing.tolist() == [0, ord("A"), ord("Z")]
    assert dataset.details["TERM"].leading_blanks.tolist() == [2, 0, 0]
    assert (dataset.formats["AVAL"], dataset.details["TERM"].length) == ("8.2", 10)


@pytest.mark.parametrize("name", [*SAS_FILES, "gzip.rds", "quoted.csv"])
def test_only_the_wanted_columns_are_read(written_by_r, plain, name):
    dataset = read_dataset(written_by_r / name, {"types": {"NAME": "text"}}, ["site", "ADT", "NO"])
    assert plain(dataset) == {name: RECORDS[name] for name in ("SITE", "ADT")}
    assert dataset.names == list(RECORDS)


@pytest.mark.parametrize("name", ["doubles.xpt", "five.xpt", "eight.xpt", "native.sas7bdat"])
def test_the_size_of_a_block_changes_nothing(written_by_r, plain, monkeypatch, name):
    whole = plain(read_dataset(written_by_r / name))
    monkeypatch.setattr("comparisons.data.sas.BLOCK_BYTES", 1)
    assert plain(read_dataset(written_by_r / name)) == whole


@pytest.mark.parametrize("code, stored, text", [(125, b"\xc4\xd0", "男"), (61, b"\xc4\xe0", "Да")])
def test_the_encoding_that_a_sas7bdat_header_states(written_by_r, read, code, stored, text):
    content = bytearray((written_by_r / "timed.sas7bdat").read_bytes().replace(b"QQ", stored))
    content[70] = code
    dataset = read(content, "a.sas7bdat")
    assert (dataset.frame["TERM"][1], dataset.notes) == (text, [])


def test_deleted_rows_are_named_even_where_pandas_fails(written_by_r, read):
    content = bytearray((written_by_r / "native.sas7bdat").read_bytes())
    content[content.index(b"\xf7" * 4) + 7 * 8] = 1
    with pytest.raises(InputError, match="deleted in place"):
        read(content.replace(b"\xf6" * 4, b"\x01" * 4), "a.sas7bdat")


@pytest.mark.parametrize("name", ["five.xpt", "long.xpt", "native.sas7bdat", "gzip.rds"])
def test_a_truncated_file_is_refused(written_by_r, read, name):
    content = (written_by_r / name).read_bytes()
    for size in range(0, len(content) - 1, len(content) // 37):
        with pytest.raises(InputError):
            read(content[: size | 1], name)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["five.xpt", "eight.xpt", "long.xpt", "kinds.rds", "lists.rds"])
def test_fuzzed_files_are_read_or_refused(written_by_r, read, name):
    original = (written_by_r / name).read_bytes()
    original = gzip.decompress(original) if name.endswith(".rds") else original
    generator, outcomes = random.Random(name), set()
    for _ in range(400):
        content = bytearray(original)
        for _ in range(generator.choice([1, 3, 20])):
            content[generator.randrange(len(content))] = generator.choice(
                b"\0\1\2 9\x7f\x80\xfe\xff"
            )
        if generator.random() < 0.1:
            del content[80 * generator.randrange(len(content) // 80) :]
        try:
            outcomes.update(dtype.kind for dtype in read(content, name).frame.dtypes)
        except InputError as error:
            assert name in str(error)
            outcomes.add("refused")
    assert {"refused"} < outcomes <= {"refused", "f", "O", "M"}


def test_diff_sees_special_missing_values_and_lets_r_s_na_have_any_type(written_by_r, tmp_path):
    files = [str(written_by_r / name) for name in ("timed.xpt", "tagged.rds")]
    main(["diff", *files, "--by-position", "--compare", "all", "--out", str(tmp_path / "d.csv")])
    listed = (tmp_path / "d.csv").read_text().splitlines()
    assert [line for line in listed if line.startswith(("special", "type"))] == [
        "special missing,(row)=2,AVAL,.A,.B,"
    ]
