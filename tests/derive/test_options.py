"""The other rule of each step that has a caution, and numbers that are equal but for rounding."""

import pytest

from tests.frames import column, frame, records
from tests.support import refused

WEEK_4 = [{"visit": "Week 4", "number": 4, "from": 22, "to": 35, "target": 29}]
VISITS = frame("USUBJID, SEQ, ADY, AVAL\n S1, 1, 29, \n S1, 2, 31, 20\n S1, 3, 40, 25")


@pytest.mark.parametrize("value, flags", [("AVAL", "NYN"), ("none", "YNN"), (None, "YNN")])
def test_value_keeps_an_empty_record_from_being_chosen(engine, value, flags):
    steps = [
        {"window": {"windows": WEEK_4, "ties": "later", "value": value}},
        {"pick": {"order": ["AVAL"], "take": "first", "flag": "LOWFL", "value": value}},
    ]
    derived = engine.derive(steps, VISITS)
    assert column(derived, "ANL01FL") == column(derived, "LOWFL") == list(flags)


@pytest.mark.parametrize("end, flags", [("AENDT", "NYY"), ("none", "YYY")])
def test_an_event_that_ended_before_the_first_dose(engine, end, flags):
    data = frame(
        """SEQ, ASTDT, AENDT, TRTSDT
        1, , 2024-02-05, 2024-03-10
        2, , 2024-03-10, 2024-03-10
        3, 2024-03-12, , 2024-03-10"""
    )
    derived = engine.derive([{"treatment_emergent": {"end": end}}], data)
    assert column(derived, "TRTEMFL") == list(flags)


@pytest.mark.parametrize(
    "step, options",
    [
        ("window", {"windows": WEEK_4, "ties": "later"}),
        ("categorize", {"variable": "AVAL", "into": "C", "categories": {"low": "< 25"}}),
        ("join", {"dataset": "other", "columns": ["X"], "by": ["SEQ"]}),
    ],
)
def test_unmatched_rows_can_be_refused(engine, step, options):
    other = {"other": frame("SEQ, X\n 1, 1\n 2, 2")}
    allowed = engine.derive([{step: {**options, "unmatched": "allow"}}], VISITS, datasets=other)
    assert len(allowed) == 3
    with refused("unmatched"):
        engine.derive([{step: {**options, "unmatched": "refuse"}}], VISITS, datasets=other)


def test_a_value_that_equals_its_mean_baseline_has_not_changed(engine):
    values = {"A": [17.3, 18.1, 16.8, 17.4], "B": [70000.1, 70000.2, 70000.6, 70000.3]}
    rows = [f"{s}, {i // 3}, {v}" for s, each in values.items() for i, v in enumerate(each)]
    steps = """
    - aggregate: {columns: {BASE: mean(AVAL)}, where: VIS == 0, attach: true}
    - filter: VIS == 1
    - compute: {CHG: AVAL - BASE, NOISE: 8.9e-16 == 0, DOWN: floor(3.3 / 1.1),
                UP: ceiling(0.1 * 3 * 10)}
    """
    derived = engine.derive(steps, frame("\n".join(["USUBJID, VIS, AVAL", *rows])))
    assert records(derived, "CHG NOISE DOWN UP") == [(0, "Y", 3, 3)] * 2


def profile(engine, samples, **options):
    data = frame("\n".join(["USUBJID, DOSE, T, C", *(f"S1, 100, {t}, {c}" for t, c in samples)]))
    step = {"nca": {"time": "T", "concentration": "C", "dose": "DOSE", **options}}
    return engine.derive([step], data).iloc[0]


STEADY = {"tau": 12, "steady_state": "DOSE > 0"}


@pytest.mark.parametrize("rule, area", [(None, 32), ("zero", 32), ("omit", 44)])
def test_a_value_below_the_limit_between_measurable_ones(engine, rule, area):
    samples = [(0, 0), (1, 10), (2, 8), (4, 0), (6, 4), (8, 2)]
    found = profile(engine, samples, below_limit_between=rule)
    # 5 + 9, then 8 + 4 through the zero or 24 past it, then 6.
    assert found["AUCLAST"] == pytest.approx(area)


def test_at_steady_state_the_peak_lies_within_tau(engine):
    found = profile(engine, [(0, 4), (2, 10), (4, 8), (8, 5), (12, 4), (14, 14)], **STEADY)
    assert list(found[["CMAX", "TMAX", "SWING"]]) == [10, 2, 1.5]
    assert found["FLUCT"] == pytest.approx(100 * 6 / (76 / 12))


def test_at_steady_state_a_trough_below_the_limit_is_the_least_value(engine):
    samples = [(0, 1), (1, 16), (2, 8), (4, 4), (8, 2), (12, 0)]
    found = profile(engine, samples, **STEADY, below_limit_after="zero")
    assert (found["CMIN"], found["AUCTAU"], found["AUCLAST"]) == pytest.approx((0, 48.5, 44.5))
    assert found[["SWING"]].isna().all()


def test_mean_residence_time_at_steady_state(engine):
    samples = [(0, 4), (2, 10), (4, 8), (8, 5.657), (12, 4)]
    found = profile(engine, samples, **STEADY, trapezoid="log-down")
    assert found["MRT"] == pytest.approx(12.4887, abs=5e-5)  # PKNCA::pk.calc.mrt.md
