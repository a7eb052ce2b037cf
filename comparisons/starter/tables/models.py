"""An ANCOVA or MMRM for a table of LS means. Its terms come from the footnotes, as a guess."""

from __future__ import annotations

import re
from typing import Any

from comparisons.labels.names import Names
from comparisons.labels.standard import column_names
from comparisons.labels.words import words_of
from comparisons.starter.draft import NotDrafted
from comparisons.starter.outputs import visit_option
from comparisons.starter.sources import Source
from comparisons.starter.study import Study
from comparisons.starter.tables.records import Records, is_baseline, visits_of
from comparisons.starter.tables.shell import Shell, is_measure, says

_REPEATED = r"\bMMRM\b|repeated[- ]measures"
_DESCRIBES_MODEL = r"model|covariate|factor|adjust|ANCOVA"
_USUAL_TERMS = {
    "SITEGR1": (
        "site group",
        "pooled site",
        "pooled center",
        "pooled centre",
        "pooled investigator",
    ),
    "REGION1": ("region", "geographic region"),
}
_NEVER_TERMS = r"^(TRT|(ACT)?ARM|U?SUBJID|STUDYID)|FL$"


def is_model(shell: Shell) -> bool:
    return says(r"\bLS ?Mean|least.squares", *shell.labels) or says(
        rf"ANCOVA|{_REPEATED}", shell.title
    )


def model_output(records: Records, study: Study, variables: list[str]) -> dict[str, Any]:
    """The output for a table of a linear model of one of the `variables`, the last."""
    shell, arm, visit = records.shell, records.cohort.arm, records.rows.visit
    if not arm or not variables:
        raise NotDrafted("a model needs the arms and a response such as AVAL or CHG")
    is_repeated = bool(visit) and says(_REPEATED, shell.title, shell.notes)
    _choose_visits(records, is_repeated)
    records.for_analysis()
    rows, by = records.rows, [own for own in records.by if not (is_repeated and own == visit)]
    factors, covariates = _terms(shell, rows, study)
    terms = [f"{arm} * {visit}" if is_repeated else arm, *factors, *covariates]
    if (
        is_repeated
        and "BASE" in covariates
        and says(r"baseline[^,.]*\bby[- ](time|visit|week)", shell.notes)
    ):
        terms.append(f"BASE:{visit}")
    model = f"{variables[-1]} ~ {' + '.join(terms)}"
    has_baseline = any(map(is_baseline, shell.labels))
    described = [*rows.having(["BASE"] * has_baseline, "number"), *variables]
    options: dict[str, Any] = {
        "by": by,
        "model": model,
        "factors": [
            name
            for name in factors
            if (rows if name in rows.frame else study.base).having([name], "number")
        ],
        "contrasts": "all" if _compares_active_arms(shell, records.cohort.arms) else None,
        "describe": described if any(map(is_measure, shell.labels)) else None,
    }
    guessed = [*records.guessed, f"The model is taken to be {model}."]
    if is_repeated:
        options["visit"] = visit_option(rows, str(visit))
        guessed.append("The covariance and degrees of freedom are taken to be the defaults.")
    elif says(r"dose.response|trend", *shell.labels) and study.base.having([f"{arm}N"], "number"):
        options["dose"] = f"{arm}N"
        guessed.append(f"The dose is taken to be {arm}N.")
    return records.cohort.output(
        "mmrm" if is_repeated else "ancova", rows, **options, guessed=guessed
    )


def _choose_visits(records: Records, is_repeated: bool) -> None:
    """All visits after baseline for repeated measures, and otherwise those that are named."""
    rows, visit = records.rows, records.rows.visit
    if visit is None:
        return
    if is_repeated:
        if rows.having(["AVISITN"], "number"):
            records.rows = rows.narrowed("AVISITN > 0", rows.frame["AVISITN"] > 0)
        return records.keep(visit, _after_baseline(records.rows.values(visit)))
    labelled, titled = map(_after_baseline, visits_of(records.shell, rows))
    if not labelled and len(titled) != 1:
        raise NotDrafted(f"it does not name the model's visit as {rows.name} does")
    records.keep(visit, labelled or titled, as_key=len(labelled) > 1)


def _after_baseline(visits: list[str]) -> list[str]:
    return [visit for visit in visits if not is_baseline(visit)]


def _terms(shell: Shell, rows: Source, study: Study) -> tuple[list[str], list[str]]:
    """The factors and covariates that the footnotes name; without any, the baseline."""
    sentences = [own for own in re.split(r"\.\s", shell.notes) if says(_DESCRIBES_MODEL, own)]
    text = re.sub(r"(?i)from baseline", "", " ".join(sentences))
    names: Names[str] = Names()
    for column in [own for own in study.base.frame if not says(_NEVER_TERMS, own)]:
        label = study.base.labels.get(column, "")
        names.add_all(column, [*column_names(column), *_USUAL_TERMS.get(column, ()), label])
    named = list(dict.fromkeys(min(found, key=len) for found, _ in names.within(words_of(text))))
    numeric = [
        own for own in study.base.having(named, "number") if not says(r"SITE|GR\d|STRAT", own)
    ]
    baseline = rows.having(["BASE"] * (says("baseline", text) or not sentences), "number")
    return [own for own in named if own not in numeric], [*baseline, *numeric]


def _compares_active_arms(shell: Shell, arms: list[str]) -> bool:
    control = set(words_of(arms[0])).difference(*map(words_of, arms[1:]))
    active = {word for arm in arms[1:] for word in words_of(arm)}
    for label in shell.labels:
        sides = [set(words_of(side)) for side in re.split(r" - | vs\.? | versus ", label)]
        if len(sides) == 2 and all(side & active and not side & control for side in sides):
            return True
    return False
