"""Simulated PANSS, CGI, BACS, ESRS and C-SSRS ratings, item by item."""

from __future__ import annotations

from typing import Mapping

from comparisons.studies.simulation.scales import cssrs, item_names, latent_course, onset
from comparisons.studies.simulation.stream import Stream, clamp, rounded
from comparisons.studies.simulation.subjects import Row, Subject, Visit
from comparisons.studies.simulation.visits import EARLY_TERMINATION, UNSCHEDULED, visits_named

from .conduct import BASELINE, DAY_ONE, FOLLOW_UP, SCREENING, WEEKS, Patient

SUBSCALES = {"P": (7, 3.6), "N": (7, 3.2), "G": (16, 2.8), "S": (3, 2.2)}  # items, usual score
TOTAL_ITEMS = [item for part in "PNG" for item in item_names(part, SUBSCALES[part][0], 1)]
ENTRY_ITEMS = ("P1", "P2", "P3", "P6", "G9")  # inclusion 4 asks for three of these at 5 or more
LOWEST_ELIGIBLE_TOTAL = 80
IMPROVEMENT = {0: 0.55, 20: 0.85, 40: 1.1}  # points an item in the long run, by dose
BACS_TASKS = ("VERBMEM", "DIGITSEQ", "TOKEN", "FLUENCY", "SYMBOL", "TOWER")


def _severity(subject: Subject, milligrams: int) -> dict[Visit, float]:
    """Points an item above the usual. Before dosing it does not depend on the dose."""
    return latent_course(
        subject.stream.fork("illness"),
        subject.visits,
        lambda day: -IMPROVEMENT[milligrams] * onset(day, 14),
        between=0.2,
        drift=0.2,
        noise=0.06,
    )


def _panss_items(subject: Subject, visit: Visit, severity: float) -> Row:
    profile, stream = subject.stream.fork("profile"), subject.stream.fork("panss", visit.name)
    row = {}
    for part, (count, usual) in SUBSCALES.items():
        level = usual + profile.normal(0, 0.25) + severity * (1.2 if part == "P" else 0.9)
        for item in item_names(part, count, 1):
            own = profile.normal(1.2 if item in ENTRY_ITEMS else -0.1, 0.6)
            row[item] = int(clamp(rounded(stream.normal(level + own, 0.35)), 1, 7))
    return row


def _total(items: Mapping[str, int]) -> int:
    return sum(items[name] for name in TOTAL_ITEMS)


def baseline_total(subject: Subject) -> int:
    """The PANSS total that stratifies the randomisation."""
    (visit,) = visits_named(subject, BASELINE)
    return _total(_panss_items(subject, visit, _severity(subject, 0)[visit]))


def _points_short_of_entry(ratings: list[Row]) -> dict[str, int]:
    """What the three highest entry items lack of 5, in the lowest of these ratings."""
    lowest = {item: min(rating[item] for rating in ratings) for item in ENTRY_ITEMS}
    highest_three = sorted(ENTRY_ITEMS, key=lambda item: -lowest[item])[:3]
    return {item: max(0, 5 - lowest[item]) for item in highest_three}


def _shift_symptoms(items: Row, points: Mapping[str, int]) -> None:
    """Move points to the entry items from others of their subscale, so that no subscale changes."""
    for item, count in points.items():
        others = [name for name in items if name[0] == item[0] and name not in points]
        for _ in range(min(count, 7 - items[item])):
            highest = max(others, key=items.__getitem__)
            if items[highest] > 1:
                items[highest] -= 1
                items[item] += 1


def _eligible_ratings(patient: Patient) -> dict[Visit, Row]:
    """The PANSS at each visit, which meets inclusions 4 and 5 and avoids exclusion 1."""
    subject = patient.subject
    severity = _severity(subject, patient.milligrams)
    visits = [visit for visit in subject.visits if visit.name not in FOLLOW_UP]
    rated = {visit: _panss_items(subject, visit, severity[visit]) for visit in visits}
    screening, baseline = visits_named(subject, SCREENING, BASELINE)
    first, second = _total(rated[screening]), _total(rated[baseline])
    if first < LOWEST_ELIGIBLE_TOTAL or (first - second) / (first - 30) >= 0.2:
        rated[screening] = dict(rated[baseline])
    points = _points_short_of_entry([rated[screening], rated[baseline]])
    for items in rated.values():
        _shift_symptoms(items, points)
    return rated


