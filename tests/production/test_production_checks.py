"""Right production files pass, and wrong ones do not, once they meet Python's results."""

import pytest

from comparisons.agreement.verdict import judge
from comparisons.common.errors import InputError
from comparisons.common.results import ResultTable, SideResult
from comparisons.plan.loader import load_plan
from comparisons.running.cache import Cache
from comparisons.running.cached_inputs import productions

HEAD = """\
format: 1
study: S
datasets: {adsl: adsl.csv}
treatment: {variable: TRT01P, levels: [Placebo, Active]}
populations: {all: {dataset: adsl}}
labels: {Placebo: [PBO]}
defaults: {dataset: adsl, population: all}
outputs:
"""
ARMS = ["Placebo", "Active"]
SUMMARY = "method: summary, variables: [AGE]"
ANCOVA = "method: ancova, model: CHG ~ TRT01P"
EVENTS = "method: incidence, terms: [PT]"
WIDE = "statistic: Line, columns: {Placebo: {keys: {arm: Placebo}}, Active: {keys: {arm: Active}}}"


def table(name, keys, **statistics):
    return ResultTable(name, keys, {key: list(values) for key, values in statistics.items()})


SIZES = table("population", {"arm": [*ARMS, "Total"]}, population_size=(4.0, 4.0, 8.0))
AGES = table(
    "summary",
    {"variable": ["AGE"] * 2, "arm": ARMS},
    n=(4.0, 4.0),
    mean=(75.2093023256, 76.4),
    sd=(8.59016712714, 11.5223611188),
    median=(76.0, 77.5),
    min=(52.0, 51.0),
    max=(89.0, 88.0),
)


def difference(**statistics):
    values = {name: [value] for name, value in statistics.items()}
    return table("differences", {"contrast": ["Active - Placebo"]}, **values)


def events(terms, percents):
    keys = {"PT": terms, "arm": ["Active"] * len(terms)}
    return table("incidence", keys, percent=percents)


@pytest.fixture
def compare(tmp_path):
    def compare(output, text, *tables, mapping="", r=None):
        (tmp_path / "adsl.csv").write_text("USUBJID\n1\n")
        (tmp_path / "p.csv").write_text(text, encoding="utf-8")
        spec = mapping if mapping.startswith("[") else f"{{path: p.csv, {mapping}}}"
        production = f", production: {spec}" if text else ""
        (tmp_path / "plan.yaml").write_text(f"{HEAD}- {{id: t, {output}{production}}}\n")
        plan = load_plan(tmp_path / "plan.yaml")
        cells = productions(plan, [plan.outputs["t"]], Cache(enabled=False)).get("t", ())
        return judge(plan, plan.outputs["t"], "", SideResult(list(tables)), r, cells)

    return compare


def plain(*rows):
    return "\n".join(["keys,statistic,value", *rows, ""])


def differing(outcome):
    return [cell.other for _, _, cell in outcome.cells_with("differ")]


def codes(outcome):
    return [caution.code for caution in outcome.cautions]


def test_a_heading_is_read_across_a_line_break_and_its_n_is_checked(compare):
    text = 'Line,"Placebo\n(N=86)",Active (N=4),Total\nMean (SD),75.2 (8.59),76.4 (11.52),9 (9)\n'
    mapping = WIDE.replace("Placebo:", "Placebo (N=86):").replace("Active:", "Active (N=4):")
    outcome = compare(SUMMARY, text, AGES, SIZES, mapping=mapping)
    assert differing(outcome) == ["86"]
    assert codes(outcome) == ["production-unread"] and "`Total`" in outcome.cautions[0].message
    assert not compare(SUMMARY, text, AGES, SIZES, mapping=f"{mapping}, unread: Total").cautions


def test_an_output_that_nothing_reads_is_a_caution(compare):
    text = "output,keys,statistic,value\nt,,estimate,1.0\nT,,p_value,0.0001\n"
    outcome = compare(ANCOVA, text, difference(estimate=1.0, p_value=0.4))
    assert codes(outcome) == ["production-unread"] and "`T`" in outcome.cautions[0].message


