"""Each choice on which SAS and R differ, with both presets. No engine has a default of its own."""

from __future__ import annotations

from dataclasses import dataclass

from comparisons.syntax.options import FLAG, Choice, Option


@dataclass(frozen=True)
class Convention:
    choices: tuple[str, ...]
    sas: str
    r: str


CONVENTIONS = {
    "quantiles": Convention(("sas", "r"), sas="sas", r="r"),
    "rounding": Convention(("half-away", "half-even"), sas="half-away", r="half-even"),
    "df": Convention(
        (
            "satterthwaite",
            "kenward-roger-linear",
            "kenward-roger",
            "kenward-roger-sas",
            "empirical",
            "residual",
            "between-within",
            "between-within-sas",
        ),
        sas="kenward-roger-linear",
        r="satterthwaite",
    ),
    "continuity": Convention(("false", "true"), sas="false", r="true"),
    "transform": Convention(("log-log", "log", "linear"), sas="log-log", r="log"),
    "flat_quantile": Convention(
        ("midpoint", "midpoint-to-end", "first"), sas="midpoint", r="midpoint-to-end"
    ),
    "ties": Convention(("breslow", "efron"), sas="breslow", r="efron"),
    "information": Convention(("observed", "expected"), sas="observed", r="expected"),
    "variance": Convention(("pooled", "welch"), sas="pooled", r="welch"),
    "distribution": Convention(("sas", "r", "exact", "normal"), sas="sas", r="r"),
    "moments": Convention(("corrected", "plain"), sas="corrected", r="plain"),
}


def preset(name: str) -> dict[str, str]:
    return {key: getattr(convention, name) for key, convention in CONVENTIONS.items()}


def conventional(name: str) -> Option:
    """The option `name`, which defaults to the plan's preset."""
    choices = CONVENTIONS[name].choices
    return Option(FLAG if "true" in choices else Choice(*choices), inherit=name)
