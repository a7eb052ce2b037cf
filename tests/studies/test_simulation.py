"""The shared simulation parts, and that each simulator still gives its study's bundled data."""

import lzma
import statistics
from collections import Counter
from datetime import date

import pandas as pd
import pytest

from comparisons.common.errors import InputError
from comparisons.studies.simulation import (
    STUDIES,
    csv_text,
    load_simulator,
    simulated_studies,
    write_tables,
)
from comparisons.studies.simulation.stream import Stream
from comparisons.studies.simulation.subjects import enrol, randomise, treat
from comparisons.studies.simulation.visits import EARLY_TERMINATION, Planned, attend


def enrolled(size):
    return enrol(Stream("test"), {"1": size}, opens=date(2020, 1, 1), days_open=99, ages=(18, 65))


def test_the_four_studies_without_public_data_have_simulators():
    assert simulated_studies() == ["02pde2019", "acp-103-042", "acp-103-046", "acp-103-070"]


@pytest.mark.parametrize("study", simulated_studies())
def test_simulator_reproduces_the_bundled_data(study):
    files = list((STUDIES / study / "data").iterdir())
    bundled = {path.name: lzma.decompress(path.read_bytes()).decode() for path in files}
    simulated = {f"{name}.csv.xz": csv_text(rows) for name, rows in load_simulator(study)().items()}
    changed = [name for name in {*bundled, *simulated} if bundled.get(name) != simulated.get(name)]
    assert not changed, "run scripts/simulate_studies.py and record the study again"
    assert sum(path.stat().st_size for path in files) < 1_500_000


@pytest.mark.parametrize("study", simulated_studies())
def test_scale_multiplies_the_subjects(study):
    bundled = pd.read_csv(STUDIES / study / "data" / "dm.csv.xz")
    doubled = load_simulator(study)(scale=2)["dm"]
    assert doubled["USUBJID"].is_unique
    assert len(doubled) == pytest.approx(2 * len(bundled), rel=0.1)


def test_unknown_study_names_the_nearest():
    with pytest.raises(InputError, match="Did you mean `02pde2019`"):
        load_simulator("02pde219")


def test_a_fork_does_not_depend_on_what_its_parent_drew():
    used = Stream("a")
    used.normal()
    assert used.fork("b").uniform() == Stream("a").fork("b").uniform()
    assert used.fork("b").uniform() != used.fork("c").uniform()


def test_distributions_have_their_moments():
    stream = Stream("moments")
    normal = [stream.normal(10, 2) for _ in range(5000)]
    counts = [stream.count(3) for _ in range(5000)]
    assert (statistics.mean(normal), statistics.stdev(normal)) == pytest.approx((10, 2), abs=0.1)
    assert (statistics.mean(counts), statistics.variance(counts)) == pytest.approx((3, 3), abs=0.2)
    assert {stream.integer(1, 3) for _ in range(100)} == {1, 2, 3}
    drawn = Counter(stream.weighted({"often": 9, "never": 0, None: 1}) for _ in range(5000))
    assert set(drawn) == {"often", None}
    assert drawn["often"] == pytest.approx(4500, abs=80)


def test_blocks_balance_the_arms_within_each_stratum():
    subjects = enrolled(200)
    randomise(Stream("blocks"), subjects, ["A", "B"], stratum=lambda subject: subject.sex)
    for sex in "FM":
        lead = 0
        for subject in (subject for subject in subjects if subject.sex == sex):
            lead += 1 if subject.arm == "A" else -1
            assert abs(lead) <= 2


def test_dropouts_end_with_a_termination_visit_and_the_follow_up():
    schedule = [Planned("Day 1", 1, 1), Planned("Week 4", 2, 28), Planned("After", 3, 7, 0, True)]
    for subject in enrolled(30):
        treat(subject, 28, dropout=1, reasons={"ADVERSE EVENT": 1})
        attend(subject, schedule, missed=0, unscheduled=0)
        assert [(visit.name, visit.day) for visit in subject.visits] == [
            ("Day 1", 1),
            (EARLY_TERMINATION, subject.last_day + 1),
            ("After", subject.last_day + 7),
        ]


def test_csv_does_not_depend_on_how_pandas_typed_a_column():
    frame = pd.DataFrame(
        {
            "N": [3.0, None, -0.0],
            "X": [0.1 + 0.2, 2, 1e-3],
            "T": ["a,b", None, "<3"],
            "D": [date(2020, 1, 2), None, None],
        }
    )
    assert csv_text(frame) == 'N,X,T,D\n3,0.3,"a,b",2020-01-02\n,2,,\n0,0.001,<3,\n'


def test_only_changed_tables_are_written_again(tmp_path):
    tables = {"a": pd.DataFrame({"X": [1]}), "b": pd.DataFrame({"X": [2]})}
    assert len(write_tables(tables, tmp_path)) == 2
    tables["b"] = pd.DataFrame({"X": [3]})
    assert write_tables(tables, tmp_path) == [tmp_path / "b.csv.xz"]
    assert pd.read_csv(tmp_path / "b.csv.xz")["X"].tolist() == [3]
