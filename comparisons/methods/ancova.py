"""The `ancova` method. See docs/methods/models.md."""

from __future__ import annotations

from comparisons.methods.declaration import Method, Scale, Table
from comparisons.methods.shared import (
    DIFFERENCES_TABLE,
    INFERENCE,
    LINEAR,
    LINEAR_ALTERNATIVES,
    LS_MEANS_FIGURES,
    LS_MEANS_TABLE,
    SUMMARY_TABLE,
    TYPE_III_TABLE,
    needs_by_option,
)
from comparisons.syntax.column_options import NUMERIC_COLUMN
from comparisons.syntax.options import Option, Record

METHOD = Method(
    "ancova",
    ("An analysis of covariance, {model}, with least-squares means under {weights} " "weights."),
    Record({**LINEAR, "dose": Option(NUMERIC_COLUMN)}),
    tables=(
        LS_MEANS_TABLE,
        DIFFERENCES_TABLE,
        TYPE_III_TABLE,
        Table("dose_response", ("term",), INFERENCE, estimate="Slope", scale=Scale.OWN),
        Table("fit", (), ("residual_sd", "n_used")),
        SUMMARY_TABLE,
    ),
    also_needs=needs_by_option("dose"),
    r_packages=("emmeans",),
    figures=LS_MEANS_FIGURES,
    alternatives=LINEAR_ALTERNATIVES,
    cost=lambda options: 3.0,
)
