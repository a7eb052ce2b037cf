"""Tables of adverse events, medical history, medications and deviations."""

from __future__ import annotations

import re
from typing import Any, Iterator

from comparisons.starter.draft import Draft
from comparisons.starter.sources import Source, one_of
from comparisons.starter.tables.populations import population_of
from comparisons.starter.tables.shell import Shell, is_measure, says, values_named

_TERMS = r"(AE|MH|CM|DV|PR|CE)(DECOD|TERM|TRT)"
_CLASSES = r"(AE|MH|CM|DV|PR|CE)(BODSYS|SOC|CLAS|CAT|HLGT|HLT)|ATC\d?"
_EVENTS = r"adverse|\b(TE|S|TES)?AEs?\b"
_EMERGENT = r"emergent|\bTES?AE"
_SEVERITIES = (
    "MILD",
    "MODERATE",
    "SEVERE",
    "LIFE THREATENING",
    "LIFE-THREATENING",
    "FATAL",
    "DEATH",
)
# Words that narrow the records, the columns that may hold them, and the values that they mean.
_KINDS = {
    r"non[- ]?serious": {"AESER": "N"},
    r"(?<!non.)(?<!non)serious|\b(TE)?SAEs?\b": {"AESER": "Y"},
    r"(?<!un)(?<!not )related": dict.fromkeys(
        ("RELGR1", "AREL", "AEREL"), r"Y|YES|RELATED|(POSSIBL|PROBABL|DEFINITE).*"
    ),
    r"(?<!or )\bsevere\b": dict.fromkeys(("ASEV", "AESEV"), "SEVERE"),
    r"grade\W*(>=\W*3|3\W*(or (higher|more|above|greater)|(-|to)\W*5))|>=\W*grade 3": dict.fromkeys(
        ("ATOXGR", "AETOXGR"), "[345]"
    ),
    r"discontinu|withdraw": {"AEACN": ".*(WITHDRAWN|DISCONTINUED).*"},
    r"interrupt": {"AEACN": ".*INTERRUPTED.*"},
    r"reduc": {"AEACN": ".*REDUCED.*"},
    r"death|fatal|\bdied": {"AESDTH": "Y", "AEOUT": "FATAL"},
    r"\bprior med": {"PREFL": "Y"},
    r"(?<!and )concomitant": {"CONFL": "Y", "ONTRTFL": "Y"},
}


def event_outputs(shell: Shell, draft: Draft) -> Iterator[dict[str, Any]]:
    """The incidence of the terms that the rows name, or else an overview of adverse events."""
    if draft.study.adsl is None or any(map(is_measure, shell.labels)):
        return
    sources = sorted(draft.study.sources, key=lambda source: not source.name.startswith("ad"))
    if found := _terms(shell, sources):
        yield _incidence(shell, draft, *found)
    elif says(_EVENTS, shell.title):
        for source in [own for own in sources if own.first(["AEDECOD", "AETERM"])][:1]:
            yield from _overview(shell, draft, source)


def _terms(shell: Shell, sources: list[Source]) -> tuple[Source, list[str]] | None:
    """The dataset and columns whose values are most of the row labels."""
    best: tuple[int, Source, list[str]] | None = None
    for source in sources:
        labels, terms = shell.row_labels, []
        for pattern in (_CLASSES, _TERMS):
            named = {
                own: values_named(source, own, labels, False)
                for own in source.matching(pattern, "text")
            }
            ranked = sorted(named, key=lambda own: (-len(named[own]), not own.endswith("DECOD")))
            if ranked and named[ranked[0]]:
                terms.append(ranked[0])
                inner = {path[-1] for path in shell.rows if len(path) > 1}
                labels = [
                    own
                    for own in labels
                    if own not in named[ranked[0]] or (pattern == _CLASSES and own in inner)
                ]
        count = len(shell.row_labels) - len(labels)
        if count and 2 * count >= len(shell.row_labels) - 2 and (best is None or count > best[0]):
            best = count, source, terms
    return best[1:] if best else None


