"""Simulated collected data for 02PDE2019. The trial's own data are not public."""

from __future__ import annotations

from datetime import date
from typing import Callable

import pandas as pd

from comparisons.studies.simulation import table
from comparisons.studies.simulation.events import medical_history
from comparisons.studies.simulation.stream import Stream
from comparisons.studies.simulation.subjects import Row, Subject, enrol, randomise, treat
from comparisons.studies.simulation.visits import attend

from . import conduct, logs, ratings, safety
from .concentrations import concentrations
from .conduct import HIGH_DOSE, LOW_DOSE, MILLIGRAMS, PLACEBO, TREATMENT_DAYS, Patient

SEED = "02pde2019"
# Subjects screened. The first digit is the country.
SITES = {
    **{"101": 30, "102": 22, "103": 14, "104": 4},
    **{"201": 27, "202": 19, "203": 9, "204": 3},
    **{"301": 28, "302": 20, "303": 10, "304": 2},
}
RANDOMISED, EXTENSIVE_PER_ARM = 165, 17
HIGH_TOTAL = 95

# Chance alone would not reach every rule of the SAP, so one patient is cast for each of these.
PROFILE_CASES = (
    "tied peaks",
    "poor terminal phase",
    "very low profile",
    "nothing measurable",
    "below limit mid-profile",
    "late absorption",
    "fast elimination",
    "interacting drug",
)
CONDUCT_CASES = {
    "never dosed": LOW_DOSE,
    "wrong kit": PLACEBO,
    "died": PLACEBO,
    "left for an event, drug not withdrawn": HIGH_DOSE,
    "lost in follow-up": HIGH_DOSE,
    "23 full doses": LOW_DOSE,
    "22 full doses": HIGH_DOSE,
    "PANSS item missing at Baseline": PLACEBO,
    "PANSS item missing at Week 4": LOW_DOSE,
    "awkward event dates": HIGH_DOSE,
    "awkward medication dates": PLACEBO,
}
EARLY_ENDS = {
    "never dosed": (None, "WITHDRAWAL BY SUBJECT"),
    "died": (17, "DEATH"),
    "left for an event, drug not withdrawn": (11, "ADVERSE EVENT"),
}

FORMS: dict[str, Callable[[Patient], list[Row]]] = {
    "ex": conduct.exposure,
    "dv": conduct.reviewed_deviations,
    "mh": lambda patient: medical_history(patient.subject, 1.3),
    "cm": logs.medications,
    "ae": logs.adverse_events,
    "panss": ratings.panss,
    "cgi": ratings.global_impressions,
    "bacs": ratings.cognition,
    "esrs": ratings.extrapyramidal_symptoms,
    "cssrs": ratings.suicidality,
    "pc": concentrations,
    "lb": safety.laboratory_results,
    "vs": safety.vital_signs,
    "eg": safety.electrocardiograms,
    "pe": safety.clinical_examinations,
    "sc": safety.screening_tests,
}


def simulate(scale: int = 1) -> dict[str, pd.DataFrame]:
    """The tables of 165 × `scale` randomised patients and of those who failed screening."""
    stream = Stream(SEED)
    subjects = enrol(
        stream.fork("enrolment"),
        SITES,
        opens=date(2021, 3, 1),
        days_open=1000,
        ages=(20, 65),
        female=0.4,
        races={"WHITE": 94, "ASIAN": 3, "BLACK OR AFRICAN AMERICAN": 3},
        screening_days=(11, 12),
        scale=scale,
    )
    patients = _randomise(stream.fork("randomisation"), subjects, scale)
    _cast(stream.fork("cases"), patients)
    for patient in patients:
        _follow(patient)
    failures = [subject for subject in subjects if subject.arm is None]
    return {
        "dm": table([*map(conduct.randomised, patients), *map(conduct.screened, failures)]),
        "ie": table(row for subject in failures for row in conduct.unmet_criteria(subject)),
        "ranges": table(safety.normal_ranges()),
        **{name: table(row for p in patients for row in form(p)) for name, form in FORMS.items()},
    }


def _randomise(stream: Stream, subjects: list[Subject], scale: int) -> list[Patient]:
    """Blocks of three or six within the two strata of the baseline PANSS total."""
    totals = {}
    for subject in subjects:
        attend(subject, conduct.BEFORE_DOSING)
        totals[subject.id] = ratings.baseline_total(subject)
    eligible = [
        subject for subject in subjects if totals[subject.id] >= ratings.LOWEST_ELIGIBLE_TOTAL
    ]
    chosen = sorted(stream.sample(eligible, RANDOMISED * scale), key=lambda s: (s.consent, s.id))
    randomise(stream, chosen, list(MILLIGRAMS), stratum=lambda s: totals[s.id] >= HIGH_TOTAL)
    patients = [Patient(subject, received=str(subject.arm)) for subject in chosen]
    for arm in MILLIGRAMS:
        in_arm = [patient for patient in patients if patient.received == arm]
        for patient in stream.sample(in_arm, EXTENSIVE_PER_ARM * scale):
            patient.extensive = True
    return sorted(patients, key=lambda patient: patient.subject.id)


def _cast(stream: Stream, patients: list[Patient]) -> None:
    free = stream.shuffled(patients)
    profiled = (patient for patient in free if patient.extensive and patient.milligrams)
    for case, patient in zip(PROFILE_CASES, profiled):
        patient.case = case
    for case, arm in CONDUCT_CASES.items():
        next(p for p in free if not (p.case or p.extensive) and p.received == arm).case = case


def _follow(patient: Patient) -> None:
    """Treat the patient and hold their visits. Those cast for a rule miss none by chance."""
    subject, case = patient.subject, patient.case or ""
    treat(subject, TREATMENT_DAYS, dropout=0 if case else 0.13)
    if case in EARLY_ENDS:
        subject.last_day, subject.dropout_reason = EARLY_ENDS[case]
    if case == "wrong kit":
        patient.received = LOW_DOSE
    schedule = conduct.SCHEDULE if subject.dosed else conduct.BEFORE_DOSING
    attend(
        subject,
        schedule[:-1] if case == "lost in follow-up" else schedule,
        missed=0 if case else 0.025,
        unscheduled=0.03,
        termination_number=conduct.TERMINATION_NUMBER,
    )
    conduct.give_doses(patient)
