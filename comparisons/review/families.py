"""Sorts outputs into the SAP's sections, and folds those that one entry of the plan repeats."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Iterator

from comparisons.plan.coverage import Covered, coverage
from comparisons.review.content import OutputReview, Review


@dataclass
class Family:
    """The outputs of one entry, repeated by `for_each` or by an include."""

    members: list[OutputReview]

    def differences(self) -> Iterator[tuple[OutputReview, list[str]]]:
        """Each member, with whatever is said of it and is not said of all."""
        facts = [_facts(member) for member in self.members]
        shared = set(facts[0]).intersection(*facts[1:])
        for member, own in zip(self.members, facts):
            yield member, [fact for fact in own if fact not in shared]


@dataclass
class Chapter:
    """A section, or none for the outputs that cite none. `elsewhere` stand in another."""

    section: Covered | None
    families: list[Family] = field(default_factory=list)
    elsewhere: list[OutputReview] = field(default_factory=list)


def _facts(member: OutputReview) -> list[str]:
    """The stages state the selection a condition at a time, and so stand in for `who`."""
    return [
        *([stage.words for stage in member.selection] or member.who),
        *member.analysis,
        *member.options,
        *(f"It rests on the reading `{name}`." for name in member.readings),
        *(f"Caution {caution.text}" for caution in member.cautions),
    ]


def chapters_of(review: Review) -> list[Chapter]:
    """An output stands under the first section that it cites, and the others link to it."""
    chapters = {section.number: Chapter(section) for section in coverage(review.plan)}
    uncited = Chapter(None)
    families: dict[tuple[object, ...], Family] = {}
    for member in review.outputs:
        output = member.output
        home, *others = [chapters[number] for number in output.sap] or [uncited]
        key = (*output.sap[:1], output.place, output.method)
        if key not in families:
            families[key] = Family([])
            home.families.append(families[key])
        families[key].members.append(member)
        for chapter in others:
            chapter.elsewhere.append(member)
    found = [*chapters.values(), *[uncited] * bool(uncited.families)]
    is_whole = len(review.outputs) == len(review.plan.outputs)
    return [chapter for chapter in found if is_whole or chapter.families or chapter.elsewhere]
