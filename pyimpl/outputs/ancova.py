"""The `ancova` method. See docs/methods/models.md."""

from __future__ import annotations

import math

from pyimpl.outputs.incomplete import caution_incomplete
from pyimpl.outputs.linear_models import mean_tables, model_arguments, table
from pyimpl.outputs.options import Linear
from pyimpl.outputs.records import fit_table
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.summary import describe
from pyimpl.outputs.tables import Table
from pyimpl.stats.linear.ancova import ancova
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.variables import read_number


class Options(Linear):
    dose: str | None


def run(data: Selection, options: Options) -> list[Table]:
    model = Formula.from_tree(options["model"])
    caution_incomplete(data, [model.response], model.variables)
    result = ancova(model, data.rows, warn=data.warn, **model_arguments(data, options))
    tables = mean_tables(result, options)
    if options["describe"]:
        tables.insert(0, describe(data, options["describe"], quantiles=options["quantiles"]))
    if options["dose"]:
        tables.append(_dose_response(model, options["dose"], data, options))
    fit = result.fit_statistics()
    if options["back_transform"]:
        # A response that is no log after all can have an SD whose CV overflows.
        fit["geocv"] = (
            100 * math.sqrt(math.expm1(fit["residual_sd"] ** 2))
            if fit["residual_sd"] < 26
            else math.nan
        )
    return [*tables, fit_table(fit)]


def _dose_response(model: Formula, dose: str, data: Selection, options: Options) -> Table:
    """The model again, with the numeric dose in place of the treatment."""
    arguments = model_arguments(data, options)
    caution_incomplete(data, [model.response, *model.variables], [dose], "the dose-response test")
    read_number(data.rows, dose)
    terms = [
        tuple(dict.fromkeys(dose if name == arguments["treatment"] else name for name in term))
        for term in model.terms
    ]
    if not any(dose in term for term in terms):
        terms.insert(0, (dose,))
    result = ancova(
        Formula(model.response, tuple(terms)),
        data.rows,
        subject=arguments["subject"],
        factors=[name for name in arguments["factors"] if name != dose],
        warn=data.warn,
    )
    slope = result.slope(dose, options["weights"], options["confidence"])
    return table("dose_response", slope.assign(term="dose response"))
