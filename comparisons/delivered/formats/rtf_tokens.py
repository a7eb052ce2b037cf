"""RTF as a stream of groups, control words and decoded text (RTF 1.9.1)."""

from __future__ import annotations

import codecs
import re
from typing import Iterator, Tuple, Union

from comparisons.delivered.grid import damaged

Token = Tuple[str, Union[int, str, None]]  # ("{" or "}", None), ("", text) or (word, parameter)

MAX_DEPTH = 500
_TOKEN = re.compile(
    r"\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|((?:\\'[0-9a-fA-F]{2})+)|\\(.)|([{}])|([^\\{}\r\n]+)",
    re.DOTALL,
)
_SYMBOLS = {"\\": "\\", "{": "{", "}": "}", "~": " ", "_": "-"}
_CHARACTERS = {
    **dict.fromkeys(("tab", "pmartabql", "pmartabqc", "pmartabqr"), "\t"),
    **dict.fromkeys(("emspace", "enspace", "qmspace"), " "),
    **{"line": "\n", "emdash": "—", "endash": "–", "bullet": "•"},
    **{"lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”"},
}


def tokens(content: bytes) -> Iterator[Token]:
    """The document's tokens. One that ends with a group still open is refused as cut short."""
    source = content.decode("latin-1")
    encoding = "cp1252"
    fallback_lengths = [1]  # \ucN of each open group
    to_skip = position = 0
    while found := _TOKEN.search(source, position):
        position = found.end()
        word, number, escaped, symbol, brace, text = found.groups()
        if escaped or text:
            raw = bytes.fromhex(escaped.replace("\\'", "")) if escaped else text.encode("latin-1")
            yield "", _decode(raw[to_skip:], encoding, typed=not escaped)
            to_skip = max(0, to_skip - len(raw))
            continue
        to_skip = 0  # some writers give \uN no fallback, so a control word is never taken as one
        value = int(number) if number else None
        if brace == "{":
            fallback_lengths.append(fallback_lengths[-1])
            if len(fallback_lengths) > MAX_DEPTH:
                raise damaged("RTF", f"its groups are nested more than {MAX_DEPTH} deep")
            yield brace, None
        elif brace:
            if len(fallback_lengths) <= 2 and "\\cell" not in source[position:]:
                return
            if len(fallback_lengths) <= 2:
                raise damaged("RTF", "table cells follow the brace that closes it")
            fallback_lengths.pop()
            yield brace, None
        elif symbol in _SYMBOLS:
            yield "", _SYMBOLS[symbol]
        elif symbol:
            yield "par" if symbol in "\r\n" else symbol, None
        elif word in _CHARACTERS:
            yield "", _CHARACTERS[word]
        elif word == "u" and value is not None:
            yield "", chr(value % 0x10000 if value < 0 or value > 0x10FFFF else value)
            to_skip = fallback_lengths[-1]
        elif word == "uc":
            fallback_lengths[-1] = max(0, value or 0)
        elif word == "bin":
            position += max(0, value or 0)
        elif word == "ansicpg":
            encoding = _code_page(value)
        else:
            yield word, value
    raise damaged("RTF", "it ends before its closing brace")


def _code_page(number: int | None) -> str:
    try:
        return codecs.lookup("utf-8" if number == 65001 else f"cp{number}").name
    except LookupError:
        return "cp1252"


def _decode(raw: bytes, encoding: str, typed: bool) -> str:
    """RTF is meant to be ASCII, but R and Python programs often write UTF-8 straight into it."""
    if typed:
        try:
            return raw.decode("utf-8")
        except UnicodeDecodeError:
            pass
    return raw.decode(encoding, errors="replace")
