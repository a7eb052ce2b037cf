import json

import pandas as pd
import pytest

from comparisons.cli import main
from comparisons.starter.writing import write_starter
from tests.starter.small_study import write_data

pytestmark = pytest.mark.needs_r


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    write_data(folder)
    run = ["run", str(write_starter(folder)), "--out", str(folder / "out"), "--jobs", "1"]
    assert main([*run, "--export", "ars", "--export", "cards"]) == 0
    return folder / "out"


def test_the_ars_file_holds_every_result_and_defines_all_that_it_names(out):
    event = json.loads((out / "results.ars.json").read_text(encoding="utf-8"))
    operations = {m["id"]: {o["id"] for o in m["operations"]} for m in event["methods"]}
    groupings = {grouping["id"] for grouping in event["analysisGroupings"]}
    values = {}
    for analysis in event["analyses"]:
        assert analysis.keys() >= {"id", "name", "reason", "purpose", "methodId"}
        assert analysis["description"].startswith("Verdict: agree.")
        for result in analysis["results"]:
            assert result["operationId"] in operations[analysis["methodId"]]
            assert {group["groupingId"] for group in result["resultGroups"]} <= groupings
            keys = (group["groupValue"] for group in result["resultGroups"])
            values[(analysis["id"], result["operationId"], *keys)] = result.get("rawValue")
    assert len(values) == len(pd.read_csv(out / "results.csv"))
    assert values["demographics/summary", "summary/summary/mean", "AGE", "Active"] == "55"


def test_the_cards_file_has_the_names_and_scales_of_cards(out):
    cards = pd.read_csv(out / "results.cards.csv", keep_default_na=False)
    active = cards[(cards["group1"] == "TRT01P") & (cards["group1_level"] == "Active")]
    stat = active.set_index(["variable", "variable_level", "context", "stat_name"])[
        "stat"
    ].to_dict()
    assert float(stat["AGE", "NA", "continuous", "p25"]) == 45
    assert float(stat["SEX", "F", "categorical", "p"]) == 0.5
    assert float(stat["AEDECOD", "RASH", "hierarchical", "n"]) == 2
    assert float(stat["AEBODSYS", "SKIN", "hierarchical", "N"]) == 4
