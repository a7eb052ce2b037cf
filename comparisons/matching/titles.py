"""What stands above and below a table, which may say what its labels do not."""

from __future__ import annotations

import re
from typing import Sequence

from comparisons.labels.names import Fit, Names
from comparisons.labels.statistics import read_statistics
from comparisons.labels.words import plain, words_of
from comparisons.methods.statistics import METHODS_OWN_KEYS

_VALUES_ARE = re.compile(
    r"^\W*\d?\s*(note: )?((values|data|statistics)( are)?( presented| shown| given)?( as)?:?)?",
    re.IGNORECASE,
)


class Titles:
    def __init__(self, above: Sequence[str], below: Sequence[str]) -> None:
        self.above, self.below = list(above), list(below)
        self._values: dict[Names[str], set[str]] = {}
        notes = (_VALUES_ARE.sub("", plain(note)) for note in below)
        parts = (part for note in notes for part in re.split(r";| or | unless | except ", note))
        named = {own.statistics for own in map(read_statistics, parts) if own}
        self._statistics = [own for own in named if len(own) > 1 and "percent" not in own]

    def statistics(self, count: int) -> tuple[str, ...]:
        """What a footnote says that cells of so many numbers hold: `Values are mean (SD).`"""
        fitting = [own for own in self._statistics if len(own) == count]
        return fitting[0] if len(fitting) == 1 else ()

    def values_of(self, key: str, names: Names[str]) -> set[str]:
        """The key's values that are named in full. What the plan's `labels` state comes first."""
        if names not in self._values:
            found: dict[bool, set[str]] = {True: set(), False: set()}
            for words in map(words_of, self.above + self.below * (key in METHODS_OWN_KEYS)):
                for values, fit in names.within(words):
                    found[fit == Fit.STATED] |= values
            self._values[names] = found[True] or found[False]
        return self._values[names]
