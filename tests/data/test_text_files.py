import gzip
import lzma
import re

import numpy as np
import pytest

from comparisons.common.errors import InputError
from comparisons.data import read_dataset

CLEAN = """\
USUBJID,SITE,AVAL,ADT,TERM
A-1,006,1234.5,2014-01-03,Café
A-2,701,,2014-02-25,"Nausea, mild"
A-3,701,-0.25,,
"""
EXPECTED = {
    "USUBJID": ["A-1", "A-2", "A-3"],
    "SITE": ["006", "701", "701"],
    "AVAL": [1234.5, None, -0.25],
    "ADT": ["date 2014-01-03", "date 2014-02-25", None],
    "TERM": ["Café", "Nausea, mild", None],
}


def delimited(mark):
    return re.sub(",(?! )", mark, CLEAN)


def dated(first, second):
    return CLEAN.replace("2014-01-03", first).replace("2014-02-25", second)


VARIANTS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "gzip": gzip.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "mac lines": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": delimited("\t"),
    "bars": delimited("|"),
    "decimal commas": delimited(";").replace("1234.5", "1.234,5").replace("0.25", "0,25"),
    "excel's hint": "sep=;\n" + delimited(";"),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "title": "Study X, ADLB\n\n" + CLEAN,
    "padded title": "Study X,,,,\nExported,2024-01-01,,,\n,,,,\n" + CLEAN,
    "empty rows": CLEAN.replace("A-2", "\n,,,,\nA-2") + "\n\n",
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "repeated header": CLEAN.replace("A-3", "USUBJID,SITE,AVAL,ADT,TERM\nA-3"),
    "padding": delimited(" , ").replace("Café", "Café\xa0"),
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "dots": CLEAN.replace("701,,", "701,.,").replace("0.25,,", "0.25,.,."),
    "special missing": CLEAN.replace("701,,", "701,.A,"),
    "NA": CLEAN.replace("701,,", "701,NA,").replace("0.25,,", "0.25,NA,NA"),
    "date9": dated("03JAN2014", "25feb2014"),
    "date11": dated("03-Jan-2014", "25 February 2014"),
    "day first": dated("03/01/2014", "25/02/2014"),
    "month first": dated("1/3/2014", "2/25/2014"),
    "midnight": dated("2014-01-03 00:00:00", "2014-02-25 00:00:00"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, plain, variant):
    dataset = read(VARIANTS[variant])
    assert plain(dataset) == EXPECTED
    assert [dtype.kind for dtype in dataset.frame.dtypes] == list("OOfMO")
    assert list(dataset.frame.index) == [0, 1, 2]