@pytest.mark.parametrize(
    "option, verdict, cautions",
    [
        ("", "agree", ["blank-cell"]),
        ("partial: true", "agree", []),
        ("partial: false", "differ", []),
    ],
)
def test_a_blank_cell(compare, option, verdict, cautions):
    wide = compare(
        SUMMARY, "Line,Placebo,Active\nn,4,4\nMean,75.2,\n", AGES, mapping=f"{WIDE}, {option}"
    )
    rows = plain("arm=Placebo,n,4", "arm=Active,n,4", "arm=Placebo,mean,75.2")
    for outcome in (wide, compare(SUMMARY, rows, AGES, mapping=option)):
        assert (outcome.verdict, codes(outcome)) == (verdict, cautions)


@pytest.mark.parametrize(
    "printed, ours, agrees",
    [
        ("0", 0.3558, False),
        ("0.4", 0.3558, False),
        ("0.36", 0.3558, True),
        ("0.05", 0.054, False),
        ("0.05", 0.046, True),
        ("0.050", 0.0504, True),
        ("<0.001", 0.0, True),
    ],
)
def test_a_p_value_has_two_decimals_and_keeps_its_side_of_alpha(compare, printed, ours, agrees):
    assert compare(ANCOVA, plain(f",p_value,{printed}"), difference(p_value=ours)).passed == agrees


@pytest.mark.parametrize(
    "printed, ours, agrees", [("<1%", 0.0, False), ("<1", 0.4, True), (">99%", 100.0, False)]
)
def test_a_bound_says_that_there_was_someone(compare, printed, ours, agrees):
    assert compare(EVENTS, plain(f",percent,{printed}"), events(["RASH"], [ours])).passed == agrees


@pytest.mark.parametrize(
    "statistic, placebo, active, wrong",
    [
        ("mean", "75.2", "76", ["76"]),
        ("mean", "75", "76", []),
        ("median", "76", "77.5", []),
        ("sd", "8.59", "11.5", []),
        ("sd", "8.5901671", "11.5223611", []),
        ("sd", "8.5901672", "11.5223611", ["8.5901672"]),
    ],
)
def test_precision_comes_from_the_other_cells(compare, statistic, placebo, active, wrong):
    rows = plain(f"arm=Placebo,{statistic},{placebo}", f"arm=Active,{statistic},{active}")
    assert differing(compare(SUMMARY, rows, AGES)) == wrong


def test_a_mean_of_zero_has_the_floor_of_its_sd(compare):
    ours = table("summary", {"variable": ["AGE"]}, mean=[9.3e-18], sd=[0.26])
    assert compare(SUMMARY, plain(",mean,1.85037170770859e-17"), ours).passed


def test_imputation_has_no_slack_from_the_size_of_the_estimate(compare):
    output = (
        "method: multiple_imputation, model: Y ~ TRT01P, analysis: Y ~ TRT01P, draws: jackknife, "
        "visit: {variable: V}"
    )
    ours = difference(estimate=138.584, se=0.319)
    verdicts = [compare(output, plain(f",estimate,{n}"), ours).passed for n in (138.58, 138.71)]
    assert verdicts == [True, False]


def test_a_datasets_values_are_compared_in_full(compare):
    ours = table("dataset", {"USUBJID": ["1"]}, AVAL=[5.4])
    mapping = "keys: {USUBJID: USUBJID}, columns: {AVAL: AVAL}"
    outcome = compare(
        "method: dataset, keys: [USUBJID]", "USUBJID,AVAL\n1,5\n", ours, mapping=mapping
    )
    assert differing(outcome) == ["5"]


@pytest.mark.parametrize("subjects, verdict", [([], "agree"), (["1"], "error")])
def test_an_empty_file_is_right_only_if_we_have_no_rows(compare, subjects, verdict):
    ours = table("listing", {"USUBJID": subjects}, PT=["DEATH"] * len(subjects))
    output = "method: listing, keys: [USUBJID], columns: [PT], allow_empty: true"
    mapping = "keys: {USUBJID: USUBJID}, columns: {PT: PT}"
    assert compare(output, "USUBJID,PT\n", ours, mapping=mapping).verdict == verdict


