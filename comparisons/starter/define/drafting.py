"""Drafts the output for each result display of define.xml."""

from __future__ import annotations

import difflib
import re
from typing import Any, Iterator

from comparisons.labels.standard import TREATMENT_COLUMN
from comparisons.starter.conditions import comparison, holder
from comparisons.starter.define.displays import Check, Display, Selection
from comparisons.starter.define.sas_code import Model, linear_models
from comparisons.starter.draft import Draft, NotDrafted
from comparisons.starter.outputs import SHIFTS, levels_of, usual_terms, visit_option
from comparisons.starter.sources import Source
from comparisons.starter.study import FLAGS, Cohort, Study
from comparisons.starter.tables.populations import flag_named

_RECORD_FLAGS = r"""\b(ANL\d\dFL|TRTEMFL)\s*=\s*["']Y"""
_TERMS = r"(AE|MH|CM|DV)(BODSYS|SOC|CLAS|HLGT|HLT|DECOD|TERM|TRT)"


def display_id(display: Display) -> str:
    """`Table_14-3.01` is 14-3.01, which is how a delivered table is named."""
    return re.sub(r"(?i)^table[\s_]*(?=\d)", "", display.name)


def add_display(draft: Draft, display: Display) -> None:
    """A display of measurements and categories gets a second output for the categories."""
    name = display_id(display)
    code = "\n".join(dict.fromkeys(result.code for result in display.results if result.code))
    try:
        outputs = list(_Drafter(draft.study, display).outputs(code))
    except NotDrafted as reason:
        draft.todo.append(f"Not drafted: {display.name} of define.xml, because {reason}.")
        return
    comment = f"The code in define.xml, which is not run:\n{code}" if code else ""
    first = draft.add(name, {"title": display.title, **outputs[0]}, comment)
    for keys in outputs[1:]:
        draft.add(f"{name}-categories", {"title": display.title, "table": first, **keys})


