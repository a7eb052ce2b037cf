"""The `ancova` method. See docs/methods/models.md."""

from __future__ import annotations

from pyimpl.outputs.linear_models import (
    Options,
    confidence,
    fit_table,
    mean_tables,
    model_arguments,
    table,
)
from pyimpl.outputs.selection import Selection
from pyimpl.outputs.summary import describe
from pyimpl.outputs.tables import Table
from pyimpl.stats.linear.ancova import ancova
from pyimpl.stats.linear.formula import Formula
from pyimpl.stats.linear.variables import read_number


def run(data: Selection, options: Options) -> list[Table]:
    model = Formula.from_tree(options["model"])
    result = ancova(model, data.rows, warn=data.warn, **model_arguments(data, options))
    tables = mean_tables(result, data, options)
    if options["describe"]:
        tables.insert(0, describe(data, options["describe"], quantiles=options["quantiles"]))
    if options["dose"]:
        tables.append(_dose_response(model, data, options))
    return [*tables, fit_table(result.fit_statistics())]


def _dose_response(model: Formula, data: Selection, options: Options) -> Table:
    """The model again, with the numeric dose in place of the treatment."""
    dose, arguments = options["dose"], model_arguments(data, options)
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
    slope = result.slope(dose, options["weights"], confidence(data, options))
    return table("dose_response", slope.assign(term="dose response"))
