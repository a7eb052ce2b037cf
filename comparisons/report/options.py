"""Every resolved option of an output, in the plan's own words."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Iterator, NamedTuple

from comparisons.agreement.tolerance import RELATIVE, Tolerances
from comparisons.pipeline.run import Run
from comparisons.plan.model import Output
from comparisons.plan.production_options import production_files
from comparisons.report.numbers import EXTRA_DECIMALS
from comparisons.report.privacy import Disclosure
from comparisons.report.values import exact
from comparisons.syntax.conventions import CONVENTIONS
from comparisons.syntax.expressions import unparse

_OF_ANY_METHOD = ("dataset", "population", "where", "by", "treatment", "alpha", "allow_empty")


class Setting(NamedTuple):
    """A convention is a choice on which SAS and R differ."""

    name: str
    value: str
    is_convention: bool = False


def settings_of(run: Run, output: Output, disclosure: Disclosure) -> list[Setting]:
    files = [_given(file) for file in production_files(output.production)]
    values = {
        "method": output.method,
        **{key: output.definition[key] for key in _OF_ANY_METHOD},
        **output.options,
        "engines": output.engines,
        "tolerance": "; ".join(_tolerances(run, output)),
        **{f"{side} program": _program(run, p) for side, p in output.programs.items()},
        **({"production": files if files[1:] else files[0]} if output.production else {}),
        "rounding": output.display["rounding"],
        "display": _display(output.display),
    }
    return [
        Setting(name, disclosure.from_plan(option_text(value, disclosure)), name in CONVENTIONS)
        for name, value in values.items()
    ]


def _display(display: dict[str, Any]) -> dict[str, Any]:
    extra = {**EXTRA_DECIMALS, **(display["extra_decimals"] or {})}
    by_count = {n: [name for name in extra if extra[name] == n] for n in sorted({*extra.values()})}
    in_short = "; ".join(f"{n} for {', '.join(names)}" for n, names in by_count.items())
    return _given({**display, "extra_decimals": f"({in_short})", "rounding": None})


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value is not None}


def _tolerances(run: Run, output: Output) -> Iterator[str]:
    tolerances = Tolerances.of(output, run.plan)
    share = f"{RELATIVE[tolerances.precision]:.0e}".replace("e-0", "e-")
    yield f"{share} {'of the SE' if tolerances.precision == 'imputation' else 'relative'}"
    if tolerances.monte_carlo:
        yield "plus Monte Carlo error"
    for own in output.tolerance:
        which = ", ".join(own["statistics"]) or "all but counts"
        yield f"for {which}, relative {own['relative']:g} or absolute {own['absolute']:g}"


def _program(run: Run, program: dict[str, Any]) -> str:
    path = Path(program["file"]).as_posix()
    entries = [e for e in run.provenance["programs"] if f"/{path}".endswith(f"/{e['file']}")]
    entry = max(entries, key=lambda entry: len(entry["file"]))
    return f"{program['function']} in {entry['file']}, SHA-256 {entry['sha256']}"


def option_text(value: Any, disclosure: Disclosure, nested: bool = False) -> str:
    """A resolved option as the plan would write it."""
    if isinstance(value, dict) and value:
        if isinstance(value.get("op"), str):
            return _condition(disclosure.tree(value))
        if value.keys() == {"response", "terms"}:
            return f"{value['response']} ~ {' + '.join(map(':'.join, value['terms'])) or '1'}"
        if value.keys() == {"column", "descending"}:
            return value["column"] + " descending" * value["descending"]
        given = _given(value) if nested else value
        pairs = ", ".join(f"{k}: {option_text(v, disclosure, True)}" for k, v in given.items())
        return f"{{{pairs}}}" if nested else pairs
    if isinstance(value, list) and value:
        items = ", ".join(option_text(item, disclosure, True) for item in value)
        return f"[{items}]" if nested else items
    if isinstance(value, bool):
        return str(value).lower()
    return "none" if value in (None, [], {}) else exact(value)


def _condition(tree: dict[str, Any]) -> str:
    """Without the brackets that `unparse` puts round each link of a chain of `and`."""
    if tree["op"] != "and":
        return unparse(tree)
    return " and ".join(
        unparse(a, True) if a["op"] == "or" else _condition(a) for a in tree["args"]
    )
