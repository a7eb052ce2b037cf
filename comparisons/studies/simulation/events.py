"""Records that belong to no visit: adverse events, medications, history and deviations."""

from __future__ import annotations

from datetime import date, timedelta
from typing import Mapping

from comparisons.studies.simulation.stream import Stream
from comparisons.studies.simulation.subjects import Row, Subject
from comparisons.studies.simulation.terms import CONDITIONS, DEVIATIONS, DRUGS, EVENTS, Drug, Term

RELATIONSHIPS: Mapping[str | None, float] = {"NOT RELATED": 55, "RELATED": 40, None: 5}
SEVERITIES: Mapping[str | None, float] = {"MILD": 60, "MODERATE": 32, "SEVERE": 8}
ACTIONS = {"DOSE NOT CHANGED": 92, "DRUG INTERRUPTED": 5, "DOSE REDUCED": 3}


def as_collected(stream: Stream, day: date, partial: float) -> str | None:
    """ISO text that, with probability `partial`, lacks the day, the month too, or everything."""
    kept = stream.weighted({7: 6, 4: 3, 0: 1}) if stream.chance(partial) else 10
    return day.isoformat()[:kept] or None


def adverse_events(
    subject: Subject,
    mean: float,
    *,
    terms: Mapping[Term, float] = EVENTS,
    relationships: Mapping[str | None, float] = RELATIONSHIPS,
    severities: Mapping[str | None, float] = SEVERITIES,
    days_after: int = 14,
    partial: float = 0.08,
) -> list[Row]:
    """About `mean` events up to `days_after` the last dose, and now and then one before dosing.

    A subject who left for `ADVERSE EVENT` or `DEATH` gets the event that caused it.
    """
    stream = subject.stream.fork("adverse events")
    screening = (subject.consent - subject.day_one).days
    days = [stream.integer(screening, -1) for _ in range(stream.count(0.15)) if screening < 0]
    last = subject.last_day or 0
    if subject.dosed:
        horizon = last + (0 if subject.dropout_reason == "DEATH" else days_after)
        days += [stream.integer(1, horizon) for _ in range(stream.count(mean))]
    causes: list[Row] = [{} for _ in days]
    if subject.dosed and subject.dropout_reason in ("ADVERSE EVENT", "DEATH"):
        days.append(last)
        causes.append(_cause_of_leaving(subject))
    rows = []
    for number, (day, cause) in enumerate(sorted(zip(days, causes), key=lambda pair: pair[0]), 1):
        term, severity = stream.weighted(terms), stream.weighted(severities)
        start, ongoing = subject.date_of(day), stream.chance(0.15)
        end = start + timedelta(days=stream.count(4))
        row = {
            "USUBJID": subject.id,
            "AESEQ": number,
            "AETERM": term.preferred.upper(),
            "AEDECOD": term.preferred,
            "AEBODSYS": term.organ_class,
            "AESTDTC": as_collected(stream, start, partial),
            "AEENDTC": None if ongoing else as_collected(stream, end, partial),
            "AESEV": severity,
            "AESER": "Y" if stream.chance(0.35 if severity == "SEVERE" else 0.01) else "N",
            "AEREL": stream.weighted(relationships) if day > 0 else "NOT RELATED",
            "AEACN": stream.weighted(ACTIONS) if 0 < day <= last else "NOT APPLICABLE",
            "AEOUT": "NOT RECOVERED/NOT RESOLVED" if ongoing else "RECOVERED/RESOLVED",
            "AECONTRT": "Y" if stream.chance(0.3) else "N",
        }
        rows.append({**row, **cause})
    return rows


def _cause_of_leaving(subject: Subject) -> Row:
    if subject.dropout_reason != "DEATH":
        return {"AEACN": "DRUG WITHDRAWN"}
    died = subject.date_of(subject.last_day or 1).isoformat()
    return {
        "AETERM": "CARDIAC ARREST",
        "AEDECOD": "Cardiac arrest",
        "AEBODSYS": "Cardiac disorders",
        "AESTDTC": died,
        "AEENDTC": died,
        "AESEV": "SEVERE",
        "AESER": "Y",
        "AEACN": "DRUG WITHDRAWN",
        "AEOUT": "FATAL",
    }


def coded_drug(drug: Drug) -> Row:
    """The columns that name a medication and its ATC classes."""
    return {
        "CMDECOD": drug.substance,
        "CMATC": drug.code,
        "CMATC2": drug.therapeutic_group,
        "CMATC4": drug.chemical_group,
    }


def medications(
    subject: Subject,
    mean: float,
    *,
    drugs: Mapping[Drug, float] = DRUGS,
    days_after: int = 14,
    partial: float = 0.15,
) -> list[Row]:
    """About `mean` courses: ended before dosing, running through it, or begun during or after."""
    stream = subject.stream.fork("medications")
    rows = []
    for number in range(1, stream.count(mean) + 1):
        drug = stream.weighted(drugs)
        if subject.last_day and stream.chance(0.5):
            start = subject.date_of(stream.integer(1, subject.last_day + days_after))
            end = start + timedelta(days=stream.count(6))
        else:
            start = subject.day_one - timedelta(days=stream.integer(30, 900))
            end = subject.day_one + timedelta(days=stream.integer(-29, 8))
        ongoing = stream.chance(0.25)
        rows.append(
            {
                "USUBJID": subject.id,
                "CMSEQ": number,
                **coded_drug(drug),
                "CMSTDTC": as_collected(stream, start, partial),
                "CMENDTC": None if ongoing else as_collected(stream, end, partial),
                "CMONGO": "Y" if ongoing else "N",
            }
        )
    return rows


def medical_history(
    subject: Subject, mean: float, *, terms: Mapping[Term, float] = CONDITIONS
) -> list[Row]:
    stream = subject.stream.fork("history")
    rows = []
    for number in range(1, stream.count(mean) + 1):
        term = stream.weighted(terms)
        start = subject.consent - timedelta(days=stream.integer(60, 1800))
        past = term.organ_class.startswith("Surgical") or stream.chance(0.3)
        rows.append(
            {
                "USUBJID": subject.id,
                "MHSEQ": number,
                "MHDECOD": term.preferred,
                "MHBODSYS": term.organ_class,
                "MHSTDTC": as_collected(stream, start, 0.6),
                "MHONGO": "N" if past else "Y",
            }
        )
    return rows


def deviations(
    subject: Subject, mean: float, *, terms: Mapping[str, float] = DEVIATIONS, major: float = 0.2
) -> list[Row]:
    stream = subject.stream.fork("deviations")
    return [
        {
            "USUBJID": subject.id,
            "DVSEQ": number,
            "DVDECOD": stream.weighted(terms),
            "DVCAT": "MAJOR" if stream.chance(major) else "MINOR",
            "DVDT": subject.date_of(stream.integer(1, subject.last_day or 1)),
        }
        for number in range(1, stream.count(mean) + 1)
    ]
