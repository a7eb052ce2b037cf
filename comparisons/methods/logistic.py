"""The `logistic` method. See docs/methods/categorical.md."""

from __future__ import annotations

from comparisons.methods.declaration import Alternative, Method, Scale, Table
from comparisons.methods.shared import CONTRASTS, FACTORS, OTHER_CONFIDENCE
from comparisons.syntax.column_options import Model
from comparisons.syntax.options import TEXT, Option, Record, required

METHOD = Method(
    "logistic",
    "A logistic regression, {model}, of the event {event}.",
    Record({"model": required(Model(())), "event": Option(TEXT, "Y"), **FACTORS, **CONTRASTS}),
    tables=(
        Table(
            "coefficients",
            ("term",),
            ("estimate", "se", "lower", "upper", "p_value"),
            headline=True,
            scale=Scale.OWN,
            no_effect=0.0,
        ),
        Table(
            "odds_ratios",
            ("contrast",),
            ("estimate", "lower", "upper", "p_value"),
            estimate="Odds ratio",
            scale=Scale.OWN,
            no_effect=1.0,
        ),
        Table("fit", (), ("neg2_log_likelihood", "n_used", "events")),
    ),
    precision="iterative",
    figures={"forest": "odds_ratios"},
    alternatives=(OTHER_CONFIDENCE, Alternative("contrasts")),
    parameters=("coefficients", "estimate"),
)
