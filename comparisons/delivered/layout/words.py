"""Text that has positions but no cells, as in a PDF or a listing."""

from __future__ import annotations

import re
from bisect import bisect
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Sequence

from comparisons.delivered.grid import Page
from comparisons.delivered.patterns import RULE_CHARACTERS, has_stamp, is_rule, is_value

Span = tuple[float, float]

_ONE_SPACE = 1.45  # in spaces; a wider gap is never the space between two words
_LINKS = ("-", "–", "to", "/", "±", "+/-", ",", ";", "=")
_SIGNS = ("<", ">", "<=", ">=", "≤", "≥")
_TOUCHING = re.compile(r"[\d%]\)(?=\d|\((?![A-Za-z]))")
_FLANKED = re.compile(f"[{RULE_CHARACTERS}]{{2}}.*[{RULE_CHARACTERS}]{{2}}")


@dataclass
class Word:
    """A word, or several that belong together."""

    text: str
    left: float
    right: float
    space: float = 1.0  # the width of a space beside it
    order: int = 0  # when it was drawn
    tight: bool = False  # only one space, and no wall, parts it from the word before

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def is_value(self) -> bool:
        return is_value(self.text)


def join(words: Sequence[Word]) -> Word:
    first, text = words[0], " ".join([word.text for word in words])
    return Word(text, first.left, words[-1].right, first.space, first.order, first.tight)


def overlap(first: Span, second: Span) -> float:
    """The length that two spans share; less than zero, it is the gap between them."""
    return min(first[1], second[1]) - max(first[0], second[0])


@dataclass(eq=False)
class Line:
    """Either words or rules."""

    words: list[Word] = field(default_factory=list)
    rules: list[Span] = field(default_factory=list)
    walls: Sequence[float] = ()  # where vertical rules cross it
    blanks_before: int = 0
    height: float = 0.0  # of its baseline, where the lines are not evenly spaced
    drawn: bool = False  # a rule that is drawn, and so takes no line of its own
    in_margin: bool = False  # part of the page's header or footer, although it has a value

    @cached_property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @cached_property
    def span(self) -> Span:
        if self.rules:
            return self.rules[0][0], self.rules[-1][1]
        return self.words[0].left, self.words[-1].right

    @cached_property
    def terms(self) -> list[Word]:
        """The words, with those that no column can part made one: `16 ( 19%)`, `52 - 89`."""
        terms: list[Word] = []
        for place, word in enumerate(self.words):
            if terms and self._binds(terms[-1], word, self.words[place : place + 5]):
                terms[-1] = join([terms[-1], word])
            else:
                terms.append(word)
        return terms

    def _binds(self, before: Word, word: Word, ahead: list[Word]) -> bool:
        if self.room(before) != self.room(word):
            return False
        gap = (word.left - before.right) / word.space
        if _unclosed(before.text):
            return gap < 7 and any(re.search(r"[)\]]", other.text) for other in ahead)
        if before.text.endswith((",", ";")) and gap < 3.5:
            return before.is_value
        if gap > _ONE_SPACE:
            return False
        if word.text in _LINKS:
            return len(ahead) > 1 and ahead[1].left - word.right < 2.5 * word.space
        if word.text.startswith("("):
            return before.text[-1] != ")"
        linked = " " in before.text and before.text.rpartition(" ")[2] in _LINKS
        return linked or before.text in _SIGNS or word.text == "%"

    @cached_property
    def phrases(self) -> list[list[Word]]:
        """The terms, in runs that are parted by more than one space."""
        phrases: list[list[Word]] = []
        for term in self.terms:
            if term.tight and phrases:
                phrases[-1].append(term)
            else:
                phrases.append([term])
        return phrases

    @cached_property
    def values(self) -> list[Word]:
        """The terms that are surely results: `Week 2` and `10 mg` hold none."""
        found = []
        for place, phrase in enumerate(self.phrases):
            flags = [term.is_value for term in phrase]
            if all(flags) and (place or len(phrase) > 1 or len(self.phrases) > 1):
                found += phrase[0 if place else 1 :]
            elif len(flags) > 2 and all(flags[-2:]):
                found += phrase[-2:]
            elif place and flags[0] and phrase[0].text[-1] == ")":
                found.append(phrase[0])
        return [] if found and has_stamp(self.text) else found

    def room(self, word: Word) -> int:
        """Which of the spaces between the line's walls a word is in."""
        return bisect(self.walls, word.centre)


def _unclosed(text: str) -> bool:
    return text.count("(") + text.count("[") > text.count(")") + text.count("]")


@dataclass
class Sheet:
    """A page whose rows are yet to be found."""

    page: Page
    lines: list[Line]


def split_rules(words: list[Word], walls: Sequence[float]) -> list[Line]:
    """The printed line as a line of words, a line of rules, or both.

    `---Change from baseline---` is a heading with a rule under it.
    """
    words = [part for word in words for part in _untouched(word)]
    for before, word in zip(words, words[1:]):
        walled = bisect(walls, before.centre) != bisect(walls, word.centre)
        word.tight = not walled and word.left - before.right < _ONE_SPACE * word.space
    if is_rule("".join(word.text for word in words)):
        return [Line(rules=[(word.left, word.right) for word in words])]
    line = Line(words, walls=walls)
    if not any(is_rule(word.text[:3]) or is_rule(word.text[-3:]) for word in words) or line.values:
        return [line]
    kept, rules = [], []
    for phrase in map(join, _flanked_phrases(line)):
        text = phrase.text.strip(RULE_CHARACTERS + " ")
        if not text or _FLANKED.fullmatch(phrase.text):
            rules.append((phrase.left, phrase.right))
            margin = (phrase.right - phrase.left) * (1 - len(text) / len(phrase.text)) / 2
            phrase = Word(text, phrase.left + margin, phrase.right - margin, phrase.space)
        kept += [phrase] if text else []
    return [Line(kept, walls=walls), Line(rules=rules)] if rules and kept else [line]


def _untouched(word: Word) -> list[Word]:
    """Full cells may touch: `82(100%)79( 96%)`."""
    cuts = [found.end() for found in _TOUCHING.finditer(word.text)]
    if not cuts:
        return [word]
    width = (word.right - word.left) / len(word.text)
    return [
        replace(
            word,
            text=word.text[start:end],
            left=word.left + start * width,
            right=word.left + (end - 0.2) * width,
        )
        for start, end in zip([0, *cuts], [*cuts, len(word.text)])
    ]


def _flanked_phrases(line: Line) -> list[list[Word]]:
    phrases: list[list[Word]] = []
    for word in line.words:
        closed = phrases and _FLANKED.fullmatch(join(phrases[-1]).text)
        lone_rule = closed and len(phrases[-1]) == 1 and is_rule(phrases[-1][0].text)
        if word.tight and (not closed or lone_rule and not is_rule(word.text)):
            phrases[-1].append(word)
        else:
            phrases.append([word])
    return phrases
