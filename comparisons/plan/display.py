"""How a report prints an output, and the figures drawn from it. See docs/reports.md."""

from __future__ import annotations

from typing import Any, Iterator

from comparisons.methods import METHODS
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import (
    FLAG,
    TEXT,
    TEXTS,
    Choice,
    MapOf,
    Number,
    Option,
    Record,
    required,
)

_PLACES = Number(0, 12, whole=True)

DISPLAY = Record(
    {
        "decimals": Option(_PLACES),
        "extra_decimals": Option(MapOf(_PLACES)),
        "max_decimals": Option(_PLACES, "6"),
        "percent_decimals": Option(_PLACES, "1"),
        "zero_percent": Option(FLAG, "false"),
        "p_value_decimals": Option(Number(1, 12, whole=True), "4"),
        "significant_digits": Option(Number(1, 15, whole=True), "3"),
        "missing": Option(TEXT),
        "rounding": conventional("rounding"),
    }
)

FIGURE_TYPES = sorted({kind for method in METHODS.values() for kind in method.figures})
_FIGURE_NEEDS = {"means": ("x",), "profiles": ("x", "y"), "consort": ("flow",)}


def _figure_rule(figure: dict[str, Any]) -> Iterator[str]:
    for key in _FIGURE_NEEDS.get(figure["type"], ()):
        if not figure[key]:
            yield f"a `{figure['type']}` figure needs `{key}`. Add it."


FIGURE = Record(
    {
        "type": required(Choice(*FIGURE_TYPES)),
        "title": Option(TEXT),
        "table": Option(TEXT),
        "keys": Option(MapOf(TEXTS)),
        "x": Option(TEXT),
        "y": Option(TEXT),
        "series": Option(TEXT),
        "panels": Option(TEXTS, ()),
        "mark": Option(TEXT),
        "mean_by": Option(TEXT),
        "points": Option(Choice("outliers", "all"), "outliers"),
        "scale": Option(Choice("linear", "log")),
        "whiskers": Option(Choice("limits", "se", "sd", "none")),
        "style": Option(Choice("line", "bar"), "line"),
        "flow": Option(TEXTS, ()),
        "x_label": Option(TEXT),
        "y_label": Option(TEXT),
    },
    _figure_rule,
)
