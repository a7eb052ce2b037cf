"""What CDISC's usual columns and codes are called in tables, for data that carry no labels."""

from __future__ import annotations

import re

_ENTRY = ("baseline", "screening", "informed consent", "enrollment", "randomization", "study entry")
_COLUMNS = {
    "AVAL": ("Analysis value", "Observed value", "Actual value", "Result", "Value at visit"),
    "BASE": ("Baseline", "Baseline value"),
    "CHG": ("Change from baseline", "Change", "CFB"),
    "PCHG": ("Percent change from baseline", "% change from baseline", "% change", "PCFB"),
    "AGE": tuple(f"Age at {time}" for time in _ENTRY),
    "SEX": ("Gender",),
    "WEIGHT": ("Body weight",),
    "ETHNIC": ("Ethnicity", "Ethnic group"),
    "BMI": ("Body mass index",),
    "BSA": ("Body surface area",),
    "USUBJID": ("Unique subject identifier", "Subject ID", "Subject number", "Subject"),
    "SUBJID": ("Subject identifier", "Subject ID", "Subject number"),
    "SITEID": ("Site ID", "Site", "Center", "Centre"),
    "PARAM": ("Parameter",),
    "PARAMCD": ("Parameter",),
    "AVISIT": ("Analysis visit", "Visit"),
    "AVISITN": ("Analysis visit", "Visit"),
    "ADT": ("Analysis date", "Date"),
    "ADY": ("Analysis day", "Study day"),
    "ASTDT": ("Start date", "Onset date"),
    "AENDT": ("End date", "Stop date"),
    "ASTDY": ("Start day", "Onset day"),
    "AENDY": ("End day", "Stop day"),
    "AETERM": ("Reported term", "Verbatim term"),
    "AEDECOD": ("Preferred term", "PT"),
    "AEBODSYS": ("System organ class", "Body system", "SOC"),
    "AESOC": ("System organ class", "SOC"),
    "AESEV": ("Severity", "Intensity"),
    "AESER": ("Serious",),
    "AEREL": ("Relationship", "Causality"),
    "AEOUT": ("Outcome",),
    "AEACN": ("Action taken",),
    "DCSREAS": ("Reason for discontinuation from study",),
    "EOSSTT": ("End of study status",),
}
_CODES = {
    "F": ("Female", "Women"),
    "M": ("Male", "Men"),
    "Y": ("Yes",),
    "N": ("No", "Normal"),
    "L": ("Low",),
    "H": ("High",),
    "U": ("Unknown",),
    "": ("Missing",),
}
# Each group holds the names of one value.
_SYNONYMS = (
    ("End of treatment", "EOT"),
    ("End of study", "EOS"),
    ("White", "Caucasian"),
    ("Withdrawal by subject", "Withdrew consent", "Consent withdrawn", "Withdrawal of consent"),
)
_POPULATIONS = (
    ("ITT", "Intent to treat", "Intention to treat"),
    ("FAS", "Full analysis set"),
    ("PP", "PPS", "Per protocol"),
    ("SAF", "Safety"),
    ("EFF", "Efficacy"),
)
TREATMENT_COLUMN = re.compile(r"(ACT)?ARM|TRT(\d\d)?[PA]?", re.IGNORECASE)
# The value itself, and the columns that a table must name to mean them.
ANALYSIS_VALUE, DERIVED_VALUES = "AVAL", ("BASE", "CHG", "PCHG")


def column_names(column: str) -> list[str]:
    """The column's name and its usual labels: WEIGHTBL is `Baseline weight`."""
    name = column.upper()
    if TREATMENT_COLUMN.fullmatch(name):
        return [column, "Treatment", "Treatment group", "Arm"]
    if grouped := re.fullmatch(r"(.{3,}?)(?:GRP?|CAT)\d*N?", name):
        stems = column_names(grouped[1])
        return [column, *(f"{stem} {word}" for stem in stems for word in ("group", "category"))]
    if at_baseline := re.fullmatch(r"(.{3,})BL|BL(.{3,})", name):
        stems = column_names(at_baseline[1] or at_baseline[2])
        return [column, *(f"Baseline {stem}" for stem in stems)]
    return [column, *_COLUMNS.get(name, ())]


def code_names(value: str) -> list[str]:
    """The words that a code stands for, and the code that a word does."""
    codes = [code for code, names in _CODES.items() if code and value.capitalize() == names[0]]
    same = [
        name
        for names in _SYNONYMS
        if value.casefold() in map(str.casefold, names)
        for name in names
    ]
    return [*_CODES.get(value, ()), *codes, *same]


def population_names(name: str) -> tuple[str, ...]:
    wanted = name.casefold()
    return next((ns for ns in _POPULATIONS if wanted in map(str.casefold, ns)), (name,))
