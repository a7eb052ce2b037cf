"""Errors planted in tables that r2rtf wrote must each fail, at the cells where they were made."""

import itertools
import random
import re
import subprocess
from pathlib import Path

import pytest

from r_reference.library import library_for, use_environments_r

pytestmark = pytest.mark.needs_r

TABLES = {"baseline": "measures sex-alone", "events": "tested", "vitals": "vitals"}
CELL = re.compile(r"\{\\f0 (.*?)\}\\cell")
DIGITS_TRIED, LABELS_TRIED = 25, 10


@pytest.fixture(scope="module")
def written(trial):
    use_environments_r()
    version = subprocess.check_output(["Rscript", "-e", "cat(format(getRversion()))"], text=True)
    script = Path(__file__).with_name("tables.R")
    library = f".libPaths(c('{library_for(version).as_posix()}', .libPaths()))"
    command = ["Rscript", "-e", library, "-e", f"source('{script.as_posix()}')"]
    subprocess.run(command, cwd=trial.folder, check=True)
    return {name: (trial.folder / f"{name}.rtf").read_text() for name in TABLES}


class Planted:
    """An RTF file as its lines of four cells, the heading first."""

    def __init__(self, trial, name, text):
        self.trial, self.name, self.text = trial, name, text
        self.cells = list(CELL.finditer(text))[:-1]  # The last is the footnote.
        self.lines = [self.cells[at : at + 4] for at in range(0, len(self.cells), 4)]
        self.body = [at for at, line in enumerate(self.lines) if at and line[1][1]]

    def failures(self, edits):
        """The (line, column) of each number that does not agree, and the rows found lacking."""
        text = self.text
        for (start, end), new in sorted(edits.items(), reverse=True):
            text = text[:start] + new + text[end:]
        path = self.trial.folder / "planted.rtf"
        path.write_text(text)
        checked, _ = self.trial.check_file(path, TABLES[self.name])
        rows = enumerate(checked.table.rows())
        places = {cell: (at, cell.column) for at, row in rows for cell in row.cells}
        failed = {places[n.cells[0]] for n in checked.numbers if n.status != "agree"}
        return failed, checked.differences

    def swapped(self, one, other):
        return self.failures({one.span(1): other[1], other.span(1): one[1]})[0]


@pytest.fixture(params=TABLES)
def table(request, trial, written):
    return Planted(trial, request.param, written[request.param])


def test_the_table_as_written_agrees(table):
    assert len(table.body) >= 7 and table.failures({}) == (set(), [])


def test_a_changed_digit(table):
    chance = random.Random(1)
    digits = [
        (line, column, at)
        for line, cells in enumerate(table.lines)
        for column, cell in list(enumerate(cells))[1:]
        for at in range(*cell.span(1))
        if table.text[at].isdigit()
    ]
    for line, column, at in chance.sample(digits, DIGITS_TRIED):
        other = str((int(table.text[at]) + chance.choice([1, 9])) % 10)
        assert table.failures({(at, at + 1): other}) == ({(line, column)}, [])


def test_swapped_headings(table):
    for one, other in itertools.combinations((1, 2, 3), 2):
        unlike = [at for at in table.body if table.lines[at][one][1] != table.lines[at][other][1]]
        expected = set(itertools.product(unlike, (one, other)))
        assert table.swapped(table.lines[0][one], table.lines[0][other]) == expected


def test_swapped_labels(table):
    pairs = [
        (one, other)
        for one, other in itertools.combinations(table.body, 2)
        if table.lines[one][0][1] != table.lines[other][0][1]
    ]
    for one, other in random.Random(2).sample(pairs, LABELS_TRIED):
        failed = table.swapped(table.lines[one][0], table.lines[other][0])
        assert {one, other} <= {line for line, _ in failed}


def test_a_dropped_row(table):
    for at in table.body:
        start = table.text.rindex("\\trowd", 0, table.lines[at][0].start())
        end = table.text.index("\\row", table.lines[at][-1].end()) + len("\\row")
        _, lacking = table.failures({(start, end): ""})
        assert lacking, table.lines[at][0][1]
