import json

import pytest

from comparisons.common.errors import InputError
from comparisons.starter.writing import start_plan
from tests.starter.small_study import run_without_r, write_data


def condition(variable, comparator, *values, dataset="ADSL"):
    fields = {"dataset": dataset, "variable": variable, "comparator": comparator}
    return {"condition": {**fields, "value": list(values)}}


def grouping(name, variable, **groups):
    listed = [{"id": key, "name": key, **clause} for key, clause in groups.items()]
    return {"id": name, "groupingVariable": variable, "dataDriven": not groups, "groups": listed}


def method(name, *operations):
    return {"id": name, "name": name, "operations": [{"id": o, "name": o} for o in operations]}


def analysis(name, method, dataset, variable, groupings, results, split=True, **more):
    def group(grouping, value):
        return {"groupingId": grouping, "groupValue" if grouping == "term" else "groupId": value}

    return {
        "id": name,
        "methodId": method,
        "dataset": dataset,
        "variable": variable,
        "analysisSetId": "safety",
        "orderedGroupings": [{"groupingId": own, "resultsByGroup": split} for own in groupings],
        "results": [
            {"operationId": name, "resultGroups": list(map(group, groupings, at)), "rawValue": raw}
            for name, *at, raw in results
        ],
        **more,
    }


def event(mean="65"):
    n, percent = "Count of subjects", "Percent of subjects"
    not_serious = {"logicalOperator": "NOT", "whereClauses": [{"subClauseId": "serious"}]}
    mild = [condition("TRTEMFL", "EQ", "Y", dataset="ADAE"), {"compoundExpression": not_serious}]
    arms = {arm[0]: condition("TRT01P", "EQ", arm) for arm in ("Placebo", "Active")}
    ages = {"young": condition("AGE", "LT", "65"), "old": condition("AGE", "GE", "65")}
    return {
        "analysisSets": [{"id": "safety", **condition("SAFFL", "EQ", "Y")}],
        "dataSubsets": [
            {"id": "serious", **condition("AESER", "EQ", "Y", dataset="ADAE")},
            {"id": "mild", "compoundExpression": {"logicalOperator": "AND", "whereClauses": mild}},
        ],
        "analysisGroupings": [
            grouping("arm", "TRT01P", **arms),
            grouping("age", "AGE", **ages),
            grouping("term", "AEDECOD"),
        ],
        "methods": [
            method("count", n, percent),
            method("describe", "Mean", "Mode"),
            method("Chi-square test", "P-value"),
            method("Cox model", "Hazard ratio"),
        ],
        "analyses": [
            analysis(
                "age", "describe", "ADSL", "AGE", ["arm"], [("Mean", "P", mean), ("Mode", "P", "1")]
            ),
            analysis(
                "ages",
                "count",
                "ADSL",
                "USUBJID",
                ["arm", "age"],
                [(n, "A", "young", "3"), (percent, "A", "old", "25")],
            ),
            # The chi-square of 2, 2, 3 and 1 is 8 / 15.
            analysis(
                "test",
                "Chi-square test",
                "ADSL",
                "USUBJID",
                ["arm", "age"],
                [("P-value", "0.4652")],
                split=False,
            ),
            analysis(
                "terms",
                "count",
                "ADAE",
                "USUBJID",
                ["arm", "term"],
                [(n, "A", "RASH", "1")],
                dataSubsetId="mild",
            ),
            analysis("cox", "Cox model", "ADSL", "AGE", ["arm"], [("Hazard ratio", "A", "1")]),
            {"id": "bare", "dataset": "ADSL"},
        ],
    }


@pytest.mark.parametrize("mean, verdict", [("65", "agree"), ("55", "differ")])
def test_the_files_own_results_are_checked(tmp_path, mean, verdict):
    write_data(tmp_path)
    (tmp_path / "ars.json").write_text(json.dumps(event(mean)))
    unknown, cox, bare = start_plan(tmp_path, ars=tmp_path / "ars.json").todo
    assert "1 of the 2 results of age" in unknown and "Cox model" in cox and "methodId" in bare
    verdicts = {output["id"]: output["verdict"] for output in run_without_r(tmp_path)[1]["outputs"]}
    assert verdicts == {"age": verdict, "ages": "agree", "test": "agree", "terms": "agree"}
    assert len((tmp_path / "out" / "production-cells.csv").read_text().splitlines()) == 1 + 5


@pytest.mark.parametrize("text", ["{", "[]", "{}", '{"analyses": [1]}'])
def test_a_file_that_is_not_ars_is_refused(tmp_path, text):
    write_data(tmp_path)
    (tmp_path / "ars.json").write_text(text)
    with pytest.raises(InputError, match="ars.json: "):
        start_plan(tmp_path, ars=tmp_path / "ars.json")
    assert not (tmp_path / "plan.yaml").exists()


def test_a_file_with_the_name_of_the_copied_results_is_not_overwritten(tmp_path):
    write_data(tmp_path)
    (tmp_path / "ars.json").write_text(json.dumps(event()))
    (tmp_path / "ars-results.csv").write_text("mine")
    with pytest.raises(InputError, match="ars-results.csv already exists"):
        start_plan(tmp_path, ars=tmp_path / "ars.json")
    assert (tmp_path / "ars-results.csv").read_text() == "mine"
