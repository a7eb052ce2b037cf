"""Reads an ARS file: its conditions, its groupings and the meaning of its operations."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping

from comparisons.common.errors import InputError
from comparisons.data import kind_of
from comparisons.labels.standard import TREATMENT_COLUMN
from comparisons.labels.statistics import read_statistics
from comparisons.starter.conditions import comparison, holder
from comparisons.starter.draft import NotDrafted
from comparisons.starter.sources import Source
from comparisons.starter.study import Study

Node = Mapping[str, Any]
_SECTIONS = ("analysisSets", "dataSubsets", "analysisGroupings", "methods", "analyses")
_OPERATIONS = {
    r"p[- ]?val": "p_value",
    r"^percent(age)?\b": "percent",
    r"(count|number) of (events|records|occurrences)": "events",
    r"(count|number) of (non-?missing|subjects|participants|patients)": "n",
    r"(first|lower) quartile": "q1",
    r"(third|upper) quartile": "q3",
}
_DEEPEST = 30


class Event:
    """A reporting event. A part that is absent or malformed raises NotDrafted where it is used."""

    def __init__(self, path: Path) -> None:
        try:
            document = json.loads(path.read_bytes())
            self._parts = {
                key: {own["id"]: own for own in document.get(key) or ()} for key in _SECTIONS
            }
            groups = (
                own
                for g in self._parts["analysisGroupings"].values()
                for own in g.get("groups") or ()
            )
            self._parts["groups"] = {own["id"]: own for own in groups}
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"{path}: this is not valid JSON ({error}). Export it again."
            ) from None
        except (AttributeError, KeyError, TypeError):
            raise InputError(
                f"{path}: this is not an ARS reporting event, whose parts each have an `id`."
            ) from None
        self.analyses: list[Node] = list(document.get("analyses") or ())
        if not self.analyses:
            raise InputError(f"{path}: it has no `analyses`. Name an ARS reporting event in JSON.")

    def part(self, section: str, name: str) -> Node:
        if name not in self._parts[section]:
            raise NotDrafted(f"`{name}` is not among the file's {section}")
        part: Node = self._parts[section][name]
        return part

    def conjuncts(self, clause: Node, section: str, depth: int = 0) -> list[Node]:
        """The clauses that must all hold for this one to hold."""
        clause = self._resolved(clause, section, depth)
        compound = clause.get("compoundExpression")
        if not compound or compound["logicalOperator"] != "AND":
            return [clause]
        return [
            own
            for part in compound["whereClauses"]
            for own in self.conjuncts(part, section, depth + 1)
        ]

    def expression(
        self, clause: Node, section: str, study: Study, source: Source, depth: int = 0
    ) -> str:
        """The clause as a condition on the source's rows, which may use the columns of ADSL."""
        clause = self._resolved(clause, section, depth)
        if condition := clause.get("condition"):
            column, named = condition["variable"].upper(), condition.get("dataset") or source.name
            if study.source(named) not in (source, study.adsl) and column not in source.frame:
                raise NotDrafted(
                    f"a condition needs {named}.{column}, which is not in {source.name}"
                )
            own = holder(column, source, study.adsl)
            return comparison(own, column, condition["comparator"], values_of(condition))
        compound = clause["compoundExpression"]
        parts = [
            self.expression(own, section, study, source, depth + 1)
            for own in compound["whereClauses"]
        ]
        if compound["logicalOperator"] == "NOT":
            return f"not ({' and '.join(parts)})"
        return "(" + {"AND": " and ", "OR": " or "}[compound["logicalOperator"]].join(parts) + ")"

    def _resolved(self, clause: Node | str, section: str, depth: int) -> Node:
        if depth > _DEEPEST:
            raise NotDrafted("its conditions refer to each other in a circle")
        if isinstance(clause, str):
            return self.part(section, clause)
        return self.part(section, clause["subClauseId"]) if "subClauseId" in clause else clause


@dataclass
class Grouping:
    """`groups` has each predefined group by its id. It is empty if the data give the groups."""

    id: str
    column: str
    groups: dict[str, Node]
    splits_results: bool

    @classmethod
    def of(cls, event: Event, ordered: Node) -> Grouping:
        node = event.part("analysisGroupings", ordered["groupingId"])
        listed = sorted(node.get("groups") or (), key=lambda group: group.get("order", 0))
        groups = {} if node.get("dataDriven") else {group["id"]: group for group in listed}
        used = [own["condition"]["variable"] for own in groups.values() if own.get("condition")]
        column = next(iter(used), node.get("groupingVariable", "")).upper()
        return cls(node["id"], column, groups, ordered.get("resultsByGroup", True))

    @property
    def is_treatment(self) -> bool:
        return bool(TREATMENT_COLUMN.fullmatch(self.column.removesuffix("N")))

    def single_values(self, source: Source) -> dict[str, str]:
        """The value of each group that is one value of the column, as our keys write it."""
        found = {}
        for name, group in self.groups.items():
            condition = group.get("condition") or {}
            is_own = condition.get("variable", "").upper() == self.column
            values = values_of(condition) if is_own else []
            if len(values) == 1 and values[0].strip() and condition["comparator"] in ("EQ", "IN"):
                is_number = kind_of(source.frame[self.column]) == "number"
                written = comparison(source, self.column, "EQ", values).rpartition(" ")[2]
                found[name] = written if is_number else values[0].strip()
        return found


def values_of(condition: Node) -> list[str]:
    values = condition.get("value")
    return [str(own) for own in (values if isinstance(values, list) else [values or ""])]


def statistic_of(operation: Node) -> str | None:
    """Our name for what an operation computes, judged by its name and then by its label."""
    for text in [str(operation[key]) for key in ("name", "label") if operation.get(key)]:
        for pattern, statistic in _OPERATIONS.items():
            if re.search(pattern, text, re.IGNORECASE):
                return statistic
        if (named := read_statistics(text)) and len(named.statistics) == 1:
            return {"N": "n"}.get(named.statistics[0], named.statistics[0])
    return None
