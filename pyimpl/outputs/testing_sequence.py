"""The `testing_sequence` method: a family of hypotheses. See docs/methods/multiplicity.md."""

from __future__ import annotations

from typing import Mapping, Sequence, TypedDict

import numpy as np
import pandas as pd

from pyimpl.errors import Refusal
from pyimpl.outputs.options import Source
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.sources import source_rows
from pyimpl.outputs.tables import Table
from pyimpl.stats.multiplicity import adjusted_p_values, graph_p_values
from pyimpl.stats.two_stage import fixed_sequence

_COMPARISONS = ("differences", "hazard_ratios", "rate_ratios", "odds_ratios", "ratios")


class Hypothesis(Source):
    label: str
    better: str | None
    table: str | None
    weight: float | None
    passes: Mapping[str, float] | None


class Options(TypedDict):
    hypotheses: Sequence[Hypothesis]
    procedure: str | None


def run(data: Selection, options: Options) -> list[Table]:
    hypotheses, procedure = options["hypotheses"], options["procedure"]
    evidence = [_evidence(data, one) for one in hypotheses]
    p_values = [p_value for p_value, _ in evidence]
    frame = pd.DataFrame({"hypothesis": [one["label"] for one in hypotheses], "p_value": p_values})
    entered = np.array([p if favoured and not np.isnan(p) else 1.0 for p, favoured in evidence])
    if procedure is None:
        frame["decision"] = fixed_sequence(entered <= data.alpha)
    else:
        frame["adjusted_p"] = adjusted = _adjusted(entered, hypotheses, procedure)
        frame["decision"] = ["rejected" if p <= data.alpha else "not rejected" for p in adjusted]
    return [Table("sequence", ["hypothesis"], frame)]


def _evidence(data: Selection, hypothesis: Hypothesis) -> tuple[float, bool]:
    """The two-sided p-value, and whether the estimate lies the way that the hypothesis needs."""
    named = hypothesis["table"]
    table = source_rows(data, hypothesis, [named] if named else _COMPARISONS)
    if len(table.frame) != 1:
        raise Refusal(
            "no-match",
            f"Hypothesis {hypothesis['label']} matches {len(table.frame)} rows of {table.name} in "
            f"output {hypothesis['output']}. Narrow it to one with `keys`, such as the visit.",
        )
    row = table.frame.iloc[0]
    one_sided = table.name == "margin_tests" and row["test"] != "equivalence"
    p_value = float(np.minimum(row["p_value"] * (2 if one_sided else 1), 1.0))
    if hypothesis["better"] is None:
        return p_value, True
    effect = row["estimate"] - (1 if table.name.endswith("ratios") else 0)
    return p_value, bool(effect < 0 if hypothesis["better"] == "lower" else effect > 0)


def _adjusted(p_values: np.ndarray, hypotheses: Sequence[Hypothesis], procedure: str) -> np.ndarray:
    if procedure != "graph":
        return adjusted_p_values(p_values, procedure)
    labels = [one["label"] for one in hypotheses]
    weights = np.array([one["weight"] or 0.0 for one in hypotheses])
    passes = [[(one["passes"] or {}).get(label, 0.0) for label in labels] for one in hypotheses]
    return graph_p_values(p_values, weights, np.array(passes))