class _Drafter:
    def __init__(self, study: Study, display: Display) -> None:
        self.study, self.display = study, display
        self.guessed: list[str] = []
        every = [own for result in display.results for own in result.selections]
        if not every:
            raise NotDrafted("it names no dataset")
        main = next((own for own in every if own.dataset != "ADSL"), every[0])
        if (source := study.source(main.dataset)) is None:
            raise NotDrafted(f"the folder has no dataset {main.dataset}")
        self.source: Source = source
        alike = [
            own
            for own in every
            if (own.dataset, set(own.checks)) == (main.dataset, set(main.checks))
        ]
        result = next(own for own in display.results if main in own.selections)
        subjects = [own for own in result.selections if own.dataset == "ADSL" and own is not main]
        for other in dict.fromkeys(own.dataset for own in every if own not in [*alike, *subjects]):
            self.guessed.append(f"The display's other selection from {other} is not drafted.")
        for text in [text for own in (main, *subjects) for text in own.unread]:
            self.guessed.append(f"The condition `{text}` is not understood, so it is left out.")
        named = dict.fromkeys(name for own in alike for name in own.variables)
        self.variables = [
            name for name in named if not TREATMENT_COLUMN.fullmatch(name.removesuffix("N"))
        ]
        self._select(main, subjects, result.parameters)

    def _select(
        self, main: Selection, subjects: list[Selection], parameters: tuple[str, ...]
    ) -> None:
        """Flags of populations choose the population, and other checks on ADSL a subgroup."""
        adsl, checks = self.study.adsl, list(main.checks)
        on_subjects = [check for own in subjects for check in own.checks]
        flags = [
            c for c in (*checks, *on_subjects) if c[0] in FLAGS.values() and c[1:] == ("EQ", ("Y",))
        ]
        cohort = self.study.flagged(*dict.fromkeys(check[0] for check in flags)) if flags else None
        if cohort is None:
            cohort, flags = self._titled_population(), []
        self.cohort = cohort
        self.subgroup = [self._condition(own, adsl) for own in on_subjects if own not in flags]
        self.rows = cohort.select(self.source)
        if (
            parameters
            and all(check[0] != "PARAMCD" for check in checks)
            and self.source.having(["PARAMCD"])
        ):
            checks.append(
                (
                    "PARAMCD",
                    "IN",
                    tuple(own for own in parameters if self.source.ever("PARAMCD", own))
                    or parameters,
                )
            )
        self.where = [
            *self.rows.where,
            *(self._condition(own, self.source) for own in checks if own not in flags),
        ]
        self.fixed = {
            column for column, sign, values in checks if sign in ("EQ", "IN") and len(values) == 1
        }

    def _titled_population(self) -> Cohort:
        titled = re.search(r"[\w-]+ population", self.display.title, re.IGNORECASE)
        flag = titled and self.study.adsl and flag_named(self.study.adsl, titled[0])
        return (self.study.flagged(flag) if flag else None) or self.study.everyone()

    def _condition(self, check: Check, source: Source | None) -> str:
        column, sign, values = check
        own = holder(column, source, self.study.adsl)
        is_code = column == "PARAMCD" and sign == "EQ" and len(values) == 1
        if is_code and not own.ever(column, values[0]):
            for near in difflib.get_close_matches(values[0], own.values(column), 1, 0.8):
                self.guessed.append(
                    f"No record has PARAMCD {values[0]}, so {near} is taken to be meant."
                )
                values = (near,)
        return comparison(own, column, sign, values)

    def outputs(self, code: str) -> Iterator[dict[str, Any]]:
        source, models = self.source, linear_models(code)
        terms = [name for name in self.variables if re.fullmatch(_TERMS, name)]
        self._add_flags(code)
        if source.having(["CNSR"], "number"):
            by = [name for name in source.having(["PARAMCD"]) if name not in self.fixed]
            yield self._output("kaplan_meier", by=by, time="AVAL", event="CNSR == 0")
        elif terms or (usual_terms(source) and not source.first(["AVAL"]) and not self.variables):
            if not terms:
                self.guessed.append("The terms are the usual ones, since define.xml names none.")
            fisher = bool(re.search(r"(?i)\b(exact|fisher)\b", code))
            yield self._output("incidence", terms=terms or usual_terms(source), fisher=fisher)
        elif models and source is not self.study.adsl and self.cohort.arm:
            yield self._model(models)
        else:
            yield from self._descriptions(code)

    def _add_flags(self, code: str) -> None:
        """Flags for records that the code selects on, but the metadata do not."""
        for flag in dict.fromkeys(re.findall(_RECORD_FLAGS, code.upper())):
            if flag not in self.fixed and self.source.ever(flag, "Y"):
                self.where.append(f'{flag} == "Y"')
                self.guessed.append(f'The condition {flag} == "Y" is only in the SAS code.')

    def _output(self, method: str, **options: Any) -> dict[str, Any]:
        where, subgroup = " and ".join(self.where), " and ".join(self.subgroup)
        return self.cohort.output(
            method, self.rows, where=where, subgroup=subgroup, **options, guessed=list(self.guessed)
        )

    def _by(self, without: str | None = None) -> list[str]:
        by = [*self.source.having(["PARAMCD"]), *filter(None, [self.source.visit])]
        if self.source is not self.study.adsl:
            by += self.source.time_points(self.cohort.subject, by)
        settled = {name.removesuffix("N") for name in (*self.fixed, without or "")}
        return [name for name in by if name.removesuffix("N") not in settled]

    def _descriptions(self, code: str) -> Iterator[dict[str, Any]]:
        by = self._by()
        variables = [name for name in self.variables if name not in (*by, self.cohort.subject)]
        holders = {name: holder(name, self.source, self.study.adsl) for name in variables}
        numeric = [name for name in variables if holders[name].having([name], "number")]
        measured = [name for name in numeric if name not in holders[name].codes]
        counted = [name for name in variables if name not in measured]
        if not variables:
            raise NotDrafted("it names no analysis variable")
        if re.search(r"(?i)\bmodel\b|chisq|cmh|fisher|ttest|npar1way", code):
            self.guessed.append("The tests and models in the SAS code are not drafted.")
        if by:
            self.guessed.append(f"The display is taken to be by {', '.join(by)}.")
        if (visit := self.source.visit) in by and self.source.frame[visit].isna().any():
            self.where.append(f"not missing({visit})")
        if shift := [own for own in SHIFTS if set(own) <= set(variables)]:
            baseline, value = shift[0]
            levels = list(
                dict.fromkeys([*self.source.values(value), *self.source.values(baseline)])
            )
            self.guessed.append(f"The display is taken to be a shift from {baseline} to {value}.")
            yield self._output("shift", by=by, baseline=baseline, value=value, levels=levels)
            return
        if measured:
            yield self._output("summary", by=by, variables=measured)
        if counted:
            has_blanks = any(holders[name].frame[name].isna().any() for name in counted)
            if has_blanks:
                self.guessed.append("Percentages are taken to be of all subjects, even if blank.")
            yield self._output(
                "frequency",
                by=by,
                variables=counted,
                levels=levels_of(self.source, counted),
                denominator="all" if has_blanks else None,
            )

    def _model(self, models: list[Model]) -> dict[str, Any]:
        """The model with the arm as a factor. Another with the arm as a number gives `dose`."""

        def arm_in(model: Model) -> str | None:
            columns = (name for term in model.terms for name in term)
            return next(
                (own for own in columns if TREATMENT_COLUMN.fullmatch(own.removesuffix("N"))), None
            )

        model = next((own for own in models if arm_in(own) in own.classes), models[0])
        doses = [arm_in(own) for own in models if arm_in(own) not in own.classes]
        arm = {arm_in(model): str(self.cohort.arm)}
        terms = [[arm.get(name, name) for name in term] for term in model.terms]
        formula = f"{model.response} ~ {' + '.join(map(':'.join, terms))}"
        self.guessed.append(
            f"The model {formula} is taken from the SAS code, which may be incomplete."
        )
        others = dict.fromkeys(
            name for term in model.terms for name in term if name not in arm and name != model.visit
        )
        options: dict[str, Any] = {
            "by": self._by(without=model.visit),
            "model": formula,
            "factors": [name for name in others if name in model.classes],
            "describe": self.source.having(self.variables, "number"),
        }
        if model.visit is None:
            return self._output("ancova", **options, dose=next(filter(None, doses), None))
        self.guessed.append("The covariance and degrees of freedom are taken to be the defaults.")
        return self._output("mmrm", **options, visit=visit_option(self.source, model.visit))
