"""Each caution of the selection, expressions and steps, and the fix that settles it."""

import pandas as pd
import pytest

from comparisons.common.errors import InputError
from pyimpl.cautions.spelling import caution_of_near_misses
from tests.frames import frame
from tests.support import OUTPUT

ADSL = frame(
    """USUBJID, ARM, SEX, AGE, TRTSDT, BASE, CHG
    S-1, A, F, 60, 2024-03-10, 20, 1
    S-2, A, M, , 2024-03-10, 21, 2
    S-3, B, F, 70, 2024-03-10, ND, 4
    S-4, B, M, 80, 2024-03-10, 20, 3
    S-5, B, M, 50, 2024-03-10, 21, 7"""
)
EVENTS = frame(
    """USUBJID, SEQ, TERM, REL, STDTC, ASTDT, AENDT, ADY, AVAL, RESULT
    S-1, 1, Rash, NONE, 2019-05, , 2024-02-01, 29, , <0.5
    S-1, 2, Pain, PROBABLE, 2024-03-10, 2024-03-10, , 31, 20, 3
    S-3, 3, Rash, , 2024-03-12T08:00, 2024-03-12, , 12, 5, 4
    S-3, 4, Pain, POSSIBLE, 2024-03-12, 2024-03-12, , 40, 6, 5"""
)
INCIDENCE = "method: incidence, population: safety, terms: [TERM]"
WINDOWS = "ties: later, windows: [{visit: A, number: 1, to: %d, target: 5}, %s]"
WEEK_4 = "{visit: Week 4, number: 4, from: 22, to: 35, target: 29}"
CRITERION = "method: criteria, population: safety, criteria: [{label: a, when: REL == '%s'}]"
JOIN = "join: {dataset: adsl, columns: [TRTSDT]}"


def plan_of(engine, output, steps="", events=EVENTS, adsl=ADSL, population="", **rest):
    return engine.plan(
        f"{{dataset: derived, {output}}}",
        datasets={"adsl": adsl, "events": events, "derived": f"{{from: events, steps: [{steps}]}}"},
        populations=f"{{safety: {{dataset: adsl, {population}}}}}",
        treatment="{variable: ARM, levels: [A, B]}",
        **rest,
    )


def cautions(engine, output=INCIDENCE, steps="filter: SEQ > 0", **rest):
    side = engine.side(*plan_of(engine, output, steps, **rest))
    side.check([OUTPUT])
    result = side.compute(OUTPUT)
    assert result.problem is None, result.problem
    return result.cautions


def codes(*arguments, **rest):
    return sorted({caution.code for caution in cautions(*arguments, **rest)})


def where(condition):
    return {"output": f"{INCIDENCE}, where: '{condition}'"}


def compute(expression):
    return {"steps": f"compute: {{X: '{expression}'}}"}


def with_option(text, option, key="output"):
    return {key: text % ""}, {key: text % f", {option}"}


