"""The `proportion` method. See docs/methods/categorical.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import (
    Alternative,
    Kind,
    Method,
    Options,
    Scale,
    Statistic,
    Table,
)
from comparisons.methods.margins import (
    MARGIN,
    MARGIN_STATISTICS,
    MARGIN_TABLE,
    margins_of,
    ratio_margin_rule,
)
from comparisons.methods.shared import (
    CONTRASTS,
    OTHER_CONFIDENCE,
    WALD,
    omitted_groups,
    ratio_table,
)
from comparisons.syntax.column_options import COLUMNS, CONDITION
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import (
    FLAG,
    PROBABILITY,
    Choice,
    Either,
    MapOf,
    Option,
    Record,
    required,
)

_STRATIFIED = ("mantel-haenszel", "mantel-haenszel-wald", "summary-score")
_DIFFERENCES = (
    *("wald", "wald-corrected", "proportion-test", "agresti-caffo", "hauck-anderson"),
    *("newcombe", "newcombe-corrected", "miettinen-nurminen", *_STRATIFIED, "none"),
    *("farrington-manning", "tango"),
)
_PAIRED = (*WALD, "n", "only_first", "only_second", "chi_square", "p_exact")


def _strata_rule(options: Options) -> Iterator[str]:
    difference = options["difference"]
    choices = (*_STRATIFIED, "miettinen-nurminen")
    if not options["strata"]:
        if difference in _STRATIFIED:
            yield f"`difference: {difference}` needs `strata`. Give both or neither."
    elif difference not in choices and not (difference == "none" and options["ratio"]):
        yield f"`strata` goes with a `difference` of {', '.join(choices)}. Give both or neither."
    elif options["ratio"] == "koopman":
        yield "`ratio: koopman` takes no `strata`. Use `ratio: miettinen-nurminen`."


def _pairs_rule(options: Options) -> Iterator[str]:
    if not (options["paired"] or options["paired_with"]):
        if options["difference"] == "tango":
            yield "`difference: tango` is for pairs. Add `paired: true` or `paired_with`."
    elif options["paired"] and options["paired_with"]:
        yield "give `paired` or `paired_with`, not both."
    elif options["difference"] not in ("wald", "tango") or options["ratio"]:
        yield "paired proportions need a `difference` of wald or tango, and no `ratio`."


def _margin_rule(options: Options) -> Iterator[str]:
    if options["ratio"]:
        yield from ratio_margin_rule(options)
    elif any(abs(value) >= 1 for value in margins_of(options)):
        yield "the `margin` of a difference lies between -1 and 1. Write -0.1 for -10%."
    if options["difference"] == "farrington-manning" and (
        options["ratio"] or not options["margin"]
    ):
        yield "`difference: farrington-manning` needs a `margin`, and no `ratio`."


def _proportion_rule(options: Options) -> Iterator[str]:
    for rule in (_strata_rule, _pairs_rule, _margin_rule):
        yield from rule(options)


def _needs(options: Options) -> Iterator[str]:
    if options["missing"] == "non-responder":
        yield "population"
    if options["ratio"] or options["paired"] or options["margin"]:
        yield "treatment"


METHOD = Method(
    "proportion",
    (
        "The proportion of subjects with {response}, with {interval} limits, and "
        "differences by the {difference} method."
    ),
    Record(
        {
            "response": required(Either(MapOf(CONDITION, at_least=1), CONDITION)),
            "observed": Option(CONDITION),
            "missing": Option(Choice("exclude", "non-responder"), "exclude"),
            "interval": Option(
                Choice("wald", "wilson", "agresti-coull", "jeffreys", "exact", "mid-p"), "wald"
            ),
            "difference": Option(Choice(*_DIFFERENCES), "wald"),
            "continuity": conventional("continuity"),
            "strata": Option(COLUMNS, ()),
            **CONTRASTS,
            "responds": Option(Choice("any", "all")),
            "ratio": Option(Choice("wald", "miettinen-nurminen", "koopman")),
            "paired": Option(FLAG),
            "paired_with": Option(CONDITION),
            "null_value": Option(PROBABILITY),
            **MARGIN,
            "empty_groups": Option(Choice("omit", "show")),
        },
        _proportion_rule,
    ),
    footnotes=omitted_groups,
    tables=(
        Table(
            "proportions",
            ("response", "arm"),
            ("n", "denominator", "estimate", "se", "lower", "upper"),
            headline=True,
            estimate="Proportion",
            scale=Scale.PROPORTION,
        ),
        Table(
            "differences",
            ("response", "contrast"),
            _PAIRED,
            estimate="Difference",
            scale=Scale.PROPORTION,
            no_effect=0.0,
        ),
        ratio_table(
            "ratios", ("response", "measure", "contrast"), "Relative risk", "risk ratio", "RR"
        ),
        Table(
            "paired_differences",
            ("response", "test", "arm"),
            _PAIRED,
            estimate="Difference",
            scale=Scale.PROPORTION,
            no_effect=0.0,
        ),
        MARGIN_TABLE,
        Table("binomial_tests", ("response", "test", "arm"), ("p_value", "p_left", "p_right")),
    ),
    statistics={
        "only_first": Statistic(Kind.COUNT, "First only"),
        "only_second": Statistic(Kind.COUNT, "Second only"),
        "p_exact": Statistic(Kind.P_VALUE, "Exact p-value"),
        **MARGIN_STATISTICS,
    },
    also_needs=_needs,
    r_packages=("cicalc", "PropCIs", "coin"),
    figures={"forest": "differences"},
    alternatives=(
        Alternative(
            "continuity",
            applies=lambda options: options["difference"] != "none",
            also={"difference": "proportion-test"},
        ),
        Alternative(
            "continuity", applies=lambda options: options["paired"] or options["paired_with"]
        ),
        Alternative("ratio", applies=lambda options: options["ratio"]),
        OTHER_CONFIDENCE,
        *map(Alternative, ("contrasts", "interval", "difference", "missing")),
    ),
)
