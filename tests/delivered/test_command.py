"""`sap-parity read`."""

import csv

from comparisons.cli.parser import main
from tests.delivered.writers import rtf, rtf_row, save

TABLE = rtf(
    r"Table 14-2.01\par",
    rtf_row("", "Placebo", "=Drug"),
    rtf_row("Change", "", ""),
    rtf_row("  Mean", "-0.5", "-0.5 (0.82)"),
    r"\pard\page Figure 1\par",
)
CELLS = [
    ["table", "page", "row", "column", "text"],
    ["14-2.01", "1", "Change | Mean", "Placebo", "-0.5"],
    ["14-2.01", "1", "Change | Mean", "'=Drug", "'-0.5 (0.82)"],
]


def test_cells_are_printed_and_omissions_go_to_standard_error(tmp_path, capsys):
    assert main(["read", str(save(tmp_path, "t.rtf", TABLE))]) == 0
    printed = capsys.readouterr()
    assert list(csv.reader(printed.out.splitlines())) == CELLS
    assert "page 2: Figure 1" in printed.err and "Read 2 cells in 1 table." in printed.err


def test_cells_are_saved(tmp_path):
    out = tmp_path / "new" / "cells.csv"
    assert main(["read", str(save(tmp_path, "t.rtf", TABLE)), "--out", str(out)]) == 0
    assert list(csv.reader(out.read_text().splitlines())) == CELLS


def test_the_input_is_not_overwritten(tmp_path, capsys):
    path = save(tmp_path, "t.rtf", TABLE)
    assert main(["read", str(path), "--out", str(path)]) == 2
    assert path.read_text() == TABLE and "another name" in capsys.readouterr().err
