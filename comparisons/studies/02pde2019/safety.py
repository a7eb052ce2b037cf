"""Simulated laboratory tests, vital signs, electrocardiograms and examinations."""

from __future__ import annotations

from comparisons.studies.simulation import examinations
from comparisons.studies.simulation.laboratory import URINE, laboratory
from comparisons.studies.simulation.subjects import Row, Visit
from comparisons.studies.simulation.terms import BODY_SYSTEMS
from comparisons.studies.simulation.visits import EARLY_TERMINATION, visits_named

from .conduct import BASELINE, DAY_ONE, FOLLOW_UP, SCREENING, WEEKS, Patient

TESTS = ("HGB", "WBC", "PLAT", "ALT", "BILI", "CREAT", "GLUC", "PROLCTN", "INR", "PH", "UPROT")
POSITIONS = {"Lying": 0, "On standing": -4, "Standing 3 min": -1}  # shift of the blood pressure
LEAST_PULSE_PRESSURE = 20
TIME_POINTS = ("Pre-dose", "1 h 45 min", "9 h")
# The SAP gives no ranges for vital signs and intervals, so the simulated data bring their own.
NORMAL_RANGES = {
    "SYSBP": (90, 150),
    "DIABP": (55, 95),
    "PULSE": (50, 100),
    "RESP": (12, 20),
    "TEMP": (35.8, 37.5),
    "HR": (50, 100),
    "PR": (120, 200),
    "QRS": (70, 110),
    "RR": (600, 1200),
    "QT": (330, 460),
    "QTCF": (350, 450),
}


def _result_over_limit(row: Row) -> float:
    """The result as a multiple of its upper limit, or 0 if it is no number."""
    text = (row["LBSTRESC"] or "").lstrip(">")
    return float(text) / row["LBSTNRHI"] if text.replace(".", "").isdigit() else 0


def _is_out_of_range(row: Row) -> bool:
    text = row["LBSTRESC"]
    if text is None or "LBSTNRLO" not in row:
        return text not in (None, "NEGATIVE")
    return text[0] in "<>" or not row["LBSTNRLO"] <= float(text) <= row["LBSTNRHI"]


def laboratory_results(patient: Patient) -> list[Row]:
    """LBCLSIG is the investigator's view of a result out of range. LBPRESP is N for extra tests."""
    subject = patient.subject
    stream = subject.stream.fork("assessment")
    rows = laboratory(subject, subject.visits, TESTS)
    for row in rows:
        if row["VISIT"] == SCREENING and _result_over_limit(row) > 1.5:  # exclusion 20
            row["LBSTRESC"] = f"{row['LBSTNRHI']:g}"
        significant = _result_over_limit(row) > 2 and stream.chance(0.5)
        assessed = _is_out_of_range(row) and not stream.chance(0.02)
        row.update(LBPRESP="Y", LBCLSIG=("CS" if significant else "NCS") if assessed else None)
    for visit in subject.visits:
        if stream.chance(0.01):
            sediment = {"LBTESTCD": "UCRYST", "LBCAT": URINE, "LBSTRESC": "FEW", "LBPRESP": "N"}
            rows.append({**subject.row(visit, "LBDT"), **sediment})
    return rows


def _vital_sign_times(patient: Patient) -> list[tuple[Visit, int, str | None]]:
    subject = patient.subject
    daily = [subject.visit(f"Day {day}", 2 + day, day) for day in patient.doses if 2 <= day <= 6]
    thrice = visits_named(subject, DAY_ONE, *WEEKS) + daily
    times: list[tuple[Visit, int, str | None]] = []
    for visit in sorted(subject.visits + daily, key=lambda visit: visit.day):
        points = TIME_POINTS if visit in thrice else (None,)
        times += [(visit, number, point) for number, point in enumerate(points, 1)]
    return times


def vital_signs(patient: Patient) -> list[Row]:
    """One row for each time and position. Breathing and temperature are taken lying down."""
    times = [(*time, position) for time in _vital_sign_times(patient) for position in POSITIONS]
    rows = examinations.vital_signs(patient.subject, [time[0] for time in times], outliers=0.01)
    for row, (visit, number, point, position) in zip(rows, times):
        row.update(VSTPTNUM=number, VSTPT=point, VSPOS=position)
        if row["SYSBP"]:
            row["SYSBP"] += POSITIONS[position]
        if row["SYSBP"] and row["DIABP"]:
            row["DIABP"] = min(row["DIABP"], row["SYSBP"] - LEAST_PULSE_PRESSURE)
        if patient.case == "died" and visit.name == WEEKS[1]:
            row.update(SYSBP=162, DIABP=52)  # one pressure above its range and the other below
        if position != "Lying":
            row.update(RESP=None, TEMP=None)
        if position != "Lying" or visit.day > 0:
            row.update(WEIGHT=None, HEIGHT=None)
    return rows


def electrocardiograms(patient: Patient) -> list[Row]:
    """Nobody enters with a long QT (exclusion 14), and a QTcF of 500 is always significant."""
    subject = patient.subject
    before = visits_named(subject, SCREENING, BASELINE)
    after = [visit for visit in subject.visits if visit.day > 1]
    rows = examinations.electrocardiograms(subject, before, outliers=0)
    # The same stream again, so that the patient keeps their usual values.
    rows += examinations.electrocardiograms(subject, [*before, *after])[len(before) :]
    for row in rows:
        if row["QTCF"] >= 500:
            row["EGCLSIG"] = "Y"
    return [{k: v for k, v in row.items() if k not in ("EGREPNUM", "QTCB")} for row in rows]


def clinical_examinations(patient: Patient) -> list[Row]:
    subject, ends = patient.subject, (SCREENING, WEEKS[-1], EARLY_TERMINATION)
    schedule = {
        "Physical": (visits_named(subject, *ends, BASELINE, *FOLLOW_UP), None),
        "Neurological": (visits_named(subject, *ends, BASELINE, *WEEKS), "Nervous system"),
        "Ophthalmological": (visits_named(subject, *ends), "Eyes"),
        "Dermatological": (visits_named(subject, *ends), "Skin, hair and nails"),
    }
    return [
        {**row, "PECAT": category}
        for category, (visits, system) in schedule.items()
        for row in examinations.physical_examinations(
            subject, visits, [system] if system else BODY_SYSTEMS
        )
    ]


def screening_tests(patient: Patient) -> list[Row]:
    """All are negative, or the patient would not have been randomised."""
    subject = patient.subject
    return [
        {
            **subject.row(visit, "SCDT"),
            "ALCOHOL": "NEGATIVE",
            "DRUGS": "NEGATIVE",
            "SEROLOGY": "NEGATIVE" if visit.name == SCREENING else None,
            "PREGNANCY": "NEGATIVE" if subject.sex == "F" else None,
        }
        for visit in visits_named(subject, SCREENING, BASELINE)
    ]


def normal_ranges() -> list[Row]:
    return [{"PARAMCD": code, "A1LO": lo, "A1HI": hi} for code, (lo, hi) in NORMAL_RANGES.items()]
