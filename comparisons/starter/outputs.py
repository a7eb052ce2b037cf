"""The outputs that a starter plan suggests for each kind of ADaM dataset."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, Iterator

import pandas as pd

from comparisons.data.numbers import number_text
from comparisons.starter.draft import Draft, NotDrafted
from comparisons.starter.sources import Source, as_texts
from comparisons.starter.study import Cohort, is_safety

MEASUREMENTS = ("AGE", "HEIGHTBL", "WEIGHTBL", "BMIBL")
CATEGORIES = ("SEX", "AGEGR1", "RACE", "ETHNIC", "EOSSTT", "DCSREAS", "DCDECOD")
TERMS = [
    ("AEBODSYS", "AEDECOD"),
    ("AESOC", "AEDECOD"),
    ("MHBODSYS", "MHDECOD"),
    ("CMCLAS", "CMDECOD"),
    *((term,) for term in ("AEDECOD", "AETERM", "MHDECOD", "CMDECOD", "DVDECOD")),
]
# Pairs of a category at baseline and the same category at a visit.
SHIFTS = (("BNRIND", "ANRIND"), ("BTOXGR", "ATOXGR"), ("BASECAT1", "AVALCAT1"), ("BASEC", "AVALC"))
AFTER_BASELINE = "AVISITN > 0"
MOST_ENDPOINTS, MOST_VISITS, FEWEST_IN_A_CELL = 5, 10, 5
_UNSCHEDULED = re.compile(r"unsch|unplanned|^\.$", re.IGNORECASE)

Output = tuple[str, str, dict[str, Any]]  # An id, a comment and the other keys.


def add_usual_outputs(draft: Draft) -> None:
    """Summaries of each dataset, for a plan that has no table or metadata to follow."""
    for source in draft.study.sources:
        before = len(draft.outputs)
        try:
            for name, comment, keys in _outputs_for(source, draft):
                draft.add(name, keys, comment)
            if len(draft.outputs) == before:
                raise NotDrafted("it has no measurements, events or times that init knows")
        except NotDrafted as reason:
            draft.todo.append(f"Not drafted: outputs for {source.path}, because {reason}.")


def levels_of(source: Source, columns: list[str]) -> dict[str, list[str]]:
    """The option `levels`, for the columns whose order define.xml states."""
    return {name: source.values(name) for name in columns if name in source.codes}


def visit_option(source: Source, visit: str) -> dict[str, str]:
    """The option `visit` of a repeated-measures model, ordered by the column's numeric twin."""
    order = {"order_by": name for name in source.having([f"{visit}N"], "number")}
    return {"variable": visit, **order}


def usual_terms(source: Source) -> list[str]:
    """The columns that code a dataset's events or medications, from the outermost in."""
    return next((list(t) for t in TERMS if len(source.having(t, "text")) == len(t)), [])


def _outputs_for(source: Source, draft: Draft) -> Iterator[Output]:
    cohort = draft.study.usual_for(source)
    selected = cohort.select(source)
    if source is draft.study.adsl:
        return _characteristics(selected, cohort)
    if source.having(["CNSR"], "number"):
        return _time_to_event(selected, cohort, draft.todo)
    if source.first(["AVAL", "CHG"]):
        return _findings(selected, cohort, with_models=not is_safety(source))
    return _occurrences(selected, cohort)


def _characteristics(source: Source, cohort: Cohort) -> Iterator[Output]:
    numeric = [name for name in source.having(list(source.frame), "number") if name.isidentifier()]
    others = [name for name in numeric if name not in (cohort.subject, cohort.arm)]
    measured = source.having(MEASUREMENTS, "number") or others[:3]
    counted = source.having(CATEGORIES)
    if measured:
        output = cohort.output("summary", source, variables=measured)
        yield "demographics", "Mean, SD, median, quartiles and range.", output
    if counted:
        output = cohort.output(
            "frequency", source, variables=counted, levels=levels_of(source, counted)
        )
        yield "characteristics", "Subjects in each category, among those with a value.", output


def _occurrences(source: Source, cohort: Cohort) -> Iterator[Output]:
    source = source.equal_to("TRTEMFL", "Y")
    terms = usual_terms(source)
    if terms and cohort.name:
        output = cohort.output("incidence", source, terms=terms)
        comment = "Subjects with each term, as a percentage of the population."
        yield f"{source.name}-incidence", comment, output
    elif terms:
        output = cohort.output("frequency", source, variables=terms)
        comment = "Subjects with each term. Add ADSL and a population for its denominators."
        yield f"{source.name}-terms", comment, output