def _incidence(shell: Shell, draft: Draft, source: Source, terms: list[str]) -> dict[str, Any]:
    cohort, guessed = population_of(shell, draft.study, source)
    rows = _emergent(shell, cohort.select(source), guessed)
    where = [*rows.where, *_kinds(shell.title, source, guessed)]
    threshold = re.search(r"(>=?|at least|more than)\s*(\d+(\.\d+)?)\s*%", shell.title, re.I)
    if threshold:
        guessed.append(f"A term is taken to be shown if it reaches {threshold[2]}% in any arm.")
    if shell.has_p_values and not says("fisher", shell.notes, *shell.labels):
        guessed.append("The p-values are taken to be from Fisher's exact test.")
    return cohort.output(
        "incidence",
        rows,
        where=" and ".join(where),
        terms=terms,
        grade=_grade(shell, source),
        threshold=threshold and threshold[2],
        fisher=shell.has_p_values,
        total=shell.has_total,
        guessed=guessed,
    )


def _overview(shell: Shell, draft: Draft, source: Source) -> Iterator[dict[str, Any]]:
    cohort, guessed = population_of(shell, draft.study, source)
    rows, criteria = _emergent(shell, cohort.select(source), guessed), {}
    for path in filter(None, shell.rows):
        kinds = _kinds(" ".join(path), source, [])
        is_any = says(rf"(any|at least|one or more|>= ?1|^).{{0,30}}({_EVENTS})", path[-1])
        if (kinds or is_any) and not says(r"\b(no|without)\b", path[-1]):
            criteria[path[-1]] = " and ".join(kinds) or f"not missing({cohort.subject})"
    if criteria:
        yield cohort.output(
            "criteria",
            rows,
            criteria=[{"label": label, "when": when} for label, when in criteria.items()],
            denominator="population",
            total=shell.has_total,
            guessed=[*guessed, "The conditions in `criteria` are worked out from the row labels."],
        )


def _emergent(shell: Shell, rows: Source, guessed: list[str]) -> Source:
    if says(_EMERGENT, shell.title, *shell.corner, *shell.row_labels[:2]):
        if not rows.having(["TRTEMFL"]):
            guessed.append(f"All events are counted, because {rows.name} has no TRTEMFL.")
        return rows.equal_to("TRTEMFL", "Y")
    if rows.having(["TRTEMFL"]) and says(_EMERGENT, shell.notes):
        guessed.append("Only treatment-emergent events are counted, as a footnote suggests.")
        return rows.equal_to("TRTEMFL", "Y")
    if rows.having(["TRTEMFL"]):
        guessed.append("All events are counted, since the title does not say treatment-emergent.")
    return rows


def _kinds(text: str, source: Source, guessed: list[str]) -> list[str]:
    """The conditions for words such as `serious` and `related`."""
    conditions = []
    for words, columns in _KINDS.items():
        if not (said := re.search(words, text, re.IGNORECASE)):
            continue
        if (column := source.first(list(columns))) is None:
            guessed.append(f"No column says which records are `{said[0]}`, so all are counted.")
            continue
        values = [own for own in source.values(column) if re.fullmatch(columns[column], own, re.I)]
        if not values and not columns[column].isalpha():
            guessed.append(f"No value of {column} means `{said[0]}`, so all records are counted.")
            continue
        conditions.append(one_of(source.frame[column], values or [columns[column]]))
        if column != "AESER":
            guessed.append(f"`{said[0]}` is taken to mean {conditions[-1]}.")
    return conditions


def _grade(shell: Shell, source: Source) -> dict[str, Any] | None:
    for column in source.having(["ASEV", "AESEV", "ATOXGR", "AETOXGR"]):
        labels = [re.sub(r"(?i)^grade\s*", "", label) for label in shell.labels]
        if len(set(values_named(source, column, labels).values())) > 1:
            order = {name: at for at, name in enumerate(_SEVERITIES)}
            levels = sorted(
                source.values(column), key=lambda own: order.get(own.upper(), len(order))
            )
            return {"variable": column, "levels": levels}
    return None
