"""The `cox` method. See docs/methods/cox.md."""

from __future__ import annotations

from dataclasses import replace

from comparisons.methods.declaration import Alternative, Method, Table
from comparisons.methods.margins import MARGIN, MARGIN_STATISTICS, MARGIN_TABLE, ratio_margin_rule
from comparisons.methods.shared import (
    CHI_SQUARE,
    COEFFICIENTS_TABLE,
    CONTRASTS,
    EVENT_COUNTS_TABLE,
    FACTORS,
    OTHER_CONFIDENCE,
    TIME_TO_EVENT,
    needs_by_option,
    ratio_table,
)
from comparisons.syntax import expression_types as types
from comparisons.syntax.column_options import COLUMNS, NUMERIC_COLUMN, Column, Columns
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import FLAG, Option, Record

METHOD = Method(
    "cox",
    "A Cox proportional hazards model of {time}, where an event is {event}, with {ties} ties.",
    Record(
        {
            **TIME_TO_EVENT,
            "covariates": Option(Columns(Column((types.NUMBER, types.TEXT))), ()),
            **FACTORS,
            "strata": Option(COLUMNS, ()),
            "ties": conventional("ties"),
            "entry": Option(NUMERIC_COLUMN),
            "robust": Option(FLAG, "false"),
            **CONTRASTS,
            **MARGIN,
        },
        ratio_margin_rule,
    ),
    tables=(
        EVENT_COUNTS_TABLE,
        ratio_table("hazard_ratios", ("contrast",), "Hazard ratio", "HR", headline=True),
        MARGIN_TABLE,
        ratio_table("covariate_ratios", ("covariate",), "Hazard ratio", "HR"),
        replace(COEFFICIENTS_TABLE, headline=True),
        Table("tests", ("test",), CHI_SQUARE, "Tests that every coefficient is zero"),
        Table("fit", (), ("neg2_log_likelihood", "n_used")),
    ),
    statistics=MARGIN_STATISTICS,
    precision="iterative",
    also_needs=needs_by_option("margin"),
    r_packages=("survival", "emmeans"),
    figures={"forest": "hazard_ratios"},
    alternatives=(
        Alternative("ties"),
        OTHER_CONFIDENCE,
        Alternative("robust"),
        Alternative("contrasts"),
    ),
)
