"""Tables of ADSL: demographics, baseline characteristics, populations and disposition."""

from __future__ import annotations

import re
from typing import Any, Iterator

from comparisons.labels.statistics import read_statistics
from comparisons.starter.draft import Draft
from comparisons.starter.sources import Source, one_of
from comparisons.starter.tables.columns import column_named
from comparisons.starter.tables.populations import flag_of_row, population_of
from comparisons.starter.tables.shell import Shell, is_measure, says, values_named

_MOST_LEVELS = 40
# Disposition is counted row by row, since its percentages are of the whole population.
_STATUS = r"EO[ST]STT|DC\w+|DS(DECOD|TERM|REAS\w*)"
_NOT_CATEGORIES = rf"TRT\w*|(ACT)?ARM(CD)?|STUDYID|{_STATUS}"
_NO_LEVEL = r"^(total|missing|all)$|in population$|^analysis set|^number of (subj|pat|part)\w+$"


def subject_outputs(shell: Shell, draft: Draft) -> Iterator[dict[str, Any]]:
    """A summary of the measurements, frequencies of the categories, and counts of other rows."""
    if (adsl := draft.study.adsl) is None:
        return
    cohort, guessed = population_of(shell, draft.study, adsl)
    reader = _Sections(shell, draft, adsl)
    rows, tested = cohort.select(adsl), shell.has_p_values and len(cohort.arms) > 1
    shared = {"total": shell.has_total}
    if reader.measured:
        test = "anova" if tested else None
        guesses = [*guessed, *filter(None, reader.measured.values())]
        guesses += ["The p-values are taken to be from ANOVA."] * (
            tested and not says("anova|analysis of variance", shell.notes)
        )
        yield cohort.output(
            "summary", rows, variables=list(reader.measured), test=test, **shared, guessed=guesses
        )
    is_exact = says("fisher", shell.notes, *shell.labels) and not says("chi", shell.notes)
    if reader.counted:
        test = ("fisher" if is_exact else "chi-square") if tested else None
        guesses = [*guessed, *filter(None, reader.counted.values())]
        guesses += ["The p-values are taken to be from a chi-square test."] * (
            tested and not says("fisher|chi", shell.notes, *shell.labels)
        )
        if blank := [name for name in reader.counted if rows.frame[name].isna().any()]:
            whose = "all subjects" if says("^missing$", *shell.row_labels) else "those with a value"
            guesses.append(f"Percentages of {', '.join(blank)} are taken to be of {whose}.")
        missing = "Missing" if says("^missing$", *shell.row_labels) else None
        yield cohort.output(
            "frequency",
            rows,
            variables=list(reader.counted),
            missing=missing,
            test=test,
            **shared,
            guessed=guesses,
        )
    if reader.criteria:
        criteria = [{"label": label, "when": when} for label, when in reader.criteria.items()]
        guess = "The conditions in `criteria` are worked out from the row labels."
        yield cohort.output(
            "criteria",
            rows,
            criteria=criteria,
            fisher=tested and is_exact,
            **shared,
            guessed=[*guessed, guess],
        )


class _Sections:
    """Finds the column behind each section. `measured` and `counted` give what was guessed."""

    def __init__(self, shell: Shell, draft: Draft, adsl: Source) -> None:
        self.draft, self.adsl, self.printed = draft, adsl, shell.row_labels
        self.measured: dict[str, str] = {}
        self.counted: dict[str, str] = {}
        self.criteria: dict[str, str] = {}
        plain = adsl.having([name for name in adsl.frame if name.isidentifier()])
        self.numeric = [
            n for n in adsl.having(plain, "number") if not n.endswith("N") or n[:-1] not in plain
        ]
        few = [
            name
            for name in adsl.having(plain, "text")
            if adsl.frame[name].nunique() <= _MOST_LEVELS
        ]
        self.categorical = [name for name in few if not re.fullmatch(_NOT_CATEGORIES, name)]
        across = any(map(is_measure, shell.column_labels))
        for heading, labels in _sections(shell, draft.study.arms).items():
            # Rows that stand alone may be of the one column that the title names.
            subject = (
                heading
                or re.sub(r"(?i)^(summary|distribution) of|\bby\b.*|;.*", "", shell.title).strip()
            )
            if subject and (across or any(map(is_measure, labels))):
                self._measure(subject)
            levels = [
                own for own in labels if not read_statistics(own) and not says(_NO_LEVEL, own)
            ]
            if levels and not self._count(subject, levels):
                self._count_rows(levels)

    def _measure(self, heading: str) -> None:
        if column := column_named(self.adsl, heading, self.numeric):
            self.measured[column.name] = self._guess(column.name, heading) if column.guessed else ""

    def _guess(self, column: str, heading: str) -> str:
        if heading in self.printed:
            self.draft.label(column, heading)
        return f"`{heading}` is taken to be {column}."

    def _count(self, heading: str, levels: list[str]) -> bool:
        """A section is one column's if it prints all of that column's values, or has its name."""
        found = {name: values_named(self.adsl, name, levels) for name in self.categorical}
        found = {name: named for name, named in found.items() if named}
        whole = [name for name in found if set(found[name].values()) == set(self.adsl.values(name))]
        column = column_named(self.adsl, heading, whole) or column_named(
            self.adsl, heading, list(found)
        )
        if column and (column.name in whole or not column.guessed):
            self.counted[column.name] = self._guess(column.name, heading) if column.guessed else ""
            return True
        by_values = [name for name in whole if len(found[name]) > 1 and not name.endswith("FL")]
        if len(by_values) == 1:
            self.counted[by_values[0]] = self._guess(by_values[0], heading)
        return len(by_values) == 1

    def _count_rows(self, labels: list[str]) -> None:
        """Each row by itself: a population's flag, or a value of a column about disposition."""
        status = self.adsl.matching(_STATUS, "text")
        found = {name: values_named(self.adsl, name, labels) for name in status}
        status.sort(key=lambda name: -len(found[name]))
        for label in labels:
            if flag := flag_of_row(self.adsl, label):
                self.criteria[label] = one_of(self.adsl.frame[flag], ["Y"])
            elif when := self._status(label, status, found):
                self.criteria[label] = when

    def _status(
        self, label: str, status: list[str], found: dict[str, dict[str, str]]
    ) -> str | None:
        for name in status:
            if label in found[name]:
                return one_of(self.adsl.frame[name], [found[name][label]])
        for word in ("completed", "discontinued"):
            if says(rf"^{word}? (from )?(the )?(study|trial)$", label):
                for name in [name for name in status if not name.startswith(("EOT", "DCT"))]:
                    for value in values_named(self.adsl, name, [word], shortened=False).values():
                        return one_of(self.adsl.frame[name], [value])
        return None


def _sections(shell: Shell, arms: list[str]) -> dict[str, list[str]]:
    """The labels under each outermost label. Rows that stand alone are under ``."""
    sections: dict[str, list[str]] = {}
    across = any(map(is_measure, shell.column_labels))
    for path in filter(
        None, (tuple(own for own in path if own not in arms) for path in shell.rows)
    ):
        heading, labels = (path[0], path[1:]) if len(path) > 1 or across else ("", path)
        sections[heading] = list(dict.fromkeys([*sections.get(heading, ()), *labels]))
    return sections
