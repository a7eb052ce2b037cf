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


_FILE = Either(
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
            "unread": Option(TEXTS),
            "fill_down": Option(TEXTS),
            "partial": Option(FLAG),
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
PRODUCTION = Either(
    _FILE, Converted(ListOf(_FILE, at_least=1), lambda files: files if files[1:] else files[0])
)


def production_files(production: Any) -> list[dict[str, Any]]:
    """Each mapping of an output's `production`, which may be absent, one or a list."""
    return production if isinstance(production, list) else [production] if production else []


def _one_side(entry: dict[str, Any]) -> Iterator[str]:
    if entry["lacks"] and (entry["row"] or entry["column"]):
        yield "give `row` and `column` for printed numbers or `lacks` for our rows, not both."
    if entry["pages"] and (entry["row"] or entry["column"] or entry["lacks"]):
        yield "an entry with `pages` takes no `row`, `column` or `lacks`."


PASS_OVER = ListOf(
    Record(
        {
            "table": required(TEXTS),
            "row": Option(TEXTS),
            "column": Option(TEXTS),
            "lacks": Option(MapOf(TEXTS)),
            "pages": Option(ListOf(COUNT)),
            "reason": required(TEXT),
        },
        _one_side,
    )
)
