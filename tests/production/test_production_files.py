import pytest
from openpyxl import Workbook

from comparisons.common.errors import InputError
from comparisons.production import read_production


@pytest.fixture
def read(tmp_path):
    def read(text, **spec):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_production({"path": "t.csv", "output": "14.10", **spec}, tmp_path)

    return read


def brief(cells):
    return [(cell.keys, cell.statistic, cell.printed) for cell in cells]


def test_our_own_layout(read):
    cells = read(
        "output,keys,statistic,value\n"
        "14.1,arm=A,n,1\n"
        "14.10,level=<65; young; arm=A,n (%),12 (14.0%)\n"
        "14.10,,structure,us\n"
    )
    keys = {"level": "<65; young", "arm": "A"}
    assert brief(cells) == [(keys, "n", "12"), (keys, "percent", "14.0"), ({}, "structure", "us")]
    assert [cell.place for cell in cells] == ["t.csv:3", "t.csv:3", "t.csv:4"]


def test_a_long_table_with_a_mapping(read):
    cells = read(
        "TABLE,TRT,VS,STAT,RESULT\n"
        "1,PBO,,Mean (SD),75.2 (8.59)\n1,,A - B,Probt,<.0001\n1,PBO,,CV,11\n2,PBO,,n,3\n",
        filter={"table": ["1"]},
        keys={"arm": "trt", "contrast": "VS"},
        fixed={"visit": "8"},
        statistic="STAT",
        value="RESULT",
        statistics={"cv": []},
        recode={"arm": {"PBO": "Placebo"}},
    )
    assert brief(cells) == [
        ({"visit": "8", "arm": "Placebo"}, "mean", "75.2"),
        ({"visit": "8", "arm": "Placebo"}, "sd", "8.59"),
        ({"visit": "8", "contrast": "A - B"}, "p_value", "<.0001"),
    ]


def test_a_wide_table_with_a_column_for_each_statistic(read):
    rate, low, high = read(
        'Arm,Responders,95% CI\nA,12/86 (14.0),"(-2.1, 1.1)"\nB,,\n',
        keys={"arm": "Arm"},
        columns={"Responders": ["_", "_", "estimate%"], "95% CI": ["lower", "upper"]},
    )
    assert brief([low, high]) == [({"arm": "A"}, "lower", "-2.1"), ({"arm": "A"}, "upper", "1.1")]
    agrees, difference, tolerance = rate.check(12 / 86, "half-away", 0)
    assert (rate.statistic, agrees, tolerance) == ("estimate", True, 0.0005)
    assert difference == pytest.approx(0.14 - 12 / 86)


def test_a_printed_table_with_a_column_for_each_arm(read):
    cells = read(
        "Table 14-2\n\nItem,Line,PBO (N=86)\nAGE,,\n,n,86\n,Min - Max,52 - 89\n",
        keys={"variable": "Item"},
        fill_down=["Item"],
        statistic="Line",
        columns={"PBO (N=86)": {"keys": {"arm": "Placebo"}}},
    )
    keys = {"variable": "AGE", "arm": "Placebo"}
    assert brief(cells) == [(keys, "n", "86"), (keys, "min", "52"), (keys, "max", "89")]


def test_the_cards_layout(read):
    size, n, q1, denominator, percent, outer, inner = cells = read(
        "group1,group1_level,group2,group2_level,variable,variable_level,context,stat_name,stat\n"
        "NA,NULL,NA,NULL,ARM,A,categorical,n,86\n"
        "NA,NULL,NA,NULL,ARM,A,categorical,N,254\n"
        "NA,NULL,NA,NULL,AGE,NULL,attributes,label,Age\n"
        "ARM,A,NA,NULL,AGE,NULL,continuous,N,86\n"
        "ARM,A,NA,NULL,AGE,NULL,continuous,p25,69\n"
        "ARM,A,NA,NULL,SEX,F,categorical,N,86\n"
        "ARM,A,NA,NULL,SEX,F,categorical,p,0.5\n"
        "ARM,A,NA,NULL,SOC,Eye,hierarchical,n,2\n"
        "ARM,A,SOC,Eye,PT,Dry eye,hierarchical,n,1\n"
    )
    names = ["population_size", "n", "q1", "denominator", "percent", "n", "n"]
    assert [cell.statistic for cell in cells] == names
    assert (size.keys, n.keys) == ({"arm": "A"}, {"arm": "A", "variable": "AGE"})
    assert percent.keys == denominator.keys == {"arm": "A", "variable": "SEX", "level": "F"}
    assert outer.keys == {"arm": "A", "SOC": "Eye", "PT": "(any)"}
    assert inner.keys == {"arm": "A", "SOC": "Eye", "PT": "Dry eye"}
    assert [percent.check(value, "half-away", 1e-9)[0] for value in (50, 50.1)] == [True, False]
    assert not q1.check(69.25, "half-away", 1e-9)[0]


@pytest.mark.parametrize(
    "precision, rounded",
    [("auto", [False, False, False, True]), ("printed", [True] * 4), ("full", [False] * 4)],
)
def test_short_numbers_beside_unrounded_ones(read, precision, rounded):
    text = "keys,statistic,value\na=1,mean,75.209302326\na=2,mean,76\n,median,76\n,p_value,0.03\n"
    assert [cell.rounded for cell in read(text, precision=precision)] == rounded


def test_a_sheet_keeps_the_zeros_that_it_shows(tmp_path):
    book = Workbook()
    book.active.append(["statistic", "value"])
    book.active.append(["mean", 14])
    book.active["B2"].number_format = "0.0"
    book.save(tmp_path / "t.xlsx")
    (cell,) = read_production({"path": "t.xlsx"}, tmp_path)
    assert cell.printed == "14.0" and not cell.check(14.2, "half-away", 0)[0]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("output,keys,statistic,value\n14.1,,n,1\n", "No row has `14.10`.*Did you mean `14.1`"),
        ("keys,statistic,values\n,n,1\n", "no column `value`. Did you mean `values`"),
        ("keys,statistic,value\n,n,12 (14.0%)\n", "t.csv:2: `12 .14.0%.` does not hold one"),
        ("keys,statistic,value\n,Mean (SD),75.2\n", "one number for each of: mean, sd"),
        ("keys,statistic,value\nPlacebo,n,1\n", "t.csv:2.*name=value"),
        ("keys,statistic,value\n", "no cell is left"),
    ],
)
def test_what_cannot_be_checked_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
