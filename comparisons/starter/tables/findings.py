"""Tables of parameters: summaries by visit, categories, shifts, models and times to an event."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, Iterator

from comparisons.starter.draft import Draft, NotDrafted
from comparisons.starter.outputs import SHIFTS
from comparisons.starter.sources import Source
from comparisons.starter.tables.models import is_model, model_output
from comparisons.starter.tables.populations import population_of
from comparisons.starter.tables.records import (
    PARAMETER,
    Records,
    is_baseline,
    parameters_of,
    visits_of,
)
from comparisons.starter.tables.shell import Shell, is_measure, says, values_named

_CATEGORIES = r"AVALC|AVALCAT\d|CHGCAT\d|ANRIND|..NRIND|ATOXGR"
# The words that say which side of a shift a label is on.
_SIDES = {"baseline": r"(?i)^(from|baseline)\W+|\s+at baseline$", "value": r"(?i)^(shift )?to\s+"}
_COPIES = r"^end ?(of|point)|^last|minimum|maximum"
_CHANGE, _PERCENT = r"change|\bchg\b|\bcfb\b", r"(percent\w*|%) change"


def finding_outputs(shell: Shell, draft: Draft) -> Iterator[dict[str, Any]]:
    """An output for each dataset that has parameters of the table."""
    for source, codes, guessed in parameters_of(shell, draft.study.sources):
        cohort, about_subjects = population_of(shell, draft.study, source)
        records = Records(shell, cohort, cohort.select(source), [*about_subjects, *guessed])
        records.keep(PARAMETER, codes, as_key=len(codes) > 1 or not is_model(shell))
        if source.having(["CNSR"], "number"):
            yield _output(records, "kaplan_meier", time="AVAL", event="CNSR == 0")
        elif is_model(shell):
            yield model_output(records, draft.study, _variables(shell, source))
        elif says(r"\bshift", shell.title, *shell.corner):
            yield _shift(records, draft)
        elif any(map(is_measure, shell.labels)):
            yield _summary(records)
        else:
            yield _frequency(records)


def _output(records: Records, method: str, **options: Any) -> dict[str, Any]:
    return records.cohort.output(
        method, records.rows, by=records.by, **options, guessed=records.guessed
    )


def _at_visits(records: Records, with_baseline: bool = True) -> bool:
    """Narrows the records to the visits that the table names, and says whether it names any."""
    labelled, titled = visits_of(records.shell, records.rows)
    for named in (labelled, titled):
        visits = [own for own in named if with_baseline or not is_baseline(own)]
        if visits and records.rows.visit:
            records.keep(records.rows.visit, visits)
            return True
    return False


def _variables(shell: Shell, source: Source) -> list[str]:
    """Which of the value and its changes the table prints."""
    changes = [own for own in shell.labels if says(_CHANGE, own)]
    said = changes or [shell.title] * says(_CHANGE, shell.title)
    measured = [path for path in (*shell.rows, *shell.columns) if any(map(is_measure, path))]
    all_changes = all(set(path) & set(changes) for path in measured)
    wanted = {
        "AVAL": not said
        or (not all_changes if changes else says(r"observed|actual|\band change", shell.title)),
        "CHG": any(not says(_PERCENT, own) for own in said),
        "PCHG": says(_PERCENT, *said),
    }
    return source.having([name for name in wanted if wanted[name]], "number")


def _summary(records: Records) -> dict[str, Any]:
    variables = _variables(records.shell, records.rows)
    if not variables:
        raise NotDrafted(f"{records.rows.name} has no column for the values that it prints")
    if (
        not _at_visits(records)
        and records.rows.visit
        and records.rows.frame[records.rows.visit].nunique() > 1
    ):
        raise NotDrafted(f"it names none of the visits in {records.rows.name}")
    records.for_analysis()
    return _output(records, "summary", variables=variables, total=records.shell.has_total)


def _one_record_each(records: Records) -> None:
    """For categories: at each visit that the table names, or else the one flagged record."""
    if _at_visits(records, with_baseline=False):
        return records.for_analysis()
    rows = records.rows
    if rows.ever("ANL01FL", "Y"):
        rows = rows.equal_to("ANL01FL", "Y")
    if rows.having(["AVISITN"], "number") and rows.repeats([records.cohort.subject, *records.by]):
        rows = rows.narrowed("AVISITN > 0", rows.frame["AVISITN"] > 0)
    if rows.visit and rows.repeats([records.cohort.subject, *records.by]):
        # A visit such as `End of Treatment` holds copies of the records of other visits.
        own_visits = [own for own in rows.values(rows.visit) if not says(_COPIES, own)]
        rows = rows.among(rows.visit, own_visits) if own_visits else rows
    if rows.repeats([records.cohort.subject, *records.by]):
        raise NotDrafted("it names no visit, and no flag picks one record for each subject")
    if rows.where != records.rows.where:
        chosen = " and ".join(rows.where[len(records.rows.where) :])
        records.guessed.append(f"Each subject's record is taken to be the one with {chosen}.")
    records.rows = rows


def _shift(records: Records, draft: Draft) -> dict[str, Any]:
    shell, rows = records.shell, records.rows
    pairs = [pair for pair in SHIFTS if len(rows.having(pair)) == 2]
    if not pairs:
        raise NotDrafted(f"{rows.name} has no pair of categories such as BNRIND and ANRIND")
    baseline, value = max(pairs, key=lambda pair: len(values_named(rows, pair[1], shell.labels)))
    _one_record_each(records)
    if rows.ever(value, "N") and "n" in shell.labels:
        rows = records.rows = _spelled_out(records.rows, (baseline, value), draft)
    levels = list(dict.fromkeys([*rows.values(value), *rows.values(baseline)]))
    for key, column in (("baseline", baseline), ("value", value)):
        bare = {
            re.sub(_SIDES[key], "", own): own for own in shell.labels if re.search(_SIDES[key], own)
        }
        for label, level in values_named(rows, column, bare, shortened=False).items():
            draft.label(f"{key}={level}", bare[label])
    has_own_n = any(path[-1:] == ("n",) for path in shell.rows) and says(
        "baseline", *shell.column_labels
    )
    whose = "in the baseline category" if has_own_n else "of the arm who have both values"
    records.guessed.append(
        f"The shift is taken to be from {baseline} to {value}, in percent of the subjects {whose}."
    )
    denominator = "baseline" if has_own_n else "arm"
    return _output(
        records,
        "shift",
        baseline=baseline,
        value=value,
        levels=levels,
        denominator=denominator,
        total=shell.has_total,
    )


def _spelled_out(rows: Source, columns: tuple[str, str], draft: Draft) -> Source:
    """With Normal for the code N, which the row `n` of a table would otherwise seem to name."""
    name = f"{rows.name}_{columns[1].lower()}"
    computed = {own: f'if({own} == "N", "Normal", {own})' for own in columns}
    draft.derived[name] = {"from": rows.name, "steps": [{"compute": computed}]}
    frame = rows.frame.replace({own: {"N": "Normal"} for own in columns})
    return replace(rows, name=name, frame=frame)


def _frequency(records: Records) -> dict[str, Any]:
    shell, rows = records.shell, records.rows
    columns = rows.matching(_CATEGORIES) + [
        own for own in rows.having(["AVAL"]) if own in rows.codes
    ]
    named = {own: values_named(rows, own, shell.labels, shortened=False) for own in columns}
    # A column that spells the labels out is more likely than one that has their initials.
    fit = {
        own: (len(set(named[own].values())), sum(map(len, named[own].values()))) for own in columns
    }
    if not columns or fit[column := max(columns, key=fit.__getitem__)][0] < 2:
        raise NotDrafted(f"its labels are not the categories of any column of {rows.name}")
    _one_record_each(records)
    records.guessed.append(f"The categories are taken to be those of {column}.")
    test = "fisher" if says("fisher", shell.notes) else "chi-square"
    if shell.has_p_values:
        records.guessed.append(f"The p-values are taken to be from the test `{test}`.")
    return _output(
        records,
        "frequency",
        variables=[column],
        test=shell.has_p_values and test,
        total=shell.has_total,
    )
