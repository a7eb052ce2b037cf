"""The `proportion` method. See docs/methods/categorical.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import Alternative, Method, Options, Scale, Table
from comparisons.methods.shared import CONTRASTS, OTHER_CONFIDENCE
from comparisons.syntax.column_options import COLUMNS, CONDITION
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import Choice, Either, MapOf, Option, Record, required

_STRATIFIED = ("mantel-haenszel", "mantel-haenszel-wald", "summary-score")


_DIFFERENCES = (
    *("wald", "wald-corrected", "proportion-test", "agresti-caffo", "hauck-anderson"),
    *("newcombe", "newcombe-corrected", "miettinen-nurminen", *_STRATIFIED, "none"),
)


def _proportion_rule(options: Options) -> Iterator[str]:
    if bool(options["strata"]) != (options["difference"] in _STRATIFIED):
        choices = ", ".join(_STRATIFIED)
        yield f"`strata` goes with a `difference` of {choices}. Give both or neither."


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
                Choice("wald", "wilson", "agresti-coull", "jeffreys", "exact"), "wald"
            ),
            "difference": Option(Choice(*_DIFFERENCES), "wald"),
            "continuity": conventional("continuity"),
            "strata": Option(COLUMNS, ()),
            **CONTRASTS,
        },
        _proportion_rule,
    ),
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
            ("estimate", "se", "lower", "upper", "p_value"),
            estimate="Difference",
            scale=Scale.PROPORTION,
            no_effect=0.0,
        ),
    ),
    also_needs=lambda options: ["population"] if options["missing"] == "non-responder" else [],
    r_packages=("cicalc", "PropCIs", "coin"),
    figures={"forest": "differences"},
    alternatives=(
        Alternative(
            "continuity",
            applies=lambda options: options["difference"] != "none",
            also={"difference": "proportion-test"},
        ),
        OTHER_CONFIDENCE,
        *map(Alternative, ("contrasts", "interval", "difference", "missing")),
    ),
)