@pytest.mark.parametrize(
    "content, cause",
    [
        ("", "empty"),
        (dated("01/02/2014", "03/04/2014"), "row 2, column ADT.*`date_order`"),
        (dated("13/02/2014", "02/30/2014"), "column ADT"),
        (dated("2014-02-30", "2014-02-25"), "`2014-02-30` is not a day"),
        (dated("03JAN14", "25FEB14"), "four-digit year"),
        ('A,B\nx,"1,234"\n', "row 2, column B.*`decimal`"),
        ("A;B\nx;1.234\n", "row 2, column B.*`decimal`"),
        (CLEAN + "A-4,701\n", "row 5.*has 2 cells"),
        (CLEAN.replace("Café", "Café, au lait"), "row 2.*has 6 cells"),
        (CLEAN.replace('mild"', "mild"), "row 3 opens a quote"),
        (CLEAN.replace("Café", '"Café'), "row 2"),
        (CLEAN.replace("TERM", "AVAL"), "columns 3 and 5 are both `AVAL`"),
        (CLEAN.replace("AVAL", ""), "column 3, which has no name"),
        (CLEAN + "Total,,1234.25,,\n", "row 5.*total"),
        (CLEAN.replace("TERM\n", "TERM\n,,mg/dL,,\n"), "row 2 looks like units"),
        (CLEAN.replace("Café", "头痛恶心").encode("gbk"), "line 2.*`encoding`"),
        (CLEAN.replace("Café", "プラセボ").encode("cp932"), "line 2.*`encoding`"),
        (CLEAN.encode() + b"A-4,1,1,,\xe9t\xe9\n", "line 5.*`encoding`"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut short"),
    ],
)
def test_an_ambiguous_or_broken_file_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(InputError, match=f"data.csv: .*{cause}"):
        read(content)


@pytest.mark.parametrize(
    "cells, options, expected",
    [
        (["01/02/2014"], {"date_order": "dmy"}, ["date 2014-02-01"]),
        (["01/02/2014"], {"date_order": "mdy"}, ["date 2014-01-02"]),
        (["1,234"], {"decimal": ","}, [1.234]),
        (["1,234"], {"decimal": "."}, [1234]),
        (["006"], {"types": {"x": "number"}}, [6]),
        (["701", "14.10"], {"types": {"X": "text"}}, ["701", "14.10"]),
        (["-99", "1"], {"missing": ["-99"]}, [None, 1]),
        (["NA", "EU"], {}, ["NA", "EU"]),
        (["NA", "EU"], {"missing": ["NA"]}, [None, "EU"]),
        (["2014-03", "2014-03-01"], {}, ["2014-03", "2014-03-01"]),
        (["2014-03-01T10:00", "2014-03-01"], {}, ["2014-03-01T10:00", "2014-03-01"]),
        (["03JAN2014:10:00:00"], {}, ["datetime 2014-01-03T10:00:00"]),
        (["1/13/2014 12:05 AM"], {}, ["datetime 2014-01-13T00:05:00"]),
        (["9999-12-31"], {}, ["9999-12-31"]),
        (["TRUE", "false"], {}, ["Y", "N"]),
        (["T", "F"], {}, ["T", "F"]),
        (["12345678901234567"], {}, ["12345678901234567"]),
        (["1_000"], {}, ["1_000"]),
        (['"two\nlines"'], {}, ["two\nlines"]),
    ],
)
def test_cells(read, plain, cells, options, expected):
    content = "KEY\tX\n" + "".join(f"k\t{cell}\n" for cell in cells)
    assert plain(read(content, **options))["X"] == expected


def test_doubles_come_back_exactly(read):
    random = np.random.default_rng(1)
    values = (random.normal(size=5000) * 10.0 ** random.integers(-300, 300, 5000)).tolist()
    assert read("X\n" + "\n".join(map(repr, values))).frame["X"].tolist() == values


def test_identifiers_that_only_text_tells_apart_stay_text(read, plain):
    assert plain(read("SUBJID,X\n1.1,1.1\n1.10,1.10\n")) == {
        "SUBJID": ["1.1", "1.10"],
        "X": [1.1, 1.1],
    }


def test_a_list_of_codes_is_not_a_decimal_comma(read, plain):
    assert plain(read('CODES,X\n"1,2",0.5\n')) == {"CODES": ["1,2"], "X": [0.5]}


@pytest.mark.parametrize(
    "content, note",
    [
        (VARIANTS["cp1252"], "Windows-1252"),
        (VARIANTS["title"], "from row 3"),
        (VARIANTS["NA"], "`NA` in TERM was read as missing"),
        (CLEAN.replace("Café", "NA"), "`NA` in TERM was read as text"),
        (CLEAN.replace("-0.25", "(0.25)"), "row 4, column AVAL: `(0.25)` is not a number"),
        (dated("41642", "41695"), "ADT holds numbers"),
    ],
)
def test_an_assumption_is_noted(read, content, note):
    (found,) = read(content).notes
    assert note in found


def test_every_misfit_is_reported_at_once(read):
    with pytest.raises(InputError) as refusal:
        read(CLEAN, types={"TERM": "number", "SITE": "date"})
    assert [fault.split(": ")[1] for fault in refusal.value.faults] == [
        "row 2, column SITE",
        "row 2, column TERM",
    ]


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"types": {"AVL": "text"}}, "Did you mean `AVAL`"),
        ({"encoding": "wlatin"}, "unknown encoding"),
        ({"header_row": 9}, "that row is empty"),
        ({"delimiter": "::"}, "one character"),
    ],
)
def test_bad_options(read, options, cause):
    with pytest.raises(InputError, match=cause):
        read(CLEAN, **options)


def test_a_missing_file_gets_the_nearest_name(tmp_path):
    (tmp_path / "adsl.csv").write_text(CLEAN, encoding="utf-8")
    with pytest.raises(InputError, match="Did you mean `adsl.csv`"):
        read_dataset(tmp_path / "adsl.xpt")
