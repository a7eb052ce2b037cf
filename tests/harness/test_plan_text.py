"""Plan text that could be read otherwise than it was meant."""

import pandas as pd
import pytest
import yaml

from comparisons.common.errors import InputError
from comparisons.plan.loader import load_plan
from comparisons.syntax.expressions import parse_expression

EVENTS = pd.DataFrame(
    {
        "USUBJID": ["1", "2", "3", "4"],
        "TRTEMFL": ["Y", "N", "Y", "Y"],
        "AEREL": ["POSSIBLE", "PROBABLE", "PROBABLE", "NONE"],
        "AVAL": [1, 2, 3, 4],
    }
)


def loaded(folder, output, rest=""):
    path = folder / "plan.yaml"
    head = "format: 1\ndatasets: {d: d.csv}\n"
    start = "outputs:\n- id: a\n  method: summary\n  dataset: d\n  variables: [X]\n  "
    path.write_text(f"{head}{rest}\n{start}{output}\n")
    return load_plan(path)


@pytest.mark.parametrize(
    "line", ["where: !missing(X)", "where: ! missing(X)", "where: [!missing(X) ]", "title: !!str 1"]
)
def test_a_yaml_tag_is_an_error(tmp_path, line):
    with pytest.raises(InputError, match=r"plan.yaml:9: YAML reads `!.*Write `not`"):
        loaded(tmp_path, line)


@pytest.mark.parametrize(
    "value, where, meant",
    [
        ("A == 1 or B == 2", "C == 3 and $v", "C == 3 and (A == 1 or B == 2)"),
        ("A == 1 and B == 2", "not $v", "not (A == 1 and B == 2)"),
        ("A + B", "$v / 2 > 1", "(A + B) / 2 > 1"),
        ("A - B", "C - $v > 1", "C - (A - B) > 1"),
        ("$w or B == 2", "$v and C == 3", "(A == 1 or D == 4 or B == 2) and C == 3"),
        ("A or B", 'C == "$v"', 'C == "A or B"'),
        ("'>='", "A $v 3", "A >= 3"),
        ("1, 2", "A in ($v)", "A in (1, 2)"),
        # Brackets that change no meaning must not change the tree, or a recording is refused.
        ("A == 1 and B == 2", "C == 3 and $v", "C == 3 and A == 1 and B == 2"),
        ("A - B", "C + $v > 1", "C + A - B > 1"),
    ],
)
def test_a_variable_in_an_expression_is_one_unit(tmp_path, value, where, meant):
    variables = f"variables:\n  w: A == 1 or D == 4\n  v: {value}"
    plan = loaded(tmp_path, f"where: {where}", variables)
    assert plan.outputs["a"].definition["where"] == parse_expression(meant)


def test_a_variable_in_a_title_gets_no_brackets(tmp_path):
    plan = loaded(tmp_path, "title: Events $v", "variables: {v: A or B}")
    assert plan.outputs["a"].title == "Events A or B"


def test_a_variable_that_nothing_uses_raises_a_caution(tmp_path):
    plan = loaded(tmp_path, "where: $relatd", "variables: {relatd: X > 0, related: X > 1}")
    [caution] = plan.cautions
    assert caution.code == "unused-variable"
    assert "plan.yaml:3: nothing uses the variable `related`" in caution.message


def test_a_program_that_would_never_run_is_an_error(tmp_path):
    (tmp_path / "p.R").touch()
    with pytest.raises(InputError, match="would never run"):
        loaded(tmp_path, "engines: [python]\n  r: {file: p.R, function: f}")


def test_a_blank_reason_acknowledges_nothing(tmp_path):
    with pytest.raises(InputError, match="blank"):
        loaded(tmp_path, "acknowledge: {missing-excluded: }")


def test_a_name_in_another_case_is_the_same_column(engine):
    steps = "[{compute: {aval: AVAL * 10}}, {compute: {Twice: Aval * 2}}]"
    output = "{method: summary, dataset: derived, variables: [TWICE], where: trtemfl == 'Y'}"
    result = engine.output(
        output, EVENTS, derived={"derived": {"from": "data", "steps": yaml.safe_load(steps)}}
    )
    assert result.value("max") == 80


def test_an_arm_in_lower_case_finds_its_subject_level_column(engine):
    subjects = pd.DataFrame({"USUBJID": list("12345678"), "TRT01A": ["A"] * 8})
    result = engine.output(
        "{method: incidence, terms: [AEREL], population: all}",
        EVENTS.assign(TRTA="A"),
        datasets={"adsl": subjects},
        populations="{all: {dataset: adsl}}",
        treatment="{variable: trta, levels: [A]}",
    )
    assert result.value("percent", AEREL="(any)") == 50


def test_two_columns_that_differ_only_in_case_cannot_both_be_used(python_engine):
    with pytest.raises(InputError, match="AVAL and aval differ only in case"):
        python_engine.output(
            "{method: summary, variables: [AVAL], where: aval > 1}", EVENTS.assign(aval=2)
        )
