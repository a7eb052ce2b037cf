"""Simulated adverse events and medications, which fit each patient's doses and ratings."""

from __future__ import annotations

from datetime import timedelta

from comparisons.studies.simulation import events
from comparisons.studies.simulation.subjects import Row
from comparisons.studies.simulation.terms import DIGESTIVE, NERVOUS, PSYCHIATRIC, Drug, Term

from .conduct import Patient, minutes
from .ratings import suicidality

RELATIONSHIPS = {
    "NOT RELATED": 35,
    "UNLIKELY": 15,
    "POSSIBLE": 28,
    "PROBABLE": 14,
    "DEFINITE": 4,
    None: 4,
}
CAN_BE_SERIOUS = ("Cardiac arrest", "Fall", "Pneumonia")
WORSENING, SUICIDE_ATTEMPT = Term(PSYCHIATRIC, "Schizophrenia"), Term(
    PSYCHIATRIC, "Suicide attempt"
)
INTOLERANCES = (Term(NERVOUS, "Somnolence"), Term(NERVOUS, "Akathisia"), Term(DIGESTIVE, "Nausea"))
ACTION_BY_CAPSULES = {0: "DRUG INTERRUPTED", 2: "DOSE REDUCED"}
ANTIPSYCHOTICS = (
    Drug("Risperidone", "N05AX08", "Psycholeptics", "Other antipsychotics"),
    Drug("Aripiprazole", "N05AX12", "Psycholeptics", "Other antipsychotics"),
    Drug(
        "Olanzapine", "N05AH03", "Psycholeptics", "Diazepines, oxazepines, thiazepines and oxepines"
    ),
    Drug("Haloperidol", "N05AD01", "Psycholeptics", "Butyrophenone derivatives"),
)


def _awkward_dates(patient: Patient) -> list[tuple[str | None, str | None]]:
    """Starts and ends around the first dose, one for each branch of the SAP's date rules."""
    dose, day = patient.doses[1].time, patient.subject.date_of
    month, eve = day(1).isoformat()[:7], day(-1).isoformat()
    early, late = (minutes(dose + timedelta(hours=hours)) for hours in (-1, 3))
    return [
        (month, None),
        (month[:4], month),
        (None, day(9).isoformat()),
        (None, eve),
        (eve[:7], eve),
        (early, early),
        (late, late),
    ]


def _with_awkward_dates(patient: Patient, rows: list[Row], prefix: str) -> list[Row]:
    """Move the first records to those dates."""
    for row, (start, end) in zip(rows, _awkward_dates(patient)):
        row.update({f"{prefix}STDTC": start, f"{prefix}ENDTC": end})
    return rows


def _coded(term: Term) -> Row:
    return {
        "AETERM": term.preferred.upper(),
        "AEDECOD": term.preferred,
        "AEBODSYS": term.organ_class,
    }


def _chance_events(patient: Patient) -> list[Row]:
    """None of these changes a dose, and one that is serious is of a kind that can be."""
    awkward = patient.case == "awkward event dates"
    mean = 12 if awkward else 0.9 + patient.milligrams / 60
    rows = events.adverse_events(patient.subject, mean, relationships=RELATIONSHIPS)
    if awkward:
        _with_awkward_dates(patient, rows, "AE")
    for row in rows:
        if row["AESER"] == "Y" and row["AEDECOD"] not in CAN_BE_SERIOUS:
            row.update(_coded(WORSENING), AESEV="SEVERE")
        if row["AEDECOD"] == "Weight increased" and not awkward:
            row["AEENDTC"] = None
        if awkward or row["AEACN"] in ACTION_BY_CAPSULES.values():
            row["AEACN"] = "DOSE NOT CHANGED"
        if row["AEOUT"] == "FATAL":
            row["AEREL"] = "UNLIKELY"
        elif awkward or not row["AEENDTC"]:
            row["AEOUT"] = "RECOVERED/RESOLVED" if row["AEENDTC"] else "NOT RECOVERED/NOT RESOLVED"
    return rows


def _one_day_event(term: Term, day: str, **facts: str) -> Row:
    ended = {"AESTDTC": day, "AEENDTC": day, "AEOUT": "RECOVERED/RESOLVED", "AECONTRT": "N"}
    return {**_coded(term), **ended, **facts}


def _events_behind_short_doses(patient: Patient) -> list[Row]:
    """Some of the doses that were missed or halved were so because of an event."""
    stream = patient.subject.stream.fork("short doses")
    return [
        _one_day_event(
            stream.choice(INTOLERANCES),
            dose.time.date().isoformat(),
            AESEV="MODERATE",
            AESER="N",
            AEREL="PROBABLE",
            AEACN=ACTION_BY_CAPSULES[dose.capsules],
        )
        for dose in patient.doses.values()
        if dose.capsules in ACTION_BY_CAPSULES and stream.chance(0.2)
    ]


def _suicide_attempts(patient: Patient) -> list[Row]:
    """An attempt that the C-SSRS finds is a serious event, on the day before that visit."""
    last_dose = patient.subject.date_of(patient.subject.last_day or 1)
    days = [row["QSDT"] - timedelta(days=1) for row in suicidality(patient) if row["CSS09"] == "Y"]
    return [
        _one_day_event(
            SUICIDE_ATTEMPT,
            day.isoformat(),
            AESEV="SEVERE",
            AESER="Y",
            AEREL="NOT RELATED",
            AEACN="DOSE NOT CHANGED" if day <= last_dose else "NOT APPLICABLE",
        )
        for day in days
    ]


def adverse_events(patient: Patient) -> list[Row]:
    """AEDISCON marks the event for which the patient left the study."""
    rows = [
        *_chance_events(patient),
        *_events_behind_short_doses(patient),
        *_suicide_attempts(patient),
    ]
    for number, row in enumerate(rows, 1):
        left = row["AEACN"] == "DRUG WITHDRAWN"
        row.update(USUBJID=patient.subject.id, AESEQ=number, AEDISCON="Y" if left else "N")
        if left and patient.case == "left for an event, drug not withdrawn":
            row["AEACN"] = "UNKNOWN"
    return rows


def _antipsychotics(patient: Patient) -> list[Row]:
    """Most patients wash out an antipsychotic, and all who can take one after their last dose."""
    subject = patient.subject
    stream = subject.stream.fork("antipsychotics")
    drug = events.coded_drug(stream.choice(ANTIPSYCHOTICS))
    rows = []
    if stream.chance(0.85):
        began = events.as_collected(stream, subject.date_of(-stream.integer(90, 700)), 0.4)
        stopped = subject.date_of(-stream.integer(5, 8)).isoformat()
        rows.append({**drug, "CMSTDTC": began, "CMENDTC": stopped, "CMONGO": "N"})
    if subject.last_day and subject.dropout_reason not in ("DEATH", "LOST TO FOLLOW-UP"):
        resumed = subject.date_of(subject.last_day + 1).isoformat()
        rows.append({**drug, "CMSTDTC": resumed, "CMENDTC": None, "CMONGO": "Y"})
    return rows


def medications(patient: Patient) -> list[Row]:
    """Medications taken by chance, and then the patient's antipsychotic."""
    awkward = patient.case == "awkward medication dates"
    rows = events.medications(patient.subject, 12 if awkward else 2)
    if awkward:
        _with_awkward_dates(patient, rows, "CM")
        rows = [{**row, "CMONGO": "N" if row["CMENDTC"] else "Y"} for row in rows]
    return [
        {"USUBJID": patient.subject.id, "CMSEQ": number, **row}
        for number, row in enumerate([*rows, *_antipsychotics(patient)], 1)
    ]
