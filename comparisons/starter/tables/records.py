"""The parameters, visits and records of a findings dataset that a table names."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Iterator, Sequence

from comparisons.labels.names import Fit, Names
from comparisons.labels.statistics import read_statistics
from comparisons.labels.words import words_of
from comparisons.starter.sources import Source, constant
from comparisons.starter.study import Cohort
from comparisons.starter.tables.shell import Shell, says, values_named

PARAMETER = "PARAMCD"
_GENERAL_WORDS = {"score", "subscore", "of", "the", "to", "in", "first"}
_STEM = 7  # So many letters make `dermatologic` and `dermatological` one word.
_IMPUTED = ("LOCF", "WOCF", "BOCF")


def parameters_of(
    shell: Shell, sources: Sequence[Source]
) -> Iterator[tuple[Source, list[str], list[str]]]:
    """Each dataset with the parameters that the labels or the title name, and what was guessed."""
    sources = [source for source in sources if source.having([PARAMETER], "text")]
    labels = [
        re.sub(r"(?i)^(parameter|test|analyte)\w*\s*[:=]\s*", "", own) for own in shell.labels
    ]
    found = [(source, _labelled(source, labels)) for source in sources]
    taken: set[str] = set()
    for source, named in sorted(found, key=lambda own: -len(own[1])):
        if codes := [code for label, code in named.items() if label not in taken]:
            taken.update(named)
            yield source, list(dict.fromkeys(codes)), []
    fits = [(fit, source, code) for source in sources for fit, code in _in_title(shell, source)]
    if fits and not taken:
        (exact, _), source, code = max(fits, key=lambda own: own[0][::-1])
        rivals = sum(fit[1] == max(own[0][1] for own in fits) for fit, _, _ in fits) > 1
        guess = f"The title is taken to mean the parameter {code} of {source.name}."
        yield source, [code], [guess] * (rivals or not exact)


def _parameters(source: Source) -> dict[str, str]:
    pairs = source.frame.drop_duplicates(PARAMETER).dropna(subset=[PARAMETER])
    return dict(zip(pairs[PARAMETER], map(str, pairs[source.first(["PARAM"]) or PARAMETER])))


def _labelled(source: Source, labels: Sequence[str]) -> dict[str, str]:
    """The parameter that each label names. Shortened labels count only beside whole ones."""
    parameters, names = _parameters(source), Names[str]()
    for code, name in parameters.items():
        names.add(code, name)
        names.add(code, code, Fit.OTHER_NAME, whole=True)
    found, has_whole = {}, False
    for label in [own for own in labels if not read_statistics(own)]:
        tries = [names.find(words_of(label, brackets)) for brackets in (True, False)]
        codes, fit = min(tries, key=lambda own: (not own[0], own[1]))
        if codes and (fit != Fit.SHORTENED or len(words_of(label)) > 1):
            # Of `Sodium` and `Sodium change from previous visit`, the first is meant.
            found[label] = min(codes, key=lambda code: (len(parameters[code]), code))
            has_whole |= fit != Fit.SHORTENED
    return found if has_whole else {}


def _in_title(shell: Shell, source: Source) -> Iterator[tuple[tuple[bool, int], str]]:
    """Parameters whose own words are all in the title: whether all words are, and how many."""
    title = set(words_of(shell.title))
    stems = {word[:_STEM] for word in title}
    for code, name in _parameters(source).items():
        words = set(words_of(name, brackets=False))
        own = {word[:_STEM] for word in words - _GENERAL_WORDS}
        has_code = len(code) > 2 and re.search(rf"\b{re.escape(code)}\b", shell.title)
        if has_code or (own and own <= stems):
            yield (words <= title, len(title.intersection(words_of(name)))), code


def visits_of(shell: Shell, source: Source) -> tuple[list[str], list[str]]:
    """The visits that the labels name, and those that the title names."""
    if (visit := source.visit) is None:
        return [], []
    units = [own for own in shell.corner if says(r"^(week|day|month|visit|cycle)s?$", own)][:1]
    labels = [f"{units[0]} {own}" if units and own.isdecimal() else own for own in shell.labels]
    labels = [re.sub(r"(?i)\bLOCF\b", "", own) for own in labels]
    names: Names[str] = Names()
    for value in source.values(visit):
        names.add(value, value)
    titled = [own for found, _ in names.within(words_of(shell.title)) for own in found]
    named = values_named(source, visit, labels)
    order = source.values(visit)
    return [own for own in order if own in named.values()], [own for own in order if own in titled]


def is_baseline(visit: str) -> bool:
    return says(r"^baseline$", visit)


@dataclass
class Records:
    """The rows of an output while they are narrowed, its `by` columns, and what was guessed."""

    shell: Shell
    cohort: Cohort
    rows: Source
    guessed: list[str]
    by: list[str] = field(default_factory=list)

    def keep(self, column: str, values: Sequence[str], as_key: bool = True) -> None:
        """Only these values. If the data have others, the table may have lost them."""
        others = [own for own in self.rows.values(column) if own not in values]
        if others or self.rows.frame[column].isna().any():
            self.rows = self.rows.among(column, values)
        if others and len(values) > 1:
            some = ", ".join(others[:3]) + (f" and {len(others) - 3} more" if others[3:] else "")
            self.guessed.append(f"The table is taken to leave out {column} {some} on purpose.")
        self.by += [column] * as_key

    def for_analysis(self) -> None:
        """Keeps the analysed records, and the time points apart."""
        self._imputed()
        for column in self.rows.time_points(self.cohort.subject, self.by):
            self.by.append(column)
        if not self.rows.ever("ANL01FL", "Y"):
            return
        frame, keys = self.rows.frame, [self.cohort.subject, *self.by]
        flagged, condition = frame["ANL01FL"] == "Y", 'ANL01FL == "Y"'
        if self.rows.ever("ABLFL", "Y") and not flagged[frame["ABLFL"] == "Y"].any():
            flagged, condition = flagged | (frame["ABLFL"] == "Y"), f'({condition} or ABLFL == "Y")'
        if flagged.all():
            return
        # A flag that leaves most groups of a subject without a record is for another analysis.
        if 2 * flagged.sum() >= len(frame) - self.rows.repeats(keys):
            self.rows = self.rows.narrowed(condition, flagged)
            self.guessed.append(f"The analysed records are taken to be those with {condition}.")
        else:
            self.guessed.append("ANL01FL is not used, because it marks only a few of the records.")

    def _imputed(self) -> None:
        kinds = [own for own in _IMPUTED if self.rows.ever("DTYPE", own)]
        said = " ".join([self.shell.title, *self.shell.labels])
        named = [own for own in _IMPUTED if says(rf"\b{own}\b", said)]
        if named and not self.rows.having(["DTYPE"]):
            self.guessed.append(f"The stored records are used, though none has DTYPE {named[0]}.")
        if unwanted := [own for own in kinds if own not in named]:
            listed = ", ".join(map(constant, unwanted))
            condition = f"(missing(DTYPE) or DTYPE not in ({listed}))"
            self.rows = self.rows.narrowed(condition, ~self.rows.frame["DTYPE"].isin(unwanted))
            if not named and not says("observed", said):
                self.guessed.append(f"Records with DTYPE {listed} are taken to be left out.")
