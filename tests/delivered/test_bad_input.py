"""A file is read or refused with a message, and no value is lost on the way."""

import random
import re

import pytest

from comparisons.common.errors import InputError
from comparisons.delivered import files, read_tables
from comparisons.delivered.formats import packages
from comparisons.delivered.formats import pdf as pdf_reader
from tests.delivered.test_fixed_width import DEMOGRAPHICS
from tests.delivered.writers import PICTURE, docx, pdf, rtf, rtf_row, save, typed, word_table

RTF = rtf(
    r"{\header Table 1\par}{\footer [1] Note\par}",
    rtf_row("", "Drug", "", marks=["", r"\clmgf", r"\clmrg"], row=r"\trhdr"),
    rtf_row("", r"n{\super a}", r"\u8805?\'b5"),
    rtf_row("Age", "1", "2", marks=["", r"\clvmgf"]),
    rtf_row(r"\li200 Mean\line SD", r"3\line 4", "5", marks=["", r"\clvmrg"]),
    r"\page",
    rtf_row("Sex", "6 (7.0)", "8"),
)
WORD = word_table(["", "A"], ["n", "5"])
LOCKED = (
    f"/ID [(a) (a)] /Encrypt <</Filter /Standard /V 1 /R 2 /P -4 /O ({'o' * 32}) /U ({'u' * 32})>>"
)
REFUSED = {
    "scan.pdf": (pdf(PICTURE), "scanned page"),
    "ocr.pdf": (pdf(PICTURE + typed(DEMOGRAPHICS).replace("BT", "BT 3 Tr")), "scanned page"),
    "locked.pdf": (pdf(typed(DEMOGRAPHICS), trailer=LOCKED), "is encrypted"),
    "cut.pdf": (pdf(typed(DEMOGRAPHICS))[:-200], "not a complete PDF"),
    "cut.rtf": (RTF[:-40], "ends before its closing brace"),
    "early.rtf": (RTF.replace(r"\page", "}"), "follow the brace"),
    "deep.rtf": (rtf("{" * 1000), "nested"),
    "wide.rtf": (rtf(rtf_row(*"1" * 501)), "500 columns"),
    "empty.rtf": ("", "it is empty"),
    "cut.docx": (docx(WORD)[:-30], "cannot be opened"),
    "entity.docx": (docx(WORD, prolog='<!DOCTYPE d [<!ENTITY e "5">]>'), "DOCTYPE"),
    "locked.docx": (b"\xd0\xcf\x11\xe0" + bytes(100), "is encrypted"),
    "deep.html": ("<div>" * 3000 + "<table><tr><td>n<td>5</table>", "nested"),
    "binary.txt": (bytes(range(256)), "is not text"),
    "prose.txt": ("Nothing to see.", "no table was found"),
    "t.png": (b"\x89PNG", "not in a table format"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_file_and_the_reason(tmp_path, name):
    content, reason = REFUSED[name]
    with pytest.raises(InputError, match=f"{name}.*{reason}"):
        read_tables(save(tmp_path, name, content))


@pytest.mark.parametrize(
    "module, limit, name, content",
    [
        (files, "MAX_FILE_BYTES", "t.rtf", RTF),
        (files, "MAX_CELLS", "t.rtf", RTF),
        (packages, "MAX_UNPACKED_BYTES", "t.docx", docx(WORD)),
        (pdf_reader, "MAX_UNPACKED_BYTES", "t.pdf", pdf(typed(DEMOGRAPHICS))),
        (pdf_reader, "MAX_PAGES", "t.pdf", pdf(*[typed(DEMOGRAPHICS)] * 6)),
    ],
    ids=["bytes", "cells", "zip", "streams", "pages"],
)
def test_limits(tmp_path, monkeypatch, module, limit, name, content):
    path = save(tmp_path, name, content)
    assert read_tables(path).tables
    monkeypatch.setattr(module, limit, 5)
    with pytest.raises(InputError, match="which is the limit"):
        read_tables(path)


def test_a_folder_counts_what_it_does_not_read(tmp_path):
    (tmp_path / "more").mkdir()
    for name, content in {
        "a.rtf": RTF,
        "more/b.LST": DEMOGRAPHICS,
        "c.sas": "",
        "d.txt": "",
    }.items():
        save(tmp_path, name, content)
    save(tmp_path, "~$a.docx", "lock")
    delivery = read_tables(tmp_path)
    assert [table.number for table in delivery.tables] == ["1", "14.1.2"]
    assert [omission.file.name for omission in delivery.omissions] == ["c.sas", "d.txt", "~$a.docx"]
    save(tmp_path, "e.rtf", RTF[:-9])
    with pytest.raises(InputError, match="e.rtf"):
        read_tables(tmp_path)


def mutated(pieces, extra, chance):
    pieces = list(pieces)
    for _ in range(chance.randint(1, 8)):
        place = chance.randrange(len(pieces))
        pieces[place : place + chance.randint(0, 3)] = chance.choices(
            pieces + extra, k=chance.randint(0, 3)
        )
    return "".join(pieces)


def test_mutated_rtf_is_read_or_refused(tmp_path):
    pieces = re.findall(r"\\[a-z]+-?\d* ?|.", RTF, re.DOTALL)
    extra = [r"\bin99999", r"\u-10179?", r"\u99999999", r"\uc-1", r"\cellx-5", r"\'", r"\ansicpg0"]
    extra += [r"\sect", r"\nestcell", r"\*", "\\", "\x02", r"\header", r"\trleft99999", "{}"]
    chance, read = random.Random(1), 0
    for _ in range(600):
        try:
            read += bool(read_tables(save(tmp_path, "t.rtf", mutated(pieces, extra * 4, chance))))
        except InputError:
            pass
    assert 100 < read < 600


def test_a_number_in_mutated_text_is_never_dropped(tmp_path):
    pieces = re.findall(r" +|\S+|\n", re.sub("Table.*|Page.*|21:02.*", "", DEMOGRAPHICS))
    chance, read = random.Random(2), 0
    for _ in range(300):
        text = mutated(pieces, ["\f", "|", "\t", "\n\n", "---"] * 5, chance)
        try:
            delivery = read_tables(save(tmp_path, "t.txt", text))
        except InputError:
            continue
        kept = [cell.text for table in delivery.tables for cell in table.cells()]
        for table in delivery.tables:
            kept += [*table.titles, *table.footnotes, *(b for k in table.blocks for b in k.bylines)]
        if not delivery.omissions:
            read += 1
            assert set(re.findall(r"\d+\.\d+", text)) <= set(
                re.findall(r"\d+\.\d+", " ".join(kept))
            ), text
    assert read > 100
