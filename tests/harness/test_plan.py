"""Reading a plan, and checking it against its data."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from comparisons.common.errors import InputError
from comparisons.plan.loader import load_plan
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from tests.command_line import HEAD, OUTPUTS, write_study

AGE = "- {id: age, method: summary, variables: [AGE]"


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "plan.yaml").write_bytes(text.encode(encoding))
        return load_plan(tmp_path / "plan.yaml")

    return load


def faults(work, *arguments):
    with pytest.raises(InputError) as caught:
        work(*arguments)
    return caught.value.faults


def test_values_stay_what_was_typed(load):
    plan = load(
        HEAD.replace("Placebo, Active", "NO, 006") + "- {id: 14.10, sap: 9.10, method: summary, "
        "variables: [ON]}"
    )
    output = plan.outputs["14.10"]
    assert output.definition["treatment"]["levels"] == ["NO", "006"]
    assert (output.sap, output.options["variables"]) == (["9.10"], ["ON"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_plan_may_be_saved_as_windows_saves_it(load, encoding):
    text = f"{HEAD}{AGE}, title: Âge à l’entrée}}\n".replace("\n", "\r\n")
    assert load(text, encoding).outputs["age"].title == "Âge à l’entrée"


def test_pasted_spaces_and_accents_are_read_as_seen(load):
    plan = load(f"{HEAD}-\xa0id: a\n\xa0 method: summary\n  variables: [A\u0302GE\u200b]\n")
    assert plan.outputs["a"].options["variables"] == ["ÂGE"]


def test_every_fault_is_given_at_once_with_its_line_and_the_nearest_key(load):
    first, second = faults(load, f"{HEAD}{AGE}, tittle: x}}\n- {{id: b, method: ancva}}\n")
    assert "plan.yaml:7" in first and "`tittle`" in first and "`title`" in first
    assert "plan.yaml:8" in second and "`ancova`" in second


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "the plan is empty"),
        (HEAD.replace("format: 1", "format: 2") + OUTPUTS, "reads format 1"),
        (HEAD + OUTPUTS + OUTPUTS, "has this `id` too"),
        (HEAD + OUTPUTS + "study: again\n", "also on line 2"),
        (HEAD + "\t- id: a\n", "not tabs"),
        (f"```yaml\n{HEAD}{OUTPUTS}```", "Remove the ``` lines"),
        (HEAD + AGE + ", population: fas}", "unknown population `fas`"),
        (HEAD + AGE + ", title: $nobody}", "unknown variable"),
        (HEAD + AGE + ", alpha: 5}", "alpha"),
        (HEAD + AGE + ", accept: [{reason: known, by: QC}]}", "within"),
        (HEAD.replace("adsl.csv", "{from: adsl}") + OUTPUTS, "need each other"),
    ],
)
def test_a_bad_plan_is_refused(load, text, message):
    assert message in "\n".join(faults(load, text))


LAUGHS = "".join(f"  v{n + 1}: &v{n + 1} [{f'*v{n}, ' * 9}]\n" for n in range(12))
MANY = ", ".join(map(str, range(200)))


@pytest.mark.parametrize(
    "addition, message",
    [
        ("#" * 2_000_001, "2 MB"),
        ("variables: {a: " + "[" * 5000 + "]" * 5000 + "}", "levels of nesting"),
        ("variables:\n  v0: &v0 x\n" + LAUGHS, "aliases expand"),
        ("include: plan.yaml", "include itself"),
        (f"- {{for_each: {{a: [{MANY}], b: [{MANY}]}}, id: x}}", "combinations"),
        ("- {id: $a}\nvariables: {a: x$b, b: y$a}", "holds itself"),
    ],
    ids=["size", "nesting", "aliases", "includes", "for_each", "variables"],
)
def test_a_plan_past_a_limit_is_refused(load, addition, message):
    assert message in "\n".join(faults(load, HEAD + OUTPUTS + addition))


def test_groups_repeat_and_add_their_conditions(load, tmp_path):
    (tmp_path / "part.yaml").write_text(
        "outputs: [{id: $sex-$item, method: summary, variables: [$item], where: AGE > 1}]"
    )
    plan = load(
        HEAD
        + "- for_each: {sex: [F, M]}\n"
        + '  defaults: {where: SEX == "$sex", df: satterthwaite}\n'
        + "  outputs: [{include: part.yaml, with: {item: CHG}}]\n"
    )
    assert list(plan.outputs) == ["F-CHG", "M-CHG"]
    by_sex, by_age = plan.outputs["M-CHG"].definition["where"]["args"]
    assert (by_sex["args"][1]["value"], by_age["op"]) == ("M", ">")


@pytest.mark.parametrize("preset", ["sas", "r"])
def test_conventions_follow_the_preset_unless_an_output_chooses(load, preset):
    plan = load(
        f"conventions: {preset}\n{HEAD}{AGE}}}\n"
        "- {id: own, method: summary, variables: [AGE], quantiles: r}"
    )
    assert [o.options["quantiles"] for o in plan.outputs.values()] == [preset, "r"]


def check(path):
    plan = load_plan(path)
    return PythonSide(Job(plan, {})).check(list(plan.outputs))


def test_every_fault_against_the_data_is_given_at_once(tmp_path):
    path = write_study(
        tmp_path,
        """\
        - {id: a, method: summary, variables: [AEG]}
        - {id: b, method: summary, variables: [AGE], where: SEX == "f"}
        - {id: c, method: summary, variables: [CHG]}
        - {id: d, method: summary, variables: [AGE], treatment: {levels: [Placebo, Drug]}}
        """,
    )
    with (tmp_path / "adsl.csv").open("a") as file:
        file.write("S-99,Active,F,50,not done\n")
    column, nothing, text, arm = faults(check, path)
    assert "plan.yaml:7" in column and "Did you mean `AGE`" in column
    assert 'SEX is never "f". Did you mean `F`' in nothing
    assert "`not done`" in text and "row 25" in text
    assert "Active" in arm


def test_visits_past_the_limit_are_refused(tmp_path):
    path = write_study(
        tmp_path, "- {id: a, method: mmrm, model: CHG ~ ARM, visit: {variable: DAY}}"
    )
    rows = "".join(f"S,Active,{day},1\n" for day in range(41))
    (tmp_path / "adsl.csv").write_text(f"USUBJID,ARM,DAY,CHG\n{rows}")
    assert "over 40 visits" in faults(check, path)[0]


PIECES = ["", "[", "]", "{", "}", ":", ",", "$x", "*a", "- ", "\n", "null", "[]", "{}", "-1", "'"]


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.integers(0, len(HEAD + OUTPUTS)), st.integers(0, 12), st.sampled_from(PIECES))
def test_a_damaged_plan_is_read_or_refused_with_its_place(load, at, cut, piece):
    text = HEAD + OUTPUTS
    try:
        assert load(text[:at] + piece + text[at + cut :]).outputs
    except InputError as error:
        assert all("plan.yaml:" in fault for fault in error.faults)
