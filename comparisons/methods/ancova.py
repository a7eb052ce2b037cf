"""The `ancova` method. See docs/methods/models.md."""

from __future__ import annotations

from comparisons.methods.declaration import Method, Scale, Table
from comparisons.methods.margins import MARGIN_STATISTICS
from comparisons.methods.shared import (
    DIFFERENCES_TABLE,
    INFERENCE,
    LINEAR,
    LINEAR_ALTERNATIVES,
    LS_MEANS_FIGURES,
    LS_MEANS_TABLE,
    OPTIONAL_LINEAR_TABLES,
    SUMMARY_TABLE,
    TYPE_III_TABLE,
    linear_rule,
    needs_by_option,
)
from comparisons.syntax.column_options import NUMERIC_COLUMN
from comparisons.syntax.options import Option, Record

_INTEGRATED = ("dunnett", "tukey")

METHOD = Method(
    "ancova",
    "An analysis of covariance, {model}, with least-squares means under {weights} weights.",
    Record({**LINEAR, "dose": Option(NUMERIC_COLUMN)}, linear_rule),
    tables=(
        LS_MEANS_TABLE,
        DIFFERENCES_TABLE,
        *OPTIONAL_LINEAR_TABLES,
        TYPE_III_TABLE,
        Table("dose_response", ("term",), INFERENCE, estimate="Slope", scale=Scale.OWN),
        Table("fit", (), ("residual_sd", "geocv", "n_used")),
        SUMMARY_TABLE,
    ),
    statistics=MARGIN_STATISTICS,
    precision_by_option=lambda options: "iterative" if options["adjust"] in _INTEGRATED else None,
    also_needs=needs_by_option("dose", "margin"),
    r_packages=("emmeans",),
    figures=LS_MEANS_FIGURES,
    sentences={"dose": "Dose response is tested with {} as a number in place of the arm."},
    alternatives=LINEAR_ALTERNATIVES,
    cost=lambda options: 3.0,
)