def _parameters(source: Source) -> list[Source]:
    codes = source.frame["PARAMCD"].dropna().unique() if source.having(["PARAMCD"], "text") else []
    return [source.equal_to("PARAMCD", code) for code in codes] or [source]


def _time_to_event(source: Source, cohort: Cohort, todo: list[str]) -> Iterator[Output]:
    for number, one in enumerate(_parameters(source), 1):
        one = one if one.frame[cohort.subject].is_unique else one.equal_to("ANL01FL", "Y")
        timed = one.having(["AVAL"], "number") and not (one.frame["AVAL"] < 0).any()
        if timed and one.frame[cohort.subject].is_unique and number <= MOST_ENDPOINTS:
            name, options = f"{source.name}-km-{number}", {"time": "AVAL", "event": "CNSR == 0"}
            output = cohort.output("kaplan_meier", one, **options)
            yield name, "Kaplan-Meier curve, quartiles and log-rank test.", output
        else:
            rows = " where ".join([source.path, *one.where[-1:]])
            todo.append(
                f"Not drafted: a Kaplan-Meier curve of {rows}. init drafts at most "
                f"{MOST_ENDPOINTS}, and needs one time of 0 or more for each subject."
            )


def _findings(source: Source, cohort: Cohort, with_models: bool) -> Iterator[Output]:
    source = source.equal_to("ANL01FL", "Y")
    variables = source.having(["AVAL", "CHG"], "number")
    by = [*source.having(["PARAMCD"]), *filter(None, [source.visit])]
    source = _scheduled(source, [cohort.subject, *by])
    by += source.time_points(cohort.subject, by)
    if variables:
        name = f"{source.name}-summary"
        output = cohort.output("summary", source, variables=variables, by=by)
        yield name, "Each parameter at each visit.", output
    needed = ["CHG", "BASE", "AVISITN"]
    if with_models and len(cohort.arms) > 1 and source.having(needed, "number") == needed:
        # A total score tells more than the first of its items.
        parameters = sorted(_parameters(source), key=lambda one: "TOT" not in "".join(one.where))
        yield from _models(parameters[0], cohort)


def _scheduled(source: Source, keys: list[str]) -> Source:
    """Without the unscheduled visits, if a subject has several of them."""
    if not source.visit or not source.repeats(keys):
        return source
    visits = as_texts(source.frame[source.visit])
    scheduled = [name for name in source.values(source.visit) if not _UNSCHEDULED.search(name)]
    keeps_all = not scheduled or visits.isin(scheduled).all()
    return source if keeps_all else source.among(source.visit, scheduled)


def _models(source: Source, cohort: Cohort) -> Iterator[Output]:
    """Only where the rows can bear a model: one a subject and visit, and enough in every arm."""
    source = source.narrowed(AFTER_BASELINE, source.frame["AVISITN"] > 0)
    if source.having(["DTYPE"]):
        source = source.narrowed("missing(DTYPE)", source.frame["DTYPE"].isna())
    if cohort.arm not in source.frame or source.frame.duplicated([cohort.subject, "AVISITN"]).any():
        return
    rows = source.frame.dropna(subset=["CHG", "BASE"])
    if rows["CHG"].nunique() < 3 or rows["BASE"].nunique() < 2:
        return
    cells = pd.crosstab(rows["AVISITN"], rows[cohort.arm])
    full = cells.index[cells.min(axis=1) >= FEWEST_IN_A_CELL]
    if len(full) == 0 or cells.shape[1] < len(cohort.arms):
        return
    at_last = replace(source, where=tuple(w for w in source.where if w != AFTER_BASELINE))
    at_last = at_last.narrowed(
        f"AVISITN == {number_text(full[-1])}", source.frame["AVISITN"] == full[-1]
    )
    model = f"CHG ~ {cohort.arm} + BASE"
    output = cohort.output("ancova", at_last, model=model, title="Example ANCOVA, not from the SAP")
    yield f"{source.name}-ancova", "The change at the last visit.", output
    if 1 < len(full) == source.frame["AVISITN"].nunique() <= MOST_VISITS:
        names = source.frame.reindex(columns=["AVISIT", "AVISITN"]).drop_duplicates()
        named = len(names) == names["AVISIT"].nunique() == len(full)
        visit = {"variable": "AVISIT", "order_by": "AVISITN"} if named else {"variable": "AVISITN"}
        model = f"CHG ~ {cohort.arm} * {visit['variable']} + BASE"
        options = {"model": model, "visit": visit, "covariance": ["us", "cs", "vc"]}
        output = cohort.output("mmrm", source, **options, title="Example MMRM, not from the SAP")
        yield f"{source.name}-mmrm", "The change at every visit.", output
