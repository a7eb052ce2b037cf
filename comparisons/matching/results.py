"""Finds the one result of an output that a cell's labels name."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Iterator, Mapping, Sequence

from comparisons.common.results import ResultTable
from comparisons.labels.keys import ANY_TERM
from comparisons.labels.names import PlanLabels
from comparisons.labels.standard import ANALYSIS_VALUE
from comparisons.labels.statistics import ESTIMATE, LIMITS
from comparisons.matching import slots
from comparisons.matching.data_labels import DataLabels
from comparisons.matching.meaning import Meaning, together
from comparisons.matching.phrases import Phrases
from comparisons.matching.printed import SIZE, Entry
from comparisons.matching.titles import Titles
from comparisons.matching.vocabulary import ARM, CONTRAST, LEVEL, VARIABLE, Vocabulary
from comparisons.methods import statistic
from comparisons.methods.declaration import POPULATION, SELECTION, Kind, Scale
from comparisons.methods.statistics import METHODS_OWN_KEYS
from comparisons.plan.model import Output

Named = dict[str, frozenset[str]]

SIZES = ("population_size", "denominator")
# The value that a key has where no label names one.
DEFAULTS = {ARM: "Total", VARIABLE: ANALYSIS_VALUE, "visit": "Average"}
# What a reading costs beyond the meanings of its labels.
_ASSUMED, _IMPLIED, _SPARE_KEY, _ALTERNATIVE = 2, 3, 3, 3
_OPEN_KEY, _NOT_COMPUTED, _WITHIN_ARM = 4, 4, 10


@dataclass
class Reading:
    """One way to read a cell. It names a result if there is one row and nothing is open."""

    cost: int
    table: Results
    meaning: Meaning
    statistics: tuple[str, ...] = ()  # For each number; one that the table lacks is not computed.
    rows: Sequence[int] = ()
    open_keys: tuple[str, ...] = ()
    assumed: dict[str, str] = field(default_factory=dict)  # By default, or from a title.
    row_keys: frozenset[str] = frozenset()
    column_keys: frozenset[str] = frozenset()
    statistics_in_rows: bool = False
    is_size: bool = False  # It is labelled as the size of a group, whatever is analysed.

    @property
    def is_only_size(self) -> bool:
        return set(self.statistics) <= set(SIZES)

    @property
    def keys(self) -> dict[str, str]:
        return self.table.keys_of(self.rows[0])


def _has_notes(meaning: Meaning) -> bool:
    return bool(meaning.unknown) or any(not key for _, key in meaning.inexact)


class Results:
    """One result table, with its rows indexed by each key's values."""

    def __init__(self, output: Output, table: ResultTable) -> None:
        self.output, self.name = output, table.name
        self.keys, self.statistics = table.keys, table.statistics
        self.declared = output.declaration.table(table.name)
        self.shares = {
            count: whole
            for count, whole in self.declared.shares.items()
            if table.statistics.keys() >= {count, *whole}
        }
        self.constant_keys = {key for key, own in table.keys.items() if len(set(own)) == 1}
        self._all = frozenset(range(len(table)))
        self._rows: dict[tuple[str, frozenset[str]], frozenset[int]] = {}

    def keys_of(self, row: int) -> dict[str, str]:
        return {key: values[row] for key, values in self.keys.items()}

    def rows_with(self, named: Mapping[str, frozenset[str]]) -> frozenset[int]:
        found = sorted(
            (self._having(key, named[key]) for key in self.keys if key in named), key=len
        )
        return frozenset.intersection(*found) if found else self._all

    def _having(self, key: str, values: frozenset[str]) -> frozenset[int]:
        if (key, values) not in self._rows:
            rows = (row for row, value in enumerate(self.keys[key]) if value in values)
            self._rows[key, values] = frozenset(rows)
        return self._rows[key, values]

    def values_in(self, key: str, rows: frozenset[int]) -> set[str]:
        return set(map(self.keys[key].__getitem__, rows))

    @property
    def holds_proportions(self) -> bool:
        return self.declared.scale is Scale.PROPORTION or "at_risk" in self.statistics


