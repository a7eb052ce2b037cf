"""The names that one output's keys, statistics and selection can be printed under."""

from __future__ import annotations

import re
from itertools import permutations
from typing import Iterator, Sequence

from comparisons.common.results import ResultTable
from comparisons.labels import standard
from comparisons.labels.keys import ANY_TERM
from comparisons.labels.names import Fit, Names, PlanLabels, stated_labels, value_names
from comparisons.labels.statistics import (
    CAPITAL_N,
    ESTIMATE,
    FILLERS,
    estimate_names,
    other_estimate_names,
    read_statistics,
    statistics_named,
)
from comparisons.labels.words import (
    ESSENTIAL,
    Word,
    Words,
    is_number,
    spelling,
    split_label,
    words_of,
)
from comparisons.matching.data_labels import DataLabels
from comparisons.matching.meaning import CONTEXT, FILLER, TITLE_WORDS, Meaning
from comparisons.methods import STATISTICS
from comparisons.methods.statistics import KEY_NAMES, METHODS_OWN_KEYS, VALUE_NAMES
from comparisons.plan.model import Output

ARM, CONTRAST, VARIABLE, LEVEL = "arm", "contrast", "variable", "level"
TIME_WORDS = ("week", "day", "month", "year", "hour", "visit", "cycle")
UNITS = frozenset((*TIME_WORDS[:5], "y", "kg", "cm", "mg", "m"))
_SHIFT_KEYS = ("baseline", "value")
_TOTALS = ("total", "overall", "all", "allsubject")
_AGAINST = (("vs",), ("minus",), ("compared", "with"), ("compared", "to"), ("relative", "to"))
# These link a contrast only where one arm is named, as in `Difference from placebo`.
_AGAINST_ONE = (("from",), ("over",), ("to",), ("against",))
ANY_LINE = re.compile(
    r"\b(any|all|overall|total|least (one|1)|(one|1) or more|subject with)\b|>= 1\b"
)
_OF_EVENTS = re.compile(r"\b(number of|total)\b.*\b(events|aes|teaes)\b")
_OF_ANY_TERM = FILLERS | frozenset(
    "any all overall total least one 1 or more >= who had having experiencing reporting receiving "
    "taking primary body system organ class preferred term adverse event events ae aes teae teaes "
    "emergent concomitant medication medications n %".split()
)


