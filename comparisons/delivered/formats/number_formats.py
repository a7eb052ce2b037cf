"""A workbook cell's value as its number format displays it (ECMA-376, part 1, 18.8.31)."""

from __future__ import annotations

import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|[#0?.][#0?,.]*(?:[eE][-+]0+)?|.', re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d*\.?\d+)\]")
_COMPARE = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"=": operator.eq, "<>": operator.ne},
}
_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


def displayed(number: float, code: str) -> str:
    """The number's text. Excel keeps 15 digits, and rounds halves away from zero."""
    if not abs(number) < 1e300:
        return str(number)
    value = Decimal(f"{number:.15g}")
    tokens, signed = _section(value, code or "General")
    size = abs(value) * 100 ** tokens.count("%")
    pieces, written = [], False
    for token in tokens:
        if not written and (token in ("General", "@") or re.match(r"\.?[#0?]", token)):
            pieces.append(_digits(size, token))
            written = True
        elif token[0] in '"\\':
            pieces.append(token[1:-1] if token[0] == '"' else token[1:])
        elif token[0] not in "_*[":
            pieces.append(token)
    text = "".join(pieces)
    return f"-{text}" if signed and value < 0 and written and re.search("[1-9]", text) else text


def _section(value: Decimal, code: str) -> tuple[list[str], bool]:
    """The part of the code that applies, and whether it leaves the minus sign to be added."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    if _CONDITION.search(code):
        for section in sections:
            test = _CONDITION.search("".join(section))
            if test is None or _COMPARE[test[1]](value, Decimal(test[2])):
                return section, "-" not in section
        return ["General"], True
    if value < 0 and len(sections) > 1 and "@" not in sections[1]:
        return sections[1], False
    return sections[2 if value == 0 and len(sections) > 2 else 0], True


def _digits(size: Decimal, pattern: str) -> str:
    if pattern in ("General", "@"):
        return f"{float(size):.10g}".upper() if size < 10**10 else f"{size:f}"
    pattern, _, exponent = pattern.upper().partition("E")
    size /= 1000 ** (len(pattern) - len(pattern.rstrip(",")))
    whole, _, decimals = pattern.rstrip(",").partition(".")
    if exponent:
        return f"{float(size):.{len(decimals)}E}"
    rounded = _WIDE.quantize(size, Decimal(1).scaleb(-min(len(decimals), 30)))
    before, _, after = f"{rounded:{',' if ',' in whole else ''}f}".partition(".")
    after = after.rstrip("0").ljust(decimals.count("0"), "0")
    before = before.lstrip("0").rjust(whole.count("0"), "0")
    return f"{before}.{after}" if after else before
