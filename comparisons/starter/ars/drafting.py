"""Drafts an output for each ARS analysis, with the file's own results as its production."""

from __future__ import annotations

import csv
import io
from typing import Any

from comparisons.starter.ars.analysis import Analysis
from comparisons.starter.ars.event import Event, Node
from comparisons.starter.draft import Draft, NotDrafted

RESULTS = "ars-results.csv"
Row = dict[str, str]


def add_ars_outputs(draft: Draft, event: Event) -> None:
    """Every analysis and result that is not drafted is counted in the to-do list."""
    every: list[Row] = []
    for node in event.analyses:
        try:
            every += _add(draft, event, node)
            continue
        except NotDrafted as error:
            reason = str(error)
        except KeyError as error:
            reason = f"it or a part that it names lacks the field {error}"
        except (AttributeError, TypeError):
            reason = "it or a part that it names does not follow the standard"
        count = len(node["results"]) if isinstance(node.get("results"), list) else 0
        draft.todo.append(
            f"Not drafted: analysis {node['id']} and its {count} results, because {reason}."
        )
    if every:
        text = io.StringIO()
        keys = [
            key for key in dict.fromkeys(key for row in every for key in row) if key != "output"
        ]
        writer = csv.DictWriter(
            text,
            ["output", *sorted(keys, key=lambda key: key in ("statistic", "value"))],
            lineterminator="\n",
        )
        writer.writeheader()
        writer.writerows(every)
        draft.files[RESULTS] = text.getvalue()


def _add(draft: Draft, event: Event, node: Node) -> list[Row]:
    analysis, results = Analysis(event, node, draft), node.get("results") or []
    rows = list(filter(None, (_row(analysis, result) for result in results)))
    keys = {**analysis.keys, "production": _production(rows), "guessed": analysis.guessed}
    name = draft.add(str(node["id"]), keys)
    if len(rows) < len(results):
        draft.todo.append(
            f"Not checked: {len(results) - len(rows)} of the {len(results)} results of {name}. "
            "They are blank, or init does not know their operation, group or denominator."
        )
    return [{"output": name, **row} for row in rows]


def _row(analysis: Analysis, result: Node) -> Row | None:
    statistic, keys = analysis.statistics.get(result["operationId"]), analysis.keys_of(result)
    given = (
        str(result[key]).strip()
        for key in ("rawValue", "formattedValue")
        if result.get(key) is not None
    )
    value = next(filter(None, given), None)
    if statistic is None or keys is None or value is None:
        return None
    return {**keys, "statistic": statistic, "value": value}


def _production(rows: list[Row]) -> dict[str, Any] | None:
    """An ARS file need not hold every result of an analysis, so the production is partial."""
    keys = {key: key for row in rows for key in row if key not in ("statistic", "value")}
    layout = {"keys": keys, "statistic": "statistic", "value": "value", "partial": True}
    return {"path": RESULTS, **layout} if rows else None