CASES = [
    ("near-miss", where('REL in ("POSSIBLE", "PROBABLY")'), where('REL in ("POSSIBLE", "LIKELY")')),
    ("near-miss", compute('TERM == "RASH"'), compute('upper(TERM) == "RASH"')),
    ("near-miss", compute('contains(TERM, "rash")'), compute('contains(TERM, "Fever")')),
    ("near-miss", {"population": """where: 'SEX in ("F", "Male")'"""}, {}),
    ("near-miss", {"events": EVENTS.assign(TERM=["Rash", "RASH"] * 2)}, {}),
    (
        "near-miss",
        {"output": CRITERION % "None"},
        {"output": CRITERION % "NONE"},
    ),
    ("missing-excluded", where('REL != "NONE"'), where('REL != "NONE" or missing(REL)')),
    ("missing-excluded", where('REL not in ("NONE")'), where('not REL == "NONE"')),
    (
        "missing-excluded",
        {"steps": "filter: AVAL < 10"},
        {"steps": "filter: AVAL < 10 and SEQ > 1"},
    ),
    (
        "missing-excluded",
        {"population": "where: AGE < 75"},
        {"population": "where: AGE < 75 and not missing(AGE)"},
    ),
    (
        "missing-as-false",
        compute('if(AVAL < 10, "low", "high")'),
        compute('case(AVAL < 10, "low", AVAL >= 10, "high")'),
    ),
    (
        "missing-as-false",
        *with_option(
            "method: criteria, population: safety, by: [TERM], "
            "criteria: [{label: a, when: AVAL > 5%s}]",
            "among: not missing(AVAL)",
        ),
    ),
    ("text-not-converted", compute("date(STDTC)"), compute("date(STDTC, null)")),
    ("text-not-converted", compute("number(RESULT)"), compute("coalesce(number(RESULT), 0)")),
    (
        "text-not-converted",
        compute("if(SEQ < 3, number(RESULT), 0)"),
        compute('if(starts_with(RESULT, "<"), 0, number(RESULT))'),
    ),
    ("text-not-converted", compute("hours(STDTC, STDTC)"), compute("hours(STDTC, STDTC, null)")),
    (
        "unequal-precision",
        compute("STDTC >= datetime(ASTDT) + 3600"),
        compute("STDTC <= datetime(ASTDT) + 3600"),
    ),
    (
        "unmatched",
        compute('case(REL == "NONE", 0, REL == "PROBABLE", 1)'),
        compute('case(REL == "NONE", 0, REL == "PROBABLE", 1, null)'),
    ),
    (
        "unmatched",
        *with_option(
            "categorize: {variable: AVAL, into: C, categories: {a: '< 6', b: '> 6'}%s}",
            "unmatched: allow",
            "steps",
        ),
    ),
    (
        "unmatched",
        {"steps": f"window: {{value: AVAL, {WINDOWS % (10, WEEK_4)}}}"},
        {"steps": f"window: {{value: AVAL, {WINDOWS % (21, WEEK_4)}}}"},
    ),
    (
        "unmatched",
        *with_option(
            "compute: {SEX: TERM}, join: {dataset: adsl, by: [USUBJID, SEX], columns: [AGE]%s}",
            "unmatched: allow",
            "steps",
        ),
    ),
    (
        "empty-record",
        *with_option(f"window: {{{WINDOWS % (21, WEEK_4)}%s}}", "value: none", "steps"),
    ),
    (
        "empty-record",
        *with_option(
            "pick: {order: [ASTDT, SEQ], take: first, flag: F%s}", "value: ASTDT", "steps"
        ),
    ),
    (
        "ended-before-dose",
        *with_option(JOIN + ", treatment_emergent: {into: F%s}", "end: none", "steps"),
    ),
    (
        "below-limit",
        *with_option(
            "compute: {USUBJID: \"'S-1'\", C: abs(SEQ - 2), D: 1}, "
            "nca: {time: SEQ, concentration: C, dose: D%s}, compute: {TERM: D}",
            "below_limit_between: zero",
            "steps",
        ),
    ),
    (
        "subject-not-in-population",
        {"adsl": ADSL.tail(4)},
        {"adsl": ADSL.tail(4), "population": "unknown_subjects: exclude"},
    ),
    (
        "subject-not-in-population",
        {"adsl": ADSL.tail(4), "steps": f"{JOIN}, filter: not missing(TRTSDT)"},
        {"population": "where: SEX == 'M' or AGE == 70", "steps": JOIN},
    ),
    (
        "sorted-as-text",
        *(
            {
                "steps": "baseline: {where: SEQ > 0, order: [AT]}",
                "events": EVENTS.assign(AT=times * 2),
            }
            for times in (["9:30", "10:15"], ["09:30", "10:15"])
        ),
    ),
    ("sorted-as-text", compute('text(ADY) > "5"'), compute('text(ADY) > "20"')),
    ("empty-group", *with_option(INCIDENCE + ", by: [SEX]%s", "empty_groups: omit")),
    (
        "denominator-not-narrowed",
        where('SEX == "F"'),
        {"output": f"{INCIDENCE}, subgroup: SEX == 'F'"},
    ),
    (
        "repeated-subjects",
        *with_option("method: summary, population: safety, variables: [AVAL]%s", "by: [TERM]"),
    ),
    (
        "repeated-subjects",
        *with_option(
            "method: frequency, population: safety, variables: [TERM]%s", "repeated_subjects: allow"
        ),
    ),
    (
        "missing-counts-rows",
        *with_option(
            "method: frequency, population: safety, variables: [SEX], missing: Missing, "
            "denominator: population%s",
            "missing_counts: rows",
        ),
    ),
    (
        "arm-differs",
        *(
            {
                "output": "method: summary, population: safety, variables: [SEQ], by: [TERM]",
                "events": e,
            }
            for e in (EVENTS.assign(ARM="A"), EVENTS.assign(ARM=list("AABB")))
        ),
    ),
    (
        "subject-in-two-arms",
        {"adsl": pd.concat([ADSL, ADSL.head(1).assign(ARM="B")]), "events": EVENTS.assign(ARM="B")},
        {
            "adsl": pd.concat([ADSL.assign(ARM="A"), ADSL.assign(ARM="B")]),
            "events": EVENTS.assign(ARM="B"),
        },
    ),
    (
        "numbers-as-text",
        *(
            {
                "output": f"method: ancova, model: CHG ~ ARM + BASE{more}",
                "events": ADSL.assign(SEQ=1),
            }
            for more in ("", ", factors: [BASE]")
        ),
    ),
]


