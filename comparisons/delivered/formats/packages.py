"""The zip containers of Word and Excel, opened within the size limit."""

from __future__ import annotations

import io
import posixpath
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


def _read_member(package: zipfile.ZipFile, name: str) -> bytes:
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
        return etree.fromstring(_read_member(package, name), parser)
    except etree.XMLSyntaxError:
        raise damaged("Word or Excel", f"{name} is not well-formed XML") from None


def links(package: zipfile.ZipFile, name: str) -> dict[str, str]:
    """The names of the parts that a part refers to, by the id of each reference."""
    folder, file = posixpath.split(name)
    listing = f"{folder}/_rels/{file}.rels"
    found = read_xml(package, listing) if listing in package.namelist() else []
    return {x.get("Id"): posixpath.join(f"/{folder}", x.get("Target", ""))[1:] for x in found}


def find(element: Any, *path: str) -> Any:
    """The first element on a path, or None. Namespaces vary with the writer, and are ignored."""
    for name in path:
        element = None if element is None else next(element.iterchildren(f"{{*}}{name}"), None)
    return element


def attribute(element: Any, name: str) -> str:
    """Its value in any namespace; empty if it or the element is absent."""
    pairs = () if element is None else element.items()
    return next((str(value) for key, value in pairs if key.rpartition("}")[2] == name), "")


def is_true(value: str | None) -> bool:
    return value in ("1", "true")