def test_keys_are_read_as_labels_are(compare):
    ours = table("summary", {"AVISITN": ["8", "8"], "arm": ARMS}, mean=(1.5, 2.5))
    rows = plain("avisitn=8.0; TRT01P=PBO,Mean,1.5", "avisitn=8.0; TRT01P=ACTIVE,Mean,2.5")
    outcome = compare(SUMMARY, rows, ours)
    assert outcome.passed and "`PBO` as `Placebo`" in outcome.notes[0]


def test_a_term_that_we_lack_is_not_taken_for_a_longer_one(compare):
    rows = plain("PT=Rash,percent,25", "PT=Rash Pruritic,percent,25")
    assert differing(compare(EVENTS, rows, events(["RASH PRURITIC"], [25.0]))) == ["25"]


def test_everyday_labels_name_statistics(compare):
    rows = plain(
        "arm=Placebo,Median (Range),76.0 (52 to 89)", "arm=Active,Median (Range),77.5 (51-88)"
    )
    assert compare(SUMMARY, rows, AGES).passed
    rows = plain(",Diff of LS Means (SE),1.0 (0.50)", ",95% CI,(0.1;1.9)")
    assert compare(ANCOVA, rows, difference(estimate=1.0, se=0.5, lower=0.1, upper=1.9)).passed


@pytest.mark.parametrize(
    "row, cause", [(",Mode,1", "has no statistic `Mode`"), (",90% CI,(1;2)", "0.95 confidence")]
)
def test_a_statistic_that_the_method_lacks_is_a_fault_of_the_plan(compare, row, cause):
    with pytest.raises(InputError, match=cause):
        compare(ANCOVA, plain(row))


def test_one_file_with_two_mappings(compare):
    one = "{{path: p.csv, filter: {{Line: {}}}, statistic: Line, columns: {{Low: {}}}}}"
    arm = one.format("n", "{keys: {arm: Active}}")
    contrast = one.format("p-value", "{keys: {contrast: Active - Placebo}}")
    text, ours = "Line,Low\nn,4\np-value,0.601\n", difference(p_value=0.6012)
    outcome = compare(
        ANCOVA,
        text,
        table("summary", {"arm": ["Active"]}, n=[4.0]),
        ours,
        mapping=f"[{arm}, {contrast}]",
    )
    assert outcome.passed and outcome.cell_count == 2 and not outcome.cautions


def test_the_size_of_all_arms_is_needed_only_with_a_total(compare):
    rows = plain(*(f"arm={arm},population_size,4" for arm in ARMS), "arm=Placebo,mean,75.2")
    rows += "arm=Active,mean,76.4\n"
    assert compare(SUMMARY, rows, AGES, SIZES).passed
    assert not compare(f"{SUMMARY}, total: true", rows, AGES, SIZES).passed


def test_cards_overall_rows_counts_of_events_and_missing_levels(compare):
    head = "group1,group1_level,variable,variable_level,context,stat_name,stat\n"
    ours = table("incidence", {"PT": ["RASH"] * 2, "arm": ["Active", "Total"]}, events=(5.0, 7.0))
    rows = "TRTA,Active,PT,RASH,hierarchical_count,n,5\nNA,NULL,PT,RASH,hierarchical_count,n,7\n"
    rows += "TRTA,Active,PT,NULL,missing,N_miss,0\n"
    outcome = compare(EVENTS, head + rows, ours)
    assert outcome.cell_count == 2 and not differing(outcome)


@pytest.mark.parametrize("mean, passes", [(76.4, True), (76.5, False)])
def test_a_program_may_use_its_own_names(compare, tmp_path, mean, passes):
    (tmp_path / "a.R").write_text("f <- identity\n")
    theirs = table("program", {"TRT01P": ARMS}, N=(4.0, 4.0), Mean=(75.2093023256, mean))
    output = f"{SUMMARY}, r: {{file: a.R, function: f, keys: [TRT01P]}}"
    outcome = compare(output, "", AGES, r=SideResult([theirs]))
    assert (outcome.passed, outcome.cell_count) == (passes, 4)
