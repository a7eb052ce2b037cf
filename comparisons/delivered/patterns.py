"""What a piece of printed text is: a value, a table's number, a footnote or a page stamp."""

from __future__ import annotations

import re
from functools import lru_cache

from comparisons.common.text import as_seen
from comparisons.delivered.grid import MARK_END, MARK_START

_MARK = re.compile(f"{MARK_START}([^{MARK_START}{MARK_END}]*){MARK_END}")
_POWER_OF_TEN = re.compile(rf"([x×*·]\s?10){MARK_START}([-−+]?\d+){MARK_END}")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f\xad\ud800-\udfff]")
_MISSING = r"N\.?/?[AECDR]\.?|NaN|Inf"
_IN_VALUES = re.compile(rf"\b(?:to|{_MISSING})(?![A-Za-z])|(?<=\d)[eE](?=[-+]?\d)|\[[a-z]\]")
_ONLY_MISSING = re.compile(rf"[\s(\[]*(?:(?:-?(?:{_MISSING})|[.\-–—]{{1,3}})[\s,;()\[\]]*){{1,4}}")
_TYPED_MARKS = re.compile(r"(?:\[\w\]\s*)+")
_LETTER = re.compile(r"[^\W\d_]")
_DATE = re.compile(r"\d{1,2}[- ]?[A-Za-z]{3}[- ]?\d{2,4}(?:[ :T][\d:]+)?|[\d-]{10}T[\d:]+")
_CAPTION = re.compile(
    r"(?:(?:post-?text|in-?text|summary|appendix)\s+)?(table|listing|figure|output)[\s_:]*"
    r"(?:no\.?\s*|number\s*)?((?:[A-Z]{1,6}[-_.]?)?\d\w*(?:[-–./_]\w+)*)",
    re.IGNORECASE,
)
_PAGE = r"page\s*\d*\s*(?:of|/)\s*\d*|\bpage\s*\d+\s*$"
_CLOCK = r"\d\d?:\d\d(?::\d\d)?\s*(?:[AP]M)?"
_DAY = r"(?:mon|tues|wednes|thurs|fri|satur|sun)day,?"
_STAMP = re.compile(
    rf"{_PAGE}|(?:{_CLOCK}\s*)?{_DAY}\s*(?:[a-z]+\s*\d\d?,?|\d\d?\s*[a-z]+,?)\s*\d{{4}}"
    rf"(?:\s*{_CLOCK})?(?:\s*\d+$)?",
    re.IGNORECASE,
)
_MOMENT = re.compile(rf"(?:{_DATE.pattern}|\d{{4}}-\d\d-\d\d|\d\d?/\d\d?/\d{{4}}|{_CLOCK}| )+")
_RUN = re.compile(
    r"\w\.(?:sas|r)\b|\b(?:program|source|run|generated|created|executed|printed|produced"
    r"|cut-?off|data ?cut|extract(?:ed|ion)?|snapshot)(?: date| time| name| on| by)?\s*:",
    re.IGNORECASE,
)
_NOTE = re.compile(
    rf"\s*(?:{MARK_START}|\[\w{{1,2}}\]|\(\w\)\s|[*†‡§#^]|(?:foot)?notes?\b\s*\d*\s*[:.]"
    r"|(?:data )?source\b.{0,12}:|program\b.{0,12}:|abbreviations?\b|key:|\w{1,6} ?= ?[A-Za-z]{2})",
    re.IGNORECASE,
)
_CONTINUED = re.compile(r"[\s,-]*[(\[]\s*cont(?:inued|'?d|\.)?\.?\s*[)\]]|[\s,-]+continued$", re.I)
_OPEN_END = re.compile(r"(?:\b(?:and|or|of|with|to|in|for|from|by|the|at)|[,&])$", re.IGNORECASE)
_SETTING = re.compile(
    r"\s*(?:protocol|study|sponsor|client|population|project|analysis set)[\w .]{0,12}:", re.I
)
RULE_CHARACTERS = "-−_=¯—–─━═‾ƒ"
GROUP_SIZE = re.compile(r"\(?\bN\s*=\s*\d[\d,]*\s*\)?", re.IGNORECASE)


def split_marks(text: str) -> tuple[str, tuple[str, ...]]:
    """The text on one line with single spaces, and the superscript marks taken out of it."""
    if MARK_START not in text:
        return one_line(text), ()
    text = _POWER_OF_TEN.sub(r"\1^\2", text.replace(MARK_END + MARK_START, ""))
    return one_line(_MARK.sub("", text)), tuple(one_line(mark) for mark in _MARK.findall(text))


def plain(text: str) -> str:
    return split_marks(text)[0]


def one_line(text: str) -> str:
    """The text with single spaces. Superscripts stay, as a footnote's own mark should."""
    text = re.sub(r"(?<=[A-Za-z]-) *\n\s*", "", text) if "\n" in text else text
    return " ".join(_CONTROL.sub("", as_seen(text)).replace("−", "-").split())


@lru_cache(maxsize=1 << 16)
def is_value(text: str) -> bool:
    """Whether it is numbers with their punctuation, a date, or a sign for a missing number."""
    text = plain(text)
    if not text or _TYPED_MARKS.fullmatch(text):
        return False
    if not any(map(str.isdigit, text)):
        return len(text) < 30 and bool(_ONLY_MISSING.fullmatch(text))
    return not _LETTER.search(_IN_VALUES.sub("", text)) or bool(_DATE.fullmatch(text))


def is_rule(text: str) -> bool:
    text = "".join(text.split())
    return len(text) >= 3 and not text.strip(RULE_CHARACTERS + "+|")


def caption(text: str) -> tuple[str, str] | None:
    """("table", "14-2.01") for a line that begins `Table 14-2.01`."""
    text = one_line(text)
    found = _CAPTION.match(text)
    if found and re.match(r"[:.]? table", text[found.end() :], re.IGNORECASE):
        found = _CAPTION.search(text, found.end()) or found  # gt numbers a Word caption itself
    if found and re.match(r" (?!cont)[a-z]{2,} ", text[found.end() :]):
        return None  # a sentence: "Table 1 shows that"
    return (found[1].lower(), found[2].replace("–", "-")) if found else None


def has_stamp(text: str) -> bool:
    """Whether it holds a page number or the time of the run, even in spaced letters."""
    return bool(_STAMP.search(text) or _STAMP.search("".join(text.split())))


def is_date_or_time(text: str) -> bool:
    return len(text) < 30 and bool(_MOMENT.fullmatch(text))


def names_a_run(text: str) -> bool:
    """Whether it says which program made the table, or when, as a page's footer does."""
    return bool(_RUN.search(text))


def without_stamps(text: str) -> str:
    """A title less what changes from page to page."""
    if _STAMP.fullmatch("".join(text.split())):
        return ""
    return without_continued(" ".join(_STAMP.sub("", text).split()))


def without_continued(text: str) -> str:
    return _CONTINUED.sub("", text)


def is_note(text: str) -> bool:
    """Whether it begins as a footnote does."""
    return bool(_NOTE.match(text))


def is_setting(text: str) -> bool:
    """Whether it begins as a running head does: `Protocol: ABC-123`."""
    return bool(_SETTING.match(text))


def ends_open(text: str) -> bool:
    """Whether a label stops in the middle of a phrase, and so goes on in the next line."""
    text = text.rstrip()
    return bool(_OPEN_END.search(text[-8:])) or text.count("(") > text.count(")")
