"""A label as a sequence of words, without its case, spacing, punctuation and footnote marks."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import Iterable, NamedTuple

from comparisons.common.text import as_seen

Words = tuple[str, ...]

# The size of a group, as in `Placebo (N=86)`.
GROUP_SIZE = re.compile(r"[(\[]*\s*\bN\s*=\s*(\d+(?:,\d{3})*)\s*[)\]]*", re.IGNORECASE)
_TYPOGRAPHY = str.maketrans(
    {**dict.fromkeys("\u2212\u2010\u2011\u2013\u2014", "-"), "≤": "<=", "≥": ">=", "_": " "}
)
_FOOTNOTE_MARK = re.compile(r"\[(?:\d\d?|[a-m])(?:, ?\w)*\]|[*†‡§¶]+[a-z]?(?![a-z])|[*†‡§¶]")
_ARROW = re.compile(r"-+>(?=\s*[A-Za-z])|[→⇒]")
_RANGE_WORD = re.compile(r"(?<=\d)\s*(?:-|to)\s*(?=[\d<])", re.IGNORECASE)
_WORD = re.compile(
    r"(?P<number>(?:(?<![\w)])-)?(?:\d+(?:\.\d+)?|(?<![\w.])\.\d+))(?:(?:st|nd|rd|th)\b)?"
    r"|[A-Z]?[a-z]{2,}(?=[A-Z][a-z]{2})|[^\W\d_]+|[<>]=?|[%+]|(?<=[a-zA-Z)])-(?=\s*(?:$|\)))"
    r"|(?P<open>[(\[])|(?P<close>[)\]])"
)
_SPELLINGS = {
    "week": "wk wks weeks",
    "day": "days",
    "month": "months mo mos",
    "year": "years yr yrs",
    "hour": "hours hr hrs",
    "baseline": "bsln bl bsl",
    "treatment": "trt treatments",
    "subject": "subjects patient patients participant participants",
    "difference": "diff differences",
    "change": "chg changes",
    "mean": "means",
    "value": "values val",
    "vs": "versus v",
    "randomized": "randomised",
}
_USUAL = {other: word for word, others in _SPELLINGS.items() for other in others.split()}
# A label that loses one of these says something else.
ESSENTIAL = frozenset("no non not without except excluding un < <= > >= + - %".split())
_LINKS = ("at", "of", "in", "the")
_SHORTEST_ABBREVIATION = 3


class Word(NamedTuple):
    text: str
    printed: str
    bracket: int  # The number of the outermost bracket that it stands in, from 1, or 0.
    after_dash: bool  # A dash or a slash stands before it, as between the arms of a contrast.


def plain(label: str) -> str:
    """The label without footnote marks, and with ASCII dashes and comparison signs."""
    text = unicodedata.normalize("NFKC", as_seen(label)).translate(_TYPOGRAPHY)
    text = _ARROW.sub(" to ", text.replace("+/-", "±"))
    return " ".join(_FOOTNOTE_MARK.sub(" ", text).split())


@lru_cache(maxsize=None)
def split_label(label: str) -> tuple[Word, ...]:
    """Numbers are written by value, so `8.0` is `8`, and `65 to 80` is `65-80`."""
    found, depth, brackets = [], 0, 0
    for match in _WORD.finditer(_RANGE_WORD.sub(" ", plain(label))):
        dash = match.string[: match.start()].rstrip().endswith(("-", "/"))
        if match["open"]:
            brackets, depth = brackets + (depth == 0), depth + 1
        elif match["close"]:
            depth = max(depth - 1, 0)
        else:
            text = _by_value(match["number"]) if match["number"] else match[0].casefold()
            found.append(Word(_USUAL.get(text, text), match[0], brackets if depth else 0, dash))
    return tuple(found)


def _by_value(number: str) -> str:
    text = f"{Decimal(number):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def words_of(label: str, brackets: bool = True) -> Words:
    """The label's words; without `brackets`, less what is in brackets, such as units."""
    return tuple(word.text for word in split_label(label) if brackets or not word.bracket)


def is_number(word: str) -> bool:
    return word[-1].isdecimal()


def spelling(words: Iterable[str]) -> str:
    """One text for all ways of spacing the words. Numbers stay apart."""
    return "".join(f"|{word}|" if is_number(word) else word for word in words)


def shortens(short: Words, full: Words, any_order: bool = False) -> bool:
    """Whether `short` is `full` with words left out or cut short, as `Xan. Low` is."""
    left = list(full)
    dropped: list[str] = []
    for place, word in enumerate(short):
        # A column that is too narrow cuts the last word anywhere.
        cut = place == len(short) - 1 and place >= 2 and not dropped and not any_order
        at = next((i for i, own in enumerate(left) if _abbreviates(word, own, cut)), None)
        if at is None and word in _LINKS and 0 < place < len(short) - 1:
            continue
        if at is None:
            return False
        if any_order:
            del left[at]
        else:
            dropped, left = dropped + left[:at], left[at + 1 :]
    return ESSENTIAL.isdisjoint(dropped + left)


def _abbreviates(short: str, full: str, cut: bool) -> bool:
    if short == full:
        return True
    if not short.isalpha() or set(full) <= set("ivx"):  # Grade III is not Grade IIII cut short.
        return False
    if len(short) < _SHORTEST_ABBREVIATION and not cut:
        return False
    return full.startswith(short) or short == f"{full}s"
