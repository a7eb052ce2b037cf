"""One ARS analysis as an output, and the keys under which that output gives each result."""

from __future__ import annotations

import re
from itertools import product
from typing import Any, Sequence

from comparisons.methods.shared import EVERY_SUMMARY
from comparisons.starter.ars.event import Event, Grouping, Node, statistic_of, values_of
from comparisons.starter.conditions import holder
from comparisons.starter.draft import Draft, NotDrafted
from comparisons.starter.sources import Source, constant, one_of
from comparisons.starter.study import arms_of

_COUNTS = ("n", "percent", "events")
_TESTS = {r"fisher": "fisher", r"chi.?sq": "chi-square", r"anova|analysis of variance": "anova"}
_TOTAL, _CRITERION = "Total", "criterion"


class Analysis:
    """`keys` is the output, and `statistics` has our name for each operation that it covers."""

    def __init__(self, event: Event, node: Node, draft: Draft) -> None:
        self.event, self.node, self.draft, self.study = event, node, draft, draft.study
        if (source := self.study.source(node.get("dataset", ""))) is None:
            raise NotDrafted(f"the folder has no dataset {node.get('dataset', 'for it')}")
        self.source: Source = source
        self.variable = node.get("variable", self.study.subject).upper()
        self.method = event.part("methods", node["methodId"])
        self.statistics = {own["id"]: statistic_of(own) for own in self.method["operations"]}
        self.groupings = [
            Grouping.of(event, own)
            for own in sorted(
                node.get("orderedGroupings") or (), key=lambda own: own.get("order", 0)
            )
        ]
        self.arm = next((own for own in self.groupings if own.is_treatment), None)
        self.others = [own for own in self.groupings if own is not self.arm]
        self.fixed: dict[str, str] = {}
        self.guessed: list[str] = []
        # For each grouping: our key, and the key's value for each predefined group.
        self._key_of: dict[str, tuple[str, dict[str, str]]] = {}
        self._computed: dict[str, str] = {}
        self.arms: list[str] = []
        self.subgroup: list[str] = []
        self.where, self._arm_conditions = self._subset()
        population, treatment = self._population(), self._treatment()
        options = self._options()
        self.keys = {
            "title": node.get("name"),
            "method": options.pop("method"),
            "dataset": self._dataset(),
            "population": population,
            "subgroup": " and ".join(self.subgroup),
            "treatment": treatment,
            "where": " and ".join(self.where),
            **options,
        }

    def keys_of(self, result: Node) -> dict[str, str] | None:
        """Our keys for a result, or None if the output has no place for its groups."""
        keys = dict(self.fixed)
        order = {own.id: at for at, own in enumerate(self.groupings)}
        for group in sorted(
            result.get("resultGroups") or (), key=lambda own: order.get(own["groupingId"], 0)
        ):
            if "groupId" not in group and "groupValue" not in group:
                continue
            key, values = self._key_of.get(group["groupingId"], ("", {}))
            value = values.get(group["groupId"]) if "groupId" in group else str(group["groupValue"])
            if not key or value is None:
                return None
            keys[key] = f"{keys[key]}, {value}" if key in keys else value
        return keys

    def _holder(self, column: str) -> Source:
        return holder(column, self.source, self.study.adsl)

    def _condition(self, clause: Node, section: str) -> str:
        return self.event.expression(clause, section, self.study, self.source)

    def _subset(self) -> tuple[list[str], list[list[str]]]:
        """The data subset's conditions on records, and the lists of arms that it keeps."""
        name, where, arms = self.node.get("dataSubsetId"), [], []
        for clause in (
            self.event.conjuncts(self.event.part("dataSubsets", name), "dataSubsets")
            if name
            else ()
        ):
            condition = clause.get("condition") or {}
            on_arm = self.arm and condition.get("variable", "").upper() == self.arm.column
            if on_arm and condition["comparator"] in ("EQ", "IN"):
                arms.append(values_of(condition))
            else:
                where.append(self._condition(clause, "dataSubsets"))
        return where, arms

    def _population(self) -> str | None:
        name, adsl = self.node.get("analysisSetId"), self.study.adsl
        if not name:
            return self.study.everyone().name
        if adsl is None:
            raise NotDrafted("its analysis set needs ADSL")
        where = self.event.expression(
            self.event.part("analysisSets", name), "analysisSets", self.study, adsl
        )
        own = re.sub(r"[^\w.-]+", "-", name)
        own += "-ars" * (own in self.study.populations)
        self.draft.populations[own] = {"dataset": adsl.name, "where": where}
        return own

    def _treatment(self) -> dict[str, Any] | str | None:
        if self.arm is None:
            return "none" if self.study.arm else None
        column, adsl = self.arm.column, self.study.base
        source = self._holder(column)
        values = self.arm.single_values(source)
        every = list(dict.fromkeys(values.values())) or arms_of(source, column)
        self.arms = [own for own in every if all(own in listed for listed in self._arm_conditions)]
        if not self.arms:
            raise NotDrafted("its data subset leaves none of its arms")
        totals = [
            name
            for name, group in self.arm.groups.items()
            if set(values_of(group.get("condition") or {})) == set(self.arms)
        ]
        self._key_of[self.arm.id] = "arm", {**dict.fromkeys(totals, _TOTAL), **values}
        in_adsl = column if column in adsl.frame else re.sub(r"^TRT([PA])", r"TRT01\1", column)
        if in_adsl not in adsl.frame:
            raise NotDrafted(f"{adsl.name} has no column for the arm {column}")
        if not set(adsl.values(in_adsl)) <= set(self.arms) or adsl.frame[in_adsl].isna().any():
            self.subgroup.append(one_of(adsl.frame[in_adsl], self.arms))
        other = {"population_variable": in_adsl} if in_adsl != column else {}
        return {"variable": column, "levels": self.arms, "control": self.arms[0], **other}

    def _options(self) -> dict[str, Any]:
        named = set(self.statistics.values())
        total = bool(self.arm and _TOTAL in self._key_of[self.arm.id][1].values())
        is_measured = self.variable != self.study.subject and bool(
            self._holder(self.variable).having([self.variable], "number")
        )
        if "p_value" in named and not named & {*_COUNTS, *EVERY_SUMMARY}:
            self._cover(["p_value"])
            return self._test()
        if not all(own.splits_results for own in self.groupings):
            raise NotDrafted("it compares groups in a way that init does not know")
        if is_measured and "percent" not in named:
            statistics = self._cover(EVERY_SUMMARY)
            self.fixed["variable"] = self.variable
            by = [self._column(own) for own in self.others]
            return {
                "method": "summary",
                "by": by,
                "variables": [self.variable],
                "statistics": statistics,
                "total": total,
                **self._pooling(by),
            }
        self._cover(
            [own for own in _COUNTS if own != "percent" or self._has_population_denominator()]
        )
        return {**self._counts(), "total": total}

    def _pooling(self, by: list[str]) -> dict[str, str]:
        """The file states the groupings, so time points that it pools are pooled, with a note."""
        known = [column for column in by if column in self.source.frame]
        if not (pooled := self.source.time_points(self.study.subject, known)):
            return {}
        self.draft.todo.append(
            f"Check analysis {self.node['id']}: it is not grouped by {', '.join(pooled)}, so a "
            "subject counts several times in a cell. The plan follows the file."
        )
        return {"repeated_subjects": "allow"}

    def _cover(self, known: Sequence[str]) -> list[str]:
        self.statistics = {name: own for name, own in self.statistics.items() if own in known}
        if not self.statistics:
            raise NotDrafted(f"init does not know the operations of `{self.method.get('name')}`")
        return list(dict.fromkeys(filter(None, self.statistics.values())))

    def _has_population_denominator(self) -> bool:
        """Whether percentages are of the analysis set's subjects in the arm."""
        roles = {
            own["id"]: own["referencedOperationRole"].get("controlledTerm")
            for operation in self.method["operations"]
            for own in operation.get("referencedOperationRelationships") or ()
        }
        for link in self.node.get("referencedAnalysisOperations") or ():
            if roles.get(link["referencedOperationRelationshipId"]) == "DENOMINATOR":
                other = self.event.part("analyses", link["analysisId"])
                groupings = [
                    Grouping.of(self.event, own) for own in other.get("orderedGroupings") or ()
                ]
                is_same_set = other.get("analysisSetId") == self.node.get("analysisSetId")
                return (
                    is_same_set
                    and not other.get("dataSubsetId")
                    and all(own.is_treatment for own in groupings)
                )
        if "percent" in self.statistics.values():
            self.guessed.append(
                "Percentages are taken to be of the population's subjects in the arm."
            )
        return True

    def _counts(self) -> dict[str, Any]:
        """Groups from the data are terms. Predefined groups, which may overlap, are criteria."""
        listed = [own for own in self.others if own.groups]
        if self.others and not listed:
            return {"method": "incidence", "terms": [self._column(own) for own in self.others]}
        by = [self._column(own) for own in self.others if not own.groups]
        if any(column in self.study.base.frame for column in by):
            raise NotDrafted("it crosses predefined groups with groups from ADSL's values")
        for own in listed:
            self._key_of[own.id] = _CRITERION, {
                name: group.get("name", name) for name, group in own.groups.items()
            }
        # The subset stands in each criterion, so that a count of nobody is a result.
        shared, self.where = ([], self.where) if by else (self.where, [])
        criteria = []
        for groups in product(*(own.groups.values() for own in listed)):
            label = ", ".join(own.get("name", own["id"]) for own in groups) or "Subjects"
            conditions = [*shared, *(self._condition(own, "groups") for own in groups)]
            criteria.append(
                {
                    "label": label,
                    "when": " and ".join(conditions) or f"not missing({self.variable})",
                }
            )
        if not listed:
            self.fixed[_CRITERION] = criteria[0]["label"]
        return {"method": "criteria", "by": by, "criteria": criteria, "denominator": "population"}

    def _test(self) -> dict[str, Any]:
        said = f"{self.method.get('name')} {self.method.get('label')}"
        test = next((own for words, own in _TESTS.items() if re.search(words, said, re.I)), None)
        if (
            test is None
            or self.arm is None
            or self.arm.splits_results
            or re.search("(?i)mantel|cmh", said)
        ):
            raise NotDrafted(f"init does not know the test `{self.method.get('name')}`")
        compared = [own for own in self.others if not own.splits_results]
        if len(compared) == (test != "anova"):
            by = [self._column(own) for own in self.others if own.splits_results]
            self.fixed["variable"] = self._column(compared[0]) if compared else self.variable
            method = "frequency" if compared else "summary"
            return {"method": method, "by": by, "variables": [self.fixed["variable"]], "test": test}
        if test != "fisher" or compared:
            raise NotDrafted(f"init cannot apply the test `{test}` to its groupings")
        options = self._counts()
        if "terms" in options:
            if len(self.arms) != 2:
                raise NotDrafted("init drafts a test for each term only between two arms")
            self.fixed["contrast"] = f"{self.arms[1]} - {self.arms[0]}"
        return {**options, "fisher": True}

    def _column(self, grouping: Grouping) -> str:
        """The column with a grouping's groups. It is computed unless each group is one value."""
        source = self._holder(grouping.column)
        column, values = grouping.column, grouping.single_values(source)
        if len(values) < len(grouping.groups):
            column = f"{column}_GROUP"
            values = {name: group.get("name", name) for name, group in grouping.groups.items()}
            cases = (
                f"{self._condition(grouping.groups[name], 'groups')}, {constant(own)}"
                for name, own in values.items()
            )
            self._computed[column] = f"case({', '.join(cases)}, null)"
            self.where.append(f"not missing({column})")
        elif values and (
            source.frame[column].isna().any()
            or not set(source.values(column)) <= set(values.values())
        ):
            self.where.append(one_of(source.frame[column], list(values.values())))
        self._key_of[grouping.id] = column, values
        return column

    def _dataset(self) -> str:
        if not self._computed:
            return self.source.name
        name = f"{self.source.name}_groups_{len(self.draft.derived) + 1}"
        self.draft.derived[name] = {
            "from": self.source.name,
            "steps": [{"compute": self._computed}],
        }
        return name
