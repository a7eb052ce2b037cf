"""Who takes part in the simulated trial, what they are given, and when they are seen."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import NamedTuple

from comparisons.studies.simulation.events import as_collected, deviations
from comparisons.studies.simulation.subjects import Row, Subject, demographics
from comparisons.studies.simulation.terms import DEVIATIONS
from comparisons.studies.simulation.visits import Planned

MILLIGRAMS = {"Placebo": 0, "CPL500036 20 mg": 20, "CPL500036 40 mg": 40}
PLACEBO, LOW_DOSE, HIGH_DOSE = MILLIGRAMS
TREATMENT_DAYS = 28
CAPSULES = 4
COUNTRIES = {"1": "Country A", "2": "Country B", "3": "Country C"}

SCREENING, BASELINE, DAY_ONE = "Screening", "Baseline", "Day 1"
WEEKS = ("Week 1", "Week 2", "Week 3", "Week 4")
FOLLOW_UP = ("Follow-up 1", "Follow-up 2")
# The protocol randomises on a "Day 0", so its "Day -1" is two days before the first dose.
BEFORE_DOSING = (Planned(SCREENING, 1, -10, 1), Planned(BASELINE, 2, -2))
SCHEDULE = (
    *BEFORE_DOSING,
    Planned(DAY_ONE, 3, 1),
    *(Planned(name, 8 + week, 7 * week) for week, name in enumerate(WEEKS, 1)),
    *(Planned(name, 13 + n, 7 * n, 1, after_last_dose=True) for n, name in enumerate(FOLLOW_UP, 1)),
)
TERMINATION_NUMBER = 13


class Dose(NamedTuple):
    time: datetime
    capsules: int


@dataclass
class Patient:
    """A randomised subject. `case` names the rule of the SAP that they are there to exercise."""

    subject: Subject
    received: str
    extensive: bool = False
    case: str | None = None
    doses: dict[int, Dose] = field(default_factory=dict)

    @property
    def milligrams(self) -> int:
        return MILLIGRAMS[self.received]


def minutes(moment: datetime) -> str:
    return moment.isoformat(timespec="minutes")


def give_doses(patient: Patient) -> None:
    """A morning dose each day. Those of the two pharmacokinetic profiles are always full."""
    subject = patient.subject
    stream = subject.stream.fork("doses")
    short_days = {"23 full doses": 5, "22 full doses": 6}.get(patient.case or "")
    for day in range(1, (subject.last_day or 0) + 1):
        capsules = stream.weighted({CAPSULES: 985, 2: 7, 0: 8})
        if day in (1, 7, subject.last_day):
            capsules = CAPSULES
        if short_days:
            capsules = 2 if 10 <= day < 10 + short_days else CAPSULES
        morning = datetime.combine(subject.date_of(day), time(8))
        patient.doses[day] = Dose(morning + timedelta(minutes=stream.integer(0, 20)), capsules)


def exposure(patient: Patient) -> list[Row]:
    return [
        {
            "USUBJID": patient.subject.id,
            "EXDAY": day,
            "EXDTC": minutes(dose.time),
            "EXTRT": patient.received,
            "EXCAPS": dose.capsules,
            "EXDOSE": patient.milligrams * dose.capsules / CAPSULES,
        }
        for day, dose in patient.doses.items()
    ]


def screened(subject: Subject) -> Row:
    """What is known of everyone who consented."""
    stream = subject.stream.fork("disease")
    years_ill = stream.uniform(2.1, max(2.2, (subject.consent - subject.birth).days / 365.25 - 18))
    diagnosed = subject.consent - timedelta(days=int(365.25 * years_ill))
    worsened = subject.consent - timedelta(days=stream.integer(3, 40))
    return {
        **demographics(subject),
        "COUNTRY": COUNTRIES[subject.site[0]],
        "DIAGDTC": as_collected(stream, diagnosed, 0.5),
        "EXACDTC": worsened.isoformat()[: 7 if stream.chance(0.15) else 10],
    }


def randomised(patient: Patient) -> Row:
    subject = patient.subject
    reason, last_day = subject.dropout_reason, subject.last_day or -1
    if patient.case == "lost in follow-up":
        reason, last_day = "LOST TO FOLLOW-UP", TREATMENT_DAYS + 7
    elif reason is None:
        last_day = TREATMENT_DAYS + 14
    elif reason == "WITHDRAWAL BY SUBJECT" and subject.dosed:
        last_day += 1
    return {
        **screened(subject),
        "RANDDT": subject.date_of(-1),
        "PKGROUP": "Extensive" if patient.extensive else "Sparse",
        "EOSSTT": "DISCONTINUED" if reason else "COMPLETED",
        "EOSDT": subject.date_of(last_day),
        "DCSREAS": reason,
    }


def unmet_criteria(subject: Subject) -> list[Row]:
    stream = subject.stream.fork("eligibility")
    visit = stream.weighted({SCREENING: 2, BASELINE: 1})
    criteria = ("Inclusion 4", "Inclusion 5", "Exclusion 1", "Exclusion 5", "Exclusion 20")
    return [
        {"USUBJID": subject.id, "VISIT": visit, "IETEST": criterion}
        for criterion in sorted(stream.sample(criteria, stream.integer(1, 2)))
    ]


def reviewed_deviations(patient: Patient) -> list[Row]:
    """Deviations as a data review meeting would class them. DVPKFL marks an effect on the PK."""
    subject = patient.subject
    # Every randomised patient is eligible.
    terms = {term: weight for term, weight in DEVIATIONS.items() if "Eligibility" not in term}
    found = deviations(subject, 0.45, terms=terms, major=0.1)
    rows: list[Row] = [{**row, "DVPKFL": "N"} for row in found]
    if patient.case == "interacting drug":
        rows.append(
            {
                "USUBJID": subject.id,
                "DVSEQ": len(rows) + 1,
                "DVDECOD": "Prohibited medication",
                "DVCAT": "MAJOR",
                "DVDT": subject.date_of(5),
                "DVPKFL": "Y",
            }
        )
    return rows
