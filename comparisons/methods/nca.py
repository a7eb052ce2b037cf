"""The `nca` method. See docs/methods/pharmacokinetics.md."""

from __future__ import annotations

import math
from typing import Any, Iterator

from comparisons.methods.declaration import Alternative, Method, Options, Table
from comparisons.methods.shared import SUMMARY_TABLE
from comparisons.syntax.conventions import conventional
from comparisons.syntax.options import Choice, ListOf, Option, Record
from comparisons.syntax.steps import NCA

_PARAMETERS = (
    "cmax tmax clast tlast auclast aumclast kel keln kelfrom r2 r2adj thalf aucinf aucinfp aucpext "
    "mrt auctau auc24 clf vzf ctrough cmin cavg fluct swing cmaxd auc24d racmax raauc"
).upper()

_CORRECTED = ("MRT", "CMAX", "TMAX", "CMIN", "FLUCT", "SWING", "CMAXD", "RACMAX")


class _Parameter(Choice):
    def read(self, *args: Any) -> Any:
        return super().read(*args).upper()

    def schema(self) -> dict[str, Any]:
        return {"enum": _PARAMETERS.split()}


def _footnotes(options: Options) -> Iterator[str]:
    if share := options["low_profile"]:
        yield (
            f"A profile is excluded if its AUC24 is under {100 * share:.10g}% of the geometric "
            "mean of the other profiles in its group."
        )
    if least := options["min_r_squared"]:
        yield f"Kel and all that needs it are missing where the adjusted R² is under {least:.10g}."


METHOD = Method(
    "nca",
    (
        "Non-compartmental parameters of each concentration profile, with a summary of "
        "{summarize}."
    ),
    Record(
        {
            **NCA,
            "summarize": Option(
                ListOf(_Parameter(*_PARAMETERS.lower().split()), distinct=True),
                ("CMAX", "TMAX", "AUC24", "AUCINF", "THALF", "CLF", "VZF"),
            ),
            "quantiles": conventional("quantiles"),
        }
    ),
    tables=(
        Table("parameters", headline=True, users_columns=True, subject_rows=True),
        SUMMARY_TABLE,
    ),
    r_packages=("PKNCA",),
    footnotes=_footnotes,
    alternatives=(
        Alternative("quantiles"),
        Alternative("trapezoid"),
        Alternative("half_life_constant", (math.log(2), 0.693)),
    ),
    corrected=lambda options: _CORRECTED if options["steady_state"] else (),
    cost=lambda options: 40.0,
)
