"""The text layer and drawn rules of a PDF, as lines of positioned words."""

from __future__ import annotations

import io
import logging
import re
import zlib

from pdfminer.pdfdocument import PDFDocument, PDFEncryptionError
from pdfminer.pdfinterp import PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser

from comparisons.delivered.formats.pdf_lines import lines_of
from comparisons.delivered.formats.pdf_marks import Interpreter, Recorder
from comparisons.delivered.grid import (
    MAX_PAGES,
    MAX_UNPACKED_BYTES,
    Page,
    Unreadable,
    damaged,
    too_large,
)
from comparisons.delivered.layout import lay_out
from comparisons.delivered.layout.words import Sheet

_ASK_FOR_SOURCE = "Use the RTF, Word or text file that it was made from."
_SCANNED = "a picture with no text layer, such as a scanned page"
_UNDECODED = "text in a font that does not say which characters it draws"

logging.getLogger("pdfminer").addHandler(logging.NullHandler())  # its warnings are about styling


def read_pdf(content: bytes) -> list[Page]:
    if b"%%EOF" not in content[-2048:]:
        raise damaged("PDF", "it ends before its end-of-file mark")
    _check_unpacked_size(content)
    try:
        sheets = _sheets(content)
    except Unreadable:
        raise
    except PDFEncryptionError:
        raise Unreadable("is encrypted. Save a copy without a password.") from None
    except Exception as error:  # pdfminer lets errors of every type through on a damaged file
        raise damaged("PDF", f"its content cannot be read ({type(error).__name__})") from None
    if not any(sheet.lines for sheet in sheets):
        held = next(filter(None, (sheet.page.illegible for sheet in sheets)), "no text")
        raise Unreadable(f"holds {held}. {_ASK_FOR_SOURCE}")
    return lay_out(sheets)


def _sheets(content: bytes) -> list[Sheet]:
    pages = []
    for page in PDFPage.create_pages(PDFDocument(PDFParser(io.BytesIO(content)))):
        pages.append(page)
        if len(pages) > MAX_PAGES:
            raise too_large(f"{MAX_PAGES:,} pages")
    resources = PDFResourceManager()
    sheets = []
    for number, page in enumerate(pages, 1):
        recorder = Recorder(resources)
        Interpreter(resources, recorder).process_page(page)
        sheets.append(_sheet(recorder, Page(number, pictures=recorder.pictures)))
    return sheets


def _sheet(recorder: Recorder, page: Page) -> Sheet:
    pieces, strokes, turned = recorder.upright()
    if 2 * sum("\ufffd" in piece.text for piece in pieces) > len(pieces):
        page.illegible = _UNDECODED
        return Sheet(page, [])
    if not pieces and page.pictures:
        page.illegible = _SCANNED
    if turned:
        page.unread.append(f"text that runs in another direction: {turned[:60]}")
    return Sheet(page, lines_of(pieces, strokes))


def _check_unpacked_size(content: bytes) -> None:
    """pdfminer unpacks a stream whole, so the sizes are measured first, a block at a time."""
    total = 0
    view = memoryview(content)
    for start in re.finditer(rb"(?<!end)stream\r?\n", content):
        if b"/Image" in content[max(0, start.start() - 300) : start.start()].rpartition(b"obj")[2]:
            continue  # pictures are never unpacked
        unpacker, position = zlib.decompressobj(), start.end()
        while position < len(content) and not unpacker.eof:
            try:
                total += len(unpacker.decompress(view[position : position + 4096]))
            except zlib.error:
                break
            position += 4096
            if total > MAX_UNPACKED_BYTES:
                raise too_large(f"{MAX_UNPACKED_BYTES >> 20} MB when unpacked")
