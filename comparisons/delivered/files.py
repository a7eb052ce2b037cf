"""Choosing the reader for a file, and reading folders."""

from __future__ import annotations

import codecs
from pathlib import Path

from comparisons.common.errors import InputError
from comparisons.delivered.formats.text import find_typed_tables, read_text
from comparisons.delivered.grid import (
    MAX_CELLS,
    MAX_FILE_BYTES,
    GridRow,
    Page,
    Unreadable,
    damaged,
    too_large,
)
from comparisons.delivered.model import Delivery, Omission, Table
from comparisons.delivered.structure.tables import find_tables

_TEXT = (".lst", ".out", ".txt", ".lis")
_SIGNED = {".rtf": "RTF", ".docx": "Word", ".pdf": "PDF", ".xlsx": "Excel"}
_HTML = (".html", ".htm")
_SUFFIXES = (*_SIGNED, *_HTML, *_TEXT, ".doc", ".xls")
_FORMATS = "RTF, Word (.docx), PDF, HTML, Excel (.xlsx) or text (.lst, .out, .txt)"
_OFFICE_CONTAINER = b"\xd0\xcf\x11\xe0"  # .doc and .xls, and any Office file with a password


def read_path(path: Path) -> Delivery:
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder.")
    delivery = _read_folder(path) if path.is_dir() else _read_file(path)
    if not delivery.tables:
        found = "".join(f"\n  {omission}" for omission in delivery.omissions[:5])
        raise InputError(f"{path}: no table was found. Give tables as {_FORMATS}.{found}")
    return delivery


def _read_folder(folder: Path) -> Delivery:
    tables: list[Table] = []
    omissions: list[Omission] = []
    faults: list[str] = []
    for path in sorted(folder.rglob("*")):
        if path.is_dir() and not path.is_symlink():
            continue
        if any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts):
            omissions.append(Omission(path, "file", "a hidden or temporary file"))
        elif path.suffix.lower() not in _SUFFIXES or not path.is_file():
            omissions.append(Omission(path, "file", "not a file in a table format"))
        else:
            try:
                delivery = _read_file(path)
            except InputError as error:
                faults += error.faults
                continue
            tables += delivery.tables
            omissions += delivery.omissions or (
                () if delivery.tables else (Omission(path, "file", "it holds no table"),)
            )
    if faults:
        raise InputError(*faults)
    return Delivery(tuple(tables), tuple(omissions))


def _read_file(path: Path) -> Delivery:
    try:
        if not path.is_file():
            raise Unreadable("is not an ordinary file.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise too_large(f"{MAX_FILE_BYTES >> 20} MB")
        pages = _pages(path.read_bytes(), path.suffix.lower())
        rows = (item for page in pages for item in page.items if isinstance(item, GridRow))
        if sum(len(row.boxes) for row in rows) > MAX_CELLS:
            raise too_large(f"{MAX_CELLS:,} cells")
        return find_tables(path, pages)
    except Unreadable as error:
        raise InputError(f"{path} {error}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def _pages(content: bytes, suffix: str) -> list[Page]:
    """The content decides the format: SAS programs often name an RTF file .doc, or HTML .xls."""
    start = content[:1024].removeprefix(codecs.BOM_UTF8).lstrip()
    if start.startswith(b"%PDF-") or suffix == ".pdf" and b"%PDF-" in start:
        from comparisons.delivered.formats.pdf import read_pdf

        return read_pdf(content)
    return find_typed_tables(_document_pages(content, start, suffix))


def _document_pages(content: bytes, start: bytes, suffix: str) -> list[Page]:
    if start.startswith(b"{\\rtf"):
        from comparisons.delivered.formats.rtf import read_rtf

        return read_rtf(content)
    if start.startswith(b"PK\x03\x04"):
        return _package_pages(content)
    if start.startswith(_OFFICE_CONTAINER):
        raise Unreadable(
            "is encrypted, or is in the old .doc or .xls format. "
            "Save it as .docx or .xlsx without a password."
        )
    if suffix in _HTML or start.lower().startswith((b"<!doctype html", b"<html")):
        from comparisons.delivered.formats.html import read_html

        return read_html(content)
    if suffix in _SIGNED:
        raise damaged(_SIGNED[suffix], "it does not begin as one" if content else "it is empty")
    if suffix not in _TEXT:
        raise Unreadable(f"is not in a table format. Give {_FORMATS}.")
    return read_text(content)


def _package_pages(content: bytes) -> list[Page]:
    from comparisons.delivered.formats.docx import read_docx
    from comparisons.delivered.formats.packages import open_package

    package = open_package(content)
    if "word/document.xml" in package.namelist():
        return read_docx(package)
    if "xl/workbook.xml" in package.namelist():
        from comparisons.delivered.formats.xlsx import read_xlsx

        return read_xlsx(package)
    raise Unreadable(f"is a zip archive of another kind. Give {_FORMATS}.")
