"""Crude event rates, in `count_regression` and `incidence`. See docs/methods/counts.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import Kind, Options, Scale, Statistic, Table
from comparisons.methods.shared import CONFIDENCE, INTERVAL, RATIO
from comparisons.syntax.column_options import NUMERIC_COLUMN
from comparisons.syntax.options import POSITIVE, Choice, Option, Record, required


def _onset_rule(exposure: Options) -> Iterator[str]:
    if exposure["onset"] and exposure["count"] == "events":
        yield "`onset` ends a subject's time at the first event, so it needs `count: subjects`."


EXPOSURE = Option(
    Record(
        {
            "variable": required(NUMERIC_COLUMN),
            "per": Option(POSITIVE, "100"),
            "count": Option(Choice("subjects", "events"), "subjects"),
            "onset": Option(NUMERIC_COLUMN),
            "interval": Option(Choice("score", "exact"), "score"),
            **CONFIDENCE,
        },
        _onset_rule,
    )
)
_TIME_AT_RISK = (
    *("exposure", "time at risk", "follow-up", "follow-up time", "PY"),
    *("patient-years", "person-years", "subject-years"),
)
RATE_STATISTICS = {
    "exposure": Statistic(
        Kind.NUMBER,
        "Exposure",
        tuple(start + name for name in _TIME_AT_RISK for start in ("", "total ")),
        decimals=1,
    )
}
INCIDENCE_RATES_TABLE = Table(
    "rates",
    ("arm",),
    ("exposure", *INTERVAL),
    "Exposure-adjusted rates",
    estimate="Rate",
    estimate_names=("EAIR", "EAER", "incidence rate", "event rate"),
    scale=Scale.OWN,
)
RATE_COMPARISONS_TABLE = Table(
    "rate_comparisons",
    ("measure", "contrast"),
    RATIO,
    "Comparisons of crude rates",
    scale=Scale.OWN,
)
