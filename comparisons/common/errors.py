"""Errors that are shown to the user as a message, never as a traceback."""

from __future__ import annotations

import difflib
from typing import Iterable


class InputError(Exception):
    """A bad plan, data file or command line. Each fault says where it is and what to do."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = list(dict.fromkeys(faults))

    def __str__(self) -> str:
        return "\n".join(self.faults)


class EngineUnavailable(Exception):
    """An engine that the run needs cannot be started."""


def suggestion(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or else lists the first few."""
    by_folded = {candidate.casefold(): candidate for candidate in valid}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.55)
    if nearest:
        return f"Did you mean `{by_folded[nearest[0]]}`?"
    names = list(by_folded.values())
    if not names:
        return "None is defined."
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."
