import json

import numpy as np
import pandas as pd
import pytest

from comparisons.cli import main
from comparisons.common.errors import InputError
from comparisons.plan.loader import load_plan
from comparisons.starter.writing import write_starter

ARMS = ["NO", 'Drug "A", $5: #1', "Placebo"]


def simulate():
    random = np.random.default_rng(1)
    adsl = pd.DataFrame(
        {
            "USUBJID": [f"{number:03d}" for number in range(40)],
            "TRT01P": ARMS * 13 + ["Screen Failure"],
            "AGE": random.integers(20, 80, 40),
            "SEX": random.choice(["F", "M"], 40),
        }
    )
    visits = pd.DataFrame({"AVISITN": [2, 10], "AVISIT": ["Week 2", "Week 10"]})
    adqs = adsl[["USUBJID", "TRT01P"]].assign(BASE=random.normal(size=40)).merge(visits, "cross")
    adqs = adqs.assign(PARAMCD="SCORE", CHG=random.normal(size=80))
    return {
        "adsl": adsl,
        "adqs": adqs,
        "adae": adsl[["USUBJID"]][:9].assign(AEDECOD=["Nausea", "Rash", "Rash"] * 3),
        "adtte": adsl[["USUBJID"]].assign(AVAL=random.integers(1, 99, 40), CNSR=[0, 1] * 20),
    }


def tidy(data):
    return data


def untidy(data):
    data["adsl"] = data["adsl"].assign(SAFFL="Y", TRT01A=["Placebo", "Other"] * 19 + [None] * 2)
    data["adqs"] = pd.concat([data["adqs"], data["adqs"][:1]]).drop(columns="TRT01P")
    data["ts"] = pd.DataFrame({"TSPARMCD": ["TITLE"]})
    return {name.upper(): frame.rename(columns=str.lower) for name, frame in data.items()}


def without_adsl(data):
    return {name: data[name] for name in ("adqs", "adae")}


def subjects_that_look_numeric_in_one_file(data):
    for name in ("adsl", "adae"):
        data[name]["USUBJID"] = data[name]["USUBJID"].str.replace("^00", "10", regex=True)
    return {name: data[name] for name in ("adsl", "adae")}


def numbered_arms(data):
    return {"subjects": data["adsl"].assign(TRT01P=[0, 2.5] * 20)}


@pytest.mark.needs_r
@pytest.mark.parametrize(
    "study, methods",
    [
        (tidy, "summary frequency incidence summary ancova mmrm kaplan_meier"),
        (untidy, "summary frequency incidence summary kaplan_meier"),
        (without_adsl, "frequency summary ancova mmrm"),
        (subjects_that_look_numeric_in_one_file, "summary frequency incidence"),
        (numbered_arms, "summary frequency"),
    ],
)
def test_the_starter_plan_runs_as_it_is(tmp_path, study, methods):
    for name, frame in study(simulate()).items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    (tmp_path / "broken.xpt").write_text("not a transport file")
    plan = write_starter(tmp_path)
    assert "# TODO: Left out: broken.xpt" in plan.read_text(encoding="utf-8")
    status = main(["run", str(plan), "--out", str(tmp_path / "out"), "--jobs", "1"])
    outputs = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))["outputs"]
    assert [output["method"] for output in outputs] == methods.split()
    assert {output["verdict"] for output in outputs} == {"agree"}
    # The untidy data repeat a record, which a strict run must not pass in silence.
    cautions = [caution["code"] for output in outputs for caution in output["cautions"]]
    assert (status, cautions) == ((2, ["repeated-subjects"]) if study is untidy else (0, []))


def test_placebo_is_the_control_and_screen_failures_are_no_arm(tmp_path):
    (tmp_path / "data").mkdir()
    simulate()["adsl"].to_csv(tmp_path / "data" / "adsl.csv", index=False)
    text = write_starter(tmp_path).read_text(encoding="utf-8")
    assert "adsl: data/adsl.csv" in text and "control: Placebo" in text and "Screen" not in text


def test_a_plan_is_never_overwritten(tmp_path):
    (tmp_path / "plan.yaml").write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        write_starter(tmp_path)
    assert (tmp_path / "plan.yaml").read_text() == "mine"


def test_a_folder_without_usable_data_gets_the_reason_and_no_plan(tmp_path):
    (tmp_path / "adsl.csv").write_text("USUBJID,TRTSDT\n1,01/02/2014\n")
    with pytest.raises(InputError, match="(?s)no readable dataset.*date_order"):
        write_starter(tmp_path)
    assert not (tmp_path / "plan.yaml").exists()


def test_an_unreadable_adsl_is_an_error_that_a_reading_option_settles(tmp_path, capsys):
    (tmp_path / "adsl.csv").write_text("USUBJID,ARM,AGE,TRTSDT\n1,A,50,01/02/2014\n")
    simulate()["adtte"].to_csv(tmp_path / "adtte.csv", index=False)
    assert main(["init", str(tmp_path)]) == 2
    assert "adsl.csv" in capsys.readouterr().err and not (tmp_path / "plan.yaml").exists()
    assert main(["init", str(tmp_path), "--read", "date_order=dmy"]) == 0
    assert "adsl: {path: adsl.csv, date_order: dmy" in (tmp_path / "plan.yaml").read_text()


def test_what_is_left_out_is_listed_in_the_terminal_and_the_plan(tmp_path, capsys):
    adsl = simulate()["adsl"]
    adsl.to_csv(tmp_path / "adsl.csv", index=False)
    adsl[["USUBJID"]].assign(EXDOSE=1).to_csv(tmp_path / "ex.csv", index=False)
    (tmp_path / "notes\nformat: 2.doc").write_text("")
    assert main(["init", str(tmp_path)]) == 0
    for text in (capsys.readouterr().out, (tmp_path / "plan.yaml").read_text()):
        assert "Left out: notes" in text and "Not drafted: outputs for ex.csv" in text
    assert load_plan(tmp_path / "plan.yaml").strict


@pytest.mark.parametrize("column", ["ATPT", "BASETYPE", "VSPOS"])
def test_time_points_are_not_pooled(tmp_path, column):
    adsl = simulate()["adsl"]
    advs = adsl[["USUBJID"]].merge(pd.DataFrame({column: ["LYING", "STANDING"]}), "cross")
    advs.assign(PARAMCD="SYSBP", AVISIT="Week 2", AVAL=120).to_csv(
        tmp_path / "advs.csv", index=False
    )
    adsl.to_csv(tmp_path / "adsl.csv", index=False)
    output = load_plan(write_starter(tmp_path)).outputs["advs-summary"]
    assert list(output.definition["by"]) == ["PARAMCD", "AVISIT", column]
