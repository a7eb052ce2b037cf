import bz2
import gzip
import io
import lzma
import tracemalloc
import zipfile

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from comparisons.common.errors import InputError


@pytest.mark.parametrize("module", [gzip, lzma, bz2])
@pytest.mark.parametrize("name", ["a.csv.xz", "a.rds", "a.dsjc"])
def test_a_file_that_unpacks_past_the_limit_is_refused(read, monkeypatch, module, name):
    monkeypatch.setattr("comparisons.data.limits.ALWAYS_UNPACKED", 1 << 18)
    with pytest.raises(InputError, match="500 times its own size"):
        read(module.compress(bytes(1 << 20)), name)


def test_zstd_is_named(read):
    with pytest.raises(InputError, match="zstd"):
        read(b"\x28\xb5\x2f\xfd" + bytes(20), "a.rds")


def test_labels_above_the_names_are_refused(read):
    with pytest.raises(InputError, match="set `header_row: 2`"):
        read("Subject,Age,Sex\nUSUBJID,AGE,SEX\na,50,M\nb,60,F\n")


def workbook(change):
    book = Workbook()
    for row in (["USUBJID", "AGE"], ["a", 50]):
        book.active.append(row)
    change(book.active)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def test_a_formatted_cell_in_the_last_row_costs_nothing(read, plain):
    content = workbook(lambda sheet: setattr(sheet["A1048576"], "font", Font(bold=True)))
    tracemalloc.start()
    try:
        assert plain(read(content, "a.xlsx")) == {"USUBJID": ["a"], "AGE": [50]}
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_a_value_in_the_last_cell_is_refused(read):
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        read(workbook(lambda sheet: sheet.cell(1048576, 16384, "x")), "a.xlsx")


def test_a_huge_merged_range_is_refused(read):
    small = zipfile.ZipFile(io.BytesIO(workbook(lambda sheet: sheet.merge_cells("C3:C4"))))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as large:
        for name in small.namelist():
            large.writestr(name, small.read(name).replace(b'"C3:C4"', b'"C3:XFD1048576"'))
    with pytest.raises(InputError, match="merged or linked ranges"):
        read(content.getvalue(), "a.xlsx")