def panss(patient: Patient) -> list[Row]:
    subject = patient.subject
    stream = subject.stream.fork("raters")
    raters = stream.shuffled(f"{subject.site}-{letter}" for letter in "AB")
    rows = []
    for visit, items in _eligible_ratings(patient).items():
        unrated = patient.case == f"PANSS item missing at {visit.name}"
        if unrated or (visit.day > 0 and stream.chance(0.012)):
            items["P5" if unrated else stream.choice(TOTAL_ITEMS)] = None
        rows.append({**subject.row(visit, "QSDT"), "RATER": raters[stream.chance(0.1)], **items})
    return rows


def global_impressions(patient: Patient) -> list[Row]:
    subject = patient.subject
    stream, severity = subject.stream.fork("cgi"), _severity(subject, patient.milligrams)
    (baseline,) = visits_named(subject, BASELINE)
    rows = []
    for visit in visits_named(subject, SCREENING, BASELINE, *WEEKS, EARLY_TERMINATION):
        dosed, change = visit.day > 0, severity[visit] - severity[baseline]
        ill = clamp(stream.normal(5 + 1.5 * severity[visit], 0.4), 1 if dosed else 4, 7)
        improved = clamp(stream.normal(3.8 + 2 * change, 0.45), 1, 7)
        rated = {"CGIS": rounded(ill), "CGII": rounded(improved) if dosed else None}
        rows.append({**subject.row(visit, "QSDT"), **rated})
    return rows


def cognition(patient: Patient) -> list[Row]:
    """T-scores, as the vendor would send them back. Some patients cannot do the tasks."""
    subject = patient.subject
    stream = subject.stream.fork("bacs")
    ability = latent_course(
        stream,
        visits_named(subject, BASELINE, WEEKS[1], WEEKS[3], EARLY_TERMINATION),
        lambda day: 33 + (3 + patient.milligrams / 15) * onset(day, 14),
        between=8,
        drift=1.8,
    )
    rows = []
    for visit, level in ability.items():
        tasks = {task: max(1, int(rounded(stream.normal(level, 6)))) for task in BACS_TASKS}
        composite = max(1, rounded(50 + 1.4 * (sum(tasks.values()) / len(tasks) - 50)))
        if not stream.chance(0.02):
            rows.append({**subject.row(visit, "QSDT"), **tasks, "COMPOSITE": composite})
    return rows


def _signs(stream: Stream, names: list[str], highest: int, risk: float) -> Row:
    return {n: min(1 + stream.count(0.8), highest) if stream.chance(risk) else 0 for n in names}


def _movements(stream: Stream, prefix: str, count: int, risk: float) -> Row:
    """Amplitude from 0 to 4 and, above borderline, frequency from 1 to 3. The plan scores them."""
    row: Row = {}
    for name, amplitude in _signs(stream, item_names(prefix, count, 1), 4, risk).items():
        row[f"{name}AMP"] = amplitude
        row[f"{name}FRQ"] = stream.integer(1, 3) if amplitude > 1 else None
    return row


def extrapyramidal_symptoms(patient: Patient) -> list[Row]:
    subject = patient.subject
    stream = subject.stream.fork("esrs")
    liability = stream.lognormal(0.02, 1)
    rows = []
    for visit in subject.visits:
        on_drug = 1 < visit.day <= (subject.last_day or 0)
        risk = liability * (1 + on_drug * patient.milligrams / 30)
        items = {
            **_signs(stream, item_names("QUEST", 7, 1), 3, risk),
            **_movements(stream, "TREMOR", 8, risk),
            **_signs(stream, item_names("PARK", 9, 1), 6, risk),
            **_signs(stream, item_names("DYSTON", 10, 1), 6, risk / 3),
            **_movements(stream, "DYSKIN", 7, risk / 2),
            **_signs(stream, ["CGIDYSK", "CGIPARK", "CGIDYST", "CGIAKAT"], 8, 2 * risk),
        }
        if stream.chance(0.01):
            items[stream.choice(["QUEST2", "TREMOR1AMP", "PARK4"])] = None
        if not visit.name.startswith(UNSCHEDULED):
            rows.append({**subject.row(visit, "QSDT"), **items})
    return rows


def suicidality(patient: Patient) -> list[Row]:
    """The answers at screening cover the past six months, later ones the time since the last."""
    skipped = (DAY_ONE, WEEKS[0], WEEKS[2])
    rows = cssrs(patient.subject, [v for v in patient.subject.visits if v.name not in skipped])
    for row in rows:
        del row["CSSNSSI"]
        if row["VISIT"] in (SCREENING, BASELINE):  # these would have barred entry
            row.update(CSS04="N", CSS05="N", CSS09="N")
    return rows
