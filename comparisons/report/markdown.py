"""summary.md: short enough for a comment on a pull request."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Callable, Iterator

from comparisons.report.content import Content
from comparisons.report.entry import Entry
from comparisons.report.values import counted, describe_cell, printable

# With these, the summary stays under GitHub's 65,536 characters for a comment.
_MOST_ITEMS, _MOST_LINES, _LONGEST_TEXT = 15, 5, 300
_PLAIN_CODE = re.compile(r"(?<!\S)(`[\w :.,=()\"'-]+`)(?!`)")
_MARKUP = re.compile(r"[\\`*\[\]|~$#!]|(?<![^\W_])_|_(?![^\W_])|^[-+=]|(?<=^\d)[.)]|:(?=//)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "@": "@&#8203;"})


def literal(text: str) -> str:
    """Text on one line that Markdown shows as it is. Plain words in backticks stay code."""
    text = " ".join(printable(text).split())
    text = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
    pieces = _PLAIN_CODE.split(text)
    pieces[::2] = [_MARKUP.sub(r"\\\g<0>", piece).translate(_ENTITIES) for piece in pieces[::2]]
    return "".join(pieces)


def write_summary(content: Content, path: Path) -> None:
    text = "\n".join(_lines(content, lambda text: literal(content.disclosure.anywhere(text))))
    path.write_text(text + "\n", encoding="utf-8")


def _lines(content: Content, shown: Callable[[str], str]) -> Iterator[str]:
    plan = content.run.plan
    yield f"## {content.verdict}: {shown(plan.study)}{' (simulated data)' * plan.simulated}\n"
    yield f"**{content.headline}** {shown(content.extent)}\n"
    if content.delivered:
        yield f"**{content.table_tally}**\n"
    if content.cautions:
        yield f"**{content.caution_tally}**\n"
    yield f"| {' | '.join(content.counts)} |\n|{'--:|' * len(content.counts)}"
    yield f"| {' | '.join(map(str, content.counts.values()))} |\n"
    yield from (f"- {shown(condition)}" for condition in content.conditions)
    cautions = [f"- **{shown(c.where)}** {shown(c.text)}" for c in content.cautions]
    yield from _section("Cautions", cautions)
    causes = [
        f"- **{shown(cause)}** {shown(', '.join(entry.id for entry in entries))}"
        for cause, entries in content.causes.items()
    ]
    yield from _section("Why they differ", causes)
    yield from _section("What did not pass", [_failure(entry, shown) for entry in content.failures])
    unchecked = [
        f"- **{shown(t.name)}** {shown(u)}" for t in content.delivered for u in t.unchecked
    ]
    yield from _section("Unchecked numbers", unchecked)
    accepted = [
        f"- **{shown(entry.id)}**, by {shown(one.by)}: {shown(one.reason)}"
        for entry in content.entries
        for one in entry.accepted
    ]
    yield from _section("Accepted differences", accepted)
    sources = [f"- {shown(name)}: {counted(n, 'table')}" for name, n in content.r_sources]
    yield from _section("Sources of R's results", sources)
    time = content.run.provenance["time"]
    yield f"\nRun at {time}. See report.html, and results.csv for every cell."


def _section(title: str, items: list[str]) -> Iterator[str]:
    if items:
        yield f"\n### {title}\n"
    yield from items[:_MOST_ITEMS]
    if len(items) > _MOST_ITEMS:
        yield f"- And {len(items) - _MOST_ITEMS} more."


def _failure(entry: Entry, shown: Callable[[str], str]) -> str:
    cells = [describe_cell(*difference) for difference in entry.differences[:_MOST_LINES]]
    lines = [*entry.messages, *cells][:_MOST_LINES]
    count = f", {counted(entry.differing, 'cell')}" if entry.differing else ""
    head = f"- **{shown(entry.id)}** {shown(entry.title)} ({entry.verdict}{count})"
    return "\n".join([head, *(f"  - {shown(line)}" for line in lines)])
