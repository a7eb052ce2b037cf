"""The `testing_sequence` method. See docs/methods/multiplicity.md."""

from __future__ import annotations

from typing import Iterator

from comparisons.methods.declaration import Alternative, Kind, Method, Options, Statistic, Table
from comparisons.methods.shared import BETTER, SOURCE
from comparisons.syntax.options import TEXT, Choice, ListOf, MapOf, Number, Option, Record, required
from comparisons.syntax.steps import distinct_by

_ESTIMATES = ("differences", "hazard_ratios", "rate_ratios", "odds_ratios", "ratios")
_TESTS = ("tests", "margin_tests")
_SHARE = Number(0, 1)
_WHOLE = 1 + 1e-9


def _direction_rule(hypothesis: Options) -> Iterator[str]:
    if hypothesis["better"] and hypothesis["table"] in _TESTS:
        yield f"`{hypothesis['table']}` has no estimate to lie one way. Remove `better`."


def _graph_rule(options: Options) -> Iterator[str]:
    yield from distinct_by("hypotheses", "label")(options)
    hypotheses = options["hypotheses"]
    if options["procedure"] != "graph":
        if any(one["weight"] is not None or one["passes"] for one in hypotheses):
            yield "`weight` and `passes` need `procedure: graph`. Add it, or remove them."
        return
    if not 0 < sum(one["weight"] or 0 for one in hypotheses) <= _WHOLE:
        yield "the hypotheses' weights must add up to more than 0 and at most 1."
    labels = {one["label"] for one in hypotheses}
    for one in hypotheses:
        passes = one["passes"] or {}
        for label in [label for label in passes if label not in labels - {one["label"]}]:
            yield f"`{one['label']}` passes to `{label}`, which is not another hypothesis."
        if sum(passes.values()) > _WHOLE:
            yield f"the shares that `{one['label']}` passes on must add up to at most 1."


_HYPOTHESIS = Record(
    {
        "label": required(TEXT),
        **SOURCE,
        "better": BETTER,
        "table": Option(Choice(*_ESTIMATES, *_TESTS, "rmst_differences")),
        "weight": Option(_SHARE),
        "passes": Option(MapOf(_SHARE)),
    },
    _direction_rule,
)

METHOD = Method(
    "testing_sequence",
    "The hypotheses are tested with control of the overall type I error: in a fixed order, until "
    "one is not rejected, unless a procedure is named.",
    Record(
        {
            "hypotheses": required(ListOf(_HYPOTHESIS, 1)),
            "procedure": Option(Choice("bonferroni", "holm", "hochberg", "graph")),
        },
        _graph_rule,
    ),
    tables=(
        Table(
            "sequence",
            ("hypothesis",),
            ("p_value", "adjusted_p", "decision"),
            "Testing sequence",
            headline=True,
        ),
    ),
    statistics={
        "decision": Statistic(Kind.TEXT),
        "adjusted_p": Statistic(Kind.P_VALUE, "Adjusted p-value", ("adjp", "adj p")),
    },
    needs=(),
    more_r_packages=lambda options: ["graphicalMCP"] if options["procedure"] == "graph" else [],
    alternatives=(Alternative("procedure", applies=lambda options: options["procedure"]),),
)
