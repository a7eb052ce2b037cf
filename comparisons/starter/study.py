"""The study as its datasets show it: the subjects, their arms and the populations."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any, Sequence

import pandas as pd

from comparisons.starter.folder import ADSL
from comparisons.starter.sources import Source, as_texts, one_of

PLANNED_ARMS = ("TRT01P", "ARM", "TRTP", "TRT01A", "ACTARM", "TRTA", "TREATMENT", "TRT")
ACTUAL_ARMS = ("TRT01A", "ACTARM", "TRTA")
FLAGS = {
    "itt": "ITTFL",
    "fas": "FASFL",
    "randomised": "RANDFL",
    "efficacy": "EFFFL",
    "per-protocol": "PPROTFL",
    "safety": "SAFFL",
}
EVERYONE = "all"
_SAFETY_DATASETS = re.compile(r"(ad)?(ae|cm|mh|lb|vs|eg|ex|pc|pp)")
_CONTROL = re.compile(r"placebo|^pbo|control|vehicle|sham", re.IGNORECASE)
_NO_ARM = re.compile(r"screen.*fail|scrnfail|not (assigned|treated|randomi)|^total$", re.IGNORECASE)


@dataclass
class Cohort:
    """A population, or with no `name` everyone in the dataset at hand."""

    name: str | None
    subjects: pd.DataFrame | None
    subject: str
    arm: str | None
    arms: list[str]
    where: str = ""

    def select(self, source: Source) -> Source:
        """The rows that an engine will see."""
        frame = source.frame
        if self.subjects is not None:
            known = self.subjects.set_index(as_texts(self.subjects[self.subject]))
            frame = frame[as_texts(frame[self.subject]).isin(known.index)]
            if self.arm and self.arm not in frame:
                arms = as_texts(frame[self.subject]).map(known[self.arm])
                frame = frame.assign(**{self.arm: arms})
        source = replace(source, frame=frame)
        if not self.arm or self.arm not in frame:
            return source
        has_arms = as_texts(frame[self.arm]).isin(self.arms).all()
        return source if has_arms else source.among(self.arm, self.arms)

    def output(self, method: str, source: Source, **options: Any) -> dict[str, Any]:
        """The keys of an output on the source's rows, other than its id."""
        return {
            "method": method,
            "dataset": source.name,
            "population": self.name,
            "treatment": "none" if self.arm and self.arm not in source.frame else None,
            "where": " and ".join(source.where),
            **options,
        }


class Study:
    def __init__(self, sources: list[Source], subject: str) -> None:
        self.sources, self.subject = sources, subject
        self.adsl = _subject_level(sources, subject)
        self.base = self.adsl or max(sources, key=lambda source: bool(source.first(PLANNED_ARMS)))
        arm = self.base.first(PLANNED_ARMS)
        self.arms = arms_of(self.base, arm) if arm else []
        self.arm = arm if self.arms else None
        self.populations: dict[str, Cohort] = {}
        for flag in FLAGS.values():
            self.flagged(flag)
        self.usual = next(iter(self.populations.values()), None) or self.everyone()

    def source(self, name: str) -> Source | None:
        return next((source for source in self.sources if source.name == name.lower()), None)

    def usual_for(self, source: Source) -> Cohort:
        """The population for a dataset when nothing names one."""
        return self.populations.get("safety", self.usual) if is_safety(source) else self.usual

    def everyone(self) -> Cohort:
        return self._population(EVERYONE, []) or Cohort(
            None, None, self.subject, self.arm, self.arms
        )

    def flagged(self, *flags: str) -> Cohort | None:
        """The population with Y in these columns of ADSL, if it has anyone. It joins the plan."""
        names = {flag: name for name, flag in FLAGS.items()}
        name = "-".join(names.get(flag, flag.lower().removesuffix("fl")) for flag in flags)
        known = self.adsl and all(self.adsl.ever(flag, "Y") for flag in flags)
        return self._population(name, flags) if known else None

    def _population(self, name: str, flags: Sequence[str]) -> Cohort | None:
        if self.adsl is None or name in self.populations:
            return self.populations.get(name)
        members = self.adsl
        for flag in flags:
            members = members.among(flag, ["Y"])
        actual = self.adsl.first(ACTUAL_ARMS) if FLAGS["safety"] in flags and self.arm else None
        arm = actual if actual and arms_of(self.adsl, actual) else self.arm
        arms = arms_of(self.adsl, arm) if arm else []
        frame, where = members.frame, members.where
        if arm and not as_texts(frame[arm]).isin(arms).all():
            frame, where = frame[as_texts(frame[arm]).isin(arms)], (
                *where,
                one_of(frame[arm], arms),
            )
        if len(frame):
            cohort = Cohort(name, frame, self.subject, arm, arms, " and ".join(where))
            self.populations[name] = cohort
        return self.populations.get(name)


def is_safety(source: Source) -> bool:
    return bool(_SAFETY_DATASETS.match(source.name))


def arms_of(source: Source, arm: str) -> list[str]:
    """In the order of the code list or the numeric twin (TRT01PN), with a placebo first."""
    arms = [name for name in source.values(arm) if not _NO_ARM.search(name)]
    return sorted(arms, key=lambda name: not _CONTROL.search(name))


def _subject_level(sources: list[Source], subject: str) -> Source | None:
    """ADSL, or else a dataset like it."""
    for source in sources:
        column = source.frame[subject]
        plain = not source.first(("PARAMCD", "AEDECOD", "AETERM"))
        if plain and column.is_unique and column.notna().all():
            if source.name == ADSL or source.first(PLANNED_ARMS):
                return source
    return None
