"""The options of every derivation step. docs/derivations.md says what they mean."""

from __future__ import annotations

from typing import Any, Iterator

from comparisons.syntax import expression_types as types
from comparisons.syntax.column_options import (
    COLUMN,
    COLUMNS,
    CONDITION,
    NEW_COLUMN,
    NUMERIC_COLUMN,
    NUMERIC_EXPRESSION,
    ORDER,
    Aggregate,
    Assignments,
    Column,
    Columns,
    Expression,
    Interval,
)
from comparisons.syntax.nodes import Node
from comparisons.syntax.options import (
    COUNT,
    FLAG,
    NUMBER,
    POSITIVE,
    PROBABILITY,
    TEXT,
    Choice,
    Converted,
    Either,
    Kind,
    ListOf,
    MapOf,
    Number,
    Option,
    Reading,
    Record,
    Reference,
    required,
    text_of,
)

Options = dict[str, Any]

_DATASET = required(Reference("dataset"))
_WHERE = Option(CONDITION)
_WHERE_THERE = Option(CONDITION, on="dataset")
_WITHIN = Option(COLUMNS, ())
_ITEMS = Columns(NUMERIC_COLUMN, at_least=1)
_NAMES = ListOf(TEXT, at_least=1, distinct=True)
_RENAMING = MapOf(COLUMN, NEW_COLUMN)
_SORTED = required(ListOf(ORDER.item, at_least=1))
_OTHER_ROWS = Option(ListOf(Record({"dataset": _DATASET, "where": _WHERE_THERE})), ())
_UNMATCHED = Option(Choice("allow", "refuse"))
_DAYS = (types.DATE, types.DATETIME)
_PERIOD = Column((*_DAYS, types.TEXT))


class _ColumnOrNone(Column):
    """`none` reads as false, so that it is told apart from an option that was left out."""

    def read(self, node: Node, reading: Reading) -> Any:
        return False if text_of(node) == "none" else super().read(node, reading)


def _new(default: str | None = None) -> Option:
    return Option(NEW_COLUMN, default)


def _distinct_labels(entries: list[Options], key: str) -> Iterator[str]:
    labels = [entry[key] for entry in entries]
    for label in {label for label in labels if labels.count(label) > 1}:
        yield f"two entries have the {key} `{label}`. Give each its own."


def _pick_rule(options: Options) -> Iterator[str]:
    if not options["flag"] and not options["copy"]:
        yield "`pick` does nothing without `flag` or `copy`. Add one."


def _score_rule(options: Options) -> Iterator[str]:
    ranged = [item for entry in options["ranges"] for item in entry["items"]]
    for item in sorted({*options["reverse"], *ranged} - set(options["items"])):
        yield f"`{item}` is not among `items`. Add it there."
    by_range = options["impute"] in ("maximum", "rounded-mean-by-range")
    needed = options["items"] if by_range else options["reverse"]
    if not options["range"] and set(needed) - set(ranged):
        yield "`reverse` and this `impute` need the items' `range`. Add `range: [lowest, highest]`."
    for ends in [options["range"], *(entry["range"] for entry in options["ranges"])]:
        if ends is not None and (len(ends) != 2 or ends[0] >= ends[1]):
            yield "write a `range` as `[lowest, highest]`."


def _window_rule(options: Options) -> Iterator[str]:
    yield from _distinct_labels(options["windows"], "visit")
    for window in options["windows"]:
        if None not in (window["from"], window["to"]) and window["from"] > window["to"]:
            yield f"window `{window['visit']}` ends before it starts. Swap `from` and `to`."


def distinct_by(option: str, key: str) -> Any:
    """The rule that the entries of `option` differ in `key`."""
    return lambda options: _distinct_labels(options[option], key)


def _single(name: str, kind: Kind) -> Kind:
    return Converted(kind, lambda value: {name: value})


