"""Define-XML 1.0, 2.0 and 2.1: datasets, keys, variables and code lists.

No entity is resolved and nothing is fetched. Elements and attributes are known by their local
names, because each version has its own namespaces.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from comparisons.common.errors import InputError
from comparisons.common.text import as_seen


@dataclass(frozen=True)
class CodeList:
    """`decodes` maps each coded value, in the list's order, to its decode (None without one)."""

    name: str
    decodes: dict[str, str | None]


@dataclass(frozen=True)
class Variable:
    name: str
    label: str
    data_type: str  # As stated: text, integer, float, date, datetime and so on.
    length: int | None
    display_format: str | None
    code_list: CodeList | None


@dataclass(frozen=True)
class DatasetDefinition:
    name: str
    label: str
    file: str | None  # As the document links to it, such as adsl.xpt.
    keys: list[str]
    variables: dict[str, Variable]  # In their order, under their names in upper case.


def find_define(folders: Iterable[Path]) -> Path | None:
    """The first file named define.xml, in any case, in one of the folders."""
    files = (path for folder in folders if folder.is_dir() for path in sorted(folder.iterdir()))
    return next((path for path in files if path.name.lower() == "define.xml"), None)


def read_define(path: Path) -> dict[str, DatasetDefinition]:
    """Each dataset that the document describes, under its name in upper case."""
    metadata = parse_metadata(path)
    code_lists = {node.get("OID"): _code_list(node) for node in metadata.findall("CodeList")}
    variables = {
        node.get("OID"): _variable(node, code_lists) for node in metadata.findall("ItemDef")
    }
    datasets = [_dataset(path, node, variables) for node in metadata.findall("ItemGroupDef")]
    return {dataset.name.upper(): dataset for dataset in datasets}


def parse_metadata(path: Path) -> Element:
    """The MetaDataVersion element, with every namespace prefix removed from names."""

    def local(name: str) -> str:
        return name.rpartition(":")[2]

    def refuse_entity(*_: object) -> None:
        raise InputError(f"{path}: it declares XML entities, which are not read. Remove them.")

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.EntityDeclHandler = refuse_entity
    parser.StartElementHandler = lambda tag, attributes: builder.start(
        local(tag), {local(name): value for name, value in attributes.items()}
    )
    parser.EndElementHandler = lambda tag: builder.end(local(tag))
    parser.CharacterDataHandler = builder.data
    try:
        with path.open("rb") as file:
            parser.ParseFile(file)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise InputError(f"{path}: this is not valid XML ({error}). Export it again.") from None
    metadata = builder.close().find("Study/MetaDataVersion")
    if metadata is None:
        raise InputError(f"{path}: this is not Define-XML, because it has no MetaDataVersion.")
    return metadata


def translated_text(node: Element, child: str) -> str | None:
    """The text of a Description or Decode, in English if there are several languages."""
    texts = node.findall(f"{child}/TranslatedText")
    texts.sort(key=lambda text: not text.get("lang", "en").lower().startswith("en"))
    return _tidy(texts[0].text) if texts else None


def _tidy(text: str | None) -> str:
    return " ".join(as_seen(text or "").split())


def _label(node: Element) -> str:
    return translated_text(node, "Description") or _tidy(node.get("Label"))


def _in_order(nodes: Iterable[Element], *attributes: str) -> list[Element]:
    """Sorted by the first of the attributes that each has, and otherwise as written."""

    def position(node: Element) -> float:
        try:
            return float(next(filter(None, map(node.get, attributes)), "inf"))
        except ValueError:
            return math.inf

    return sorted(nodes, key=position)


def _code_list(node: Element) -> CodeList:
    items = [item for item in node if item.tag in ("CodeListItem", "EnumeratedItem")]
    decodes = {
        as_seen(item.get("CodedValue", "")).strip(): translated_text(item, "Decode")
        for item in _in_order(items, "OrderNumber", "Rank")
    }
    return CodeList(_tidy(node.get("Name")), decodes)


def _variable(node: Element, code_lists: dict[str | None, CodeList]) -> Variable:
    reference, length = node.find("CodeListRef"), node.get("Length", "").strip()
    return Variable(
        _tidy(node.get("Name")),
        _label(node),
        node.get("DataType", ""),
        int(length) if length.isdecimal() else None,
        _tidy(node.get("DisplayFormat")) or None,
        None if reference is None else code_lists.get(reference.get("CodeListOID")),
    )


def _dataset(path: Path, node: Element, known: dict[str | None, Variable]) -> DatasetDefinition:
    name, references = _tidy(node.get("Name")), node.findall("ItemRef")
    for oid in [ref.get("ItemOID") for ref in references if ref.get("ItemOID") not in known]:
        raise InputError(f"{path}: dataset {name} refers to `{oid}`, which has no ItemDef. Add it.")
    keyed = _in_order([ref for ref in references if ref.get("KeySequence")], "KeySequence")
    keys = [known[ref.get("ItemOID")].name for ref in keyed]
    variables = [known[ref.get("ItemOID")] for ref in _in_order(references, "OrderNumber")]
    leaf = node.find("leaf")
    return DatasetDefinition(
        name,
        _label(node),
        None if leaf is None else leaf.get("href"),
        keys or node.get("DomainKeys", "").replace(",", " ").split(),
        {variable.name.upper(): variable for variable in variables},
    )
