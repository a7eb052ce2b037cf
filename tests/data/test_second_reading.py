from functools import partial

import pytest

from comparisons.cli import main
from comparisons.data import read_dataset
from comparisons.data.crosscheck import second_reading

pytestmark = pytest.mark.needs_r


def faults(path, options=None, columns=None, change=lambda dataset: None):
    from r_reference import bridge

    dataset = read_dataset(path, options, columns)
    change(dataset)
    return second_reading(path, options or {}, dataset, partial(bridge.call, "export_with_haven"))


@pytest.mark.parametrize(
    "name",
    ["five.xpt", "eight.xpt", "long.xpt", "narrow.xpt", "doubles.xpt", "none.xpt", "timed.xpt"]
    + ["native.sas7bdat", "timed.sas7bdat"],
)
def test_haven_reads_the_same(written_by_r, name):
    assert faults(written_by_r / name) == []


def test_options_and_a_choice_of_columns_raise_no_false_alarm(written_by_r, tmp_path):
    five, narrow = ((written_by_r / name).read_bytes() for name in ("five.xpt", "narrow.xpt"))
    (tmp_path / "library.xpt").write_bytes(narrow + five[240:])
    options = {"sheet": "five", "types": {"SITE": "number"}, "missing": ["NA"]}
    assert faults(tmp_path / "library.xpt", options, ["SITE", "ADTM", "NAME"]) == []
    assert faults(written_by_r / "five.xpt", columns=[]) == []


@pytest.mark.parametrize("name", ["timed.xpt", "timed.sas7bdat"])
def test_text_that_is_not_utf8_raises_no_false_alarm(written_by_r, tmp_path, name):
    content = bytearray((written_by_r / name).read_bytes())
    if name.endswith("sas7bdat"):
        content[70] = 29  # Latin-1, which SAS states for Windows-1252 text too.
    (tmp_path / name).write_bytes(content.replace(b"QQ", b"\x92\xa0").replace(b"OPEN", b"OP\xc9N"))
    assert faults(tmp_path / name, columns=["TERM", "OPÉN"]) == []


def misread(**columns):
    return lambda dataset: setattr(dataset, "frame", dataset.frame.assign(**columns))


@pytest.mark.parametrize(
    "change, fault",
    [
        (misread(AVAL=lambda f: f["AVAL"] + 5.4e-79), "row 1 sap-parity reads 5.4e-79 and haven 0"),
        (misread(SITE=["6", "701", None]), "reads '6' and haven '006'"),
        (lambda d: d.details["ADT"].stored.put(2, 0), "column ADT differs in 1 rows; in row 3"),
        (lambda d: setattr(d, "frame", d.frame[:-1]), "reads 2 rows and haven 3"),
        (lambda d: d.names.append("MORE"), "columns differ (MORE)"),
    ],
)
def test_a_misreading_is_reported(written_by_r, change, fault):
    (message,) = faults(written_by_r / "five.xpt", change=change)
    assert fault in message


def test_a_run_reads_each_sas_file_twice(written_by_r, tmp_path, capsys):
    content = bytearray((written_by_r / "native.sas7bdat").read_bytes())
    content[70] = 1  # An encoding that neither reader knows.
    (tmp_path / "odd.sas7bdat").write_bytes(content)
    (tmp_path / "plan.yaml").write_text(
        f"""
        format: 1
        study: S
        datasets: {{timed: {written_by_r / "timed.xpt"}, odd: odd.sas7bdat}}
        outputs:
          - {{id: a, method: summary, dataset: odd, variables: [AVAL]}}
          - {{id: b, method: dataset, dataset: timed, keys: [AVAL, TERM], where: ATM > "9:45"}}
        """
    )
    assert main(["run", str(tmp_path / "plan.yaml"), "--jobs", "1", "--out", str(tmp_path)]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert said.count("once only") == 1 and "odd.sas7bdat was read once only" in said
    assert "10:15:00.5" in (tmp_path / "results.csv").read_text()