CRITERIA = required(
    ListOf(
        Record({"label": required(TEXT), "among": _WHERE, "when": required(CONDITION)}), at_least=1
    )
)
NCA = {
    "time": required(NUMERIC_COLUMN),
    "concentration": required(NUMERIC_COLUMN),
    "dose": required(NUMERIC_COLUMN),
    "within": _WITHIN,
    "below_limit": Option(CONDITION),
    "below_limit_between": Option(Choice("zero", "omit")),
    "below_limit_after": Option(Choice("omit", "zero")),
    "trapezoid": Option(Choice("linear", "log-down"), "linear"),
    "tau": Option(POSITIVE, "24"),
    "steady_state": Option(CONDITION),
    "nominal_time": Option(NUMERIC_COLUMN),
    "min_r_squared": Option(Number(0, 1), "0"),
    "half_life_constant": Option(POSITIVE, "0.6931471805599453"),
    "low_profile": Option(PROBABILITY),
    "reference": Option(CONDITION),
}
_VISIT = {"visit": required(TEXT), "number": required(NUMBER)}
_WINDOW = {**_VISIT, "from": Option(NUMBER), "to": Option(NUMBER), "target": required(NUMBER)}

STEPS: dict[str, Kind] = {
    "compute": _single("columns", Assignments()),
    "filter": _single("where", Converted(ListOf(CONDITION, at_least=1), CONDITION.convert)),
    "keep": _single("columns", Columns(at_least=1)),
    "rename": _single("columns", _RENAMING),
    "join": Record(
        {
            "dataset": _DATASET,
            "columns": required(
                Either(_RENAMING, Converted(COLUMNS, lambda names: dict(zip(names, names)))),
                on="dataset",
            ),
            "by": Option(COLUMNS, inherit="subject", on="both"),
            "where": _WHERE_THERE,
            "how": Option(Choice("left", "inner"), "left"),
            "many": Option(FLAG, "false"),
            "unmatched": _UNMATCHED,
        }
    ),
    "append": Record({"dataset": _DATASET, "where": _WHERE_THERE}),
    "pivot_longer": Record(
        {
            "columns": required(Columns(at_least=1)),
            "names_to": _new("PARAMCD"),
            "values_to": _new("AVAL"),
            "drop_missing": Option(FLAG, "true"),
        }
    ),
    "pivot_wider": Record(
        {
            "by": required(Columns(at_least=1)),
            "names_from": Option(COLUMN, "PARAMCD"),
            "values_from": Option(COLUMN, "AVAL"),
            "names": required(Columns(NEW_COLUMN, at_least=1)),
        }
    ),
    "aggregate": Record(
        {
            "columns": required(MapOf(Aggregate(), NEW_COLUMN, at_least=1)),
            "by": Option(COLUMNS, inherit="subject"),
            "where": _WHERE,
            "attach": Option(FLAG, "false"),
        }
    ),
    "categorize": Record(
        {
            "variable": required(NUMERIC_COLUMN),
            "into": required(NEW_COLUMN),
            "categories": required(MapOf(Interval(), at_least=1)),
            "unmatched": _UNMATCHED,
        }
    ),
    "study_day": Record(
        {"date": required(Column(_DAYS)), "reference": required(Column(_DAYS)), "into": _new("ADY")}
    ),
    "window": Record(
        {
            "windows": required(ListOf(Record(_WINDOW), at_least=1)),
            "day": Option(NUMERIC_COLUMN, "ADY"),
            "within": _WITHIN,
            "where": _WHERE,
            "ties": required(Choice("earlier", "later")),
            "then_by": Option(ORDER, ()),
            "visit": _new("AVISIT"),
            "visit_number": _new("AVISITN"),
            "flag": _new("ANL01FL"),
            "value": Option(_ColumnOrNone()),
            "unmatched": _UNMATCHED,
        },
        _window_rule,
    ),
    "pick": Record(
        {
            "order": _SORTED,
            "take": required(Choice("first", "last")),
            "within": _WITHIN,
            "where": _WHERE,
            "flag": _new(),
            "copy": Option(Assignments()),
            "value": Option(_ColumnOrNone()),
        },
        _pick_rule,
    ),
    "baseline": Record(
        {
            "where": required(CONDITION),
            "order": _SORTED,
            "value": Option(COLUMN, "AVAL"),
            "within": _WITHIN,
            "into": _new("BASE"),
            "flag": _new("ABLFL"),
            "carry": Option(_RENAMING),
            "change": _new("CHG"),
            "percent_change": _new("PCHG"),
            "offset": Option(NUMBER, "0"),
            "post": Option(CONDITION),
        }
    ),
    "previous": Record(
        {
            "order": _SORTED,
            "value": Option(NUMERIC_COLUMN, "AVAL"),
            "within": _WITHIN,
            "where": _WHERE,
            "into": _new("PREV"),
            "change": _new("PREVCHG"),
        }
    ),
    "locf": Record(
        {
            "visits": required(ListOf(Record(_VISIT), at_least=1)),
            "carry_baseline": required(FLAG),
            "value": Option(COLUMN, "AVAL"),
            "within": _WITHIN,
            "where": _WHERE,
            "visit": Option(Column((types.TEXT,)), "AVISIT"),
            "visit_number": Option(NUMERIC_COLUMN, "AVISITN"),
            "type": _new("DTYPE"),
        },
        distinct_by("visits", "number"),
    ),
    "impute_date": Record(
        {
            "text": required(COLUMN),
            "into": required(NEW_COLUMN),
            "bound": required(Choice("first", "last")),
            "anchor": Option(Expression(_DAYS)),
            "not_after": Option(Expression(_DAYS)),
            "flag": _new(),
            "into_datetime": _new(),
            "time_flag": _new(),
        }
    ),
    "treatment_emergent": Record(
        {
            "start": Option(_PERIOD, "ASTDT"),
            "first_dose": Option(_PERIOD, "TRTSDT"),
            "days_after": Option(COUNT),
            "last_dose": Option(_PERIOD, "TRTEDT", used_with="days_after"),
            "end": Option(_ColumnOrNone(_PERIOD.types)),
            "also": Option(CONDITION),
            "unless": Option(CONDITION),
            "into": _new("TRTEMFL"),
        }
    ),
    "medication_period": Record(
        {
            "start": Option(_PERIOD, "ASTDT"),
            "end": Option(_PERIOD, "AENDT"),
            "first_dose": Option(_PERIOD, "TRTSDT"),
            "last_dose": Option(_PERIOD, "TRTEDT"),
            "prior": _new("PREFL"),
            "concomitant": _new("CONFL"),
            "post": _new("POSTFL"),
        }
    ),
    "score": Record(
        {
            "into": required(NEW_COLUMN),
            "items": required(_ITEMS),
            "range": Option(ListOf(NUMBER)),
            "ranges": Option(
                ListOf(Record({"items": required(_ITEMS), "range": required(ListOf(NUMBER))})), ()
            ),
            "reverse": Option(COLUMNS, ()),
            "statistic": Option(Choice("sum", "mean"), "sum"),
            "max_missing": Option(COUNT, "0"),
            "impute": Option(
                Choice("mean", "rounded-mean", "rounded-mean-by-range", "maximum", "zero"), "mean"
            ),
            "decimals": Option(Number(0, 12, whole=True)),
        },
        _score_rule,
    ),
    "range_flag": Record(
        {
            "low": required(NUMERIC_EXPRESSION),
            "high": required(NUMERIC_EXPRESSION),
            "at_limit": required(Choice("normal", "abnormal")),
            "value": Option(NUMERIC_COLUMN, "AVAL"),
            "into": _new("ANRIND"),
        }
    ),
    "thresholds": Record({"criteria": CRITERIA, "into": _new("PCIFL"), "label": _new("PCICRIT")}),
    "hys_law": Record(
        {
            "within": _WITHIN,
            "transaminases": required(_NAMES),
            "bilirubin": required(TEXT),
            "transaminase_multiple": required(POSITIVE),
            "bilirubin_multiple": required(POSITIVE),
            "inclusive": Option(FLAG, "false"),
            "parameter": Option(Column((types.TEXT,)), "PARAMCD"),
            "value": Option(NUMERIC_COLUMN, "AVAL"),
            "high": Option(NUMERIC_COLUMN, "A1HI"),
        }
    ),
    "analysis_set": Record(
        {
            "into": required(NEW_COLUMN),
            "where": _WHERE,
            "requires": _OTHER_ROWS,
            "excludes": _OTHER_ROWS,
        }
    ),
    "pool_sites": Record(
        {
            "site": required(COLUMN),
            "into": required(NEW_COLUMN),
            "minimum": required(COUNT),
            "per_arm": Option(COLUMN),
            "where": _WHERE,
            "label": Option(TEXT, "Pooled"),
        }
    ),
    "nca": Record(NCA),
}
