"""The zip containers of Word and Excel, opened within the size limit."""

from __future__ import annotations

import io
import zipfile
import zlib
from typing import Any

from lxml import etree

from comparisons.delivered.grid import MAX_UNPACKED_BYTES, Unreadable, damaged, too_large

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def open_package(content: bytes) -> zipfile.ZipFile:
    """The archive. zipfile never unpacks more than the sizes that are checked here."""
    try:
        package = zipfile.ZipFile(io.BytesIO(content))
    except _ZIP_ERRORS:
        raise damaged("Word or Excel", "its zip archive cannot be opened") from None
    if sum(member.file_size for member in package.infolist()) > MAX_UNPACKED_BYTES:
        raise too_large(f"{MAX_UNPACKED_BYTES >> 20} MB when unpacked")
    return package


def read_member(package: zipfile.ZipFile, name: str) -> bytes:
    """A part's bytes. A DTD could define entities, and Office writes none, so it is refused."""
    try:
        content = package.read(name)
    except (KeyError, *_ZIP_ERRORS):
        raise damaged("Word or Excel", f"{name} cannot be unpacked") from None
    if b"<!DOCTYPE" in content.replace(b"\0", b""):
        raise Unreadable(f"has a DOCTYPE in {name}, which is not read. Save it again from Office.")
    return content


def read_xml(package: zipfile.ZipFile, name: str) -> Any:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        return etree.fromstring(read_member(package, name), parser)
    except etree.XMLSyntaxError:
        raise damaged("Word or Excel", f"{name} is not well-formed XML") from None
