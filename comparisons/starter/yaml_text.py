"""Writes YAML that reads back as the same text, whatever the data and the tables hold."""

from __future__ import annotations

import json
import re
import textwrap
from typing import Any, Iterator, Mapping

_PLAIN = re.compile(r"(?!(?:null|true|false)$)[A-Za-z][\w ./()-]*(?<! )", re.I | re.ASCII)
_PLAIN_CONDITION = re.compile(r'[A-Za-z][\w ()"=<>~*+.!-]*(?<! )', re.ASCII)
_WIDTH = 100


def yaml_value(value: Any) -> str:
    """The value on one line."""
    if isinstance(value, (bool, int)):
        return str(value).lower()
    if isinstance(value, dict):
        pairs = (f"{yaml_value(key)}: {yaml_value(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(yaml_value, value)) + "]"
    if _PLAIN.fullmatch(value) or (" " in value and _PLAIN_CONDITION.fullmatch(value)):
        return value
    text = value.replace("$", "$$")
    if text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    escaped = (
        c if c.isprintable() else f"\\U{ord(c):08x}" for c in json.dumps(text, ensure_ascii=False)
    )
    return "".join(escaped)


def key_lines(keys: Mapping[str, Any]) -> Iterator[str]:
    """A line for each key that has a value. Guesses and long lists get a line for each item."""
    for key, value in keys.items():
        line = f"{yaml_value(key)}: {yaml_value(value)}" if value else ""
        if line and isinstance(value, list) and (key == "guessed" or len(line) > _WIDTH):
            yield f"{yaml_value(key)}:"
            yield from (f"  - {yaml_value(item)}" for item in value)
        elif isinstance(value, dict) and len(line) > _WIDTH:
            yield f"{yaml_value(key)}:"
            yield from (f"  {own}" for own in key_lines(value))
        elif line:
            yield line


def comment_lines(text: str) -> Iterator[str]:
    """The text as a comment. No character in it can end the comment."""
    for line in text.expandtabs(2).splitlines():
        shown = "".join(c if c.isprintable() else " " for c in line)
        parts = textwrap.wrap(
            shown, _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
        )
        yield from (f"# {part}" for part in parts)