@pytest.mark.parametrize("code, mistake, settled", CASES, ids=[case[0] for case in CASES])
def test_a_caution_is_raised_and_can_be_settled(python_engine, code, mistake, settled):
    assert codes(python_engine, **mistake) == [code]
    assert codes(python_engine, **settled) == []


@pytest.mark.parametrize(
    "text, held, near",
    [
        ("Yes", ["Y", "N"], True),
        ("Week 08", ["WEEK 8", "WEEK 6"], True),
        ("MLID", ["MILD", "SEVERE"], True),
        ("POSSIBLE", ["POSSIBLY RELATED", "POSSIBLE RELATED"], True),
        ("SEVERE", ["SEVERE", "Severe"], True),
        ("Y", ["N"], False),
        ("Week 8", ["Week 6", "Week 80"], False),
        ("ALT", ["AST", "ALP"], False),
        ("QTCF", ["QTCB"], False),
        ("GLUC", ["GLUC", "_GLUC"], False),
        ("RELATED", ["NOT RELATED", "UNRELATED"], False),
        ("Grade II", ["Grade III"], False),
        ("HYPOTENSION", ["HYPERTENSION"], False),
        (">=65", ["<65"], False),
    ],
)
def test_what_counts_as_a_near_miss(text, held, near):
    raised = []
    caution_of_near_misses("X", [text], held, lambda code, message: raised.append(code))
    assert bool(raised) == near


def test_a_steps_caution_names_its_dataset_and_reaches_what_rests_on_it(python_engine):
    rates = {"id": "rates", "method": "proportion", "dataset": "joined", "response": "AGE == 60"}
    output = "method: testing_sequence, hypotheses: [{label: a, output: rates}]"
    joined = "{from: adsl, steps: [join: {dataset: derived, columns: [X], where: SEQ == 1}]}"
    plan, frames = python_engine.plan(
        f"{{{output}}}",
        datasets={
            "adsl": ADSL.dropna(),
            "events": EVENTS,
            "derived": "{from: events, steps: [compute: {X: date(STDTC)}]}",
            "joined": joined,
        },
        others=[rates],
        treatment="{variable: ARM, levels: [A, B]}",
    )
    side = python_engine.side(plan, frames)
    side.check([OUTPUT])
    (caution,) = side.cautions("rates")
    assert side.compute(OUTPUT).cautions == [caution]
    assert (caution.code, caution.dataset) == ("text-not-converted", "derived")
    assert "step 1 (compute)" in caution.message and "2019-05" in caution.message


def test_unknown_subjects_can_be_refused(python_engine):
    with pytest.raises(InputError, match="records of S-1, but adsl has no such subject"):
        cautions(python_engine, adsl=ADSL.tail(4), population="unknown_subjects: refuse")
