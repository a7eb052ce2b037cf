"""How the engine objects to data: a refusal stops it, and a caution stands beside the result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Iterable


class Refusal(ValueError):
    """Data that a method cannot analyse. `code` names the cause, the same in both engines."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Caution:
    """A default rule changed a number. `dataset` is the derived dataset whose step applied it."""

    code: str
    message: str
    dataset: str | None = None


RaiseCaution = Callable[[str, str], None]


def ignore_caution(code: str, message: str) -> None:
    """The receiver of cautions outside a study, where there is no report to show them in."""


def first_few(items: Iterable[object], limit: int = 5) -> str:
    """Name the offending records without flooding the message."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - limit} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + rest