class OutputResults:
    """An output's results, under the labels that they can be printed with."""

    def __init__(
        self, output: Output, tables: Sequence[ResultTable], data: DataLabels, labels: PlanLabels
    ) -> None:
        tables = [table for table in tables if table.name != SELECTION.name]
        self.output, self.data = output, data
        self.tables = [Results(output, table) for table in tables]
        self.vocabulary = Vocabulary(output, tables, data, labels)
        self.phrases = Phrases(self.vocabulary, tables)

    def readings(
        self, entry: Entry, row: Meaning, column: Meaning, titles: Titles
    ) -> Iterator[Reading]:
        """The ways in which one meaning of the row and one of the column fit a result table."""
        both = together(row, column)
        if both is None:
            return
        lists = list(slots.named_statistics(row.statistics, column.statistics))
        if entry.statistics:
            lists = [(entry.statistics, False)]
        elif not (row.statistics or column.statistics):
            lists += [(noted, True)] if (noted := titles.statistics(len(entry.numbers))) else []
        row_keys, column_keys = frozenset(dict(row.keys)), frozenset(dict(column.keys))
        implies_estimate = bool(both.tables or METHODS_OWN_KEYS & (row_keys | column_keys))
        for table in self.tables:
            if both.tables and table.name not in both.tables:
                continue
            for named, in_rows in lists:
                names = slots.count_and_share(named, entry, table.shares)
                names = names or slots.fitted(named, entry, table.statistics, implies_estimate)
                found = names and self._reading(table, names, entry, both, titles)
                if found:
                    found.row_keys, found.column_keys = row_keys, column_keys
                    found.statistics_in_rows = in_rows
                    yield found
                    break

    def _reading(
        self, table: Results, names: Sequence[str], entry: Entry, meaning: Meaning, titles: Titles
    ) -> Reading | None:
        """With the first of a name's alternatives that the labels can place."""
        choices = [self._choices(name, entry, table) for name in names]
        if names[0] == SIZE and LEVEL in dict(meaning.keys):  # `Female (N=53)`
            choices = [self._choices("n", entry, table)[:1]]
        if names[0] in table.shares and names[-1] == "percent":
            choices[-1] = ["percent"]
        if not any(choices):
            return None
        unplaced = None
        for first in choices[0] if len(choices) == 1 else [""]:
            chosen = tuple(first or (own or [name])[0] for own, name in zip(choices, names))
            cost = meaning.cost + _NOT_COMPUTED * choices.count([])
            cost += _ALTERNATIVE * (chosen[0] != slots.alternatives(names[0], entry)[0])
            cost += names[0] == SIZE and chosen[0] != "population_size"
            is_size = names[0] in (SIZE, "population_size") or entry.beside_small_n
            if chosen == ("population_size",) and not is_size and _has_notes(meaning):
                continue  # Under `Week 24`, N is not the size of the population.
            reading = Reading(cost, table, meaning, chosen, is_size=names[0] in (SIZE, *SIZES[:1]))
            found = self._placed(reading, entry, titles)
            if found and not found.open_keys:
                return found
            unplaced = unplaced or found
        return unplaced

    def _choices(self, name: str, entry: Entry, table: Results) -> list[str]:
        names = slots.alternatives(name, entry)
        is_contrast = CONTRAST in table.keys
        if (name == "percent" and table.holds_proportions) or (name == "mean" and is_contrast):
            names = (*names, ESTIMATE)
        return [own for own in names if own in table.statistics]

    def _placed(self, reading: Reading, entry: Entry, titles: Titles) -> Reading | None:
        table, meaning = reading.table, reading.meaning
        kinds = {statistic(name).kind for name in reading.statistics}
        is_test = kinds <= {Kind.P_VALUE, Kind.UNITLESS, Kind.DEGREES_OF_FREEDOM}
        named = dict(meaning.keys)
        if meaning.reversed and kinds != {Kind.P_VALUE}:  # The sign would be a guess.
            return None
        if CONTRAST in table.keys and ARM not in table.keys and ARM in named:
            named[CONTRAST] = self._contrasts_under(
                named.pop(ARM), named.get(CONTRAST), table, entry
            )
            reading.cost += 1
        spare = named.keys() - table.keys.keys()
        if spare and not self._may_stand_among(spare, is_test, reading, entry):
            return None
        reading.cost += _SPARE_KEY * len(spare)
        if Kind.P_VALUE in kinds and len(kinds) == 1 and ARM in table.keys:
            reading.cost += _WITHIN_ARM  # Under an arm, a p-value is usually that of its contrast.
        rows = table.rows_with(named)
        if len(rows) == 1 and named.keys() >= table.keys.keys():
            reading.rows = list(rows)
            return reading
        return self._completed(reading, named, rows, titles) if rows else None

    def _contrasts_under(
        self, arms: frozenset[str], named: frozenset[str] | None, table: Results, entry: Entry
    ) -> frozenset[str]:
        """The contrasts that can be printed in an arm's column."""
        pairs = self.vocabulary.contrasts
        possible = [name for name in named or set(table.keys[CONTRAST]) if name in pairs]
        own = frozenset(name for name in possible if pairs[name][0] in arms)
        if own or len(possible) > 1 or entry.is_not_estimable:
            return own
        return frozenset(name for name in possible if pairs[name][1] in arms)

    def _may_stand_among(
        self, spare: set[str], is_test: bool, reading: Reading, entry: Entry
    ) -> bool:
        """A test is printed on the first line of its block, and an arm's size on any line."""
        if is_test:
            return CONTRAST not in spare and not entry.is_not_estimable
        if reading.table.name != POPULATION.name or not (
            SIZE in entry.statistics or entry.beside_small_n
        ):
            return False
        return spare.isdisjoint([LEVEL, CONTRAST, *self.data.divide_population])

    def _completed(
        self, reading: Reading, named: Named, rows: frozenset[int], titles: Titles
    ) -> Reading | None:
        """Settles the keys that no label names."""
        table, meaning = reading.table, reading.meaning
        unnamed = [key for key in table.keys if key not in named]
        for key in unnamed:
            values = table.values_in(key, rows)
            if ANY_TERM in values and not (meaning.every_term or self._names_term(named)):
                continue
            # `Smoker, n (%)` counts those whose flag is Y.
            is_flag = key == LEVEL and values == {"Y", "N"} and "percent" in reading.statistics
            is_flag = is_flag and not meaning.unknown
            if value := "Y" if is_flag else self._assumed(key, values, table, titles):
                rows &= table.rows_with({key: frozenset([value])})
                reading.assumed[key] = value
                reading.cost += _ASSUMED + (key in METHODS_OWN_KEYS) - (key == CONTRAST)
                if meaning.ends_unknown and not (key == VARIABLE and LEVEL in named):
                    reading.open_keys += (key,)
            elif len(values) == 1:
                reading.cost += _IMPLIED
        reading.rows = sorted(rows)
        if len(rows) > 1 and not self._is_one_size(reading):
            reading.open_keys += tuple(k for k in table.keys if len(table.values_in(k, rows)) > 1)
        reading.cost += _OPEN_KEY * len(reading.open_keys)
        return reading

    def _names_term(self, named: Named) -> bool:
        return any(ANY_TERM in self.vocabulary.values[key] for key in named)

    def _is_one_size(self, reading: Reading) -> bool:
        """A denominator is printed once for all the levels that share it."""
        name, table = reading.statistics[0], reading.table
        if reading.statistics != ("denominator",):
            return False
        groups = [ARM, *self.output.definition["by"], *[VARIABLE] * (not reading.is_size)]
        rows = frozenset(reading.rows)
        one_group = all(len(table.values_in(key, rows)) == 1 for key in groups if key in table.keys)
        return one_group and len({table.statistics[name][row] for row in rows}) == 1

    def _assumed(self, key: str, values: set[str], table: Results, titles: Titles) -> str | None:
        treatment = (self.output.definition["treatment"] or {}).get("variable")
        default = ANY_TERM if ANY_TERM in values else {**DEFAULTS, "term": treatment}.get(key)
        if default in values and key != "visit":
            return default
        if len(values) == 1:
            return (
                min(values)
                if len(self.vocabulary.values[key]) == 1 or key in METHODS_OWN_KEYS
                else None
            )
        titled = values & titles.values_of(key, self.vocabulary.names[key])
        if titled and key not in (ARM, CONTRAST, LEVEL):
            return min(titled) if len(titled) == 1 else None
        return default if default in values else None

    def other_confidence(self, reading: Reading, name: str) -> bool:
        """Whether limits are printed at a level that the output does not compute."""
        printed, own = reading.meaning.confidence, self.output.options.get("confidence")
        return name in LIMITS and bool(printed and own and abs(printed - own) > 5e-4)