class Vocabulary:
    """Gives the meanings of a run of words, taken as one name."""

    def __init__(
        self, output: Output, tables: Sequence[ResultTable], data: DataLabels, labels: PlanLabels
    ) -> None:
        self.output, self.data, self.labels = output, data, labels
        self.values: dict[str, dict[str, None]] = {}
        for table in tables:
            for key, values in table.keys.items():
                self.values.setdefault(key, {}).update(dict.fromkeys(values))
        arms = (output.definition["treatment"] or {}).get("levels", ())
        self.values.setdefault(ARM, {}).update(dict.fromkeys(arms))
        self.contrasts = {f"{a} - {b}": (a, b) for a, b in permutations(arms, 2)}
        self.names = {key: self._value_names(key) for key in self.values}
        self.between_arms = frozenset(table.name for table in tables if CONTRAST in table.keys)
        self._others = self._other_names(tables)
        self._context = self._context_names()
        self._title = f" {' '.join(words_of(output.title))} "
        self._described = f"{self._title}| {' | '.join(_descriptions(output))} "
        self._left_out = {_shape(words_of(text, False)) for text in self._left_out_names()}
        self._groups = {
            key: _inverted(groups)
            for key in self.values
            for column in self._columns_of(key)
            if (groups := data.groups.get(column))
        }

    def column_names(self, column: str) -> list[str]:
        return [*standard.column_names(column), *self.data.columns.get(column, ())]

    def other_names(self, column: str, value: str) -> list[str]:
        """Of a value in one of the data's columns."""
        paired = self.data.values.get(column, {}).get(value, ())
        return [*paired, *standard.code_names(value), *stated_labels(self.labels, value, column)]

    def _columns_of(self, key: str) -> list[str]:
        """The columns whose values the key holds."""
        definition, option = self.output.definition, self.output.options.get(key)
        if key == LEVEL:
            return list(self.values.get(VARIABLE, ()))
        option = definition["treatment"] if key == ARM else option
        column = option.get("variable") if isinstance(option, dict) else option
        return [name for name in (key, column) if name and name in definition["columns"]]

    def _value_names(self, key: str) -> Names[str]:
        values = [value for value in self.values[key] if value != ANY_TERM]
        names = value_names(key, values, self.labels)
        paired = [self.data.values.get(column, {}) for column in self._columns_of(key)]
        for value in values:
            others = [name for names_of in paired for name in names_of.get(value, ())]
            if not others and key not in (LEVEL, "quartile") and re.fullmatch(r"[\d.]+", value):
                for word in TIME_WORDS:
                    for name in (f"{word} {value}", f"{value} {word}"):
                        names.add(value, name, Fit.OTHER_NAME, whole=True)
            if key in (VARIABLE, "term") and value in self.output.definition["columns"]:
                others += self.column_names(value)
            if key in METHODS_OWN_KEYS:
                others += other_estimate_names(value)
            names.add_all(value, [*others, *VALUE_NAMES.get(key, {}).get(value, ())])
        return names

    def _other_names(self, tables: Sequence[ResultTable]) -> Names[Meaning]:
        """Of estimates, of keys, and whatever else the plan's `labels` name."""
        names: Names[Meaning] = Names()
        for table in tables:
            estimate = Meaning(statistics=(ESTIMATE,), tables=frozenset([table.name]))
            for name in estimate_names(self.output.declaration.table(table.name)):
                names.add(estimate, name, Fit.LITERAL)
                names.add_all(estimate, stated_labels(self.labels, name), Fit.STATED)
            for name in [name for name in table.statistics if name not in STATISTICS]:
                own = [*self.column_names(name), *stated_labels(self.labels, name)]
                names.add_all(Meaning(statistics=(name,)), own, Fit.LITERAL)
        for key in self.values.keys() - {ARM}:
            columns = [name for c in self._columns_of(key) for name in self.column_names(c)]
            own = [key, *KEY_NAMES.get(key, ()), *(columns if key != LEVEL else ())]
            names.add_all(Meaning(key_names=frozenset([key])), own, Fit.LITERAL)
        for ours, printed in self.labels.items():
            if (named := read_statistics(ours)) and not any(
                ours in own for own in self.values.values()
            ):
                names.add_all(Meaning(statistics=named.statistics), printed, Fit.STATED)
        names.add_all(Meaning(), stated_labels(self.labels, self.output.id), Fit.STATED)
        names.add_all(Meaning(every_term=True), stated_labels(self.labels, ANY_TERM), Fit.STATED)
        return names

    def _responses(self) -> list[str]:
        """The columns that are analysed, where no key says which."""
        options = self.output.options.values()
        models = [own["response"] for own in options if isinstance(own, dict) and "response" in own]
        return [*models, *filter(None, [self.output.options.get(VARIABLE)])]

    def _context_names(self) -> Names[str]:
        """Of what holds for the whole output, and so names no row of it."""
        names: Names[str] = Names(any_order=True)
        population = (self.output.definition["population"] or {}).get("name", "")
        known = [*self.data.selected, *standard.population_names(population)]
        known += [name for column in self._responses() for name in self.column_names(column)]
        for name in known:
            names.add_all("", [name, *stated_labels(self.labels, name)])
        return names

    def _left_out_names(self) -> Iterator[str]:
        yield from self.data.left_out
        for column in standard.DERIVED_VALUES:
            if column not in self._responses():
                yield from standard.column_names(column)

    def contradicts(self, label: str) -> bool:
        """Whether a label that names nothing here names what the output leaves out."""
        return _shape(words_of(label, False)) in self._left_out

    def meanings(self, words: Sequence[Word]) -> Iterator[Meaning]:
        texts = tuple(word.text for word in words)
        printed = " ".join(word.printed for word in words)
        statistics = statistics_named(texts)
        for named in statistics:
            own = (CAPITAL_N,) if printed == CAPITAL_N else named.statistics
            is_letter = len(printed) == 1 and texts[0] not in "np%"
            yield Meaning(Fit.LITERAL, (), own, confidence=named.confidence, innermost=is_letter)
        if texts == ("number", "of", "subject"):  # Where no other label says of what it is the n.
            yield Meaning(Fit.SHORTENED, statistics=("population_size",))
        is_total = spelling(texts) in _TOTALS
        is_common = bool(statistics) or is_total or FILLERS.issuperset(texts)
        if printed != "n":  # A small n is a count, and never the code N.
            yield from self._values(texts, printed, shortened=not is_common)
        yield from self._contrast(words, printed)
        yield from self._shift(texts)
        others, fit = self._others.find(texts, shortened=False)
        stated = frozenset([(printed, "")] if fit == Fit.STATED else ())
        yield from (other._replace(cost=fit, inexact=stated) for other in others)
        if len(texts) == 2 and is_number(texts[0]) and texts[1] == "%":
            yield Meaning(FILLER, confidence=float(texts[0]) / 100)  # As in `Lower 95%`.
        if is_total:  # Over all groups, which an output without those groups computes.
            yield Meaning(CONTEXT)
            yield Meaning(CONTEXT + 1, statistics=("denominator",), innermost=True)
        if len(texts) == 1 and texts[0] in FILLERS:
            yield Meaning(FILLER)
        elif not is_common and (cost := self._as_context(texts)):
            yield Meaning(cost, inexact=frozenset([(printed, "")]))

    def _values(self, texts: Words, printed: str, shortened: bool) -> Iterator[Meaning]:
        for key, names in self.names.items():
            values, fit = names.find(texts, shortened and key != CONTRAST)
            if not values and shortened and len(texts) < 4 and key in self._groups:
                values = _in_group(self._groups[key], texts)
            if values:
                inexact = frozenset([(printed, key)] if fit != Fit.LITERAL else ())
                # `High Dose` is an arm before it is the coefficient `ARM=High Dose`.
                cost = fit + (fit == Fit.SHORTENED and key in METHODS_OWN_KEYS)
                yield Meaning(cost, ((key, values),), inexact=inexact)

    def _as_context(self, texts: Words) -> int | None:
        # The `Non` of `Non-responders` is no note, although the plan may have the word.
        if not all(map(is_number, texts)) and texts[-1] not in ESSENTIAL - {"%"}:
            found, fit = self._context.find(texts)
            if found and (fit != Fit.SHORTENED or _shape(texts) not in self._left_out):
                return CONTEXT + (fit == Fit.SHORTENED)
            # `Change from baseline to Week 24` in a title does not make `Baseline` its label.
            if f" {' '.join(texts)} " in self._described and _shape(texts) not in self._left_out:
                return TITLE_WORDS
        return None

    def _contrast(self, words: Sequence[Word], printed: str) -> Iterator[Meaning]:
        """`A - B`, `A vs. B` or `vs. B`, where each side may be shortened."""
        if CONTRAST not in self.values:
            return
        texts, arms = tuple(word.text for word in words), self.names[ARM]
        if texts[1:] and texts[-1] in ("adjusted", "corrected", "subtracted"):
            for own in self._contrast([*split_label("vs"), *words[:-1]], printed):
                yield own._replace(statistics=(ESTIMATE,), tables=self.between_arms)
        for at, word in enumerate(words):
            links = _AGAINST if at else _AGAINST + _AGAINST_ONE
            linking = [own for own in links if texts[at : at + len(own)] == own]
            for link in linking or [()] * (word.after_dash and at > 0):
                first, fit = arms.find(texts[:at]) if at else (set(self.values[ARM]), Fit.LITERAL)
                second, other_fit = arms.find(texts[at + len(link) :])
                for order in (1, -1)[: 1 + bool(at)]:
                    found = frozenset(
                        name
                        for name, pair in self.contrasts.items()
                        if name in self.values[CONTRAST]
                        and pair[::order][0] in first
                        and pair[::order][1] in second
                    )
                    if found:
                        yield Meaning(
                            max(fit, other_fit) + (order < 0),
                            ((CONTRAST, found),),
                            reversed=order < 0,
                            inexact=frozenset([(printed, CONTRAST)]),
                        )

    def _shift(self, texts: Words) -> Iterator[Meaning]:
        """`Normal to High`."""
        if "to" in texts and self.names.keys() >= set(_SHIFT_KEYS):
            sides = texts[: texts.index("to")], texts[texts.index("to") + 1 :]
            found = [self.names[key].find(own)[0] for key, own in zip(_SHIFT_KEYS, sides)]
            if all(found):
                yield Meaning(Fit.OTHER_NAME, tuple(zip(_SHIFT_KEYS, found)))

    def as_every_term(self, label: str) -> Iterator[Meaning]:
        """The meaning of a line over all terms, such as `Subjects with at least one TEAE`."""
        words = words_of(label)
        own = (word in _OF_ANY_TERM or f" {word.rstrip('s')}" in self._title for word in words)
        text = " ".join(words)
        counts_events = "subject" not in words and _OF_EVENTS.search(text)
        if (counts_events or ANY_LINE.search(text)) and all(own):
            if any(ANY_TERM in values for values in self.values.values()):
                statistics, inexact = ("events",) if counts_events else (), frozenset([(label, "")])
                yield Meaning(
                    Fit.LITERAL + (not statistics), (), statistics, every_term=True, inexact=inexact
                )


