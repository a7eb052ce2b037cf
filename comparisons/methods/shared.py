"""Options, tables and alternatives that several methods have alike."""

from __future__ import annotations

from typing import Callable, Iterator

from comparisons.methods.declaration import Alternative, Options, Scale, Table
from comparisons.syntax.column_options import COLUMN, COLUMNS, NUMERIC_COLUMN, ORDER, Columns, Model
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import (
    FLAG,
    PROBABILITY,
    TEXT,
    TEXTS,
    Choice,
    MapOf,
    Option,
    Record,
    Reference,
    required,
)

STRUCTURES = ("us", "toeph", "csh", "ar1h", "toep", "cs", "ar1", "ad", "adh", "vc")

ARM = Reference("arm")
BETTER = Option(Choice("lower", "higher"))
TOTAL = {"total": Option(FLAG, "false")}
CONFIDENCE = {"confidence": Option(PROBABILITY, inherit="confidence")}
CONTRASTS = {"contrasts": Option(Choice("control", "all"), "control"), **CONFIDENCE}
FACTORS = {"factors": Option(COLUMNS, ())}
LS_MEANS = {
    "model": required(Model()),
    **FACTORS,
    "weights": Option(Choice("equal", "observed-margins"), "equal"),
    **CONTRASTS,
}
LINEAR = {
    **LS_MEANS,
    "adjust": Option(Choice("none", "bonferroni"), "none"),
    "better": BETTER,
    "tests": Option(FLAG, "true"),
    "describe": Option(Columns(NUMERIC_COLUMN), ()),
    "quantiles": conventional("quantiles"),
}
REPEATED = {
    "visit": required(
        Record(
            {
                "variable": required(COLUMN),
                "order_by": Option(NUMERIC_COLUMN),
                "levels": Option(TEXTS),
            }
        )
    ),
    "covariance_by_arm": Option(FLAG, "false"),
    "estimation": Option(Choice("reml", "ml"), "reml"),
}
TWO_WAY = {
    "variable": required(COLUMN),
    "rows": Option(COLUMN),
    "levels": Option(TEXTS),
    "row_levels": Option(TEXTS),
    **CONFIDENCE,
}
CELLS = {"keys": required(Columns(at_least=1)), "order": Option(ORDER, ())}
SOURCE = {"output": required(Reference("output")), "keys": Option(MapOf(TEXT))}

USUAL_SUMMARY = ("n", "missing", "mean", "sd", "se", "median", "q1", "q3", "min", "max")
EVERY_SUMMARY = (
    *USUAL_SUMMARY,
    "sum",
    "cv",
    "geomean",
    "geocv",
    "lower",
    "upper",
    "whisker_low",
    "whisker_high",
)
SHARE = ("n", "denominator", "percent")
INFERENCE = ("estimate", "se", "df", "lower", "upper", "p_value")
CHI_SQUARE = ("chi_square", "df", "p_value")
F_TEST = ("num_df", "df", "f_value", "p_value")

SUMMARY_TABLE = Table("summary", ("variable", "visit", "arm"), EVERY_SUMMARY, descriptive=True)
LS_MEANS_TABLE = Table(
    "lsmeans", ("visit", "arm"), INFERENCE, "Least-squares means", headline=True, estimate="LS mean"
)
DIFFERENCES_TABLE = Table(
    "differences",
    ("visit", "contrast"),
    (*INFERENCE, "effect_size"),
    headline=True,
    estimate="Difference",
    no_effect=0.0,
)
TYPE_III_TABLE = Table("tests", ("term",), F_TEST)
RATIOS_TABLE = Table("ratios", ("measure",), ("estimate", "lower", "upper"), scale=Scale.OWN)
LS_MEANS_FIGURES = {"lsmeans": "lsmeans", "forest": "differences"}

OTHER_CONFIDENCE = Alternative("confidence", (0.95, 0.9, 0.975, 0.99, 0.8))
LINEAR_ALTERNATIVES = (
    Alternative("quantiles", applies=lambda options: options["describe"]),
    Alternative("weights"),
    OTHER_CONFIDENCE,
    Alternative("adjust"),
    Alternative("contrasts"),
    Alternative("better"),
)


def columns_rule(options: Options) -> Iterator[str]:
    for name in [name for name in options["columns"] or () if name in options["keys"]]:
        yield f"`{name}` is in both `keys` and `columns`. Remove it from `columns`."


def needs_by_option(*across_arms: str) -> Callable[[Options], Iterator[str]]:
    """A treatment if any of these options is set, and a population if it is the denominator."""

    def needs(options: Options) -> Iterator[str]:
        if options.get("denominator") == "population":
            yield "population"
        if any(options[name] for name in across_arms):
            yield "treatment"

    return needs


def treatment_unless_rows(options: Options) -> tuple[str, ...]:
    return () if options["rows"] else ("treatment",)
