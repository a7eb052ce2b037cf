"""Texts in a plan that the data never hold, but nearly do."""

from __future__ import annotations

import re
from typing import Collection, Iterable

import pandas as pd

from pyimpl.errors import RaiseCaution, first_few
from pyimpl.frames.columns import Vector

# Signs are kept, since `<65` and `>=65`, `ER+` and `ER-`, or `ALT` and `_ALT` are different values.
_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?|[<>=≤≥+%]|-$|^[-_]")
# Among many values, such as coded terms, one often begins with another.
_FEW_VALUES = 12


def words(text: str) -> tuple[str, ...]:
    """The text without its case, spacing, punctuation and leading zeros."""
    return tuple(token.lstrip("0") or "0" for token in _TOKEN.findall(text.casefold()))


def distinct_texts(values: Vector) -> list[str]:
    """The different values of a text vector, and none for any other kind."""
    if values.kind != "text":
        return []
    return sorted(value for value in pd.unique(values.data) if value is not None)


def caution_of_near_misses(
    name: str,
    wanted: Iterable[str],
    held: Collection[str],
    caution: RaiseCaution,
    named: Collection[str] = (),
) -> None:
    """Caution of each wanted text that looks like a value that the plan has not also `named`."""
    wanted = list(wanted)
    others = {value: words(value) for value in held if value not in wanted and value not in named}
    for text in wanted:
        own, absent = words(text), text not in held
        alike = [
            value
            for value, theirs in others.items()
            if own
            and (own == theirs or (absent and _similar(own, theirs, len(held) <= _FEW_VALUES)))
        ]
        if alike:
            quoted = first_few(f'"{value}"' for value in alike)
            finding = f'is never "{text}", but is' if absent else f'is "{text}", but also'
            caution(
                "near-miss",
                f"{name} {finding} {quoted}. Write the text as the data do. If they are different "
                "values, acknowledge this caution.",
            )


def _similar(one: tuple[str, ...], other: tuple[str, ...], few_values: bool) -> bool:
    if not other or _numbers(one) != _numbers(other):
        return False
    short, long = sorted((one, other), key=lambda each: len("".join(each)))
    if "".join(short) == "".join(long) or (few_values and _abbreviates(short, long)):
        return True
    differing = [pair for pair in zip(one, other) if pair[0] != pair[1]]
    return len(one) == len(other) and len(differing) == 1 and _misspelt(*differing[0])


def _numbers(tokens: tuple[str, ...]) -> list[str]:
    """Week 6 is not a misspelling of Week 8, nor Grade II of Grade III."""
    return [token for token in tokens if not token.isalpha() or re.fullmatch("[ivx]{2,4}", token)]


def _abbreviates(short: tuple[str, ...], long: tuple[str, ...]) -> bool:
    """Y for Yes, SEV for Severe, or High for High Dose."""
    return len(short) <= len(long) and all(b.startswith(a) for a, b in zip(short, long))


def _misspelt(one: str, other: str) -> bool:
    """One typing mistake, or another ending. Short codes such as ALT and AST are exempt."""
    short, long = sorted((one, other), key=len)
    start = next((at for at, pair in enumerate(zip(short, long)) if pair[0] != pair[1]), len(short))
    if len(short) < 4:
        return False
    if start >= max(6, len(long) - 3):
        return True
    if len(short) < len(long):
        return short[start:] == long[start + 1 :]
    swapped = short[:start] + short[start : start + 2][::-1] + short[start + 2 :]
    return swapped == long or (len(short) > 4 and short[start + 1 :] == long[start + 1 :])


def caution_of_variants(column: pd.Series, caution: RaiseCaution) -> None:
    """Caution of values that get lines of their own but differ only in case or spacing."""
    spellings: dict[str, list[str]] = {}
    for value in distinct_texts(Vector.of(column)):
        spellings.setdefault(" ".join(value.casefold().split()), []).append(f'"{value}"')
    variants = [" and ".join(each) for each in spellings.values() if len(each) > 1]
    if variants:
        caution(
            "near-miss",
            f"{column.name} holds {first_few(variants)}, which are counted apart. If they are the "
            f"same, compute `upper({column.name})` first. Otherwise acknowledge this caution.",
        )
