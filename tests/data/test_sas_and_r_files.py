import gzip
import random
import struct

import numpy as np
import pytest

from comparisons.common.errors import InputError
from comparisons.data import read_dataset
from comparisons.data.crosscheck import disagreements
from comparisons.data.transport import ibm_to_double

pytestmark = pytest.mark.needs_r
RECORDS = {
    "SITE": ["006", "701", None],
    "NAME": ["Müller", "NA", None],
    "AVAL": [0, -1 / 3, None],
    "ADT": ["date 2014-01-03", None, "date 1959-12-31"],
    "ADTM": ["2014-01-03T10:00:00", "2014-01-04T00:00:00", None],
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
def test_a_pandas_that_passes_over_our_mends_is_refused(written_by_r, monkeypatch, method):
    monkeypatch.delattr(f"comparisons.data.sas._Reader.{method}")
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
        "local": ["2014-07-01T10:00:00.25"] * 3,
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


@pytest.mark.parametrize("name", [*SAS_FILES, "long.xpt", "narrow.xpt", "doubles.xpt"])
def test_haven_reads_the_same(written_by_r, name):
    ours, theirs = (read_dataset(written_by_r / f"{name}{e}").frame for e in ("", ".haven.rds"))
    assert disagreements(name, ours, theirs) == []


@pytest.mark.parametrize(
    "misread, fault",
    [
        (
            lambda f: f.assign(AVAL=f["AVAL"] + 5.4e-79),
            "row 1 sap-parity reads 5.4e-79 and haven 0",
        ),
        (lambda f: f.assign(ADT=[19726.0, np.nan, 0.0]), "column ADT differs in 1 rows; in row 3"),
        (lambda f: f.assign(SITE=["6", "701", None]), "reads '6' and haven '006'"),
        (lambda f: f[:-1], "reads 2 rows and haven 3"),
        (lambda f: f.drop(columns="NAME"), "columns differ (NAME)"),
    ],
)
def test_a_misread_is_reported(written_by_r, misread, fault):
    frame = read_dataset(written_by_r / "five.xpt").frame
    (message,) = disagreements("five.xpt", misread(frame), frame)
    assert fault in message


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