def _descriptions(output: Output) -> Iterator[str]:
    """The words of its method, such as `Kaplan-Meier`, and of the choices among its options."""
    method = output.declaration
    chosen = [own for own in output.options.values() if isinstance(own, str) and own.islower()]
    texts = [method.name, re.sub(r"{.*?}", "", method.analysis), *chosen]
    if "strata" in output.options:
        texts.append("stratified" if output.options["strata"] else "unstratified")
    if output.options.get("model") or output.options.get("covariates"):
        texts.append("adjusted")
    if output.options.get("adjust") == "none":
        texts.append("unadjusted p-value")
    return (" ".join(words_of(text)) for text in texts)


def _shape(words: Words) -> str:
    """`Week 12` is left out if `Week 8` is, even where the data have no such week."""
    return spelling("0" if is_number(word) else word for word in words)


def _inverted(groups: dict[str, list[str]]) -> dict[str, frozenset[str]]:
    names = {name for own in groups.values() for name in own}
    return {
        spelling(words_of(name)): frozenset(value for value in groups if name in groups[value])
        for name in names
    }


def _in_group(groups: dict[str, frozenset[str]], words: Words) -> frozenset[str]:
    """A group's code is often the start of its name, as CHEM is."""
    label = spelling(words)
    fitting = [name for name in groups if label == name or len(name) > 2 and label.startswith(name)]
    return frozenset().union(
        *(groups[name] for name in fitting if len(words) == 1 or name == label)
    )
