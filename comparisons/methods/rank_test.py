"""The `rank_test` method. See docs/methods/simple-tests.md."""

from __future__ import annotations

from comparisons.methods.declaration import Alternative, Kind, Method, Statistic, Table
from comparisons.methods.shared import CHI_SQUARE, OTHER_CONFIDENCE, RATIO, SAMPLES, needs_by_option
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import FLAG, Option, Record

_SIGNED = (*RATIO, "n_nonzero", "signed_rank", "p_sign")
_NAMES = ("Hodges-Lehmann", "HL estimate", "location shift", "shift", "median difference")

METHOD = Method(
    "rank_test",
    (
        "Wilcoxon rank-sum (Mann-Whitney), Wilcoxon signed-rank or Kruskal-Wallis tests of "
        "{variable}, with Hodges-Lehmann estimates."
    ),
    Record(
        {
            **SAMPLES,
            "distribution": conventional("distribution"),
            "continuity": Option(FLAG, "true"),
        }
    ),
    tables=(
        Table("ranks", ("arm",), ("n", "median", "rank_sum", "mean_rank"), descriptive=True),
        Table(
            "signed_ranks",
            ("arm",),
            _SIGNED,
            "Signed-rank tests",
            headline=True,
            estimate="Hodges-Lehmann estimate",
            estimate_names=_NAMES,
        ),
        Table(
            "differences",
            ("contrast",),
            ("n", *_SIGNED, "rank_sum", "z_value"),
            headline=True,
            estimate="Hodges-Lehmann difference",
            estimate_names=_NAMES,
            no_effect=0.0,
        ),
        Table("tests", ("test",), CHI_SQUARE, headline=True),
    ),
    statistics={
        "rank_sum": Statistic(Kind.UNITLESS, "Rank sum", ("sum of scores",), decimals=1),
        "mean_rank": Statistic(Kind.UNITLESS, "Mean rank", ("mean score",), decimals=2),
        "n_nonzero": Statistic(Kind.COUNT, "Not zero"),
        "signed_rank": Statistic(Kind.UNITLESS, "Signed rank S", decimals=1),
        "p_sign": Statistic(Kind.P_VALUE, "Sign test p-value"),
    },
    also_needs=needs_by_option("paired"),
    r_packages=("coin",),
    figures={"forest": "differences"},
    alternatives=(
        Alternative("distribution"),
        Alternative("continuity"),
        OTHER_CONFIDENCE,
        Alternative("contrasts"),
    ),
)
