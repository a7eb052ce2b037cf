"""report.html: one file, with its styles, script and figures inside it."""

from __future__ import annotations

import base64
import hashlib
import itertools
import re
from collections import Counter
from pathlib import Path
from typing import Any, Callable

import jinja2
from markupsafe import Markup, escape

from comparisons.agreement.outcome import DIFFER
from comparisons.report import values
from comparisons.report.content import SIGNATURES, Content
from comparisons.report.entry import ALL_DIGITS
from comparisons.report.figures.drawing import figures_of
from comparisons.report.tables.grid import within_page

DIFFERENCES_LISTED = 12
FAILURES_ON_FIRST_SCREEN = 6
CAUTIONS_ON_FIRST_SCREEN = 4
_TEMPLATES = Path(__file__).with_name("templates")
_CODE = re.compile(r"`([^`\n]+)`")


def write_page(content: Content, path: Path) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_masking(content) if content.disclosure.withholds else None,
    )
    environment.filters.update(
        prose=prose,
        counted=values.counted,
        brief=values.brief,
        file_name=lambda place: Path(place).name,
        css_text=lambda text: "".join(f"\\{ord(letter):06x}" for letter in text),
    )
    script, style = (_asset(name) for name in ("report.js", "report.css"))
    style += _asset("delivered.css") if content.delivered else ""
    plan = content.run.plan
    page = environment.get_template("report.html.j2").render(
        content=content,
        plan=plan,
        figures_of=lambda entry: figures_of(content, entry),
        next_number=itertools.count(1).__next__,
        within_page=within_page,
        told_apart=values.told_apart,
        marks_of_all=[
            mark for mark in ("recorded", "cached") if all(mark in e.marks for e in content.entries)
        ],
        plan_order={name: number for number, name in enumerate(plan.outputs, 1)},
        histogram=_histogram(content),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=style,
        ALL_DIGITS=ALL_DIGITS,
        SIGNATURES=SIGNATURES,
        CAUTIONS_ON_FIRST_SCREEN=CAUTIONS_ON_FIRST_SCREEN,
        DIFFERENCES_LISTED=DIFFERENCES_LISTED,
        FAILURES_ON_FIRST_SCREEN=FAILURES_ON_FIRST_SCREEN,
    )
    path.write_text(values.printable(page), encoding="utf-8", newline="\n")


def _masking(content: Content) -> Callable[[Any], Any]:
    """Takes identifiers out of whatever the page prints, wherever they came from."""

    def masked(value: Any) -> Any:
        return type(value)(content.disclosure.anywhere(value)) if isinstance(value, str) else value

    return masked


def _asset(name: str) -> Markup:
    return Markup((_TEMPLATES / name).read_text(encoding="utf-8"))


def prose(text: str) -> Markup:
    """A message, with what it puts in backticks as code."""
    return Markup(_CODE.sub(r"<code>\1</code>", str(escape(text))))


def _histogram(content: Content) -> list[dict[str, Any]]:
    """For each number of digits, the outputs that agree to it, and those that differ from R."""
    measured = [
        (int(e.digits), e.verdict_against_r) for e in content.entries if e.digits is not None
    ]
    every = Counter(digits for digits, _ in measured)
    failed = Counter(digits for digits, verdict in measured if verdict == DIFFER)
    return [
        {"outputs": every[digits], "failed": failed[digits]}
        for digits in range(ALL_DIGITS + 1 if measured else 0)
    ]
