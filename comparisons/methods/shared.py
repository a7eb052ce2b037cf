"""Options, tables and alternatives that several methods have alike."""

from __future__ import annotations

from typing import Callable, Iterator

from comparisons.methods.declaration import Alternative, Options, Scale, Table
from comparisons.methods.margins import MARGIN, MARGIN_TABLE, ratio_margin_rule
from comparisons.syntax.column_options import (
    COLUMN,
    COLUMNS,
    CONDITION,
    NUMERIC_COLUMN,
    ORDER,
    Columns,
    Model,
)
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import (
    FLAG,
    NUMBER,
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
    "adjust": Option(Choice("none", "bonferroni", "dunnett", "tukey"), "none"),
    "better": BETTER,
    "tests": Option(FLAG, "true"),
    "describe": Option(Columns(NUMERIC_COLUMN), ()),
    "quantiles": conventional("quantiles"),
    "back_transform": Option(FLAG),
    **MARGIN,
}
BINARY_MODEL = {"model": required(Model(())), "event": Option(TEXT, "Y"), **FACTORS, **CONTRASTS}
TIME_TO_EVENT = {"time": required(NUMERIC_COLUMN), "event": required(CONDITION)}
SAMPLES = {
    "variable": required(NUMERIC_COLUMN),
    "paired_with": Option(NUMERIC_COLUMN),
    "paired": Option(FLAG, "false"),
    "null_value": Option(NUMBER),
    **CONTRASTS,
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
INTERVAL = ("estimate", "lower", "upper")
RATIO = (*INTERVAL, "p_value")
WALD = ("estimate", "se", "lower", "upper", "p_value")
CHI_SQUARE = ("chi_square", "df", "p_value")
F_TEST = ("num_df", "df", "f_value", "p_value")


def ratio_table(
    name: str, keys: tuple[str, ...], label: str, *names: str, headline: bool = False
) -> Table:
    """A table of ratios with their limits and p-values. `label` and `names` are the estimate's."""
    return Table(
        name,
        keys,
        RATIO,
        headline=headline,
        estimate=label,
        estimate_names=names,
        scale=Scale.OWN,
        no_effect=1.0,
    )


SUMMARY_TABLE = Table(
    "summary",
    ("variable", "visit", "arm"),
    EVERY_SUMMARY,
    descriptive=True,
    shares={"missing": ("n", "missing")},
)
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
COEFFICIENTS_TABLE = Table("coefficients", ("term",), WALD, scale=Scale.OWN, no_effect=0.0)
_ENDINGS = ("events", "censored")
EVENT_COUNTS_TABLE = Table(
    "counts", ("arm",), ("n", *_ENDINGS), descriptive=True, shares=dict.fromkeys(_ENDINGS, ("n",))
)
OPTIONAL_LINEAR_TABLES = (
    Table(
        "geometric_means",
        ("measure", "visit", "arm"),
        INTERVAL,
        headline=True,
        estimate="Geometric LS mean",
        estimate_names=("geometric mean", "geometric least squares mean", "GLSM"),
        scale=Scale.OWN,
    ),
    ratio_table(
        "ratios",
        ("measure", "visit", "contrast"),
        "Ratio of geometric means",
        "geometric mean ratio",
        "GMR",
        "ratio",
        headline=True,
    ),
    MARGIN_TABLE,
)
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


def linear_rule(options: Options) -> Iterator[str]:
    adjust = options["adjust"]
    needed = {"dunnett": "control", "tukey": "all"}.get(adjust)
    if needed and options["contrasts"] != needed:
        yield f"`adjust: {adjust}` needs `contrasts: {needed}`."
    if options["margin"] and adjust != "none":
        yield "`margin` does not go with `adjust`. Set `confidence` to the adjusted level instead."
    if options["back_transform"]:
        yield from ratio_margin_rule(options)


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


def omitted_groups(options: Options) -> Iterator[str]:
    """The footnote of `empty_groups: omit`. Left unstated, the option raises a caution instead."""
    if options["empty_groups"] == "omit":
        yield "A group without any selected record is not shown."


def treatment_unless_rows(options: Options) -> tuple[str, ...]:
    return () if options["rows"] else ("treatment",)
