"""The `nca` method: each profile's parameters, and their summary by arm."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from pyimpl.derive.context import Context
from pyimpl.derive.pharmacokinetics import NcaOptions, nca
from pyimpl.errors import Refusal, first_few
from pyimpl.frames.columns import with_columns
from pyimpl.frames.grouping import Groups, describe_rows
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.summary import describe
from pyimpl.outputs.tables import Table

STATISTICS = ("n", "mean", "sd", "cv", "geomean", "geocv", "median", "min", "max")


class NcaMethodOptions(NcaOptions):
    summarize: list[str]
    quantiles: Literal["sas", "r"]


def run(data: Selection, options: NcaMethodOptions) -> list[Table]:
    within = list(options["within"] or ())
    keys = [data.subject, *within]
    parameters = profiles = nca(
        data.rows, options, Context(data.subject, data.dataset, data.caution)
    )
    if parameters.empty:
        raise Refusal("no-rows", "No selected row has a time and a concentration. Check `where`.")
    if data.treatment and data.treatment.variable not in keys:
        arms = Groups.of(data.rows, [*keys, data.treatment.variable]).keys
        if arms.duplicated(keys).any():
            names = first_few(describe_rows(arms.loc[arms.duplicated(keys), keys]))
            raise Refusal("bad-profile", f"{names} is in two arms. Add the period to `within`.")
        arm = parameters[keys].merge(arms, how="left", on=keys)[data.treatment.variable]
        profiles = with_columns(parameters, {data.treatment.variable: arm})
    tables = [Table("parameters", keys, parameters)]
    if variables := options["summarize"]:
        tables.append(describe(replace(data, rows=profiles), variables, within, STATISTICS))
    return tables
