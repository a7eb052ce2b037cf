"""The `production` key of an output, as the plan's schema knows it."""

from __future__ import annotations

from typing import Any, Iterator

from comparisons.syntax.options import (
    COUNT,
    FLAG,
    TEXT,
    TEXTS,
    Choice,
    Converted,
    Either,
    ListOf,
    MapOf,
    Option,
    Record,
    required,
)

_STATISTICS = ListOf(TEXT)  # not distinct: `_` may skip several numbers
_COLUMN = Record({"keys": Option(MapOf(TEXT)), "statistics": Option(_STATISTICS)})


def _one_layout(spec: dict[str, Any]) -> Iterator[str]:
    if spec["columns"] and spec["value"]:
        yield "give `value` for a long table or `columns` for a wide one, not both."


PRODUCTION = Either(
    Record(
        {
            "path": required(TEXT),
            "filter": Option(MapOf(TEXTS)),
            "keys": Option(MapOf(TEXT)),
            "fixed": Option(MapOf(TEXT)),
            "statistic": Option(TEXT),
            "value": Option(TEXT),
            "columns": Option(MapOf(Either(_COLUMN, _STATISTICS), at_least=1)),
            "statistics": Option(MapOf(_STATISTICS)),
            "recode": Option(MapOf(MapOf(TEXT))),
            "fill_down": Option(TEXTS),
            "partial": Option(FLAG, "false"),
            "precision": Option(Choice("auto", "printed", "full"), "auto"),
            "decimal": Option(Choice(".", ",")),
            "encoding": Option(TEXT),
            "delimiter": Option(TEXT),
            "sheet": Option(TEXT),
            "header_row": Option(COUNT),
        },
        _one_layout,
    ),
    Converted(TEXT, lambda path: {"path": path}),
)
PASS_OVER = ListOf(MapOf(TEXT))
