"""The `power` method. See docs/methods/design.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import Kind, Method, Options, Scale, Statistic, Table
from comparisons.syntax.options import (
    NUMBER,
    POSITIVE,
    PROBABILITY,
    TEXT,
    Choice,
    ListOf,
    Number,
    Option,
    Record,
    required,
)
from comparisons.syntax.steps import distinct_by

_SIZE = Number(1, 1e9, whole=True)


_STAGE = {
    "weight": required(PROBABILITY),
    "n_active": required(_SIZE),
    "n_control": required(_SIZE),
    "difference": required(NUMBER),
    "sd": required(POSITIVE),
}


_STATEMENT_NEEDS = {
    "t-test": ("n", "difference"),
    "two-stage": ("stages",),
    "at-least-one": ("n", "incidence"),
    "rule-of-three": ("n",),
}


def _statement_rule(options: Options) -> Iterator[str]:
    for key in _STATEMENT_NEEDS[options["test"]]:
        if options[key] is None:
            yield f"`{options['test']}` needs `{key}`. Add it."


_STATEMENT = Record(
    {
        "label": required(TEXT),
        "test": required(Choice(*_STATEMENT_NEEDS)),
        "alpha": Option(PROBABILITY, inherit="alpha"),
        "n": Option(_SIZE),
        "difference": Option(NUMBER),
        "sd": Option(POSITIVE, "1"),
        "power": Option(PROBABILITY),
        "dropout": Option(Number(0, 0.99), "0"),
        "stages": Option(ListOf(Record(_STAGE), at_least=1)),
        "incidence": Option(Number(0, 1)),
    },
    _statement_rule,
)


METHOD = Method(
    "power",
    "The statements of power and sample size.",
    Record(
        {"statements": required(ListOf(_STATEMENT, at_least=1))}, distinct_by("statements", "label")
    ),
    tables=(
        Table(
            "power",
            ("statement",),
            ("power", "n_required", "n_enrolled", "probability", "upper", "exact_upper"),
            headline=True,
            scale=Scale.OWN,
        ),
    ),
    statistics={
        "power": Statistic(Kind.NUMBER),
        "n_required": Statistic(Kind.COUNT, "n required"),
        "n_enrolled": Statistic(Kind.COUNT, "n to enrol"),
        "probability": Statistic(Kind.NUMBER),
        "exact_upper": Statistic(Kind.NUMBER),
    },
    needs=(),
    r_packages=("pwr",),
)
