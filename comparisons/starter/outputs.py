"""The outputs that a starter plan suggests for each kind of ADaM dataset."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, replace
from typing import Any, Iterator, Sequence

import pandas as pd

from comparisons.data import kind_of
from comparisons.data.numbers import number_text

MEASUREMENTS = ("AGE", "HEIGHTBL", "WEIGHTBL", "BMIBL")
CATEGORIES = ("SEX", "AGEGR1", "RACE", "ETHNIC", "EOSSTT", "DCSREAS", "DCDECOD")
TERMS = [
    ("AEBODSYS", "AEDECOD"),
    ("AESOC", "AEDECOD"),
    ("MHBODSYS", "MHDECOD"),
    ("CMCLAS", "CMDECOD"),
    *((term,) for term in ("AEDECOD", "AETERM", "MHDECOD", "CMDECOD", "DVDECOD")),
]
SAFETY_DATASETS = re.compile(r"ad(ae|cm|mh|lb|vs|eg|ex|pc|pp)")
PLAIN_YAML = re.compile(r"(?!(?:null|true|false)$)[A-Za-z][\w ./()-]*(?<! )", re.I | re.ASCII)
PLAIN_CONDITION = re.compile(
    r'[A-Za-z][\w ()"=<>~*+.-]* (==|>|~|in|missing)[\w ()"=<>~*+.-]*', re.A
)
AFTER_BASELINE = "AVISITN > 0"
MOST_ENDPOINTS, MOST_VISITS, FEWEST_IN_A_CELL = 5, 10, 5

Output = tuple[str, dict[str, Any]]  # a comment, and the output's keys


@dataclass
class Source:
    """A dataset, with its columns in upper case, and the conditions that chose its rows."""

    name: str
    frame: pd.DataFrame
    where: tuple[str, ...] = ()

    def having(self, names: Sequence[str], kind: str | None = None) -> list[str]:
        filled = [name for name in names if name in self.frame and self.frame[name].notna().any()]
        return [name for name in filled if kind in (None, kind_of(self.frame[name]))]

    def first(self, names: Sequence[str]) -> str | None:
        return next(iter(self.having(names)), None)

    def ever(self, name: str, text: str) -> bool:
        return bool(self.having([name], "text")) and bool((self.frame[name] == text).any())

    def narrowed(self, condition: str, rows: pd.Series) -> Source:
        return replace(self, frame=self.frame[rows], where=(*self.where, condition))

    def equal_to(self, name: str, text: str) -> Source:
        """The rows with this value, if there are any."""
        if not self.ever(name, text):
            return self
        return self.narrowed(f"{name} == {constant(text)}", self.frame[name] == text)


@dataclass
class Cohort:
    """A population, or with no `name` everyone in the dataset at hand."""

    name: str | None
    subjects: pd.DataFrame | None
    subject: str
    arm: str | None
    arms: list[str]

    def select(self, source: Source) -> Source:
        """The rows that an engine will see."""
        frame = source.frame
        if self.subjects is not None:
            known = self.subjects.set_index(as_texts(self.subjects[self.subject]))
            frame = frame[as_texts(frame[self.subject]).isin(known.index)]
            if self.arm and self.arm not in frame:
                frame = frame.assign(
                    **{self.arm: as_texts(frame[self.subject]).map(known[self.arm])}
                )
        source = replace(source, frame=frame)
        if self.arm not in frame or as_texts(frame[self.arm]).isin(self.arms).all():
            return source
        listed = one_of(frame[self.arm], self.arms)
        return source.narrowed(listed, as_texts(frame[self.arm]).isin(self.arms))


def as_texts(column: pd.Series) -> pd.Series:
    return column.map(number_text, na_action="ignore") if kind_of(column) == "number" else column


def constant(text: str) -> str:
    """A text as the expression language writes it."""
    return '"' + text.replace('"', '""') + '"'


def one_of(column: pd.Series, levels: list[str]) -> str:
    listed = levels if kind_of(column) == "number" else map(constant, levels)
    return f"{column.name} in ({', '.join(listed)})"


def yaml_value(value: Any) -> str:
    """YAML that reads back as the same text, whatever the data hold."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {yaml_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(yaml_value, value)) + "]"
    if PLAIN_YAML.fullmatch(value) or PLAIN_CONDITION.fullmatch(value):
        return value
    text = value.replace("$", "$$")
    return "'" + text.replace("'", "''") + "'" if text.isprintable() else json.dumps(text)


