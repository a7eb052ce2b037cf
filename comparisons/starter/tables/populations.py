"""The subjects whom a table's title names."""

from __future__ import annotations

import re
from typing import Iterator

from comparisons.labels.words import spelling, words_of
from comparisons.starter.sources import Source, one_of
from comparisons.starter.study import Cohort, Study
from comparisons.starter.tables.shell import Shell, says, values_named

# A population's usual names, and the flags that may hold it. The more specific come first.
_NAMES = {
    r"modified (intent|itt)|\bmitt\b": ("MITTFL",),
    r"intent(ion)?[- ]to[- ]treat|\bitt\b": ("ITTFL",),
    r"full analysis|\bfas\b": ("FASFL",),
    r"per[- ]protocol|\bpps?\b": ("PPROTFL", "PPSFL", "PPFL"),
    r"safety|\bsaf\b|treated|\ba[sp]at\b": ("SAFFL",),
    r"efficacy|\beff\b": ("EFFFL",),
    r"pharmacokinetic|\bpk\b": ("PKFL", "PKASFL"),
    r"randomi[sz]ed": ("RANDFL",),
    r"enrol": ("ENRLFL",),
}
_NAMES_A_POPULATION = (
    r"population|\bset\b|^\W*all\b|^\W*\w+( subjects| patients| participants)?\W*$"
)
_EVERYONE = r"\ball (subjects|patients|participants)\W*$"
_SEXES = (
    r"\b(?:in|for|among|sex\W+)\s*(males?|females?|men|women)\b|\b(male|female) (?:subj|pat|part)"
)


def flag_named(adsl: Source, text: str) -> str | None:
    """The flag of ADSL that a phrase such as `Safety Population` or `Completed Week 24` names."""
    flags = [flag for flag in adsl.matching(r"\w+FL", "text") if adsl.ever(flag, "Y")]
    for flag in flags:
        if _core(adsl.labels.get(flag, "")) == _core(text) != "":
            return flag
    if says(r"\b(not|non|did)\b|prior to|before", text):
        return None
    if says(r"\bcomplet", text):
        time = re.search(r"\d+", text)
        wanted = rf"COMP\D*0*{time[0]}FL" if time else r"COMPL?FL"
        return next((flag for flag in flags if re.fullmatch(wanted, flag)), None)
    named = next((own for pattern, own in _NAMES.items() if says(pattern, text)), ())
    return next((flag for flag in named if flag in flags), None)


def flag_of_row(adsl: Source, label: str) -> str | None:
    """As `flag_named`, for a label that must say nothing else. `Lack of efficacy` is no flag."""
    rest = re.sub("|".join(f"(?:{own})\\w*" for own in _NAMES), " ", label.lower())
    rest = re.sub(r"complet\w*|\b(week|day|month|study|the|as|in|number|n)\b|[\d%]", " ", rest)
    labelled = [flag for flag, own in adsl.labels.items() if _core(own) == _core(label)]
    return flag_named(adsl, label) if labelled or not _core(rest) else None


def population_of(shell: Shell, study: Study, source: Source) -> tuple[Cohort, list[str]]:
    """The population that the titles name, or else the usual one; and what was guessed."""
    usual = study.usual_for(source)
    if study.adsl is None:
        return usual, []
    phrases = list(_phrases(shell))
    for phrase in phrases:
        flag = flag_named(study.adsl, phrase)
        if flag and (cohort := study.flagged(flag)):
            return cohort, []
        if says(_EVERYONE, phrase):
            return study.everyone(), []
    time = re.search(r"(?i)\b(week|wk|day|month) *\d+", shell.title)
    if time and says("completers", *phrases):
        flag = flag_named(study.adsl, f"completers {time[0]}")
        if flag and (cohort := study.flagged(flag)):
            return cohort, [f"The completers are taken to be all subjects with {cohort.where}."]
    return usual, [f"The titles name no population that ADSL flags, so `{usual.name}` is used."]


def subgroup_of(shell: Shell, study: Study) -> str | None:
    """The condition for a title that says `in Male Subjects` or the like."""
    sexes = {
        (own[1] or own[2]).lower().removesuffix("s")
        for own in re.finditer(_SEXES, shell.title, re.I)
    }
    if len(sexes) != 1 or study.adsl is None or not study.adsl.having(["SEX"], "text"):
        return None
    named = values_named(study.adsl, "SEX", sexes, shortened=False)
    return one_of(study.adsl.frame["SEX"], list(named.values())) if named else None


def _phrases(shell: Shell) -> Iterator[str]:
    """The parts of the titles that may name a population. `Efficacy Results` does not."""
    for line in (*shell.titles, *(own for own in shell.row_labels[:1] if ":" in own)):
        for part in re.split(r"[;()\[\]]| - ", line):
            if says(_NAMES_A_POPULATION, part):
                yield " ".join(part.split()[-5:])


def _core(text: str) -> str:
    general = {"population", "flag", "analysis", "set", "subject", "of", "at", "all"}
    return spelling(word for word in words_of(text, brackets=False) if word not in general)
