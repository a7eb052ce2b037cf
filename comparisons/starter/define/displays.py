"""Reads the result displays of Define-XML: ARM in 2.0 and 2.1, and the pilot's extension of 1.0."""

from __future__ import annotations

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from comparisons.data.define_xml import parse_metadata, translated_text

# A column, one of the comparators of Define-XML 2, and values.
Check = tuple[str, str, tuple[str, ...]]
_VALUE = r"\"[^\"]*\"|'[^']*'|-?[\d.]+"
_SAS_CHECK = re.compile(
    r"(\w+?)\s*([\^~<>]?=|[<>]|(?<=\s)(?:(?:not\s+)?(?:in|contains)|eq|ne|lt|le|gt|ge))\s*"
    rf"(\((?:\s*,?\s*(?:{_VALUE}))+\s*\)|{_VALUE})",
    re.IGNORECASE,
)
_SAS_SIGNS = {"=": "EQ", "^=": "NE", "~=": "NE", "<": "LT", "<=": "LE", ">": "GT", ">=": "GE"}


@dataclass(frozen=True)
class Selection:
    """One dataset of a result. `unread` has the parts of a SAS condition that are not checks."""

    dataset: str
    variables: tuple[str, ...]
    checks: tuple[Check, ...]
    unread: tuple[str, ...] = ()


@dataclass(frozen=True)
class Result:
    selections: tuple[Selection, ...]
    parameters: tuple[str, ...]
    code: str


@dataclass(frozen=True)
class Display:
    name: str
    title: str
    results: tuple[Result, ...]


def read_displays(path: Path) -> list[Display]:
    """Each display, in the document's order. A document without this metadata has none."""
    metadata = parse_metadata(path)
    tags = ("ItemDef", "ItemGroupDef", "WhereClauseDef")
    known = {(tag, node.get("OID", "")): node for tag in tags for node in metadata.findall(tag)}
    reader = _Reader(known)
    return [
        Display(
            node.get("Name") or node.get("DisplayIdentifier") or node.get("OID") or "",
            translated_text(node, "Description") or node.get("DisplayLabel") or "",
            tuple(reader.result(own) for own in node if own.tag.startswith("AnalysisResult")),
        )
        for node in metadata.iter("ResultDisplay")
    ]


@dataclass
class _Reader:
    known: dict[tuple[str, str], Element]

    def result(self, node: Element) -> Result:
        shared = self._variables(node)  # Version 1.0 lists them beside the datasets.
        selections = tuple(self._selection(own, shared) for own in node.iter("AnalysisDataset"))
        code = (own.text or "" for part in node.findall("ProgrammingCode") for own in part)
        parameters = tuple(own.get("ParamCD", "") for own in node.iter("Parameter"))
        return Result(selections, parameters, textwrap.dedent("\n".join(code)).strip())

    def _name(self, tag: str, oid: str | None) -> str:
        """An OID that is not defined still ends with the name, by custom."""
        node = self.known.get((tag, oid or ""))
        return ((oid or "").rpartition(".")[2] if node is None else node.get("Name", "")).upper()

    def _variables(self, node: Element) -> tuple[str, ...]:
        return tuple(
            self._name("ItemDef", own.get("ItemOID")) for own in node.findall("AnalysisVariable")
        )

    def _selection(self, node: Element, shared: tuple[str, ...]) -> Selection:
        group = next(
            (own.get("ItemGroupOID") for own in node.iter() if own.get("ItemGroupOID")), ""
        )
        checks: list[Check] = []
        unread = []
        for oid in [own.get("WhereClauseOID", "") for own in node.findall("WhereClauseRef")]:
            if (clause := self.known.get(("WhereClauseDef", oid))) is None:
                unread.append(oid)
            else:
                checks += map(self._check, clause.findall("RangeCheck"))
        for own in node.findall("SelectionCriteria/ComputationMethod"):
            for part in _conjuncts(own.text or ""):
                if found := _SAS_CHECK.fullmatch(part):
                    checks.append(_sas_check(found))
                else:
                    unread.append(part)
        variables = self._variables(node) or shared
        return Selection(self._name("ItemGroupDef", group), variables, tuple(checks), tuple(unread))

    def _check(self, node: Element) -> Check:
        values = tuple(own.text or "" for own in node.findall("CheckValue"))
        return self._name("ItemDef", node.get("ItemOID")), node.get("Comparator", ""), values


def _conjuncts(text: str) -> list[str]:
    """A condition with `or` stays whole, since its parts need not all hold."""
    text = " ".join(text.split()).strip("[] ")
    masked = re.sub(r"\"[^\"]*\"|'[^']*'", lambda own: "x" * len(own[0]), text)
    if re.search(r"(?i)\bor\b|\||\bnot\s*\(", masked):
        return [text]
    cuts = [
        0,
        *(at for own in re.finditer(r"(?i)\band\b|&", masked) for at in own.span()),
        len(text),
    ]
    return list(
        filter(None, (text[start:end].strip() for start, end in zip(cuts[::2], cuts[1::2])))
    )


def _sas_check(found: re.Match[str]) -> Check:
    sign = "".join(found[2].split()).upper()
    values = tuple(own[1:-1] if own[0] in "\"'" else own for own in re.findall(_VALUE, found[3]))
    return found[1].upper(), _SAS_SIGNS.get(sign, sign), values