def outputs_for(source: Source, cohorts: list[Cohort], subject_level: bool) -> list[str]:
    """The lines of a dataset's outputs, each output followed by an empty line."""
    is_safety = bool(SAFETY_DATASETS.match(source.name))
    cohort = next((c for c in cohorts if is_safety and c.name == "safety"), cohorts[0])
    selected = cohort.select(source)
    if subject_level:
        outputs = _characteristics(selected, cohort)
    elif source.having(["CNSR"], "number"):
        outputs = _time_to_event(selected, cohort)
    elif source.first(["AVAL", "CHG"]):
        outputs = _findings(selected, cohort, with_models=not is_safety)
    else:
        outputs = _occurrences(selected, cohort)
    lines = []
    for comment, keys in outputs:
        first, *rest = [f"{key}: {yaml_value(value)}" for key, value in keys.items() if value]
        lines += [f"  # {comment}", f"  - {first}", *(f"    {line}" for line in rest), ""]
    return lines


def _output(name: str, method: str, source: Source, cohort: Cohort, **options: Any) -> Any:
    return {
        "id": name,
        "method": method,
        "dataset": source.name,
        "population": cohort.name,
        "treatment": "none" if cohort.arm and cohort.arm not in source.frame else None,
        "where": " and ".join(source.where),
        **options,
    }


def _characteristics(source: Source, cohort: Cohort) -> Iterator[Output]:
    numeric = [name for name in source.having(list(source.frame), "number") if name.isidentifier()]
    others = [name for name in numeric if name not in (cohort.subject, cohort.arm)]
    measured = source.having(MEASUREMENTS, "number") or others[:3]
    counted = source.having(CATEGORIES)
    if measured:
        output = _output("demographics", "summary", source, cohort, variables=measured)
        yield "Mean, SD, median, quartiles and range, by arm.", output
    if counted:
        output = _output("characteristics", "frequency", source, cohort, variables=counted)
        yield "Subjects in each category, as a percentage of those with a value.", output


def _occurrences(source: Source, cohort: Cohort) -> Iterator[Output]:
    source = source.equal_to("TRTEMFL", "Y")
    terms = next((list(t) for t in TERMS if len(source.having(t, "text")) == len(t)), None)
    if terms and cohort.name:
        output = _output(f"{source.name}-incidence", "incidence", source, cohort, terms=terms)
        yield "Subjects with each term, as a percentage of the population.", output
    elif terms:
        output = _output(f"{source.name}-terms", "frequency", source, cohort, variables=terms)
        yield "Subjects with each term. Add ADSL and a population for its denominators.", output


def _parameters(source: Source) -> list[Source]:
    codes = source.frame["PARAMCD"].dropna().unique() if source.having(["PARAMCD"], "text") else []
    return [source.equal_to("PARAMCD", code) for code in codes] or [source]


def _time_to_event(source: Source, cohort: Cohort) -> Iterator[Output]:
    for number, one in enumerate(_parameters(source)[:MOST_ENDPOINTS], 1):
        one = one if one.frame[cohort.subject].is_unique else one.equal_to("ANL01FL", "Y")
        timed = one.having(["AVAL"], "number") and not (one.frame["AVAL"] < 0).any()
        if timed and one.frame[cohort.subject].is_unique:
            name, options = f"{source.name}-km-{number}", {"time": "AVAL", "event": "CNSR == 0"}
            output = _output(name, "kaplan_meier", one, cohort, **options)
            yield "Kaplan-Meier curve, quartiles and log-rank test.", output


def _findings(source: Source, cohort: Cohort, with_models: bool) -> Iterator[Output]:
    source = source.equal_to("ANL01FL", "Y")
    variables = source.having(["AVAL", "CHG"], "number")
    by = [*source.having(["PARAMCD"]), *source.having(["AVISIT", "AVISITN", "VISIT"])[:1]]
    if variables:
        name = f"{source.name}-summary"
        output = _output(name, "summary", source, cohort, variables=variables, by=by)
        yield "Each parameter at each visit.", output
    needed = ["CHG", "BASE", "AVISITN"]
    if with_models and len(cohort.arms) > 1 and source.having(needed, "number") == needed:
        # A total score tells more than the first of its items.
        parameters = sorted(_parameters(source), key=lambda one: "TOT" not in "".join(one.where))
        yield from _models(parameters[0], cohort)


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
    output = _output(f"{source.name}-ancova", "ancova", at_last, cohort, model=model)
    yield "Change at the last visit. Put your SAP's endpoint and covariates here.", output
    if 1 < len(full) == source.frame["AVISITN"].nunique() <= MOST_VISITS:
        names = source.frame.reindex(columns=["AVISIT", "AVISITN"]).drop_duplicates()
        named = len(names) == names["AVISIT"].nunique() == len(full)
        visit = {"variable": "AVISIT", "order_by": "AVISITN"} if named else {"variable": "AVISITN"}
        model = f"CHG ~ {cohort.arm} * {visit['variable']} + BASE"
        options = {"model": model, "visit": visit, "covariance": ["us", "cs", "vc"]}
        output = _output(f"{source.name}-mmrm", "mmrm", source, cohort, **options)
        yield "Repeated measures, with the first covariance structure that converges.", output
