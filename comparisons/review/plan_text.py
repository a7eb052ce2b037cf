"""The values of a plan as they read in a sentence. Backticks mark what is printed as code."""

from __future__ import annotations

import os
import string
import textwrap
from pathlib import Path
from typing import Any, Iterable, Mapping

from comparisons.plan.model import Plan
from comparisons.report.options import option_text
from comparisons.report.privacy import Disclosure
from comparisons.syntax.nodes import Place

WIDTH = 100


def wrapped(text: str, indent: int, hanging: int | None = None) -> list[str]:
    """Lines for a terminal. Identifiers are never split."""
    first, later = " " * indent, " " * (hanging or indent)
    if len(first + text) <= WIDTH:
        return [first + text]
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def listed(items: Iterable[str], last: str = "and") -> str:
    *most, final = list(items) or ["none"]
    return f"{', '.join(most)} {last} {final}" if most else final


def is_given(value: Any) -> bool:
    return value is not None and value != [] and value != {}


def is_expression(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("op"), str)


def names_in(template: str) -> list[str]:
    """The options that have a `{place}` in the template."""
    return [name for _, name, _, _ in string.Formatter().parse(template) if name]


class PlanText:
    """Writes a plan's values and places, without the subjects that `disclosure` withholds."""

    def __init__(self, plan: Plan, disclosure: Disclosure) -> None:
        self.plan, self.disclosure = plan, disclosure
        self._files: dict[str | Path, str] = {}

    def plain(self, value: Any) -> str:
        return option_text(value, self.disclosure)

    def value(self, value: Any) -> str:
        """A list as "A, B and C", and an expression or a model as code."""
        if isinstance(value, list):
            return listed(map(self.value, value))
        if is_expression(value) or isinstance(value, dict) and "terms" in value:
            text = self.plain(value)
            return text if "`" in text else f"`{text}`"
        if isinstance(value, dict) and value and all(map(is_expression, value.values())):
            return listed(f"{self.value(each)} ({label})" for label, each in value.items())
        if isinstance(value, dict) and "column" not in value:
            return f"({self.plain({k: v for k, v in value.items() if is_given(v)})})"
        return self.plain(value)

    def filled(self, template: str, options: Mapping[str, Any]) -> str:
        return template.format_map({n: self.value(options[n]) for n in names_in(template)})

    def lines(self, name: str, value: Any) -> list[str]:
        """An option as one line, or as a line for each of its entries."""
        if isinstance(value, list) and all(isinstance(v, dict) and len(v) > 2 for v in value):
            entries = [{k: v for k, v in entry.items() if is_given(v)} for entry in value]
            if not any(map(is_expression, value)):
                labels = [self.plain(entry.pop("label", name)) for entry in entries]
                return [f"{label}: {self.plain(entry)}" for label, entry in zip(labels, entries)]
        return [f"{name}: {self.plain(value)}"]

    def file(self, path: str | Path) -> str:
        """The file as seen from the plan's folder."""
        if path not in self._files:
            self._files[path] = os.path.relpath(path, self.plan.path.parent)
        return self._files[path]

    def place(self, place: Place) -> str:
        return f"{self.file(place.file)}:{place.line}"
